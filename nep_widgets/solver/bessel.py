"""Every second Bessel function of a run of orders, by recurrence: SciPy's are ten times slower."""

import numpy as np
from scipy.special import j0, j1, y0, y1

from .arrays import Floats


def first_kind(half: bool, size: int, x: Floats) -> Floats:
    """Return J_{2k+a}(x) for k < size (rows) at rising x, with a = 1/2 if `half`, else 1."""
    first = 0.5 if half else 1.0
    split = int(np.searchsorted(x, 2 * size + 1))
    if half:
        before, at = np.sqrt(2 / (np.pi * x)) * (np.cos(x), np.sin(x))
    else:
        before, at = j0(x), j1(x)
    below = _downward(first, size, x[:split], before[:split], at[:split])
    return np.hstack([below, _upward(first, size, x[split:], before[split:], at[split:])])


def both_kinds(half: bool, size: int, x: Floats) -> Floats:
    """Return J and Y of the same orders, stacked, at x above the highest of them."""
    if half:
        cosine, sine = np.sqrt(2 / (np.pi * x)) * (np.cos(x), np.sin(x))
        before, at = np.r_[cosine, sine], np.r_[sine, -cosine]
    else:
        before, at = np.r_[j0(x), y0(x)], np.r_[j1(x), y1(x)]
    values = _upward(0.5 if half else 1.0, size, np.r_[x, x], before, at)
    return values.reshape(size, 2, -1).swapaxes(0, 1)


def _upward(first: float, size: int, x: Floats, before: Floats, at: Floats) -> Floats:
    values = np.empty((size, len(x)))
    values[0], step = at, 2 / x
    for k in range(1, size if len(x) else 0):
        before = (first + 2 * k - 2) * step * at - before
        at = np.subtract((first + 2 * k - 1) * step * before, at, out=values[k])
    return values


def _downward(first: float, size: int, x: Floats, before: Floats, at: Floats) -> Floats:
    """Build up from ratios, which are stable downward and cannot overflow."""
    top = 2 * size + 12 + int(8 * size ** (1 / 3))
    ratios, ratio = np.outer(first + np.arange(top), 2 / x), np.zeros_like(x)
    for row in ratios[::-1] if len(x) else ():
        row -= ratio
        row += 1e-300  # at a zero of the function
        ratio = np.reciprocal(row, out=row)
    # Start from whichever of the first two orders is farther from a zero.
    ratios[0] = np.where(abs(at) > abs(before), at, before * ratios[0])
    return np.cumprod(ratios[: 2 * size - 1], axis=0)[::2]
