"""Gauss rules for a sum over the orders, with as many points as its waves need."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .octaves import gauss, gauss_sum, interpolation
from .orders import TOP
from .short import ShortGrid

# A panel of so many points takes so many radians to rounding; an octave's own nodes take a few.
_PER_PANEL, _RADIANS, _CALM = 48, 100, 3

#: Given the first order of an octave, a bound on how fast its terms turn, in radians an order.
Frequency = Callable[[int], float]


class Piece(NamedTuple):
    """Points and weights, and the matrix that carries their terms to some nodes."""

    nu: Floats
    weights: Floats
    nodes: slice
    #: None where the points are those nodes.
    matrix: Floats | None


class Rule:
    """The points of some pieces that lie between two orders."""

    def __init__(self, pieces: list[Piece], begin: float, end: float) -> None:
        self._pieces = [_between(piece, begin, end) for piece in pieces]
        self.nu = np.concatenate([piece.nu for piece in self._pieces])
        self.weights = np.concatenate([piece.weights for piece in self._pieces])

    def add(self, terms: Floats, totals: Floats) -> None:
        """Carry rows of weighted terms from the points to the nodes, and add them to `totals`."""
        for nu, _, nodes, matrix in self._pieces:
            own, terms = terms[:, : len(nu)], terms[:, len(nu) :]
            if len(nu):
                totals[:, nodes] += own if matrix is None else own @ matrix.T


def sum_rule(short: ShortGrid, begin: float, end: float, frequency: Frequency) -> Rule:
    """Return a rule for the sum over begin < nu < end."""
    grid = short.grid
    pieces = [Piece(grid.nu[: grid.dense], np.ones(grid.dense), slice(0, grid.dense), None)]
    for index, (start, _) in enumerate(grid.octaves):
        if start >= end:
            break
        if 2 * start > begin:
            pieces.append(_octave(short, index, _panels(start * frequency(start)), True))
    return Rule(pieces, begin, end)


def integral_rule(short: ShortGrid, begin: float, frequency: Frequency) -> Rule:
    """Return a rule for the sum over nu > begin of slow terms that have no waves left far out."""
    grid = short.grid

    def own(nodes: slice) -> Piece:
        return Piece(grid.nu[nodes], grid.weights[nodes], nodes, None)

    pieces = [own(slice(0, grid.dense))]
    for index, (start, nodes) in enumerate(grid.octaves):
        if 2 * start <= begin:
            continue
        phase = start * frequency(start)
        if phase < _CALM or start == TOP:
            pieces += [own(slice(nodes.start, short.near)), _rest(short, max(start, short.smooth))]
            break
        pieces.append(_octave(short, index, _panels(phase), False))
    return Rule(pieces, begin, math.inf)


def _panels(phase: float) -> int:
    return 1 << math.ceil(math.log2(max(phase / _RADIANS, 1)))


def _between(piece: Piece, begin: float, end: float) -> Piece:
    nu, weights, nodes, matrix = piece
    first, stop = nu.searchsorted((begin, end)).tolist()
    if matrix is None:
        nodes = slice(nodes.start + first, nodes.start + stop)
    else:
        matrix = matrix[:, first:stop]
    return Piece(nu[first:stop], weights[first:stop], nodes, matrix)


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
        return _far_piece(short, nu, weights)
    return Piece(nu, weights, nodes, interpolation(nu / start))


@lru_cache(maxsize=32)
def _rest(short: ShortGrid, start: int) -> Piece:
    """Return a Gauss rule in 1/nu from an order to infinity."""
    y, v = gauss(16)
    nu = 2 * start / (1 - y)
    return _far_piece(short, nu, v * nu / (1 - y))


def _far_piece(short: ShortGrid, nu: Floats, weights: Floats) -> Piece:
    return Piece(nu, weights, slice(short.near, short.size), short.to_far(nu))
