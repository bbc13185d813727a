"""The decay rates alpha^2 and their amplitudes: the poles and residues of the transform.

At p = -alpha^2 the matrix Z = M/kappa + A is real and its eigenvalues rise with alpha, each
pole of A sending one from +infinity to -infinity. So the number of roots below alpha is the
number of poles below it less the number of negative eigenvalues: none is missed or doubled.
With one flux function this is the paper's interlacing of the roots and poles of F.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_root

from .arrays import Complexes, Floats, frozen, weigh
from .flux import UniformFlux
from .origin import Origin, field_weights
from .poles import reflecting_modes
from .radial import RadialTable, table_for
from .transform import Cap, batches, impedance

MOST_MODES = 5000
LARGEST_ALPHA = 2000.0

# Closer than this to its pole, the difference between root and pole is mostly rounding.
_NEAR = 1e-8


class Roots(NamedTuple):
    """Roots in rising order, each with the order of the pole that it clings to, or -1."""

    alpha: Floats
    clings_to: NDArray[np.intp]


def secular(epsilon: float, terms: int | None, alpha: Floats) -> Floats:
    """Return the paper's F at positive alpha."""
    flux = UniformFlux(epsilon, terms)
    values = np.empty_like(alpha)
    for rows in batches(len(alpha)):
        table, compliance = _on_axis(alpha[rows], flux.orders)
        values[rows] = 2 * flux.couple(table.grid, compliance)[:, 0, 0].real
    return values


@lru_cache(maxsize=32)
def roots(cap: Cap, count: int) -> Roots:
    """Return the lowest `count` roots of det Z."""
    poles, orders = reflecting_modes(count + len(cap.flux.mass), cap.flux)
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
    held = pole[~free]
    for _ in range(2):
        step = _step_from_pole(cap, alpha[~free], orders[held])
        alpha[~free] = poles[held] + np.clip(
            alpha[~free] + step - poles[held], -margin[held], margin[held]
        )
    return Roots(frozen(alpha), frozen(np.where(free, -1, orders[pole])))


def amplitudes(cap: Cap, origin: Origin, found: Roots) -> Floats:
    """Return the residues v_m of the transform, so that the density is sum v_m exp(-alpha^2 t)."""
    residues = np.empty_like(found.alpha)
    for rows in batches(len(residues)):
        alpha, orders = found.alpha[rows], found.clings_to[rows]
        table, compliance = _on_axis(alpha, cap.flux.orders)
        shape = _null_vectors(impedance(cap, table.grid, compliance).real, alpha)
        held = np.flatnonzero(orders >= 0)
        if len(held):
            shape[held], mu = _beside_pole(cap, table, compliance[:, held], orders[held])
            compliance[orders[held], held] = 1 / mu
        n = table.grid.nu[: len(compliance), None] - 0.5
        # The derivative of 1/mu_n in p, from the Riccati form of Bessel's equation.
        rise = (1 + compliance - (n * (n + 1) + table.p) * compliance**2) / (2 * table.p)
        if origin.r is None:
            field = np.zeros_like(shape)
            field[:, 0] = -1.5 / alpha**2
        else:
            weights = field_weights(origin, cap.flux, table.grid)
            radial = table.attenuation(origin.r, len(weights)) * compliance[: len(weights)]
            field = weigh(weights.T, radial).real.T
        slope = np.einsum("mk,mkl,ml->m", shape, cap.flux.couple(table.grid, rise).real, shape)
        residues[rows] = (field * shape).sum(axis=1) * shape[:, 0] / slope
    return residues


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
    scales = _scales(len(cap.flux.mass), alpha)
    values = np.empty_like(scales)
    for rows in batches(len(alpha)):
        table, compliance = _on_axis(alpha[rows], cap.flux.orders)
        matrices = impedance(cap, table.grid, compliance).real
        values[rows] = np.linalg.eigvalsh(matrices * scales[rows, None] * scales[rows, :, None])
    return values


def _null_vectors(matrices: Floats, alpha: Floats) -> Floats:
    scales = _scales(matrices.shape[1], alpha)
    values, vectors = np.linalg.eigh(matrices * scales[:, None] * scales[:, :, None])
    return np.asarray(vectors[np.arange(len(alpha)), :, abs(values).argmin(axis=1)] * scales)


def _beside_pole(
    cap: Cap, table: RadialTable, compliance: Complexes, orders: NDArray[np.intp]
) -> tuple[Floats, Floats]:
    """Return the flux of roots beside poles, and the tiny mu_n that the other orders call for."""
    rest = np.array(compliance, order="C")
    rest[orders, np.arange(len(orders))] = 0
    moments = cap.flux.moments(orders.max() + 1)[orders]
    shape = np.linalg.solve(impedance(cap, table.grid, rest).real, moments[..., None])[..., 0]
    return shape, -(orders + 0.5) * (moments * shape).sum(axis=1)


def _step_from_pole(cap: Cap, alpha: Floats, orders: NDArray[np.intp]) -> Floats:
    """Return Newton's step for roots beside poles."""
    steps = np.empty_like(alpha)
    for rows in batches(len(alpha)):
        at, n = alpha[rows], orders[rows]
        table, compliance = _on_axis(at, cap.flux.orders)
        mu = (1 / compliance[n, np.arange(len(n))]).real
        steps[rows] = (mu - _beside_pole(cap, table, compliance, n)[1]) * at / (at**2 - n * (n + 1))
    return steps
