"""Where the particle starts."""

import math
from dataclasses import dataclass

from .flux import FluxBasis


@dataclass(frozen=True)
class Origin:
    """A point (r, theta), a shell (theta is None) or the whole volume (r is None too)."""

    r: float | None = None
    theta: float | None = None

    def distance(self, flux: FluxBasis) -> float:
        """Return the shortest straight line to the flux, which a cut series spreads everywhere."""
        if self.r is None:
            return 0.0
        aside = 0.0
        if self.theta is not None and math.isinf(flux.orders):
            aside = max(self.theta - flux.epsilon, 0.0)
        return math.hypot(1 - self.r, 2 * math.sqrt(self.r) * math.sin(aside / 2))

    def to_rim(self, flux: FluxBasis) -> float:
        """Return the distance from a point to the rim."""
        assert self.r is not None
        assert self.theta is not None
        chord = 2 * math.sqrt(self.r) * math.sin((flux.epsilon - self.theta) / 2)
        return math.hypot(1 - self.r, chord)

    def clearance(self, flux: FluxBasis) -> float:
        """Return the distance to the rim from a start under the cap, and 0 from any other."""
        return self.to_rim(flux) if self.theta is not None and self.theta < flux.epsilon else 0.0
