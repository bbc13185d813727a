"""The approximation against the exact solution, live."""

import ipywidgets as widgets
import traitlets as tl

from ..charts.accuracy import COMPARISONS, accuracy_charts
from ..charts.parts import Chart
from .drawing.plot import Plot
from .shared.view import View


class AccuracyView(View):
    """The two methods side by side. A CSV file holds all the comparisons.

    Parameters
    ----------
    model : the `EscapeModel` to follow.
    comparison : "density" or "transform", each with the ratio of the methods; or "flux", which
        also shows a map of the approximation's error.
    """

    comparison = tl.Enum([*COMPARISONS], "density").tag(setting=True)

    _needs_approximation = True

    def _build(self) -> tuple[list[widgets.Widget], list[Plot]]:
        labels = ("Density", "Laplace transform", "Flux and error map")
        switch = widgets.ToggleButtons(options=[*zip(labels, COMPARISONS, strict=True)])
        self.add_class("nep-stacked")
        return [self._link("comparison", switch)], [Plot(210), Plot(180, y="linear")]

    def _charts(self) -> list[Chart]:
        return COMPARISONS[self.comparison](self._frame)

    def _tabulated_charts(self) -> list[Chart]:
        return accuracy_charts(self._frame)
