"""The Laplace transform of the first-reaction-time density.

With the order 0 kept apart, it is

    H(p) = (direct/2 + mu_0 field) / (1/2 + mu_0 resistance).

`resistance` is the mean concentration that a unit of flux raises on the cap through the barrier
and the orders n >= 1, `field` is what those orders raise at the start, and `direct` is the
attenuation of the order 0 from the wall to the start. Nothing is singular at p = 0.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from .arrays import Columns, Complexes, Floats, frozen, weigh
from .elimination import unit_fluxes
from .exact import BesselFlux
from .field import field_weights
from .flux import FluxBasis, UniformFlux
from .grading import PLAIN
from .orders import order_grid
from .origin import Origin
from .radial import RadialTable, kept_reach, reach
from .short import ShortGrid, short_grid

#: The largest |p| in the right half-plane that the tables resolve.
LARGEST_P = 1e15
#: The largest |p| in the left half-plane: there the work grows as sqrt(|p|).
LARGEST_LEFT_P = 1e8
# The matrices of larger bases would take too much memory to keep.
_KEPT_SIZE = 32


@dataclass(frozen=True)
class Cap:
    """A dimensionless problem: the target, and the side of the wall on which particles move."""

    epsilon: float
    kappa: float
    terms: int | None = None
    exterior: bool = False
    exact: bool = False
    #: The number of flux functions, which the exact method raises until its result settles.
    size: int = 1
    #: How many of them have an unknown of their own.
    plain: int = PLAIN

    @property
    def mixed(self) -> bool:
        """Whether the flux is unknown. On a wholly reactive sphere the uniform one is exact."""
        return self.exact and self.epsilon < math.pi

    @cached_property
    def flux(self) -> FluxBasis:
        if self.mixed:
            return BesselFlux(self.epsilon, self.size, math.isinf(self.kappa), self.plain)
        return UniformFlux(self.epsilon, self.terms)


class Response(NamedTuple):
    """The parts of the transform at each p of a table."""

    mu0: Complexes
    resistance: Complexes
    direct: Complexes
    field: Complexes
    #: The sum of the moduli of the terms of `field`, which sets its rounding error.
    gross: Floats

    @property
    def numerator(self) -> Complexes:
        return self.direct / 2 + self.mu0 * self.field

    @property
    def denominator(self) -> Complexes:
        return 0.5 + self.mu0 * self.resistance

    @property
    def transform(self) -> Complexes:
        return self.numerator / self.denominator

    @property
    def magnitude(self) -> Floats:
        """What the transform would be if no terms cancelled."""
        return np.asarray(
            (abs(self.direct) / 2 + abs(self.mu0) * self.gross) / abs(self.denominator)
        )


def impedance(cap: Cap, short: ShortGrid, compliance: Complexes) -> Complexes:
    """Return M/kappa + A(p), a K by K matrix for each column of the compliances."""
    return cap.flux.couple(short, compliance) + cap.flux.mass / cap.kappa


def respond(
    cap: Cap, origin: Origin, table: RadialTable, at: Columns = slice(None), keep: bool = False
) -> list[Response]:
    """Solve at some p of a table, with the whole flux basis, then two thirds and half of it.

    `keep` marks a table that will be used again.
    """
    mu0 = table.mu0[at]
    if keep and isinstance(at, slice) and cap.flux.size <= _KEPT_SIZE:
        fluxes = _kept_fluxes(cap, table, at.start, at.stop)
    else:
        fluxes = _fluxes(cap, cap.flux.couple(table.short, table.compliance[:, at]))
    if origin.r is None:
        direct, fields = 3 * table.mu0_over_p[at], np.zeros((cap.flux.size, len(mu0)))
        moduli = fields
    else:
        weights = field_weights(origin, cap.flux, table.grid).T
        radial = (kept_reach if keep else reach)(table, origin.r, weights.shape[1])
        direct, fields = radial.direct[at], weigh(weights, radial.field[:, at])
        moduli = abs(weights) @ radial.modulus[:, at]

    wall = None
    if foot := footpoint(cap, origin):
        weights = field_weights(foot, cap.flux, table.grid).T
        wall = weigh(weights, table.compliance[: weights.shape[1], at])

    def response(shape: Complexes, resistance: Complexes) -> Response:
        size = shape.shape[1]
        field, gross = fields[:size] * shape.T, moduli[:size] * abs(shape.T)
        total = field.sum(axis=0)
        if wall is not None:
            total += resistance - (wall[:size] * shape.T).sum(axis=0)
        return Response(mu0, resistance, direct, total, gross.sum(axis=0))

    return [response(*flux) for flux in fluxes]


def _fluxes(cap: Cap, coupling: Complexes) -> list[tuple[Complexes, Complexes]]:
    matrices = coupling + cap.flux.mass / cap.kappa
    return unit_fluxes(matrices, cap.flux.nested)


@lru_cache(maxsize=32)
def _kept_fluxes(
    cap: Cap, table: RadialTable, first: int | None, stop: int | None
) -> list[tuple[Complexes, Complexes]]:
    """A move of the start finds the flux kept."""
    return _fluxes(cap, _kept_coupling(cap.flux, table, first, stop))


@lru_cache(maxsize=8)
def _kept_coupling(
    flux: FluxBasis, table: RadialTable, first: int | None, stop: int | None
) -> Complexes:
    """A move of kappa finds the sum over the orders kept."""
    return frozen(flux.couple(table.short, table.compliance[:, first:stop]))


def footpoint(cap: Cap, origin: Origin) -> Origin | None:
    """Return the point of a perfect cap that a start all but touches, if there is one.

    The transform is exactly 1 there. Taking away what the basis misses at that point keeps the
    relative accuracy of the small survival probability just beside it.
    """
    if cap.mixed and math.isinf(cap.kappa) and origin.r is not None:
        foot = Origin(1.0, origin.theta)
        if 200 * abs(1 - origin.r) < foot.clearance(cap.flux):
            return foot
    return None


def instant_share(cap: Cap, origin: Origin) -> float:
    """Return the limit of the transform for large p: the share that reacts at t = 0."""
    flux = cap.flux
    if math.isfinite(cap.kappa) or origin.r != 1:
        return 0.0
    if flux.orders == 1:
        return 1.0
    if math.isfinite(flux.orders):
        grid = order_grid()
        spread = flux.couple(short_grid(grid), np.ones((len(grid.nu), 1), complex))[0, 0, 0].real
        return float(field_weights(origin, flux, grid).sum() / spread)
    if origin.theta is None:
        return math.sin(cap.epsilon / 2) ** 2
    return float(np.heaviside(cap.epsilon - origin.theta, 1 if cap.exact else 0.5))
