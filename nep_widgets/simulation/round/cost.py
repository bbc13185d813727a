"""Rough estimates of the work of a simulation, which size its batches and warn of a long run."""

import math

import numpy as np

from ...problems.round.search import WindowSearch
from ..batch import Setting

_SMALLEST_BATCH, _LARGEST_BATCH = 2048, 16_384
# What a step costs for each path, and for each batch however few of its paths still run.
_PATH_SECONDS, _BATCH_SECONDS = 2e-7, 1.6e-4
# What each search tree of the wall adds for each path.
_TREE_SECONDS = 3e-7


def steps(setting: Setting) -> tuple[float, float]:
    """Estimate the steps of an average path, and of one that lives until the horizon."""
    wall, dimension, exterior, *_ = setting.geometry.round_wall(setting.start)
    is_ball = dimension == 3
    if exterior and is_ball:
        return 80, 1000
    if exterior:
        # Once its time has overflowed, a path takes one step for each landing.
        usual = 150 * (1 + math.log1p(_mean_time(wall, is_ball))) + math.pi / wall.epsilon.sum()
        return usual, max(usual, 5000)
    # The steps in a unit of time. Paths land more often where windows are dense or very reactive,
    # and in a disk they go deep more often.
    rate = (3 if is_ball else 50) + min(2 * wall.largest_kappa, 5 * math.sqrt(len(wall.epsilon)))
    times = _mean_time(wall, is_ball), setting.horizon / setting.time_unit
    usual, most = (30 * math.sqrt(t) + rate * t + 20 for t in times)
    return min(usual, most), most


def batch_size(setting: Setting) -> int:
    """Keep a batch to some seconds, unless its last few paths would then take most of the time."""
    return int(min(max(5 / _path_seconds(setting), _SMALLEST_BATCH), _LARGEST_BATCH))


def seconds(setting: Setting, size: int, batches: int) -> float:
    """Estimate the time of a run on one core."""
    usual, most = steps(setting)
    longest = min(usual * math.log(2 + size / max(batches, 1)), most)
    return size * _path_seconds(setting) + batches * longest * _BATCH_SECONDS


def _path_seconds(setting: Setting) -> float:
    groups = setting.geometry.round_wall(setting.start).search.groups
    trees = sum(len(group.windows) > 1 for group in groups)
    return steps(setting)[0] * (_PATH_SECONDS + trees * _TREE_SECONDS)


def _mean_time(wall: WindowSearch, is_ball: bool) -> float:
    """Estimate the mean time inside, for R = D = 1, as if the windows' rates added up."""
    epsilon, kappa = wall.epsilon, wall.kappa
    if is_ball:
        alone = (math.pi / epsilon - 0.7 + 1 / kappa / np.sin(epsilon / 2) ** 2) / 3
    else:
        alone = 1 / 8 - np.log(np.sin(epsilon / 2)) + math.pi / 2 / kappa / epsilon
    return float(1 / (1 / alone).sum())
