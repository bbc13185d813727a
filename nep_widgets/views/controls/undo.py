"""The Undo and Redo buttons."""

from typing import Any

import ipywidgets as widgets

from ...models.model import Model, history_of
from ..shared.widget_state import ControlMaker, Follower


class UndoButtons(Follower):
    """Two buttons on the history of a model and its views."""

    def __init__(self, model: Model, make: ControlMaker) -> None:
        super().__init__(model, layout=make.layout)
        self._history = history = history_of(model)
        self.undo, self.redo = self.children = [
            make(widgets.Button, description=name) for name in ("Undo", "Redo")
        ]
        self._on_click(self.undo, history.undo)
        self._on_click(self.redo, history.redo)
        self._follow(history, self._show, "can_undo", "can_redo")
        self.add_class("nep-undo")
        self._show()

    def _show(self, change: Any = None) -> None:
        self.undo.disabled = not self._history.can_undo
        self.redo.disabled = not self._history.can_redo
