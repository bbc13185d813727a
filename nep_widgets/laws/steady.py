"""Whole-ball quantities for pictures, good to about a pixel and outside the accuracy contract."""

from ..solver import steady
from ..solver.arrays import Floats
from ..solver.transform import Cap
from .problem import NarrowEscape


def start_map(ball: NarrowEscape, r: Floats, theta: Floats) -> Floats:
    """Return the mean time at many starts, or outside the ball the reaction probability."""
    field = steady.static_field(ball._cap, r / ball.R, theta)
    return field if ball.exterior else field * ball._time_unit


def flux_profile(ball: NarrowEscape, edges: Floats) -> Floats:
    """Return the steady flux between polar angles on the cap, relative to a uniform one."""
    return steady.flux_profile(ball._cap, edges)


def approximation_error(epsilon: float, kappa: float, exterior: bool) -> float:
    """Return the relative error of the volume mean, or of the reaction probability from afar."""
    rough, true = (
        steady.overall_value(Cap(epsilon, kappa, None, exterior, exact)) for exact in (False, True)
    )
    return rough / true - 1
