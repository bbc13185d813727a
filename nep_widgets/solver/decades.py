"""The distribution over one decade of time, from the transform on its contour."""

from typing import NamedTuple

import numpy as np

from . import contour
from .arrays import Floats
from .origin import Origin
from .transform import Cap, respond

# Measured errors reach a few times the estimate. The ceiling keeps zeroing within the contract.
_SAFETY, _CEILING = 16, 5e-13


class Decade(NamedTuple):
    """Samples at the contour's times."""

    cdf: Floats
    #: t times the density.
    rate: Floats
    #: Below this a value of either cannot be told from rounding.
    floor: float


def solve(cap: Cap, origin: Origin, decades: range) -> list[Decade]:
    """Invert the transform over some decades of one band."""
    table = contour.band_table(contour.band_of(decades.start), cap.exterior)
    response = respond(cap, origin, table, contour.columns(decades), keep=True)
    cdf, rate = contour.invert(response.transform)
    floor = np.minimum(_SAFETY * contour.rounding(response.magnitude), _CEILING)
    return [*map(Decade, cdf, rate, floor.tolist())]
