"""The node weights (M14) of the series (M33): the field of each flux function at the start.

As for one cap, a series ends where a_n(r) has decayed, or near the wall under a cutoff (M15) whose
length is set by the angle between the start and the window's rim.
"""

import math
from collections.abc import Iterator

import numpy as np

from ....base.arrays import Floats, batches, frozen
from ...series.blocks import octave_interpolation
from ...series.grid import OrderGrid, cutoff
from ..arrangement import Arrangement, Kind, Place
from ..response import bessel_moments
from ..system import System
from ..unknowns import Block

# A series ends where a_n is exp(-30), or under a cutoff that errs by exp(-(130/24)²) = exp(-29).
_DECAY, _CUTOFF_RADIANS = 30, 130
# This many terms take about a second for a large basis. A series that needs more gets a warning.
_LONGEST = 2**19
_ORDERS_AT_ONCE = 4096


def is_on_rim(arrangement: Arrangement, start: Place) -> bool:
    """Tell whether the start is too close to a rim for its series to converge."""
    return bool(np.minimum(*_lengths(arrangement, start)).max() > 1.3 * _LONGEST)


def field_weights(system: System, start: Place, grid: OrderGrid, first: int) -> Floats:
    """Return a row of weights for each flux function. No cutoff begins before the order `first`."""
    arrangement = system.arrangement
    bearings, (decays, cutoffs) = arrangement.bearings(start), _lengths(arrangement, start)
    counts = first + np.ceil(np.minimum(np.minimum(decays, cutoffs), _LONGEST)).astype(int)
    # The nodes past the octave in which the longest series ends have no weight, and are left out.
    nodes = int(counts.max())
    if nodes > grid.single_orders:
        nodes = next(places.stop for n, places in grid.octaves if nodes <= 2 * n)
    weights = np.zeros((system.unknowns.functions, nodes))
    of_kind: dict[Kind, list[Block]] = {}
    for block in system.unknowns.blocks:
        of_kind.setdefault(block.functions.kind, []).append(block)
    for kind, windows in arrangement.kinds.items():
        if kind.epsilon == math.pi:  # a uniform flux has the order 0 alone
            continue
        blocks, wall = of_kind[kind], arrangement.wall
        degrees = max(block.functions.m + 2 * block.functions.size for block in blocks)
        low = bessel_moments(wall, kind, degrees, grid.nu[: min(nodes, grid.single_orders)])
        for row, window in enumerate(windows.tolist()):
            count, phi = counts[window], bearings.phi[window]
            angular = wall.harmonics(bearings.theta[window], count, len(blocks) - 1)
            if decays[window] > count - first:
                angular *= cutoff(np.arange(count) + (0.5 - first), count - first)
            for nu, places, interpolation in _runs(grid, count):
                is_low = interpolation is None
                moments = low[:, : len(nu)] if is_low else bessel_moments(wall, kind, degrees, nu)
                for m, block in enumerate(blocks):
                    terms = moments[m::2][: block.functions.size] * angular[m, nu.astype(int)]
                    terms = terms if interpolation is None else terms @ interpolation.T
                    waves = math.cos(m * phi), math.sin(m * phi)
                    for functions, wave in zip(block.coefficients[row], waves, strict=False):
                        weights[functions, places] += wave * terms
    return frozen(weights)


def _lengths(arrangement: Arrangement, start: Place) -> tuple[Floats, Floats]:
    """Return for each window the terms until a_n has decayed, and the length of a cutoff."""
    zeros = np.zeros(arrangement.count)
    if not start.r or start.direction is None or arrangement.epsilon[0] == math.pi:
        return zeros + 1, zeros + np.inf
    to_rim = abs(arrangement.bearings(start).theta - arrangement.epsilon)
    decay = 1 + _DECAY / np.maximum(abs(np.log(start.r / arrangement.radii)), 1e-300)
    return decay, _CUTOFF_RADIANS / np.maximum(to_rim, 1e-300)


def _runs(grid: OrderGrid, count: int) -> Iterator[tuple[Floats, slice, Floats | None]]:
    """Yield runs of orders, their nodes, and the nodes' Lagrange polynomials where they differ."""
    single = min(count, grid.single_orders)
    yield grid.nu[:single], slice(0, single), None
    for first, nodes in grid.octaves:
        nu = np.arange(first, min(2 * first, count)) + 0.5
        if not len(nu):
            return
        for part in batches(len(nu), _ORDERS_AT_ONCE):
            yield nu[part], nodes, octave_interpolation(nu[part] / first)
