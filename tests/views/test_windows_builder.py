"""`WindowsView` without a browser."""

import math

import ipywidgets as widgets
import numpy as np
import pytest
from matplotlib.path import Path
from traitlets import TraitError

import nep_widgets as nep
from tests.views.marks import words


def map_at(view, x, y):
    """Return the value of the pixel nearest to a place, and that pixel's own place."""
    picture = view._charts()[0].picture
    i, j = abs(picture.x - x).argmin(), abs(picture.y - y).argmin()
    return picture.values[j, i], picture.x[i], picture.y[j]


def legend(view):
    return words(view._plots[0]._legend)


@pytest.mark.parametrize("epsilon", [0.2, 1.2, 2.0, 2.9, math.pi])
@pytest.mark.parametrize("from_viewer", [0.1, 1.0, 1.6, 2.4, 3.1])
def test_a_projected_cap_covers_what_lies_in_it(epsilon, from_viewer):
    centre = np.array([math.sin(from_viewer), 0, math.cos(from_viewer)])
    # From above the pole, x points to the right and y upward.
    scene = nep.Ball([nep.Window(epsilon, theta=from_viewer)]).scene(
        nep.Volume(), (0, -math.pi / 2)
    )
    points = np.random.default_rng(0).normal(size=(300, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    for side in (1, -1):
        angles = np.arccos(points @ centre)
        clear = (side * points[:, 2] > 0.2) & (abs(angles - epsilon) > 0.03)
        outline = (scene.outlines if side == 1 else scene.far_outlines)([0])
        filled = Path(outline).contains_points(points[clear, :2])
        np.testing.assert_array_equal(filled, angles[clear] < epsilon)


@pytest.mark.parametrize("selected", [None, 1])
@pytest.mark.parametrize("exterior", [False, True])
def test_the_globes_map_is_that_of_the_law_on_the_sphere_that_it_names(selected, exterior):
    model = nep.WindowsModel(R=2, D=3, exterior=exterior)
    view = nep.WindowsView(model, selected=selected, facing=(math.pi / 2, 0.5))
    value, x, y = map_at(view, 0.4, -0.5)
    r = 1.05 if exterior else 0.95
    start = nep.Point(2 * r, math.acos(y), 0.5 + math.atan2(x, math.sqrt(1 - x * x - y * y)))
    law = model.ball.distribution(start)
    total = law.reaction_probability if exterior else law.mean()
    assert value == pytest.approx(total if selected is None else law.splitting[1], rel=0.01)
    assert f"r = {r} R" in legend(view)


def test_outside_a_disk_the_map_is_of_the_largest_window():
    view = nep.WindowsView(nep.WindowsModel("disk", exterior=True))
    value, x, y = map_at(view, -1, 1.2)
    law = view.model.ball.distribution(nep.Point(math.hypot(x, y), phi=math.atan2(y, x)))
    assert value == pytest.approx(law.splitting[1], rel=0.01)
    assert "ending in window 1" in legend(view)


def test_a_window_on_the_far_side_is_faint_and_has_no_handle():
    windows = [nep.Window(0.2, theta=1.5), nep.Window(0.2, theta=1.5, phi=3)]
    view = nep.WindowsView(nep.WindowsModel(windows=windows, r=0), facing=(1.5, 0))
    styles = {one.label: one.style for one in view._charts()[0].series if "window" in one.label}
    assert styles == {"window 0": "patch", "window 1, far side": "faint"}
    assert len(view._canvas._targets.mark.x) == 1
    view._controls.targets.window.value = "Window 1"
    assert (view.selected, view.facing) == (1, (1.5, 3))


def test_the_controls_change_the_selected_window_or_all():
    model = nep.WindowsModel("disk", R=2)
    view = nep.WindowsView(model, selected=1)
    panel, size, kappa = (
        view._controls.targets,
        *map(view._controls.dials.get, ("epsilon", "kappa")),
    )
    size.box.value, view._controls.ticks["kappa"].value = 0.2, False
    assert [(one.epsilon, one.kappa) for one in model.windows] == [(0.05, math.inf), (0.2, 5)]
    view.selected = None
    size.box.value, kappa.box.value = 0.4, 3
    assert [(one.epsilon, one.kappa) for one in model.windows] == [(0.1, 3), (0.4, 3)]
    panel.add.click()
    assert (len(model.windows), view.selected, panel.count.number()) == (3, 2, 3)
    model.windows = model.windows[:1]
    assert (view.selected, panel.remove.disabled) == (None, True)


def test_a_refused_value_is_explained_and_taken_back():
    view = nep.WindowsView(nep.WindowsModel())
    before = view.model.windows
    view._controls.dials["epsilon"].box.value = -1
    assert "ε = -1" in words(view._controls.message)
    assert (view.model.windows, view._controls.dials["epsilon"].box.number()) == (before, 0.3)


@pytest.mark.parametrize(
    "settings", [{"selected": 2}, {"selected": True}, {"facing": (4, 0)}, {"facing": "up"}]
)
def test_bad_settings_are_refused_by_name(settings):
    with pytest.raises(TraitError, match=f"{next(iter(settings))}="):
        nep.WindowsView(nep.WindowsModel(), **settings)


@pytest.mark.parametrize("shape", ["ball", "disk"])
def test_each_preset_has_the_answer_that_makes_it_worth_asking(shape):
    view, laws = nep.WindowsView(nep.WindowsModel(shape)), []
    for question in view._controls.preset.options[1:]:
        view._controls.preset.value = question
        assert (view._controls.preset.value, words(view._message)) == (question, "")
        laws.append(view.model.distribution)
    near, leaky, cluster, even = laws[:4]
    assert near.window(0).cdf(0.05) > 100 * near.window(1).cdf(0.05)
    assert near.window(0).pdf(3) < near.window(1).pdf(3)
    assert leaky.splitting[1] > leaky.splitting[0] > 0.25
    assert cluster.mean() > 1.5 * even.mean()


def test_many_windows_need_few_widgets_and_closing_frees_them():
    before = len(widgets.widgets.widget._instances)
    view = nep.WindowsView(nep.WindowsModel(windows=nep.spread_windows(100, 0.02)), selected=3)
    assert len(widgets.widgets.widget._instances) - before <= 120
    assert len(view.figure.marks) <= 25
    view.close()
    assert len(widgets.widgets.widget._instances) <= before


def test_the_code_makes_the_view_again():
    view = nep.WindowsView(nep.WindowsModel(), selected=1, facing=(2, 1), fixed_area=True)
    *lines, last = view.code().splitlines()
    exec("\n".join(lines), names := {})
    copy = eval(last, names)
    assert (copy.selected, copy.facing, copy.fixed_area) == (1, (2, 1), True)
    assert copy.model.distribution == view.model.distribution
