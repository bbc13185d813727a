"""The decay rates α²: the p = -α² at which Z = M/κ + A(p) is singular (M23).

    roots below α = poles of A below α - negative eigenvalues of Z(α)

On the negative axis Z is real, and its eigenvalues rise with α. At each pole of A one of them jumps
from +∞ to -∞. So the count above holds, and no root is missed or found twice. With a uniform flux,
2Z is the paper's F(α) + 2/(κ (1 - cos ε)), its (B.4) and (B.5), and the roots and poles alternate.

The amplitudes of the modes: the residues (M24) of H̃ at p = -α².

    v = c_0 u(start) / (cᵀ (dZ/dp) c)

Here c is the mode's flux, and u is its series (M5). With a uniform flux this is the paper's (B.11).
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_root

from ...base.arrays import Floats, batches, frozen, real_matmul
from ..special import legendre
from ..special.bessel_zeros import Zeros, reactive_zeros, reflecting_zeros, weyl_bound
from .basis import FluxBasis, UniformFlux
from .cap import Cap, ScaledStart
from .field import field_weights
from .galerkin import GalerkinSystem, nearest_cap_point
from .modes import ModeFluxes, modes_at, on_negative_axis, scaled_matrices
from .sizes import SIZES, functions_for_wave, ungraded_for_wave

MOST_MODES, MOST_EXACT_MODES = 5000, 500
LARGEST_ALPHA = 2000.0

# Closer to a pole than this share of α, half the digits of Z are lost in rounding.
_NEAR_POLE = 1e-8
# This is far below the smallest root of any allowed cap, 1e-19.
_SMALLEST_ALPHA = 1e-40


class Roots(NamedTuple):
    """Roots α in rising order, and the system that they were found with."""

    system: GalerkinSystem
    alpha: Floats
    #: The order n of the pole that a root almost coincides with, or -1 if there is none.
    resonant_order: NDArray[np.intp]


def secular_function(cap: Cap, alpha: Floats) -> Floats:
    """Return the paper's F(α) at α > 0, which is 2A for a uniform flux."""
    basis, values = UniformFlux(cap.epsilon, cap.orders), np.empty_like(alpha)
    for rows in batches(len(alpha)):
        table, neumann_to_dirichlet = on_negative_axis(alpha[rows], cap.orders)
        values[rows] = 2 * basis.coupling(table.reduced, neumann_to_dirichlet)[:, 0, 0].real
    return values


def lowest_poles(basis: FluxBasis, count: int) -> Zeros:
    """Return the lowest poles of A: the zeros of j_n', for each order n that the flux contains."""
    limit = 8
    while True:
        orders = int(min(limit, basis.orders))
        alpha, order = reflecting_zeros(limit, orders)
        size = np.linalg.norm(basis.moments(orders + 1), axis=1)
        # At ε = π/2 every second moment is 0, but for rounding. It is then tiny beside the next.
        kept = (size[:-1] > 1e-15 * np.arange(orders) * size[1:])[order]
        if kept.sum() >= count:
            return Zeros(alpha[kept][:count], order[kept][:count])
        limit *= 2


def lowest_roots(cap: Cap, count: int, least_size: int) -> Roots:
    """Return the lowest `count` roots, from a basis of at least this many functions."""
    if cap.has_mixed_boundary:
        least = min(max(least_size, functions_for_wave(cap, weyl_bound(count))), SIZES[-1])
        size = min(size for size in SIZES if size >= least)
        return roots_of(GalerkinSystem(cap, size, ungraded_for_wave(cap, weyl_bound(count))), count)
    if cap.exact:  # a wholly reactive wall has modes of every order, not only the flux's order 0
        alpha = reactive_zeros(cap.kappa, count).alpha
        return Roots(GalerkinSystem(cap), alpha, np.full(count, -1))
    return roots_of(GalerkinSystem(cap), count)


