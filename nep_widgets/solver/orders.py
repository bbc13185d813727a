"""Sums over the Legendre order n, at a cost that hardly grows with their length.

Every series here is a sum of (a coefficient that oscillates with n) times (a radial function
that is smooth in nu = n + 1/2). So the radial functions are tabulated at each low order and at a
few nodes per octave above, and the coefficients are collected onto those nodes.
"""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.special import erfc

from .arrays import Floats, frozen
from .octaves import PER_OCTAVE, condense, gauss, whole_octave

#: The usual number of orders tabulated one by one. Debye's expansion holds above it.
DENSE = 256
#: The most terms that any series is given.
LONGEST = 2**20
#: The octaves end here, and one group of nodes in 1/nu covers the rest.
TOP = 2**28

_JOINT, _BEYOND = 8, 12
# Octaves from this order on are too long to be collected term by term.
_LONG = 8192


class OrderGrid:
    """The nodes `nu`, and `weights` that sum a smooth function of nu over all n >= 0.

    Near the negative p axis the radial functions oscillate for orders below |xi|, so no series
    is cut or faded before the order `rough`.
    """

    def __init__(self, dense: int, rough: int) -> None:
        self.dense, self.rough = dense, rough
        x, w = gauss(PER_OCTAVE)
        octaves = dense * 2.0 ** np.arange(math.log2(TOP // dense))
        sparse = np.outer(octaves, 2 ** ((x + 1) / 2))
        y, v = gauss(_BEYOND)
        beyond = 2 * TOP / (1 - y)
        low = np.ones(dense)
        low[-_JOINT:] += _joint_weights()
        self.nu = frozen(np.r_[np.arange(dense) + 0.5, sparse.ravel(), beyond])
        self.weights = frozen(
            np.r_[low, (sparse * w * math.log(2) / 2).ravel(), v * beyond / (1 - y)]
        )

        bounds = [*range(dense, dense + sparse.size + 1, PER_OCTAVE), len(self.nu)]
        #: The first order of each octave, and its nodes. The last reaches to infinity.
        self.octaves = [(dense << i, slice(*ends)) for i, ends in enumerate(pairwise(bounds))]

    def collect(self, terms: Floats) -> Floats:
        """Turn the coefficients of the orders n < len(terms) into weights on the nodes.

        A short series may have several columns.
        """
        parts = [terms[: self.dense]]
        for start, run in self.runs(terms):
            if start < _LONG:
                parts.append(whole_octave(start)[:, : len(run)] @ run)
            else:
                parts.append(condense(run, start).matrix.sum(axis=1))
        return np.concatenate(parts)

    def runs(self, terms: Floats) -> list[tuple[int, Floats]]:
        """Return the first order and the terms of each octave that a series reaches."""
        return [(n, terms[n : 2 * n]) for n, _ in self.octaves if n < len(terms)]


_kept_grid = lru_cache(maxsize=32)(OrderGrid)


def order_grid(dense: int = DENSE, rough: int = 0) -> OrderGrid:
    """Return the one grid with `dense` single orders, a power of two."""
    return _kept_grid(dense, rough)


def fade_length(frequency: float) -> float:
    """Return the length of `fade` that sums terms oscillating as cos(frequency n) to rounding."""
    return 144 / frequency if frequency else math.inf


def fade(nu: Floats, length: float) -> Floats:
    """Return a smooth cut-off that falls from 1 at nu = 0 to 0 at nu = length."""
    return np.asarray(erfc(12 * nu / length - 6) / 2)


def _joint_weights() -> Floats:
    """Return the Euler-Maclaurin corrections where the sum hands over to an integral."""
    exact_for_powers = np.array([0, 1 / 24, 0, -7 / 960, 0, 31 / 8064, 0, -127 / 30720])
    return np.linalg.solve(
        np.vander(np.arange(-_JOINT, 0) + 0.5, increasing=True).T, exact_for_powers
    )
