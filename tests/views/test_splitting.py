"""What `SplittingView` draws and tabulates, and how windows are grouped."""

import csv
import html
import math
import re

import bqplot as bq
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import nep_widgets as nep
from nep_widgets.charts.targets.colours import window_groups
from nep_widgets.distributions.one_particle import rough_window
from nep_widgets.models.model import updates_of
from nep_widgets.views.drawing.looks import colour
from tests.reference import arcs, assert_windows_contract, load, spiral
from tests.views.marks import curves, limits, words

CASES = load("windows.json")


def model_of(case, entry):
    windows = [nep.Window(**{k: float(v) for k, v in one.items()}) for one in case["windows"]]
    place = {name: entry[name] for name in ("r", "theta", "phi") if name in entry}
    return nep.WindowsModel(
        case["shape"], windows=windows, exterior=case["exterior"], start=entry["kind"], **place
    )


def table(view):
    """Return the table's rows as lists of text, the headings first."""
    cells = (re.findall("<t[hd].*?</t[hd]>", row) for row in view._table.value.split("<tr")[1:])
    return [[html.unescape(re.sub("<[^>]*>", "", cell)) for cell in row] for row in cells]


def at(curve, t):
    """Read a curve between its points."""
    drawn = np.isfinite(curve.y)
    return CubicSpline(np.log(curve.x[drawn]), curve.y[drawn], extrapolate=False)(np.log(t))


def summed(entry, name, groups):
    return np.array([np.array(entry[name])[[*group.members]].sum(axis=0) for group in groups])


def even_arcs(sizes, kappa=math.inf):
    return [nep.Window(e, kappa, phi=2 * math.pi * j / len(sizes)) for j, e in enumerate(sizes)]


def groups_of(body, start):
    return {group.label: group.members for group in window_groups(body.distribution(start))}


# Each shape inside and outside, one window, and eight and ten windows in groups.
@pytest.mark.parametrize(
    "index", [0, 2, 5, 9, 13, 14, 15, *(pytest.param(i, marks=pytest.mark.slow) for i in (4, 7))]
)
def test_the_drawn_values_are_the_reference_values(index, opened, tmp_path):
    case = CASES[index]
    entry = next(one for one in case["starts"] if one["kind"] == "point" and one["r"])
    view = opened(nep.SplittingView(model_of(case, entry)))
    groups = window_groups(view.model.distribution)
    assert sorted(j for group in groups for j in group.members) == [*range(len(case["windows"]))]
    pdf, cdf, t = summed(entry, "pdf", groups), summed(entry, "cdf", groups), np.array(entry["t"])
    flux, share = ([curves(view, panel)[group.label] for group in groups] for panel in (0, 1))
    # The tolerance is that of reading between the drawn points.
    np.testing.assert_allclose([at(one, t) for one in flux], math.log(10) * t * pdf, atol=2e-5)
    np.testing.assert_allclose([at(one, t) for one in share], cdf / cdf.sum(axis=0), atol=2e-5)
    assert not words(view._message)

    view.save(tmp_path / "curves.csv")
    with (tmp_path / "curves.csv").open(encoding="utf-8-sig") as file:
        saved = {(row["panel"], row["curve"]): float(row["y"]) for row in csv.DictReader(file)}
    _, *rows = table(view)
    assert [row[0] for row in rows] == [group.label for group in groups]
    if "splitting" in entry:
        final = summed(entry, "splitting", groups)
        assert_windows_contract([saved["probability", row[0]] for row in rows], final)
        assert [float(row[3][:-1]) for row in rows] == pytest.approx(100 * final, abs=0.5)
    if "mean" in entry:
        moments = {"moment": np.multiply(entry["splitting"], entry["mean"])}
        means = summed(moments, "moment", groups) / final
        assert_windows_contract([saved["conditional mean time", row[0]] for row in rows], means)
        assert [float(row[4]) for row in rows] == pytest.approx(means, rel=5e-3)


def test_the_flux_per_time_is_the_density_in_the_users_units(opened):
    entry = CASES[0]["starts"][1]
    model = model_of(CASES[0], entry)
    view = opened(nep.SplittingView(model, flux="per time"))
    model.update(R=2, r=2 * entry["r"], D=0.4, time_unit="ms")  # R²/D = 10
    drawn = [at(one, 10 * np.array(entry["t"][2:])) for _, one in sorted(curves(view).items())]
    np.testing.assert_allclose(drawn, np.array(entry["pdf"])[:, 2:] / 10, rtol=1e-4)
    assert [axis.label for axis in view.figure.axes] == ["time t (ms)", "flux (1/ms)"]
    assert table(view)[1][4] == f"{10 * entry['mean'][0]:.3g} ms"
    assert "flux='per time'" in view.code()