@lru_cache(maxsize=32)
def roots_of(system: GalerkinSystem, count: int) -> Roots:
    """Return the lowest `count` roots of one system."""
    # Z has at most K negative eigenvalues, and at most one for each order that has a pole so far.
    spare = min(system.basis.nested_sizes[0], weyl_bound(count) + 1)
    poles, orders = lowest_poles(system.basis, count + spare)
    gaps = np.diff(poles)
    margin = np.minimum(
        _NEAR_POLE * poles, np.minimum(np.r_[np.inf, gaps], np.r_[gaps, np.inf]) / 4
    )
    margin[0] = _SMALLEST_ALPHA
    # Count the roots below two points in each gap: just after one pole, and just before the next.
    points = np.column_stack([(poles + margin)[:-1], (poles - margin)[1:]]).ravel()
    below = np.arange(len(points)) // 2 + 1 - (_eigenvalues(system, points) < 0).sum(axis=1)
    index = np.arange(count)
    above = np.searchsorted(np.maximum.accumulate(below), index, side="right")
    # `above` is the first point above each root. If it is the second point of a gap, the root lies
    # between the gap's two points. If it is the first, the root is within the margin of a pole.
    pole, in_gap = above // 2, above % 2 == 1

    def eigenvalue(alpha: Floats, which: Floats, left: Floats, right: Floats) -> Floats:
        alpha = np.maximum(alpha, _SMALLEST_ALPHA)  # a step towards a tiny root can round to 0
        values = _eigenvalues(system, alpha)[np.arange(len(alpha)), which.astype(int)]
        # Without the poles at both ends of the gap, the function is nearly a straight line.
        return np.asarray(values * np.where(left > 0, alpha - left, 1) * (right - alpha))

    alpha, gap = poles[pole], pole[in_gap]
    alpha[in_gap] = find_root(
        eigenvalue,
        (points[above[in_gap] - 1], points[above[in_gap]]),
        args=(gap - index[in_gap], poles[gap], poles[gap + 1]),
        tolerances={"xrtol": 1e-15, "xatol": 0, "fatol": 0},
    ).x
    for rows in batches(int((~in_gap).sum())):  # one step of Newton's method from the pole
        at = np.flatnonzero(~in_gap)[rows]
        modes = modes_at(system, alpha[at], orders[pole[at]])
        step = modes.residual / (2 * alpha[at] * modes.slope)
        alpha[at] += step.clip(-margin[pole[at]], margin[pole[at]])
    return Roots(system, frozen(alpha), frozen(np.where(in_gap, -1, orders[pole])))


def _eigenvalues(system: GalerkinSystem, alpha: Floats) -> Floats:
    """Return the eigenvalues of the scaled Z in rising order, one row for each α."""
    values = np.empty((len(alpha), system.basis.nested_sizes[0]))
    for rows in batches(len(alpha)):
        table, neumann_to_dirichlet = on_negative_axis(alpha[rows], system.cap.orders)
        matrices = system.matrices(table.reduced, neumann_to_dirichlet).real
        values[rows] = np.linalg.eigvalsh(scaled_matrices(matrices, alpha[rows])[0])
    return values


# Beyond this empirical distance, the amplitudes converge as fast as the roots do.
_NEAR_THE_CAP = 0.05


def amplitudes(start: ScaledStart, roots: Roots) -> Floats:
    """Return the v_m of the density H(t) = Σ v_m exp(-α_m² t)."""
    system, cap, v = roots.system, roots.system.cap, np.zeros_like(roots.alpha)
    if cap.exact and not cap.has_mixed_boundary:
        # The survival probability starts uniform, so on a uniform wall it has only the order 0.
        radial = reactive_zeros(cap.kappa, len(v)).order == 0
        uniform = GalerkinSystem(replace(cap, exact=False))
        v[radial] = amplitudes(start, roots_of(uniform, radial.sum()))
        return v
    for rows in batches(len(v)):
        modes = modes_at(system, roots.alpha[rows], roots.resonant_order[rows])
        u = _value_at(start, system, modes, roots.resonant_order[rows])
        if nearest := nearest_cap_point(cap, start):  # the true mode is 0 there
            u -= _value_at(nearest, system, modes, roots.resonant_order[rows])
        v[rows] = u * modes.flux[:, 0] / modes.slope
    return v


def amplitude_error(start: ScaledStart, roots: Roots, v: Floats) -> float:
    """Estimate the error of amplitudes, over the largest, from two thirds of the basis."""
    system, cap = roots.system, roots.system.cap
    if not cap.has_mixed_boundary or start.theta is None or start.distance(cap) > _NEAR_THE_CAP:
        return 0.0
    smaller = replace(system, functions=2 * system.functions // 3)
    return float(abs(amplitudes(start, roots_of(smaller, len(v))) - v).max() / abs(v).max())


def _value_at(
    start: ScaledStart, system: GalerkinSystem, modes: ModeFluxes, order: Floats
) -> Floats:
    """Return the value u of each mode at a point, or its mean over a shell or the volume."""
    table = modes.table
    if start.r is None:  # only the order 0 is left, and a_0/μ_0 averages to 3/p
        return 1.5 / table.p.real * modes.flux[:, 0]
    weights = field_weights(start, system.basis, table.grid, table.first_cutoff)
    a = table.attenuation(start.r, len(weights))
    fields = real_matmul(weights.T, a * modes.neumann_to_dirichlet[: len(weights)]).real
    u = (fields.T * modes.flux).sum(axis=1)
    resonant = np.flatnonzero((order >= 0) & (order < len(weights)))
    angular = legendre.polynomials(start.theta or 0.0, table.grid.single_orders)[order[resonant]]
    u[resonant] += modes.resonant_part[resonant] * angular * a[order[resonant], resonant].real
    return u
