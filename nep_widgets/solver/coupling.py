"""The sum over all orders that couples two of the exact method's flux functions."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Complexes, Floats, frozen
from .orders import fade, fade_length
from .rules import Piece, ShortGrid

if TYPE_CHECKING:
    from .exact import BesselFlux

# A reflecting patch that would need more terms than this is under 1e-6 across, and goes unnoticed.
_LONGEST_SUM = 2**26
# The products of a larger basis take megabytes, so fewer are kept.
_SMALL = 40


def couple(flux: "BesselFlux", short: ShortGrid, radial: Complexes) -> Complexes:
    """Return the sum of (n + 1/2) B_nk B_nl radial_n: a K by K matrix for each column."""
    if short.grid.rough <= flux.wavy:  # then the spectrum shares its products with the contours
        short = short.without_rough()
    products = (_small_products if flux.size <= _SMALL else _large_products)(flux, short)
    return short.weigh(products, radial)[_unpacking(flux.size)].transpose(2, 0, 1)


@lru_cache(maxsize=16)
def _unpacking(size: int) -> Floats:
    """Return where each entry of a symmetric matrix stands in its packed upper triangle."""
    places = np.zeros((size, size), int)
    places[np.triu_indices(size)] = np.arange(size * (size + 1) // 2)
    return frozen(np.maximum(places, places.T))


def _products(flux: "BesselFlux", short: ShortGrid) -> Floats:
    """Collect (n + 1/2) B_nk B_nl onto the nodes: one row for each k <= l, one column a node."""
    size = flux.size
    products = np.zeros((size * (size + 1) // 2, short.size))
    for rule, parts, share in _terms(flux, short):
        weighted = parts * (share * np.concatenate([piece.weights for piece in rule]))
        # A small basis is done at once. A large one goes a row at a time, to bound the memory.
        runs = [range(size)] if size <= 24 else [range(k, k + 1) for k in range(size)]
        row = 0
        for run in runs:
            terms = np.empty((sum(size - k for k in run), len(share)))
            rows, at = products[row : row + len(terms)], 0
            for k in run:
                np.einsum("ai,ali->li", weighted[:, k], parts[:, k:], out=terms[at : at + size - k])
                at += size - k
            row += at
            for nu, _, nodes, matrix in rule:
                own, terms = terms[:, : len(nu)], terms[:, len(nu) :]
                rows[:, nodes] += own if matrix is None else own @ matrix.T
    return frozen(products)


_small_products = lru_cache(maxsize=12)(_products)
_large_products = lru_cache(maxsize=4)(_products)


def _terms(flux: "BesselFlux", short: ShortGrid) -> Iterator[tuple[list[Piece], Floats, Floats]]:
    """Yield (rule, parts, share), where the shares of the parts' products add up to the series.

    Past their turning points the functions oscillate. There the product J J' is faded out and
    its mean (J J' + Y Y')/2 is faded in, which is smooth and can be integrated to infinity.
    """
    grid, epsilon = short.grid, flux.epsilon
    slowest = min(epsilon, math.pi - epsilon)
    length = fade_length(2 * slowest) * (1 + flux.functions / 200)
    length = min(max(length, grid.dense / 2), _LONGEST_SUM)
    begin = max(flux.wavy, grid.rough)
    if begin < grid.dense < begin + length < 2 * grid.dense:
        begin = grid.dense  # too steep a fade for the place where the sum becomes an integral
    end = begin + length

    def fading(start: int) -> float:
        return fade_length(length) if begin < 2 * start and start < end else 0

    def drift(start: int) -> float:
        return flux.drift(max(start, begin))

    # At whole orders, waves of frequency epsilon cannot be told from those of pi - epsilon.
    aliased = end
    if epsilon > math.pi / 2:
        aliased = min(end, 2 ** math.ceil(math.log2(max(begin, grid.dense))))
    rule = short.sum_rule(0, aliased, lambda start: 2 * epsilon + fading(start))
    nu = _places(rule)
    yield rule, flux.moments_at(nu)[None], nu * fade(nu - begin, length)
    if aliased < end and (
        rule := short.sum_rule(aliased, end, lambda n: 2 * (slowest + drift(n)) + fading(n))
    ):
        nu = _places(rule)
        first, second = flux.waves_at(nu)
        turn = np.pi * (nu % 2)
        slow_waves = first * np.sin(turn) - second * np.cos(turn)
        yield rule, slow_waves[None], nu * fade(nu - begin, length)
    rule = short.integral_rule(begin, lambda n: drift(n) + (fading(n) + 4 / n) * (n < end))
    nu = _places(rule)
    yield rule, flux.waves_at(nu), nu * (1 - fade(nu - begin, length)) / 2


def _places(rule: list[Piece]) -> Floats:
    return np.concatenate([piece.nu for piece in rule])
