"""Carrying the terms of a sum from one octave of orders to that octave's few nodes."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import eigh_tridiagonal

from .arrays import Floats, frozen

PER_OCTAVE = 20
# Across a block, a polynomial through so many points follows so many radians to rounding.
_PER_BLOCK, _RADIANS = 24, 9
_LONGEST_BLOCK = 8192


class Condensed(NamedTuple):
    """A few places nu, and the matrix from a factor's values there to weights on the nodes."""

    nu: Floats
    matrix: Floats


def condense(terms: Floats, start: int, drift: float = 0, carrier: float = 0) -> Condensed:
    """Prepare the sum of an octave's terms times a factor that is costly to evaluate.

    The factor is exp(i carrier nu) times a function that turns by at most `drift` radians from
    one order to the next.
    """
    block = 2 ** math.floor(math.log2(_RADIANS / max(drift, _RADIANS / _LONGEST_BLOCK)))
    block = min(block, start // 2)
    if block <= _PER_BLOCK:
        nu = np.arange(len(terms)) + (start + 0.5)
        return Condensed(nu, whole_octave(start)[:, : len(terms)] * terms)
    blocks = np.concatenate([terms, np.zeros(-len(terms) % block)]).reshape(-1, block)
    places, shares = _block(block)
    if carrier:
        turned = blocks * np.exp(1j * carrier * (np.arange(block) + 0.5))
        weights = (turned.real @ shares + 1j * (turned.imag @ shares)) / np.exp(
            1j * carrier * places
        )
    else:
        weights = blocks @ shares
    nu, matrix = _blocked_octave(start, block)
    return Condensed(nu[: weights.size], matrix[:, : weights.size] * weights.ravel())


@lru_cache(maxsize=256)
def gauss(size: int) -> tuple[Floats, Floats]:
    """Return the Gauss-Legendre nodes and weights on [-1, 1]."""
    nodes, weights = leggauss(size)
    return frozen(nodes), frozen(weights)


@lru_cache(maxsize=16)
def whole_octave(start: int) -> Floats:
    """Return the matrix from every order of an octave to its nodes."""
    return interpolation(np.arange(start, 2 * start) / start + 0.5 / start)


@lru_cache(maxsize=64)
def gauss_sum(size: int, length: int) -> tuple[Floats, Floats]:
    """Return Gauss's rule for a sum over 1/2, 3/2, ... length - 1/2, by Golub and Welsch."""
    if length <= 1.5 * size:
        return frozen(np.arange(length) + 0.5), frozen(np.ones(length))
    k = np.arange(1.0, size)
    beside = k * np.sqrt((1 - (k / length) ** 2) / (4 * k * k - 1))
    nodes, vectors = eigh_tridiagonal(np.zeros(size), beside)
    return frozen(length * (nodes + 1) / 2), frozen(length * vectors[0] ** 2)


@lru_cache(maxsize=16)
def _block(length: int) -> tuple[Floats, Floats]:
    """Return the points in a block, and each order's share in each."""
    orders = (2 * np.arange(length) + 1) / length - 1
    places = length * (gauss(_PER_BLOCK)[0] + 1) / 2
    return frozen(places), frozen(_lagrange(_PER_BLOCK, orders).T)


@lru_cache(maxsize=64)
def _blocked_octave(start: int, block: int) -> tuple[Floats, Floats]:
    nu = np.add.outer(np.arange(start, 2 * start, block), _block(block)[0]).ravel()
    return frozen(nu), interpolation(nu / start)


def interpolation(places: Floats) -> Floats:
    """Return the matrix from places in an octave, given from 1 to 2, to its nodes."""
    return frozen(_lagrange(PER_OCTAVE, 2 * np.log2(places) - 1))


def _lagrange(size: int, x: Floats) -> Floats:
    """Return the Lagrange polynomials of `size` Gauss nodes (rows) at x (columns)."""
    nodes, weights = gauss(size)
    barycentric = np.sqrt((1 - nodes**2) * weights) * (-1) ** np.arange(size)
    terms = barycentric[:, None] / (x - nodes[:, None] + 1e-100)
    return terms / terms.sum(axis=0)
