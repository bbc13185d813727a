"""One path, for drawing."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..base.arrays import Floats, in_space
from ..base.checkpoints import checkpoint
from .batch import Setting
from .simulate import new_batch

_MOST_STEPS = 1200
_POINTS = 2000


class Path(NamedTuple):
    """A path, as rows of x, y and z in units of the geometry's length. A disk lies in z = 0."""

    points: Floats
    #: When the path reacted or was cut off.
    time: float
    reacted: bool


def trace(setting: Setting, rng: Generator) -> Path:
    """Simulate a path until it reacts, reaches the horizon or is too long to draw."""
    scaled = setting.scaled()
    batch = new_batch(scaled, 1, rng)
    if not batch.running:
        return Path(in_space(batch.origin), 0.0, True)
    batch.shorten_steps()
    rows, reacted, escaped = [np.r_[0, batch.origin[0]]], False, False
    while len(rows) < _MOST_STEPS and rows[-1][0] < scaled.horizon and not (reacted or escaped):
        checkpoint()
        reacted, escaped = (values[0] for values in batch.step())
        if not escaped:
            rows.append(np.r_[batch.elapsed, batch.places[0]])
    times, points = np.array(rows)[:, 0], np.array(rows)[:, 1:]
    if escaped:
        times, points = _leave(rng, times, points, scaled.horizon)
    end = min(float(times[-1]), scaled.horizon)
    points = _fill(rng, times, points, end)
    # The points that a bridge took across the wall are mirrored back, but no further than is free.
    distance, normal, *_ = setting.geometry.nearest(points)
    points = (
        points + normal * np.where(distance < 0, np.minimum(-distance, 0.5) - distance, 0)[:, None]
    )
    has_reacted = bool(reacted and times[-1] <= scaled.horizon)
    return Path(in_space(points), min(end * setting.time_unit, setting.horizon), has_reacted)


def _leave(rng: Generator, times: Floats, points: Floats, horizon: float) -> tuple[Floats, Floats]:
    """Add a stretch that never meets a ball's wall: its height is the length of a free path."""
    count, r = 600, float(np.linalg.norm(points[-1]))
    step = min(r * r, horizon) / count
    moves = math.sqrt(2 * step) * rng.standard_normal((2, count, 3))
    radii = 1 + np.linalg.norm(np.cumsum(moves[0], axis=0) + np.array([r - 1, 0, 0]), axis=1)
    stretch = [points[-1]]
    for radius, move in zip(radii, moves[1], strict=True):
        moved = stretch[-1] + move
        stretch.append(moved * radius / np.linalg.norm(moved))
    return np.r_[times, times[-1] + step * np.arange(1, count + 1)], np.r_[points, stretch[1:]]


def _fill(rng: Generator, times: Floats, points: Floats, end: float) -> Floats:
    """Join the steps by Brownian bridges, as far as the time `end`."""
    fine = np.union1d(times, np.linspace(0, end, _POINTS - len(times)))
    spread = np.sqrt(2 * np.diff(fine, prepend=0))
    free = np.cumsum(spread[:, None] * rng.standard_normal((len(fine), points.shape[1])), axis=0)
    offsets = points - free[np.searchsorted(fine, times)]
    pinned = free + np.column_stack([np.interp(fine, times, offset) for offset in offsets.T])
    return pinned[fine <= end]
