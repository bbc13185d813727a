"""Axis limits that hold still, so that the eye sees the curve move."""

import math
from collections.abc import Hashable, Iterable

import numpy as np

from ...laws.first_reaction import FirstReactionTime
from ...solver.arrays import Floats
from ..escape import EscapeModel
from ..wording import with_unit
from .parts import Axis

# Limits are also given up when they leave this factor of room unused.
_SLACK = 3e5


class Frame:
    """The limits that one view has chosen so far."""

    def __init__(self, model: EscapeModel) -> None:
        self.model = model
        #: Whether limits were kept only because a drag is going on.
        self.strained = False
        self._held: dict[str, tuple[Hashable, float, float]] = {}

    def forget(self) -> None:
        """Let the next drawing choose all limits afresh."""
        self._held.clear()

    def hold(self, label: str, low: float, high: float, room: tuple[float, float] = (3, 3)) -> Axis:
        """Return a log axis that shows low to high: the last one if it will do, else a new one."""
        scene = self.model.ball._time_unit, self.model.exterior
        if label in self._held and self._held[label][0] == scene:
            _, first, last = self._held[label]
            fits = 1 <= low / first < _SLACK and 1 <= last / high < _SLACK
            if fits or self.model._dragging:
                self.strained |= not fits
                return Axis(label, first, last)
        first = float(f"1e{math.floor(math.log10(low / room[0]) + 1e-9)}")
        last = float(f"1e{math.ceil(math.log10(high * room[1]) - 1e-9)}")
        self._held[label] = scene, first, last
        return Axis(label, first, last)

    def times(self, laws: Iterable[FirstReactionTime]) -> Axis:
        """Return a time axis from before the first arrivals to the end of the slowest tail."""
        spans = np.array([time_span(law) for law in laws])
        label = with_unit("time t", self.model.time_unit)
        return self.hold(label, spans[:, 0].min(), spans[:, 1].max(), (3, 6))

    def densities(
        self,
        x: Axis,
        curves: Iterable[tuple[FirstReactionTime, Floats]],
        name: str = "probability density",
    ) -> Axis:
        """Return an axis for densities on the points of x, from the plateaus up to the peaks."""
        lows, highs = [], []
        for law, values in curves:
            end = np.searchsorted(x.points(len(values)), time_span(law)[1] / 2).clip(
                0, len(values) - 1
            )
            if (shown := values[np.isfinite(values) & (values > 0)]).size:
                highs.append(shown.max())
                lows.append(values[end] if values[end] > 1e-20 * highs[-1] else highs[-1] * 1e-4)
        typical = 1 / self.model.ball._time_unit
        label = with_unit(name, self.model.time_unit, "1/{}")
        return self.hold(label, min(lows, default=typical), max(highs, default=typical), (100, 2))


def time_span(law: FirstReactionTime) -> tuple[float, float]:
    """Return the times between which a law has its features."""
    unit, curve = law._unit, law._curve
    first = min(max(10 * curve.silent_until, 3e-6), 1e-3) if curve.silent_until else 3e-4
    last = 2 * law._decay if not law.ball.exterior else 300 * unit * (curve.origin.r or 1) ** 2
    return first * unit, max(last, unit)
