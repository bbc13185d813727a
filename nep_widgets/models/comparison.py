"""How far the approximation is from the exact solution."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..base.accuracy import collected_warnings
from ..base.wording import percent
from ..distributions.one_particle import inverted_time, starts_on_perfect_target
from ..problems.geometry import Law
from ..problems.round.narrow_escape import CapLaw

METHOD_NAMES = {"sca": "approximation", "exact": "exact"}


class Pair(NamedTuple):
    """One setting by both methods."""

    sca: CapLaw
    exact: CapLaw


def both_methods(law: CapLaw) -> Pair:
    """Return the law together with that of the other method."""
    other = other_method(law)
    return Pair(law, other) if law.ball.method == "sca" else Pair(other, law)


def exact_law(law: Law) -> Law:
    """Return the law by the exact method, which for most geometries is the only one."""
    return both_methods(law).exact if law.ball.with_method else law


@lru_cache(maxsize=4)
def other_method(law: CapLaw) -> CapLaw:
    """Return the same object each time, so that charts and the read-out solve it only once."""
    other = law.ball.with_method("exact" if law.ball.method == "sca" else "sca")
    return other.distribution(law.start)


def approximation_fails(law: Law) -> bool:
    """Tell whether the law is an approximation that is no probability distribution."""
    return inverted_time(law).defect is not None


def verdict(law: CapLaw) -> str:
    """Return a sentence on the approximation's error at a law's settings."""
    sca, exact = both_methods(law)
    if starts_on_perfect_target(law):
        return "Here the particle reacts at once, which the approximation misses."
    if approximation_fails(sca):
        return "Here the approximation is no probability distribution."
    with collected_warnings():
        if law.ball.exterior:
            what, rough, true = (
                "reaction probability",
                sca.reaction_probability,
                exact.reaction_probability,
            )
        else:
            what, rough, true = "mean", sca.mean(), exact.mean()
        t = law.ball.time_unit * np.geomspace(1e-4, 1e14, 145)
        gap = float(abs(sca.cdf(t) - exact.cdf(t)).max())
    if law.ball.epsilon == math.pi:
        return "Here the approximation is exact."
    if gap < 1e-6 and abs(rough - true) <= 1e-6 * true:
        return "Here the approximation is off by less than one part in a million."
    side = "high" if rough > true else "low"
    return (
        f"The approximation’s {what} is {percent(abs(rough / true - 1))} too {side}"
        f"; its cdf is off by up to {gap:.2g}."
    )
