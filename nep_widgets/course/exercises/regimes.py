"""The exercises of lesson 4."""

import math

from ...problems.round.narrow_escape import CapLaw, NarrowEscape
from ...problems.starts import Point
from ..marking import Function, Number

_EPSILON, _NEAR = 0.1, Point(r=0.9)


def _law(kappa: float) -> CapLaw:
    return NarrowEscape(_EPSILON, kappa, method="exact").distribution(_NEAR)


def first_tenth() -> Number:
    law = _law(math.inf)
    approximate = NarrowEscape(_EPSILON).distribution(_NEAR)
    return Number(
        float(law.ppf(0.1)),
        mistakes={
            "That is the exponential's prediction. Use the real law.": -law.mean() * math.log(0.9),
            "By that time 10% are left. The question is when 10% have gone.": float(law.isf(0.1)),
            "That is the share that has reacted by t = 0.1. You need the inverse function.": float(
                law.cdf(0.1)
            ),
        },
        also_right={
            "That is the approximation's value; the exact method gives a slightly later time.": (
                float(approximate.ppf(0.1))
            )
        },
    )


def remaining_wait() -> Number:
    law, waited = _law(3), 2
    decay = law.time_scales().decay
    return Number(
        decay,
        mistakes={
            "That is the wait of a fresh particle, which may still take a direct path.": law.mean(),
            "The mean includes the direct particles, and this one is not among them.": (
                law.mean() - waited
            ),
            "With a constant hazard, the time already spent does not shorten the wait.": (
                decay - waited
            ),
            "That counts from the release. Count from t = 2.": decay + waited,
            "That is the hazard, a rate. The question asks for a time.": 1 / decay,
        },
    )


def plateau_height() -> Number:
    kappa, volume = 0.1, 4 * math.pi / 3
    area = 2 * math.pi * (1 - math.cos(_EPSILON))
    return Number(
        kappa * area / volume,
        mistakes={
            "The concentration is not 1: one particle is spread over the ball.": kappa * area,
            "Only the cap reacts, not the whole wall.": kappa * 4 * math.pi / volume,
            "f is the cap's share of the wall, not its area.": (
                kappa * area / (4 * math.pi) / volume
            ),
            "That is a time. The density is a probability per time.": volume / (kappa * area),
        },
        also_right={
            "That is the full law's value; the estimate by hand is a little higher.": float(
                _law(kappa).pdf(3)
            )
        },
    )


def two_group_hazard() -> Function:
    def survival(t: float, w0: float, t_direct: float, t_d: float) -> float:
        return (1 - w0) * math.exp(-t / t_direct) + w0 * math.exp(-t / t_d)

    def density(t: float, w0: float, t_direct: float, t_d: float) -> float:
        return (1 - w0) * math.exp(-t / t_direct) / t_direct + w0 * math.exp(-t / t_d) / t_d

    def hazard(t: float, w0: float, t_direct: float, t_d: float) -> float:
        return density(t, w0, t_direct, t_d) / survival(t, w0, t_direct, t_d)

    def initial(t: float, w0: float, t_direct: float, t_d: float) -> float:
        return (1 - w0) / t_direct + w0 / t_d

    def swapped(t: float, w0: float, t_direct: float, t_d: float) -> float:
        return hazard(t, 1 - w0, t_direct, t_d)

    return Function(
        hazard,
        [(0.01, 0.5, 0.01, 10.0), (0.3, 0.8, 0.1, 5.0), (2.0, 0.3, 0.5, 4.0), (6.0, 0.6, 0.2, 3.0)],
        mistakes={
            "That is the density. The hazard counts only the particles that are left.": density,
            "That is the hazard at t = 0. The shares change as particles react.": initial,
            "w0 is the share of the slow group.": swapped,
            "Check the sign: S falls, and H is positive.": lambda *inputs: -hazard(*inputs),
        },
    )
