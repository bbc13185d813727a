"""Flux bases that converge to the solution of the mixed boundary problem.

By the Mehler-Dirichlet formula the moments of a flux on the cap are the cosine transform of a
function h(u) on 0 < u < epsilon. Gegenbauer functions for h make them Bessel functions:
B_nk = J_{2k+a}(x)/x^a with x = (n + 1/2) epsilon. With a = 1/2 the flux has the inverse square
root that a perfect cap has at its rim. With a = 1 it is bounded, as on a partly reactive cap.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import eval_legendre, jv

from . import bessel
from .arrays import Complexes, Floats, frozen, weigh
from .orders import OrderGrid, Rule, fade, fade_length, gauss, order_grid

# Below this angle the terms turn so slowly that an integral can stand for the high orders.
_SLOW = 0.06
# A reflecting patch that would need more terms than this changes the sum by under 1e-9.
_LONGEST_SUM = 2**15
# Larger bases take tens of megabytes each, so only the last one is kept.
_SMALL = 48


@dataclass(frozen=True)
class BesselFlux:
    """`size` functions on a cap that leaves some of the wall reflecting."""

    epsilon: float
    size: int
    perfect: bool
    orders = math.inf

    @property
    def mass(self) -> Floats:
        return _mass(self)

    def moments(self, count: int, first: int = 0) -> Floats:
        return self.moments_at(np.arange(first, count) + 0.5)

    def moments_at(self, nu: Floats) -> Floats:
        """Return the moments at rising nu = n + 1/2, for any real n."""
        x = nu * self.epsilon
        return self.combine(bessel.first_kind(self.perfect, self.size, x), x)

    def combine(self, functions: Floats, x: Floats) -> Floats:
        """Turn Bessel functions into moments of a basis in which only the first carries flux."""
        scales, shares = _normalisation(self)
        moments = functions * (scales[:, None] / (np.sqrt(x) if self.perfect else x))
        moments[1:] -= shares[:, None] * moments[0]
        return moments.T

    def outer_flux(self, coefficients: Floats, theta: Floats) -> Floats:
        """Return the flux between each theta and the rim, by inverting Abel's integral for h."""
        k = np.arange(self.size)
        series = self.combine(np.eye(self.size), np.ones(self.size)) @ coefficients * (-1) ** k
        x, weights = gauss(2 * self.size + 16)
        phi = np.pi / 4 * (x + 1)
        inner = np.sin(theta / 2)[:, None] ** 2
        span = np.maximum(math.sin(self.epsilon / 2) ** 2 - inner, 0)
        s = np.minimum(2 * np.arcsin(np.sqrt(inner + span * np.sin(phi) ** 2)) / self.epsilon, 1)
        if self.perfect:
            h = eval_legendre(2 * k, s[..., None]) @ series * math.sqrt(2 / np.pi)
        else:
            h = np.sin((2 * k + 1) * np.arccos(s)[..., None]) @ (series / (2 * k + 1)) * 2 / np.pi
        return np.sqrt(span) * h @ (weights * np.cos(phi)) * np.pi / (2 * self.epsilon)

    def couple(self, grid: OrderGrid, radial: Complexes) -> Complexes:
        products = (_kept_products if self.size <= _SMALL else _last_products)(self, grid)
        return weigh(products, radial)[_unpacking(self.size)].transpose(2, 0, 1)


@lru_cache(maxsize=64)
def _normalisation(flux: BesselFlux) -> tuple[Floats, Floats]:
    x = flux.epsilon / 2
    total = jv(2 * np.arange(flux.size) + (0.5 if flux.perfect else 1), x)
    total /= math.sqrt(x) if flux.perfect else x
    scales = np.sqrt(2 * np.arange(flux.size) + 1) / total[0]
    return scales, (total * scales)[1:]


@lru_cache(maxsize=64)
def _mass(flux: BesselFlux) -> Floats:
    if flux.perfect:  # the mass is infinite, but there is no barrier to weigh it with
        return frozen(np.zeros((flux.size, flux.size)))
    grid = order_grid()
    return frozen(flux.couple(grid, np.ones((len(grid.nu), 1), complex))[0].real.copy())


@lru_cache(maxsize=16)
def _unpacking(size: int) -> Floats:
    """Return where each entry of a symmetric matrix stands in its packed upper triangle."""
    places = np.zeros((size, size), int)
    places[np.triu_indices(size)] = np.arange(size * (size + 1) // 2)
    return frozen(np.maximum(places, places.T))


def _products(flux: BesselFlux, grid: OrderGrid) -> Floats:
    """Collect (n + 1/2) B_nk B_nl onto the grid: one row for each k <= l, one column a node."""
    products = np.zeros((flux.size * (flux.size + 1) // 2, len(grid.nu)))
    for rule, share, parts in _terms(flux, grid):
        weighted = parts * (rule.nu * rule.weights * share)
        # A small basis is done at once. A large one goes a row at a time, to bound the memory.
        runs = (
            [range(flux.size)]
            if flux.size <= _SMALL // 2
            else [range(k, k + 1) for k in range(flux.size)]
        )
        row = 0
        for run in runs:
            terms = np.empty((sum(flux.size - k for k in run), len(rule.nu)))
            rows, at = products[row : row + len(terms)], 0
            for k in run:
                np.einsum(
                    "ai,ali->li", weighted[:, k], parts[:, k:], out=terms[at : at + flux.size - k]
                )
                at += flux.size - k
            for points, nodes, matrix in rule.blocks:
                rows[:, nodes] += (
                    terms[:, points] if matrix is None else terms[:, points] @ matrix.T
                )
            row += at
    return frozen(products)


_kept_products = lru_cache(maxsize=8)(_products)
_last_products = lru_cache(maxsize=1)(_products)


def _terms(flux: BesselFlux, grid: OrderGrid) -> Iterator[tuple[Rule, Floats, Floats]]:
    """Yield (rule, share, parts), where the shares of the parts' products add up to the series.

    Past their turning points the functions oscillate. There the product J J' is faded out and
    its mean (J J' + Y Y')/2 is faded in, which is smooth and can be integrated to infinity.
    """
    epsilon, highest = flux.epsilon, 2 * flux.size
    begin = max(1.25 * highest / epsilon, grid.rough)
    length = fade_length(2 * min(epsilon, math.pi - epsilon)) * (1 + highest / 400)
    length = max(min(length, _LONGEST_SUM) if epsilon > 1 else length, grid.dense / 2)
    end = begin + length

    def points_for(phase: float) -> int:
        return 8 * math.ceil(2.5 + phase / 24)

    def for_mean(start: int) -> int:
        phase = highest**2 / (3 * epsilon * max(start, begin)) + 60 * (start < end)
        return points_for(phase) if phase > 2 else 0

    rule = grid.rule(
        0, end, lambda start: points_for(2 * epsilon * start) if epsilon < _SLOW else None
    )
    yield rule, fade(rule.nu - begin, length), flux.moments_at(rule.nu).T[None]
    rule = grid.rule(begin, math.inf, for_mean)
    waves = flux.combine(
        bessel.hankel(flux.perfect, flux.size, rule.nu * epsilon), rule.nu * epsilon
    ).T
    yield rule, (1 - fade(rule.nu - begin, length)) / 2, np.array([waves.real, waves.imag])
