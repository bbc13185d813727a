"""The dimensionless problem (M1), (M2): a cap θ < ε of reactivity κ on the unit ball, and a start.

This is the paper's (1), with R = D = 1.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Cap:
    """The target, the method, and the side of the wall on which particles move."""

    epsilon: float
    kappa: float
    #: The last order of a series that the user has cut.
    terms: int | None = None
    exterior: bool = False
    exact: bool = False

    @property
    def has_mixed_boundary(self) -> bool:
        """Whether the flux's shape must be solved for. On a wholly reactive wall it is uniform."""
        return self.exact and self.epsilon < math.pi

    @property
    def orders(self) -> float:
        """The number of Legendre orders in the flux."""
        if self.epsilon == math.pi:
            return 1
        return math.inf if self.terms is None else self.terms + 1


@dataclass(frozen=True)
class ScaledStart:
    """A point (r, theta), a shell (theta is None) or the whole volume (r is None too)."""

    r: float | None = None
    theta: float | None = None

    def distance(self, cap: Cap) -> float:
        """Return the distance to the cap. A cut series spreads the flux over the whole wall."""
        if self.is_beside(cap) and math.isinf(cap.orders):
            return self.rim_distance(cap)
        return 0.0 if self.r is None else abs(1 - self.r)

    def rim_distance(self, cap: Cap) -> float:
        """Return the distance from a point to the cap's rim, and 0 from a shell or the volume."""
        if self.r is None or self.theta is None:
            return 0.0
        chord = 2 * math.sqrt(self.r) * math.sin((cap.epsilon - self.theta) / 2)
        return math.hypot(1 - self.r, chord)

    def is_beside(self, cap: Cap) -> bool:
        """Tell whether the start is a point whose nearest point of the wall is off the cap."""
        return self.theta is not None and self.theta > cap.epsilon


VOLUME = ScaledStart()
