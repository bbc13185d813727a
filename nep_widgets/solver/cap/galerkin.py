"""The Galerkin system (M7) for the flux, and the transform (M10) that follows from it.

    (M/κ + A(p)) c = (1, 0, ... 0),    A_kl = Σ_n (n + 1/2) B_nk B_nl / μ_n

Inside the ball 1/μ_0 diverges at p = 0, so the order 0 is left out of A and treated apart:

    H̃(p) = (a_0/2 + μ_0 field) / (1/2 + μ_0 resistance)

Here the flux is scaled to a total of 1, and has the coefficients ĉ. `resistance` (M8) is the first
row of the matrix times ĉ, and `field` (M9) is the series (M5) without its order 0. With one
constant flux function this is the paper's (A.21), and its η is μ_0/(1 + 2 μ_0 resistance).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Columns, Complexes, Floats, frozen, real_matmul
from ..radial import RadialTable, cached_radial_factors, radial_factors
from ..series.grid import ReducedGrid
from .basis import FluxBasis, UniformFlux
from .cap import Cap, ScaledStart
from .field import field_weights
from .gegenbauer import UNGRADED, GegenbauerFlux

# The matrices of a larger basis would take over 4 MB for each cached table.
_LARGEST_CACHED = 32
# `nearest_cap_point` applies where the rim is this many times farther away than the wall. The
# number is empirical. It changes only how soon the basis converges, and not what it converges to.
_RIM_TO_WALL_DISTANCE = 200


@dataclass(frozen=True)
class GalerkinSystem:
    """A cap, and for the exact method the number of flux functions.

    Only the first `ungraded` have an unknown each. The others share theirs; see `gegenbauer.py`.
    """

    cap: Cap
    functions: int = 1
    ungraded: int = UNGRADED

    @cached_property
    def basis(self) -> FluxBasis:
        if not self.cap.has_mixed_boundary:
            return UniformFlux(self.cap.epsilon, self.cap.orders)
        sigma = 0.5 if math.isinf(self.cap.kappa) else 1.0
        return GegenbauerFlux(self.cap.epsilon, self.functions, sigma, self.ungraded)

    def matrices(self, reduced: ReducedGrid, neumann_to_dirichlet: Complexes) -> Complexes:
        """Return M/κ + A, a matrix for each column of 1/μ_n, summed on the nodes `reduced`.

        A table's 1/μ_n has zeros for n = 0, and so gives the matrix Z° without that order.
        """
        return self.basis.coupling(reduced, neumann_to_dirichlet) + self.basis.mass / self.cap.kappa


class UnitFlux(NamedTuple):
    """The flux of total 1 (M8): its coefficients, one row for each p, and its resistance."""

    coefficients: Complexes
    resistance: Complexes


class CapSolution(NamedTuple):
    """The parts of (M10), at each p."""

    mu0: Complexes
    a0: Complexes
    resistance: Complexes
    field: Complexes
    #: The sum of the moduli of the terms of `field`.
    field_moduli: Floats

    @property
    def numerator(self) -> Complexes:
        return self.a0 / 2 + self.mu0 * self.field

    @property
    def denominator(self) -> Complexes:
        return 0.5 + self.mu0 * self.resistance

    @property
    def transform(self) -> Complexes:
        return self.numerator / self.denominator

    @property
    def sum_of_moduli(self) -> Floats:
        """What the transform would be if no terms cancelled."""
        return (abs(self.a0) / 2 + abs(self.mu0) * self.field_moduli) / abs(self.denominator)


class CapFlux(NamedTuple):
    """The unit flux at some columns of a table, from the whole basis and from two smaller parts."""

    system: GalerkinSystem
    table: RadialTable
    columns: Columns
    by_level: list[UnitFlux]
    #: Whether the table will be used again, so that results for it are worth keeping.
    cache: bool


def solve_flux(
    system: GalerkinSystem, table: RadialTable, columns: Columns = slice(None), cache: bool = False
) -> CapFlux:
    """Solve at the p of some columns of a table."""
    if cache and isinstance(columns, slice) and system.basis.nested_sizes[0] <= _LARGEST_CACHED:
        fluxes = _cached_fluxes(system, table, columns.start, columns.stop)
    else:
        matrices = system.matrices(table.reduced, table.neumann_to_dirichlet[:, columns])
        fluxes = unit_fluxes(matrices, system.basis.nested_sizes)
    return CapFlux(system, table, columns, fluxes, cache)


def solve_field(flux: CapFlux, start: ScaledStart) -> list[CapSolution]:
    """Return the solution at a start, for each part of the basis."""
    system, table, columns, fluxes, cache = flux
    basis, mu0 = system.basis, table.mu0[columns]

    # The field of each flux function, in a row of its own.
    if start.r is None:  # over the volume a_0 averages to 3 μ_0/p, and the other orders to 0
        a0 = 3 * table.mu0_over_p[columns]
        fields = moduli = np.zeros((basis.nested_sizes[0], len(mu0)))
    else:
        weights = field_weights(start, basis, table.grid, table.first_cutoff).T
        radial = (cached_radial_factors if cache else radial_factors)(
            table, start.r, len(weights.T)
        )
        a0, fields = radial.a0[columns], real_matmul(weights, radial.a_over_mu[:, columns])
        moduli = abs(weights) @ radial.modulus[:, columns]
    if nearest := nearest_cap_point(system.cap, start):
        # Then the field is taken as field(start) - field(nearest) + resistance.
        weights = field_weights(nearest, basis, table.grid, table.first_cutoff).T
        fields = fields - real_matmul(
            weights, table.neumann_to_dirichlet[: len(weights.T), columns]
        )

    solutions = []
    for coefficients, resistance in fluxes:
        c = coefficients.T
        field = (fields[: len(c)] * c).sum(axis=0) + (resistance if nearest else 0)
        solutions.append(
            CapSolution(mu0, a0, resistance, field, (moduli[: len(c)] * abs(c)).sum(0))
        )
    return solutions


def unit_fluxes(matrices: Complexes, sizes: Sequence[int]) -> list[UnitFlux]:
    """Solve (M8) with the leading part of each size: ĉ_0 = 1, and all rows but the first vanish."""
    fluxes = []
    for size in sizes:
        c = np.ones((len(matrices), size), complex)
        if size > 1:
            c[:, 1:] = -np.linalg.solve(matrices[:, 1:size, 1:size], matrices[:, 1:size, :1])[
                ..., 0
            ]
        fluxes.append(UnitFlux(c, (matrices[:, 0, :size] * c).sum(axis=1)))
    return fluxes


def nearest_cap_point(cap: Cap, start: ScaledStart) -> ScaledStart | None:
    """Return the point of a perfect cap that a start almost touches, if there is one.

    The true field at that point equals the resistance, because H̃ = 1 there. The basis errs there
    and at the start by almost the same amount. So `solve_field` subtracts that error, and the small
    survival probability of such a start keeps its relative accuracy.
    """
    if cap.has_mixed_boundary and math.isinf(cap.kappa) and start.r is not None:
        point = ScaledStart(1.0, start.theta)
        is_close = _RIM_TO_WALL_DISTANCE * abs(1 - start.r) < point.rim_distance(cap)
        if is_close and not start.is_beside(cap):
            return point
    return None


@lru_cache(maxsize=32)
def _cached_fluxes(
    system: GalerkinSystem, table: RadialTable, first: int | None, stop: int | None
) -> list[UnitFlux]:
    """Return the fluxes, which a move of the start does not change."""
    basis = system.basis
    matrices = _cached_coupling(basis, table, first, stop) + basis.mass / system.cap.kappa
    return unit_fluxes(matrices, basis.nested_sizes)


@lru_cache(maxsize=8)
def _cached_coupling(
    basis: FluxBasis, table: RadialTable, first: int | None, stop: int | None
) -> Complexes:
    """Return A(p), which a move of κ does not change."""
    return frozen(basis.coupling(table.reduced, table.neumann_to_dirichlet[:, first:stop]))


def steady_value(exterior: bool, r: Any, resistance: float, field: Any) -> Any:
    """Return (M17) or (M18), at one r or an array of them. None stands for the whole volume.

    The first is the mean time inside the ball, which with a uniform flux is the paper's (C.4). The
    second is the reaction probability outside.
    """
    if exterior:
        return (0.5 / r + field) / (0.5 + resistance)
    return (1 / 15 if r is None else (1 - r) * (1 + r) / 6) + 2 / 3 * (resistance - field)
