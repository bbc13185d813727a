"""Paths in any geometry, from its `nearest` and `sample` alone.

A step is so short that the path stays within its clearance, where the wall is one flat piece with
one reactivity. Along that wall it moves freely, and its distance from it is drawn exactly; see
`depth.py`. It reacts when its local time on the wall reaches an exponential number over kappa.
"""

import math

import numpy as np
from numpy.random import Generator

from ..base.arrays import Floats
from .batch import Batch, Setting
from .depth import OPEN, clock_within, descend, open_due, passage_clock

# Beside a rim or in a corner the clearance tends to 0. Steps of this size get a path past it.
_LEAST_CLEARANCE = 1e-5
# A step reaches this share of the radius of curvature past a wall. In a ring, the whole radius
# shifts a target's share by 2% or more. With 0.2 no bias shows in 400,000 paths.
_FLAT = 0.2


class FlatBatch(Batch):
    """A `Batch` that takes the wall to be flat near each path."""

    of_running = (*Batch.of_running, "points")

    def __init__(self, setting: Setting, size: int, rng: Generator) -> None:
        super().__init__(setting, size, rng)
        self.geometry = geometry = setting.geometry
        if not geometry.bounded and setting.horizon == math.inf:
            raise ValueError("In this unbounded space some paths never end, so pass a horizon.")
        # The last entry is for `NO_TARGET`.
        speed = geometry.D / geometry.length
        self.kappa = np.array([*(target.kappa / speed for target in geometry.targets), 0])
        self.points = geometry.sample(setting.start, size, rng).T.astype(float)
        self.origin = self.places[:1]
        distance, _, self.nearest, *_ = geometry.nearest(self.places)
        self.retire((distance <= 0) & np.isinf(self.kappa[self.nearest]), False)

    @property
    def places(self) -> Floats:
        return self.points.T

    def step(self, longest: Floats | None = None) -> tuple[Floats, Floats]:
        rng = self.rng
        distance, normal, self.nearest, clearance, curvature = self.geometry.nearest(self.places)
        # A step along a curved wall can end just across it. The path is then mirrored back.
        depth, kappa = abs(distance), self.kappa[self.nearest]
        reach = np.minimum(clearance, depth + _FLAT / np.maximum(curvature, 1e-300))
        limit = clock_within(np.maximum(reach, _LEAST_CLEARANCE))
        limit = limit if longest is None else np.minimum(limit, longest / self.time_unit)

        # The depth and local time that the path has yet to cover to react, and the time this takes.
        reacts = kappa > 0
        local_time = rng.standard_exponential(self.running) / np.where(reacts, kappa, 1)
        gap = np.where(reacts, depth + local_time + 1e-50, OPEN)
        due = np.where(reacts, passage_clock(rng, gap, 0), open_due(0))
        reacted, duration = due <= limit, np.minimum(due, limit)
        after, _, met = descend(rng, depth, gap, due, duration)

        along = np.sqrt(2 * duration) * rng.standard_normal(self.points.shape)
        across = np.where(reacted, 0, after) - distance - (along * normal.T).sum(axis=0)
        self._before = self.places, self.elapsed + duration * self.time_unit / 2
        self._reflected = met & ~reacted
        self.points = self.points + along + across * normal.T
        self.elapsed = self.elapsed + duration * self.time_unit
        return reacted, np.zeros(self.running, bool)

    def last_step(self) -> tuple[Floats, list[tuple[Floats, Floats]]]:
        return self._reflected, [self._before, (self.places, self.elapsed)]
