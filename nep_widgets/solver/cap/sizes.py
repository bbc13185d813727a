"""How many flux functions the exact method tries: at least K = 0.7 √(ε/w) for a layer of width w.

Like any polynomial basis, K functions resolve about ε/K² beside the rim. Smaller bases all miss a
thinner layer alike, so they could agree in (M25) and still be wrong. The factors here are
empirical: `python -m tests.benchmarks constants` checks the results against the largest basis.
"""

import math

from ..inversion.resolvent import Lengths
from .cap import Cap, ScaledStart
from .gegenbauer import RUN_ENDS

#: The sizes. The error falls as K^-6, so each step gains a factor of 10 or more.
SIZES = (14, 21, 32, 48, 100, 210, 440, 640)
# The largest size where the contract cannot be met anyway, or promises nothing.
_LARGEST_OUTSIDE_CONTRACT = 100
# A layer this many times thinner than its distance from the start need not be resolved.
_DISTANCE_PER_WIDTH = 20
# A reflecting patch is resolved down to this width, whatever its distance from the start.
_FINEST_FROM_AFAR = 2.5e-4


def sizes_to_try(cap: Cap, start: ScaledStart, lengths: Lengths, most: float) -> list[int]:
    """Return the sizes, up to `most`, that can resolve every layer of the flux at the rim."""
    # One layer is as wide as the distance that particles diffuse.
    width = max(lengths.shortest, start.distance(cap) / _DISTANCE_PER_WIDTH)
    # A small reflecting patch adds one of a quarter of its radius.
    finest = _FINEST_FROM_AFAR
    if start.theta is not None:
        finest = min(start.rim_distance(cap) / _DISTANCE_PER_WIDTH, finest)
    width = min(width, max((math.pi - cap.epsilon) / 4, finest))
    least = 0.7 * math.sqrt(cap.epsilon / width)
    # A finite reactivity rounds off the flux's singularity over a width of 1/κ.
    if math.isfinite(cap.kappa):
        least = max(least, 0.9 * math.sqrt(cap.kappa * math.sin(cap.epsilon)))
    most = most if lengths.in_contract else min(most, _LARGEST_OUTSIDE_CONTRACT)
    sizes = [size for size in SIZES if size <= most]
    return [size for size in sizes if size >= min(least, sizes[-1])]


def functions_for_wave(cap: Cap, wavenumber: float) -> float:
    """Return how many functions a flux needs that oscillates across the cap.

    A wave of x radians takes a polynomial of a degree just over x. The basis has even degrees,
    so that is x/2 functions. The rest is a margin.
    """
    return 10 + 0.6 * wavenumber * cap.epsilon


def ungraded_for_wave(cap: Cap, wavenumber: float) -> int:
    """Return how many functions need an unknown of their own for that flux."""
    # Past 210 unknowns the weights of `products.py` would take over 100 MB.
    return min(end for end in RUN_ENDS if end >= min(functions_for_wave(cap, wavenumber), 210))
