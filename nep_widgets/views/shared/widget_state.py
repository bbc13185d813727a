"""Updating widgets without needless messages, and closing them without leaks."""

from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as widgets
import numpy as np
from traitlets import HasTraits

from ...models.model import Model, history_of, updates_of


def assign(widget: widgets.Widget, **state: Any) -> None:
    """Set the traits that differ, in one message, so that no frame has new x and old y."""
    changed = {
        name: value for name, value in state.items() if _differs(getattr(widget, name), value)
    }
    if not changed:
        return
    try:
        with widget.hold_sync(), widget.hold_trait_notifications():
            for name, value in changed.items():
                setattr(widget, name, value)
    except KeyboardInterrupt:
        # What is set but not sent would never count as a difference again.
        widget.send_state()
        raise


def from_browser(widget: widgets.Widget) -> bool:
    """Tell whether the change being announced came from the browser, and not from code."""
    return bool(widget._property_lock)


def _differs(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return old is None or not np.array_equal(old, new, equal_nan=new.dtype.kind == "f")
    return bool(old != new)


class ControlMaker:
    """Makes controls that share a layout and their styles, each of which is a widget of its own."""

    def __init__(self) -> None:
        self.layout = widgets.Layout()
        self._styles: dict[type, widgets.Widget] = {}

    def __call__(self, kind: Any, *classes: str, **state: Any) -> Any:
        """Return a control of a kind, with some CSS classes."""
        if (style := kind.style.klass) not in self._styles:
            self._styles[style] = style()
        return kind(layout=self.layout, style=self._styles[style], _dom_classes=classes, **state)


class Follower(widgets.VBox):
    """A box that observes other objects, and on closing lets go of them and closes its parts."""

    def __init__(self, model: Model, **state: Any) -> None:
        self._model = model
        self._followed: list[tuple[HasTraits, Callable[[Any], None], list[str]]] = []
        super().__init__(**state)

    def _follow(self, source: HasTraits, handler: Callable[[Any], None], *names: str) -> None:
        source.observe(handler, [*names])
        self._followed.append((source, handler, [*names]))

    def _track(self, source: HasTraits, *names: str) -> None:
        """Let changes of some traits be undone."""
        history = history_of(self._model)
        history.track(source, *names)
        self._follow(source, lambda _: history.record(), *names)

    def _follow_control(
        self, control: widgets.Widget, handler: Callable[[Any], None], *names: str
    ) -> None:
        """Follow a control's value. What a move in the browser changes is redrawn by a job."""

        def moved(change: Any) -> None:
            if from_browser(control):
                updates_of(self._model).by_hand(lambda: handler(change))
            else:
                handler(change)

        self._follow(control, moved, *names or ["value"])

    def _on_click(self, button: widgets.Button, action: Callable[[], object]) -> None:
        button.on_click(lambda _: updates_of(self._model).by_hand(action))

    def close(self) -> None:
        """Stop following the model, and close every widget inside."""
        if self.comm is not None:
            while self._followed:
                source, handler, names = self._followed.pop()
                source.unobserve(handler, names)
            _close_parts(self)


def _close_parts(widget: widgets.Widget) -> None:
    parts = [*_widgets_in([*widget._trait_values.values(), *vars(widget).values()], 2)]
    widgets.Widget.close(widget)
    for part in parts:
        if part.comm is not None:
            part.close() if isinstance(part, Follower) else _close_parts(part)


def _widgets_in(values: Iterable[Any], depth: int) -> Iterable[widgets.Widget]:
    for value in values:
        if isinstance(value, widgets.Widget):
            yield value
        elif depth and isinstance(value, dict | list | tuple):
            yield from _widgets_in(value.values() if isinstance(value, dict) else value, depth - 1)
