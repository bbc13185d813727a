"""Few unknowns for many flux functions.

The flux is smooth everywhere but at the rim. So past the first few functions its coefficients,
with every second sign turned, are a smooth function of their index k. Within each run of indices
a polynomial in k stands for them, and the number of unknowns grows only as the log of the number
of functions. It is still Galerkin's method, in a smaller space.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from .arrays import Floats, frozen

#: So many functions have an unknown each, unless waves across the cap call for more.
PLAIN = 21
# The indices at which the runs end.
_EDGES = (PLAIN, 32, 48, 70, 100, 145, 210, 300, 440, 640)
_MOST_PLAIN = 210


class Grading(NamedTuple):
    """Orthonormal combinations of the functions, one row for each unknown."""

    rows: Floats
    #: All the rows, and two leading parts: about two thirds and half of the functions, with
    #: polynomials of one and two degrees less. Their results show both kinds of error.
    nested: tuple[int, int, int]


@lru_cache(maxsize=32)
def grading(size: int, plain: int) -> Grading:
    """Return the unknowns for `size` functions, the first `plain` of which stand alone."""
    edges = [min(plain, size), *(edge for edge in sorted({*_EDGES, size}) if plain < edge <= size)]
    reaches, highest = (2 * size // 3, size // 2), math.floor(1.3 * math.log(size) + 2)
    rows = [*np.eye(edges[0], size)]
    # The number of leading parts that each row belongs to.
    depths = [sum(k < reach for reach in reaches) for k in range(edges[0])]
    for first, stop in pairwise(edges):
        shapes = np.linalg.qr(legvander(np.linspace(-1, 1, stop - first), highest))[0]
        signed = shapes.T * (-1) ** np.arange(first, stop)
        rows += [*np.pad(signed, ((0, 0), (first, size - stop)))]
        depth = sum(stop < 1.1 * reach for reach in reaches)
        depths += [min(depth, highest - degree) for degree in range(len(signed))]
    ranks = -np.array(depths)
    nested = len(rows), int((ranks < 0).sum()), int((ranks < -1).sum())
    return Grading(frozen(np.array(rows)[np.argsort(ranks, kind="stable")]), nested)


def plain_for(phase: float) -> int:
    """Return how many functions must stand alone for a wave of this phase from centre to rim."""
    return min(edge for edge in _EDGES if edge >= min(10 + 0.6 * phase, _MOST_PLAIN))