def test_a_group_has_the_law_of_its_windows_together():
    entry = CASES[13]["starts"][1]
    pair = model_of(CASES[13], entry).distribution.window((0, 2))
    t, final = np.array(entry["t"]), entry["splitting"][0] + entry["splitting"][2]
    cdf = np.array(entry["cdf"])[[0, 2]].sum(axis=0)
    assert_windows_contract(pair.sf(t), 1 - cdf)
    assert_windows_contract(pair.given_reaction().cdf(t), cdf / final)
    assert_windows_contract(pair.laplace(entry["p"]), np.array(entry["laplace"])[[0, 2]].sum(0))


@pytest.mark.slow
def test_groups_of_many_windows_are_drawn_to_within_a_pixel(opened):
    # From the centre, even arcs share the flux equally, and any of them has a known mean.
    law = nep.Disk(even_arcs([0.01] * 40)).distribution(nep.Point(0))
    quarter, t = rough_window(law, (*range(10),)), np.geomspace(0.02, 3, 30)
    np.testing.assert_allclose(quarter.cdf(t), law.cdf(t) / 4, rtol=2e-3, atol=1e-7)
    assert_windows_contract(quarter.given_reaction().mean(), arcs.mean_with_even_arcs(40, 0.01))

    view = opened(nep.SplittingView(nep.WindowsModel("disk", windows=law.ball.windows, r=0.8)))
    law = view.model.distribution
    for group in window_groups(law):
        flux = curves(view)[group.label]
        each = sum(law.window(j).pdf(flux.x) for j in group.members)
        np.testing.assert_allclose(flux.y, math.log(10) * flux.x * each, atol=1e-3)
    assert not words(view._message)


@pytest.mark.parametrize("shape", ["ball", "disk"])
def test_early_and_late_exits_are_those_of_simulated_particles(shape, opened):
    model = nep.WindowsModel(shape)
    view = opened(nep.SplittingView(model))
    assert "Early exits favour window 0 (nearest), and late ones window 1 (largest)." in words(
        view._table
    )
    headings, _, large = table(view)
    early, late = (float(heading.split()[-1]) for heading in headings[1:3])
    times, ends = nep.simulate(
        model.ball, model.distribution.start, 4000, seed=1, return_window=True
    )
    for chosen, text in ((times < early, large[1]), (times > late, large[2])):
        assert chosen.mean() == pytest.approx(0.1, abs=0.02)  # four standard errors
        assert ends[chosen].mean() == pytest.approx(float(text.strip("<%")) / 100, abs=0.09)


def test_outside_the_median_stands_for_the_infinite_mean(opened):
    entry = CASES[5]["starts"][0]
    view = opened(nep.SplittingView(model_of(CASES[5], entry)))
    headings, first, _ = table(view)
    assert headings[4] == "median time"
    assert entry["cdf"][0][1] < entry["splitting"][0] / 2 < entry["cdf"][0][2]
    assert entry["t"][1] < float(first[4]) < entry["t"][2]
    assert f"{1 - sum(entry['splitting']):.0%} never arrive" in words(view._table)


@pytest.mark.parametrize("shape", ["ball", "disk"])
def test_shares_that_are_lost_in_rounding_are_not_drawn(shape, opened):
    other = {"theta" if shape == "ball" else "phi": 2.0}
    model = nep.WindowsModel(shape, windows=[nep.Window(0.2), nep.Window(0.2, **other)])
    view = opened(nep.SplittingView(model))
    updates_of(model).dragging = True  # the axis keeps its early times
    model.r = 0
    for share in curves(view, 1).values():
        drawn = np.isfinite(share.y)
        assert share.x[0] < 1e-3 < 0.01 < share.x[drawn][0] < 0.05
        assert drawn[drawn.argmax() : -1].all()
        np.testing.assert_allclose(share.y[drawn], 0.5, atol=1e-4)  # by symmetry
    styles = {m.labels[0]: m.line_style for m in view._plots[1].figure.marks if m.labels}
    assert styles == {"window 0": "dashed", "window 1": "solid"}


