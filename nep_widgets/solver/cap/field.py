"""The node weights (M14) of the series (M5) at the start, for each flux function.

    Σ_n ν B_nk P_n(cos θ) a_n(r)/μ_n,    ν = n + 1/2

The series is ended in one of three ways.

1. Off the wall a_n decays as exp(-n |ln r|), and the sum simply stops when that is negligible.
2. On or near the wall a smooth cutoff (M15) ends it. B_nk oscillates as cos νε and P_n as cos νθ,
   so their product has a fast part, of the frequency θ + ε, and a slow part, of |θ - ε|. The slow
   part sets the length of the cutoff.
3. Beside the rim that length is huge. Then the terms are summed only until a cutoff has removed the
   fast part, and a Gauss rule sums the slow part alone from there on.
"""

import math
from functools import lru_cache

import numpy as np

from ...base.arrays import Floats, frozen
from ..series.grid import (
    LAST_OCTAVE,
    LONGEST_SERIES,
    SINGLE_ORDERS,
    OrderGrid,
    cutoff,
    cutoff_bandwidth,
    cutoff_length,
    reduced_grid,
)
from ..series.rules import sum_rule
from ..special import legendre
from .basis import FluxBasis
from .cap import Cap, ScaledStart

# A cutoff that is 1.5 times too short still errs by only 1e-7, so this long a series is accepted.
_LONGEST_SUMMED = 1.5 * LONGEST_SERIES
# The slow part must end within the grid's octaves, with room to spare for the fast part.
_LONGEST_SLOW_PART = 0.6 * LAST_OCTAVE
# Summing the slow part apart takes about as long as this many more terms.
_COST_OF_SLOW_PART = 8192
# A series that cannot converge gets a warning, so only this many terms are spent on it.
_TERMS_ON_RIM = LONGEST_SERIES // 8


@lru_cache(maxsize=32)
def field_weights(start: ScaledStart, basis: FluxBasis, grid: OrderGrid, first: int = 0) -> Floats:
    """Return the weights (M14) for the coefficients ν B_nk P_n(cos θ), one column for each k.

    No cutoff begins before the order `first`. The earlier it begins the better, for it also removes
    the high orders, in which the error of the flux basis lies.
    """
    if not start.r or start.theta is None:  # the centre and a shell see the order 0 alone
        return _summed(0.0, basis, grid, 1)
    theta = start.theta
    decay_length, slow_length = _lengths(start, basis.epsilon)
    if math.isfinite(basis.orders):  # the user has set `terms`, or ε = π
        count = min(max(first, SINGLE_ORDERS) + decay_length, basis.orders)
        return _summed(theta, basis, grid, count)
    length = min(decay_length, slow_length)
    if fast_cutoff := _fast_cutoff(theta, basis.epsilon):
        fast_begin = max(fast_cutoff[0], basis.waves_from, first, grid.single_orders)
        if length > fast_begin + fast_cutoff[1] + _COST_OF_SLOW_PART:
            return _in_two_parts(start, basis, grid, fast_begin, fast_cutoff[1])  # way 3
    else:
        length = min(length, LONGEST_SERIES) if length <= _LONGEST_SUMMED else _TERMS_ON_RIM
    if length < decay_length:
        return _summed(theta, basis, grid, first, cutoff_over=length)  # way 2
    return _summed(theta, basis, grid, first + decay_length)  # way 1


def is_on_rim(start: ScaledStart, cap: Cap) -> bool:
    """Tell whether the start is too close to the rim for its series to converge."""
    length = min(_lengths(start, cap.epsilon))
    if math.isfinite(cap.orders) or length <= _LONGEST_SUMMED:
        return False
    return length > _LONGEST_SLOW_PART or not _fast_cutoff(start.theta or 0, cap.epsilon)


def most_functions(start: ScaledStart, cap: Cap) -> float:
    """Return a limit on the number K of flux functions, for a start beside the rim.

    Way 3 sums all terms before `waves_from`, about 2.5 K/ε, one by one. They must fit in memory.
    """
    is_long = min(_lengths(start, cap.epsilon)) > _LONGEST_SUMMED
    return cap.epsilon * LONGEST_SERIES if is_long else math.inf


def _lengths(start: ScaledStart, epsilon: float) -> tuple[float, float]:
    """Return the terms until a_n is exp(-40), and the length of a cutoff of the slow part."""
    if not start.r or start.theta is None:
        return 1, math.inf
    decay_length = 1 + 40 / abs(math.log(start.r)) if start.r != 1 else math.inf
    return decay_length, cutoff_length(abs(start.theta - epsilon))


def _fast_cutoff(theta: float, epsilon: float) -> tuple[float, float] | None:
    """Return where a cutoff of the fast part can begin, and its length; None if too long."""
    begin = max(legendre.waves_from(theta), legendre.waves_from(epsilon))
    # At `waves_from` the moments' frequency is only √(1 - 1/1.25²) ε = 0.6 ε. And at whole orders,
    # a frequency ω above π cannot be told from 2π - ω.
    frequency = min(theta + 0.6 * epsilon, 2 * math.pi - theta - epsilon)
    length = max(cutoff_length(frequency), SINGLE_ORDERS)
    return (begin, length) if begin + length <= LONGEST_SERIES else None


def _summed(
    theta: float, basis: FluxBasis, grid: OrderGrid, count: float, cutoff_over: float = 0
) -> Floats:
    """Return the weights of `count` whole terms, and of so many more under a cutoff."""
    nu = np.arange(math.ceil(count + cutoff_over)) + 0.5
    terms = nu * legendre.polynomials(theta, len(nu))
    if cutoff_over:
        terms *= cutoff(nu - count, cutoff_over)
    return frozen(basis.node_weights(grid, terms))


def _in_two_parts(
    start: ScaledStart, basis: FluxBasis, grid: OrderGrid, fast_begin: float, fast_length: float
) -> Floats:
    """Return the weights of χ_fast (all terms) + (1 - χ_fast) χ_slow (their slow part)."""
    theta, fast_end = start.theta or 0.0, fast_begin + fast_length
    decay_length, slow_length = _lengths(start, basis.epsilon)
    slow_length = min(slow_length, _LONGEST_SLOW_PART)

    def frequency(first: int) -> float:
        slow = abs(theta - basis.epsilon) + basis.frequency_spread(max(first, fast_begin))
        return (
            slow
            + cutoff_bandwidth(slow_length)
            + cutoff_bandwidth(fast_length) * (first < fast_end)
        )

    # a_n is no polynomial in 1/ν, so this grid keeps every octave.
    end, all_octaves = min(decay_length, fast_end + slow_length), reduced_grid(grid, math.inf)
    rule = sum_rule(all_octaves, fast_begin, end, frequency)
    chi = (1 - cutoff(rule.nu - fast_begin, fast_length)) * cutoff(rule.nu - fast_end, slow_length)
    # B_nk and P_n are the real parts of waves W and V. The slow part of B P is Re(W conj(V))/2.
    angular = legendre.waves(theta, rule.nu) * (rule.nu * rule.weights * chi / 2)
    real, imaginary = basis.moment_waves(rule.nu)
    weights = np.zeros((len(real), all_octaves.size))
    rule.add_node_weights(real * angular.real + imaginary * angular.imag, weights)
    summed = _summed(theta, basis, grid, fast_begin, cutoff_over=fast_length)
    weights[:, : len(summed)] += summed.T
    # The nodes past the octave in which the series ends have no weight, and are left out.
    return frozen(weights[:, : next(nodes.stop for n, nodes in grid.octaves if end <= 2 * n)].T)
