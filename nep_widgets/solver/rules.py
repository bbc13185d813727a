"""Rules for a sum over all orders, and the few nodes that stand for the highest of them.

Well above |xi| a radial function is a low polynomial in 1/nu. From such an order `smooth` on,
a dozen nodes of the grid carry the weight of all the rest, which halves the work of a move.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Complexes, Floats, frozen, weigh
from .octaves import gauss, gauss_sum, interpolation
from .orders import TOP, OrderGrid, order_grid

# Enough for every time from 1e-5 on.
_USUAL = 8192
_FAR = 12
# A panel of so many points takes so many radians to rounding; an octave's own nodes take a few.
_PER_PANEL, _RADIANS, _CALM = 48, 100, 3


class Piece(NamedTuple):
    """Points and weights of a rule, and the matrix that carries its terms to some nodes."""

    nu: Floats
    weights: Floats
    nodes: slice
    #: None where the points are those nodes.
    matrix: Floats | None


class ShortGrid:
    """The nodes of a grid below the order `smooth`, and then the far ones."""

    def __init__(self, grid: OrderGrid, smooth: int) -> None:
        self.grid, self.smooth = grid, smooth
        self._near = int(grid.nu.searchsorted(smooth))
        self.size = self._near + _FAR
        wanted = 2 * smooth / (1 - gauss(_FAR)[0])
        self._far: NDArray[np.intp] = abs(np.log(grid.nu / wanted[:, None])).argmin(axis=1)
        self._folding = self._to_far(grid.nu[self._near :])

    def without_rough(self) -> "ShortGrid":
        """Return the same nodes on the grid whose series may be faded anywhere."""
        return _short_grid(order_grid(self.grid.dense), self.smooth)

    def weigh(self, weights: Floats, radial: Complexes) -> Complexes:
        """Apply weights on these nodes to functions that are given on the whole grid."""
        total = weigh(weights[..., : self._near], radial[: self._near])
        total += weigh(weights[..., self._near :], radial[self._far])
        return total

    def fold(self, weights: Floats) -> Floats:
        """Turn weights on the whole grid into weights on these nodes."""
        return np.concatenate([weights[: self._near], self._folding @ weights[self._near :]])

    def sum_rule(self, begin: float, end: float, frequency: Callable[[int], float]) -> list[Piece]:
        """Return a rule for the sum over begin < nu < end.

        `frequency(first order)` bounds how fast the terms turn in an octave, in radians an order.
        """
        dense = self.grid.dense
        pieces = [Piece(self.grid.nu[:dense], np.ones(dense), slice(0, dense), None)]
        for index, (start, _) in enumerate(self.grid.octaves):
            if start >= end:
                break
            if 2 * start > begin:
                pieces.append(_octave(self, index, _panels(start * frequency(start)), True))
        return _between(pieces, begin, end)

    def integral_rule(self, begin: float, frequency: Callable[[int], float]) -> list[Piece]:
        """Return a rule for the sum over nu > begin of terms that have no waves left far out."""
        grid, low = self.grid, slice(0, self.grid.dense)
        pieces = [Piece(grid.nu[low], grid.weights[low], low, None)]
        for index, (start, _) in enumerate(grid.octaves):
            if 2 * start > begin:
                phase = start * frequency(start)
                if phase < _CALM or start == TOP:
                    break
                pieces.append(_octave(self, index, _panels(phase), False))
        if start < self.smooth:
            own = slice(grid.octaves[index][1].start, self._near)
            pieces.append(Piece(grid.nu[own], grid.weights[own], own, None))
        return _between([*pieces, _remainder(self, max(start, self.smooth))], begin, math.inf)

    def _far_piece(self, nu: Floats, weights: Floats) -> Piece:
        return Piece(nu, weights, slice(self._near, self.size), self._to_far(nu))

    def _to_far(self, nu: Floats) -> Floats:
        """Return the Lagrange polynomials in 1/nu of the far nodes (rows) at nu (columns)."""
        nodes = self.smooth / self.grid.nu[self._far]
        barycentric = 1 / (nodes[:, None] - nodes + np.eye(_FAR)).prod(axis=1)
        terms = barycentric[:, None] / (self.smooth / nu - nodes[:, None] + 1e-100)
        return frozen(terms / terms.sum(axis=0))


_short_grid = lru_cache(maxsize=32)(ShortGrid)


def short_grid(grid: OrderGrid, xi: float = 0) -> ShortGrid:
    """Return the nodes that suffice up to a size of xi. There are two kinds, so sums are shared."""
    usual = max(_USUAL, grid.dense)
    return _short_grid(grid, usual if 3.8 * xi < usual else TOP)


def _panels(phase: float) -> int:
    return 1 << math.ceil(math.log2(max(phase / _RADIANS, 1)))


def _between(pieces: list[Piece], begin: float, end: float) -> list[Piece]:
    kept = []
    for nu, weights, nodes, matrix in pieces:
        first, stop = nu.searchsorted((begin, end)).tolist()
        if matrix is None:
            nodes = slice(nodes.start + first, nodes.start + stop)
        else:
            matrix = matrix[:, first:stop]
        if first < stop:
            kept.append(Piece(nu[first:stop], weights[first:stop], nodes, matrix))
    return kept


@lru_cache(maxsize=128)
def _octave(short: ShortGrid, index: int, panels: int, summed: bool) -> Piece:
    """Return Gauss's rule for a sum or an integral, on equal panels of one octave."""
    start, nodes = short.grid.octaves[index]
    length = max(start // panels, 1)
    x, w = gauss(_PER_PANEL)
    x, w = gauss_sum(_PER_PANEL, length) if summed else (length * (x + 1) / 2, length * w / 2)
    nu = np.add.outer(np.arange(start, 2 * start, length), x).ravel()
    weights = np.tile(w, start // length)
    if start >= short.smooth:
        return short._far_piece(nu, weights)
    return Piece(nu, weights, nodes, interpolation(nu / start))


@lru_cache(maxsize=32)
def _remainder(short: ShortGrid, start: int) -> Piece:
    """Return a Gauss rule in 1/nu from an order to infinity."""
    y, v = gauss(16)
    nu = 2 * start / (1 - y)
    return short._far_piece(nu, v * nu / (1 - y))
