"""Node weights from a Gauss rule: w_j = Σ_n b(ν) L_j(ν) ≈ Σ_i v_i b(x_i) L_j(x_i), as in (M14).

This serves coefficients that are known as a function b of real ν, and oscillate slowly. The number
of points x_i then follows the number of oscillations, and not the number of terms.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ..special.gauss import gauss, gauss_for_sum
from .blocks import octave_interpolation
from .grid import LAST_OCTAVE, ReducedGrid, rule_to_infinity

# A Gauss rule of this many points integrates a wave of this many radians to rounding error.
_POINTS_PER_PANEL, _RADIANS_PER_PANEL = 48, 100
# Coefficients that turn by fewer radians than this in an octave need no points but its nodes.
_RADIANS_PER_OCTAVE = 3

#: Given the first order of an octave, a bound on the frequency of b there, in radians an order.
Frequency = Callable[[int], float]


class _Piece(NamedTuple):
    """Points x_i, their weights v_i, and the nodes between which they lie."""

    nu: Floats
    weights: Floats
    nodes: slice
    #: L_j(x_i), or None where the points are the nodes themselves.
    interpolation: Floats | None


class Rule:
    """The points `nu` and the `weights` of a rule for the orders from `begin` to `end`."""

    def __init__(self, pieces: list[_Piece], begin: float, end: float) -> None:
        self._pieces = [_between(piece, begin, end) for piece in pieces]
        self.nu = np.concatenate([piece.nu for piece in self._pieces])
        self.weights = np.concatenate([piece.weights for piece in self._pieces])

    def add_node_weights(self, terms: Floats, totals: Floats) -> None:
        """Add w_j to `totals`, given v_i b(x_i). Both have one row for each series."""
        for nu, _, nodes, interpolation in self._pieces:
            own, terms = terms[:, : len(nu)], terms[:, len(nu) :]
            if len(nu):
                totals[:, nodes] += own if interpolation is None else own @ interpolation.T


def sum_rule(reduced: ReducedGrid, begin: float, end: float, frequency: Frequency) -> Rule:
    """Return a rule for the sum over begin < ν < end."""
    grid, count = reduced.grid, reduced.grid.single_orders
    pieces = [_Piece(grid.nu[:count], np.ones(count), slice(0, count), None)]
    for index, (first, _) in enumerate(grid.octaves):
        if begin < 2 * first and first < end:
            pieces.append(_octave(reduced, index, _panels(first * frequency(first)), True))
    return Rule(pieces, begin, end)


def integral_rule(reduced: ReducedGrid, begin: float, frequency: Frequency) -> Rule:
    """Return a rule for the sum over all ν > begin, of terms so smooth that it is an integral."""
    grid = reduced.grid

    def at_nodes(nodes: slice) -> _Piece:
        return _Piece(grid.nu[nodes], grid.weights[nodes], nodes, None)

    pieces = [at_nodes(slice(0, grid.single_orders))]
    for index, (first, nodes) in enumerate(grid.octaves):
        if 2 * first <= begin:
            continue
        phase = first * frequency(first)
        if phase < _RADIANS_PER_OCTAVE or first == LAST_OCTAVE:
            # The integrand is a far node's polynomial, of degree 11, times a smooth factor.
            rest = _far_piece(reduced, *rule_to_infinity(max(first, reduced.first_far), 16))
            pieces += [at_nodes(slice(nodes.start, reduced.near)), rest]
            break
        pieces.append(_octave(reduced, index, _panels(phase), False))
    return Rule(pieces, begin, math.inf)


def _panels(phase: float) -> int:
    return 1 << math.ceil(math.log2(max(phase / _RADIANS_PER_PANEL, 1)))


def _between(piece: _Piece, begin: float, end: float) -> _Piece:
    nu, weights, nodes, interpolation = piece
    first, stop = nu.searchsorted((begin, end)).tolist()
    if interpolation is None:
        nodes = slice(nodes.start + first, nodes.start + stop)
    else:
        interpolation = interpolation[:, first:stop]
    return _Piece(nu[first:stop], weights[first:stop], nodes, interpolation)


@lru_cache(maxsize=128)
def _octave(reduced: ReducedGrid, index: int, panels: int, summed: bool) -> _Piece:
    """Return Gauss's rule for a sum or an integral, on equal panels of one octave."""
    first, nodes = reduced.grid.octaves[index]
    length = max(first // panels, 1)
    x, w = gauss(_POINTS_PER_PANEL)
    x, w = gauss_for_sum(_POINTS_PER_PANEL, length) if summed else (length * x, length * w)
    nu = np.add.outer(np.arange(first, 2 * first, length), x).ravel()
    weights = np.tile(w, first // length)
    if first >= reduced.first_far:
        return _far_piece(reduced, nu, weights)
    return _Piece(nu, weights, nodes, octave_interpolation(nu / first))


def _far_piece(reduced: ReducedGrid, nu: Floats, weights: Floats) -> _Piece:
    return _Piece(nu, weights, slice(reduced.near, reduced.size), reduced.far_interpolation(nu))
