"""The asymptotic formulas, live."""

import ipywidgets as widgets

from ..models.charts.asymptotics import FORMULAS, asymptotics_charts
from ..models.charts.parts import Chart
from .base import View
from .plot import Plot
from .settings import Several, one_of


class AsymptoticsView(View):
    """Asymptotic formulas over the full density, their ratios to it, and the mean against epsilon.

    Parameters
    ----------
    model : the `EscapeModel` to follow.
    formulas : those to draw, by their names in `nep.asymptotics`.
    """

    formulas = Several(one_of(*FORMULAS), ("short_time", "long_time"))

    def _build(self) -> tuple[list[widgets.Widget], list[Plot]]:
        return self._ticks("formulas", FORMULAS), [Plot(260), Plot(220), Plot(220)]

    def _charts(self) -> list[Chart]:
        return asymptotics_charts(self._frame, self.formulas)
