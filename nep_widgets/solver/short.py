"""A grid of orders in which a dozen nodes stand for all the highest.

Well above |xi| a radial function is a low polynomial in 1/nu. So from such an order on, a few
far nodes can carry the weight of all the rest, which halves the work of a move.
"""

from functools import lru_cache

import numpy as np

from .arrays import Complexes, Floats, frozen, weigh
from .octaves import gauss
from .orders import TOP, OrderGrid, order_grid

_FAR = 12
# The polynomial is right to rounding from this multiple of |xi| on.
_CLEARANCE = 3.8
# High enough for every time from 1e-5 on.
_USUAL = 8192


class ShortGrid:
    """The `near` nodes of a grid below the order `smooth`, and then the far ones."""

    def __init__(self, grid: OrderGrid, smooth: int) -> None:
        self.grid, self.smooth = grid, smooth
        self.near = int(grid.nu.searchsorted(smooth))
        self.size = self.near + _FAR
        wanted = 2 * smooth / (1 - gauss(_FAR)[0])
        self._far = abs(np.log(grid.nu / wanted[:, None])).argmin(axis=1)
        self._folding = self.to_far(grid.nu[self.near :])

    def weigh(self, weights: Floats, radial: Complexes) -> Complexes:
        """Apply weights on these nodes to functions that are given on the whole grid."""
        total = weigh(weights[..., : self.near], radial[: self.near])
        total += weigh(weights[..., self.near :], radial[self._far])
        return total

    def fold(self, weights: Floats) -> Floats:
        """Turn weights on the whole grid into weights on these nodes."""
        return np.concatenate([weights[: self.near], self._folding @ weights[self.near :]])

    def to_far(self, nu: Floats) -> Floats:
        """Return the Lagrange polynomials in 1/nu of the far nodes (rows) at nu (columns)."""
        nodes = self.smooth / self.grid.nu[self._far]
        barycentric = 1 / (nodes[:, None] - nodes + np.eye(_FAR)).prod(axis=1)
        terms = barycentric[:, None] / (self.smooth / nu - nodes[:, None] + 1e-100)
        return frozen(terms / terms.sum(axis=0))

    def without_rough(self) -> "ShortGrid":
        """Return the same nodes on the grid whose series may be faded anywhere."""
        return _kept(order_grid(self.grid.dense), self.smooth)


_kept = lru_cache(maxsize=32)(ShortGrid)


def short_grid(grid: OrderGrid, xi: float = 0) -> ShortGrid:
    """Return the nodes that suffice up to a size of xi. There are two kinds, so sums are shared."""
    usual = max(_USUAL, grid.dense)
    return _kept(grid, usual if _CLEARANCE * xi < usual else TOP)
