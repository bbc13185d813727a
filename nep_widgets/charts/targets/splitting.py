"""Which window, and when: the flux into each, and its share of the exits so far."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats
from ...base.wording import number
from ..frame import Frame, time_span
from ..parts import Axis, Band, Chart, Series, Style
from .outcomes import Outcomes, outcomes_of, share_texts, shares, summary, typical_time

#: The ways to draw the flux: ln(10) t pdf on a linear axis, or the pdf on a logarithmic one.
FLUXES = ("per decade", "per time")
_POINTS = 300
# More areas than this mix their colours beyond recognition.
_MOST_FILLED = 3
# Curves that differ by less than this share of their peak hide each other.
_COINCIDENT = 0.005
_SHARE = Axis("share of the exits so far", -0.03, 1.14, "linear")  # band names stand above 1


@dataclass(frozen=True)
class Row:
    """A line of the table: three shares, each as a number and as text, and a time."""

    label: str
    tone: int
    shares: Sequence[tuple[float, str]]
    time: str


@dataclass(frozen=True)
class Splitting:
    """Two charts, and the table and the sentence under them."""

    charts: Sequence[Chart]
    outcomes: Outcomes
    headings: Sequence[str]
    rows: Sequence[Row]
    summary: str

    def with_numbers(self) -> list[Chart]:
        """Return the charts with the table's numbers in their legends, for a still picture."""
        *_, final, time = self.headings
        of_flux = {row.label: f"{row.label}\n{time} {row.time}" for row in self.rows}
        of_share = {row.label: f"{row.label}\n{final} {row.shares[-1][1]}" for row in self.rows}
        charts = []
        for chart, labels in zip(self.charts, (of_flux, of_share), strict=True):
            series = [replace(one, label=labels.get(one.label, "")) for one in chart.series]
            charts.append(replace(chart, series=series, legend=True))
        return charts

    def tabulated(self) -> list[Chart]:
        """Return the charts, and each group's probability and mean time as points at t = ∞."""
        rows = self.outcomes.rows
        finals = {
            "probability": [row.probability for row in rows],
            "conditional mean time": [row.mean for row in rows],
        }
        end = np.array([math.inf])
        return [
            *self.charts,
            *(
                Chart(
                    name,
                    self.charts[0].x,
                    Axis(name, 0, 1, "linear"),
                    [
                        Series(row.group.label, end, np.array([value]))
                        for row, value in zip(rows, values, strict=True)
                    ],
                )
                for name, values in finals.items()
            ),
        ]


def splitting(frame: Frame, flux: str) -> Splitting:
    """Return all that is shown, with the flux drawn in one of the ways of `FLUXES`."""
    law, unit = frame.model.distribution, frame.model.time_unit
    x = frame.tight_times(*time_span(law, tight=True), (3, 4))
    found, t = outcomes_of(law), x.points(_POINTS)
    pdfs = np.array([row.law.pdf(t) for row in found.rows])
    cdfs = np.array([row.law.cdf(t) for row in found.rows])
    bands = _bands(found) if np.isfinite(found.rows[0].late) else []
    if flux == "per decade":
        heights = math.log(10) * t * pdfs
        y = frame.from_zero("exits per decade of t", float(heights.max()))
        series = _curves(found, t, heights)
        if len(series) <= _MOST_FILLED:
            series += _areas(found, t, heights)
    else:
        heights = np.where(t * pdfs > 10 * found.error, pdfs, np.nan)
        y = frame.densities(x, [(law, pdfs.sum(axis=0))], "flux")
        series = _curves(found, t, heights)
    so_far = _curves(found, t, shares(cdfs, found.error))
    charts = [
        Chart("flux", x, y, series, bands=bands, legend=False),
        Chart("share", x, _SHARE, so_far, bands=bands, legend=False),
    ]
    headings = (
        f"early exits, t < {number(found.early_until, unit)}" if bands else "early exits",
        f"late exits, t > {number(found.late_from, unit)}" if bands else "late exits",
        "final probability",
        "mean time" if law.ball.bounded else "median time",
    )
    rows = [
        Row(
            row.group.label,
            row.group.tone,
            [*zip((row.early, row.late, row.probability), texts, strict=True)],
            typical_time(law, found, row, unit),
        )
        for row, *texts in zip(found.rows, *share_texts(found), strict=False)
    ]
    return Splitting(charts, found, headings, rows, summary(law, found))


def _curves(found: Outcomes, t: Floats, heights: Floats) -> list[Series]:
    """Return a curve for each group. One that would hide a later one is dashed."""
    curves, drawn = [], np.nan_to_num(heights)
    for index, row in enumerate(found.rows):
        gaps = abs(drawn[index + 1 :] - drawn[index]).max(axis=1)
        hides = (gaps < _COINCIDENT * drawn[index].max()).any()
        style: Style = "dashed" if hides else "bold"
        curves.append(Series(row.group.label, t, heights[index], row.group.tone, style))
    return curves


def _areas(found: Outcomes, t: Floats, heights: Floats) -> list[Series]:
    """Return the areas under the curves, which are the probabilities."""
    return [
        Series("", np.r_[t[0], t, t[-1]], np.r_[0, y, 0], row.group.tone, "bars")
        for row, y in zip(found.rows, heights, strict=True)
    ]


def _bands(found: Outcomes) -> list[Band]:
    # Every second band is shaded, so an empty one comes first.
    edges = (0, 0, found.early_until, found.late_from, math.inf)
    return [*map(Band, edges, edges[1:], ("", "early", "", "late"))]
