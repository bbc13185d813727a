"""A drag sends the live curves at each move, and everything else when it rests."""

import asyncio
import time
from dataclasses import replace

import bqplot as bq
import numpy as np
import pytest

import nep_widgets as nep
from nep_widgets.models.model import updates_of
from tests.views.marks import assert_shows, curves, own_curve, record_drawings, words


@pytest.fixture
def no_rest(monkeypatch):
    monkeypatch.setattr("nep_widgets.models.updates.REST", 1000)


def slide(explorer, *sizes):
    """Move the slider of the size as a browser does, on an event loop that then ends."""

    async def drag():
        for size in sizes:
            explorer._controls.dials["epsilon"].slider.set_state({"value": size})

    asyncio.run(drag())


def let_go(explorer):
    deadline, updates = time.monotonic() + 60, updates_of(explorer.model)
    while updates.dragging:
        assert time.monotonic() < deadline, "the drag does not end"
        time.sleep(0.02)
    updates._job.wait()


def faded(view, panel=0):
    marks = [one for one in view._plots[panel].figure.marks if isinstance(one, bq.Lines)]
    return {label for one in marks if one.visible and one.opacities for label in one.labels}


def exactly(law):
    return replace(law.ball, method="exact").distribution(law.start)


@pytest.mark.parametrize(
    ("tab", "panel", "label", "expected"),
    [
        ("Density", 0, "κR/D = ∞ (yours)", lambda law: law.pdf),
        ("Density", 0, "κR/D = 1", lambda law: replace(law, ball=nep.NarrowEscape(0.01, 1)).pdf),
        ("Cloud", 0, "exact density", lambda law: exactly(law).pdf),
        ("Spectrum", 2, "full density", lambda law: law.pdf),
        ("Asymptotics", 0, "full density", lambda law: law.pdf),
        ("Fastest", 0, "n = 1", lambda law: law.pdf),
        ("Accuracy", 0, "approximation", lambda law: law.pdf),
        ("Accuracy", 0, "exact", lambda law: exactly(law).pdf),
        ("Simulation", 0, "exact", lambda law: exactly(law).pdf),
        ("Fit", 0, "your setting", lambda law: law.sf),
        ("Fit", 1, "your setting", lambda law: law.pdf),
    ],
)
def test_every_tab_has_live_curves(opened, no_rest, monkeypatch, tab, panel, label, expected):
    explorer = opened(nep.Explorer(method="sca"))
    explorer.tab = tab
    drawn = record_drawings(explorer, monkeypatch)
    slide(explorer, 0.02, 0.01)
    law = nep.NarrowEscape(0.01).distribution(nep.Point(0.9))
    assert_shows(curves(explorer.views[tab], panel)[label], expected(law))
    assert label not in faded(explorer.views[tab], panel)
    assert (drawn, explorer._controls.dials["epsilon"].box.value) == ([], "0.01")


def test_what_waits_looks_pending(opened, no_rest):
    explorer = opened(nep.Explorer(tab="Asymptotics"))
    view = explorer.views["Asymptotics"]
    waiting = view, explorer.views["Geometry"], explorer._readout
    slide(explorer, 0.02, 0.01)
    assert faded(view) == {"short time", "long time"}
    assert all("nep-pending" in one._dom_classes for one in waiting)
    explorer.model.epsilon = 0.3
    assert not faded(view)
    assert not any("nep-pending" in one._dom_classes for one in waiting)


def test_with_many_windows_the_picture_moves_and_the_curve_waits(opened, no_rest):
    model = nep.WindowsModel("disk", windows=nep.spread_windows(9, 0.05, shape="disk"))
    explorer = opened(nep.Explorer(model))
    marks = explorer.views["Windows"]._canvas._lines
    before = [mark.y for mark in marks]
    slide(explorer, 0.1)
    assert faded(explorer.views["Density"]) == {"κR/D = ∞ (yours)"}
    assert not all(map(np.array_equal, before, (mark.y for mark in marks), [True] * len(marks)))


def test_a_drag_ends_although_its_event_loop_has_gone(opened, monkeypatch):
    explorer = opened(nep.Explorer())
    view, drawn = explorer.views["Density"], record_drawings(explorer, monkeypatch)
    slide(explorer, 10**-1.2)
    let_go(explorer)
    assert drawn == ["Density", "Geometry"]
    law = nep.NarrowEscape(0.0631).distribution(nep.Point(0.9))
    assert_shows(own_curve(view), law.pdf)
    assert f"{law.mean():.3g}" in words(explorer._readout.scales)


def test_a_drag_is_one_step_to_undo(opened, no_rest):
    explorer = opened(nep.Explorer())
    explorer.model.r = 0.5
    slide(explorer, 0.05, 0.02, 0.01)
    explorer._controls.history.undo.click()
    assert (explorer.model.epsilon, explorer.model.r) == (0.1, 0.5)
