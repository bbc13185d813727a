"""The decay rates α² of several windows: the p = -α² at which their Galerkin matrix Z is singular.

    roots below α = modes of the reflecting wall below α - negative eigenvalues of Z(α)    (M41)

As for one cap, this count misses no root and finds none twice. Z itself is never formed: it has the
negative eigenvalues of T⁻¹ + C, and those of each window's own Z less those of its T.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from ...base.arrays import Complexes, Floats, frozen
from ...base.checkpoints import checkpoint
from ..inversion.contour import Nodes
from ..inversion.resolvent import Lengths, Level, refine_one
from ..inversion.transform import Transform
from ..radial import table_for
from ..special.bessel_zeros import weyl_bound
from .levels import Systems
from .system import System

MOST_MODES_OF_WINDOWS = 30
#: Each trial value of α needs all eigenvalues of a matrix of this size at most, which takes 1 s.
MOST_MULTIPOLES = 2000
# Within this share of α from a pole, the error of C is magnified enough to change the count. A root
# that close is put on the pole. Rates that close to each other count as one.
_NEAR_POLE = 5e-7
# This is far below the smallest root of any allowed window.
_SMALLEST_ALPHA = 1e-30
# A residue is integrated over a circle whose radius is the distance to the next rate, divided by the
# number of its points. With 8 points that errs by 8^-8 = 6e-8. These four lie above the axis.
_CIRCLE = np.exp(1j * np.pi * (np.arange(4) + 0.5) / 4) / 8


def windows_roots(systems: Systems, count: int, rtol: float) -> tuple[Floats, Level, bool]:
    """Return the lowest roots α, the level that they needed, and whether that resolved them."""
    arrangement = systems.arrangement
    # Even a perfect wall has over α²/8 modes below α.
    poles, orders = arrangement.wall.reflecting_roots(weyl_bound(count) + 4)
    copies = 2 * orders + 1 if arrangement.wall.dimension == 3 else np.minimum(orders + 1, 2)

    def solve(level: Level) -> tuple[tuple[Floats, Level, bool], bool]:
        fine, coarse = systems.compared(level)
        if arrangement.count == 1:  # no pair asks for the odd flux of a single arc
            size = level.size + math.ceil(poles[-1] * arrangement.epsilon[0] / 4)
            fine, coarse = (systems.shaped(size, level.step - k, (1, 0)) for k in (0, 1))
        if fine.unknowns.multipoles > MOST_MULTIPOLES:
            raise ValueError(
                f"The spectrum of these windows needs {fine.unknowns.multipoles:,} multipoles, past "
                f"the limit of {MOST_MULTIPOLES:,}. The slowest rate is 1/time_scales().decay."
            )
        alpha = _roots(_Counter(fine, poles, copies), count)
        # The coarser system must have each root within the allowed error of this one's.
        counter, index, width = _Counter(coarse, poles, copies), np.arange(count), rtol / 4
        is_settled = bool(
            (counter.excess(alpha * (1 - width), index) < 0).all()
            and (counter.excess(alpha * (1 + width), index) > 0).all()
        )
        return (frozen(alpha), level, is_settled), is_settled

    return refine_one(systems.levels(Lengths(1), 0), solve)


def residues(transform: Transform, rates: Floats, level: Level) -> Floats:
    """Return the amplitude at each of some rising rates but the last, which bounds their circles.

    Of the modes that share a rate, the first gets the whole amplitude.
    """
    is_first = np.diff(rates, prepend=0) > 4 * _NEAR_POLE * rates
    distinct = rates[is_first]
    gaps = np.diff(distinct, prepend=-np.inf, append=np.inf)
    # The next rate after the last is not known, and may be as close as any.
    gaps[-1] = min(gaps.min(), distinct[-1]) / 1e3
    offsets = np.outer(np.minimum(np.minimum(gaps[:-1], gaps[1:]), 1), _CIRCLE)
    nodes = Nodes((offsets - distinct[:, None]).ravel())
    values = transform.evaluate(nodes, slice(None), level).by_level[0]
    amplitudes = np.zeros_like(rates)
    amplitudes[is_first] = (values.reshape(offsets.shape) * offsets).real.mean(axis=1)
    return amplitudes


class _Counter(NamedTuple):
    """A system, and the poles of its matrix with the number of reflecting modes at each."""

    system: System
    poles: Floats
    copies: Floats

    def excess(self, alpha: Floats, index: Floats) -> Floats:
        """Return for each α a number that is positive if the root of that index lies below it.

        Near that root it is an eigenvalue of the matrix, and so is smooth.
        """
        distinct, which = np.unique(alpha, return_inverse=True)
        found = np.empty(len(alpha))
        for place, one in enumerate(distinct.tolist()):
            checkpoint()
            values, hidden = self._eigenvalues(one)
            # With this many negative eigenvalues, exactly `index` roots lie below α.
            negatives = self.copies[self.poles < one].sum() - hidden - index[which == place]
            padded = np.r_[-abs(values).max(), values, abs(values).max()]
            found[which == place] = padded[negatives.astype(int).clip(0, len(values) + 1)]
        return found

    def _eigenvalues(self, alpha: float) -> tuple[Floats, int]:
        """Return the eigenvalues of T⁻¹ + C, and how many more negative ones Z has than they."""
        system, arrangement = self.system, self.system.arrangement
        table = table_for(np.array([-(alpha**2) + 0j]), False, math.inf, arrangement.wall.table)
        radial = np.vstack([1 / table.mu0, table.neumann_to_dirichlet[1:]])
        if arrangement.epsilon[0] == math.pi:  # on a wholly reactive circle Z is diagonal
            own = radial[: len(self.poles), 0].real + 1 / arrangement.kappa[0]
            return np.sort(np.r_[own, own[1:]]), 0
        matrices, hidden = system.assemble(table, radial), 0
        for block, response in zip(system.unknowns.blocks, matrices.responses, strict=True):
            more = _negatives(response.galerkin[0]) - _negatives(response.impedance[0])
            hidden += more * math.prod(block.multipoles.shape[:2])
        return np.linalg.eigvalsh(system.dense(matrices)[0].real), hidden


def _negatives(matrix: Complexes) -> int:
    return int((np.linalg.eigvalsh(matrix.real) < 0).sum())


def _roots(counter: _Counter, count: int) -> Floats:
    """Return the lowest roots. Each lies between two poles, or is within rounding of one."""
    poles, index = counter.poles, np.arange(count)
    # Two points in each gap: just after one pole, and just before the next.
    points = np.column_stack([poles[:-1] * (1 + _NEAR_POLE), poles[1:] * (1 - _NEAR_POLE)]).ravel()
    above, left = np.zeros(count, int), index
    for place in range(1, len(points)):
        above[left] = place
        if not len(left := left[counter.excess(np.full(len(left), points[place]), left) < 0]):
            break
    # `above` is the first point above each root. If it follows a pole, the root is at that pole.
    alpha, in_gap = poles[above // 2], above % 2 == 1
    points[0] = _SMALLEST_ALPHA

    def excess(x: Floats, which: Floats, low: Floats, high: Floats) -> Floats:
        # Without the poles at both ends of the gap, the function is nearly a straight line.
        return np.asarray(counter.excess(x, which) * (x * x - low * low) * (high - x))

    gap = above[in_gap] // 2
    alpha[in_gap] = find_root(
        excess,
        (points[2 * gap], points[2 * gap + 1]),
        args=(index[in_gap], poles[gap], poles[gap + 1]),
        tolerances={"xrtol": 1e-10, "xatol": 0, "fatol": 0},
    ).x
    return np.sort(alpha)
