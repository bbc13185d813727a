"""The earliest times (M20): when the first particles can arrive, and the law before a flat wall.

cdf(t) ∝ erfc(z) - exp(-z²) erfcx(z + κ√t),    z = distance/(2√t)
"""

import math

import numpy as np
from scipy.special import erfcx

from ...base.arrays import Floats

#: A probability below exp(-45) = 3e-20 is neglected.
#: The largest prefactor, 700 in t H(t) from the centre of a ball, makes that 2e-17.
NEGLIGIBLE_EXPONENT = 45


def arrival_times(distance: float, rate: float, exponent: float) -> tuple[float, float]:
    """Return the two times at which exp(-distance²/4t - rate t) is exp(-exponent) times its peak.

    With rate = 0 and `NEGLIGIBLE_EXPONENT` they are distance²/180 and infinity.
    """
    peak = distance * math.sqrt(rate)
    larger = peak + exponent + math.sqrt(exponent * (exponent + 2 * peak))
    return distance**2 / (2 * larger), larger / (2 * rate) if rate else math.inf


def flat_wall(t: Floats, distance: float, kappa: float) -> tuple[Floats, Floats]:
    """Return the cdf and t H(t) at a distance from a reactive plane, up to a common factor."""
    root = np.sqrt(t)
    z = distance / (2 * root)
    gaussian, peak = np.exp(-z * z), 1 / math.sqrt(math.pi)
    if math.isinf(kappa):
        return gaussian * erfcx(z), gaussian * z * peak
    if kappa * root.max() < 1e-6:  # to first order in kappa, where the full form would cancel
        return 2 * root * gaussian * (peak - z * erfcx(z)), root * gaussian * peak
    y = kappa * root
    return gaussian * (erfcx(z) - erfcx(z + y)), gaussian * y * (peak - y * erfcx(z + y))
