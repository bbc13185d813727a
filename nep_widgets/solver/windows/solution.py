"""H̃(p) for one start by (M36), for all windows together and for each.

    H̃_j = direct_j + w_j (a_0 - η direct)/(2 μ_0 + η W)

w_j is the flux into the window j for the load 1, and `direct_j` that for the start's field without
its order 0. W and `direct` are their sums. Nothing here is singular at p = 0.
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ...base.arrays import Complexes, Floats, real_matmul
from ...base.progress import portion
from ..radial import RadialTable, cached_radial_factors
from ..series.grid import OrderGrid
from .arrangement import Arrangement, Place
from .field import field_weights, is_on_rim
from .system import System, regular_order_0

# `_beneath` applies where the rim is this many times farther away than the wall, as for one cap.
_RIM_TO_WALL_DISTANCE = 200


class WindowsSolution(NamedTuple):
    """The parts of (M36), with a row for each p.

    `flux` and `direct` have a column for each window, or one for all together. The rest have one.
    """

    mu0: Complexes
    #: It has a meaning only inside.
    mu0_over_p: Complexes
    a0: Complexes
    beta: Complexes
    eta: Complexes
    flux: Complexes
    direct: Complexes
    #: The sum of the moduli of the terms of `direct`, and the factor on its rounding error.
    moduli: Floats
    rounding: float
    #: H̃_j at a point of a perfect window that the start almost touches, or 0. See `_beneath`.
    on_wall: Floats

    @property
    def share(self) -> Complexes:
        """w_j/W."""
        return self.flux / _sum(self.flux)

    @property
    def resistance(self) -> Complexes:
        """2/W - β, which does not depend on β. It is twice the resistance of (M8)."""
        return np.asarray(2 / _sum(self.flux) - self.beta)

    @property
    def numerator(self) -> Complexes:
        """H̃_j less `on_wall`, times the `denominator`."""
        return self.direct * self.denominator + self.share * (
            self.a0 - self.eta * _sum(self.direct)
        )

    @property
    def denominator(self) -> Complexes:
        return np.asarray(self.eta + 2 * self.mu0 / _sum(self.flux))

    @property
    def transform(self) -> Complexes:
        return self.numerator / self.denominator + self.on_wall

    @property
    def sum_of_moduli(self) -> Floats:
        """What sets the rounding error. Each window's series counts in proportion to its flux."""
        common = self.moduli + abs((self.a0 + self.on_wall.sum()) / self.denominator)
        return np.asarray(self.rounding * (abs(self.direct) + abs(self.share) * common))


class StartSolver:
    """Solves at one start, and keeps what the laws of all its windows can share."""

    def __init__(self, arrangement: Arrangement, start: Place) -> None:
        self.start, self.distances = start, arrangement.bearings(start).distance
        self.is_on_rim, self._on_wall = is_on_rim(arrangement, start), _beneath(arrangement, start)
        self._weights: dict[tuple[System, OrderGrid, int], Floats] = {}
        self._shares: WeakKeyDictionary[RadialTable, dict[tuple[System, int], Complexes]] = (
            WeakKeyDictionary()
        )

    def solve(
        self, system: System, table: RadialTable, columns: Floats, apart: bool
    ) -> WindowsSolution:
        """Return the solution at some p of a table. `apart` asks for each window."""
        with portion(0, 0.5 if apart else 1):
            flux, coefficients = system.flux(table, columns)
        flux = flux if apart else _sum(flux)
        start, on_wall = self.start, self._on_wall
        direct, moduli = np.zeros_like(flux), np.zeros(len(columns))
        if start.r is None:  # over the volume a_0 averages to 3 μ_0/p, or on a disk to 2 μ_0/p
            a0 = system.arrangement.wall.dimension * table.mu0_over_p[columns]
        elif not start.r or start.direction is None:  # the centre and a shell see the order 0 alone
            a0 = cached_radial_factors(table, start.r, 1).a0[columns]
        else:
            key = system, table.grid, table.first_cutoff
            if key not in self._weights:
                self._weights[key] = field_weights(system, start, *key[1:])
            weights = self._weights[key]
            radial = cached_radial_factors(table, start.r, weights.shape[1])
            a0, factors = radial.a0[columns], radial.a_over_mu[:, columns]
            if on_wall.any():
                a0, factors = a0 - 1, factors - table.neumann_to_dirichlet[: len(factors), columns]
            fields = real_matmul(weights, factors).T
            moduli = (abs(coefficients) @ abs(weights) * radial.modulus[:, columns].T).sum(axis=1)
            if apart:
                with portion(0.5, 1):
                    direct = self._direct_shares(system, table, columns, fields)
            else:
                direct = _sum(fields * coefficients)
        beta, eta = regular_order_0(table, columns)
        return WindowsSolution(
            mu0=table.mu0[columns, None],
            mu0_over_p=table.mu0_over_p[columns, None],
            a0=a0[:, None],
            beta=beta[:, None],
            eta=eta[:, None],
            flux=flux,
            direct=direct,
            moduli=moduli[:, None],
            rounding=system.rounding,
            on_wall=on_wall if apart else on_wall.sum(keepdims=True),
        )

    def _direct_shares(
        self, system: System, table: RadialTable, columns: Floats, fields: Complexes
    ) -> Complexes:
        known, keys = self._shares.setdefault(table, {}), [(system, c) for c in columns.tolist()]
        missing = [place for place, key in enumerate(keys) if key not in known]
        found = system.shares(table, columns[missing], fields[missing])
        known.update(zip((keys[place] for place in missing), found, strict=True))
        return np.array([known[key] for key in keys])


def _beneath(arrangement: Arrangement, start: Place) -> Floats:
    """Return 1 for a perfect window that a point start almost touches, and 0 for each other.

    At the nearest point of the wall, H̃_j is known to be just that. The basis errs there and at the
    start by almost the same amount. So only the difference between the two is computed, and the
    small probabilities of such a start keep their relative accuracy.
    """
    if not start.r or start.direction is None or abs(1 - start.r) > math.pi / _RIM_TO_WALL_DISTANCE:
        return np.zeros(arrangement.count)
    to_rim = arrangement.epsilon - arrangement.bearings(start).theta
    is_close = _RIM_TO_WALL_DISTANCE * abs(1 - start.r) < to_rim
    return np.asarray(1.0 * (is_close & np.isinf(arrangement.kappa)))


def _sum(by_window: Complexes) -> Complexes:
    return np.asarray(by_window.sum(axis=1, keepdims=True))
