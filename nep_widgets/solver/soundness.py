"""Find out whether the approximation is a probability distribution for a given start.

It makes the flux uniform, so the concentration on the cap is right only on average. Close to
the cap, and for most starts facing a very wide one, the density then turns negative.
"""

import numpy as np

from . import contour
from .curve import Curve
from .field import on_rim
from .tails import ModeTail

# The absolute error that the accuracy contract allows.
_NOISE = 1e-12
# A cut series ripples about zero at short times, as in the paper's figures. That is what was
# asked for, so it fails only when the ripples take this much probability back.
_RIPPLE = 1e-3


def negative_at(curve: Curve) -> float | None:
    """Return a time at which the formula fails to be a distribution, or None if it is one."""
    origin, cap = curve.origin, curve.cap
    # From a uniform start every amplitude is a square.
    if cap.exact or curve.instant or origin.r is None:
        return None
    tail = curve.tail
    solved = curve.solved(curve.first, tail.decade)
    t = np.outer(10.0 ** np.arange(curve.first, tail.decade), contour.SAMPLES).ravel()
    heard = t > (1e-6 if on_rim(origin, cap.flux) else curve.silent_until)
    t = t[heard]
    cdf = np.concatenate([decade.cdf for decade in solved])[heard]
    if cap.terms is None:
        excess = np.maximum(-np.concatenate([decade.rate for decade in solved])[heard], cdf - 1)
        excess -= _NOISE
    else:
        highest = np.maximum.accumulate(np.maximum(cdf, max(curve.atom, 0)))
        excess = np.maximum(highest - cdf, cdf - 1) - _RIPPLE
    if excess.max() > 0:
        return float(t[excess.argmax()])
    if isinstance(tail, ModeTail) and tail.amplitudes.min() < 0:
        t = 10.0**tail.decade * np.geomspace(1, 1e4, 200)
        negative = tail.scaled_pdf(t)[0] < 0
        if negative.any():
            return float(t[negative.argmax()])
    return None
