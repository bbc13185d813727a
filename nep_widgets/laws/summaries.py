"""The named tuples that a law returns."""

from typing import NamedTuple

from .distribution import Values


class TimeScales(NamedTuple):
    """The times that divide the density into regimes."""

    #: The peak of the density.
    most_probable: float
    #: R²/D, about when a particle has felt the whole ball.
    crossover: float
    mean: float
    #: The time constant of the exponential tail.
    decay: float


class Depths(NamedTuple):
    """The shares of events between 0, the most probable, crossover and mean times, and infinity."""

    rise: float
    descent: float
    plateau: float
    tail: float


class ErrorEstimate(NamedTuple):
    """Estimated absolute errors. That of `cdf` holds for `sf` too."""

    pdf: Values
    cdf: Values
    mean: float
