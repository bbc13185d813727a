"""Where the particle starts."""

import math
from dataclasses import dataclass

from . import checks


@dataclass(frozen=True)
class Point:
    """A start at the distance `r` from the centre and the polar angle `theta` from the cap's axis.

    Examples
    --------
    >>> Point(r=0.9)
    Point(r=0.9, theta=0.0)
    """

    r: float
    theta: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "r", _radius(self.r))
        object.__setattr__(self, "theta", checks.angle("theta", self.theta))


@dataclass(frozen=True)
class Shell:
    """A start drawn uniformly from the sphere of radius `r`."""

    r: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "r", _radius(self.r))


@dataclass(frozen=True)
class Volume:
    """A start drawn uniformly from the whole ball."""


Start = Point | Shell | Volume


def _radius(value: object) -> float:
    r = checks.number("r", value)
    if not 0 <= r < math.inf:
        raise ValueError(f"r={value} must be finite and not negative: it is a distance.")
    return r
