"""A `WindowsModel` keeps the rules of an `EscapeModel`."""

import math

import pytest
from traitlets import TraitError

import nep_widgets as nep
from nep_widgets import Window
from nep_widgets.models.model import state_of


@pytest.mark.parametrize(
    ("shape", "name", "value", "message"),
    [
        ("ball", "windows", [Window(0.3), Window(0.3, theta=0.5)], "overlap or touch"),
        ("ball", "windows", [], "is empty"),
        ("ball", "windows", Window(0.1), "must be a list"),
        ("ball", "windows", [0.1], "must be a Window"),
        ("ball", "r", 1.5, "must lie in the ball"),
        ("ball", "exterior", True, "must lie outside"),
        ("ball", "D", -1, "positive"),
        ("ball", "phi", math.inf, "must be finite"),
        ("disk", "theta", 1, "must be 0 on a disk"),
        ("disk", "windows", [Window(0.1, theta=1)], "theta must be 0"),
    ],
)
def test_a_refused_value_keeps_the_last_good_state(shape, name, value, message):
    model, heard = nep.WindowsModel(shape), []
    before, law = repr(model), model.distribution
    model.observe(heard.append)
    with pytest.raises(TraitError, match=message):
        setattr(model, name, value)
    assert (repr(model), heard) == (before, [])
    assert model.distribution is law


def test_an_update_is_made_whole_or_not_at_all():
    model, laws = nep.WindowsModel("disk"), []
    model.observe(lambda change: laws.append(change.new), "distribution")
    with pytest.raises(TraitError, match="must lie in"):
        model.update(windows=[Window(0.2)], R=0.5)
    with pytest.raises(TraitError, match="epsilon is not one of"):
        model.update(D=2, epsilon=0.2)
    assert repr(model) == repr(nep.WindowsModel("disk"))
    model.update(windows=[Window(0.2)], R=0.5, r=0.25, phi=1)
    assert laws == [nep.Disk([Window(0.2)], R=0.5).distribution(nep.Point(0.25, phi=1))]


def test_a_list_that_changes_later_does_not_change_the_model():
    windows = [Window(0.1)]
    model = nep.WindowsModel(windows=windows)
    windows.append(Window(0.1, theta=2))
    assert model.windows == model.ball.windows == (Window(0.1),)


def test_the_shape_is_checked_and_stays():
    with pytest.raises(TraitError, match="'ball' or 'disk'"):
        nep.WindowsModel("cube")
    with pytest.raises(AttributeError):
        nep.WindowsModel().shape = "disk"


def test_the_default_start_is_on_the_right_side_of_any_radius():
    assert nep.WindowsModel(R=2).r == 1.8
    assert nep.WindowsModel("disk", R=2, exterior=True).r == 3


def test_the_controls_keep_the_start_valid():
    model = nep.WindowsModel("disk", start="volume", r=0.75)
    model.update(**model.ball.implied(state_of(model), "R", 2))
    model.update(**model.ball.implied(state_of(model), "exterior", True))
    assert model.distribution.start == nep.Shell(2.5)
