"""Legendre polynomials of every order up to millions, accurate at small angles too."""

import math

import numpy as np
from scipy.linalg.blas import dtbsv

from .arrays import Floats


def versine(angle: float) -> float:
    """Return 1 - cos(angle) without cancellation."""
    return 2 * math.sin(angle / 2) ** 2


def polynomials(theta: float, count: int) -> Floats:
    """Return P_n(cos theta) for n < count."""
    if theta > math.pi / 2:
        mirrored = polynomials(math.pi - theta, count)
        mirrored[1::2] *= -1
        return mirrored
    return _values_and_steps(theta, count)[0] if theta else np.ones(count)


def cap_integrals(epsilon: float, count: int) -> Floats:
    """Return the integrals of P_n(cos theta) sin theta over 0 < theta < epsilon, for n < count."""
    if epsilon > math.pi / 2:
        integrals = cap_integrals(math.pi - epsilon, count)
        integrals[::2] *= -1
    else:
        values, steps = _values_and_steps(epsilon, count)
        n = np.arange(1, count)
        integrals = np.empty(count)
        integrals[1:] = (versine(epsilon) * values[1:] - steps[1:] / n) / (n + 1)
    integrals[0] = versine(epsilon)
    return integrals


def _values_and_steps(theta: float, count: int) -> tuple[Floats, Floats]:
    """Return P_n and E_n = n (P_n - P_{n-1}).

    The usual recurrence loses digits to cos(theta) near 1. This form takes 1 - cos(theta):
    E_{n+1} = E_n - (2n + 1)(1 - cos theta) P_n and P_{n+1} = P_n + E_{n+1}/(n + 1).
    As a banded triangular system in E_0, P_0, E_1, P_1, ... it runs at compiled speed.
    """
    n = np.arange(count)
    bands = np.full((3, 2 * count), -1.0, order="F")
    bands[1, 0] = 0
    bands[1, 2::2] = -1 / n[1:]
    bands[1, 1::2] = (2 * n + 1) * versine(theta)
    first = np.zeros(2 * count)
    first[1] = 1
    solution = dtbsv(2, bands, first, lower=1, diag=1, overwrite_x=1)
    return solution[1::2], solution[::2]
