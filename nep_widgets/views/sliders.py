"""A labelled slider with a box to type in."""

import math
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets

from .lifetime import assign


class Dial(widgets.VBox):
    """Reports moves as `moved(value, dragged)`, and shows whatever the model then holds."""

    def __init__(
        self, moved: Callable[[float, bool], None], log: bool = False, slider: bool = True
    ) -> None:
        self._moved, self._log = moved, log
        self._quiet = self._sliding = False
        self._limits = (0.0, math.inf)
        self._placed: list[float] = []
        self.label, self.box = widgets.HTML(), widgets.FloatText(step=None)
        self.box.observe(self._typed, "value")
        self.slider = None
        if slider:
            self.slider = (widgets.FloatLogSlider if log else widgets.FloatSlider)(readout=False)
            self.slider.observe(self._slid, "value")
        row = widgets.HBox([self.label, self.box])
        super().__init__([row, self.slider] if self.slider else [row])
        self.add_class("nep-dial")

    def show(
        self, label: str, value: float, low: float = 0, high: float = math.inf, enabled: bool = True
    ) -> None:
        """Display a value without reporting it. The range grows to hold it."""
        self._quiet = True
        try:
            self.label.value = escape(label)
            assign(self.box, value=float(f"{value:.5g}"), disabled=not enabled)
            if self.slider and not self._sliding:
                self._place(value, min(low, value), max(high, value), enabled)
        finally:
            self._quiet = False

    def _place(self, value: float, low: float, high: float, enabled: bool) -> None:
        self._limits = low, high
        first, last, at = map(math.log10, (low, high, value)) if self._log else (low, high, value)
        step = 0.02 if self._log else (last - first) / 400
        at = last if at == last else min(first + round((at - first) / step) * step, last)
        notch = 10**at if self._log else at
        if notch not in self._placed[-1:]:
            self._placed = [*self._placed[-500:], notch]
            assign(self.slider, min=first, max=last, step=step, value=notch)
        assign(self.slider, min=first, max=last, step=step, disabled=not enabled)

    def _is_echo(self, value: float) -> bool:
        """Tell whether the browser only repeats a place that Python set, with other rounding."""
        for index, notch in reversed([*enumerate(self._placed)]):
            latest = index == len(self._placed) - 1
            if math.isclose(value, notch, rel_tol=1e-9) and (latest or value != notch):
                del self._placed[: index if latest else index + 1]
                return True
        return False

    def _typed(self, change: Any) -> None:
        if not self._quiet:
            # No one can type pi in full.
            self._moved(
                math.pi
                if 3.1415 <= change.new <= 3.142 and self._limits[1] == math.pi
                else change.new,
                False,
            )

    def _slid(self, change: Any) -> None:
        if self._quiet or self._is_echo(change.new):
            return
        self._placed.clear()
        low, high = self._limits
        value = float(f"{change.new:.{3 if self._log else 4}g}")
        if math.isclose(change.new, high, rel_tol=1e-6):
            value = high
        self._sliding = True
        try:
            self._moved(min(max(value, low), high), True)
        finally:
            self._sliding = False
