"""The sum A(p) of (M7) for the exact method's flux functions, by the split (M16).

    Σ_n ν B_nk B_nl / μ_n = Σ_n χ ν B_nk B_nl / μ_n + ∫ (1 - χ) ν mean(B_k B_l) / μ dν

At high orders B_nk is the real part of a wave W_k, so B_nk B_nl oscillates about the smooth mean
Re(W_k conj(W_l))/2. The cutoff χ sums the oscillation to zero, and the mean is integrated to ∞.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Protocol

import numpy as np

from ...base.arrays import Complexes, Floats, batches, frozen
from .grid import ReducedGrid, cutoff, cutoff_bandwidth, cutoff_length
from .rules import Rule, integral_rule, sum_rule

# A reflecting patch that would need a longer cutoff is under 1e-6 across, and has no effect.
_LONGEST_CUTOFF = 2**26
# This many products at a time stay in the processor's cache.
_PRODUCTS_AT_ONCE = 2**15


class ContinuousBasis(Protocol):
    """A basis whose moments are known between whole orders too, as Gauss rules need.

    The members without a description are those of `FluxBasis`.
    """

    def __hash__(self) -> int: ...

    @property
    def epsilon(self) -> float: ...

    @property
    def functions(self) -> int: ...

    @property
    def nested_sizes(self) -> tuple[int, ...]: ...

    @property
    def waves_from(self) -> float: ...

    def frequency_spread(self, nu: float) -> float: ...

    def moment_waves(self, nu: Floats) -> Floats: ...

    def moments_at(self, nu: Floats) -> Floats:
        """Return B_nk at rising ν = n + 1/2, one row for each k."""


def coupling_matrices(basis: ContinuousBasis, reduced: ReducedGrid, radial: Complexes) -> Complexes:
    """Return Σ_n ν B_nk B_nl radial_n, a K by K matrix for each column of `radial`."""
    weights, pair_index = pair_weights(basis, reduced)
    return reduced.sum(weights, radial)[pair_index].transpose(2, 0, 1)


def pair_weights(basis: ContinuousBasis, reduced: ReducedGrid) -> tuple[Floats, Floats]:
    """Return the node weights, one row for each pair k <= l, and the row of each (k, l)."""
    # The weights take under 3 MB up to 40 unknowns, and up to 40 MB beyond. So fewer are cached.
    return (_weights_of_small if basis.nested_sizes[0] <= 40 else _weights_of_large)(basis, reduced)


def _pair_weights(basis: ContinuousBasis, reduced: ReducedGrid) -> tuple[Floats, Floats]:
    size = basis.nested_sizes[0]
    first, second = np.triu_indices(size)
    pair_index = np.empty((size, size), int)
    pair_index[first, second] = pair_index[second, first] = np.arange(len(first))
    weights = np.zeros((len(first), reduced.size))
    for rule, factors, chi in _parts(basis, reduced):
        weighted = factors * (rule.nu * rule.weights * chi)
        for pairs in batches(len(first), max(_PRODUCTS_AT_ONCE // len(chi), 32)):
            # The axes are the parts of a wave (real, imaginary), the pairs and the points.
            terms = np.einsum("api,api->pi", weighted[:, first[pairs]], factors[:, second[pairs]])
            rule.add_node_weights(terms, weights[pairs])
    return frozen(weights), frozen(pair_index)


_weights_of_small = lru_cache(maxsize=12)(_pair_weights)
_weights_of_large = lru_cache(maxsize=4)(_pair_weights)


def _parts(basis: ContinuousBasis, reduced: ReducedGrid) -> Iterator[tuple[Rule, Floats, Floats]]:
    """Yield (rule, factors, chi) for each part of (M16).

    Its terms are chi ν (f_k f_l, summed over the factors f). With the real and imaginary parts of W
    as the two factors, that sum is Re(W_k conj(W_l)).
    """
    grid, epsilon = reduced.grid, basis.epsilon
    # Products oscillate with the frequency 2ε, which at whole orders is the same as 2(π - ε).
    lowest = min(epsilon, math.pi - epsilon)
    # The highest functions begin to oscillate below that frequency, which takes a longer cutoff.
    # The factor is empirical. With it the sums obey Parseval's identity to 1e-12, as a test holds.
    length = cutoff_length(2 * lowest) * (1 + basis.functions / 200)
    length = min(max(length, grid.single_orders / 2), _LONGEST_CUTOFF)
    begin = max(basis.waves_from, grid.first_cutoff)
    if begin < grid.single_orders < begin + length < 2 * grid.single_orders:
        # So steep a cutoff must not lie where the grid's weights pass from a sum to an integral.
        begin = grid.single_orders
    end = begin + length

    def chi_frequency(first: int) -> float:
        # The added 4 radians an octave make `integral_rule` use a Gauss rule wherever χ falls.
        return cutoff_bandwidth(length) + 4 / first if begin < 2 * first and first < end else 0

    def mean_frequency(first: int) -> float:
        return basis.frequency_spread(max(first, begin))

    # The sum under the cutoff.
    switch = 2 ** math.ceil(math.log2(max(begin, grid.single_orders))) if lowest < epsilon else end
    rule = sum_rule(reduced, 0, min(switch, end), lambda n: 2 * epsilon + chi_frequency(n))
    yield rule, basis.moments_at(rule.nu)[None], cutoff(rule.nu - begin, length)

    # For ε > π/2, its rest. At whole orders, B is ± the real part of W times i exp(-iπν). The signs
    # cancel in a product, and that wave has the lower frequency π - ε, so it needs fewer points.
    if switch < end - length / 100:  # the last hundredth of a cutoff is below rounding error
        rule = sum_rule(
            reduced, switch, end, lambda n: 2 * (lowest + mean_frequency(n)) + chi_frequency(n)
        )
        (real, imaginary), phase = basis.moment_waves(rule.nu), np.pi * (rule.nu % 2)
        slower = real * np.sin(phase) - imaginary * np.cos(phase)
        yield rule, slower[None], cutoff(rule.nu - begin, length)

    # The integral of the mean.
    rule = integral_rule(reduced, begin, lambda n: mean_frequency(n) + chi_frequency(n))
    yield rule, basis.moment_waves(rule.nu), (1 - cutoff(rule.nu - begin, length)) / 2
