"""The time scales over a grid of parameters."""

import math
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import asdict, replace
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..laws.accuracy import collected_warnings, warn
from ..laws.blas import one_blas_thread
from ..laws.problem import NarrowEscape
from ..laws.starts import Start
from ..laws.summaries import TimeScales
from . import progress as reports
from . import scheduling

MOST_ROWS = 100_000
_OF_BALL = ("epsilon", "kappa", "R", "D", "method", "terms")
_OF_START = ("r", "theta")


class _Row(NamedTuple):
    ball: NarrowEscape
    start: Start
    scales: TimeScales = TimeScales(math.nan, math.nan, math.nan, math.nan)
    warning: str = ""


def sweep(
    ball: NarrowEscape,
    start: Start,
    *,
    executor: Executor | None = None,
    progress: reports.Progress = None,
    **grid: Any,
) -> pd.DataFrame:
    """Return `ball.distribution(start).time_scales()` for every combination of the grid's values.

    Parameters
    ----------
    ball, start : give the parameters that the grid leaves out.
    executor, progress : as for `simulate`.
    **grid : a value or a sequence of values for any of epsilon, kappa, R, D, method, terms, r and
        theta; 100,000 combinations at most. All are checked before any is computed.

    Returns
    -------
    One row for each combination, with the last keyword changing fastest. The columns are the
    fields of the ball, `start` ("point", "shell" or "volume") and its fields, then
    `most_probable`, `crossover`, `mean`, `decay` and `warning`. The last is empty or holds the
    row's accuracy warnings; a row that the solver refuses has NaN and the reason.

    Raises
    ------
    KeyboardInterrupt
        On an interrupt, with the finished rows as the attribute `table`.

    Warns
    -----
    AccuracyWarning
        Once, if any row has a warning.

    Examples
    --------
    >>> from nep_widgets import NarrowEscape, Volume, sweep
    >>> table = sweep(NarrowEscape(), Volume(), epsilon=[0.01, 0.1], progress=False)
    >>> table[["epsilon", "mean"]].round({"mean": 1})
       epsilon   mean
    0     0.01  114.4
    1     0.10   11.8
    """
    scheduling.check(executor)
    reports.check(progress)
    rows = _rows(ball, start, grid)
    done: list[int] = []
    steps = scheduling.advance_all(_solve, rows, lambda row: True, executor)
    try:
        with reports.reporting(progress, "rows") as report, closing(steps):
            for k, row in steps:
                rows[k] = row
                done.append(k)
                report(len(done), len(rows))
    except KeyboardInterrupt as interrupt:
        vars(interrupt).update(table=_table(rows).iloc[sorted(done)])
        interrupt.add_note(
            f"{len(done):,} rows are kept in this exception's `table`: "
            "at a prompt or in a notebook, sys.last_value.table."
        )
        raise
    if warned := [k for k, row in enumerate(rows) if row.warning]:
        warn(
            f'The column "warning" has a note on {len(warned)} of {len(rows)} rows. '
            f"Row {warned[0]}: {rows[warned[0]].warning}"
        )
    return _table(rows)


def _rows(ball: NarrowEscape, start: Start, grid: Mapping[str, Any]) -> list[_Row]:
    if not isinstance(ball, NarrowEscape):
        raise ValueError(f"ball={ball!r:.60} must be a NarrowEscape.")
    if not isinstance(start, Start):
        raise ValueError(f"start={start!r:.60} must be Point(r, theta), Shell(r) or Volume().")
    axes = {name: _axis(name, values, start) for name, values in grid.items()}
    if math.prod(map(len, axes.values())) > MOST_ROWS:
        raise ValueError(
            f"The grid over {', '.join(axes)} is past the limit of {MOST_ROWS} combinations."
        )
    return [
        _row(ball, start, dict(zip(axes, values, strict=True)))
        for values in product(*axes.values())
    ]


def _axis(name: str, values: Any, start: Start) -> list[Any]:
    if name not in _OF_BALL + _OF_START:
        raise ValueError(
            f"{name}={values!r:.60} cannot be swept: choose from {', '.join(_OF_BALL + _OF_START)}."
        )
    if name in _OF_START and not hasattr(start, name):
        raise ValueError(f"{name}={values!r:.60} cannot be swept: start={start} has no {name}.")
    if isinstance(values, np.ndarray) and values.ndim == 0:
        values = values.item()
    single = isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable)
    axis = [values] if single else list(islice(values, MOST_ROWS + 1))
    if not axis:
        raise ValueError(f"{name}={values!r:.60} must hold at least one value.")
    return [value.item() if isinstance(value, np.generic) else value for value in axis]


def _row(ball: NarrowEscape, start: Start, values: dict[str, Any]) -> _Row:
    try:
        ball = replace(ball, **{name: values[name] for name in _OF_BALL if name in values})
        start = replace(start, **{name: values[name] for name in _OF_START if name in values})
        # This checks the start against the ball, and computes nothing.
        ball.distribution(start)
    except ValueError as error:
        if len(values) < 2:
            raise
        where = ", ".join(f"{name}={value!r:.30}" for name, value in values.items())
        raise ValueError(f"{error} The grid has this at {where}.") from None
    return _Row(ball, start)


def _solve(row: _Row) -> _Row:
    with one_blas_thread(), collected_warnings() as notes:
        try:
            # What the solver keeps on a ball goes with this copy, and does not pile up in the grid.
            row = row._replace(scales=replace(row.ball).distribution(row.start).time_scales())
        except ValueError as error:
            notes.append(str(error))
    return row._replace(warning=" ".join(notes))


def _table(rows: list[_Row]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **asdict(ball),
            "start": type(start).__name__.lower(),
            **asdict(start),
            **scales._asdict(),
            "warning": warning,
        }
        for ball, start, scales, warning in rows
    ).astype({"terms": "Int64"})
