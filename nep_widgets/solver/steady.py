"""The solution at p = 0, for pictures: its value at many starts at once, and its flux."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.ndimage import map_coordinates

from .arrays import Floats, frozen
from .elimination import unit_fluxes
from .exact import BesselFlux
from .legendre import polynomials
from .orders import order_grid
from .origin import Origin
from .short import short_grid
from .slow import solve_slow
from .transform import Cap, impedance

_TERMS = 1200
# The series is cut, so a map is converged only this far from the wall (about one pixel).
_SKIN = 0.012
_DEPTHS = frozen(np.geomspace(_SKIN, 1, 90))
_ANGLES = frozen(np.pi * np.linspace(0, 1, 181) ** 2)


@lru_cache(maxsize=1)
def _harmonics() -> tuple[Floats, Floats]:
    powers = (1 - _DEPTHS[:, None]) ** np.arange(_TERMS)
    return frozen(powers), frozen(np.array([polynomials(angle, _TERMS) for angle in _ANGLES]).T)


def static_field(cap: Cap, r: Floats, theta: Floats) -> Floats:
    """Return the mean inside, or the reaction probability outside, to the accuracy of a picture."""
    cap, shape, resistance = _steady_flux(cap)
    shift = 0.5 if cap.exterior else -0.5
    count = int(min(_TERMS, cap.flux.orders))
    nu = np.arange(count) + 0.5
    terms = nu * (cap.flux.moments(count) @ shape) * np.r_[0, 1 / (nu[1:] + shift)]
    powers, angular = _harmonics()
    table = (powers[:, :count] * terms) @ angular[:count]
    image = 1 / np.maximum(r, 1) if cap.exterior else np.minimum(r, 1)
    field = _bilinear(table, 1 - image, theta)
    if cap.exterior:
        return np.asarray(image * (0.5 + field) / (0.5 + resistance))
    return np.asarray((1 - image**2) / 6 + 2 / 3 * (resistance - field))


def flux_profile(cap: Cap, edges: Floats) -> Floats:
    """Return the mean flux density between polar angles, over its mean on the whole cap."""
    # The flux at a point converges more slowly than anything it causes.
    cap, shape, _ = _steady_flux(cap, least=40)
    if not isinstance(cap.flux, BesselFlux):
        return np.ones(len(edges) - 1)
    areas = np.diff(np.sin(edges / 2) ** 2) / np.sin(cap.epsilon / 2) ** 2
    return -np.diff(cap.flux.outer_flux(shape, edges)) / areas


def overall_value(cap: Cap) -> float:
    """Return the volume mean inside, or the capacity outside, to about 1e-3."""
    resistance = _solve(replace(cap, size=18 if cap.mixed else 1))[1]
    return 1 / (1 + 2 * resistance) if cap.exterior else 1 / 15 + 2 / 3 * resistance


def _steady_flux(cap: Cap, least: int = 0) -> tuple[Cap, Floats, float]:
    """Return the cap at the resolution that it needs, its unit flux and the resistance."""
    cap = solve_slow(cap, Origin(2.0 if cap.exterior else 0.0)).cap
    if cap.mixed and cap.size < least:
        cap = replace(cap, size=least)
    return cap, *_solve(cap)


def _solve(cap: Cap) -> tuple[Floats, float]:
    grid = order_grid()
    # At p = 0, mu_n is n inside and n + 1 outside.
    compliance = np.r_[0, 1 / (grid.nu[1:] + (0.5 if cap.exterior else -0.5))]
    matrices = impedance(cap, short_grid(grid), compliance[:, None] + 0j)
    shape, resistance = unit_fluxes(matrices, [cap.flux.size])[0]
    return shape[0].real, float(resistance[0].real)


def _bilinear(table: Floats, depth: Floats, theta: Floats) -> Floats:
    rows = np.interp(depth, _DEPTHS, np.arange(len(_DEPTHS)))
    columns = np.interp(theta, _ANGLES, np.arange(len(_ANGLES)))
    return np.asarray(map_coordinates(table, [rows, columns], order=1, mode="nearest"))
