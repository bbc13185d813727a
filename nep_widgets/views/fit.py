"""From a file of exit times to fitted parameters, by hand."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import traitlets as tl

from ..base.accuracy import collected_warnings
from ..base.progress import reported_to
from ..charts.fit import Observed, fit_charts, observed
from ..charts.parts import Chart
from ..fitting.fit import fit
from ..fitting.result import Fit
from ..models.dataset import Dataset
from ..models.model import Model, updates_of
from ..models.presets import EXAMPLE, presets_for
from ..parallel.background import Job
from ..problems.geometry import arguments_of
from ..problems.parameters import fittable
from ..reading.options import combined
from .controls.data import DataControls
from .controls.questions import typed_number
from .drawing.plot import Plot
from .shared.settings import OptionalTime, Several
from .shared.view import View

if TYPE_CHECKING:
    from ..reading.observations.result import Observations
    from ..reading.tables.load import Source


class FitView(View):
    """Data, the model's curve and the best fit. The model gives the guess and the fixed values.

    Parameters
    ----------
    model : the `EscapeModel` or `WindowsModel` to follow.
    free : the parameters to fit, as in `nep.fit`.
    column : the name of the column of times, where a file has several.
    frame, dead_time : how the instrument recorded the times, as in `nep.fit`.
    """

    free = Several(str, ("D",))
    column = tl.Unicode("").tag(setting=True)
    frame = OptionalTime().tag(instrument=True)
    dead_time = OptionalTime().tag(instrument=True)

    def __init__(self, model: Model, **settings: Any) -> None:
        self._seen: Observed | None = None
        self._result: Fit[Any] | None = None
        self._job: Job[Fit[Any]] | None = None
        super().__init__(model, **settings)
        self._report = widgets.HTML().add_class("nep-report")
        style, tools, *rest = self.children
        self.children = [style, tools, self._source.box, *rest, self._report]
        # After the redraw that a new column causes, so that an error's message stays.
        self._follow(self, self._guarded(self._source.read_upload), "column")

    @property
    def data(self) -> "Observations | None":
        """The times that were read last, as `nep.read_times` returns them."""
        return self._source.data

    @property
    def result(self) -> Fit[Any] | None:
        """The last fit of the present data, if there is one."""
        return self._result

    def load(self, path: "Source", **options: Any) -> None:
        """Read data as `nep.read_times` does, with its options. On an error the old data stay."""
        named = {"column": self.column} if self.column else {}
        self._source.read(Dataset.of(path, combined(named, options)))

    def fit(self) -> Fit[Any]:
        """Fit the free parameters to the data, show the result and return it."""
        work = self._fitting()
        self._stop()
        self._report.value = "Fitting…"
        try:
            result = work()
        except BaseException:
            self._set_result(self._result)
            raise
        self._set_result(result)
        return result

    def apply(self) -> None:
        """Send the fitted problem to the model."""
        if not self._result:
            raise ValueError("There is no fit to send yet.")
        if names := self._result.unidentified:
            raise ValueError(f"The data do not fix {' and '.join(names)}: free fewer parameters.")
        self.model.update(**arguments_of(self._result.distribution))

    def code(self) -> str:
        lines = super().code().splitlines()
        if self._source.dataset:
            load = f"view.load({self._source.dataset.code()})"
            steps = [load, *["view.fit()"] * bool(self._result), "view"]
            lines[-1:] = [f"view = {lines[-1]}", *steps]
            if self._source.dataset.expression.startswith("pd."):
                lines.insert(0, "import pandas as pd")
        return "\n".join([*lines, ""])

    def close(self) -> None:
        self._stop()
        super().close()

    def _build(self) -> tuple[list[widgets.Widget], list[Plot]]:
        self._source = DataControls(self._by_hand, lambda: self.column, self._data_changed)
        self.add_class("nep-fit")
        column = widgets.Text(
            description="time column", placeholder="time column", continuous_update=False
        )
        column.add_class("nep-unlabelled").add_class("nep-column")
        self._switch = self._button("Fit", lambda: self._stop() if self._job else self._start())
        self._switch.button_style = "primary"
        tools = [
            widgets.HBox(
                [
                    self._source.button,
                    self._link("column", column),
                    self._button("Example", self._example),
                ]
            ),
            widgets.HBox([widgets.Label("Free:"), *self._ticks("free", self._fittable())]),
            widgets.HBox([self._time_box("frame"), self._time_box("dead_time")]),
            widgets.HBox([self._switch, self._button("Send to model", self.apply)]),
        ]
        return tools, [Plot(215, y="linear"), Plot(215)]

    def _by_hand(self, action: Callable[[], object]) -> None:
        updates_of(self.model).by_hand(self._guarded(action))

    def _fitting(self) -> Callable[[], Fit[Any]]:
        """Return the work of fitting the present data, from the model as it is now."""
        data, law, free = self._source.data, self.model.distribution, self.free
        if data is None:
            raise ValueError("There are no data yet: upload a file or take the example.")
        instrument = self.trait_values(instrument=True)

        def work() -> Fit[Any]:
            # The result's own display repeats the warnings.
            with collected_warnings(), reported_to(False):
                return fit(data, law.ball, law.start, free, **instrument)

        return work

    def _start(self) -> None:
        self._source.confirm()
        self._job = job = Job(self._fitting(), self._progress)
        self._switch.description, self._report.value = "Stop", "Fitting…"
        job.start()

    def _stop(self) -> None:
        """Abandon a fit in progress. The result of an earlier one stays."""
        job, self._job = self._job, None
        if job:
            job.stop()
            self._switch.description = "Fit"
            self._set_result(self._result)

    def _progress(self, job: Job[Fit[Any]]) -> None:
        if job is not self._job:
            return
        if job.running:
            self._report.value = f"Fitting: {job.stage}, {job.steps:,} trials so far…"
            return
        self._job, self._switch.description = None, "Fit"
        self._set_result(job.result or self._result)
        if job.error:
            self._show_error(job.error)

    def _time_box(self, name: str) -> widgets.Text:
        """Return a text box for a time that may be left empty."""
        box = widgets.Text(
            description=name.replace("_", " "), placeholder="none", continuous_update=False
        ).add_class("nep-time")

        def to_box(change: Any = None) -> None:
            box.value = "" if getattr(self, name) is None else f"{getattr(self, name):.15g}"

        def to_setting() -> None:
            try:
                setattr(self, name, typed_number(box.value) if box.value.strip() else None)
            finally:
                to_box()

        to_box()
        self._follow_control(box, self._guarded(to_setting))
        self._follow(self, to_box, name)
        return box

    @tl.observe("frame", "dead_time")
    def _instrument_changed(self, change: Any) -> None:
        """Forget what the old values gave, before the redraw that follows."""
        self._seen = None
        self._stop()
        if self._result:
            self._result, self._report.value = None, ""

    def _example(self) -> None:
        self._source.forget_upload()
        self.column, self.frame, self.dead_time = "", None, None
        self.model.update(**presets_for(self.model.ball).get(EXAMPLE, {}))
        self._source.read(Dataset.example(self.model.distribution))

    def _data_changed(self, are_new: bool) -> None:
        if are_new:
            self._stop()
            self._seen = None
            self._frame.forget()
        self._set_result(None if are_new else self._result)

    def _fittable(self) -> dict[str, str]:
        """Return the symbol of each parameter that can be freed, if all windows share it."""
        geometry = self.model.ball
        of_targets = geometry.editor().settings(None) if geometry.editor else {}
        known = {name: one for name, (one, _) in of_targets.items()}
        known |= {**geometry.parameters, **geometry.coordinates}
        return {name: one.symbol for name, one in fittable(known).items()}

    @tl.validate("free")
    def _check_free(self, proposal: Any) -> Any:
        if unknown := [name for name in proposal.value if name not in self._fittable()]:
            raise tl.TraitError(
                f"free: {unknown[0]!r} must be one of {', '.join(self._fittable())}."
            )
        return proposal.value

    def _set_result(self, result: Fit[Any] | None) -> None:
        self._result = result
        self._report.value = result._repr_html_() if result else ""
        self._refresh()

    def _charts(self) -> list[Chart]:
        if self._source.dataset and self._source.data and not self._seen:
            self._seen = observed(
                self._source.dataset.name, self._source.data, self.frame, self.dead_time
            )
        return fit_charts(
            self._frame, self._seen, self._result.distribution if self._result else None
        )
