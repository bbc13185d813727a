"""How many flux functions the exact method takes: as many as make two sizes agree."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .arrays import Complexes, Floats, batches
from .field import most_functions, on_rim
from .grading import plain_for
from .origin import Origin
from .radial import RadialTable, table_for
from .transform import Cap, respond

SIZES = (14, 21, 32, 48, 100, 210, 440, 640)
#: The accuracy contract of the exact method.
RTOL, ATOL = 1e-5, 1e-12
#: The error is nearly always well below the change between two sizes. This covers the rest.
MARGIN = 0.2
# Where the contract promises nothing, no more than this is spent.
_THRIFTY = 100
# From afar, a reflecting patch need not be resolved more finely than this.
_COARSEST = 2.5e-4


def ladder(cap: Cap, origin: Origin, depth: float = 1, thrifty: bool = False) -> list[int]:
    """Return the sizes to try in turn: just 1, unless the flux is unknown.

    The flux has boundary layers at the rim, of the width 1/kappa and of the `depth` to which
    particles diffuse, and a small reflecting patch adds one of its own width. Sizes too small to
    see them could agree, so they are passed over.
    """
    if not cap.mixed:
        return [1]
    least = 0.7 * math.sqrt(cap.epsilon / max(depth, origin.distance(cap.flux) / 20))
    if math.isfinite(cap.kappa):
        least = max(least, 0.9 * math.sqrt(cap.kappa * math.sin(cap.epsilon)))
    blur = _COARSEST if origin.theta is None else min(origin.to_rim(cap.flux) / 20, _COARSEST)
    least = max(least, 0.7 * math.sqrt(cap.epsilon / max((math.pi - cap.epsilon) / 4, blur)))
    most = _THRIFTY if thrifty or on_rim(origin, cap.flux) else math.inf
    most = min(most, most_functions(origin, cap.flux))
    sizes = [size for size in SIZES if size <= most]
    return [size for size in sizes if size >= min(least, sizes[-1])]


def change(results: Sequence[Floats]) -> Floats:
    """Return how far a result moved from those of the smaller bases. Two could agree by chance."""
    fine, coarse, coarsest = results
    return np.maximum(abs(fine - coarse), abs(fine - coarsest) / 8)


def misfit(error: Floats, value: Floats) -> Floats:
    """Return an error as a share of the one that the contract allows."""
    return error / (RTOL * abs(value) + ATOL)


def whole_sphere(cap: Cap) -> Cap:
    """Return the problem that a start under the cap sees until it could have reached the rim."""
    return Cap(math.pi, cap.kappa, exterior=cap.exterior)


def laplace(cap: Cap, origin: Origin, p: Complexes) -> tuple[Complexes, bool]:
    """Return the transform at finite p off its poles, and whether it meets the contract."""
    values, off = np.empty_like(p), np.zeros(len(p))
    rank = np.argsort(abs(p))
    for rows in batches(len(p)):
        at = rank[rows]
        values[at], off[at] = _refine(cap, origin, table_for(p[at], cap.exterior, cap.flux.orders))
    return values, not (off > 1).any()


def _refine(cap: Cap, origin: Origin, table: RadialTable) -> tuple[Complexes, Floats]:
    off = np.zeros(len(table.p))
    if not cap.mixed:
        return respond(cap, origin, table)[0].transform, off
    values, xi = np.empty_like(table.p), np.sqrt(table.p)
    blind = xi.real * origin.clearance(cap.flux) > 45
    if blind.any():
        values[blind] = respond(whole_sphere(cap), origin, table)[0].transform[blind]
    left = np.flatnonzero(~blind)
    # Near the negative axis a wave from the rim crosses the whole cap.
    waves = abs(xi.imag[abs(table.p.imag) < -table.p.real]).max(initial=0)
    cap = replace(cap, plain=plain_for(waves * cap.epsilon))
    for size in ladder(cap, origin, 1 / abs(xi[left]).max(initial=1)) if len(left) else ():
        results = [part.transform for part in respond(replace(cap, size=size), origin, table, left)]
        values[left], off[left] = results[0], misfit(change(results), results[0])
        # One value agrees by chance more easily than a whole decade does.
        if not len(left := left[off[left] > MARGIN / 2]):
            break
    return values, off
