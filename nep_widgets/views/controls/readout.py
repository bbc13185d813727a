"""The numbers beside the Explorer's charts."""

import threading
from html import escape
from typing import Any

import ipywidgets as widgets
import traitlets as tl

from ...base.accuracy import collected_warnings
from ...base.wording import number
from ...distributions.one_particle import starts_on_perfect_target
from ...models.comparison import approximation_fails, verdict
from ...models.model import Model, updates_of
from ...models.numbers import Cell, key_numbers, where_it_ends
from ..shared.exhibit import notes_html
from ..shared.widget_state import Follower, assign


class Readout(Follower):
    """The time scales, how far the approximation is off, and a way out where it fails.

    Where there is no approximation, the targets' shares of the particles take its place.
    """

    #: Whether the numbers describe the first of the model's `particles`, and not one particle.
    of_group = tl.Bool(False)

    def __init__(self, model: Model, of_group: bool) -> None:
        super().__init__(model)
        self.of_group = of_group
        self._lock = threading.RLock()
        self._drawn: tuple[Any, ...] = ()
        self.scales, self.verdict = widgets.HTML(), widgets.HTML().add_class("nep-verdict")
        self.rescue = widgets.Button(description="Switch to exact", button_style="primary")
        self.rescue.layout.display = "none"
        self._on_click(self.rescue, lambda: model.update(method="exact", terms=None))
        self.children = [self.scales, widgets.HBox([self.verdict, self.rescue])]
        self.add_class("nep-readout")
        self._follow(model, self._show, "distribution", "length_unit", "time_unit", "particles")
        self._follow(self, self._show, "of_group")
        self._follow(updates_of(model), self._show, "redraws")
        self._follow(updates_of(model), self._fade, "previews")
        self._follow(updates_of(model), self._clear, "interrupts")
        self._show()

    def _show(self, change: Any = None) -> None:
        model, updates = self._model, updates_of(self._model)
        if updates.deferred:
            return
        with self._lock, updates.computing():
            law, count = model.distribution, model.particles if self.of_group else 1
            state = law, count, model.time_unit, model.length_unit
            if state == self._drawn:
                return
            self._drawn = ()
            try:
                has_remedy = approximation_fails(law) and not starts_on_perfect_target(law)
                assign(self.rescue.layout, display=None if has_remedy else "none")
                assign(self.scales, value=self._table(count))
                assign(self.verdict, value=escape(self._sentence(law)))
            except Exception as error:
                self.scales.value, self.verdict.value = notes_html([str(error)], model), ""
            self.remove_class("nep-pending")
            self._drawn = state

    def _fade(self, change: Any) -> None:
        if updates_of(self._model).pending and self._drawn[:1] != (self._model.distribution,):
            self._drawn = ()
            self.add_class("nep-pending")

    def _sentence(self, law: Any) -> str:
        with collected_warnings():  # the charts show them
            return verdict(law) if law.ball.with_method else where_it_ends(law)

    def _clear(self, change: Any) -> None:
        self.scales.value = self.verdict.value = ""
        self._drawn = ()

    def _table(self, count: int) -> str:
        with collected_warnings():  # the charts show them
            cells = key_numbers(self._model, count)
        whose = f"<p>First of {number(count)}<br>particles:</p>" if count > 1 else ""
        row = "".join(_cell_html(name, cell) for name, cell in cells.items())
        return f'<div class="nep-scales">{whose}{row}</div>'


def _cell_html(name: str, cell: Cell) -> str:
    beside = f"<em>exact {escape(cell.exact)}</em>" if cell.exact else ""
    return f"<div><b>{escape(cell.value)}</b>{name}{beside}</div>"
