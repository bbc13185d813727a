"""Time axes that begin with the first arrivals, for panels too small to leave half empty."""

from collections.abc import Iterable

import numpy as np

from ...laws.first_reaction import FirstReactionTime
from ..wording import with_unit
from .frame import Frame, time_span
from .parts import Axis

# A fresh axis leaves a factor of at most 30 before the first time.
_MOST_UNUSED = 100


def times_from_onset(frame: Frame, laws: Iterable[FirstReactionTime]) -> Axis:
    """Return a time axis from just before the first arrivals to the end of the slowest tail."""
    spans = np.array([(_onset(law), time_span(law)[1]) for law in laws])
    return snug_times(frame, spans[:, 0].min(), spans[:, 1].max(), (3, 6))


def snug_times(frame: Frame, first: float, last: float, room: tuple[float, float] = (3, 3)) -> Axis:
    """Return a held time axis, or choose all limits afresh if it begins far too early.

    Call it before holding any other axis.
    """
    label = with_unit("time t", frame.model.time_unit)
    axis = frame.hold(label, first, last, room)
    if first < _MOST_UNUSED * axis.low:
        return axis
    if frame.model._dragging:
        frame.strained = True
        return axis
    frame.forget()
    return frame.hold(label, first, last, room)


def _onset(law: FirstReactionTime) -> float:
    first = time_span(law)[0]
    if law.ball.terms is not None:  # the ripples of a cut series come earlier than any particle
        return first
    return max(first, 10 * law._curve.silent_until * law._unit)
