"""The series that carries the cap's flux to the start.

Its terms (n + 1/2) B_nk P_n(cos theta) are products of two waves, so they have the frequencies
theta + epsilon and theta - epsilon. Beside the rim the second is slow and the series long. Then
only its beginning is summed term by term, and the slow wave alone is followed to the end.
"""

import math
from functools import lru_cache

import numpy as np

from .arrays import Floats, frozen
from .flux import FluxBasis
from .legendre import polynomials, waves, wavy_from
from .orders import LONGEST, TOP, OrderGrid, fade, fade_length
from .origin import Origin
from .rules import sum_rule
from .short import short_grid

# The most terms that are taken one by one, and that the slow wave is followed for.
_MOST_SUMMED, _MOST_FOLLOWED = 1.5 * LONGEST, 0.6 * TOP
# Following the slow wave costs about as much as this many terms.
_OVERHEAD = 8192


def on_rim(origin: Origin, flux: FluxBasis) -> bool:
    """Tell whether the start is too close to the rim for its series to converge."""
    if math.isfinite(flux.orders) or (needed := min(_lengths(origin, flux))) <= _MOST_SUMMED:
        return False
    return needed > _MOST_FOLLOWED or math.isinf(_fast_wave(origin, flux)[1])


def most_functions(origin: Origin, flux: FluxBasis) -> float:
    """Return the number of flux functions past which the series would not fit in memory."""
    return flux.epsilon * LONGEST if min(_lengths(origin, flux)) > _MOST_SUMMED else math.inf


@lru_cache(maxsize=32)
def field_weights(origin: Origin, flux: FluxBasis, grid: OrderGrid) -> Floats:
    """Collect the series onto the grid, one column for each k."""
    decayed, faded = _lengths(origin, flux)
    if decayed == 1:
        return _summed(origin, flux, grid, 1)
    if math.isfinite(flux.orders):
        count = flux.orders if grid.rough else min(decayed, flux.orders)
        return _summed(origin, flux, grid, count)
    needed = min(decayed, faded)
    begin, length = _fast_wave(origin, flux)
    begin = max(begin, flux.wavy, grid.rough, grid.dense)
    if needed > begin + length + _OVERHEAD:
        head = _summed(origin, flux, grid, begin, length)
        weights = _slow_wave(origin, flux, grid, begin, length)
        weights[: len(head)] += head
        return frozen(weights)
    if math.isinf(length):
        # On the rim the series will not converge, so it need not be slow as well.
        needed = LONGEST // 8 if on_rim(origin, flux) else min(needed, LONGEST)
    if needed < decayed:
        return _summed(origin, flux, grid, grid.rough, needed)
    return _summed(origin, flux, grid, grid.rough + needed)


def _lengths(origin: Origin, flux: FluxBasis) -> tuple[float, float]:
    """Return the terms needed if they are left to decay, and if they are faded out."""
    if not origin.r or origin.theta is None:
        return 1, math.inf
    decayed = 1 + 40 / abs(math.log(origin.r)) if origin.r != 1 else math.inf
    return decayed, fade_length(abs(origin.theta - flux.epsilon))


def _fast_wave(origin: Origin, flux: FluxBasis) -> tuple[float, float]:
    """Return where the fast wave can begin to fade, and the length that it takes, if affordable."""
    theta, epsilon = origin.theta or 0.0, flux.epsilon
    begin = max(wavy_from(theta), wavy_from(epsilon))
    # A flux's waves begin at 0.6 epsilon, and whole orders see frequencies only up to pi.
    length = max(fade_length(min(theta + 0.6 * epsilon, 2 * math.pi - theta - epsilon)), 256)
    return begin, length if begin + length <= LONGEST else math.inf


def _summed(
    origin: Origin, flux: FluxBasis, grid: OrderGrid, whole: float, fading: float = 0
) -> Floats:
    """Collect so many terms as they are, and so many more while they fade."""
    nu = np.arange(math.ceil(whole + fading)) + 0.5
    angular = nu * polynomials(origin.theta or 0.0, len(nu))
    if fading:
        angular *= fade(nu - whole, fading)
    return frozen(flux.collect(grid, angular))


def _slow_wave(
    origin: Origin, flux: FluxBasis, grid: OrderGrid, begin: float, length: float
) -> Floats:
    """Collect the slow wave, fading it in as the terms themselves fade out."""
    theta, whole = origin.theta or 0.0, begin + length
    decayed, faded = _lengths(origin, flux)
    faded = min(faded, _MOST_FOLLOWED)

    def frequency(start: int) -> float:
        fades = fade_length(faded) + (fade_length(length) if start < whole else 0)
        return abs(theta - flux.epsilon) + flux.drift(max(start, begin)) + fades

    end, tall = min(decayed, whole + faded), short_grid(grid, math.inf)
    rule = sum_rule(tall, begin, end, frequency)
    share = (1 - fade(rule.nu - begin, length)) * fade(rule.nu - whole, faded)
    angular = waves(theta, rule.nu) * (rule.nu * rule.weights * share / 2)
    real, imaginary = flux.waves_at(rule.nu)
    weights = np.zeros((flux.size, tall.size))
    rule.add(real * angular.real + imaginary * angular.imag, weights)
    return weights[:, : next(nodes.stop for start, nodes in grid.octaves if end <= 2 * start)].T
