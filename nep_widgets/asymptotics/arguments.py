"""How the formulas read their ball, their start and their times."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..base import checks
from ..base.arrays import Floats, Values
from ..problems.geometry import check_problem
from ..problems.round.narrow_escape import NarrowEscape
from ..problems.starts import Start
from ..solver.cap.cap import Cap, ScaledStart

ON_PERFECT_CAP = "A particle that starts on a perfect cap reacts at once, so this law has no use."


def cap_of(ball: NarrowEscape) -> Cap:
    """Return the dimensionless problem, after checking that the first argument is a ball."""
    if not isinstance(ball, NarrowEscape):
        raise ValueError(
            f"ball={ball!r:.60} must be a NarrowEscape, not a {type(ball).__name__}: this formula "
            "is for one cap. For windows see small_windows_mean, small_windows_splitting and "
            "berg_purcell."
        )
    return ball.resolvent().cap


def interior_cap(ball: NarrowEscape, what: str) -> Cap:
    """Return the dimensionless problem for a quantity, `what`, that exists only inside."""
    cap = cap_of(ball)
    ball.require_interior(what)
    return cap


def start_of(ball: NarrowEscape, start: Start) -> ScaledStart:
    """Return the dimensionless start. It has no angle where the angle cannot matter."""
    cap = cap_of(ball)
    check_problem(ball, start)
    scaled = ball.locate(start)
    return ScaledStart(scaled.r) if scaled.r == 0 or cap.epsilon == math.pi else scaled


def chord(angle: float) -> float:
    """Return the distance from the pole to a polar angle on the unit sphere."""
    return 2 * math.sin(angle / 2)


def require_narrow(cap: Cap, law: str) -> None:
    """Refuse a cap that is the greater part of the wall."""
    if cap.epsilon > math.pi / 2:
        raise ValueError(
            f"{law} is for a small cap, and epsilon={cap.epsilon:.4g} covers over half the wall."
        )


def over_times(
    ball: NarrowEscape,
    t: ArrayLike,
    formula: Callable[[Floats], Floats],
    *,
    at_zero: float,
    before: float = 0,
    at_infinity: float = 0,
) -> Values:
    """Apply a formula of finite D t/R² > 0, and treat other times as `scipy.stats` does."""
    times = checks.reals("t", t)
    edges = [times < 0, times == 0, times == np.inf]
    values = np.select(edges, [before, at_zero, at_infinity], np.nan)
    regular = (times > 0) & (times < np.inf)
    with np.errstate(all="ignore"):
        values[regular] = formula((times[regular] / ball.time_unit).clip(1e-300, 1e300))
    return values[()]


def density(
    ball: NarrowEscape, t: ArrayLike, formula: Callable[[Floats], Floats], *, at_zero: float
) -> Values:
    """Return a dimensionless density in the user's units."""
    unit = ball.time_unit
    return over_times(ball, t, lambda t: formula(t) / unit, at_zero=at_zero / unit)
