"""Save a view's still picture in a notebook, without the reference to its live widget.

JupyterLab prefers the widget to the picture, and shows "model not found" once the kernel that held
the widget is gone. This module is also a Jupyter Server extension, which registers the hook.
"""

import re
from typing import Any

_WIDGET = "application/vnd.jupyter.widget-view+json"
_VIEW_TEXT = re.compile(r"(Explorer|\w+View): ")
# As in views/shared/boxes.py, which a server should not have to load.
_BOX_MARK = "nep_widgets"


def keep_pictures(model: Any, **_: Any) -> None:
    """Remove the widget entry from each view's output. This is a Jupyter `pre_save_hook`.

    Parameters
    ----------
    model : dict
        What the server is about to save. It is changed in place. The browser keeps its own copy,
        so the views there stay live.
    """
    if _field(model, "type", str) != "notebook":
        return
    for cell in _field(_field(model, "content", dict), "cells", list):
        for output in _field(cell, "outputs", list):
            data = _field(output, "data", dict)
            # The notebook format allows a text to be one string or a list of lines.
            text = _field(data, "text/plain", str) or "".join(
                map(str, _field(data, "text/plain", list))
            )
            is_box = _BOX_MARK in _field(_field(output, "metadata", dict), "image/png", dict)
            if data.get("image/png") and (is_box or _VIEW_TEXT.match(text)):
                data.pop(_WIDGET, None)


def _field(record: Any, name: str, kind: type) -> Any:
    """Return the field, or an empty one if it is malformed: a damaged notebook must still save."""
    value = record.get(name) if isinstance(record, dict) else None
    return value if isinstance(value, kind) else kind()


def _load_jupyter_server_extension(server: Any) -> None:
    """Run `keep_pictures` on every save of a Jupyter server, after the user's own hook."""
    server.contents_manager.register_pre_save_hook(keep_pictures)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
