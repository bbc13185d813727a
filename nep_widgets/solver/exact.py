"""Flux bases that converge to the solution of the mixed boundary problem.

By the Mehler-Dirichlet formula the moments of a flux on the cap are the cosine transform of a
function h(u) on 0 < u < epsilon. Gegenbauer functions for h make them Bessel functions:
B_nk = J_{2k+a}(x)/x^a with x = (n + 1/2) epsilon. With a = 1/2 the flux has the inverse square
root that a perfect cap has at its rim. With a = 1 it is bounded, as on a partly reactive cap.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebval
from numpy.polynomial.legendre import legval
from scipy.special import jv

from . import bessel
from .arrays import Complexes, Floats, batches, frozen
from .coupling import couple
from .grading import PLAIN, grading
from .octaves import Condensed, condense, gauss
from .orders import OrderGrid, order_grid
from .short import ShortGrid, short_grid

# The recurrences take this many places at a time, to bound the memory.
_RUN = 2048
# So many orders are kept. They serve every start up to r = 0.92.
_KEPT = 512


@dataclass(frozen=True)
class BesselFlux:
    """A basis made of `functions` Gegenbauer functions, on a cap that is not the whole wall."""

    epsilon: float
    functions: int
    perfect: bool
    plain: int = PLAIN
    orders = math.inf

    @property
    def size(self) -> int:
        return self.nested[0]

    @property
    def nested(self) -> tuple[int, ...]:
        return grading(self.functions, self.plain).nested

    @property
    def wavy(self) -> float:
        # All the functions are then safely past their turning points.
        return 2.5 * self.functions / self.epsilon

    @property
    def mass(self) -> Floats:
        return _mass(self)

    @cached_property
    def mixing(self) -> Floats:
        """The matrix from the Gegenbauer functions to the basis, whose first alone carries flux."""
        k, x = np.arange(self.functions), self.epsilon / 2
        order = 0.5 if self.perfect else 1
        carried = jv(2 * k + order, x) / x**order
        mixing = grading(self.functions, self.plain).rows * (np.sqrt(2 * k + 1) / carried[0])
        mixing[1:, 0] = -(mixing[1:] @ carried) / carried[0]
        return frozen(mixing)

    def moments(self, count: int) -> Floats:
        if count <= _KEPT:
            return _low_moments(self)[:count]
        return self.moments_at(np.arange(count) + 0.5).T

    def moments_at(self, nu: Floats) -> Floats:
        """Return the moments at rising nu = n + 1/2, for any real n; one row for each k."""
        return self._mixed(bessel.first_kind, nu)

    def waves_at(self, nu: Floats) -> Floats:
        return self._mixed(bessel.both_kinds, nu)

    def drift(self, nu: float) -> float:
        return self.epsilon * (1 - math.sqrt(1 - (0.8 * self.wavy / nu) ** 2))

    def collect(self, grid: OrderGrid, terms: Floats) -> Floats:
        if len(terms) <= _KEPT:
            return grid.collect(terms[:, None] * self.moments(len(terms)))
        near: list[Condensed] = []
        far: list[Condensed] = []
        for start, run in grid.runs(terms):
            # Taking the wave out pays only where many orders would each be evaluated.
            if start < max(self.wavy, _RUN):
                near.append(condense(run, start, self.epsilon))
            else:
                far.append(condense(run, start, self.drift(start), self.epsilon))
        low = min(len(terms), grid.dense)
        values = self.moments_at(np.concatenate([grid.nu[:low], *(part.nu for part in near)])).T
        weights = [terms[:low, None] * values[:low], *_carried(near, values[low:])]
        if far:
            first, second = self.waves_at(np.concatenate([part.nu for part in far]))
            weights += [part.real for part in _carried(far, first.T + 1j * second.T)]
        return np.concatenate(weights)

    def couple(self, short: ShortGrid, radial: Complexes) -> Complexes:
        return couple(self, short, radial)

    def outer_flux(self, coefficients: Floats, theta: Floats) -> Floats:
        """Return the flux between each theta and the rim, by inverting Abel's integral for h."""
        k = np.arange(self.functions)
        series = coefficients @ self.mixing * (-1) ** k
        x, weights = gauss(2 * self.functions + 16)
        phi = np.pi / 4 * (x + 1)
        inner = np.sin(theta / 2)[:, None] ** 2
        span = np.maximum(math.sin(self.epsilon / 2) ** 2 - inner, 0)
        s = np.minimum(2 * np.arcsin(np.sqrt(inner + span * np.sin(phi) ** 2)) / self.epsilon, 1)
        even = np.zeros(2 * self.functions)
        if self.perfect:
            even[::2] = series
            h = legval(s, even) * math.sqrt(2 / np.pi)
        else:
            # Clenshaw's sum of sin((2k + 1) arccos s)/(2k + 1), through the slope of T_{2k+1}.
            even[1::2] = series / (2 * k + 1) ** 2
            h = np.sqrt(1 - s * s) * chebval(s, chebder(even)) * 2 / np.pi
        return np.sqrt(span) * h @ (weights * np.cos(phi)) * np.pi / (2 * self.epsilon)

    def _mixed(self, kind: Callable[[bool, int, Floats], Floats], nu: Floats) -> Floats:
        x = nu * self.epsilon
        functions = partial(kind, self.perfect, self.functions)
        runs = [self.mixing @ functions(x[at]) for at in batches(len(x), _RUN)]
        return np.concatenate(runs, axis=-1) / (np.sqrt(x) if self.perfect else x)


def _carried(parts: list[Condensed], values: Complexes) -> Iterator[Complexes]:
    done = 0
    for part in parts:
        yield part.matrix @ values[done : done + len(part.nu)]
        done += len(part.nu)


@lru_cache(maxsize=16)
def _low_moments(flux: BesselFlux) -> Floats:
    return frozen(flux.moments_at(np.arange(_KEPT) + 0.5).T)


@lru_cache(maxsize=64)
def _mass(flux: BesselFlux) -> Floats:
    if flux.perfect:  # the mass is infinite, but there is no barrier to weigh it with
        return frozen(np.zeros((flux.size, flux.size)))
    grid = order_grid()
    return frozen(flux.couple(short_grid(grid), np.ones((len(grid.nu), 1), complex))[0].real.copy())
