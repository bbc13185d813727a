"""The flux c of a mode, Z c = 0 at p = -α², and the slope cᵀ (dZ/dp) c that its amplitude needs.

Where α is within rounding of a zero of μ_n, the term 1/μ_n of Z has no correct digit. That order is
then called resonant. It is taken out of Z and gets an unknown of its own, y = ν (B c)_n/μ_n:

    [ Z without n    B_n     ] [c]
    [ B_nᵀ         -μ_n/ν    ] [y]  =  0
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Complexes, Floats
from ..radial import RadialTable, table_for
from .galerkin import GalerkinSystem


class ModeFluxes(NamedTuple):
    """Some modes, with one column of the table, and one row of the other arrays, for each."""

    table: RadialTable
    #: 1/μ_n, with the order 0 included and 0 for a resonant order.
    neumann_to_dirichlet: Complexes
    flux: Floats
    #: y, or 0 without a resonant order.
    resonant_part: Floats
    #: The quadratic form of the matrix with (c, y), which is 0 at a root, and its derivative in p.
    residual: Floats
    slope: Floats


def on_negative_axis(alpha: Floats, orders: float) -> tuple[RadialTable, Complexes]:
    """Return the table at p = -α², and 1/μ_n with the order 0 included."""
    table = table_for(-(alpha**2) + 0j, False, orders)
    return table, np.vstack([1 / table.mu0, table.neumann_to_dirichlet[1:]])


def scaled_matrices(matrices: Floats, alpha: Floats) -> tuple[Floats, Floats]:
    """Return S Z S and the diagonal of S. This removes the pole at α = 0, and changes no sign."""
    scales = np.ones(matrices.shape[:2])
    scales[:, 0] = np.minimum(alpha, 1)
    return matrices * scales[:, None] * scales[:, :, None], scales


def modes_at(system: GalerkinSystem, alpha: Floats, resonant_order: NDArray[np.intp]) -> ModeFluxes:
    """Return the modes at some roots α, each with its resonant order or -1."""
    basis = system.basis
    table, inverse = on_negative_axis(alpha, basis.orders)
    p, resonant = table.p.real, np.flatnonzero(resonant_order >= 0)
    order, n = resonant_order[resonant], table.grid.nu[: len(inverse), None] - 0.5
    # The derivative of 1/μ_n in p. Bessel's equation gives 2p dμ/dp = p + n(n + 1) - μ - μ².
    derivative = (1 + inverse - (n * (n + 1) + p) * inverse**2) / (2 * p)
    mu = (1 / inverse[order, resonant]).real
    inverse[order, resonant] = derivative[order, resonant] = 0
    matrices = system.matrices(table.reduced, inverse).real
    scaled, scales = scaled_matrices(matrices, alpha)
    values, vectors = np.linalg.eigh(scaled)
    flux = vectors[np.arange(len(alpha)), :, abs(values).argmin(axis=1)] * scales
    y, residual, slope = np.zeros((3, len(alpha)))
    if len(resonant):
        border = basis.moments(int(order.max()) + 1)[order]
        corner = (-mu / (order + 0.5))[:, None, None]
        bordered = np.block([[matrices[resonant], border[:, :, None]], [border[:, None], corner]])
        vector = np.ones((*bordered.shape[:2], 1))
        for _ in range(
            3
        ):  # inverse iteration keeps the digits of a tiny flux, and `eigh` would not
            last = vector / np.linalg.norm(vector, axis=1, keepdims=True)
            vector = np.linalg.solve(bordered, last)
        flux[resonant], y[resonant] = vector[:, :-1, 0], vector[:, -1, 0]
        residual[resonant] = (vector * last).sum(axis=(1, 2))
        mu_slope = (p[resonant] + order * (order + 1) - mu - mu**2) / (2 * p[resonant])
        slope[resonant] = -(y[resonant] ** 2) * mu_slope / (order + 0.5)
    slope += np.einsum("mk,mkl,ml->m", flux, basis.coupling(table.reduced, derivative).real, flux)
    return ModeFluxes(table, inverse, flux, y, residual, slope)
