"""The asymptotic formulas, live."""

import ipywidgets as widgets

from ..charts.asymptotics import FORMULAS, asymptotics_charts
from ..charts.parts import Chart
from .drawing.plot import Plot
from .shared.settings import Several, one_of
from .shared.view import View


class AsymptoticsView(View):
    """Asymptotic formulas over the full density, their ratios to it, and the mean against epsilon.

    Parameters
    ----------
    model : the `EscapeModel` to follow.
    formulas : those to draw, by their names in `nep.asymptotics`.
    """

    formulas = Several(one_of(*FORMULAS), ("short_time", "long_time"))

    _needs_approximation = True

    def _build(self) -> tuple[list[widgets.Widget], list[Plot]]:
        self.add_class("nep-asymptotics")
        return self._ticks("formulas", FORMULAS), [Plot(180), Plot(155), Plot(155)]

    def _charts(self) -> list[Chart]:
        return asymptotics_charts(self._frame, self.formulas)
