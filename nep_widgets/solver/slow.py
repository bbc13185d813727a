"""What the transform says near p = 0: the mean, and the slowest mode of a narrow escape."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from .arrays import Floats
from .contour import SLOW_COLUMNS, SLOW_NODES, band_table
from .origin import Origin
from .resolution import MARGIN, RTOL, change, ladder
from .transform import Cap, Response, respond

# The parts of the transform have no pole before p = -4.33, so the slow nodes interpolate them
# on [-1, 0] to rounding.
_SIZE = len(SLOW_NODES)
_DEGREES = np.arange(_SIZE)
_TO_SERIES = np.linalg.inv(chebvander(2 * SLOW_NODES + 1, _SIZE - 1))
_TO_SLOPE = np.polynomial.chebyshev.chebder(_TO_SERIES, scl=2)
# The relative error of the sums over the orders.
_SUM_ERROR = 1e-12


class Slow(NamedTuple):
    """The response on the slow nodes, which end with p = 0."""

    #: The cap at the resolution that was needed.
    cap: Cap
    response: Response
    #: The mean inside the ball, the reaction probability outside.
    value: float
    #: The estimated relative error of that value, of the slowest rate and of its amplitude.
    error: float


@lru_cache(maxsize=32)
def solve_slow(cap: Cap, origin: Origin) -> Slow:
    """Solve near p = 0 at the resolution that the mean and the slowest mode need."""
    for size in ladder(cap, origin):
        rung = cap if size == cap.size else replace(cap, size=size)
        responses = respond(rung, origin, band_table(0, cap.exterior), SLOW_COLUMNS, keep=True)
        fine, values = responses[0], [_static_value(cap, origin, part) for part in responses]
        if not cap.mixed:
            return Slow(cap, fine, values[0], 0.0)
        scale = abs(min(values[0], 1 - values[0]) if cap.exterior else values[0]) + 1e-300
        # Just off a perfect cap the mean is a small difference of two sums.
        noise = _SUM_ERROR * (values[0] if cap.exterior else abs(fine.resistance[-1])) / scale
        shift = change([part.resistance for part in responses]).max()
        error = max(change([*np.array(values)]) / scale, shift / (abs(fine.resistance[-1]) + 0.1))
        if error < max(MARGIN * RTOL, noise):
            break
    return Slow(rung, fine, values[0], float(max(error, noise)))


def _static_value(cap: Cap, origin: Origin, slow: Response) -> float:
    if cap.exterior:
        return float(slow.transform[-1].real)
    # The closed form of the mean: the slope of the transform at 0.
    to_wall = 1 / 15 if origin.r is None else (1 - origin.r) * (1 + origin.r) / 6
    return to_wall + 2 / 3 * float((slow.resistance[-1] - slow.field[-1]).real)


def slowest_mode(slow: Response) -> tuple[float, float] | None:
    """Return the lowest decay rate and its amplitude, if that rate is below 1."""
    if slow.denominator[0].real >= 0:
        return None
    # The denominator is 1/2 + p y(p); solving it so keeps every digit of a tiny rate.
    y = (slow.resistance * band_table(0, False).mu0_over_p[SLOW_COLUMNS]).real
    series = np.zeros((3, _SIZE))
    series[0], series[2] = _TO_SERIES @ y, _TO_SERIES @ slow.numerator.real
    series[1, :-1] = _TO_SLOPE @ y
    p = max(-0.5 / float(y[-1]), -1.0)
    while True:
        value, slope, numerator = _evaluate(series, p)
        step = (0.5 + p * value) / (value + p * slope)
        p = max(p - step, -1.0)
        if not abs(step) > -1e-13 * p:
            return -p, numerator / (value + p * slope)


def _evaluate(series: Floats, p: float) -> list[float]:
    return [*map(float, series @ np.cos(_DEGREES * np.arccos(2 * p + 1)))]
