"""What the solver needs of K flux functions q_k(θ) on the cap: their Legendre moments (M4).

    B_nk = ∫ q_k P_n(cos θ) sin θ dθ

The first function carries a total flux of 1 (B_00 = 1), and the others none (B_0k = 0).

`UniformFlux` is the paper's self-consistent approximation (M11): one function, constant on the cap.

    q = 1/(1 - cos ε),    B_n = φₙ/(2n + 1),    A + M/κ = 1/(2η)

Here φₙ (phi_n) is the paper's (A.13), and η (eta) its (A.17). So the Galerkin system has the
solution c = 2η, and the series (M5) becomes the paper's (A.21). The code never forms η.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from ...base.arrays import Complexes, Floats, frozen, real_matmul
from ..series.grid import LONGEST_SERIES, OrderGrid, ReducedGrid, cutoff, cutoff_length
from ..special import legendre


class FluxBasis(Protocol):
    """A basis is hashed by its value, so that sums over it can be cached."""

    def __hash__(self) -> int: ...

    @property
    def epsilon(self) -> float: ...

    @property
    def orders(self) -> float:
        """The number of Legendre orders that take part; infinite unless the series is cut."""

    @property
    def nested_sizes(self) -> tuple[int, ...]:
        """The number of unknowns, then those in the leading parts that (M25) compares with."""

    @property
    def mass(self) -> Floats:
        """The mass matrix M_kl = ∫ q_k q_l sin θ dθ."""

    def moments(self, count: int) -> Floats:
        """Return B_nk for n < count."""

    @property
    def waves_from(self) -> float:
        """The ν = n + 1/2 from which B_nk is the real part of exp(iεν) times a smooth amplitude."""

    def moment_waves(self, nu: Floats) -> Floats:
        """Return the real and imaginary parts of that complex wave, each with a row for each k."""

    def frequency_spread(self, nu: float) -> float:
        """Return a bound on how far the waves' frequency is from ε, at ν and above."""

    def node_weights(self, grid: OrderGrid, terms: Floats) -> Floats:
        """Return the weights (M14) for the coefficients terms_n B_nk, one column for each k."""

    def coupling(self, reduced: ReducedGrid, radial: Complexes) -> Complexes:
        """Return Σ_n (n + 1/2) B_nk B_nl radial_n, a K by K matrix for each column of `radial`."""


@dataclass(frozen=True)
class UniformFlux:
    """A `FluxBasis` of one function."""

    epsilon: float
    orders: float = math.inf
    nested_sizes = (1,)

    @property
    def mass(self) -> Floats:
        return np.array([[1 / legendre.versine(self.epsilon)]])

    def moments(self, count: int) -> Floats:
        """Return φₙ/(2n + 1), which is the mean of P_n over the cap."""
        return legendre.cap_integrals(self.epsilon, count)[:, None] / legendre.versine(self.epsilon)

    @property
    def waves_from(self) -> float:
        return legendre.waves_from(self.epsilon)

    def moment_waves(self, nu: Floats) -> Floats:
        # The integral of P_n over the cap is -sin ε P_n^1(cos ε)/(n (n + 1)).
        scale = -math.sin(self.epsilon) / legendre.versine(self.epsilon)
        wave = scale * legendre.waves(self.epsilon, nu, 1) / (nu - 0.5)
        return np.array([[wave.real], [wave.imag]])

    def frequency_spread(self, nu: float) -> float:
        return 0.0

    def node_weights(self, grid: OrderGrid, terms: Floats) -> Floats:
        return grid.node_weights(terms * self.moments(len(terms))[:, 0])[:, None]

    def coupling(self, reduced: ReducedGrid, radial: Complexes) -> Complexes:
        weights = _coupling_weights(self, reduced)
        if math.isinf(self.orders):
            return reduced.sum(weights, radial)[:, None, None]
        return real_matmul(weights, radial[: len(weights)])[:, None, None]


@lru_cache(maxsize=64)
def _coupling_weights(flux: UniformFlux, reduced: ReducedGrid) -> Floats:
    """Return the node weights of (n + 1/2) B_n², by (M16). A cut series gets the whole grid's."""
    grid, begin = reduced.grid, reduced.grid.first_cutoff
    if math.isfinite(flux.orders):
        nu = np.arange(flux.orders) + 0.5
        return frozen(flux.node_weights(grid, nu * flux.moments(len(nu))[:, 0])[:, 0])
    # At whole orders, B_n² oscillates with the frequency 2ε or 2(π - ε), whichever is lower.
    needed = max(
        cutoff_length(2 * min(flux.epsilon, math.pi - flux.epsilon)), grid.single_orders / 2
    )
    # Every allowed small cap fits in the limit. A tiny reflecting patch may not, but it has under
    # 1e-8 of the sum beyond a quarter of that many terms, and there the mean is left out.
    length = math.ceil(min(needed, LONGEST_SERIES / (1 if flux.epsilon < math.pi / 2 else 4)))
    nu = np.arange(begin + length) + 0.5
    summed = grid.node_weights(nu * flux.moments(len(nu))[:, 0] ** 2 * cutoff(nu - begin, length))
    weights = np.zeros_like(grid.nu)
    weights[: len(summed)] = summed
    if length >= needed:
        # In the first twelfth of the cutoff, 1 - χ is below 1e-12.
        rest = slice(grid.nu.searchsorted(begin + length / 12), None)
        nu = grid.nu[rest]
        mean = nu * _mean_square(flux.epsilon, nu)
        weights[rest] += grid.weights[rest] * mean * (1 - cutoff(nu - begin, length))
    return frozen(reduced.reduce(weights))


def _mean_square(epsilon: float, nu: Floats) -> Floats:
    """Return B_n² averaged over its oscillation.

    y = √(sin θ) P_n^1(cos θ) obeys y'' + (ν² - 3/(4 sin²θ)) y = 0. By the WKB method, taken to
    second order, its mean square is inversely proportional to the local wavenumber.
    """
    sine, square = math.sin(epsilon), nu * nu
    wavenumber = np.sqrt(square - 0.75 / sine**2 + (1.125 / sine**4 - 0.75 / sine**2) / square)
    return sine / (math.pi * legendre.versine(epsilon) ** 2) / ((square - 0.25) * wavenumber)
