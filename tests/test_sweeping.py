"""The table of time scales."""

import itertools
import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import nep_widgets as nep
from nep_widgets.problems.geometry import FirstReactionTime
from tests.reference import assert_contract

BALL, POINT = nep.NarrowEscape(), nep.Point(0.5)
SCALES = ["most_probable", "crossover", "mean", "decay"]


def test_a_wholly_reactive_ball_has_the_classical_scales():
    radii, kappas = np.array([1.0, 2.0]), (3, math.inf)
    table = nep.sweep(BALL, POINT, epsilon=math.pi, R=radii, kappa=kappas, D=iter([0.5]))
    assert table[["R", "kappa"]].to_numpy().tolist() == [[r, k] for r in radii for k in kappas]
    assert table.index.equals(pd.RangeIndex(4))
    assert_contract(table["mean"], (table.R**2 - 0.25) / 3 + table.R / (3 * table.kappa))
    assert_contract(table.crossover, table.R**2 / 0.5)
    assert_contract(table.decay[1::2], radii**2 / (0.5 * math.pi**2))
    assert (table.warning == "").all()


def test_rows_name_their_whole_problem():
    table = nep.sweep(BALL, POINT, terms=[None, 200], theta=np.array(1.0))
    names = ["epsilon", "kappa", "R", "D", "method", "terms", "exterior", "start", "r", "theta"]
    assert list(table) == [*names, *SCALES, "warning"]
    assert table.terms.tolist() == [pd.NA, 200]
    assert table.loc[1, names].tolist() == [0.1, math.inf, 1, 1, "sca", 200, False, "point", 0.5, 1]
    law = nep.NarrowEscape().distribution(nep.Point(0.5, 1.0))
    assert tuple(table.loc[0, SCALES]) == law.time_scales()


def test_both_methods():
    table = nep.sweep(BALL, nep.Volume(), method=["sca", "exact"])
    np.testing.assert_allclose(table["mean"], [11.793, 10.900268], rtol=5e-5)
    assert "r" not in table


def test_outside_and_without_a_grid():
    table = nep.sweep(nep.NarrowEscape(exterior=True), nep.Shell(2))
    assert table[["start", "mean"]].to_numpy().tolist() == [["shell", math.inf]]


@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(3),
        lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    ],
    ids=["threads", "processes"],
)
def test_warnings_stay_with_their_rows(pool):
    def run(executor):
        with pytest.warns(nep.AccuracyWarning, match="2 of 4 rows. Row 1: The approx") as notes:
            table = nep.sweep(BALL, POINT, executor=executor, epsilon=1, D=[1, 2], r=[0.1, 0.9])
        assert [note.filename for note in notes] == [__file__]
        return table

    with pool() as executor:
        table = run(executor)
    assert table.warning.str.contains("no probability distribution").tolist() == [0, 1, 0, 1]
    pd.testing.assert_frame_equal(table, run(None))


def test_a_refused_row_does_not_cost_the_others(monkeypatch):
    solve = FirstReactionTime.time_scales

    def refuse(law):
        if law.ball.D == 2:
            raise ValueError("Past a limit.")
        return solve(law)

    monkeypatch.setattr(FirstReactionTime, "time_scales", refuse)
    with pytest.warns(nep.AccuracyWarning, match="Row 1: Past a limit"):
        table = nep.sweep(BALL, POINT, D=[1, 2, 3])
    assert table[SCALES].isna().sum(axis=1).tolist() == [0, 4, 0]


def test_progress(capsys):
    calls = []
    nep.sweep(BALL, POINT, D=[1, 2], progress=lambda *counts: calls.append(counts))
    assert calls == [(1, 2), (2, 2)]
    nep.sweep(BALL, POINT, D=[1, 2], progress=True)
    assert "2 of 2 rows" in capsys.readouterr().err


