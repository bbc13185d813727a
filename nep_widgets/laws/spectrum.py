"""The modes of a ball with a cap."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..solver import spectrum
from ..solver.arrays import Floats
from ..solver.origin import Origin
from .accuracy import warn
from .first_reaction import warn_if_unresolved
from .starts import Start

if TYPE_CHECKING:
    from .problem import NarrowEscape


@dataclass(frozen=True)
class Spectrum:
    """The slowest modes: the density is (D/R²) times the sum of v_m exp(-D t alpha_m²/R²).

    Examples
    --------
    >>> from nep_widgets import NarrowEscape, Point
    >>> modes = NarrowEscape(epsilon=0.1).spectrum(3)
    >>> modes.alpha.round(3)
    array([0.291, 2.156, 3.433])
    >>> modes.amplitudes(Point(r=0)).round(3)
    array([0.085, 0.01 , 0.02 ])
    """

    ball: "NarrowEscape"
    count: int

    @property
    def alpha(self) -> Floats:
        """The dimensionless roots, in rising order."""
        warn_if_unresolved(self.ball._cap, Origin())
        return spectrum.roots(self.ball._cap, self.count).alpha

    @property
    def eigenvalues(self) -> Floats:
        """The eigenvalues alpha²/R² of the negative Laplacian."""
        return (self.alpha / self.ball.R) ** 2

    def amplitudes(self, start: Start) -> Floats:
        """Return the dimensionless amplitudes v_m for a start."""
        cap, origin = self.ball._cap, self.ball._origin(start)
        warn_if_unresolved(cap, origin)
        found = spectrum.roots(cap, self.count, origin)
        values = spectrum.amplitudes(origin, found)
        if (error := spectrum.amplitude_error(origin, found, values)) > 1e-4:
            warn(f"So close to the cap, amplitudes may be off by {error:.0e} of the largest.")
        return values
