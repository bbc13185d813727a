"""The law of a path's direction, one of its two independent motions; R = D = 1.

On the clock dA = dt/r², the direction diffuses on the unit sphere, or for a disk on the unit
circle. Directions are unit vectors, one in each column of an array.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import special

from ...base.arrays import Floats, frozen
from ...problems.round.search import lengths

_FIRST_LOG, _LAST_LOG, _ENTRIES = -25.0, 4.0, 8192


class BallDirections:
    """The directions from the centre of a ball."""

    dimension = 3
    #: `free_arc` is accurate up to this clock.
    longest_clock = 1.0

    @staticmethod
    def exit_clock(rng: Generator, radius: Floats) -> Floats:
        """Draw the clock at which the direction first is `radius` away from where it was.

        The mean, -2 ln cos(radius/2), is that of the sphere; the shape is that of a flat disc.
        """
        return _over_mean(rng, _disc_survival, len(radius)) * np.log1p(np.tan(radius / 2) ** 2)

    @staticmethod
    def free_arc(rng: Generator, clock: Floats) -> Floats:
        """Draw the angle by which the direction moves during `clock`.

        The step is Gaussian, shortened so that its mean cosine is exp(-2 clock) to third order.
        """
        flat = clock * (1 - clock * (1 / 3 + clock * (2 / 45)))
        return 2 * np.sqrt(flat * rng.standard_exponential(len(clock)))

    @staticmethod
    def turn(rng: Generator, directions: Floats, arc: Floats) -> Floats:
        """Return the directions after a move by `arc` on a random bearing."""
        # Move away from the farther pole, then apply the reflection that takes that pole to the
        # direction. The normal of its mirror is (x, y, z + sign).
        x, y, z = directions
        tangent, sign = np.tan(arc / 2), np.copysign(1.0, z)
        bearing = 2 * np.pi * rng.random(len(arc), np.float32)
        east, north = tangent * np.cos(bearing), tangent * np.sin(bearing)
        across = x * east + y * north
        moved = directions * ((1 - tangent * tangent) / 2 - across / (1 + abs(z)))
        moved[0] += east
        moved[1] += north
        moved[2] -= sign * across / (1 + abs(z))
        return moved / lengths(moved)


class DiskDirections:
    """The directions from the centre of a disk, with exact forms of `BallDirections`' methods."""

    dimension = 2
    longest_clock = math.inf

    @staticmethod
    def exit_clock(rng: Generator, radius: Floats) -> Floats:
        return _over_mean(rng, _interval_survival, len(radius)) * radius * radius / 2

    @staticmethod
    def free_arc(rng: Generator, clock: Floats) -> Floats:
        return np.sqrt(2 * clock) * abs(rng.standard_normal(len(clock)))

    @staticmethod
    def turn(rng: Generator, directions: Floats, arc: Floats) -> Floats:
        x, y = directions
        tangent = np.tan(np.copysign(arc / 2, rng.random(len(arc)) - 0.5))
        moved = directions * ((1 - tangent * tangent) / 2)
        moved[0] -= tangent * y
        moved[1] += tangent * x
        return moved / lengths(moved)


def _disc_survival(times: Floats) -> Floats:
    """Return the probability of not having left a flat disc, at times over their mean."""
    zeros = special.jn_zeros(0, 30)
    return np.exp(-np.outer(times / 4, zeros**2)) @ (2 / (zeros * special.j1(zeros)))


def _interval_survival(times: Floats) -> Floats:
    """Return the probability of not having left an interval, at times over their mean."""
    zeros = np.pi * (np.arange(30) + 0.5)
    return np.exp(-np.outer(times / 2, zeros**2)) @ (2 / (zeros * np.sin(zeros)))


def _over_mean(rng: Generator, survival: Callable[[Floats], Floats], size: int) -> Floats:
    """Draw exit times, over their mean."""
    level = np.log(rng.standard_exponential(size) + 1e-300)
    entry = (level - _FIRST_LOG) * (_ENTRIES / (_LAST_LOG - _FIRST_LOG))
    return _quantiles(survival).take(entry.astype(np.intp), mode="clip")


@cache
def _quantiles(survival: Callable[[Floats], Floats]) -> Floats:
    """Tabulate an exit time, over its mean, against ln(-ln survival)."""
    times = np.geomspace(0.015, 50, 4000)
    with np.errstate(under="ignore"):
        survivals = survival(times)
    # Nearer to 1 than this, the sum of the modes is lost in rounding.
    resolved = survivals < 1 - 1e-13
    levels = _FIRST_LOG + (np.arange(_ENTRIES) + 0.5) * (_LAST_LOG - _FIRST_LOG) / _ENTRIES
    return frozen(np.interp(levels, np.log(-np.log(survivals[resolved])), times[resolved]))
