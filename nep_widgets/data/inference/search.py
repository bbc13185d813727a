"""From a guess to the best setting, its intervals, and the parameters that the data leave open."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ...solver.arrays import Floats
from .ascent import Peak, climb
from .likelihood import Likelihood, Setting
from .profile import DEVIATE, DROP, Bound, bound
from .surface import Surface

_TOLERANCE = 1e-5
_MOST_RESTARTS = 4
# A parameter is left open if its interval spans a factor _WIDE, and is _INFLATED times as long
# as with the others held. One that makes up for it needs to span only a factor _DRAGGED.
_WIDE, _DRAGGED, _INFLATED = 4.0, 1.5, 3.0


class Estimate(NamedTuple):
    """What the search found."""

    surface: Surface
    x: Floats
    intervals: dict[str, tuple[float, float]]
    unidentified: tuple[str, ...]
    converged: bool


def estimate(
    likelihood: Likelihood, guess: Setting, free: tuple[str, ...], typical: float
) -> Estimate:
    """Maximise the likelihood of times of the order of `typical`, and profile each parameter."""
    every = range(len(free))
    guess = _rescaled(likelihood, guess, free, typical)
    surface = Surface(likelihood, guess, free, typical)
    peaks = [climb(surface, surface.coordinates(guess), every, _TOLERANCE)]
    for other in _other_starts(surface, peaks):
        x = surface.coordinates(other)
        found = climb(surface, x, every, _TOLERANCE, lambda x, _: _is_known(x, peaks))
        if not _is_known(found.x, peaks) or found.height > peaks[0].height + 0.01:
            peaks.append(found)
            peaks.sort(key=lambda peak: -peak.height)
    for _ in range(_MOST_RESTARTS):
        top = peaks[0]
        rivals = [peak for peak in peaks if peak.height > top.height - DROP]
        bounds = [_bounds(surface, rivals, place) for place in every]
        best = max([top, *(end.best for pair in bounds for end in pair)], key=lambda p: p.height)
        if settled := best.height < top.height + 0.01:
            break
        peaks.insert(0, climb(surface, best.x, every, _TOLERANCE))
    intervals = {name: _interval(surface, i, bounds[i]) for i, name in enumerate(free)}
    converged = settled and top.converged and all(end.converged for pair in bounds for end in pair)
    return Estimate(
        surface, top.x, intervals, _left_open(surface, top, bounds, intervals), converged
    )


def _rescaled(
    likelihood: Likelihood, guess: Setting, free: tuple[str, ...], typical: float
) -> Setting:
    """Bring the guess's time scale to within a factor of two of the data's."""
    names: list[str] = [
        name for name in free if name in ("D", "kappa") and getattr(guess, name) < math.inf
    ]
    names = names or [name for name in free if name == "epsilon"]
    surface = Surface(likelihood, guess, tuple(names), typical)

    def scaled(factor: float) -> Setting:
        values = {name: getattr(guess, name) * factor for name in names}
        if "epsilon" in values:
            values["epsilon"] = min(values["epsilon"], math.pi)
        return surface.setting(surface.coordinates(guess._replace(**values)))

    factor, height = 1.0, likelihood(scaled(1.0))
    for ratio in (2.0, 0.5):
        while (higher := likelihood(scaled(factor * ratio))) > height + 0.1:
            factor, height = factor * ratio, higher
    return scaled(factor)


def _other_starts(surface: Surface, peaks: list[Peak]) -> Iterator[Setting]:
    """Yield settings from which a climb may reach another peak.

    Starts in different places can lie equally far from the cap, and at the centre the angle has
    no effect, so one climb is not enough where the start is free.
    """
    ball, found = surface.likelihood.ball, surface.setting(peaks[0].x)
    if not {"r", "theta"} & set(surface.free):
        return
    radii = (1.1, 3.0) if ball.exterior else (0.3, 0.9)
    for r in [ball.R * r for r in radii] if "r" in surface.free else [found.r]:
        for theta in (0.3, 2.5) if "theta" in surface.free else [found.theta]:
            yield found._replace(r=r, theta=theta)


def _is_known(x: Floats, peaks: list[Peak]) -> bool:
    """Tell whether a point lies within two standard errors of a peak, and close to it."""
    offsets = [(x - peak.x, peak.information) for peak in peaks]
    return any(d @ information @ d < 4 and abs(d).max() < 0.3 for d, information in offsets)


def _bounds(surface: Surface, rivals: list[Peak], place: int) -> tuple[Bound, Bound]:
    """Return bounds that take in every peak that is nearly as high as the first."""
    ordered = sorted(rivals, key=lambda peak: peak.x[place])
    top = rivals[0].height
    return bound(surface, ordered[0], top, place, -1), bound(surface, ordered[-1], top, place, 1)


def _interval(surface: Surface, place: int, bounds: tuple[Bound, Bound]) -> tuple[float, float]:
    low, high = sorted(
        float(end if found.open else surface.value(place, found.coordinate))
        for found, end in zip(bounds, surface.axes[place].ends, strict=True)
    )
    return low, high


def _left_open(
    surface: Surface,
    top: Peak,
    bounds: list[tuple[Bound, Bound]],
    intervals: dict[str, tuple[float, float]],
) -> tuple[str, ...]:
    """Return the parameters that the data do not fix, and those that make up for them.

    An interval that is wide for want of data, or that only reaches kappa = inf, is an answer.
    """
    loose, dragged = set(), set()
    for place, (name, (low, high)) in enumerate(intervals.items()):
        length = bounds[place][1].coordinate - bounds[place][0].coordinate
        inflated = length * math.sqrt(top.information[place, place]) > _INFLATED * 2 * DEVIATE
        if name == "theta" or (name == "r" and not surface.likelihood.ball.exterior):
            share = (high - low) / surface.axes[place].ends[1]
            wide, moved = share > (0.7 if inflated else 0.9), share > 0.3
        else:
            perfect = name == "kappa" and high == math.inf
            endless = low == 0 or (high == math.inf and not perfect)
            wide = endless or (inflated and high > _WIDE * low and not perfect)
            moved = high > _DRAGGED * low
        if wide:
            loose.add(name)
        if moved and inflated:
            dragged.add(name)
    return tuple(name for name in intervals if loose and name in loose | dragged)
