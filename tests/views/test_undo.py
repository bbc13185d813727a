"""No change of the setting loses work."""

import copy
import math
import pickle
import random

import pytest

import nep_widgets as nep
from nep_widgets.models.model import state_of
from tests.views.marks import words

BUILT = (nep.Window(0.1, 2.0), nep.Window(0.3, 7.0, phi=2), nep.Window(0.2, math.inf, phi=4))


@pytest.fixture
def explorer(opened):
    return opened(nep.Explorer(nep.WindowsModel("disk", windows=BUILT, r=0.3)))


@pytest.mark.parametrize(
    "wipe",
    [
        lambda e: setattr(e._controls.targets.count, "value", "4"),
        lambda e: setattr(e._controls.ticks["kappa"], "value", True),
        lambda e: setattr(e._controls.preset, "index", 1),
        lambda e: e._controls.targets.remove.click(),
        lambda e: e.views["Fit"]._tools.children[0].children[2].click(),
        lambda e: e.model.update(windows=BUILT[:1], R=2, exterior=True, r=3),
    ],
    ids=["Count", "perfect", "preset", "Remove", "Example", "code"],
)
def test_one_undo_brings_hand_built_windows_back(explorer, wipe):
    buttons, before = explorer._controls.history, state_of(explorer.model)
    assert (buttons.undo.disabled, buttons.redo.disabled) == (True, True)
    wipe(explorer)
    after = state_of(explorer.model)
    assert after["windows"] != BUILT
    buttons.undo.click()
    assert (state_of(explorer.model), buttons.undo.disabled) == (before, True)
    buttons.redo.click()
    assert (state_of(explorer.model), buttons.redo.disabled) == (after, True)


def test_random_changes_are_undone_and_redone_in_order(opened):
    explorer, rng = opened(nep.Explorer(tab="Fit")), random.Random(1)
    controls, states = explorer._controls, [state_of(explorer.model)]
    for _ in range(25):
        if rng.random() < 0.5:
            controls.dials[rng.choice(["R", "D", "epsilon"])].box.value = rng.uniform(0.1, 2)
        else:
            choice = rng.choice([*controls.choices.values()])
            choice.index = rng.randrange(len(choice.options))
        if state_of(explorer.model) != states[-1]:
            states.append(state_of(explorer.model))
    assert len(states) > 12
    for button, order in (
        (controls.history.undo, states[-2::-1]),
        (controls.history.redo, states[1:]),
    ):
        for state in order:
            button.click()
            assert state_of(explorer.model) == state
        assert button.disabled


def test_a_new_change_ends_what_could_be_redone(explorer):
    explorer.model.r = 0.1
    explorer._controls.history.undo.click()
    explorer.model.D = 2
    assert explorer._controls.history.redo.disabled


def test_the_example_does_not_cost_the_user_s_data(opened, tmp_path):
    (path := tmp_path / "mine.txt").write_text("1\n2\n3\n")
    view = opened(nep.FitView(nep.EscapeModel(epsilon=0.2), frame=1.0))
    view.load(path)
    view._tools.children[0].children[2].click()
    assert (len(view.data), view.frame, view.model.method) == (2000, None, "exact")
    view._tools.children[-2].undo.click()
    assert (len(view.data), view.frame, view.model.epsilon) == (3, 1, 0.2)
    assert words(view._source.questions._summary).startswith("mine.txt")


def test_cleared_pins_come_back(explorer):
    view = explorer.views["Density"]
    view.pin()
    view.pins = ()
    explorer._controls.history.undo.click()
    assert view.pins == (explorer.model.distribution,)


def test_a_closed_view_leaves_no_empty_steps(explorer):
    other = nep.DensityView(explorer.model)
    other.pin()
    other.close()
    assert explorer._controls.history.undo.disabled


def test_a_model_can_still_be_copied():
    model = nep.EscapeModel(epsilon=0.3)
    for twin in (copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        twin.r = 0.2
        assert (twin.ball.epsilon, twin.distribution.start.r, model.r) == (0.3, 0.2, 0.9)
