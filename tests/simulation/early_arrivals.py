"""The simulation's cdf at an early time, with far less noise than a count of plain paths.

This is importance splitting. After each step a path is copied or dropped at random, and its weight
is changed so that the expected total stays the same. Paths that can still reach the wall in time
get more copies. The steps are those of `nep.simulate`, so the estimate has their bias and no other.
"""

import math

import numpy as np
from scipy import stats

from nep_widgets.simulation.batch import setting_of
from nep_widgets.simulation.round.stepping import RoundBatch


def early_cdf(ball, start, t, batches, seed):
    """Return the cdf at t and its standard error, for R = D = 1 and a start off the wall."""
    setting, rng = setting_of(ball, start, math.inf), np.random.default_rng(seed)
    shares = [_share(RoundBatch(setting, 4000, rng), t) for _ in range(batches)]
    return np.mean(shares), stats.sem(shares)


def _share(batch, t):
    weights, arrived = np.full(batch.running, 1 / batch.running), 0.0
    unit = weights[0] * _promise(batch, t)[0]
    while batch.running:
        reacted, _ = batch.step()
        in_time = batch.elapsed < t
        arrived += weights[reacted & in_time].sum()
        wanted = weights * _promise(batch, t) / unit
        wanted = np.where((wanted > 0.5) & (wanted < 2), 1, wanted.clip(0.1, 10))
        copies = (wanted + batch.rng.random(batch.running)).astype(int)
        keep = np.repeat(np.arange(batch.running), copies * (in_time & ~reacted))
        weights = (weights / wanted)[keep]
        for name in batch.of_running:
            setattr(batch, name, getattr(batch, name).take(keep, axis=-1))
        # Copies draw their own flights, which changes no law: local time has no memory.
        anew = np.flatnonzero(copies[keep] > 1)
        batch.due[anew] = 0
        batch._look_around(anew)
    return arrived


def _promise(batch, t):
    """Return roughly the chance of reaching the wall by t. It affects only the noise."""
    distance = np.expm1(batch.wall.outward * batch.depth)
    return np.exp(-np.minimum(distance**2 / (4 * np.maximum(t - batch.elapsed, 1e-9)), 50))
