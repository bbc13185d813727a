"""Quantiles, moments and the mode of any distribution, found by searching and summing in log t."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..solver.arrays import Floats

if TYPE_CHECKING:
    from .distribution import Distribution

_DECADE = math.log(10)
_GAUSS_NODES, _GAUSS_WEIGHTS = leggauss(16)
# No search leaves this range of log(t/unit).
_REACH = 420


def quantiles(law: "Distribution", odds: Floats) -> Floats:
    """Return the times at which log(cdf/sf) takes the given values."""
    if not len(odds):
        return odds
    grid, table = _tabulate(law, odds.min(), odds.max())
    cell = np.searchsorted(np.maximum.accumulate(table), odds).clip(1, len(grid) - 1)
    low, high = grid[cell - 1], grid[cell]
    part = (odds - table[cell - 1]) / (table[cell] - table[cell - 1])
    x = low + (high - low) * np.where((part > 0) & (part <= 1), part, 0.5)
    left = np.arange(len(odds))
    for sweep in range(80):
        at, t = x[left], law._unit * np.exp(x[left])
        tails = law._tails(t)
        miss = np.log(tails.cdf) - tails.logsf() - odds[left]
        below = ~(miss >= 0)
        low[left[below]], high[left[~below]] = at[below], at[~below]
        step = miss * tails.cdf * np.exp(tails.sf.log() - law._density(t).log()) / t
        # Newton's method, with bisection where it leaves the bracket or stalls in noise.
        inside = (at - step >= low[left]) & (at - step <= high[left]) & (sweep < 20)
        x[left] = np.where(inside, at - step, (low[left] + high[left]) / 2)
        done = inside & (abs(step) < 1e-8) & (abs(miss) < 1e-6) | (high[left] - low[left] < 1e-13)
        left = left[~done]
        if not len(left):
            break
    return np.asarray(law._unit * np.exp(x))


def moment(law: "Distribution", order: int) -> float:
    """Return the integral of order t^(order - 1) sf(t)."""
    with np.errstate(all="ignore"):
        t, weights, first = _rule(law, order, law._landmarks())
        law._caution(law._bulk())
        survival = law._tails(np.r_[first, t]).sf
        powers = np.exp(order * np.log(np.r_[first, t]) + survival.exponent)
        return float((powers * survival.factor) @ np.r_[1, order * weights])


def variance(law: "Distribution", mean: float) -> float:
    """Return the variance from each tail, without the cancellation that a narrow peak brings."""
    with np.errstate(all="ignore"):
        t, weights, first = _rule(law, 2, np.union1d(law._landmarks(), [mean]))
        tails = law._tails(t)
        body = 2 * abs(t - mean) * t * np.where(t < mean, tails.cdf, tails.sf.value()) @ weights
        return float(body + first * (2 * mean - first) * law._atom)


def crowd_moments(law: "Distribution", counts: Floats, landmarks: Floats) -> tuple[Floats, Floats]:
    """Return the mean and the standard deviation of the first of n, for many n from one table.

    The landmarks must span the peaks of all the crowds.
    """

    def logsf(t: Floats) -> Floats:
        return np.outer(counts, np.minimum(law._tails(t).logsf(), 0))

    with np.errstate(all="ignore"):
        t, weights, first = _rule(law, 1, landmarks)
        means = np.exp(logsf(np.r_[first, t])) @ np.r_[first, t * weights]
        # From each tail, as in `variance`.
        t, weights, first = _rule(law, 2, np.union1d(landmarks, means[means > first]))
        lag, table = t - means[:, None], logsf(t)
        body = 2 * t * lag * np.where(lag < 0, np.expm1(table), np.exp(table)) @ weights
        atoms = -np.expm1(counts * np.log1p(-law._atom))
        return means, np.sqrt(body + first * (2 * means - first).clip(0) * atoms)


def peak(law: "Distribution", t: Floats) -> float:
    """Return the time of the highest density, closing in on the best of some rising times."""
    with np.errstate(all="ignore"):
        for _ in range(3):
            height = np.nan_to_num(law._density(t).log(), nan=-np.inf)
            best = int(height.argmax().clip(1, len(t) - 2))
            last, t = t, np.geomspace(t[best - 1], t[best + 1], 61)
        before, at, after = height[best - 1 : best + 2]
        shift = np.nan_to_num((after - before) / (2 * (2 * at - before - after))).clip(-1, 1)
    return float(last[best] * (last[best + 1] / last[best]) ** shift)


def _tabulate(law: "Distribution", least: float, most: float) -> tuple[Floats, Floats]:
    """Return a grid of log(t/unit) and the log odds on it, wide enough for the given range."""
    low, high = -2, 4
    while True:
        grid = _DECADE * np.arange(8 * low, 8 * high + 1) / 8
        tails = law._tails(law._unit * np.exp(grid))
        table = np.log(np.maximum(tails.cdf, 0)) - tails.logsf()
        early = table[0] > least and grid[0] > -_REACH
        late = table[-1] < most and grid[-1] < _REACH
        if not (early or late):
            return grid, table
        # Short times are the costly ones, so they are approached a little at a time.
        low, high = low - early * (1 if low > -12 else 20), high + late * 10


def _rule(law: "Distribution", order: int, landmarks: Floats) -> tuple[Floats, Floats, float]:
    """Return times and weights for an integral in log t, and the time at which it begins."""
    x = np.log(landmarks)
    last = x[-1]
    while True:
        edges = np.union1d(x, np.arange(x[0], last + _DECADE, _DECADE / 4))
        survival = law._tails(np.exp(edges)).sf
        height = order * edges + survival.exponent + np.log(abs(survival.factor))
        if not height[-1] > height.max() - 45:
            break
        last += 2 * _DECADE
    half = np.diff(edges)[:, None] / 2
    nodes = edges[:-1, None] + half * (_GAUSS_NODES + 1)
    return np.exp(nodes).ravel(), (half * _GAUSS_WEIGHTS).ravel(), float(landmarks[0])
