"""The log-likelihood of each observation, for any setting of the parameters."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...laws.first_reaction import FirstReactionTime
from ...laws.problem import NarrowEscape
from ...laws.starts import Point, Shell, Start
from ...solver.arrays import Floats
from ..sample import Sample

# The solver resolves no probability much below this.
_LOG_FLOOR = math.log(1e-15)
_BINS_PER_DECADE = 64


class Setting(NamedTuple):
    """The parameters that can be fitted, in the user's units. A start may ignore r and theta."""

    D: float
    kappa: float
    epsilon: float
    r: float
    theta: float


def setting_of(ball: NarrowEscape, start: Start) -> Setting:
    """Return the parameters of a problem."""
    r, theta = getattr(start, "r", 0.0), getattr(start, "theta", 0.0)
    return Setting(ball.D, ball.kappa, ball.epsilon, r, theta)


def law_at(setting: Setting, ball: NarrowEscape, start: Start) -> FirstReactionTime:
    """Return the law of a problem with its parameters replaced."""
    if isinstance(start, Point):
        start = Point(setting.r, setting.theta)
    elif isinstance(start, Shell):
        start = Shell(setting.r)
    changed = replace(ball, D=setting.D, kappa=setting.kappa, epsilon=setting.epsilon)
    return changed.distribution(start)


class Likelihood:
    """The log-likelihood `weights @ terms(setting)`, at a cost that hardly grows with the data."""

    def __init__(self, sample: Sample, ball: NarrowEscape, start: Start) -> None:
        self.ball, self.start = ball, start
        exact, exact_counts = _condensed(sample.exact, sample.exact_counts)
        right, right_counts = _condensed(sample.right, sample.right_counts)
        self._sample = replace(
            sample, exact=exact, exact_counts=exact_counts, right=right, right_counts=right_counts
        )
        self.weights = self._sample.counts
        unit_ball = replace(ball, R=1.0, D=1.0, kappa=math.inf)
        self._laws = lru_cache(maxsize=32)(lambda shape: law_at(shape, unit_ball, start))

    def reduced(self, setting: Setting) -> tuple[FirstReactionTime, float]:
        """Return the law for R = D = 1, which all D share at one kappa R/D, and the time R²/D."""
        radius = self.ball.R
        kappa = max(float(f"{setting.kappa * radius / setting.D:.13g}"), 1e-29)
        shape = setting._replace(D=1.0, kappa=kappa, r=setting.r / radius)
        return self._laws(shape), radius**2 / setting.D

    def terms(self, setting: Setting) -> Floats:
        return log_terms(self._sample, *self.reduced(setting))[0]

    def __call__(self, setting: Setting) -> float:
        return float(self.weights @ self.terms(setting))


def log_terms(sample: Sample, law: FirstReactionTime, unit: float) -> tuple[Floats, Floats]:
    """Return each observation's log-likelihood, and where the law gave none.

    There the leading term of the left tail stands in, -distance²/(4 D t), so that a search from
    a poor guess still knows which way to go.
    """
    exact, right = sample.exact / unit, sample.right / unit
    lower, upper = sample.lower / unit, sample.upper / unit
    with np.errstate(all="ignore"):
        # Each term is first a probability, or a density in log t.
        density = law.logpdf(exact) + np.log(exact) if len(exact) else exact
        density[exact == 0] = np.log(law._atom)
        logsf = law.logsf(np.r_[right, lower, upper]) if len(right) + len(lower) else right
        after, before, beyond = np.split(logsf, [len(right), len(right) + len(lower)])
        before = np.where(lower > 0, before, 0)
        terms = np.r_[density, after, before + np.log(-np.expm1(beyond - before))]
        lost = ~np.isfinite(terms)
        if lost.any():
            times = np.r_[exact, right, upper][lost]
            distance = law._curve.origin.distance(law._curve.cap.flux)
            tail = np.where(times > 0, -(distance**2) / (4 * times), 0).clip(-1e12)
            # A formula that is no distribution can fail late as well, and must gain nothing.
            terms[lost] = np.minimum(tail, _LOG_FLOOR) - times / law._decay * law._certain
            terms[~np.isfinite(terms)] = _LOG_FLOOR
    terms[: len(exact)] -= np.log(np.where(exact > 0, sample.exact, 1))
    return terms, lost


def _condensed(times: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Replace the times in each narrow bin of log t by two that have the same first four moments.

    This is Gauss quadrature: the sum of a smooth function changes by about 1e-9 a time.
    """
    regular = (times > 0) & (times < np.inf)
    logs = np.log(times[regular])
    bins = np.floor(logs * (_BINS_PER_DECADE / math.log(10)))
    _, places, sizes = np.unique(bins, return_inverse=True, return_counts=True)
    crowded = sizes > 2
    kept = ~regular
    kept[regular] = ~crowded[places]
    total = np.bincount(places, counts[regular])
    mean = np.bincount(places, counts[regular] * logs) / total
    offsets = logs - mean[places]
    second, third = (
        (np.bincount(places, counts[regular] * offsets**power) / total)[crowded] for power in (2, 3)
    )
    second = np.maximum(second, 1e-40)
    lean = third / second / 2
    reach = np.sqrt(lean**2 + second)
    nodes = mean[crowded] + lean + np.array([-reach, reach])
    weights = total[crowded] * (1 + np.array([lean, -lean]) / reach) / 2
    return np.r_[times[kept], np.exp(nodes).ravel()], np.r_[counts[kept], weights.ravel()]
