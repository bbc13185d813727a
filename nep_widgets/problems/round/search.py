"""The windows of a wall, and the search for the one that is near a direction.

Directions are unit vectors, one in each column of an array.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree

from ...base.arrays import Floats

# A direction this close to a rim is over the window: smaller steps would be lost in rounding.
RIM = 1e-14
# Windows whose sizes are within this factor share a search tree. A wider factor needs fewer trees,
# but loosens the bound on the angle to the other windows by as much.
_SIZE_RATIO = 4


class Nearby(NamedTuple):
    """What is near each of some directions."""

    #: The window that the direction is over, or else one of the nearest.
    window: Floats
    #: The angle to the rim of that window; `RIM` or less over the window.
    to_rim: Floats
    #: A lower bound on the angle to every other window.
    to_others: Floats


class WindowSearch:
    """Windows that do not overlap: their centres in columns, their half-angles and kappa R/D."""

    def __init__(self, centres: Floats, epsilon: Floats, kappa: Floats) -> None:
        self.centres, self.epsilon, self.kappa = centres, epsilon, kappa
        self.largest_kappa = float(kappa.max())
        self.has_one_kappa = bool((kappa == self.largest_kappa).all())
        ranks = (np.log(epsilon.max() / epsilon) / math.log(_SIZE_RATIO)).astype(int)
        self.groups = [
            _OneSize(np.flatnonzero(ranks == rank), centres, epsilon) for rank in np.unique(ranks)
        ]

    def nearby(self, directions: Floats) -> Nearby:
        best, *rest = (group.nearby(directions) for group in self.groups)
        for found in rest:
            farther = np.maximum(best.to_rim, found.to_rim)
            best = Nearby(
                np.where(found.to_rim < best.to_rim, found.window, best.window),
                np.minimum(best.to_rim, found.to_rim),
                np.minimum(farther, np.minimum(best.to_others, found.to_others)),
            )
        return best


class RoundWall(NamedTuple):
    """What a simulation on a round wall needs. An `r` or `direction` of None is uniform."""

    search: WindowSearch
    dimension: int
    exterior: bool
    r: float | None
    direction: Floats | None

    @property
    def outward(self) -> int:
        """The sign of ln r."""
        return 1 if self.exterior else -1

    def draw_starts(self, size: int, rng: Generator) -> tuple[Floats, Floats]:
        """Return the radii and the directions of some starts."""
        r = rng.random(size) ** (1 / self.dimension) if self.r is None else np.full(size, self.r)
        if self.direction is None or self.r == 0:
            return r, uniform_directions(rng, self.dimension, size)
        return r, self.direction[:, None].repeat(size, axis=1)


class _OneSize:
    """Windows of about one size.

    The power of a direction to a window is the squared chord to its centre, less the squared chord
    from its centre to its rim. It is negative over that window only. With one more coordinate for
    the centres, the least power is the least distance, which a k-d tree finds.
    """

    def __init__(self, windows: Floats, centres: Floats, epsilon: Floats) -> None:
        self.windows, self.centres, self.epsilon = windows, centres[:, windows], epsilon[windows]
        chords = 2 * np.sin(self.epsilon / 2)
        self.longest_chord = chords.max()
        heights = np.sqrt((self.longest_chord - chords) * (self.longest_chord + chords))
        self.tree = KDTree(np.vstack([self.centres, heights]).T)

    def nearby(self, directions: Floats) -> Nearby:
        count = directions.shape[1]
        if len(self.windows) == 1:
            to_rim = _angles(directions, self.centres) - self.epsilon
            return Nearby(self.windows.repeat(count), to_rim, np.full(count, np.inf))
        distances, members = self.tree.query(np.vstack([directions, np.zeros(count)]).T, k=2)
        first = members[:, 0]
        to_rim = _angles(directions, self.centres.take(first, axis=1)) - self.epsilon[first]
        # At a given power the widest window would be the nearest, and an arc exceeds its chord.
        return Nearby(self.windows[first], to_rim, distances[:, 1] - self.longest_chord)


def lengths(vectors: Floats) -> Floats:
    """Return the length of each column."""
    return np.sqrt(np.einsum("ij,ij->j", vectors, vectors))


def uniform_directions(rng: Generator, dimension: int, size: int) -> Floats:
    vectors = rng.standard_normal((dimension, size))
    return vectors / lengths(vectors)


def _angles(first: Floats, second: Floats) -> Floats:
    """Return the angles between directions, accurate near 0 and near pi too."""
    return 2 * np.arctan2(lengths(first - second), lengths(first + second))
