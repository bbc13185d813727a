"""The modes of the reflecting ball: the zeros of j_n', which are the poles of F."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_root
from scipy.special import spherical_jn

from .arrays import Floats, frozen
from .flux import FluxBasis


class Poles(NamedTuple):
    """Poles in rising order, from the one at 0, each with its Legendre order."""

    alpha: Floats
    order: NDArray[np.intp]


def reflecting_modes(count: int, flux: FluxBasis | None = None) -> Poles:
    """Return the lowest `count` poles; with a flux, only those that it gives a weight."""
    limit = 8
    while len((found := poles_below(limit, flux)).alpha) < count:
        limit *= 2
    return Poles(found.alpha[:count], found.order[:count])


def poles_below(limit: int, flux: FluxBasis | None = None) -> Poles:
    """Return the poles up to alpha = limit; with a flux, only those that it gives a weight."""
    if flux is None:
        return _zeros(limit, limit)
    orders = int(min(limit, flux.orders))
    alpha, order = _zeros(limit, orders)
    size = np.linalg.norm(flux.moments(orders + 1), axis=1)
    # A weight that is zero but for the rounding of epsilon, as at pi/2, stands out from the next.
    live = size[:-1] > 1e-15 * np.arange(orders) * size[1:]
    return Poles(alpha[live[order]], order[live[order]])


@lru_cache(maxsize=16)
def _zeros(limit: int, orders: int) -> Poles:
    # Zeros of one order lie more than pi apart, and none lies below the order itself.
    grid = np.arange(0.5, limit + 0.25, 0.5)
    n = np.arange(orders)[:, None]
    slope = spherical_jn(n, np.maximum(grid, n), derivative=True)
    order, cell = np.nonzero(slope[:, :-1] * slope[:, 1:] < 0)
    left, right = slope[order, cell], slope[order, cell + 1]
    x = grid[cell] + 0.5 * left / (left - right)
    for _ in range(5):  # Newton, with the second derivative from the differential equation
        first = spherical_jn(order, x, derivative=True)
        x -= first / (-2 * first / x - (1 - order * (order + 1) / x**2) * spherical_jn(order, x))
    rank = np.argsort(x)
    return Poles(frozen(np.r_[0.0, x[rank]]), frozen(np.r_[0, order[rank]]))


def sphere_modes(kappa: float, count: int) -> Poles:
    """Return the lowest modes of a wholly reactive sphere: alpha j_n' + kappa j_n = 0."""
    # Each lies between two zeros of j_n', and the absorbing sphere's obey Weyl's law.
    limit = math.ceil(math.sqrt(8 * count)) + 24
    alpha, order = poles_below(limit)
    rank = np.lexsort((alpha, order))
    alpha, order = alpha[rank], order[rank]
    pair = np.flatnonzero(order[:-1] == order[1:])

    def condition(x: Floats, n: NDArray[np.intp]) -> Floats:
        return x * spherical_jn(n, x, derivative=True) / kappa + spherical_jn(n, x)

    ends = alpha[pair] * (1 - 1e-12), alpha[pair + 1] * (1 - 1e-12)
    found = find_root(condition, ends, args=(order[pair],), tolerances={"xatol": 0}).x
    lowest = np.argsort(found)[:count]
    return Poles(frozen(found[lowest]), frozen(order[pair][lowest]))
