"""The system (M35) at many p, from its solutions at a few, by (M44).

    T⁻¹ + C = Σ_t c_t(p) A_t,    multipoles = V y,    Σ_t c_t(p) (Vᵀ A_t V) y = Vᵀ load

No A_t depends on p: each is a C_q, or one entry of T⁻¹ on all windows of a kind. The columns of V
span the real and imaginary parts of whole solutions. One more is added, at the p with the largest
residual, until every residual is small.

A residual is measured by a few random vectors, which are projected on as V is. That costs nothing
for each p, and gives its norm to within a small factor.
"""

import math
import threading
from collections.abc import Callable

import numpy as np
from numpy.linalg import norm
from scipy.sparse import coo_array

from ...base.arrays import Complexes, Floats, real_matmul
from ...base.checkpoints import checkpoint
from ...base.progress import reporting
from .pairs import Pairs
from .unknowns import Unknowns

# With this many random vectors, a norm comes out under a third of its value once in 15,000 times.
_PROBES = 12
_MOST_VECTORS = 160
# A vector counts as spanned already if no more than this share of it is new.
_SPANNED = 1e-12


class Projection:
    """A growing basis V for one system and one kind of load. `residual` is relative to it."""

    def __init__(self, pairs: Pairs, unknowns: Unknowns, residual: float) -> None:
        self._residual = residual
        self._blocks, size = unknowns.blocks, unknowns.multipoles
        self._triangles, (rows, columns), first = [], unknowns.of_pairs, 0
        for expansion in pairs.expansions.values():
            own = slice(first, first := first + expansion.shape[1])
            uppers = [
                coo_array((row, (rows[own], columns[own])), (size, size)) for row in expansion
            ]
            self._triangles += [(upper, upper.T) for upper in uppers]
        #: The random vectors and then the basis, in rows.
        self._vectors = np.random.default_rng(0).normal(0, _PROBES**-0.5, (_PROBES, size))
        #: For each vector of the basis, its products with those up to itself, in a row for each t.
        self._products: list[Floats] = []
        self._scales: Floats | None = None
        self._lock = threading.Lock()

    def solve(
        self,
        coefficients: Complexes,
        impedances: list[Complexes],
        loads: Complexes,
        solve_whole: Callable[[int, Complexes, float], Complexes],
    ) -> Complexes | None:
        """Return the multipoles, with a row for each p, or None if no basis is good enough.

        `coefficients` are the g_q, and `impedances` the T⁻¹ of each block. `solve_whole` gets the
        number of a p, a guess and the residual to reach. It returns the solution there.
        """
        factors = np.vstack([coefficients, *(one.reshape(len(loads), -1).T for one in impedances)])
        matrices, sizes = np.empty((len(loads), _PROBES, 0), complex), norm(loads, axis=1)
        with self._lock, reporting(None, len(loads), "values of p") as report:
            if self._scales is None:
                self._scales = self._diagonal(impedances)
            while True:
                checkpoint()
                matrices, basis = self._extended(matrices, factors), self._vectors[_PROBES:]
                tested = real_matmul(self._vectors, np.ascontiguousarray(loads.T)).T[..., None]
                y = np.linalg.solve(matrices[:, _PROBES:], tested[:, _PROBES:])
                residuals = norm(tested[:, :_PROBES] - matrices[:, :_PROBES] @ y, axis=(1, 2))
                # Beside a pole the solution is much larger than its load, and so is its rounding.
                residuals /= np.maximum(sizes, norm(y, axis=(1, 2))) + 1e-300
                digits = np.log(residuals.clip(self._residual, 1)) / math.log(self._residual)
                report(int(digits.sum()))
                if residuals[worst := int(residuals.argmax())] <= self._residual:
                    return real_matmul(basis.T, np.ascontiguousarray(y[..., 0].T)).T
                whole = solve_whole(worst, y[worst, :, 0] @ basis, self._residual / 20)
                size = float(norm(whole * self._scales))
                added = [self._add(part, size) for part in (whole.real, whole.imag)]
                if not any(added) or len(self._products) > _MOST_VECTORS:
                    return None

    def _diagonal(self, impedances: list[Complexes]) -> Floats:
        """Return the size of T⁻¹ for each multipole, so that weak windows count as others do."""
        scales = np.empty(self._vectors.shape[1])
        for block, impedance in zip(self._blocks, impedances, strict=True):
            scales[block.multipoles] = np.median(abs(impedance.diagonal(0, 1, 2)), axis=0)
        return scales

    def _extended(self, matrices: Complexes, factors: Complexes) -> Complexes:
        """Return the projected system at each p, with the rows and columns that it lacks."""
        count, rows, known = matrices.shape
        larger = np.empty((count, len(self._vectors), len(self._products)), complex)
        larger[:, :rows, :known] = matrices
        for k in range(known, len(self._products)):
            column = real_matmul(self._products[k].T, factors).T
            larger[:, : _PROBES + k + 1, k] = column
            larger[:, _PROBES + k, :k] = column[:, _PROBES:-1]
        return larger

    def _add(self, vector: Floats, size: float) -> bool:
        """Add the part of a vector that the basis lacks, and tell whether there was one."""
        basis, scales = self._vectors[_PROBES:], self._scales
        assert scales is not None
        for _ in range(2):  # a second pass removes what rounding leaves of the first
            vector = vector - (basis @ (vector * scales**2)) @ basis
        if not (length := norm(vector * scales)) > _SPANNED * size:
            return False
        vector = vector / length
        vectors, rows = np.vstack([self._vectors, vector]), []
        for upper, lower in self._triangles:
            checkpoint()
            rows.append(vectors @ (upper @ vector + lower @ vector))
        for block in self._blocks:
            numbers = block.multipoles.reshape(-1, block.multipoles.shape[2])
            entries = np.einsum("vwk,wl->klv", vectors[:, numbers], vector[numbers])
            # T⁻¹ is symmetric, so each A_t may be made so too.
            rows += [*((entries + entries.transpose(1, 0, 2)) / 2).reshape(-1, len(vectors))]
        self._vectors, self._products = vectors, [*self._products, np.array(rows)]
        return True
