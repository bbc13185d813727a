"""The exercises of lesson 8."""

import math
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import brentq

from ...base.arrays import Floats
from ...problems.round.narrow_escape import NarrowEscape
from ...problems.starts import Volume
from ..marking import Function, Number

_EPSILON = 0.1


def _both(kappa: float) -> tuple[Any, Any]:
    """Return the approximate law and the exact one, from a uniform start."""
    ball = NarrowEscape(_EPSILON, kappa)
    return ball.distribution(Volume()), ball.replace(method="exact").distribution(Volume())


def reactivity() -> Number:
    """The reactivity at which the approximate mean is 2% too long."""

    def kappa_at(ratio: float) -> float:
        def excess(kappa: float) -> float:
            sca, exact = _both(kappa)
            return float(sca.mean() / exact.mean() - ratio)

        return float(brentq(excess, 1, 100, rtol=1e-5))

    kappa = kappa_at(1.02)
    return Number(
        kappa,
        mistakes={
            "That is the product κε. The question asks for κ.": kappa * _EPSILON,
            "Measure the error as a share of the exact mean.": kappa_at(1 / 0.98),
        },
    )


def tail() -> Number:
    """The time at which the approximation leaves ten times the true number of survivors."""
    sca, exact = _both(math.inf)
    rough, true = sca.time_scales().decay, exact.time_scales().decay
    growth = 1 / true - 1 / rough
    return Number(
        math.log(10) / growth,
        rtol=0.02,
        mistakes={
            "To undo an exponential, take the natural logarithm of the ratio.": 1 / growth,
            "The ratio grows exponentially with time, not in proportion to it.": 9 / growth,
            "Subtract the two decay rates, not the two decay times.": math.log(10) * (rough - true),
            "Give the time in units of R²/D, not of the decay time.": math.log(10) / growth / true,
        },
    )


def _gap(times: Floats, decay: float) -> float:
    return float(stats.kstest(times, stats.expon(scale=decay).cdf).statistic)


def _distance(times: Floats, decay: float, *corners: int) -> float:
    """Return the largest distance from the law to the foot (0) or the top (1) of the steps."""
    law, before = 1 - np.exp(-times / decay), np.arange(len(times))
    return max(float(abs((before + corner) / len(times) - law).max()) for corner in corners)


def gap() -> Function:
    """The Kolmogorov-Smirnov gap between some times and an exponential law."""

    def reference(times: Floats, decay: float) -> float:
        return _gap(times, decay)

    return Function(
        reference,
        [
            (np.array([2.6, 0.3, 5.0, 0.8, 3.2]), 2.0),
            (np.array([0.9, 0.1, 0.4]), 3.0),
            (np.array([4.0, 7.5, 1.0, 2.0, 12.0, 3.0]), 4.0),
            (np.array([0.25]), 0.5),
        ],
        mistakes={
            "You look only at the top of each step. Where is the gap in the sketch?": (
                lambda times, decay: _distance(np.sort(times), decay, 1)
            ),
            "You look only at the foot of each step. The gap can also be at the top.": (
                lambda times, decay: _distance(np.sort(times), decay, 0)
            ),
            "The times come in no order, and the staircase needs them in order.": (
                lambda times, decay: _distance(times, decay, 0, 1)
            ),
            "The argument `decay` is a time, not a rate.": (
                lambda times, decay: _gap(times, 1 / decay)
            ),
        },
    )


def paths() -> Number:
    """The number of paths at which the two means differ by three standard errors."""
    sca, exact = _both(10)
    ratio = float(exact.std() / (sca.mean() - exact.mean()))
    return Number(
        (3 * ratio) ** 2,
        rtol=0.03,
        mistakes={
            "The standard error falls as 1/√N, not as 1/N.": 3 * ratio,
            "With that many paths the difference is only one standard error.": ratio**2,
            "Square the number of standard errors too.": 3 * ratio**2,
        },
    )
