"""The series (M5) at many points at once, for maps of the survival, the mean and a mode.

    u(r, θ) = Σ_n ν B_n P_n(cos θ) a_n(r)/μ_n,    S(t) = 1 - (1/2πi) ∫ exp(pt) u dp/p

The series is summed on a polar table that is finest at the cap's rim, and a bicubic spline gives
the values at the points. A mode is u at p = -α². These results are good to about a pixel, and are
outside the accuracy contract.

The maps of (M17) and (M18) are u at p = 0. There the radial functions are μ_n = n and a_n = r^n
inside, and μ_n = n + 1 and a_n = r^(-n-1) outside.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.special import eval_legendre, legendre_p_all, spherical_jn

from ...base.arrays import Complexes, Floats, frozen
from ..inversion.resolvent import Lengths
from ..radial import RadialTable
from ..series.grid import cutoff, order_grid, reduced_grid
from ..special.bessel_zeros import Zeros, reactive_zeros
from .basis import UniformFlux
from .cap import Cap, ScaledStart
from .galerkin import GalerkinSystem, steady_value, unit_fluxes
from .gegenbauer import GegenbauerFlux
from .modes import modes_at
from .sizes import sizes_to_try
from .spectrum import Roots, lowest_poles

# Maps are accurate from this distance to the wall on. It is under half a pixel of a chart.
_DEPTH = 0.012
# At that depth a_n is 2e-3 by this order, and the rest of the series is about 1e-3 at most.
_TERMS = 512
# Nearer the wall a_n decays too slowly. This cutoff (M15) falls between the orders 300 and 500.
_CUTOFF = frozen(cutoff(np.arange(_TERMS) - 100.0, 600))

# The next five numbers are empirical. With them the maps have the errors given in docs/method.md.
# A step of the table is at most this share of the distance to the rim, and this phase of a wave.
_RELATIVE_STEP, _PHASE_STEP = 0.3, 0.8
# The table resolves this wavenumber at least, for the smooth part of u far from the rim.
_LEAST_WAVENUMBER = 6
# The flux functions resolve a layer of this width at the rim, unless that takes more than so many.
_FINEST_LAYER, _MOST_FUNCTIONS = 0.002, 48

# Outside the ball the table ends here. From farther away under 1e-3 of the particles ever react.
_LARGEST_RADIUS = 1e3
# Times are clipped to these. At the first, under erfc(3) = 2e-5 have reacted from `_DEPTH`. The
# second is far past the longest mean time of any allowed cap, 1e38.
_EARLIEST, _LATEST = (_DEPTH / 6) ** 2, 1e60

# The hyperbola (M19) for a single time, with the β, Δy and ρ of Weideman and Trefethen,
# Math. Comp. 76 (2007) 1341. Its error falls as exp(-2.32 steps), and is 2e-4 here.
_STEPS = 4
_ANGLE, _STEP, _SCALE = 1.1721, 1.0818 / _STEPS, 4.4921 * _STEPS


def survival_map(cap: Cap, t: float, r: Floats, theta: Floats) -> Floats:
    """Return the survival probability at the time t, for a start at each point."""
    t = min(max(t, _EARLIEST), _LATEST)
    table, radii, to_cdf = _inversion_at(t, cap.exterior)
    system = GalerkinSystem(cap, _functions(cap))
    matrices = system.matrices(table.reduced, table.neumann_to_dirichlet)
    coefficients, resistance = unit_fluxes(matrices, system.basis.nested_sizes[:1])[0]
    total_flux = 1 / (0.5 / table.mu0 + resistance)  # the c_0 of row 0 of (M7)
    flux = _flux_series(system, coefficients.T * total_flux)
    terms = np.einsum("nrp,np->nr", to_cdf[: len(flux)], flux).real
    return np.clip(1 - _sum_at_points(cap, terms, radii, r, theta), 0, 1)


def mode_map(cap: Cap, found: Roots, index: int, r: Floats, theta: Floats) -> Floats:
    """Return the mode of one of some roots at the points, with a largest modulus of 1.

    Its overlap with the reflecting ball's mode of the same index is positive. On a wholly reactive
    wall, where that overlap can be 0, it is a positive multiple of j_n(αr) P_n(cos θ).
    """
    (system, roots, resonant_orders), count = found, len(found.alpha)
    if cap.exact and not cap.has_mixed_boundary:
        alpha, n = (column[index] for column in _reactive_zeros(cap.kappa, count))
        u = spherical_jn(n, alpha * np.minimum(r, 1)) * eval_legendre(n, np.cos(theta))
    else:
        radii = _table_radii(roots[index])
        terms = _mode_terms(system, roots[index], resonant_orders[index], radii)
        alpha, n = (column[index] for column in _reflecting_zeros(cap.orders, count))
        overlap = np.trapezoid(terms[n] * spherical_jn(n, alpha * radii) * radii**2, radii)
        u = math.copysign(1, overlap) * _sum_at_points(cap, terms, radii, r, theta, roots[index])
    return np.asarray(u / (abs(u).max(initial=0) or 1))


def _table_radii(wavenumber: float = 0) -> Floats:
    """Return the radii of a table inside the ball."""
    return _graded(0, 1, 1, max(wavenumber, _LEAST_WAVENUMBER))


def _flux_series(system: GalerkinSystem, coefficients: Complexes) -> Complexes:
    """Return the ν B_n of a flux, for the orders that a map needs. Each column is one flux."""
    nu = np.arange(min(_TERMS, system.cap.orders)) + 0.5
    return np.asarray(nu[:, None] * system.basis.moments(len(nu)) @ coefficients)


def _sum_at_points(
    cap: Cap, terms: Floats, radii: Floats, r: Floats, theta: Floats, wavenumber: float = 0
) -> Floats:
    """Return Σ_n terms_n(r) P_n(cos θ), for terms with a column for each of the `radii`.

    A point beyond the radii gets the value at the nearest of them.
    """
    # A series that is cut before `_CUTOFF` ends it ripples with the wavenumber of its last order.
    in_angle = cap.orders if cap.orders < _TERMS else wavenumber
    angles = _graded(0, math.pi, cap.epsilon, max(in_angle, _LEAST_WAVENUMBER))
    polynomials = legendre_p_all(len(terms) - 1, np.cos(angles))[0]
    spline = RectBivariateSpline(radii, angles, terms.T * _CUTOFF[: len(terms)] @ polynomials)
    return np.asarray(spline.ev(np.clip(r, radii[0], radii[-1]), np.clip(theta, 0, math.pi)))


def _graded(first: float, last: float, rim: float, wavenumber: float) -> Floats:
    """Return points from `first` to `last` that resolve a wave, and `_DEPTH` at the rim."""
    low, high = (math.asinh((end - rim) / _DEPTH) for end in (first, last))
    stretched = np.linspace(low, high, 200)
    x = np.r_[first, rim + _DEPTH * np.sinh(stretched[1:-1]), last]
    steps = stretched / _RELATIVE_STEP + x * wavenumber / _PHASE_STEP
    count = math.ceil(steps[-1] - steps[0]) + 1
    return np.interp(np.linspace(steps[0], steps[-1], count), steps, x)


def _radial_functions(p: Complexes, exterior: bool, radii: Floats) -> tuple[Complexes, Complexes]:
    """Return a_n(r) by order, radius and p, and μ_n by order and p.

    The ratio g_n/g_{n-1} at the radius r follows from the μ at p r². So one table gives all radii,
    where `RadialTable.attenuation` would run its recurrence for each of them.
    """
    r = np.r_[1, radii][:, None]
    # A table has twice as many single orders as its third argument.
    table = RadialTable((p * r * r).ravel(), exterior, _TERMS / 2, octaves=False)
    mu = np.vstack([table.mu0, 1 / table.neumann_to_dirichlet[1:]]).reshape(_TERMS, len(r), -1)
    n, xi, a = np.arange(1, _TERMS)[:, None, None], np.sqrt(p), np.empty_like(mu)
    a[0] = np.exp(-xi * abs(1 - r))
    if exterior:  # ξr k_n/k_{n-1} = μ_{n-1} + n - 1
        ratios = mu[:-1] + (n - 1)
        a[0] /= r
        a[1:] = ratios / (r * ratios[:, :1])
    else:  # ξr i_{n-1}/i_n = μ_n + n + 1, and i_0 = exp(ξr)/(1 + ξr + μ_0)
        ratios = mu[1:] + (n + 1)
        a[0] *= (1 + xi + mu[0, 0]) / (1 + xi * r + mu[0])
        a[1:] = r * ratios[:, :1] / ratios
    return np.cumprod(a, axis=0)[:, 1:], mu[:, 0]


class _Inversion(NamedTuple):
    """The part of a survival map that depends on the time and not on the cap."""

    table: RadialTable
    radii: Floats
    #: a_n(r)/μ_n times the contour's weight for the cdf, by order, radius and p.
    to_cdf: Complexes


@lru_cache(maxsize=4)
def _inversion_at(t: float, exterior: bool) -> _Inversion:
    y = _STEP * (np.arange(_STEPS) + 0.5)
    p = _SCALE / t * (1 + np.sin(1j * y - _ANGLE))
    weights = _SCALE / t * _STEP / np.pi * np.cos(1j * y - _ANGLE) * np.exp(p * t) / p
    radii = _graded(1, _LARGEST_RADIUS, 1, 0) if exterior else _table_radii()
    a, mu = _radial_functions(p, exterior, radii)
    return _Inversion(RadialTable(p, exterior), frozen(radii), frozen(a * (weights / mu)[:, None]))


def _functions(cap: Cap) -> int:
    """Return the number of flux functions for a survival map."""
    if not cap.has_mixed_boundary:
        return 1
    # A finite reactivity gives the flux a layer of the width 1/κ at the rim.
    layer = min(_FINEST_LAYER, 1 / cap.kappa) if math.isfinite(cap.kappa) else _FINEST_LAYER
    return sizes_to_try(cap, ScaledStart(), Lengths(layer), _MOST_FUNCTIONS)[0]


def _mode_terms(system: GalerkinSystem, alpha: float, resonant_order: int, radii: Floats) -> Floats:
    """Return the ν B_n a_n(r)/μ_n of a mode, by order and radius."""
    mode = modes_at(system, np.array([alpha]), np.array([resonant_order]))
    flux = _flux_series(system, mode.flux.T + 0j)
    a, mu = _radial_functions(np.array([-(alpha**2) + 0j]), False, radii)
    on_wall = flux / mu[: len(flux)]
    if resonant_order >= 0:
        on_wall[resonant_order] = mode.resonant_part
    return np.asarray((a[: len(flux), :, 0] * on_wall).real)


@lru_cache(maxsize=8)
def _reflecting_zeros(orders: float, count: int) -> Zeros:
    """Return the lowest modes of a reflecting ball, among so many orders."""
    return lowest_poles(UniformFlux(1e-3, orders), count)  # so small a cap's flux lacks no order


_reactive_zeros = lru_cache(maxsize=8)(reactive_zeros)


def steady_map(system: GalerkinSystem, r: Floats, theta: Floats) -> Floats:
    """Return the mean inside, or the reaction probability outside, at many points."""
    cap, (coefficients, resistance) = system.cap, _steady_flux(system)
    flux, radii = _flux_series(system, coefficients[:, None] + 0j).real, _table_radii()
    n = np.arange(len(flux))
    terms = flux * _neumann_to_dirichlet(cap, n + 0.5)[:, None] * radii ** n[:, None]
    # Outside, the field is 1/r times the same series at the radius 1/r.
    r = np.maximum(r, 1) if cap.exterior else np.minimum(r, 1)
    field = _sum_at_points(cap, terms, radii, 1 / r if cap.exterior else r, theta)
    return steady_value(cap.exterior, r, resistance, field / r if cap.exterior else field)


def flux_profile(system: GalerkinSystem, edges: Floats) -> Floats:
    """Return the mean flux density between polar angles, over its mean on the whole cap."""
    # The flux at a point converges more slowly than the field. 40 functions draw it to 0.5%.
    cap = system.cap
    system = GalerkinSystem(cap, max(system.functions, 40))
    if not isinstance(system.basis, GegenbauerFlux):
        return np.ones(len(edges) - 1)
    areas = np.diff(np.sin(edges / 2) ** 2) / np.sin(cap.epsilon / 2) ** 2
    return -np.diff(system.basis.flux_beyond(_steady_flux(system)[0], edges)) / areas


def overall_value(cap: Cap) -> float:
    """Return the volume mean inside, or the capacity outside. 18 functions give it to 1e-3."""
    resistance = _steady_flux(GalerkinSystem(cap, 18))[1]
    return steady_value(cap.exterior, 1 if cap.exterior else None, resistance, 0)


def _steady_flux(system: GalerkinSystem) -> tuple[Floats, float]:
    """Return the coefficients of the unit flux, and its resistance."""
    radial = _neumann_to_dirichlet(system.cap, order_grid().nu)[:, None] + 0j
    matrices = system.matrices(reduced_grid(order_grid()), radial)
    coefficients, resistance = unit_fluxes(matrices, system.basis.nested_sizes[:1])[0]
    return coefficients[0].real, float(resistance[0].real)


def _neumann_to_dirichlet(cap: Cap, nu: Floats) -> Floats:
    return np.r_[0, 1 / (nu[1:] + (0.5 if cap.exterior else -0.5))]
