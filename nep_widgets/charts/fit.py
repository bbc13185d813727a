"""A user's data beside the model's law and the fitted one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import CensoredData

from ..base.arrays import Floats
from ..base.wording import with_unit
from ..fitting.data.empirical import empirical_density, empirical_survival
from ..fitting.data.rows import as_recorded
from ..fitting.data.sample import sample_of
from ..problems.geometry import Law
from .density import named_warnings
from .frame import Frame, time_span
from .parts import Axis, Chart, Series, histogram

OfTime = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Observed:
    """The summaries that are drawn of exit times."""

    name: str
    survival: tuple[Floats, Floats]
    density: tuple[Floats, Floats]
    #: The time before which no reaction could be seen.
    watched_from: float


def observed(
    name: str, data: CensoredData, frame: float | None, dead_time: float | None
) -> Observed:
    """Summarise data once, since the model may move many times under them."""
    rows = as_recorded(data, frame=frame, dead_time=dead_time)
    sample = sample_of(rows)
    return Observed(name, empirical_survival(sample), empirical_density(sample), rows.entry.min())


def _given_survival(curve: OfTime, sf: OfTime, since: float) -> OfTime:
    """Return a curve for the particles left at the time `since`, as the data show them."""
    if not since:
        return curve

    def conditioned(t: Floats) -> Floats:
        left = sf(np.array([since]))[0]
        return np.where(t >= since, curve(t), np.nan) / (left or np.nan)

    return conditioned


def fit_charts(frame: Frame, seen: Observed | None, fitted: Law | None) -> list[Chart]:
    """Return the survival curves and the densities."""
    model = frame.model
    law = model.distribution
    first, last = time_span(law)
    if seen and len(seen.survival[0]):
        first, last = seen.survival[0][[0, -1]]
    x = frame.hold(with_unit("time t", model.time_unit), first, last, (2, 1.5))
    t, since = x.points(), seen.watched_from if seen else 0.0
    lives = [_given_survival(frame.live(name), frame.live("sf"), since) for name in ("sf", "pdf")]
    survival, density = ([Series("your setting", t, f(t), 0, "dashed", live=f)] for f in lives)
    if fitted:
        with named_warnings("fit"):
            for series, curve in ((survival, fitted.sf), (density, fitted.pdf)):
                y = _given_survival(curve, fitted.sf, since)(t)
                series.insert(0, Series("fit", t, y, 1, "bold", fitted))
    if seen and (heights := seen.density[1][seen.density[1] > 0]).size:
        label = with_unit("probability density", model.time_unit, "1/{}")
        heights_axis = frame.hold(label, heights.min(), heights.max())
        density.append(replace(histogram(seen.name, *seen.density), is_fixed=True))
    else:
        heights_axis = frame.densities(x, [(law, law.pdf(t) if since else density[-1].y)])
    if seen:
        survival.append(Series(seen.name, *seen.survival, "muted", "dots", is_fixed=True))
    caption = "" if seen else "Upload a file of exit times, or take the example."
    if since:
        caption = f"All curves are for the particles left at t = {since:g}."
    return [
        Chart(
            "survival",
            x,
            Axis("share not yet reacted", -0.02, 1.05, "linear"),
            survival,
            caption=caption,
        ),
        Chart("density", x, heights_axis, density),
    ]
