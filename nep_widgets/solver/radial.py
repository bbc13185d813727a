"""The radial functions at a set of values of p: i_n inside the ball, k_n outside.

Only ratios are formed, so nothing overflows. They depend on neither the cap nor its reactivity,
which is why a kept table makes a slider cheap.
"""

import math
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import ive

from . import debye
from .arrays import Complexes, Floats, frozen
from .orders import DENSE, OrderGrid, order_grid
from .short import short_grid


class RadialTable:
    """With xi = sqrt(p), mu_n = xi i_n'(xi)/i_n(xi) inside and -xi k_n'(xi)/k_n(xi) outside.

    Attributes
    ----------
    mu0 : mu_0 for each p. It vanishes with p inside, so the order 0 is kept apart.
    compliance : 1/mu_n, one row for each node of the grid, with zeros for the order 0.
    """

    def __init__(self, p: Complexes, exterior: bool, grid: OrderGrid, sparse: bool = True) -> None:
        # A nudge off the negative axis keeps the recurrence from dividing by an exact zero.
        self.p = frozen(np.where((p.imag == 0) & (p.real < 0), p * (1 - 1e-30j), p))
        self.exterior, self.grid = exterior, grid
        self.short = short_grid(grid, math.sqrt(abs(p).max(initial=0)))
        self._steps = self._recur(self.p)
        n = np.arange(grid.dense)[:, None]
        mu: Complexes = self._steps - n if exterior else n + self.p / self._steps
        if sparse:
            mu = np.vstack([mu, debye.log_derivative(grid.nu[grid.dense :], self.p, exterior)])
        self.mu0: Complexes = frozen(mu[0].copy())
        mu[0] = np.inf
        self.compliance: Complexes = frozen(1 / mu)

    def attenuation(self, r: float, size: int) -> Complexes:
        """Return i_n(xi r)/i_n(xi), or the same of k_n, on the first `size` nodes."""
        if r == 1:
            return np.ones((size, len(self.p)), complex)
        xi, wall, there = np.sqrt(self.p), self._steps, self._recur(self.p * r * r)
        low = min(size, self.grid.dense)
        ratios = np.empty((size, len(xi)), complex)
        ratios[0] = np.exp(-xi * abs(1 - r))
        if self.exterior:
            ratios[0] /= r
            ratios[1:low] = there[: low - 1] / (r * wall[: low - 1])
        else:
            # i_0 = exp(xi)/(1 + xi + mu_0) shares the recurrence's rounding at a zero of j_0.
            ratios[0] *= (1 + xi + self.mu0) / (1 + xi * r + self.p * r * r / there[0])
            np.divide(wall[: low - 1], there[: low - 1], out=ratios[1:low])
            ratios[1:low] *= r
        for before, row in pairwise(ratios[:low]):  # np.cumprod is slow down the columns
            row *= before
        if size > low:
            ratios[low:] = debye.attenuation(self.grid.nu[low:size], self.p, r, self.exterior)
        return ratios

    @cached_property
    def mu0_over_p(self) -> Complexes:
        """mu_0/p inside the ball, which tends to 1/3 with p."""
        return np.asarray(1 / self._steps[0])

    def _recur(self, p: Complexes) -> Complexes:
        """Return xi i_n/i_{n+1} by the backward recurrence, or xi k_{n+1}/k_n by the forward."""
        top = self.grid.dense
        steps = np.empty((top, len(p)), complex)
        if self.exterior:
            rows, odd, last = steps, range(3, 2 * top, 2), 1 + np.sqrt(p)
        else:
            rows, odd, last = steps[::-1], range(2 * top - 1, 1, -2), _top_step(top, p)
        rows[0] = last
        for row, number in zip(rows[1:], odd, strict=True):
            last = np.divide(p, last, out=row)
            last += number
        return steps


def _top_step(n: int, p: Complexes) -> Complexes:
    """Return xi i_{n-1}/i_n, from which the backward recurrence starts."""
    step = debye.log_derivative(np.array([n + 0.5]), p, exterior=False)[0] + (n + 1)
    # Near the negative axis the function oscillates, which Debye's expansion leaves out.
    wavy = (abs(p) > n * n / 4) & (abs(p.imag) < -p.real / 2)
    xi = np.sqrt(p[wavy])
    step[wavy] = xi * ive(n - 0.5, xi) / ive(n + 0.5, xi)
    return np.asarray(step)


def table_for(p: Complexes, exterior: bool, orders: float) -> RadialTable:
    """Return a table for any p, for series that have `orders` terms."""
    xi = math.sqrt(np.max(abs(p[p.real < 0]), initial=0))
    if not xi:
        return RadialTable(p, exterior, order_grid(), sparse=orders > DENSE)
    # Left of the imaginary axis the functions are smooth in n only well above |xi|.
    rough = 2 ** math.ceil(math.log2(max(xi, 16)))
    grid = order_grid(DENSE, DENSE) if orders <= DENSE else order_grid(max(DENSE, 2 * rough), rough)
    return RadialTable(p, exterior, grid, sparse=orders > DENSE)


class Reach(NamedTuple):
    """What a flux of each order raises at one radius."""

    #: The attenuation of the order 0.
    direct: Complexes
    #: Attenuation times compliance, and its modulus.
    field: Complexes
    modulus: Floats


def reach(table: RadialTable, r: float, size: int) -> Reach:
    """Return the reach to the radius r on the first `size` nodes."""
    ratios = table.attenuation(r, size)
    field = ratios * table.compliance[:size]
    return Reach(frozen(ratios[0].copy()), frozen(field), frozen(abs(field)))


#: `reach` for a kept table: a move of any slider but r finds it again.
kept_reach = lru_cache(maxsize=12)(reach)
