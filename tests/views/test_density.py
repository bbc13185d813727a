"""The main figure, read from its marks."""

import asyncio
import math

import bqplot as bq
import numpy as np
import pytest
from traitlets import TraitError

import nep_widgets as nep
from nep_widgets.models.model import updates_of
from tests.views.marks import assert_shows, curves, drag_to, labels, limits, own_curve, words


@pytest.fixture
def view(opened):
    return opened(nep.DensityView(nep.EscapeModel()))


def test_every_view_of_a_model_follows_it(view, opened):
    second = opened(nep.DensityView(view.model, reactivities=[]))
    view.model.update(kappa=3, theta=1)
    law = nep.NarrowEscape(0.1, 3).distribution(nep.Point(0.9, 1))
    assert_shows(own_curve(view), law.pdf)
    assert_shows(own_curve(second), law.pdf)
    assert_shows(curves(view)["κR/D = 10"], nep.NarrowEscape(0.1, 10).distribution(law.start).pdf)
    assert (len(curves(view)), len(curves(second))) == (5, 1)


def test_each_quantity(view):
    law = view.model.distribution
    for quantity, function in [
        ("survival", law.sf),
        ("cumulative", law.cdf),
        ("hazard", law.hazard),
        ("density", law.pdf),
    ]:
        view.quantity = quantity
        assert_shows(own_curve(view), function)
        scale = own_curve(view).scales["y"]
        assert scale is view.figure.axes[1].scale
        assert isinstance(scale, bq.LogScale) == (quantity in ("density", "hazard"))


def test_regimes_marks_ticks_and_bar_codes(view):
    view.model.terms = 50
    assert {"rise 6%", "plateau 16%", "most probable", "crossover", "mean"} <= {*labels(view)}
    assert view.figure.axes[0].tick_labels["0.0001"] == "10⁻⁴"
    (bars,) = (mark for mark in view.figure.marks if np.ndim(mark.x) == 2)
    low, high = limits(view)[0]
    edges = low * (high / low) ** bars.x[-1][::2]
    np.testing.assert_allclose(view.model.distribution.cdf(edges[1:]), np.arange(1, 10) / 10, 1e-3)


def test_a_pinned_curve_stays(view):
    before = view.model.distribution
    view.pin()
    view.model.r = 0.5
    view.quantity = "survival"
    assert_shows(curves(view)["ε = 0.1, κ = ∞, r = 0.9, θ = 0"], before.sf)
    view.pins = []
    assert len(curves(view)) == 4


def test_axes_hold_still_through_a_drag_and_then_catch_up(view):
    before = limits(view)

    async def drag():
        for epsilon in np.geomspace(0.1, 1e-3, 10):
            drag_to(view.model, epsilon=epsilon)
            assert limits(view) == before
        while updates_of(view.model).dragging or updates_of(view.model)._job.running:
            await asyncio.sleep(0.05)

    asyncio.run(asyncio.wait_for(drag(), 60))
    assert limits(view)[0][1] > 4 / (3 * 0.1 * 1e-6)


def test_axes_hold_for_small_changes_and_follow_the_units(view):
    before = limits(view)
    view.model.update(epsilon=0.06, kappa=1, r=0.5, theta=2)
    assert limits(view) == before
    view.model.update(D=1e6, time_unit="s")
    assert limits(view)[0][0] < 1e-8
    assert view.figure.axes[0].label == "time t (s)"


def test_failure_is_a_line_of_text(view):
    view.model.r = 0.99
    assert "Use Method “Exact”" in words(view._message)
    assert not any("%" in label for label in labels(view))
    view.model.method = "exact"
    assert words(view._message) == ""


def test_overlay_is_the_other_method(view):
    view.overlay = True
    assert_shows(
        curves(view)["exact"], nep.NarrowEscape(method="exact").distribution(nep.Point(0.9)).pdf
    )


def test_outside_the_ball(view):
    view.model.update(exterior=True, r=4, epsilon=math.pi)
    assert "never 75%" in words(view._plots[0]._legend)
    assert "mean" not in labels(view)


@pytest.mark.parametrize(
    "settings", [{"quantity": "mass"}, {"reactivities": [0]}, {"reactivities": 3}, {"pins": [1]}]
)
def test_bad_settings(settings):
    with pytest.raises(TraitError):
        nep.DensityView(nep.EscapeModel(), **settings)


def test_an_observer_that_raises_leaves_no_stale_curve(opened):
    model = nep.EscapeModel()
    model.observe(lambda change: 1 / 0, "ball")
    view = opened(nep.DensityView(model))
    with pytest.raises(ZeroDivisionError):
        model.epsilon = 0.05
    assert_shows(own_curve(view), model.distribution.pdf)
