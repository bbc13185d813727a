"""The mean time, or outside the reaction probability, at many starts at once: for maps."""

from functools import lru_cache

import numpy as np
from scipy.ndimage import map_coordinates

from .arrays import Floats, frozen
from .legendre import polynomials
from .orders import order_grid
from .origin import Origin
from .slow import solve_slow
from .transform import Cap, impedance, unit_flux

_TERMS = 1200
#: The series is cut, so a map is converged only this far from the wall (about one pixel).
SKIN = 0.012
_DEPTHS = frozen(np.geomspace(SKIN, 1, 90))
_ANGLES = frozen(np.pi * np.linspace(0, 1, 181) ** 2)


@lru_cache(maxsize=1)
def _harmonics() -> tuple[Floats, Floats]:
    powers = (1 - _DEPTHS[:, None]) ** np.arange(_TERMS)
    return frozen(powers), frozen(np.array([polynomials(angle, _TERMS) for angle in _ANGLES]).T)


def static_field(cap: Cap, r: Floats, theta: Floats) -> Floats:
    """Return the mean inside, or the reaction probability outside, to the accuracy of a picture."""
    cap = solve_slow(cap, Origin(1.0)).cap
    grid, shift = order_grid(), 0.5 if cap.exterior else -0.5
    # At p = 0, mu_n is n inside and n + 1 outside.
    compliance = np.r_[0, 1 / (grid.nu[1:] + shift)]
    shape, resistance = (
        a[0].real for a in unit_flux(impedance(cap, grid, compliance[:, None] + 0j))
    )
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


def _bilinear(table: Floats, depth: Floats, theta: Floats) -> Floats:
    rows = np.interp(depth, _DEPTHS, np.arange(len(_DEPTHS)))
    columns = np.interp(theta, _ANGLES, np.arange(len(_ANGLES)))
    return np.asarray(map_coordinates(table, [rows, columns], order=1, mode="nearest"))
