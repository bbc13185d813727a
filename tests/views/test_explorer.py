"""The Explorer's controls."""

import asyncio
import math
import random
import re

import ipywidgets as widgets
import pytest
from ipywidgets.widgets.widget import _instances

import nep_widgets as nep
from nep_widgets.base.accuracy import collected_warnings
from nep_widgets.models.comparison import exact_law
from tests.views.marks import assert_shows, curves, own_curve, record_drawings, words


@pytest.fixture
def explorer(opened):
    return opened(nep.Explorer())


def test_controls_and_model_agree(explorer):
    controls, model = explorer._controls, explorer.model
    controls.ticks["kappa"].value = False
    controls.dials["epsilon"].slider.value = 0.251188
    controls.dials["R"].box.value = 2
    controls.dials["theta"].box.value = 3.1416
    assert (model.kappa, model.epsilon, model.r, model.theta) == (10, 0.251, 1.8, math.pi)
    model.update(kappa=1e6, start="volume")
    assert (controls.dials["kappa"].box.number(), controls.dials["kappa"].slider.value) == (
        1e6,
        1e3,
    )
    assert controls.dials["r"].slider.disabled


def test_a_typed_error_is_explained_and_undone(explorer):
    box = explorer._controls.dials["epsilon"].box
    box.value = 10
    assert (box.number(), explorer.model.epsilon) == (0.1, 0.1)
    assert "radians" in words(explorer._controls.message)


def test_the_browsers_echo_of_a_slider_is_no_move(explorer):
    slider = explorer._controls.dials["epsilon"].slider
    explorer.model.epsilon = 0.12345
    first = slider.value
    explorer.model.epsilon = 0.54321
    second = slider.value
    slider.value = first * (1 + 1e-15)
    slider.value = second * (1 - 1e-15)
    assert explorer.model.epsilon == 0.54321


def test_read_out_and_the_way_out_of_a_failure(explorer):
    readout = explorer._readout
    assert "6.08" in words(readout.scales)
    assert "11% too high" in words(readout.verdict)
    assert readout.rescue.layout.display == "none"
    explorer.model.r = 0.99
    assert readout.rescue.layout.display is None
    readout.rescue.click()
    assert "0.656" in words(readout.scales)


def test_the_cell_is_in_real_units(explorer):
    explorer._controls.preset.value = "Cell: an ion and a 10 nm pore"
    assert "0.125 s" in words(explorer._readout.scales)


def test_a_slider_set_from_a_cell_redraws_everything_at_once(explorer, monkeypatch):
    drawn = record_drawings(explorer, monkeypatch)

    async def cell():
        explorer._controls.dials["epsilon"].slider.value = 0.01
        assert drawn == ["Density", "Geometry"]

    asyncio.run(cell())


def test_a_hidden_tab_computes_nothing(explorer, monkeypatch):
    drawn = record_drawings(explorer, monkeypatch)
    explorer.model.epsilon = 0.2
    explorer._tabs.selected_index = 2
    explorer.tab = "Density"
    assert drawn == ["Density", "Geometry", "Spectrum"]


def test_a_tab_is_built_when_it_is_first_used(opened):
    before = len(_instances)
    explorer = opened(nep.Explorer())
    assert "Fit" in explorer.views
    assert len(_instances) - before <= 250
    view = explorer.views["Fit"]
    assert not curves(view)
    explorer.tab = "Fit"
    assert explorer.views["Fit"] is view is explorer._tabs.children[-1].children[0]
    assert curves(view)
    with pytest.raises(KeyError):
        explorer.views["Fits"]


def test_on_the_fastest_tab_the_read_out_is_of_the_group(explorer):
    explorer.model.particles = 10**6
    assert "6.08 mean" in words(explorer._readout.scales)
    explorer.tab = "Fastest"
    # The mean is 0.0001994322 in the reference values.
    assert re.search("First of 10⁶ .* 1.99×10⁻⁴ mean", words(explorer._readout.scales))
    explorer.tab = "Density"
    assert "6.08 mean" in words(explorer._readout.scales)


def poke(control, rng):
    if isinstance(control, widgets.FloatLogSlider):
        control.value = 10 ** rng.choice(
            [control.min, control.max, rng.uniform(control.min, control.max)]
        )
    elif isinstance(control, widgets.FloatSlider | widgets.IntSlider):
        control.value = rng.choice(
            [control.min, control.max, rng.uniform(control.min, control.max)]
        )
    elif isinstance(control, widgets.FloatText):
        control.value = rng.choice([0, -1, 1e-5, 0.1, 0.5, 1, 3, 40, math.nan])
    elif isinstance(control, widgets.Checkbox):
        control.value = not control.value
    elif isinstance(control, widgets.Button):
        control.click()
    else:
        control.index = rng.randrange(len(control.options))


def controls_in(widget):
    kinds = (widgets.FloatLogSlider, widgets.FloatSlider, widgets.IntSlider, widgets.FloatText)
    if isinstance(widget, (*kinds, widgets.Checkbox, widgets.ToggleButtons, widgets.Button)):
        yield from [widget] * (not widget.disabled)
    for child in getattr(widget, "children", ()):
        yield from controls_in(child)


def random_moves(explorer, seed, count):
    """Work the controls at random, and check the tab on show after every move."""
    rng, density = random.Random(seed), explorer.views["Density"]
    for _ in range(count):
        if rng.random() < 0.15:
            explorer.tab = rng.choice(
                ["Density"] * 4
                + ["Cloud", "Spectrum", "Asymptotics", "Fastest", "Accuracy", "Simulation", "Fit"]
            )
        elif rng.random() < 0.05:
            explorer._controls.preset.value = rng.choice(explorer._controls.preset.options)
        else:
            tools = controls_in(density._tools) if explorer.tab == "Density" else ()
            poke(rng.choice([*controls_in(explorer._controls), *tools]), rng)
        view = explorer.views[explorer.tab]
        text = words(view._message) + words(explorer.views["Geometry"]._message)
        text += words(explorer._readout.scales)
        # What is not a ValueError or a warning shows as a repr.
        assert "Error(" not in text, explorer.model
        assert "Warning(" not in text, explorer.model
        assert curves(view) or "unbounded" in text or "at once" in text or "no fastest" in text, (
            text,
            explorer.model,
        )
        law = explorer.model.distribution
        if view is density and exact_law(law)._time.instant:
            assert "reacts at once" in text
        elif view is density:
            name = {"density": "pdf", "survival": "sf", "cumulative": "cdf"}.get(view.quantity)
            with collected_warnings():
                assert_shows(own_curve(view), getattr(law, name or "hazard"))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_random_moves_never_raise_blank_or_leave_a_stale_curve(explorer, seed):
    random_moves(explorer, seed, 80)
