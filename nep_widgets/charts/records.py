"""What is on screen, written down: as a CSV table, and as the Python that makes it again."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base.wording import literal
from ..models.model import Model, code_of
from ..problems.geometry import Law, arguments_of
from .parts import Chart, Series

_COLUMNS = ("panel", "curve", "x_name", "x", "y_name", "y", "value")


def as_csv(charts: Sequence[Chart], law: Law, notes: Sequence[str]) -> bytes:
    """Return one row for each point of each curve or map, with the parameters that made it.

    A list of windows can be long, so only the first row of each curve has it.
    """
    laws = [law, *(series.law for chart in charts for series in chart.series if series.law)]
    names = [*dict.fromkeys(name for one in laws for name in _parameters(one))]
    file = io.StringIO()
    table = csv.writer(file)
    table.writerow((*_COLUMNS, *names, "warning"))
    warning = _inert(" ".join(notes))
    for chart in charts:
        x_name, y_name = _inert(chart.x.label), _inert(chart.y.label)
        entries: list[tuple[Series, Any]] = [
            (series, "") for series in chart.series if series.label
        ]
        if picture := chart.picture:
            x, y = (grid.ravel() for grid in np.meshgrid(picture.x, picture.y))
            x, y = (
                10**v if axis.kind == "powers" else v for v, axis in ((x, chart.x), (y, chart.y))
            )
            entries.append((Series(picture.colours.label, x, y), picture.values.ravel()))
        for series, values in entries:
            head, made_by = (chart.title, _inert(series.label)), _parameters(series.law or law)
            lists = [name for name, value in made_by.items() if isinstance(value, tuple)]
            made_by |= {name: literal(made_by[name]) for name in lists}
            for x, y, value in zip(
                series.x, series.y, np.broadcast_to(values, len(series.x)), strict=True
            ):
                if not (math.isnan(x) or math.isnan(y)):
                    tail = (*map(made_by.get, names), warning)
                    table.writerow((*head, x_name, x, y_name, y, value, *tail))
                    made_by |= dict.fromkeys(lists)
    # With the byte-order mark, spreadsheets read the Greek letters.
    return file.getvalue().encode("utf-8-sig")


class Script(NamedTuple):
    """What code must do, besides passing its settings, to make a view again."""

    #: The state in which the model is made.
    state: Mapping[str, Any]
    #: The lines after the view has been made, under the name `view`, and those at the top.
    steps: Sequence[str] = ()
    imports: Sequence[str] = ()


def as_code(model: Model, script: Script, lines: Sequence[str]) -> str:
    """Return a program that makes the model, and goes on with some lines."""
    head = [*script.imports, "import nep_widgets as nep", "", code_of(model, script.state)]
    return "\n".join([*head, *lines, ""])


def _parameters(law: Law) -> dict[str, Any]:
    """Return the columns that say which law a curve shows. A coordinate may have no value."""
    # A part that the geometry lacks, such as a nucleus, has no column.
    own = {k: v for k, v in arguments_of(law).items() if v is not None or k in law.ball.parameters}
    values = {**law.ball.describe().csv_columns, **own}
    return values | {name: values.get(name) for name in law.ball.coordinates}


def _inert(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return "'" + text if text.lstrip()[:1] in ("=", "+", "-", "@") else text
