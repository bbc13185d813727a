"""The exercises of lesson 10, on the paper's figures."""

import math

from ...problems.round.narrow_escape import NarrowEscape
from ...problems.starts import Point
from ..marking import Function, Number


def true_first_tenth() -> Number:
    """The time by which a tenth have reacted in the true problem, from r = 0.5 under the cap."""
    ball, start = NarrowEscape(epsilon=0.1), Point(r=0.5)
    true = ball.replace(method="exact").distribution(start)
    return Number(
        float(true.ppf(0.1)),
        mistakes={
            "That is the paper's formula. Ask for the other method.": float(
                ball.replace(terms=50).distribution(start).ppf(0.1)
            ),
            "That is the approximation summed to the end. More terms do not make it exact.": float(
                ball.distribution(start).ppf(0.1)
            ),
            "That is the share that has reacted by t = 0.1. You need the inverse function.": float(
                true.cdf(0.1)
            ),
            "By that time only a tenth is left. You need a tenth to have reacted.": float(
                true.isf(0.1)
            ),
        },
    )


def plateau_share() -> Function:
    """The share of an exponential law that lies between t = 1 and its mean."""
    return Function(
        lambda mean: math.exp(-1 / mean) - math.exp(-1),
        [(2.0,), (10.0,), (150.0,)],
        mistakes={
            "That is all that react before the mean. Leave out those before t = 1.": (
                lambda mean: 1 - math.exp(-1)
            ),
            "That is all that react after t = 1. Leave out those after the mean.": (
                lambda mean: math.exp(-1 / mean)
            ),
            "A share is positive. S falls, so subtract its later value from its earlier one.": (
                lambda mean: math.exp(-1) - math.exp(-1 / mean)
            ),
            "Return a share between 0 and 1, not a percentage.": (
                lambda mean: 100 * (math.exp(-1 / mean) - math.exp(-1))
            ),
        },
    )
