"""Reading what a view has drawn."""

import html
import re
from types import SimpleNamespace

import bqplot as bq
import numpy as np

from nep_widgets.models.model import updates_of


def drag_to(model, **traits):
    updates_of(model).by_hand(lambda: model.update(**traits), dragged=model)


def curves(view, panel=0):
    lines = [m for m in view._plots[panel].figure.marks if isinstance(m, bq.Lines) and m.visible]
    return {
        label: SimpleNamespace(x=mark.x, y=_drawn(y, mark), scales=mark.scales)
        for mark in lines
        for label, y in zip(mark.labels, np.atleast_2d(mark.y), strict=False)
        if label
    }


def _drawn(y, mark):
    """Leave out the lone point with which curves that share x end. It draws nothing."""
    return np.r_[y[:-1], np.nan] if mark.y.ndim == 2 and np.isnan(y[-2]) else y


def own_curve(view):
    (mark,) = (mark for label, mark in curves(view).items() if "yours" in label)
    return mark


def assert_shows(mark, function):
    drawn = np.isfinite(mark.y)
    assert drawn.sum() > 20
    np.testing.assert_allclose(mark.y[drawn], function(mark.x[drawn]), rtol=1e-7, atol=1e-13)


def labels(view):
    return [
        str(text)
        for m in view.figure.marks
        if isinstance(m, bq.Label) and m.visible
        for text in m.text
    ]


def words(widget):
    return html.unescape(re.sub("<[^>]*>", " ", widget.value)).strip()


def limits(view):
    return [(axis.scale.min, axis.scale.max) for axis in view.figure.axes]


def record_drawings(explorer, monkeypatch):
    drawn = []
    for title, view in explorer.views.items():
        monkeypatch.setattr(
            view, "_charts", lambda old=view._charts, title=title: drawn.append(title) or old()
        )
    return drawn
