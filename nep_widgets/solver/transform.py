"""The Laplace transform of the first-reaction-time density.

With the order 0 kept apart, it is

    H(p) = (direct/2 + mu_0 field) / (1/2 + mu_0 resistance).

`resistance` is the mean concentration that a unit of flux raises on the cap through the barrier
and the orders n >= 1, `field` is what those orders raise at the start, and `direct` is the
attenuation of the order 0 from the wall to the start. Nothing is singular at p = 0.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Complexes, Floats, weigh
from .flux import FluxBasis, UniformFlux
from .orders import OrderGrid, order_grid
from .origin import Origin, field_weights
from .radial import RadialTable, kept_reach, reach, table_for

#: The largest |p| in the right half-plane that the tables resolve.
LARGEST_P = 1e15
#: The largest |p| in the left half-plane: there the work grows as sqrt(|p|).
LARGEST_LEFT_P = 1e8


@dataclass(frozen=True)
class Cap:
    """A dimensionless problem: the target, and the side of the wall on which particles move."""

    epsilon: float
    kappa: float
    terms: int | None = None
    exterior: bool = False

    @property
    def flux(self) -> FluxBasis:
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


def impedance(cap: Cap, grid: OrderGrid, compliance: Complexes) -> Complexes:
    """Return M/kappa + A(p), a K by K matrix for each column of the compliances."""
    return cap.flux.couple(grid, compliance) + cap.flux.mass / cap.kappa


def unit_flux(matrices: Complexes) -> tuple[Complexes, Complexes]:
    """Return the coefficients of the flux whose total is 1, and the resistance that it meets."""
    shape = np.ones(matrices.shape[:2], complex)
    if matrices.shape[1] > 1:
        shape[:, 1:] = -np.linalg.solve(matrices[:, 1:, 1:], matrices[:, 1:, :1])[..., 0]
    return shape, (matrices[:, 0] * shape).sum(axis=1)


def respond(
    cap: Cap, origin: Origin, table: RadialTable, at: slice = slice(None), keep: bool = False
) -> Response:
    """Solve for the flux at some p of a table; `keep` marks a table that will be used again."""
    shape, resistance = unit_flux(impedance(cap, table.grid, table.compliance[:, at]))
    mu0 = table.mu0[at]
    if origin.r is None:
        nothing = np.zeros_like(mu0)
        return Response(mu0, resistance, 3 * table.mu0_over_p[at], nothing, nothing.real)
    weights = field_weights(origin, cap.flux, table.grid).T
    radial = (kept_reach if keep else reach)(table, origin.r, weights.shape[1])
    field = (weigh(weights, radial.field[:, at]) * shape.T).sum(axis=0)
    gross = (abs(weights) @ radial.modulus[:, at] * abs(shape.T)).sum(axis=0)
    return Response(mu0, resistance, radial.direct[at], field, gross)


def laplace(cap: Cap, origin: Origin, p: Complexes) -> Complexes:
    """Return the transform at any finite p off its poles."""
    values = np.empty_like(p)
    for rows in batches(len(p)):
        table = table_for(p[rows], cap.exterior, cap.flux.orders)
        values[rows] = respond(cap, origin, table).transform
    return values


def instant_share(cap: Cap, origin: Origin) -> float:
    """Return the limit of the transform for large p: the share that reacts at t = 0."""
    flux = cap.flux
    if math.isfinite(cap.kappa) or origin.r != 1:
        return 0.0
    if math.isfinite(flux.orders):
        grid = order_grid()
        spread = flux.couple(grid, np.ones((len(grid.nu), 1), complex))[0, 0, 0].real
        return float(field_weights(origin, flux, grid).sum() / spread)
    if origin.theta is None:
        return math.sin(cap.epsilon / 2) ** 2
    return float(np.heaviside(cap.epsilon - origin.theta, 0.5))


def batches(count: int, size: int = 128) -> list[slice]:
    """Split `count` values of p into runs whose tables fit in the processor's cache."""
    return [slice(first, first + size) for first in range(0, count, size)]
