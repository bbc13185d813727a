"""The flux that carries a total of 1, from the matrices M/kappa + A(p) of many p at once."""

from collections.abc import Sequence

import numpy as np

from .arrays import Complexes

# Up to this size, one elimination across all p beats a call of LAPACK for each.
_SMALL = 24


def unit_fluxes(matrices: Complexes, sizes: Sequence[int]) -> list[tuple[Complexes, Complexes]]:
    """Return, for the leading part of each size, the coefficients and the resistance they meet.

    The first coefficient is 1, and the others make all rows but the first vanish.
    """
    if 1 < matrices.shape[1] <= _SMALL and len(matrices) > _SMALL:
        shapes = _by_elimination(matrices, sizes)
    else:
        shapes = [np.ones((len(matrices), size), complex) for size in sizes]
        for shape, size in zip(shapes, sizes, strict=True):
            if size > 1:
                rest = np.linalg.solve(matrices[:, 1:size, 1:size], matrices[:, 1:size, :1])
                shape[:, 1:] = -rest[..., 0]
    return [(shape, (matrices[:, 0, : shape.shape[1]] * shape).sum(axis=1)) for shape in shapes]


def _by_elimination(matrices: Complexes, sizes: Sequence[int]) -> list[Complexes]:
    """Gauss-Jordan, which passes through every leading size on its way.

    No pivots are needed: off the negative axis a turn in the complex plane makes the real part
    of each matrix positive definite.
    """
    rows = matrices.transpose(1, 2, 0)[1:]
    # The unknowns' columns first, then the right-hand side.
    work = np.concatenate([rows[:, 1:], -rows[:, :1]], axis=1)
    found = {1: np.ones((len(matrices), 1), complex)}
    for k in range(len(work)):
        pivot_row = work[k, k + 1 :] * (1 / work[k, k])
        work[:, k + 1 :] -= work[:, k, None] * pivot_row
        work[k, k + 1 :] = pivot_row
        if k + 2 in sizes:
            found[k + 2] = np.hstack([found[1], work[: k + 1, -1].T])
    return [found[size] for size in sizes]
