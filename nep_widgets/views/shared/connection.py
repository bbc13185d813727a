"""A sign on the page for when Python does not answer, which Python itself could not put up.

After each use of a control, a script presses a hidden toggle button, and Python releases it. If it
stays pressed for some seconds, style.css shows it as the sign and fades the results.
"""

from typing import Any

import ipywidgets as widgets

_SIGN = (
    "Python does not answer: it is busy, or the connection is lost. "
    "The charts and numbers may not match the controls."
)
_SCRIPT = """
window.nepAsk ??= ({ target }) => {
  const view = target.closest?.(".nep-asks");
  view?.querySelector(":scope > .nep-unanswered:not(.mod-active)")?.click();
};
for (const type of ["pointerup", "keyup", "change"]) addEventListener(type, window.nepAsk, true);
"""


def connection_sign() -> list[widgets.Widget]:
    """Return the widgets that must come first in a box of the class "nep-asks"."""

    def answer(change: Any) -> None:
        sign.value = False

    sign = widgets.ToggleButton(description=_SIGN).add_class("nep-unanswered")
    sign.observe(answer, "value")
    script = {"application/javascript": _SCRIPT}
    output = {"output_type": "display_data", "data": script, "metadata": {}}
    return [sign, widgets.Output(outputs=(output,), layout=sign.layout).add_class("nep-script")]
