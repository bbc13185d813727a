"""The sum over all orders that couples two of the exact method's flux functions."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Complexes, Floats, batches, frozen
from .orders import fade, fade_length
from .rules import Rule, integral_rule, sum_rule
from .short import ShortGrid

if TYPE_CHECKING:
    from .exact import BesselFlux

# A reflecting patch that would need more terms than this is under 1e-6 across, and goes unnoticed.
_LONGEST_SUM = 2**26
# The products of a larger basis take megabytes, so fewer are kept.
_SMALL = 40
# So many terms at a time stay in the processor's cache.
_AT_ONCE = 2**15


def couple(flux: "BesselFlux", short: ShortGrid, radial: Complexes) -> Complexes:
    """Return the sum of (n + 1/2) B_nk B_nl radial_n: a K by K matrix for each column."""
    if short.grid.rough <= flux.wavy:  # then the spectrum shares its products with the contours
        short = short.without_rough()
    products = (_small_products if flux.size <= _SMALL else _large_products)(flux, short)
    return short.weigh(products, radial)[_unpacking(flux.size)].transpose(2, 0, 1)


_pairs = lru_cache(maxsize=16)(np.triu_indices)


@lru_cache(maxsize=16)
def _unpacking(size: int) -> Floats:
    """Return where each entry of a symmetric matrix stands in its packed upper triangle."""
    places = np.zeros((size, size), int)
    places[_pairs(size)] = np.arange(size * (size + 1) // 2)
    return frozen(np.maximum(places, places.T))


def _products(flux: "BesselFlux", short: ShortGrid) -> Floats:
    """Collect (n + 1/2) B_nk B_nl onto the nodes: one row for each k <= l, one column a node."""
    first, second = _pairs(flux.size)
    products = np.zeros((len(first), short.size))
    for rule, parts, share in _terms(flux, short):
        weighted = parts * (rule.nu * rule.weights * share)
        for pairs in batches(len(first), max(_AT_ONCE // len(share), 32)):
            terms = np.einsum("api,api->pi", weighted[:, first[pairs]], parts[:, second[pairs]])
            rule.add(terms, products[pairs])
    return frozen(products)


_small_products = lru_cache(maxsize=12)(_products)
_large_products = lru_cache(maxsize=4)(_products)


def _terms(flux: "BesselFlux", short: ShortGrid) -> Iterator[tuple[Rule, Floats, Floats]]:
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
        # No fade counts as calm, however long.
        return fade_length(length) + 4 / start if begin < 2 * start and start < end else 0

    def drift(start: int) -> float:
        return flux.drift(max(start, begin))

    # At whole orders, waves of frequency epsilon cannot be told from those of pi - epsilon.
    aliased = 2 ** math.ceil(math.log2(max(begin, grid.dense))) if slowest < epsilon else end
    rule = sum_rule(short, 0, min(aliased, end), lambda n: 2 * epsilon + fading(n))
    yield rule, flux.moments_at(rule.nu)[None], fade(rule.nu - begin, length)

    if aliased < end - length / 100:  # the end of a fade is below rounding
        rule = sum_rule(short, aliased, end, lambda n: 2 * (slowest + drift(n)) + fading(n))
        (first, second), turn = flux.waves_at(rule.nu), np.pi * (rule.nu % 2)
        slow_waves = first * np.sin(turn) - second * np.cos(turn)
        yield rule, slow_waves[None], fade(rule.nu - begin, length)

    rule = integral_rule(short, begin, lambda n: drift(n) + fading(n))
    yield rule, flux.waves_at(rule.nu), (1 - fade(rule.nu - begin, length)) / 2
