"""Sums over the Legendre order n, at a cost that hardly grows with their length.

Every series here is a sum of (a coefficient that oscillates with n) times (a radial function
that is smooth in nu = n + 1/2). So the radial functions are tabulated at each low order and at a
few nodes per octave above, and the coefficients are collected onto those nodes.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander
from scipy.special import erfc

from .arrays import Floats, frozen

#: The usual number of orders tabulated one by one. Debye's expansion holds above it.
DENSE = 256
#: The most terms that any series is given.
LONGEST = 2**20

_PER_OCTAVE = 20
_TOP = 2**28
# From _FOLD_FROM on, a radial function is a polynomial across a block of orders, to rounding.
_FOLD_FROM, _BLOCK, _PER_BLOCK = 8192, 256, 8


class OrderGrid:
    """The nodes `nu`, and `weights` that sum a smooth function of nu over all n >= 0."""

    def __init__(self, dense: int) -> None:
        self.dense = dense
        x, w = leggauss(_PER_OCTAVE)
        octaves = dense * 2.0 ** np.arange(math.log2(_TOP // dense))
        sparse = np.outer(octaves, 2 ** ((x + 1) / 2))
        y, v = leggauss(_PER_BLOCK)
        beyond = 2 * _TOP / (1 - y)
        low = np.ones(dense)
        # Euler-Maclaurin: the sum hands over to an integral here.
        low[-3:] += np.array([1, -3, 2]) / 24
        self.nu = frozen(np.r_[np.arange(dense) + 0.5, sparse.ravel(), beyond])
        self.weights = frozen(
            np.r_[low, (sparse * w * math.log(2) / 2).ravel(), v * beyond / (1 - y)]
        )

    def collect(self, coefficients: Floats) -> Floats:
        """Turn coefficients for n = 0, 1, ... (axis 0) into weights on the first nodes."""
        parts = [coefficients[: self.dense]]
        start = self.dense
        while start < len(coefficients):
            octave = coefficients[start : 2 * start]
            if start >= _FOLD_FROM:
                octave = _fold(octave)
            parts.append(_octave_matrix(start)[:, : len(octave)] @ octave)
            start *= 2
        return np.concatenate(parts)


@lru_cache(maxsize=8)
def order_grid(dense: int = DENSE) -> OrderGrid:
    """Return the grid with `dense` single orders, a power of two."""
    return OrderGrid(dense)


def fade_length(frequency: float) -> float:
    """Return the length of `fade` that sums terms oscillating as cos(frequency n) to rounding."""
    return 144 / frequency if frequency else math.inf


def fade(nu: Floats, length: float) -> Floats:
    """Return a smooth cut-off that falls from 1 at nu = 0 to 0 at nu = length."""
    return np.asarray(erfc(12 * nu / length - 6) / 2)


def _lagrange(size: int, x: Floats) -> Floats:
    """Return the Lagrange polynomials of `size` Gauss nodes (rows) at x (columns)."""
    nodes = leggauss(size)[0]
    return np.linalg.inv(legvander(nodes, size - 1)).T @ legvander(x, size - 1).T


@lru_cache(maxsize=1)
def _block_matrix() -> Floats:
    return frozen(_lagrange(_PER_BLOCK, (2 * np.arange(_BLOCK) + 1) / _BLOCK - 1))


def _fold(octave: Floats) -> Floats:
    padding = np.zeros((-len(octave) % _BLOCK, *octave.shape[1:]))
    blocks = np.concatenate([octave, padding]).reshape(-1, _BLOCK, octave[0].size)
    return (_block_matrix() @ blocks).reshape(-1, *octave.shape[1:])


@lru_cache(maxsize=16)
def _octave_matrix(start: int) -> Floats:
    if start < _FOLD_FROM:
        nu = np.arange(start, 2 * start) + 0.5
    else:
        within = _BLOCK * (leggauss(_PER_BLOCK)[0] + 1) / 2
        nu = np.add.outer(np.arange(start, 2 * start, _BLOCK), within).ravel()
    return frozen(_lagrange(_PER_OCTAVE, 2 * np.log2(nu / start) - 1))
