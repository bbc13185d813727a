"""H̃(p) for one start by (M36), for all windows together and for each.

    H̃_j = direct_j + w_j (a_0 - η direct)/(2 μ_0 + η W)

w_j is the flux into the window j for the load 1, and `direct_j` that for the start's field without
its order 0. W and `direct` are their sums. Nothing here is singular at p = 0.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ....base.arrays import Complexes, Floats, real_matmul
from ....base.progress import portion
from ...series.grid import OrderGrid
from ..arrangement import Arrangement, Place
from ..media.medium import Medium
from ..system import System
from .field import field_weights, is_on_rim

# `_beneath` applies where the rim is this many times farther away than the wall, as for one cap.
_RIM_TO_WALL_DISTANCE = 200


class WindowsSolution(NamedTuple):
    """The parts of (M36), with a row for each p.

    `flux` and `direct` have a column for each window, or one for all together. The rest have one.
    """

    mu0: Complexes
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
        #: The radius of the window that the start almost touches, or 0.
        self._touched = float(self._on_wall @ arrangement.radii)
        #: The centre, a shell and the volume see the order 0 alone.
        self._sees_angles = bool(start.r) and start.direction is not None
        self._weights: dict[tuple[System, OrderGrid, int], Floats] = {}
        self._shares: WeakKeyDictionary[Medium, dict[tuple[System, int], Complexes]] = (
            WeakKeyDictionary()
        )

    def solve(
        self, system: System, medium: Medium, columns: Floats, apart: bool
    ) -> WindowsSolution:
        """Return the solution at some p of a medium. `apart` asks for each window."""
        with portion(0, 0.5 if apart else 1):
            flux, coefficients = system.flux(medium, columns)
        flux = flux if apart else _sum(flux)
        start, on_wall = self.start, self._on_wall
        direct, moduli = np.zeros_like(flux), np.zeros(len(columns))
        a0 = medium.a0(start.r)[columns]
        if self._touched:
            a0 = a0 - medium.a0(self._touched)[columns]
        if self._sees_angles or medium.has_rest:
            fields, sizes = self._fields_at_start(system, medium, columns)
            moduli = (abs(coefficients) * sizes).sum(axis=1)
            if apart:
                with portion(0.5, 1):
                    direct = self._direct_shares(system, medium, columns, fields)
            else:
                direct = _sum(fields * coefficients)
        beta, eta = medium.regular_order_0(columns)
        return WindowsSolution(
            mu0=medium.mu0[columns, None],
            a0=a0[:, None],
            beta=beta[:, None],
            eta=eta[:, None],
            flux=flux,
            direct=direct,
            moduli=moduli[:, None],
            rounding=system.rounding,
            on_wall=on_wall if apart else on_wall.sum(keepdims=True),
        )

    def _fields_at_start(
        self, system: System, medium: Medium, columns: Floats
    ) -> tuple[Complexes, Floats]:
        """Return each flux function's field at the start, and its terms' sum of moduli."""
        key = system, medium.table.grid, medium.table.first_cutoff
        if key not in self._weights:
            weights = field_weights(system, self.start, *key[1:])
            self._weights[key] = weights if self._sees_angles else weights[:, :1]
        weights = self._weights[key]
        fields = np.empty((len(columns), len(weights)), complex)
        sizes = np.empty(fields.shape)
        for sphere, rows in system.unknowns.of_spheres.items():
            factors = medium.green(self.start.r, sphere, weights.shape[1])[:, columns]
            sizes[:, rows] = abs(factors).T @ abs(weights[rows]).T
            if self._touched:
                factors -= medium.green(self._touched, sphere, weights.shape[1])[:, columns]
            fields[:, rows] = real_matmul(weights[rows], factors).T
        return fields, sizes

    def _direct_shares(
        self, system: System, medium: Medium, columns: Floats, fields: Complexes
    ) -> Complexes:
        known, keys = self._shares.setdefault(medium, {}), [(system, c) for c in columns.tolist()]
        missing = [place for place, key in enumerate(keys) if key not in known]
        found = system.shares(medium, columns[missing], fields[missing], self.start)
        known.update(zip((keys[place] for place in missing), found, strict=True))
        return np.array([known[key] for key in keys])


def _beneath(arrangement: Arrangement, start: Place) -> Floats:
    """Return 1 for a perfect window that a point start almost touches, and 0 for each other.

    At the nearest point of the wall, H̃_j is known to be just that. The basis errs there and at the
    start by almost the same amount. So only the difference between the two is computed, and the
    small probabilities of such a start keep their relative accuracy.
    """
    if not start.r or start.direction is None:
        return np.zeros(arrangement.count)
    to_rim = arrangement.epsilon - arrangement.bearings(start).theta
    is_close = _RIM_TO_WALL_DISTANCE * abs(1 - start.r / arrangement.radii) < to_rim
    is_close &= np.isinf(arrangement.kappa)
    # In a very thin layer a start may be that close to a window on each sphere.
    return np.asarray(1.0 * is_close * (is_close.sum() == 1))


def _sum(by_window: Complexes) -> Complexes:
    return np.asarray(by_window.sum(axis=1, keepdims=True))
