"""The shape of the cdf at times too short for the tables, when the wall looks flat."""

import math

import numpy as np
from scipy.special import erfcx

from .arrays import Floats


def flat_wall(t: Floats, distance: float, kappa: float) -> tuple[Floats, Floats]:
    """Return the cdf and t times the density at a distance from a reactive plane, to a factor."""
    root = np.sqrt(t)
    x = distance / (2 * root)
    gauss = np.exp(-x * x)
    if math.isinf(kappa):
        return gauss * erfcx(x), gauss * x / math.sqrt(math.pi)
    if kappa * root.max() < 1e-6:  # to first order in kappa, where the full form would cancel
        peak = 1 / math.sqrt(math.pi)
        return 2 * root * gauss * (peak - x * erfcx(x)), root * gauss * peak
    reach = kappa * root
    tail = erfcx(x + reach)
    return gauss * (erfcx(x) - tail), gauss * reach * (1 / math.sqrt(math.pi) - reach * tail)
