"""The distribution over one decade of time, from the transform on its contour."""

from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np

from . import contour
from .arrays import Floats
from .origin import Origin
from .resolution import MARGIN, SIZES, change, ladder, misfit, whole_sphere
from .transform import Cap, respond

# Measured errors reach a few times the estimate. The ceiling keeps zeroing within the contract.
_SAFETY, _CEILING = 16, 5e-13
# The accuracy contract begins with this decade.
_PROMISED = -6


class Decade(NamedTuple):
    """Samples at the contour's times."""

    cdf: Floats
    #: t times the density.
    rate: Floats
    #: Below this a value of either cannot be told from rounding.
    floor: float
    #: How both changed from a smaller flux basis, and that as a share of the allowed error.
    change: Floats
    misfit: Floats
    #: The number of flux functions that it took.
    size: int


def solve(cap: Cap, origin: Origin, decades: list[int]) -> dict[int, Decade]:
    """Invert the transform over some decades of one band, each at the resolution that it needs."""
    if not cap.mixed:
        return _invert(cap, origin, decades)
    unaware = origin.clearance(cap.flux) ** 2 / 180
    blind = [decade for decade in decades if 10.0 ** (decade + 1) < unaware]
    solved = _invert(whole_sphere(cap), origin, blind) if blind else {}
    ladders = {
        decade: ladder(cap, origin, 10 ** (decade / 2), thrifty=decade < _PROMISED)
        for decade in decades
        if decade not in blind
    }
    for size in SIZES:
        if due := [decade for decade, sizes in ladders.items() if size in sizes]:
            solved |= _invert(replace(cap, size=size), origin, due)
            for decade in due:
                if solved[decade].misfit.max() <= MARGIN:
                    del ladders[decade]
    return solved


def _invert(cap: Cap, origin: Origin, decades: list[int]) -> dict[int, Decade]:
    table = contour.band_table(contour.band_of(decades[0]), cap.exterior)
    responses = respond(cap, origin, table, contour.columns(decades), keep=True)
    results = [contour.invert(response.transform) for response in responses]
    cdf, rate = results[0][:, 0], results[0][:, 1]
    floor = np.minimum(_SAFETY * contour.rounding(responses[0].magnitude), _CEILING)
    moved, off = np.zeros_like(results[0]), np.zeros_like(cdf)
    if cap.mixed:
        moved = change(results)
        off = np.maximum(misfit(moved[:, 0], np.minimum(cdf, 1 - cdf)), misfit(moved[:, 1], rate))
    return dict(
        zip(
            decades,
            map(Decade, cdf, rate, floor.tolist(), moved, off, repeat(cap.size)),
            strict=True,
        )
    )
