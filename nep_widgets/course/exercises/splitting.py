"""The exercises of lesson 11, on a ball with several windows."""

import math

from ...problems.round.bodies import Ball
from ...problems.round.window import Window
from ...problems.starts import Point
from ..marking import Function, Number


def one_against_four() -> Number:
    """The share of one perfect window against four of half its radius, from a uniform start."""
    small, large = 0.01, 0.02
    return Number(
        large / (large + 4 * small),
        rtol=0.02,
        mistakes={
            "That is its share of the area, which holds for weak windows. These are perfect.": (
                large**2 / (large**2 + 4 * small**2)
            ),
            "That is the chance against one small window, or of the four together.": (
                large / (large + small)
            ),
            "The windows differ in their rate constants, so they are not equally likely.": 1 / 5,
        },
    )


def triangle() -> Number:
    """The rate constant of three windows that are three radii apart, over that of one."""
    neighbour = 2 / (3 * math.pi)
    return Number(
        3 / (1 + 2 * neighbour),
        rtol=0.015,
        mistakes={
            "That holds for windows that are far apart. These compete.": 3,
            "Each window has more than one neighbour.": 3 / (1 + neighbour),
            "That is the current into one of the three. Add all of them.": 1 / (1 + 2 * neighbour),
            "A window is not its own neighbour.": 3 / (1 + 3 * neighbour),
        },
    )


def share_so_far() -> Number:
    """The small window's share of the exits up to t = 1, from a start 0.2 below it."""
    law = Ball([Window(0.1), Window(0.3, theta=2.2)]).distribution(Point(r=0.8))
    small = law.window(0)
    return Number(
        float(small.cdf(1) / law.cdf(1)),
        mistakes={
            "That is the share after all particles have left.": float(law.splitting[0]),
            "That is a share of all particles. Some of them are still inside.": float(small.cdf(1)),
            "That is the share of the exits at t = 1. Count all exits up to then.": float(
                small.pdf(1) / law.pdf(1)
            ),
            "That is the share of this window's own exits that are over by then.": float(
                small.given_reaction().cdf(1)
            ),
        },
    )


def weak_exit() -> Function:
    """The probability of leaving an interval by its reactive end, if the other end is perfect."""

    def chance(x: float, L: float, kappa: float) -> float:
        return x / (L + 1 / kappa)

    return Function(
        chance,
        [(0.3, 1.0, 2.0), (1.5, 2.0, 0.4), (0.2, 0.5, 10.0)],
        mistakes={
            "That holds for two perfect exits.": lambda x, L, kappa: x / L,
            "That is the probability of the other exit.": (
                lambda x, L, kappa: 1 - chance(x, L, kappa)
            ),
            "Check the sign of the slope at x = L: the probability rises towards its own exit.": (
                lambda x, L, kappa: x / (L - 1 / kappa)
            ),
            "The length L is not always 1, and it enters the condition at x = L.": (
                lambda x, L, kappa: x / L * kappa / (1 + kappa)
            ),
        },
    )
