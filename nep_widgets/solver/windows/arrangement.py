"""The dimensionless problem: windows on the unit sphere or circle, and a start among them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, frozen
from ..inversion.contour import Nodes
from ..inversion.resolvent import COMPLEX_STEP
from ..radial import RadialTable, contour_table
from .walls.wall import Wall

# Rims this share of the larger ε apart still gain a factor of 3 or more from each step.
_CLOSEST_GAP = 0.04
# From this κε on, the flux is rounded off so close to the rim that the functions of a perfect
# window describe it best. They then err by under 1e-6, where bounded ones would err by 2e-5.
_NEARLY_PERFECT = 1e7
# Inside, the solution at this p gives the value at 0 and its slope; see `COMPLEX_STEP`.
_INSIDE = Nodes(frozen(np.array([COMPLEX_STEP * 1j])))
# Outside a disk the recurrence needs p > 0, and the orders n > 0 do not tell this p from 0.
_OUTSIDE = Nodes(frozen(np.array([1e-100 + 0j])))


class Kind(NamedTuple):
    """What decides a window's response. Windows of one kind share that computation."""

    epsilon: float
    kappa: float

    @property
    def is_singular(self) -> bool:
        """Whether its flux is expanded in functions that diverge at the rim."""
        return self.kappa * min(self.epsilon, 1) >= _NEARLY_PERFECT


@dataclass(frozen=True, eq=False)
class Place:
    """A point (a radius and a unit vector), a shell (no direction) or the volume (no r either)."""

    r: float | None = None
    direction: Floats | None = None


WHOLE_VOLUME = Place()


class Bearings(NamedTuple):
    """A start as seen from each window."""

    #: Its polar angle and azimuth in the window's frame. They are 0 for a shell or the volume.
    theta: Floats
    phi: Floats
    #: Its distance from the window.
    distance: Floats


@dataclass(frozen=True, eq=False)
class Arrangement:
    """Windows that do not touch. It is hashed by its identity, so results for it can be cached."""

    wall: Wall
    exterior: bool
    epsilon: Floats
    kappa: Floats
    #: Each window's centre, as a unit vector. A disk lies in the plane z = 0.
    centres: Floats

    @property
    def count(self) -> int:
        return len(self.epsilon)

    @cached_property
    def kinds(self) -> dict[Kind, Floats]:
        """The numbers of the windows of each kind."""
        members: dict[Kind, list[int]] = {}
        for number, pair in enumerate(zip(self.epsilon.tolist(), self.kappa.tolist(), strict=True)):
            members.setdefault(Kind(*pair), []).append(number)
        return {kind: np.array(numbers) for kind, numbers in members.items()}

    @cached_property
    def frames(self) -> Floats:
        """For each window, three orthonormal rows: two tangents, and its centre."""
        x, y, _ = self.centres.T
        phi = np.arctan2(y, x)
        east = np.column_stack([-np.sin(phi), np.cos(phi), np.zeros_like(phi)])
        return np.stack([east, np.cross(self.centres, east), self.centres], axis=1)

    def table(self, nodes: Nodes) -> RadialTable:
        """Return the cached radial functions for nodes that will be used again."""
        return contour_table(nodes, self.exterior, self.wall.table)  # type: ignore[arg-type]

    @property
    def steady_table(self) -> RadialTable:
        """The radial functions for the one p that stands for 0."""
        return self.table(_OUTSIDE if self.exterior else _INSIDE)

    def separations(self) -> tuple[Floats, Floats, Floats]:
        """Return the numbers i < j of every pair, and the angle between the two centres."""
        i, j = (index.astype(np.int32) for index in np.triu_indices(self.count, 1))
        return i, j, angle_between(self.centres[i], self.centres[j])

    @cached_property
    def smallest_gap(self) -> float:
        """The least distance between two windows."""
        i, j, angle = self.separations()
        return 2 * math.sin((angle - self.epsilon[i] - self.epsilon[j]).min(initial=math.pi) / 2)

    @cached_property
    def almost_touching(self) -> tuple[int, int] | None:
        """Two windows so close that the steps of the refinement would understate the error."""
        i, j, angle = self.separations()
        gaps = (angle - self.epsilon[i] - self.epsilon[j]) / np.maximum(
            self.epsilon[i], self.epsilon[j]
        )
        if gaps.min(initial=1) < _CLOSEST_GAP:
            return int(i[gaps.argmin()]), int(j[gaps.argmin()])
        return None

    def bearings(self, start: Place) -> Bearings:
        r, zeros = 1.0 if start.r is None else start.r, np.zeros(self.count)
        if start.direction is None:
            return Bearings(zeros, zeros, zeros + abs(1 - r))
        x, y, z = (self.frames @ start.direction).T
        theta = np.arctan2(np.hypot(x, y), z)
        chord = 2 * math.sqrt(r) * np.sin(np.maximum(theta - self.epsilon, 0) / 2)
        return Bearings(theta, np.arctan2(y, x), np.hypot(1 - r, chord))


def angle_between(first: Floats, second: Floats) -> Floats:
    """Return the angles between unit vectors, accurate near 0 and near pi too."""
    apart, together = (np.linalg.norm(first + sign * second, axis=-1) for sign in (-1, 1))
    return np.asarray(2 * np.arctan2(apart, together))


def share_of_wall(epsilon: Floats | float, dimension: int) -> Floats:
    """Return the share of the wall that a window covers."""
    return np.asarray(np.sin(epsilon / 2) ** 2 if dimension == 3 else epsilon / math.pi)
