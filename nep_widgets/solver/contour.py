"""Laplace inversion on fixed hyperbolic contours, one for each decade of time.

The trapezoidal rule on p(u) = m (1 + sin(iu - a)) converges geometrically when every
singularity lies on the negative axis. Since the nodes for one decade are those of any other
rescaled, a single matrix turns transform values into samples in time. The samples become
piecewise Chebyshev series in log t, which are cheap to evaluate on any number of times.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebpts2, chebvander

from .arrays import Columns, Complexes, Floats
from .orders import order_grid
from .radial import RadialTable

NODES = 41
#: Decades are tabulated in bands. Band 0 runs from 1e-5 to 10, band -1 ends at 1e-5.
DECADES, FIRST_DECADE = 6, -5
#: Chebyshev series in a decade, and the coefficients in each.
PIECES, ORDER = 8, 12

# Tuned on closed forms for the least sum of truncation and rounding error from t = 1 to 10.
_ANGLE, _STEP, _SCALE = 0.8135, 0.11516, 0.8767

#: Real nodes that follow those of band 0: Chebyshev points on [-1, 0], or outside just 0.
SLOW_NODES = (chebpts2(13) - 1) / 2
SLOW_COLUMNS = slice(DECADES * NODES, None)

_U = _STEP * np.arange(NODES)
_P = _SCALE * (1 + np.sin(1j * _U - _ANGLE))
_DP = _SCALE * _STEP / np.pi * np.cos(1j * _U - _ANGLE) * np.where(_U == 0, 0.5, 1)
#: The times at which a decade is sampled, over its first time.
SAMPLES = 10 ** ((np.arange(PIECES)[:, None] + (chebpts1(ORDER) + 1) / 2).ravel() / PIECES)
_GROWTH = np.exp(np.outer(_P, SAMPLES)) * _DP[:, None]
_TO_CDF = _GROWTH / _P[:, None]
# One real matrix takes (real, imaginary) pairs to the samples of both functions.
_TO_SAMPLES = np.hstack([_TO_CDF, _GROWTH * SAMPLES]).conj().T.copy().view(float).T
_TO_SERIES = np.linalg.inv(chebvander(chebpts1(ORDER), ORDER - 1))
_AMPLIFICATION = abs(_TO_CDF).max(axis=1)


def band_of(decade: int) -> int:
    """Return the band that holds the times from 10**decade to 10**(decade + 1)."""
    return (decade - FIRST_DECADE) // DECADES


def decades_of(band: int) -> range:
    """Return the decades of a band."""
    return range(FIRST_DECADE + DECADES * band, FIRST_DECADE + DECADES * (band + 1))


def columns(decades: list[int]) -> Columns:
    """Return the place of some rising decades of one band in its table."""
    first = (np.array(decades) - FIRST_DECADE) % DECADES * NODES
    if decades[-1] - decades[0] < len(decades):
        return slice(first[0], first[-1] + NODES)
    return np.add.outer(first, np.arange(NODES)).ravel()


@lru_cache(maxsize=8)
def band_table(band: int, exterior: bool) -> RadialTable:
    """Return the kept radial functions at a band's nodes, decade after decade."""
    starts = 10.0 ** np.array(decades_of(band))
    nodes = (_P / starts[:, None]).ravel()
    if band == 0:  # sharing a table with these spares a move of r a second recurrence
        nodes = np.r_[nodes, 0 if exterior else SLOW_NODES]
    return RadialTable(nodes, exterior, order_grid())


def invert(transform: Complexes) -> Floats:
    """Return samples of the cdf and of t times the density, by decade, function and time."""
    return (transform.view(float).reshape(-1, 2 * NODES) @ _TO_SAMPLES).reshape(-1, 2, len(SAMPLES))


def rounding(magnitude: Floats) -> Floats:
    """Return the rounding error of the cdf in each decade, given the size of the summed terms."""
    return np.finfo(float).eps * (magnitude.reshape(-1, NODES) @ _AMPLIFICATION)


def series(samples: Floats) -> Floats:
    """Return the Chebyshev coefficients of sampled decades, one column a piece."""
    return _TO_SERIES @ samples.reshape(-1, ORDER).T


def last_value(samples: Floats) -> float:
    """Return the value at the end of a sampled decade, where every Chebyshev polynomial is 1."""
    return float((_TO_SERIES @ samples[-ORDER:]).sum())