@pytest.mark.parametrize("finished", [0, 2])
def test_an_interrupt_keeps_the_finished_rows(finished, monkeypatch):
    solve = FirstReactionTime.time_scales

    def stop(law):
        if finished < law.ball.D:
            raise KeyboardInterrupt
        return solve(law)

    monkeypatch.setattr(FirstReactionTime, "time_scales", stop)
    with pytest.raises(KeyboardInterrupt) as caught:
        nep.sweep(BALL, POINT, D=[1, 2, 3, 4])
    assert caught.value.table.crossover.tolist() == [1, 0.5][:finished]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"epsilon": [0.1, 10]}, "epsilon=10.*radians"),
        ({"R": [1, 0.4], "r": [0.1, 0.5]}, "r=0.5 > R=0.4.*The grid has this at R=0.4, r=0.5"),
        ({"method": ["sca", "exact"], "terms": 50}, "terms=50"),
        ({"method": "fem"}, "method='fem'"),
        ({"D": [[1, 2]]}, r"D=\[1, 2\]"),
        ({"D": [1, math.nan]}, "D=nan"),
        ({"kappa": []}, "at least one value"),
        ({"eps": [0.1]}, "eps=.*choose from epsilon"),
        ({"start": nep.Shell(0.5), "theta": [0]}, "has no theta"),
        ({"start": nep.Volume(), "r": [0]}, "has no r"),
        ({"D": range(1, 1001), "R": range(1, 1001)}, "limit of 100000"),
        ({"D": itertools.count(1)}, "limit of 100000"),
        ({"ball": None}, "ball=None"),
        ({"start": 0.5}, "start=0.5"),
        ({"executor": 2}, "executor=2"),
        ({"progress": 1}, "progress=1"),
    ],
)
def test_bad_input_is_refused_before_any_work(change, message, monkeypatch):
    monkeypatch.setattr(FirstReactionTime, "time_scales", lambda law: pytest.fail("work began"))
    with pytest.raises(ValueError, match=message):
        nep.sweep(**{"ball": BALL, "start": POINT} | change)


ARCS = nep.Disk(nep.spread_windows(3, 0.1, shape="disk"))
UNEQUAL = nep.Ball([nep.Window(0.1, 2), nep.Window(0.2, theta=3)])


def test_the_shared_size_of_arcs():
    table = nep.sweep(ARCS, nep.Point(0), epsilon=[0.1, 0.4], D=[1, 2])
    names = ["body", "windows", "epsilon", "kappa", "R", "D", "exterior", "start", "r", "phi"]
    assert list(table) == [*names, *SCALES, "warning"]
    assert table.loc[3, names].tolist() == ["disk", 3, 0.4, math.inf, 1, 2, False, "point", 0, 0]
    mean = (1 / 4 - np.log(np.sin(3 * table.epsilon / 2)) / 3) / table.D
    np.testing.assert_allclose(table["mean"], mean, rtol=1e-5)


@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(3),
        pytest.param(
            lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
            marks=pytest.mark.slow,
        ),
    ],
    ids=["threads", "processes"],
)
def test_the_azimuth_of_the_start(pool):
    phi = np.array([-1, 0, 2])
    with pool() as executor:
        table = nep.sweep(nep.Disk([nep.Window(0.3)]), POINT, phi=phi, executor=executor)
    z, rim = 0.5 * np.exp(1j * phi), np.exp(0.3j)
    image = abs(1 - z + np.sqrt(1 - z / rim) * np.sqrt(1 - z * rim))
    np.testing.assert_allclose(table["mean"], 3 / 16 + np.log(image / 2 / math.sin(0.15)), 1e-5)


def test_windows_that_differ_have_no_column_for_that():
    table = nep.sweep(UNEQUAL, POINT, theta=1, phi=2)
    names = ["body", "windows", "R", "D", "exterior", "start", "r", "theta", "phi"]
    assert list(table) == [*names, *SCALES, "warning"]
    assert table.loc[0, names].tolist() == ["ball", 2, 1, 1, False, "point", 0.5, 1, 2]


@pytest.mark.parametrize("body", [ARCS, UNEQUAL])
def test_outside_a_body(body):
    table = nep.sweep(body.replace(exterior=True), nep.Shell(2), D=2)
    assert table.loc[0, [*SCALES[1:], "warning"]].tolist() == [0.5, math.inf, math.inf, ""]


@pytest.mark.parametrize(
    ("ball", "grid", "message"),
    [
        (UNEQUAL, {"epsilon": 0.1}, "epsilon means a value that all windows share.*0.1 to 0.2"),
        (UNEQUAL, {"kappa": 1}, "kappa means a value that all windows share.*2 to inf"),
        (ARCS, {"epsilon": [0.1, 1.1]}, "Windows 0 and 1 overlap.*has this at epsilon=1.1"),
        (ARCS, {"theta": 0}, "choose from epsilon, kappa, R, D, r, phi"),
        (ARCS, {"method": "exact"}, "method='exact' cannot be swept"),
        (BALL, {"phi": 1}, "phi=1 cannot be swept"),
    ],
)
def test_a_bad_grid_for_a_body_is_refused_before_any_work(ball, grid, message, monkeypatch):
    monkeypatch.setattr(FirstReactionTime, "time_scales", lambda law: pytest.fail("work began"))
    with pytest.raises(ValueError, match=message):
        nep.sweep(ball, POINT, **grid)
