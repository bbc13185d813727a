"""The law of a path's depth: a Brownian motion of variance 2A on some clock A, reflected at 0.

Before a flat wall the depth is the distance, the clock is the time, and there is no drift. On a
round wall the depth is |ln r|, and the clock is dA = dt/r². For a ball it then drifts at unit
speed: towards the wall inside and away from it outside. docs/simulation.md derives the rest.
"""

import numpy as np
from numpy.random import Generator

from ..base.arrays import Floats

# A gap so wide that it never closes, and so leaves the depth free.
OPEN = 1e100
# A Brownian motion of variance 2A covers a distance x within A = x²/50 with the probability
# erfc(√12.5) = 6e-7.
_UNREACHED = 50


def passage_clock(rng: Generator, gap: Floats, drift: int) -> Floats:
    """Draw the clock at which the unreflected depth has first fallen by `gap`, if it ever does.

    Without a drift the law is Lévy's. With a drift of 1 or -1 it is inverse Gaussian, and
    `Generator.wald` loses its digits for gaps as small as ours.
    """
    square = rng.standard_normal(len(gap)) ** 2
    if not drift:
        return gap * gap / (2 * square + 1e-40)
    late = gap + square + np.sqrt(square * (square + 2 * gap))
    return np.where(rng.random(len(gap)) * (gap + late) < late, gap * gap / late, late)


def open_due(drift: int) -> float:
    """Return the `due` with which `descend` gives an `OPEN` gap this drift, which is -gap/due."""
    return -OPEN / drift if drift else OPEN * OPEN


def descend(
    rng: Generator, depth: Floats, gap: Floats, due: Floats, clock: Floats
) -> tuple[Floats, Floats, Floats]:
    """Draw the depth and the gap after `clock`, given that the gap first closes after `due`.

    The gap is then the length of a three-dimensional Brownian bridge. Its lowest value on the way
    tells how far the wall has pushed the depth back. The third result is whether it has at all.
    If `due` is inf the gap never closes, and is the length of a free path with a unit drift.
    """
    count = len(depth)
    share = clock / due
    variance = 2 * clock * (1 - share)
    along = np.sqrt(variance) * rng.standard_normal(count) - gap * share
    across = 2 * variance * rng.standard_exponential(count)
    if (endless := due == np.inf).any():
        radial, lateral = _drift(rng, gap[endless]) * clock[endless]
        spread = np.sqrt(variance[endless]) * rng.standard_normal((2, endless.sum()))
        along[endless] += radial
        across[endless] = (spread[0] + lateral) ** 2 + spread[1] ** 2
    after = np.sqrt((gap + along) ** 2 + across)
    # This is after - gap, in a form that keeps its digits however wide the gap.
    change = (along * (2 * gap + along) + across) / (gap + after)
    reach = np.expm1(np.maximum(-gap * after / clock, -40))
    excess = clock * np.log1p(rng.random(count) * reach)
    dip = (np.sqrt(change * change - 4 * excess) - change) / 2
    return np.maximum(depth, dip) + change, after, dip > depth


def _drift(rng: Generator, gap: Floats) -> Floats:
    """Draw the cosine and the sine of the drift's angle to a free path of the length `gap`.

    Given that length, the cosine has a density in proportion to exp(gap cosine/2).
    """
    cosine = 1 + 2 * np.log1p(rng.random(len(gap)) * np.expm1(-gap)) / gap
    return np.array([cosine, np.sqrt(abs(1 - cosine**2))])


def clock_within(distance: Floats) -> Floats:
    """Return a clock during which a path does not cover a distance."""
    return distance * distance / _UNREACHED
