"""Sums over the Legendre order n, at a cost that hardly grows with their length.

Every series here is a sum of (a coefficient that oscillates with n) times (a radial function
that is smooth in nu = n + 1/2). So the radial functions are tabulated at each low order and at a
few nodes per octave above, and the coefficients are collected onto those nodes.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import erfc

from .arrays import Floats, frozen

#: The usual number of orders tabulated one by one. Debye's expansion holds above it.
DENSE = 256
#: The most terms that any series is given.
LONGEST = 2**20

_PER_OCTAVE = 20
_TOP = 2**28
_JOINT = 8
# Coefficients are asked for in runs of this length, to bound the memory.
_RUN = 2**15
# From _FOLD_FROM on, a radial function is a polynomial across a block of orders, to rounding.
_FOLD_FROM, _BLOCK, _PER_BLOCK = 8192, 256, 8


class OrderGrid:
    """The nodes `nu`, and `weights` that sum a smooth function of nu over all n >= 0.

    Near the negative p axis the radial functions oscillate for orders below |xi|, so no series
    is cut or faded before the order `rough`.
    """

    def __init__(self, dense: int, rough: int) -> None:
        self.dense, self.rough = dense, rough
        x, w = leggauss(_PER_OCTAVE)
        octaves = dense * 2.0 ** np.arange(math.log2(_TOP // dense))
        sparse = np.outer(octaves, 2 ** ((x + 1) / 2))
        y, v = leggauss(_PER_BLOCK)
        beyond = 2 * _TOP / (1 - y)
        low = np.ones(dense)
        low[-_JOINT:] += _joint_weights()
        self.nu = frozen(np.r_[np.arange(dense) + 0.5, sparse.ravel(), beyond])
        self.weights = frozen(
            np.r_[low, (sparse * w * math.log(2) / 2).ravel(), v * beyond / (1 - y)]
        )

        bounds = [*range(dense, dense + sparse.size + 1, _PER_OCTAVE), len(self.nu)]
        #: The first order of each octave, and its nodes. The last reaches to infinity.
        self.octaves = [(dense << i, slice(*ends)) for i, ends in enumerate(pairwise(bounds))]

    def collect(self, coefficients: Callable[[int, int], Floats], count: int) -> Floats:
        """Turn coefficients(first, stop), for n < count on axis 0, into weights on the nodes."""
        run = coefficients(0, min(count, _RUN))
        parts = [run[: self.dense]]
        for start, _ in self.octaves:
            if start >= count:
                break
            total = 0
            for first in range(start, min(2 * start, count), _RUN):
                terms = run[first : 2 * first]
                if first >= _RUN:
                    terms = coefficients(first, min(first + _RUN, count))
                skip = first - start
                if start >= _FOLD_FROM:
                    terms, skip = _fold(terms), skip * _PER_BLOCK // _BLOCK
                matrix = (_folded_octave if start >= _FOLD_FROM else _whole_octave)(start)
                total = total + matrix[:, skip : skip + len(terms)] @ terms
            parts.append(np.asarray(total))
        return np.concatenate(parts)

    def rule(self, begin: float, end: float, points: Callable[[int], int | None]) -> "Rule":
        """Return a rule for the sum over begin < nu < end.

        `points(first order)` gives the Gauss points that an octave needs: 0 if its own nodes
        will do, None for every order.
        """
        nu, weights = [self.nu[: self.dense]], [self.weights[: self.dense]]
        blocks: list[tuple[slice, Floats | None]] = [(slice(0, self.dense), None)]
        for start, nodes in self.octaves:
            count = points(start) if start < end else 0
            if count is None:
                weights[0] = np.ones(self.dense)
                x, w, matrix = (
                    np.arange(start, 2 * start) + 0.5,
                    np.ones(start),
                    _whole_octave(start),
                )
            elif count:
                x, w, matrix = _refined_octave(count)
                x, w = start * x, start * w
            else:  # the terms only get smoother from here
                nodes = slice(nodes.start, len(self.nu))
                x, w, matrix = self.nu[nodes], self.weights[nodes], None
            nu.append(x)
            weights.append(w)
            blocks.append((nodes, matrix))
            if matrix is None:
                break
        return _trimmed(nu, weights, blocks, begin, end)


class Rule(NamedTuple):
    """Points and weights for a sum over the orders, and how to carry its terms to the nodes."""

    nu: Floats
    weights: Floats
    #: (points, nodes, matrix from those points to those nodes); None where the points are nodes.
    blocks: list[tuple[slice, slice, Floats | None]]


def _trimmed(
    nu: list[Floats],
    weights: list[Floats],
    blocks: list[tuple[slice, Floats | None]],
    begin: float,
    end: float,
) -> Rule:
    kept: list[tuple[slice, slice, Floats | None]] = []
    done = 0
    for index, (nodes, matrix) in enumerate(blocks):
        first, stop = nu[index].searchsorted((begin, end)).tolist()
        nu[index], weights[index] = nu[index][first:stop], weights[index][first:stop]
        points, done = slice(done, done + stop - first), done + stop - first
        if matrix is None:
            kept.append((points, slice(nodes.start + first, nodes.start + stop), None))
        elif stop > first:
            kept.append((points, nodes, matrix[:, first:stop]))
    return Rule(np.concatenate(nu), np.concatenate(weights), kept)


@lru_cache(maxsize=32)
def order_grid(dense: int = DENSE, rough: int = 0) -> OrderGrid:
    """Return the grid with `dense` single orders, a power of two."""
    return OrderGrid(dense, rough)


def fade_length(frequency: float) -> float:
    """Return the length of `fade` that sums terms oscillating as cos(frequency n) to rounding."""
    return 144 / frequency if frequency else math.inf


def fade(nu: Floats, length: float) -> Floats:
    """Return a smooth cut-off that falls from 1 at nu = 0 to 0 at nu = length."""
    return np.asarray(erfc(12 * nu / length - 6) / 2)


@lru_cache(maxsize=256)
def gauss(size: int) -> tuple[Floats, Floats]:
    """Return the Gauss-Legendre nodes and weights on [-1, 1]."""
    nodes, weights = leggauss(size)
    return frozen(nodes), frozen(weights)


def _joint_weights() -> Floats:
    """Return the Euler-Maclaurin corrections where the sum hands over to an integral."""
    exact_for_powers = np.array([0, 1 / 24, 0, -7 / 960, 0, 31 / 8064, 0, -127 / 30720])
    return np.linalg.solve(
        np.vander(np.arange(-_JOINT, 0) + 0.5, increasing=True).T, exact_for_powers
    )


def _lagrange(size: int, x: Floats) -> Floats:
    """Return the Lagrange polynomials of `size` Gauss nodes (rows) at x (columns)."""
    nodes, weights = gauss(size)
    barycentric = np.sqrt((1 - nodes**2) * weights) * (-1) ** np.arange(size)
    terms = barycentric[:, None] / (x - nodes[:, None] + 1e-100)
    return terms / terms.sum(axis=0)


@lru_cache(maxsize=1)
def _block_matrix() -> Floats:
    return frozen(_lagrange(_PER_BLOCK, (2 * np.arange(_BLOCK) + 1) / _BLOCK - 1))


def _fold(octave: Floats) -> Floats:
    padding = np.zeros((-len(octave) % _BLOCK, *octave.shape[1:]))
    blocks = np.concatenate([octave, padding]).reshape(-1, _BLOCK, octave[0].size)
    return (_block_matrix() @ blocks).reshape(-1, *octave.shape[1:])


@lru_cache(maxsize=16)
def _whole_octave(start: int) -> Floats:
    return _interpolation(np.arange(start, 2 * start) / start + 0.5 / start)


@lru_cache(maxsize=16)
def _folded_octave(start: int) -> Floats:
    within = _BLOCK * (gauss(_PER_BLOCK)[0] + 1) / 2
    return _interpolation(np.add.outer(np.arange(start, 2 * start, _BLOCK), within).ravel() / start)


@lru_cache(maxsize=128)
def _refined_octave(count: int) -> tuple[Floats, Floats, Floats]:
    x, w = gauss(count)
    return frozen((x + 3) / 2), frozen(w / 2), _interpolation((x + 3) / 2)


def _interpolation(places: Floats) -> Floats:
    """Return the matrix from places in an octave, given from 1 to 2, to its nodes."""
    return frozen(_lagrange(_PER_OCTAVE, 2 * np.log2(places) - 1))
