"""The spectrum, live."""

import ipywidgets as widgets
import traitlets as tl

from ..charts.parts import Chart
from ..charts.spectrum import MOST_MODES, spectrum_charts
from .drawing.plot import Plot
from .shared.view import View


class SpectrumView(View):
    """F with its poles and roots, the amplitudes, the residue sum, and the shape of one mode.

    Parameters
    ----------
    model : the `EscapeModel` to follow.
    modes : how many modes the sum takes, from 1 to 100.
    mode : the mode whose shape is shown. The slowest is 1.
    """

    modes = tl.Int(5, min=1, max=MOST_MODES).tag(setting=True)
    mode = tl.Int(1, min=1, max=MOST_MODES).tag(setting=True)

    _needs_approximation = True

    def _build(self) -> tuple[list[widgets.Widget], list[Plot]]:
        slider = widgets.IntSlider(min=1, max=MOST_MODES, description="Modes in the sum")
        plots = [Plot(180, "linear", "linear"), Plot(180, x="linear"), Plot(180)]
        self.add_class("nep-spectrum")
        tools = [self._link("modes", slider), self._number_box("mode", "Shape of mode")]
        return tools, [*plots, Plot(165, "hidden", "hidden")]

    def _charts(self) -> list[Chart]:
        return spectrum_charts(self._frame, self.modes, self.mode)
