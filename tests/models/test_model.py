"""The model: validation, laziness and one recomputation a change."""

import itertools
import math
import sys

import pytest
from traitlets import TraitError

import nep_widgets as nep
from nep_widgets.models.presets import presets_for
from nep_widgets.solver.inversion.curve import Curve


def announcements(model):
    seen = []
    model.observe(
        lambda change: seen.append((change.name, model.ball == model.distribution.ball)),
        ["ball", "distribution"],
    )
    return seen


def test_defaults_are_those_of_the_ball():
    model = nep.EscapeModel()
    assert model.distribution == nep.NarrowEscape().distribution(nep.Point(0.9))
    assert nep.EscapeModel(R=5e-6).r == pytest.approx(4.5e-6)
    assert nep.EscapeModel(exterior=True).r == 1.5
    assert nep.EscapeModel(start="shell", r=0.5).distribution.start == nep.Shell(0.5)
    assert nep.EscapeModel(start="volume", r=7).distribution.start == nep.Volume()


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("epsilon", 10, "radians"),
        ("epsilon", None, "epsilon=None"),
        ("kappa", 0, "kappa=0"),
        ("D", math.nan, "D=nan"),
        ("r", 2, "r=2.0 > R=1.0"),
        ("R", 0.5, "r=0.9 > R=0.5"),
        ("theta", -1, "theta=-1"),
        ("method", "magic", "method='magic'"),
        ("start", "edge", "edge"),
        ("terms", 1.5, "terms=1.5"),
        ("exterior", True, "outside"),
        ("particles", 0, "particles=0"),
        ("ball", nep.NarrowEscape(1), "read-only"),
    ],
)
def test_a_refused_value_changes_nothing(name, value, message):
    model = nep.EscapeModel()
    before, seen = repr(model), announcements(model)
    with pytest.raises(TraitError, match=message):
        setattr(model, name, value)
    with pytest.raises(TraitError):
        model.update(**{"kappa": 3, name: value})
    with pytest.raises(TraitError):
        nep.EscapeModel(**{"r": 0.9, name: value})
    assert (repr(model), seen) == (before, [])


def test_changes_made_together_are_announced_once():
    model = nep.EscapeModel()
    seen = announcements(model)
    with model.hold_trait_notifications():
        model.R = 0.5
        model.r = 0.25
    assert seen == [("ball", True), ("distribution", True)]
    model.update(theta=1, r=0.1)
    model.particles = 1e6
    assert seen[2:] == [("distribution", True)]
    assert (model.distribution.start, model.particles) == (nep.Point(0.1, 1), 10**6)


def test_results_are_computed_once_and_only_when_asked(monkeypatch):
    made, build = [], Curve.__init__
    monkeypatch.setattr(Curve, "__init__", lambda *args: made.append(1) or build(*args))
    model = nep.EscapeModel()
    model.epsilon, model.kappa = 0.2, 4
    assert made == []
    model.distribution.mean()
    model.distribution.pdf(1)
    assert made == [1]


def test_models_share_nothing():
    first, second = nep.EscapeModel(), nep.EscapeModel()
    seen = announcements(second)
    first.update(epsilon=1, start="volume")
    assert (second.epsilon, second.start, seen) == (0.1, "point", [])


def test_each_preset_can_follow_each_other():
    model = nep.EscapeModel(method="exact")
    for first in presets_for(nep.NarrowEscape()).values():
        for second in presets_for(nep.NarrowEscape()).values():
            model.update(**first)
            model.update(**second)
            assert model.ball.epsilon == second["epsilon"]


def test_any_exception_undoes_a_block():
    model = nep.EscapeModel()

    def mistake():
        with model.hold_trait_notifications():
            model.r = 5
            raise NameError

    with pytest.raises(NameError):
        mistake()
    with model.hold_trait_notifications(), pytest.raises(TraitError):
        model.update(D=3, kappa=-1)
    assert repr(model) == repr(nep.EscapeModel())


def test_an_observer_that_moves_the_model_leaves_no_outdated_news():
    model, laws = nep.EscapeModel(), []
    model.observe(lambda change: setattr(model, "kappa", 3), "ball")
    model.observe(lambda change: laws.append(change.new), "distribution")
    model.epsilon = 0.2
    assert laws == [model.distribution]


@pytest.mark.parametrize("change", [{"r": 0.5}, {"R": 0.5, "r": 0.25}], ids=["one", "two"])
def test_an_interrupt_never_leaves_the_law_at_odds_with_the_traits(change):
    def interrupt_at(call, model):
        calls = itertools.count()

        def trace(frame, event, argument):
            if "nep_widgets.problems" in frame.f_globals["__name__"] and next(calls) == call:
                raise KeyboardInterrupt

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            model.update(**change) if len(change) > 1 else setattr(model, "r", change["r"])
        except KeyboardInterrupt:
            return True
        finally:
            sys.settrace(before)
        return False

    call = 0
    while interrupt_at(call, model := nep.EscapeModel()):
        assert (model.ball.R, model.distribution.start.r) == (model.R, model.r)
        call += 1
    assert call > 20
