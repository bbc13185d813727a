"""Moments and the mode of any law. Integrals are Gauss rules in log t, on quarter decades.

E[(T - c)^k] = ∫ k (t - c)^(k - 1) g(t) dt,    g = sf for t > c, and -cdf for t < c
"""

import math
from functools import cached_property

import numpy as np

from ..base.arrays import Floats
from ..solver.special.gauss import gauss
from .quantiles import LARGEST_LOG_TIME, LEVELS, level_probabilities, level_times, quantiles
from .random_time import RandomTime


@np.errstate(all="ignore")
def moment(time: RandomTime, order: int, centre: float = 0) -> float:
    """Return E[(T - centre)^order], for a law that has it."""
    points = np.union1d(time.breakpoints, max(centre, time.breakpoints[0]))
    t, weights = _rule(time, order, points)
    found, lag = time.probabilities(np.r_[points[0], t]), t - centre
    # In logarithms, because a high power of t may overflow where sf underflows.
    powers = order * np.sign(lag) ** (order - 1) * weights
    log_size = (order - 1) * np.log(abs(lag))
    after = found.sf.factor[1:] * np.exp(found.sf.exponent[1:] + log_size)
    body = powers @ np.where(lag > 0, after, -found.cdf[1:] * np.exp(log_size))
    # Before the first breakpoint, g counts as constant.
    first = np.float64(points[0] - centre) ** order
    if centre < points[0]:
        return float(body + found.sf.value()[0] * first + found.cdf[0] * (-centre) ** order)
    return float(body + time.atom * ((-centre) ** order - first))


def central_moment(time: RandomTime, order: int) -> float:
    """Return E[(T - mean)^order] by the binomial theorem, from moments about `time.centre`."""
    shift = np.float64(time.centre - time.mean())
    if not shift:
        return moment(time, order, time.centre)
    about = [1, -shift, *(moment(time, k, time.centre) for k in range(2, order + 1))]
    return float(sum(math.comb(order, k) * x * shift ** (order - k) for k, x in enumerate(about)))


@np.errstate(all="ignore")
def moments_of_fastest(time: RandomTime, counts: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Return the mean and the standard deviation of the first of n, for many n from one table.

    The rising `points` must include breakpoints for the smallest and the largest n.
    """

    def logsf(t: Floats) -> Floats:
        return np.outer(counts, np.minimum(time.probabilities(t).logsf(), 0))

    first, (t, weights) = points[0], _rule(time, 1, points)
    means = np.exp(logsf(np.r_[first, t])) @ np.r_[first, weights]
    t, weights = _rule(time, 2, np.union1d(points, means[means > first]))
    lag, table = t - means[:, None], logsf(t)
    body = 2 * lag * np.where(lag < 0, np.expm1(table), np.exp(table)) @ weights
    atoms = -np.expm1(counts * time.log_later)
    return means, np.sqrt(body + first * (2 * means - first).clip(0) * atoms)


@np.errstate(all="ignore")
def highest_density(time: RandomTime, t: Floats) -> float:
    """Return the time of the highest density, by zooming in on the best of some rising times."""
    for _ in range(3):
        height = np.nan_to_num(time.density(t).log(), nan=-np.inf)
        best = int(height.argmax().clip(1, len(t) - 2))
        last, t = t, np.geomspace(t[best - 1], t[best + 1], 61)
    before, at, after = height[best - 1 : best + 2]
    shift = np.nan_to_num((after - before) / (2 * (2 * at - before - after))).clip(-1, 1)
    return float(last[best] * (last[best + 1] / last[best]) ** shift)


def _rule(time: RandomTime, order: int, points: Floats) -> tuple[Floats, Floats]:
    """Return times and weights for ∫ dt from points[0] until t^order sf is down by exp(-45)."""
    x, decade = np.log(points), math.log(10)
    last = x[-1]
    while True:
        edges = np.union1d(x, np.arange(x[0], last + decade, decade / 4))
        survival = time.probabilities(np.exp(edges)).sf
        height = order * edges + survival.exponent + np.log(abs(survival.factor))
        if not height[-1] > height.max() - 45 or last > math.log(time.unit) + LARGEST_LOG_TIME:
            break
        last += 2 * decade
    nodes, weights = gauss(16)
    t = np.exp(edges[:-1, None] + np.diff(edges)[:, None] * nodes)
    return t.ravel(), (t * np.diff(edges)[:, None] * weights).ravel()


class ComposedTime(RandomTime):
    """A law whose mean and mode are found from its quantiles, since its peak may be very narrow."""

    @cached_property
    def level_times(self) -> Floats:
        return level_times(self)

    @property
    def breakpoints(self) -> Floats:
        return np.unique(self.level_times)

    @cached_property
    def middle_time(self) -> float:
        """The median of the times that are neither 0 nor infinite."""
        before, after = level_probabilities(self)
        return float(quantiles(self, (before - after)[LEVELS == 0])[0])

    @property
    def central_times(self) -> Floats:
        """The times between the quantiles at 2% and 98%, whose errors decide those of moments."""
        return self.level_times[abs(LEVELS) <= 4]

    def mean(self) -> float:
        if self.instant:
            return 0.0
        if not self.has_moment(1):
            return math.inf
        self.warn_of_errors(self.central_times)
        return moment(self, 1)

    def mode(self) -> float:
        if self.instant:
            return 0.0
        self.warn_of_errors(self.central_times)
        x = np.log(self.level_times)
        best = highest_density(
            self, np.exp(np.interp(np.arange(0, len(x) - 1, 1 / 16), range(len(x)), x))
        )
        with np.errstate(all="ignore"):
            height = self.density(np.array([best])).value()[0]
            # Before the times of the accuracy contract, a density may be too high by about 1e-5.
            margin = 1e-9 if best > 1e-6 * self.unit else 1e-4
            return best if height > self.initial_density * (1 + margin) else 0.0
