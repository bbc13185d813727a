"""The panel of controls, made from a geometry's parameters. None can leave its bounds."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets
from traitlets import TraitError

from ...models.model import state_of, updates_of
from ...models.presets import EXAMPLE, presets_for
from ...problems.parameters import Parameter, parameters_of
from ..drawing.handles import MOST_MOVED_LIVE
from ..shared.exhibit import notes_html
from ..shared.widget_state import ControlMaker, Follower, assign
from .sliders import Dial
from .targets import TargetControls

_CUSTOM = "Presets…"


class Controls(Follower):
    """Controls that change the model of a `GeometryView`, and show it.

    Those for a target act on the one that the view has selected, or on all. `after_preset` is
    called when a preset has been chosen.
    """

    def __init__(self, view: Any, after_preset: Callable[[], None] = lambda: None) -> None:
        self._make = make = ControlMaker()
        super().__init__(view.model, layout=make.layout)
        self._view, self._after_preset, self._quiet = view, after_preset, False
        geometry, settings = view.model.ball, self._settings()
        #: For each parameter that may be infinite, the scaled value to go back to.
        self._finite = {name: 10.0 for name, (one, _) in settings.items() if one.infinite}
        self._presets = {k: v for k, v in presets_for(geometry).items() if k != EXAMPLE}
        names = [_CUSTOM, *self._presets]
        self.preset = make(
            widgets.Dropdown, "nep-unlabelled", "nep-preset", options=names, description="Presets"
        )
        self._follow_control(
            self.preset, lambda change: self._apply(self._choose_preset, change.new)
        )
        self.dials: dict[str, Dial] = {}
        self.choices: dict[str, widgets.ToggleButtons] = {}
        self.ticks: dict[str, widgets.Checkbox] = {}
        self.targets = TargetControls(view, make, self._apply) if geometry.editor else None
        rows = {name: self._add(name, one) for name, (one, _) in settings.items()}
        leading = self._of_targets(settings)
        for name in leading:
            self.dials[name].add_class("nep-leading")
        self.message = make(widgets.HTML)
        self.children = [
            *[self.preset] * bool(self._presets),
            *(self.targets.selection if self.targets else ()),
            *(control for name in leading for control in rows.pop(name)),
            *(self.targets.arrangement if self.targets else ()),
            *(control for name in ("start", *geometry.coordinates) for control in rows.pop(name)),
            *(
                control
                for name in sorted(rows, key=self.choices.__contains__)
                for control in rows[name]
            ),
            self.message,
        ]
        self.add_class("nep-controls")
        self._show()
        # From a shell or the volume, a coordinate can change and leave the law the same.
        watched = ("distribution", *geometry.coordinates, "length_unit", "time_unit")
        self._follow(view.model, self._changed, *watched)
        self._follow(view, self._changed, *view.trait_names(edits=True))
        self._follow(updates_of(view.model), self._changed, "interrupts")

    def _settings(self) -> dict[str, tuple[Parameter, Any]]:
        """Return the description and the present value of all that has a control."""
        model, geometry = self._model, self._model.ball
        kinds = tuple((kind.capitalize(), kind) for kind in geometry.starts)
        start = {"start": Parameter(lambda _, kind: kind, label="Start", choices=kinds)}
        own = {**parameters_of(geometry), **start, **geometry.coordinates}
        settings = geometry.editor().settings(self._view.selected) if geometry.editor else {}
        return settings | {
            name: (one, getattr(model, name)) for name, one in own.items() if one.label
        }

    def _of_targets(self, settings: dict[str, tuple[Parameter, Any]]) -> list[str]:
        """Return the parameters that come first: those with a slider that are no coordinates."""
        coordinates = self._model.ball.coordinates
        return [
            name for name, (one, _) in settings.items() if one.slider and name not in coordinates
        ]

    def _add(self, name: str, one: Parameter) -> list[widgets.Widget]:
        """Make the controls of one parameter."""
        move = partial(self._apply, self._set, name)
        if one.choices:
            self.choices[name] = choice = self._make(
                widgets.ToggleButtons, "nep-choice", options=one.choices, description=one.label
            )
            self._follow_control(choice, lambda change: move(change.new))
            return [choice]
        self.dials[name] = dial = Dial(self._model, self._make, move, one.slider, one.log)
        dial.add_class(f"nep-{name}").add_class("nep-slides" if one.slider else "nep-typed")
        if not one.infinite:
            return [dial]
        self.ticks[name] = tick = self._make(
            widgets.Checkbox, "nep-perfect", description=one.infinite, indent=False
        )

        def ticked(change: Any) -> None:
            move(math.inf if change.new else self._finite[name] * self._model.ball.scale_of(one))

        self._follow_control(tick, ticked)
        return [dial, tick]

    def _set(self, name: str, value: Any) -> None:
        model, geometry = self._model, self._model.ball
        if model.has_trait(name):
            model.update(**geometry.implied(state_of(model), name, value))
        else:
            model.update(**geometry.editor().changed(self._view.selected, name, value))

    def _choose_preset(self, name: str) -> None:
        if name != _CUSTOM:
            self._view.apply_preset(name)
            self._after_preset()

    def _apply(self, action: Callable[..., object], *arguments: Any) -> None:
        """Do what a control asks for, unless the panel itself has just set that control."""
        if self._quiet:
            return
        try:
            action(*arguments)
        except (TraitError, ValueError) as error:
            self._show(str(error))
        else:  # the value may have changed nothing, or been corrected
            self._show()

    def _changed(self, change: Any) -> None:
        self._show()

    def _show(self, refusal: str = "") -> None:
        was_quiet, self._quiet = self._quiet, True
        try:
            for name, (one, value) in self._settings().items():
                if one.choices:
                    self.choices[name].value = value
                else:
                    self._show_number(name, one, value)
            if self.targets:
                self.targets.show()
            state = state_of(self._model).items()
            matches = (name for name, traits in self._presets.items() if traits.items() <= state)
            self.preset.value = next(matches, _CUSTOM)
            self.message.value = notes_html([refusal] if refusal else [])
        finally:
            self._quiet = was_quiet

    def _show_number(self, name: str, one: Parameter, value: float) -> None:
        model, geometry, dial = self._model, self._model.ball, self.dials[name]
        scale, is_finite = geometry.scale_of(one), math.isfinite(value)
        if one.infinite:
            self._finite[name] = value / scale if is_finite else self._finite[name]
            assign(self.ticks[name], value=not is_finite)
        is_used = name not in geometry.coordinates or hasattr(model.distribution.start, name)
        dial.show(
            one.words(model.length_unit, model.time_unit),
            value if is_finite else self._finite[name] * scale,
            [end * scale for end in one.slider or ()],
            is_finite and is_used,
        )
        if dial.slider:
            assign(dial.slider, continuous_update=len(geometry.targets) <= MOST_MOVED_LIVE)
