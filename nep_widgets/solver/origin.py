"""Where the particle starts, and the series that carries the cap's flux to that place."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .arrays import Floats, frozen
from .flux import FluxBasis
from .legendre import polynomials
from .orders import LONGEST, OrderGrid, fade, fade_length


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

    def on_rim(self, flux: FluxBasis) -> bool:
        """Tell whether the start is too close to the rim for its series to converge."""
        return math.isinf(flux.orders) and self.terms(flux) > 1.5 * LONGEST

    def terms(self, flux: FluxBasis) -> float:
        """Return the length of the series that converges at this start."""
        return min(self._lengths(flux))

    def _lengths(self, flux: FluxBasis) -> tuple[float, float]:
        """Return the terms needed if they are left to decay, and if they are faded out."""
        if not self.r or self.theta is None:
            return 1, math.inf
        decayed = 1 + 40 / abs(math.log(self.r)) if self.r != 1 else math.inf
        return decayed, fade_length(abs(self.theta - flux.epsilon))


@lru_cache(maxsize=32)
def field_weights(origin: Origin, flux: FluxBasis, grid: OrderGrid) -> Floats:
    """Collect (n + 1/2) B_nk P_n(cos theta) onto the grid, one column for each k."""
    decayed, faded = origin._lengths(flux)
    # On the rim the series will not converge, so it need not be slow as well.
    length = LONGEST // 8 if origin.on_rim(flux) else math.ceil(min(decayed, faded, LONGEST))
    count = length + grid.rough if decayed > 1 else 1
    if cut := math.isfinite(flux.orders):
        count = (
            int(flux.orders) if grid.rough and decayed > 1 else math.ceil(min(decayed, flux.orders))
        )
    nu = np.arange(count) + 0.5
    angular = nu * polynomials(origin.theta or 0.0, count)
    if not cut and length < decayed:
        angular *= fade(nu - grid.rough, length)
    return frozen(flux.collect(grid, angular))
