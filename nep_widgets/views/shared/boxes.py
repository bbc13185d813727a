"""A still picture for a user's own box of views, such as an `HBox`, which has none by itself."""

import io
from collections.abc import Iterator
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.core.getipython import get_ipython

#: The entry in the picture's metadata by which `course/saving.py` knows it.
MARK = "nep_widgets"


def give_boxes_pictures() -> None:
    """Let the notebook ask `still_picture` whenever it displays a box."""
    if formatter := getattr(get_ipython(), "display_formatter", None):
        formatter.formatters["image/png"].for_type(widgets.Box, still_picture)


def still_picture(box: widgets.Box) -> tuple[bytes, dict[str, bool]] | None:
    """Return the pictures of the views in a box, one under the other, or None if it holds none."""
    if "nep" in box._dom_classes or not (views := [*_views_in(box)]):
        return None
    from matplotlib.image import imread, imsave  # matplotlib takes a while to load

    pictures = [imread(io.BytesIO(view._png())) for view in views]
    width, file = max(one.shape[1] for one in pictures), io.BytesIO()
    padded = [
        np.pad(one, [(0, 0), (0, width - one.shape[1]), (0, 0)], constant_values=1)
        for one in pictures
    ]
    imsave(file, np.vstack(padded), format="png")
    return file.getvalue(), {MARK: True}


def _views_in(box: Any) -> Iterator[Any]:
    for child in getattr(box, "children", ()):
        yield from [child] if hasattr(child, "_png") else _views_in(child)
