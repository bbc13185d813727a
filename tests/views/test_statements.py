"""What the screen states is true, complete, and in its own words."""

import math
import re

import numpy as np
import pytest

import nep_widgets as nep
from nep_widgets.base.wording import percents
from nep_widgets.models.screen_words import on_screen
from nep_widgets.views.app import App
from nep_widgets.views.shared.number_box import typed_number
from tests.views.marks import curves, labels, words

PYTHON = re.compile(r"\w=|epsilon|kappa|theta|math\.|None|True|_")
PAIR = [nep.Window(0.1), nep.Window(0.3, phi=1)]


def remark(explorer):
    return words(explorer._controls.message)


def read_out(explorer):
    return " ".join(words(explorer._readout.scales).split())


@pytest.mark.parametrize(
    ("text", "value"),
    [("0,25", 0.25), ("0,250", 0.25), (" 2,5e−3 ", 0.0025), ("1234,567", 1234.567), ("π", math.pi)],
)
def test_a_decimal_comma_is_read(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("text", ["1,000", "25,000", "1,000,000", "1.000,5", "1 000", "", "<b>"])
def test_doubtful_text_changes_nothing_and_says_so(opened, text):
    explorer = opened(nep.Explorer(D=3))
    box = explorer._controls.dials["D"].box
    box.value = text
    assert (explorer.model.D, box.value) == (3, "3")
    assert "Type" in remark(explorer)
    assert "<b>" not in explorer._controls.message.value


def test_every_number_box_takes_a_comma_and_explains_a_limit(opened):
    explorer = opened(nep.Explorer(tab="Simulation"))
    explorer._controls.dials["D"].box.value = "0,25"
    view = explorer.views["Simulation"]
    view._tools.children[1].value = "2e6"
    assert (explorer.model.D, view.paths) == (0.25, 10_000)
    assert "paths = 2000000 is past the limit" in words(view._message)
    windows = opened(nep.Explorer(nep.WindowsModel()))
    windows._controls.targets.count.value = "1,5"
    assert "Count = 1.5 must be a whole number" in remark(windows)


def test_a_cut_series_is_visible_and_can_be_ended(opened):
    explorer = opened(nep.Explorer())
    controls = explorer._controls
    controls.preset.value = "Paper: the same, cut at 50 terms"
    controls.dials["epsilon"].box.value = 0.01
    assert words(controls.summary) == "Terms = 50"
    exact = nep.NarrowEscape(0.01, method="exact").distribution(nep.Point(0.9))
    assert f"mean exact {exact.mean():.3g}" in read_out(explorer)
    assert f"median exact {exact.median():.3g}" in read_out(explorer)
    controls.dials["terms"].box.value = ""
    assert (explorer.model.terms, words(controls.summary)) == (None, "")


def test_every_folded_value_that_counts_is_stated(opened):
    model = nep.WindowsModel(R=5, D=2, exterior=True, r=6, theta=1, phi=2)
    summary = opened(nep.Explorer(model))._controls.summary
    assert words(summary) == "θ = 1 · φ = 2 · R = 5 · D = 2 · Side: Outside"
    model.start = "shell"
    assert words(summary) == "Start: Shell · R = 5 · D = 2 · Side: Outside"


def test_the_app_and_the_fit_tab_open_on_the_exact_method(opened):
    assert opened(opened(App()).children[1]).model.method == "exact"
    assert opened(nep.Explorer(tab="Fit")).model.method == "exact"
    assert opened(nep.Explorer(tab="Fit", method="sca")).model.method == "sca"
    assert opened(nep.Explorer(nep.EscapeModel(), tab="Fit")).model.method == "sca"
    explorer = opened(nep.Explorer(terms=50))
    assert "exact" in read_out(explorer)
    explorer._tabs.set_state({"selected_index": 7})
    assert (explorer.model.method, explorer.model.terms) == ("exact", None)
    assert "exact" not in read_out(explorer)


def test_outside_a_ball_the_capture_rate_is_shown(opened):
    # Collins and Kimball: a whole sphere takes the share κR/(D + κR) of 4πDR.
    model = nep.WindowsModel(windows=[nep.Window(math.pi, 0.5)], R=2, D=3, exterior=True, r=4)
    model.update(length_unit="µm", time_unit="s")
    shown = read_out(opened(nep.Explorer(model)))
    assert f"{6 * math.pi:.3g} µm³/s capture rate 25% of a perfect sphere" in shown
    assert "capture" not in read_out(opened(nep.Explorer(nep.WindowsModel("disk", exterior=True))))


def test_a_negative_mean_is_no_number(opened):
    explorer = opened(nep.Explorer(r=0.999))
    assert "– mean exact" in read_out(explorer)
    assert not re.search(r"−\d", read_out(explorer))


@pytest.mark.parametrize("method", ["sca", "exact"])
def test_a_start_on_a_perfect_cap_is_explained_on_every_tab(opened, method):
    explorer = opened(nep.Explorer(r=1, method=method))
    for title in explorer._titles:
        explorer.tab = title
        message = words(explorer.views[title]._message)
        assert "reacts at once" in message
        assert "Exact" not in message
    assert explorer._readout.rescue.layout.display == "none"
    assert "0 mean" in read_out(explorer)


def test_rounded_shares_add_up():
    rng = np.random.default_rng(0)
    for shares in (rng.dirichlet(np.ones(rng.integers(2, 7))) for _ in range(500)):
        texts = percents(shares)
        shown = [{"<0.1%": 0, ">99.9%": 100}.get(text) for text in texts]
        shown = [float(t[:-1]) if x is None else x for t, x in zip(texts, shown, strict=True)]
        assert sum(shown) == pytest.approx(100)
        assert abs(shown - 100 * shares).max() < 1
    assert percents([1 / 3] * 3) == ["33.3%"] * 3
    assert percents([0.125, 0.125, 0.75]) == ["12.5%", "12.5%", "75.0%"]
    assert percents([1 - 1e-6, 1e-6, 0]) == [">99.9%", "<0.1%", "0%"]


def test_the_shares_on_the_chart_add_up(opened):
    found = re.findall(r"([\d.]+)%", " ".join(labels(opened(nep.DensityView(nep.EscapeModel())))))
    assert (len(found), sum(map(float, found))) == (4, 100)


def test_a_value_that_is_changed_or_held_back_gets_a_word(opened):
    explorer = opened(nep.Explorer(nep.WindowsModel("disk", windows=PAIR, start="volume")))
    controls = explorer._controls
    controls.dials["epsilon"].box.value = 3
    assert f"stops at {explorer.model.windows[1].epsilon:.3g}" in remark(explorer)
    controls.targets.count.value = 12
    assert "shrunk" in remark(explorer)
    controls.choices["exterior"].value = True
    assert remark(explorer) == "That also set Start: Shell and r = 1.1."
    controls.dials["D"].box.value = 2
    assert not remark(explorer)


def test_the_size_keeps_a_fixed_area(opened):
    explorer = opened(nep.Explorer(nep.WindowsModel("disk", windows=PAIR)))
    controls, view = explorer._controls, explorer.views["Windows"]
    view.fixed_area = True
    controls.dials["epsilon"].box.value = 0.2
    assert ([*explorer.model.windows], "Select one" in remark(explorer)) == (PAIR, True)
    view.selected = 0
    controls.dials["epsilon"].box.value = 0.25
    assert [one.epsilon for one in explorer.model.windows] == pytest.approx([0.25, 0.15])
    controls.dials["epsilon"].box.value = 0.5
    assert "no more to give" in remark(explorer)


@pytest.mark.parametrize("model", [nep.EscapeModel, nep.WindowsModel])
def test_refusals_use_the_words_of_the_screen(opened, model):
    explorer = opened(nep.Explorer(model(kappa=1) if model is nep.EscapeModel else model()))
    controls = explorer._controls
    for name, dial in controls.dials.items():
        for wrong in (-1, "nan", *[3.149, 90] * (name in ("epsilon", "theta", "r"))):
            dial.box.value = wrong
            assert not PYTHON.search(remark(explorer)), remark(explorer)
            assert remark(explorer) or (name, wrong) == ("phi", -1)
    controls.choices["exterior"].value = True
    controls.choices["start"].value = "volume"
    assert remark(explorer).startswith("With Side “Outside” there is no uniform start")


def test_the_report_of_a_fit_uses_them_too(opened):
    view = opened(nep.FitView(nep.EscapeModel(epsilon=0.5, r=0), free=["epsilon"], frame=1e-5))
    view.load(nep.example_file())
    view.fit()
    assert "by Method “Approximation”, frame = 1e-05" in words(view._report)
    assert not PYTHON.search(words(view._report))


def test_the_user_s_own_words_are_left_alone():
    message = "kappa=5.csv: The column 'theta' holds 'epsilon=2'."
    assert on_screen(message, nep.NarrowEscape()) == message


def test_a_partly_reactive_window_looks_different(opened):
    model = nep.WindowsModel("disk", windows=PAIR)
    view = opened(nep.GeometryView(model))
    assert "pale: partly reactive" not in curves(view)
    model.windows = [nep.Window(0.1, 5), PAIR[1]]
    drawn = curves(view)
    np.testing.assert_array_equal(drawn["pale: partly reactive"].y, drawn["window 0 (nearest)"].y)


@pytest.mark.parametrize("kind", [nep.EscapeModel, nep.WindowsModel])
def test_coming_in_from_far_outside_leads_to_the_centre(opened, kind):
    explorer = opened(nep.Explorer(kind(exterior=True, r=50)))
    explorer._controls.choices["exterior"].value = False
    assert (explorer.model.r, remark(explorer)) == (0, "That also set r = 0.")
