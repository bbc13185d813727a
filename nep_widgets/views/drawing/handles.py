"""Points of a plot that take the mouse."""

from collections.abc import Callable
from functools import partial
from typing import Any

import bqplot as bq
import numpy as np

from ...base.arrays import Floats
from ...models.model import Model, updates_of
from ..shared.widget_state import assign, from_browser
from .plot import Plot

_CLEAR = "#00000000"


#: With more targets than this, checking a change takes over 0.05 s, so a drag counts at its end.
MOST_MOVED_LIVE = 300


class Handles:
    """One mark of points to drag, which are invisible unless `looks` say otherwise.

    `pressed` is called when a point is taken, and `moved` with each new place of it. `clicked` is
    called if it is let go where it was.
    """

    def __init__(
        self,
        model: Model,
        plot: Plot,
        pressed: Callable[[], object],
        moved: Callable[[float, float], object],
        clicked: Callable[[], object] | None = None,
        **looks: Any,
    ) -> None:
        self._model = model
        self._pressed, self._moved, self._clicked = pressed, moved, clicked
        looks = {"scales": plot.scales, "colors": [_CLEAR], "stroke": _CLEAR} | looks
        self.mark = bq.Scatter(
            x=np.zeros(1), y=np.zeros(1), enable_move=True, update_on_move=True, **looks
        )
        plot.handles.append(self.mark)
        #: Where the point was when it was pressed.
        self.origin = self._place = (0.0, 0.0)
        self.is_held = self._placing = False
        self._index = 0
        self._wanted: dict[str, Any] = {}
        self.mark.on_drag_start(self._press)
        self.mark.on_drag_end(self._release)
        # `on_drag` would queue every event, where observed traits drop the stale ones.
        self.mark.observe(self._drag, ["x", "y"])

    def put(self, places: Floats, **looks: Any) -> None:
        """Place the points. One that is held stays under the pointer until it is let go."""
        self._wanted = {"x": places[:, 0].copy(), "y": places[:, 1].copy(), **looks}
        self._restore()

    def _restore(self) -> None:
        if not self.is_held and not self._placing:
            self._placing = True
            try:
                assign(self.mark, **self._wanted)
            finally:
                self._placing = False

    def _press(self, _: object, event: dict[str, Any]) -> None:
        self.is_held, self._index = True, event["index"]
        self.origin = self._place = event["point"]["x"], event["point"]["y"]
        self._pressed()

    def _drag(self, change: Any) -> None:
        if not from_browser(self.mark):
            return
        if not self.is_held:  # the browser's last report of a drag can arrive after its end
            self._restore()
        elif self.mark.update_on_move and self._index < len(self.mark.x):
            self._go(float(self.mark.x[self._index]), float(self.mark.y[self._index]))

    def _release(self, _: object, event: dict[str, Any]) -> None:
        try:
            self._go(event["point"]["x"], event["point"]["y"])
        finally:
            self.is_held = False
            self._restore()
        if self._clicked and self._place == self.origin:
            updates_of(self._model).by_hand(self._clicked)

    def _go(self, x: float, y: float) -> None:
        place = np.array([x, y], float)
        if np.isfinite(place).all() and abs(place - self._place).max() > 1e-5:
            self._place = x, y
            updates_of(self._model).by_hand(partial(self._moved, x, y), dragged=self)
