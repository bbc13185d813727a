"""The radial functions (M3), with g_n(r) = i_n(ξr) inside the ball, k_n(ξr) outside, and ξ = √p.

    μ_n = ±g_n'(1)/g_n(1)  (+ inside),    a_n(r) = g_n(r)/g_n(1)

1/μ_n is the Neumann-to-Dirichlet map: the value on the wall for a unit flux of order n. a_n is the
attenuation from the wall to the radius r. These are ratios, so nothing overflows. They depend on
neither ε nor κ, so one cached table serves every position of those sliders.

On a disk g_n(r) is I_n(ξr) inside, and K_n(ξr) outside.
These obey the ball's recurrence, with the Bessel orders n in place of n + 1/2. Only the order 0
differs, since it is no elementary function.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import ive, kve

from ..base.arrays import Complexes, Floats, frozen
from .inversion.contour import Nodes
from .series.grid import SINGLE_ORDERS, order_grid, reduced_grid
from .special import debye

# Below this |p|, three terms of the power series of g_0 reach rounding error.
_TINY_P = 3e-5


class RadialTable:
    """The radial functions, with one row for each node of a grid of orders and a column for each p.

    Attributes
    ----------
    mu0 : μ_0. Inside the ball it vanishes with p, so the order 0 is kept apart.
    neumann_to_dirichlet : 1/μ_n, with zeros for n = 0. Without `octaves`, the single orders only.
    first_cutoff : the lowest order at which the series at the start may begin its cutoff.
    """

    #: The Bessel functions have the orders n + shift. A disk's table has 0.
    shift = 0.5

    def __init__(self, p: Complexes, exterior: bool, xi: float = 0, octaves: bool = True) -> None:
        """`xi` is the order up to which the functions oscillate, if they do."""
        # A tiny step off the negative axis keeps the recurrence from dividing by an exact zero.
        self.p = frozen(np.where((p.imag == 0) & (p.real < 0), p * (1 - 1e-30j), p))
        self.exterior, self.grid = exterior, (grid := order_grid(xi))
        self.first_cutoff = grid.first_cutoff if xi else 0
        self.reduced = reduced_grid(grid, math.sqrt(abs(p).max(initial=0)))
        self._ratios = self._recurrence(self.p)
        n = np.arange(grid.single_orders)[:, None]
        mu: Complexes = self._ratios - n if exterior else n + self.p / self._ratios
        if octaves:
            mu = np.vstack([mu, self._high_orders(grid.nu[len(n) :] - 0.5, self.p)])
        self.mu0: Complexes = frozen(mu[0].copy())
        mu[0] = np.inf
        self.neumann_to_dirichlet: Complexes = frozen(1 / mu)

    @property
    def mu0_over_p(self) -> Complexes:
        """μ_0/p inside the ball, which tends to 1/3 with p."""
        return np.asarray(1 / self._ratios[0])

    def attenuation(self, r: float, size: int) -> Complexes:
        """Return a_n(r) on the first `size` nodes, as a_0 times the ratios a_n/a_{n-1}."""
        if r == 1:
            return np.ones((size, len(self.p)), complex)
        wall, there = self._ratios, self._recurrence(self.p * r * r)
        low = min(size, self.grid.single_orders)
        a = np.empty((size, len(self.p)), complex)
        a[0] = self._attenuation_of_order_0(r, there[0])
        if not self.exterior and (tiny := abs(self.p) < _TINY_P).any():
            # Formulas in √p would leave a rounding error in the small imaginary part.
            p, d = self.p[tiny] * np.array([[r * r], [1]]), 2 * self.shift + 2
            a[0, tiny] = np.divide(*(1 + p / (2 * d) * (1 + p / (4 * d + 8))))
        if self.exterior:
            a[1:low] = there[: low - 1] / (r * wall[: low - 1])
        else:
            np.divide(wall[: low - 1], there[: low - 1], out=a[1:low])
            a[1:low] *= r
        for before, row in pairwise(a[:low]):  # np.cumprod is slow down the columns
            row *= before
        if size > low:
            orders = self.grid.nu[low:size] - (0.5 - self.shift)
            a[low:] = debye.attenuation(orders, self.p, r, self.exterior) * r ** (0.5 - self.shift)
        return a

    def outer_order_0(self, r: float) -> Complexes:
        """Return a_0(r) outside, where it needs no recurrence."""
        return self._attenuation_of_order_0(r, np.empty(0, complex))

    def _attenuation_of_order_0(self, r: float, first_ratio_there: Complexes) -> Complexes:
        xi = np.sqrt(self.p)
        decay = np.exp(-xi * abs(1 - r))
        if self.exterior:
            return np.asarray(decay / r)
        # This uses i_0 = exp(ξ)/(1 + ξ + μ_0) in place of sinh(ξ)/ξ. Near a zero of i_0, both
        # μ_0 and f_1 have a large rounding error. It is the same one, so it cancels in a_1.
        there = 1 + xi * r + self.p * r * r / first_ratio_there
        return np.asarray(decay * ((1 + xi + self.mu0) / there))

    def _first_outer_ratio(self, p: Complexes) -> Complexes:
        return np.asarray(1 + np.sqrt(p))

    def _recurrence(self, p: Complexes) -> Complexes:
        """Return f_{n+1} = ξ i_n/i_{n+1} inside, or ξ k_{n+1}/k_n outside, in row n.

        Inside this is the paper's (D.10), f_n = 2n + 1 + p/f_{n+1}, which is stable from high n
        down. Outside the same step is stable from n = 0 up.
        """
        top = self.grid.single_orders
        ratios = np.empty((top, len(p)), complex)
        twice_the_orders = (2 * (np.arange(1, top) + self.shift)).tolist()
        if self.exterior:
            rows, terms, last = ratios, twice_the_orders, self._first_outer_ratio(p)
        else:
            rows, terms, last = ratios[::-1], twice_the_orders[::-1], self._top_ratio(top, p)
        rows[0] = last
        for row, term in zip(rows[1:], terms, strict=True):
            last = np.divide(p, last, out=row)
            last += term
        return ratios

    def _high_orders(self, n: Floats, p: Complexes) -> Complexes:
        """Return μ_n for large orders n, which need not be whole numbers."""
        # Each backward step of the recurrence shrinks the error of its start by this factor. Where
        # that is small, as for the slowest modes, a few steps cost a quarter of Debye's expansion.
        shrinking, orders = abs(p).max(initial=1) / (2 * n[0]) ** 2, n + self.shift
        if self.exterior or not shrinking < 0.002:
            mu = debye.log_derivative(orders, p, self.exterior)
            return np.asarray(mu + (self.shift - 0.5) * (1 if self.exterior else -1))
        rest = np.zeros((len(n), len(p)), complex)
        for step in range(math.ceil(math.log(1e-17, shrinking)), 0, -1):
            rest += 2 * (orders[:, None] + step)
            np.divide(p, rest, out=rest)
        return np.asarray(rest + n[:, None])

    def _top_ratio(self, n: int, p: Complexes) -> Complexes:
        """Return f_n, from which the backward recurrence starts."""
        order = n + self.shift
        ratio = self._high_orders(np.array([float(n)]), p)[0] + (order + self.shift)
        # Near the negative axis i_n oscillates once |ξ| nears n. Debye's expansion omits that.
        oscillating = (abs(p) > n * n / 4) & (abs(p.imag) < -p.real / 2)
        xi = np.sqrt(p[oscillating])
        ratio[oscillating] = xi * ive(order - 1, xi) / ive(order, xi)
        return np.asarray(ratio)


def table_for(
    p: Complexes, exterior: bool, orders: float, kind: type[RadialTable] = RadialTable
) -> RadialTable:
    """Return a new table at any p, for series that have `orders` terms."""
    if orders <= SINGLE_ORDERS:
        return kind(p, exterior, octaves=False)
    return kind(p, exterior, oscillating_orders(p))


def oscillating_orders(p: Complexes) -> float:
    """Return the largest |ξ| left of the imaginary axis. Only well above it is g_n smooth in n."""
    return math.sqrt(np.max(abs(p[p.real < 0]), initial=0))


@lru_cache(maxsize=12)
def contour_table(
    nodes: Nodes, exterior: bool, kind: type[RadialTable] = RadialTable
) -> RadialTable:
    """Return the cached table for a band of contours.

    The usual grid serves their nodes on the left too, because exp(pt) damps the errors there.
    """
    return kind(nodes.p, exterior)


class RadialFactors(NamedTuple):
    """The factors of the series (M5) that depend on r."""

    a0: Complexes
    #: a_n(r)/μ_n, with zeros for n = 0, and its modulus.
    a_over_mu: Complexes
    modulus: Floats


def radial_factors(table: RadialTable, r: float, size: int) -> RadialFactors:
    """Return the factors at the radius r, on the first `size` nodes."""
    a = table.attenuation(r, size)
    a_over_mu = a * table.neumann_to_dirichlet[:size]
    return RadialFactors(frozen(a[0].copy()), frozen(a_over_mu), frozen(abs(a_over_mu)))


#: The same for a `contour_table`, so that only a move of r runs the recurrence again.
cached_radial_factors = lru_cache(maxsize=12)(radial_factors)


# SciPy gives up near |z| = 1e9. From this |z| on, two terms for large z reach rounding error.
_LARGE = 1e8


class DiskTable(RadialTable):
    """The `RadialTable` of a disk. Outside it, p must not be 0."""

    shift = 0.0

    def _attenuation_of_order_0(self, r: float, first_ratio_there: Complexes) -> Complexes:
        xi = np.sqrt(self.p)
        scaled = _scaled_k if self.exterior else _scaled_i
        return np.asarray(np.exp(-xi * abs(1 - r)) * scaled(0, xi * r) / scaled(0, xi))

    def _first_outer_ratio(self, p: Complexes) -> Complexes:
        xi = np.sqrt(p)
        return np.asarray(xi * _scaled_k(1, xi) / _scaled_k(0, xi))


def _scaled_k(n: int, z: Complexes) -> Complexes:
    """Return K_n(z) exp(z)."""
    values, large = kve(n, z), abs(z) > _LARGE
    values[large] = np.sqrt(np.pi / (2 * z[large])) * (1 + (4 * n * n - 1) / (8 * z[large]))
    return np.asarray(values)


def _scaled_i(n: int, z: Complexes) -> Complexes:
    """Return I_n(z) exp(-z), for Re z >= 0."""
    values, large = ive(n, z) * np.exp(-1j * z.imag), abs(z) > _LARGE
    values[large] = (1 - (4 * n * n - 1) / (8 * z[large])) / np.sqrt(2 * np.pi * z[large])
    return np.asarray(values)
