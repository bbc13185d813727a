"""The decay rates alpha^2 and their amplitudes: the poles and residues of the transform.

At p = -alpha^2 the matrix Z = M/kappa + A is real and its eigenvalues rise with alpha, each
pole of A sending one from +infinity to -infinity. So the number of roots below alpha is the
number of poles below it less the number of negative eigenvalues: none is missed or doubled.
With one flux function this is the paper's interlacing of the roots and poles of F.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_root

from .arrays import Complexes, Floats, batches, frozen, weigh
from .field import field_weights
from .flux import UniformFlux
from .grading import plain_for
from .legendre import polynomials
from .origin import Origin
from .poles import reflecting_modes, sphere_modes
from .radial import RadialTable, table_for
from .resolution import SIZES
from .slow import solve_slow
from .transform import Cap, footpoint, impedance, instant_share

MOST_MODES, MOST_EXACT_MODES = 5000, 500
LARGEST_ALPHA = 2000.0

# Closer than this to its pole, the difference between root and pole is mostly rounding.
_NEAR = 1e-8
_EVERYWHERE = Origin()


class Roots(NamedTuple):
    """Roots in rising order, each with the order of a pole within rounding of it, or -1."""

    #: The cap at the resolution that was used.
    cap: Cap
    alpha: Floats
    clings_to: NDArray[np.intp]


def secular(epsilon: float, terms: int | None, alpha: Floats) -> Floats:
    """Return the paper's F at positive alpha."""
    flux = UniformFlux(epsilon, terms)
    values = np.empty_like(alpha)
    for rows in batches(len(alpha)):
        table, compliance = _on_axis(alpha[rows], flux.orders)
        values[rows] = 2 * flux.couple(table.short, compliance)[:, 0, 0].real
    return values


def roots(cap: Cap, count: int, origin: Origin = _EVERYWHERE, size: int = 1) -> Roots:
    """Return the lowest `count` roots of det Z, resolved well enough for a start's amplitudes."""
    if cap.mixed:
        # Beside the wall an amplitude converges more slowly than the mean does.
        spare = 1.4 if origin.r is not None and origin.r > 0.95 else 1
        phase = _bound(count) * cap.epsilon
        least = max(spare * solve_slow(cap, origin).cap.size, size, 10 + 0.6 * phase)
        size = min(rung for rung in SIZES if rung >= min(least, SIZES[-1]))
        cap = replace(cap, size=size, plain=plain_for(phase))
    elif cap.exact:
        return Roots(cap, sphere_modes(cap.kappa, count).alpha, np.full(count, -1))
    return _roots(cap, count)


def _bound(count: int) -> int:
    """Return a number above the `count`-th root even of the absorbing sphere, by Weyl's law."""
    return math.ceil(math.sqrt(8 * count)) + 3


@lru_cache(maxsize=32)
def _roots(cap: Cap, count: int) -> Roots:
    # Each flux function, and each order, can push the roots past one more pole.
    poles, orders = reflecting_modes(count + min(cap.flux.size, _bound(count) + 1), cap.flux)
    gaps = np.diff(poles)
    margin = np.minimum(_NEAR * poles, np.minimum(np.r_[np.inf, gaps], np.r_[gaps, np.inf]) / 4)
    margin[0] = 1e-40
    # Fences just inside both ends of each stretch between poles, and the roots below each.
    fences = np.column_stack([(poles + margin)[:-1], (poles - margin)[1:]]).ravel()
    below = np.arange(len(fences)) // 2 + 1 - (_branches(cap, fences) < 0).sum(axis=1)
    index = np.arange(count)
    fence = np.searchsorted(np.maximum.accumulate(below), index, side="right")
    pole, free = fence // 2, fence % 2 == 1

    def branch(alpha: Floats, which: Floats, left: Floats, right: Floats) -> Floats:
        alpha = np.maximum(alpha, margin[0])  # a step towards a tiny root can round to 0
        values = _branches(cap, alpha)[np.arange(len(alpha)), which.astype(int)]
        # Dividing out the two poles leaves a nearly straight line.
        return np.asarray(values * np.where(left > 0, alpha - left, 1) * (right - alpha))

    alpha = poles[pole]
    stretch = pole[free]
    alpha[free] = find_root(
        branch,
        (fences[fence[free] - 1], fences[fence[free]]),
        args=(stretch - index[free], poles[stretch], poles[stretch + 1]),
        tolerances={"xrtol": 1e-15, "xatol": 0, "fatol": 0},
    ).x
    for rows in batches(int((~free).sum())):  # one step of Newton's method from the pole
        at = np.flatnonzero(~free)[rows]
        mode = _modes(cap, alpha[at], orders[pole[at]])
        step = mode.residual / (2 * alpha[at] * mode.slope)
        alpha[at] += step.clip(-margin[pole[at]], margin[pole[at]])
    return Roots(cap, frozen(alpha), frozen(np.where(free, -1, orders[pole])))


def amplitudes(origin: Origin, found: Roots) -> Floats:
    """Return the residues v_m of the transform, so that the density is sum v_m exp(-alpha^2 t)."""
    cap, residues = found.cap, np.zeros_like(found.alpha)
    if cap.exact and instant_share(cap, origin) == 1:
        return residues
    if cap.exact and not cap.mixed:  # a uniform initial state excites only the radial modes
        radial = sphere_modes(cap.kappa, len(residues)).order == 0
        residues[radial] = amplitudes(origin, _roots(replace(cap, exact=False), radial.sum()))
        return residues
    for rows in batches(len(residues)):
        mode = _modes(cap, found.alpha[rows], found.clings_to[rows])
        if origin.r is None:
            field = 1.5 / mode.table.p.real * mode.flux[:, 0]
        else:
            field = _field(cap, origin, mode)
        if foot := footpoint(cap, origin):
            field -= _field(cap, foot, mode)
        residues[rows] = field * mode.flux[:, 0] / mode.slope
    return residues


