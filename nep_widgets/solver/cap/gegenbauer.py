"""The exact method's flux functions, whose moments are Bessel functions (M13).

    B_nk = J_{2k+σ}(x)/x^σ,    x = (n + 1/2) ε

By (M12) the moments of a flux are the cosine transform of a function h(ψ) on 0 < ψ < ε. These
belong to h = (-1)^k (1 - s²)^(σ - 1/2) G_2k(s) times a positive number, with s = ψ/ε and
Gegenbauer's polynomials G of index σ. With σ = 1/2 the flux diverges at the rim as on a perfect
cap. With σ = 1 it is bounded, as for finite κ. The basis is made of `combinations` of them.

The basis is graded: within a run of indices, the coefficients are c_k = (-1)^k polynomial(k).
The flux is smooth everywhere but at the rim. So past the first few functions its coefficients c_k
alternate in sign and are otherwise smooth in k. With the polynomials' coefficients as unknowns,
about 120 stand for 640 functions. It is still Galerkin's method, in a smaller space.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebval
from numpy.polynomial.legendre import legval, legvander
from scipy.special import jv

from ...base.arrays import Complexes, Floats, batches, frozen
from ..series.blocks import BlockSum, block_sum
from ..series.grid import OrderGrid, ReducedGrid, order_grid, reduced_grid
from ..series.products import coupling_matrices
from ..special import bessel
from ..special.gauss import gauss

# The Bessel functions are computed for this many orders at a time, to bound the memory.
_ORDERS_AT_ONCE = 2048
# The moments of this many orders are cached. They suffice for any start up to r = 0.92.
_CACHED_ORDERS = 512
#: The indices at which the runs end. Each is about 1.5 times the last, so a low degree will do.
RUN_ENDS = (21, 32, 48, 70, 100, 145, 210, 300, 440, 640)
#: This many functions have an unknown each, unless a mode's oscillations call for more.
UNGRADED = RUN_ENDS[0]


@dataclass(frozen=True)
class GegenbauerFlux:
    """A `FluxBasis` made of `functions` such functions, on a cap that is not the whole wall."""

    epsilon: float
    functions: int
    sigma: float
    ungraded: int = UNGRADED
    orders = math.inf

    @cached_property
    def combinations(self) -> Floats:
        """The matrix from the Gegenbauer functions to the basis, in which B_0k is 1, 0, 0, ..."""
        k, x = np.arange(self.functions), self.epsilon / 2
        total_flux = jv(2 * k + self.sigma, x) / x**self.sigma
        matrix = grading(self.functions, self.ungraded).rows * (np.sqrt(2 * k + 1) / total_flux[0])
        matrix[1:, 0] = -(matrix[1:] @ total_flux) / total_flux[0]
        return frozen(matrix)

    @property
    def nested_sizes(self) -> tuple[int, ...]:
        return grading(self.functions, self.ungraded).nested_sizes

    @cached_property
    def mass(self) -> Floats:
        if self.sigma == 0.5:  # the true mass is infinite, but a perfect cap has no term M/κ
            return np.zeros((self.nested_sizes[0],) * 2)
        # By Parseval's identity M = Σ_n ν B_nk B_nl, which is A with every μ_n set to 1.
        ones = np.ones((len(order_grid().nu), 1), complex)
        return self.coupling(reduced_grid(order_grid()), ones)[0].real

    def moments(self, count: int) -> Floats:
        if count <= _CACHED_ORDERS:
            return _low_moments(self)[:count]
        return self.moments_at(np.arange(count) + 0.5).T

    def moments_at(self, nu: Floats) -> Floats:
        return self._combined(bessel.first_kind, nu)

    @property
    def waves_from(self) -> float:
        # J_v(x) oscillates for x > v. Here x is 1.25 times the highest order, 2 * functions.
        return 2.5 * self.functions / self.epsilon

    def moment_waves(self, nu: Floats) -> Floats:
        return self._combined(bessel.both_kinds, nu)

    def frequency_spread(self, nu: float) -> float:
        # The local frequency of J_v(x) is √(1 - v²/x²).
        return self.epsilon * (1 - math.sqrt(1 - (2 * self.functions / (self.epsilon * nu)) ** 2))

    def node_weights(self, grid: OrderGrid, terms: Floats) -> Floats:
        if len(terms) <= _CACHED_ORDERS:
            return grid.node_weights(terms[:, None] * self.moments(len(terms)))
        # The moments are the costly factor of `block_sum`. At high orders their wave exp(iεν) is
        # taken out, which leaves a smoother factor and so allows longer blocks.
        low, high = [], []
        for first, run in grid.split(terms):
            if first < max(self.waves_from, _ORDERS_AT_ONCE):
                low.append(block_sum(run, first, self.epsilon))
            else:
                high.append(block_sum(run, first, self.frequency_spread(first), self.epsilon))
        count = min(len(terms), grid.single_orders)
        values = self.moments_at(np.concatenate([grid.nu[:count], *(part.nu for part in low)])).T
        weights = [terms[:count, None] * values[:count], *_octave_weights(low, values[count:])]
        if high:
            real, imaginary = self.moment_waves(np.concatenate([part.nu for part in high]))
            weights += [part.real for part in _octave_weights(high, real.T + 1j * imaginary.T)]
        return np.concatenate(weights)

    def coupling(self, reduced: ReducedGrid, radial: Complexes) -> Complexes:
        return coupling_matrices(self, reduced, radial)

    def flux_beyond(self, coefficients: Floats, theta: Floats) -> Floats:
        """Return the flux between each θ and the rim, by inverting the Abel integral of (M12)."""
        k = np.arange(self.functions)
        series = coefficients @ self.combinations * (-1) ** k
        # The integral runs over sin²(ψ/2) = inner + span sin²(phi), which removes its singularity.
        x, weights = gauss(2 * self.functions + 16)
        phi = np.pi / 2 * x
        inner = np.sin(theta / 2)[:, None] ** 2
        span = np.maximum(math.sin(self.epsilon / 2) ** 2 - inner, 0)
        s = np.minimum(2 * np.arcsin(np.sqrt(inner + span * np.sin(phi) ** 2)) / self.epsilon, 1)
        by_degree = np.zeros(2 * self.functions)
        if self.sigma == 0.5:  # G_2k is Legendre's P_2k
            by_degree[::2] = series
            h = legval(s, by_degree) * math.sqrt(2 / np.pi)
        else:  # G_2k is the slope of Chebyshev's T_{2k+1}, over 2k + 1
            by_degree[1::2] = series / (2 * k + 1) ** 2
            h = np.sqrt(1 - s * s) * chebval(s, chebder(by_degree)) * 2 / np.pi
        return np.sqrt(span) * h @ (weights * np.cos(phi)) * np.pi / self.epsilon

    def _combined(self, kind: Callable[[float, int, Floats], Floats], nu: Floats) -> Floats:
        x = nu * self.epsilon
        runs = (kind(self.sigma, self.functions, x[at]) for at in batches(len(x), _ORDERS_AT_ONCE))
        return np.concatenate([self.combinations @ run for run in runs], axis=-1) / x**self.sigma


def _octave_weights(octaves: list[BlockSum], values: Complexes) -> Iterator[Complexes]:
    for nu, matrix in octaves:
        yield matrix @ values[: len(nu)]
        values = values[len(nu) :]


@lru_cache(maxsize=16)
def _low_moments(basis: GegenbauerFlux) -> Floats:
    return frozen(basis.moments_at(np.arange(_CACHED_ORDERS) + 0.5).T)


class Grading(NamedTuple):
    """Orthonormal combinations of the functions, one row for each unknown."""

    rows: Floats
    #: The number of rows, and of those in two leading parts. The parts span about two thirds and
    #: half of the functions, with polynomials of one and two degrees less, so comparing their
    #: results shows the error of too few functions and that of too low a degree.
    nested_sizes: tuple[int, int, int]


@lru_cache(maxsize=32)
def grading(size: int, ungraded: int) -> Grading:
    """Return the unknowns for `size` functions, the first `ungraded` of which have their own."""
    ends = [min(ungraded, size), *(k for k in sorted({*RUN_ENDS, size}) if ungraded < k <= size)]
    # The degree is empirical. With it the grading errs by under 1e-7, as a test holds.
    degree, part_sizes = math.floor(1.3 * math.log(size) + 2), (2 * size // 3, size // 2)
    rows = [*np.eye(ends[0], size)]
    # For each row, the number of leading parts that it belongs to.
    memberships = [sum(k < part for part in part_sizes) for k in range(ends[0])]
    for first, stop in pairwise(ends):
        polynomials = np.linalg.qr(legvander(np.linspace(-1, 1, stop - first), degree))[0]
        signed = polynomials.T * (-1) ** np.arange(first, stop)
        rows += [*np.pad(signed, ((0, 0), (first, size - stop)))]
        # A run belongs to a leading part if it ends within a tenth of that part's size. Its highest
        # polynomial is then left out of the first part, and its two highest out of the second.
        parts = sum(stop < 1.1 * part for part in part_sizes)
        memberships += [min(parts, degree - j) for j in range(len(signed))]
    counts = np.array(memberships)
    nested_sizes = len(rows), int((counts > 0).sum()), int((counts > 1).sum())
    return Grading(frozen(np.array(rows)[np.argsort(-counts, kind="stable")]), nested_sizes)
