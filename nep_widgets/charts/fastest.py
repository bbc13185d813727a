"""The first of n particles: its density, and its mean and spread against n."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..asymptotics.extremes import limit_family
from ..base.accuracy import collected_warnings, tolerating, warn
from ..base.arrays import Floats
from ..base.wording import number, with_unit
from ..distributions.distribution import composed_time
from ..distributions.moments import moments_of_fastest
from ..distributions.one_particle import inverted_time
from ..distributions.order_statistics import level_times_of_fastest
from ..distributions.quantiles import LEVELS
from ..models.numbers import AT_ONCE
from ..problems.geometry import Law
from .frame import Frame, time_span
from .parts import Axis, Chart, Guide, Series, Style

MOST_SHOWN = 10**9
_COUNTS = np.r_[1, 2, 3, 5, 7, 10, 15, 22, 32, 50, 100, 300, 10.0 ** np.arange(3, 10)]
# A large group arrives long before the times of the accuracy contract. An error below this share,
# which is a fraction of a pixel, needs no warning there.
_DRAWN_ERROR = 2e-3
_BACKDROP = (1, 10**3, 10**6, 10**9)


@tolerating(_DRAWN_ERROR)
def fastest_charts(frame: Frame) -> list[Chart]:
    """Return both panels, with the model's number of particles highlighted."""
    model = frame.model
    law, count = model.distribution, model.particles
    if inverted_time(law).instant:
        raise ValueError(AT_ONCE)
    backdrop, growth, notes = _family(law)
    for note in notes:
        warn(note)
    own = replace(
        _density(law, count, 0, "bold"),
        live=lambda t: model.distribution.fastest(model.particles).pdf(t),
    )
    curves = [own, *(curve for curve in backdrop if curve.label != own.label)]
    last = time_span(law)[1]
    x = frame.tight_times(_earliest(law, max(count, MOST_SHOWN)), last)
    peaks = [peak for curve in curves if (peak := curve.y[curve.x >= x.low].max(initial=0)) > 0]
    peaks = peaks or [1 / last]
    label = with_unit("density of the first", model.time_unit, "1/{}")
    y = frame.hold(label, min(0.1 / last, *peaks), max(peaks), (10, 2))
    times = np.concatenate([curve.y for curve in growth if curve.style != "dotted"])
    times = times[np.isfinite(times) & (times > 0)]
    times = times if len(times) else np.array([law.ball.time_unit])
    n_axis = Axis("number of particles n", 1, max(MOST_SHOWN, count))
    t_axis = frame.hold(with_unit("time", model.time_unit), times.min(), times.max())
    caption = "" if law.ball.bounded else "All may escape, so the mean is infinite."
    if caption and law.ball.all_react:
        caption = "Every particle arrives, but some so late that the mean is infinite for every n."
    return [
        Chart("fastest", x, y, curves),
        Chart("growth with n", n_axis, t_axis, growth, [Guide(count, own.label)], caption=caption),
    ]


def _level_times(law: Law, count: int) -> Floats:
    """Return quantiles that span the peak of a group's density, or none if it has no density."""
    return _searched(law, _BACKDROP if count in _BACKDROP else (count,)).get(count, np.empty(0))


@lru_cache(maxsize=8)
def _searched(law: Law, counts: tuple[int, ...]) -> dict[int, Floats]:
    with_density = [count for count in counts if not composed_time(law.fastest(count)).instant]
    return dict(
        zip(with_density, level_times_of_fastest(inverted_time(law), with_density), strict=True)
    )


def _earliest(law: Law, count: int) -> float:
    """Return the middle of the curve for `count`, or for the largest group that has a curve."""
    for size in (count, *_BACKDROP[::-1]):
        # A start on a perfect cap can leave nothing to draw.
        if composed_time(law.fastest(size)).atom < 0.999:
            return float(_level_times(law, size)[LEVELS == 0][0])
    return time_span(law)[0]


def _density(law: Law, count: int, tone: int, style: Style) -> Series:
    # Without a delay every curve reaches the left edge, which the largest group sets.
    first = _earliest(law, max(count, MOST_SHOWN)) / 100
    t = np.geomspace(first, time_span(law)[1] * 30, 200)
    if len(levels := _level_times(law, count)):  # a narrow peak gets points of its own
        t = np.union1d(t, np.geomspace(max(levels[4], first), max(levels[-1], first), 200))
    return Series(f"n = {number(count)}", t, law.fastest(count).pdf(t), tone, style)


@lru_cache(maxsize=4)
def _family(law: Law) -> tuple[list[Series], list[Series], list[str]]:
    """Return what does not change with the highlighted n, and its warnings."""
    with collected_warnings() as notes:
        backdrop = [_density(law, count, tone, "thin") for tone, count in enumerate(_BACKDROP, 1)]
        if not law.ball.bounded:
            growth = [Series("median", _COUNTS, law.ppf(-np.expm1(-math.log(2) / _COUNTS)))]
        else:
            points = np.unique([*_searched(law, _BACKDROP).values()])
            means, spreads = moments_of_fastest(inverted_time(law), _COUNTS, points)
            growth = [
                Series("large-n limit of the mean", _COUNTS, _limits(law), "ink", "dotted"),
                Series("mean of one / n", _COUNTS, law.mean() / _COUNTS, "muted", "dotted"),
                Series("mean", _COUNTS, means),
                Series("standard deviation", _COUNTS, spreads, 1, "dashed"),
            ]
    return backdrop, [curve for curve in growth if np.isfinite(curve.y).any()] or growth, notes[:2]


def _limits(law: Law) -> Floats:
    means = np.full(len(_COUNTS), math.nan)
    for index, count in enumerate(_COUNTS):
        with suppress(ValueError):  # not known for every geometry or start, nor for small n
            family, arguments = limit_family(law.ball, law.start, int(count))
            means[index] = family.mean(*arguments)
    return means