def amplitude_error(origin: Origin, found: Roots, residues: Floats) -> float:
    """Estimate the error of residues, relative to the largest. It matters only beside the cap."""
    cap = found.cap
    if (
        not cap.mixed
        or origin.theta is None
        or origin.distance(cap.flux) > 0.05
        or not residues.any()
    ):
        return 0.0
    coarse = amplitudes(origin, _roots(replace(cap, size=2 * cap.size // 3), len(residues)))
    return float(abs(coarse - residues).max() / abs(residues).max())


def _on_axis(alpha: Floats, orders: float) -> tuple[RadialTable, Complexes]:
    """Return the table at p = -alpha^2, and 1/mu_n with the order 0 put back."""
    table = table_for(-(alpha**2) + 0j, False, orders)
    compliance = table.compliance.copy()
    compliance[0] = 1 / table.mu0
    return table, compliance


def _scales(size: int, alpha: Floats) -> Floats:
    """Return factors for the rows and columns of Z that tame its pole at 0 and keep its signs."""
    scales = np.ones((len(alpha), size))
    scales[:, 0] = np.minimum(alpha, 1)
    return scales


def _branches(cap: Cap, alpha: Floats) -> Floats:
    """Return the eigenvalues of the scaled Z in rising order, one row for each alpha."""
    scales = _scales(cap.flux.size, alpha)
    values = np.empty_like(scales)
    for rows in batches(len(alpha)):
        table, compliance = _on_axis(alpha[rows], cap.flux.orders)
        matrices = impedance(cap, table.short, compliance).real
        values[rows] = np.linalg.eigvalsh(matrices * scales[rows, None] * scales[rows, :, None])
    return values


class _Modes(NamedTuple):
    """Null vectors of Z. Beside a pole, its order is taken out and has an unknown of its own."""

    table: RadialTable
    clings_to: NDArray[np.intp]
    #: 1/mu_n, with 0 for an order that is taken out.
    compliance: Complexes
    flux: Floats
    #: The coefficient of that order in the concentration on the wall.
    resonance: Floats
    #: The quadratic form of the null vector, and its derivative in p.
    residual: Floats
    slope: Floats


def _modes(cap: Cap, alpha: Floats, clings_to: NDArray[np.intp]) -> _Modes:
    table, compliance = _on_axis(alpha, cap.flux.orders)
    p, held = table.p.real, np.flatnonzero(clings_to >= 0)
    order = clings_to[held]
    n = table.grid.nu[: len(compliance), None] - 0.5
    # The derivative of 1/mu_n in p, from the Riccati form of Bessel's equation.
    rise = (1 + compliance - (n * (n + 1) + p) * compliance**2) / (2 * p)
    mu = (1 / compliance[order, held]).real
    compliance[order, held] = rise[order, held] = 0
    matrices = impedance(cap, table.short, compliance).real
    scales = _scales(cap.flux.size, alpha)
    values, vectors = np.linalg.eigh(matrices * scales[:, None] * scales[:, :, None])
    flux = vectors[np.arange(len(alpha)), :, abs(values).argmin(axis=1)] * scales
    resonance, residual, slope = np.zeros((3, len(alpha)))
    if len(held):
        border = cap.flux.moments(int(order.max()) + 1)[order]
        corner = (-mu / (order + 0.5))[:, None, None]
        bordered = np.block([[matrices[held], border[:, :, None]], [border[:, None], corner]])
        vector = np.ones((len(held), cap.flux.size + 1, 1))
        for _ in range(3):  # inverse iteration keeps the digits of a tiny flux
            last = vector / np.linalg.norm(vector, axis=1, keepdims=True)
            vector = np.linalg.solve(bordered, last)
        flux[held], resonance[held] = vector[:, :-1, 0], vector[:, -1, 0]
        residual[held] = (vector * last).sum(axis=(1, 2))
        mu_slope = (p[held] + order * (order + 1) - mu - mu**2) / (2 * p[held])
        slope[held] = -(resonance[held] ** 2) * mu_slope / (order + 0.5)
    slope += np.einsum("mk,mkl,ml->m", flux, cap.flux.couple(table.short, rise).real, flux)
    return _Modes(table, clings_to, compliance, flux, resonance, residual, slope)


def _field(cap: Cap, origin: Origin, mode: _Modes) -> Floats:
    """Return the value of each mode at a point, or its mean on a shell."""
    assert origin.r is not None
    weights = field_weights(origin, cap.flux, mode.table.grid)
    ratios = mode.table.attenuation(origin.r, len(weights))
    fields = weigh(weights.T, ratios * mode.compliance[: len(weights)]).real
    field = (fields.T * mode.flux).sum(axis=1)
    held = np.flatnonzero((mode.clings_to >= 0) & (mode.clings_to < len(weights)))
    order = mode.clings_to[held]
    angular = polynomials(origin.theta or 0.0, mode.table.grid.dense)[order]
    field[held] += mode.resonance[held] * angular * ratios[order, held].real
    return field