def test_axes_hold_still_in_a_drag_and_then_catch_up(opened):
    model = nep.WindowsModel("disk")
    view = opened(nep.SplittingView(model))
    before, updates_of(model).dragging = limits(view), True
    model.r = 0
    assert limits(view) == before
    peak = max(curve.y.max() for curve in curves(view).values())
    updates_of(model).dragging = False
    assert before[1][1] < 1.15 * peak < limits(view)[1][1]


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize("shape", ["ball", "disk"])
def test_a_start_on_a_perfect_window(shape, exterior, opened):
    view = opened(nep.SplittingView(nep.WindowsModel(shape, r=1, exterior=exterior)))
    assert [row[3:] for row in table(view)[1:]] == [["100%", "0"], ["0%", "–"]]
    assert [{*curve.y} for _, curve in sorted(curves(view, 1).items())] == [{1}, {0}]
    assert "exits at t = 0" in words(view._table)
    view.flux = "per time"
    assert not words(view._message)


def test_a_shell_on_the_wall_starts_partly_on_the_windows(opened):
    view = opened(nep.SplittingView(nep.WindowsModel("disk", start="shell", r=1)))
    assert f"{(0.05 + 0.4) / math.pi:.0%} start on a perfect window" in words(view._table)


def test_an_error_leaves_no_numbers_and_units_stay_text(opened, monkeypatch):
    model = nep.WindowsModel("disk", time_unit="<b>s")
    view = opened(nep.SplittingView(model))
    assert "<b>" not in view._table.value
    assert table(view)[1][4].endswith(" <b>s")
    assert view.picture().data.startswith(b"\x89PNG")
    monkeypatch.setattr("nep_widgets.charts.targets.splitting.outcomes_of", lambda law: 1 / 0)
    model.r = 0.5
    assert not view._table.value
    assert not curves(view)
    assert "ZeroDivisionError" in words(view._message)


def test_one_cap_takes_all(opened):
    view = opened(nep.SplittingView(nep.EscapeModel()))
    assert words(view._table).split()[-5:-1] == ["cap", "100%", "100%", "100%"]


def test_curves_and_rows_have_the_colours_of_their_windows(opened):
    model = nep.WindowsModel("disk", windows=even_arcs([0.05] * 8), r=0.5)
    view = opened(nep.SplittingView(model))
    tones = {j: one.tone for one in window_groups(model.distribution) for j in one.members}
    assert [tones[j] for j in range(8)] == [1, 2, 3, 4, 4, 4, 3, 2]
    lines = [m for m in view.figure.marks if isinstance(m, bq.Lines) and any(m.labels)]
    expected = {"window 0 (nearest)": 0, "2 next nearest": 1, "2 farther": 2, "3 farthest": 3}
    expected = {label: colour(tones[j]) for label, j in expected.items()}
    assert {m.labels[0]: m.colors[0] for m in lines} == expected
    assert re.findall("--tone:(#.{6})", view._table.value) == [*expected.values()]


def test_groups_follow_the_distance_and_need_no_solution(monkeypatch):
    monkeypatch.delattr("nep_widgets.solver.windows.at_start.solution.StartSolver.solve")
    groups = groups_of(nep.Ball(spiral(100, 0.02)), nep.Point(0.9))
    assert groups == {
        "window 0 (nearest)": (0,),
        "6 next nearest": (*range(1, 7),),
        "44 farther": (*range(7, 51),),
        "49 farthest": (*range(51, 100),),
    }


def test_groups_follow_size_reactivity_and_crowding():
    two_sizes = nep.Disk(even_arcs([0.01, 0.01, 0.01, 0.1] * 2))
    assert groups_of(two_sizes, nep.Point(0.5)) == {
        "window 0 (nearest)": (0,),
        "2 with ε = 0.1": (3, 7),
        "5 with ε = 0.01": (1, 2, 4, 5, 6),
    }
    assert groups_of(nep.Disk(even_arcs(np.arange(1, 10) / 100)), nep.Volume()) == {
        "3 largest": (6, 7, 8),
        "3 mid-sized": (3, 4, 5),
        "3 smallest": (0, 1, 2),
    }
    kappas = [1, 2, 3, 4, 5, 6, 7, math.inf, math.inf]
    leaky = nep.Disk([nep.Window(0.01, kappa, phi=j / 2) for j, kappa in enumerate(kappas)])
    assert groups_of(leaky, nep.Shell(0.5))["3 most reactive"] == (6, 7, 8)
    row = nep.Disk([nep.Window(0.01, phi=j / 10) for j in range(9)])
    assert groups_of(row, nep.Volume()) == {
        "3 most crowded": (3, 4, 5),
        "4 in between": (1, 2, 6, 7),
        "2 least crowded": (0, 8),
    }
    assert groups_of(nep.Disk(even_arcs([0.01] * 9)), nep.Point(0)) == {
        "all 9 windows": (*range(9),)
    }
