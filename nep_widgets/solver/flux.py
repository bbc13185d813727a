"""The shapes that the flux through the cap may take.

A flux basis has K functions q_k(theta) on the cap, with Legendre moments
B_nk = integral of q_k P_n sin(theta). The first carries a unit of flux (B_00 = 1), the others
none. The rest of the solver sees a method only through this interface.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from .arrays import Complexes, Floats, frozen, weigh
from .legendre import cap_integrals, versine, waves, wavy_from
from .orders import LONGEST, OrderGrid, fade, fade_length
from .short import ShortGrid


class FluxBasis(Protocol):
    """What the solver needs to know of a basis."""

    def __hash__(self) -> int: ...

    @property
    def epsilon(self) -> float:
        """The polar angle of the cap."""

    @property
    def size(self) -> int:
        """The number K of functions."""

    @property
    def orders(self) -> float:
        """The number of Legendre orders that take part; infinite unless the series is cut."""

    @property
    def mass(self) -> Floats:
        """The K by K integrals of q_k q_l sin(theta)."""

    @property
    def nested(self) -> tuple[int, ...]:
        """K, and the sizes of any leading parts from which the error is judged."""

    def moments(self, count: int) -> Floats:
        """Return B_nk for n < count."""

    @property
    def wavy(self) -> float:
        """The nu = n + 1/2 from which the moments are waves of about the frequency epsilon."""

    def waves_at(self, nu: Floats) -> Floats:
        """Return the real and imaginary parts of those waves, each with one row for each k."""

    def drift(self, nu: float) -> float:
        """Return how far the waves lag behind exp(i epsilon nu), in radians an order, at most."""

    def collect(self, grid: OrderGrid, terms: Floats) -> Floats:
        """Turn terms_n B_nk into weights on the nodes of a grid, one column for each k."""

    def couple(self, short: ShortGrid, radial: Complexes) -> Complexes:
        """Return the sum of (n + 1/2) B_nk B_nl radial_n: a K by K matrix for each column."""


@dataclass(frozen=True)
class UniformFlux:
    """The self-consistent approximation: one function, constant on the cap."""

    epsilon: float
    terms: int | None = None
    size = 1
    nested = (1,)

    @property
    def orders(self) -> float:
        if self.epsilon == math.pi:
            return 1
        return math.inf if self.terms is None else self.terms + 1

    @property
    def mass(self) -> Floats:
        return np.array([[1 / versine(self.epsilon)]])

    def moments(self, count: int) -> Floats:
        # The recurrence cannot start in the middle, so the series of one cap share an array.
        length = max(1 << int(count - 1).bit_length(), 1024)
        return _uniform_moments(self.epsilon, length)[:count, None]

    @property
    def wavy(self) -> float:
        return wavy_from(self.epsilon)

    def waves_at(self, nu: Floats) -> Floats:
        scale = -math.sin(self.epsilon) / versine(self.epsilon)
        wave = scale * waves(self.epsilon, nu, 1) / (nu - 0.5)
        return np.array([[wave.real], [wave.imag]])

    def drift(self, nu: float) -> float:
        return 0.0

    def collect(self, grid: OrderGrid, terms: Floats) -> Floats:
        return grid.collect(terms * self.moments(len(terms))[:, 0])[:, None]

    def couple(self, short: ShortGrid, radial: Complexes) -> Complexes:
        if math.isinf(self.orders):
            return short.weigh(_square_weights(self, short), radial)[:, None, None]
        weights = _cut_weights(self, short.grid)
        return weigh(weights, radial[: len(weights)])[:, None, None]


@lru_cache(maxsize=2)
def _uniform_moments(epsilon: float, count: int) -> Floats:
    return frozen(cap_integrals(epsilon, count) / versine(epsilon))


@lru_cache(maxsize=64)
def _cut_weights(flux: UniformFlux, grid: OrderGrid) -> Floats:
    count = int(flux.orders)
    return frozen(grid.collect((np.arange(count) + 0.5) * flux.moments(count)[:, 0] ** 2))


@lru_cache(maxsize=64)
def _square_weights(flux: UniformFlux, short: ShortGrid) -> Floats:
    """Collect (n + 1/2) B_n^2: its oscillating part is faded out, its mean summed to infinity."""
    grid = short.grid
    needed = max(fade_length(2 * min(flux.epsilon, math.pi - flux.epsilon)), grid.dense / 2)
    # A reflecting patch too small for this many terms holds under 1e-8 of the sum.
    length = math.ceil(min(needed, LONGEST if flux.epsilon < 1 else LONGEST / 4))
    nu = np.arange(grid.rough + length) + 0.5
    terms = nu * flux.moments(len(nu))[:, 0] ** 2 * fade(nu - grid.rough, length)
    head = grid.collect(terms)
    weights = np.zeros_like(grid.nu)
    weights[: len(head)] = head
    if length >= needed:
        first = np.searchsorted(grid.nu, grid.rough + length / 12)
        nu = grid.nu[first:]
        mean = nu * _mean_square(flux.epsilon, nu)
        weights[first:] += grid.weights[first:] * mean * (1 - fade(nu - grid.rough, length))
    return frozen(short.fold(weights))


def _mean_square(epsilon: float, nu: Floats) -> Floats:
    """Return B_n^2 averaged over its oscillation, from the WKB form of P_n^1(cos epsilon)."""
    sine, square = math.sin(epsilon), nu * nu
    wavenumber = np.sqrt(square - 0.75 / sine**2 + (1.125 / sine**4 - 0.75 / sine**2) / square)
    return np.asarray(sine / (math.pi * versine(epsilon) ** 2) / ((square - 0.25) * wavenumber))
