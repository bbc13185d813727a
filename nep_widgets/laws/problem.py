"""The narrow escape problem: a ball, a cap on its wall, and the method that solves it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from ..solver import spectrum as modes
from ..solver.origin import Origin
from ..solver.transform import Cap
from . import checks
from .distribution import Values
from .first_reaction import FirstReactionTime
from .spectrum import Spectrum
from .starts import Point, Shell, Start, Volume

METHODS = ("sca", "exact")
SMALLEST_EPSILON = 1e-4
MOST_TERMS = 100_000
_SMALLEST_KAPPA = 1e-30
_FARTHEST_START = 1e6


@dataclass(frozen=True)
class NarrowEscape:
    """Diffusion in a reflecting ball with a reactive cap: -D dS/dr = kappa S for theta < epsilon.

    Use any one consistent set of units.

    Parameters
    ----------
    epsilon : polar angle of the cap, in radians, from 1e-4 to pi.
    kappa : reactivity of the cap, a length per time. `math.inf` is a perfect target.
    R : radius of the ball.
    D : diffusion coefficient.
    method : "sca" is the self-consistent approximation of Grebenkov, Metzler and Oshanin (2019).
        "exact" solves the mixed boundary problem itself.
    terms : None sums the series to convergence. A number cuts it after that order, as the
        paper's figures do with 50 ("sca" only).
    exterior : whether the particle moves outside the ball.

    Examples
    --------
    >>> from nep_widgets import NarrowEscape, Volume
    >>> round(NarrowEscape(epsilon=0.1).distribution(Volume()).mean(), 3)
    11.793
    """

    epsilon: float = 0.1
    kappa: float = math.inf
    R: float = 1.0
    D: float = 1.0
    method: str = "sca"
    terms: int | None = None
    exterior: bool = False

    def __post_init__(self) -> None:
        for name, check in FIELD_CHECKS.items():
            object.__setattr__(self, name, check(getattr(self, name)))
        if self.method == "exact" and self.terms is not None:
            raise ValueError(
                f'terms={self.terms} must be None with method="exact", which is never cut.'
            )
        if not 1e-100 < self._time_unit < 1e100:
            raise ValueError(f"R={self.R} and D={self.D} must give R²/D from 1e-100 to 1e100.")
        if self._cap.kappa < _SMALLEST_KAPPA:
            raise ValueError(
                f"kappa={self.kappa} puts kappa R/D below the limit of {_SMALLEST_KAPPA}."
            )

    def distribution(self, start: Start) -> FirstReactionTime:
        """Return the law of the first reaction time from a `Point`, `Shell` or `Volume`."""
        return FirstReactionTime(self, start)

    def secular(self, alpha: ArrayLike) -> Values:
        """Return F(alpha) = sum of phi_n² j_n(alpha) / ((2n + 1) alpha j_n'(alpha)).

        The approximation's modes are the roots of F = -2D/(kappa R (1 - cos epsilon)).

        Examples
        --------
        >>> ball = NarrowEscape(epsilon=0.1)
        >>> print(abs(ball.secular(ball.spectrum(1).alpha[0])) < 1e-9)
        True
        """
        self._require_interior("secular function")
        size = abs(checks.reals("alpha", alpha))
        if (size > modes.LARGEST_ALPHA).any():
            raise ValueError(
                f"alpha={np.nanmax(size)} is past the limit of {modes.LARGEST_ALPHA:g}."
            )
        values = np.where(np.isnan(size), np.nan, -np.inf)
        regular = size > 1e-100
        values[regular] = modes.secular(self.epsilon, self.terms, size[regular])
        return values[()]

    def spectrum(self, count: int) -> Spectrum:
        """Return the `count` slowest axially symmetric modes, 5000 at most (500 if exact)."""
        self._require_interior("discrete spectrum")
        most = modes.MOST_EXACT_MODES if self.method == "exact" else modes.MOST_MODES
        return Spectrum(self, checks.whole("count", count, 1, most))

    @property
    def _time_unit(self) -> float:
        return self.R * self.R / self.D

    @cached_property
    def _cap(self) -> Cap:
        kappa = self.kappa * self.R / self.D
        return Cap(self.epsilon, kappa, self.terms, self.exterior, self.method == "exact")

    def _origin(self, start: Start) -> Origin:
        """Return the dimensionless start, after checking that it lies on the right side."""
        if isinstance(start, Volume):
            self._require_interior("uniform start over the volume")
            return Origin()
        if not isinstance(start, Point | Shell):
            raise ValueError(f"start={start!r} must be Point(r, theta), Shell(r) or Volume().")
        r = start.r / self.R
        if r > 1 and not self.exterior:
            raise ValueError(
                f"r={start.r} > R={self.R}: the start must lie in the ball, unless exterior=True."
            )
        if r < 1 and self.exterior:
            raise ValueError(
                f"r={start.r} < R={self.R}: with exterior=True the start must lie outside the ball."
            )
        if r > _FARTHEST_START:
            raise ValueError(f"r={start.r} is past the limit of {_FARTHEST_START:g} R.")
        return Origin(r, start.theta if isinstance(start, Point) else None)

    def _require_interior(self, what: str) -> None:
        if self.exterior:
            raise ValueError(f"With exterior=True there is no {what}: the space is unbounded.")


def _epsilon(value: object) -> float:
    epsilon = checks.angle("epsilon", value)
    if epsilon == 0:
        raise ValueError(f"epsilon={value} must be positive: without a cap nothing reacts.")
    if epsilon < SMALLEST_EPSILON:
        raise ValueError(f"epsilon={value} is below the limit of {SMALLEST_EPSILON}.")
    return epsilon


def _kappa(value: object) -> float:
    kappa = checks.number("kappa", value)
    if kappa <= 0:
        raise ValueError(f"kappa={value} must be positive; math.inf is a perfect target.")
    return kappa


def _method(value: object) -> str:
    if not isinstance(value, str) or value not in METHODS:
        raise ValueError(f"method={value!r} must be {' or '.join(map(repr, METHODS))}.")
    return str(value)


def _exterior(value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"exterior={value!r} must be True or False.")
    return bool(value)


#: For each field of a problem, the function that returns its plain value or raises ValueError.
FIELD_CHECKS: dict[str, Callable[[object], object]] = {
    "epsilon": _epsilon,
    "kappa": _kappa,
    "R": partial(checks.positive, "R"),
    "D": partial(checks.positive, "D"),
    "method": _method,
    "terms": lambda value: value if value is None else checks.whole("terms", value, 0, MOST_TERMS),
    "exterior": _exterior,
}
