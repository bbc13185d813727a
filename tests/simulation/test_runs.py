"""Seeds, executors, progress, interrupts and bad input; the stream and the path that views draw."""

import math
import multiprocessing
import subprocess
import sys
import tracemalloc
import warnings
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextvars import copy_context

import numpy as np
import pytest
from scipy import stats

import nep_widgets as nep
from nep_widgets.base import progress
from nep_widgets.base.checkpoints import supervisor
from nep_widgets.parallel import scheduling
from nep_widgets.simulation import simulate as simulation
from nep_widgets.simulation.batch import setting_of
from nep_widgets.simulation.round import cost
from nep_widgets.simulation.round.stepping import RoundBatch
from nep_widgets.simulation.tracing import trace

BALL, START = nep.NarrowEscape(2.5, 1.0), nep.Volume()
MEAN = 0.4533091961  # from tests/reference/values.json
SIZE = 40_000  # three batches
PORES = [nep.Window(0.9, 2, 1.5, 0), nep.Window(0.5, math.inf, 1.5, 2), nep.Window(0.1, 9, 3)]
CELL = nep.Ball(PORES)


def in_the_cell(executor=None, progress=False):
    """Return the times and the windows of three batches."""
    options = {"horizon": 0.02, "progress": progress, "return_window": True}
    return nep.simulate(CELL, START, SIZE, 1, executor, **options)


@pytest.fixture(scope="module")
def serial():
    return nep.simulate(BALL, START, SIZE, 1, progress=False)


@pytest.fixture(scope="module")
def serial_cell():
    return in_the_cell()


def interrupt_at(count):
    def report(done, total):
        if done >= count:
            raise KeyboardInterrupt

    return report


def test_seeds():
    def run(seed):
        return nep.simulate(BALL, START, 3, seed).tolist()

    assert run(5) == run(np.int64(5)) == run(np.random.SeedSequence(5))
    assert run(5) == run(np.random.default_rng(5))
    assert run(2**100) != run(2**100 + 1)
    assert run(None) != run(None)
    rng = np.random.default_rng(5)
    assert run(rng) != run(rng)


def test_batches_do_not_repeat_each_other(serial):
    assert len(np.unique(serial)) == SIZE


def test_no_paths():
    assert nep.simulate(BALL, START, 0).shape == (0,)


def test_the_cap_of_a_narrow_escape_is_window_0_and_asking_changes_no_time():
    times, window = nep.simulate(BALL, START, 200, 1, horizon=0.3, return_window=True)
    assert 0 < np.isinf(times).sum() < 200
    assert window.tolist() == [-1 if time == math.inf else 0 for time in times]
    np.testing.assert_array_equal(times, nep.simulate(BALL, START, 200, 1, horizon=0.3))


def test_phi_has_no_effect_on_a_narrow_escape():
    turned, plain = (nep.simulate(BALL, nep.Point(0.5, 1, phi), 5, 1) for phi in (2, 0))
    np.testing.assert_array_equal(turned, plain)


def test_threads_and_pauses_change_nothing(serial, serial_cell, monkeypatch):
    monkeypatch.setattr(simulation, "_advance", lambda batch: batch.run(0))
    monkeypatch.setattr(scheduling, "FEWEST_PENDING", 2)
    with ThreadPoolExecutor(3) as pool:
        np.testing.assert_array_equal(nep.simulate(BALL, START, SIZE, 1, pool), serial)
        np.testing.assert_array_equal(in_the_cell(pool), serial_cell)


def test_a_process_pool_changes_nothing(serial, serial_cell):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        np.testing.assert_array_equal(nep.simulate(BALL, START, SIZE, 1, pool), serial)
        np.testing.assert_array_equal(in_the_cell(pool), serial_cell)


@pytest.fixture
def client():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    # Even without a dashboard the scheduler serves HTTP, by default on every interface.
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.mark.slow
def test_a_dask_cluster_changes_nothing(client, serial, serial_cell):
    times = nep.simulate(BALL, START, SIZE, 1, client.get_executor())
    np.testing.assert_array_equal(times, serial)
    np.testing.assert_array_equal(in_the_cell(client.get_executor()), serial_cell)
    table = nep.sweep(BALL, START, executor=client.get_executor(), D=[1, 2])
    assert table.equals(nep.sweep(BALL, START, D=[1, 2]))
    with pytest.raises(ValueError, match=r"client\.get_executor"):
        nep.simulate(BALL, START, SIZE, 1, client)


@pytest.mark.slow
def test_a_dask_run_can_be_repeated_after_an_interrupt(client, serial):
    for _ in range(5):
        with pytest.raises(KeyboardInterrupt):
            nep.simulate(BALL, START, SIZE, 1, client.get_executor(), progress=interrupt_at(1))
        times = nep.simulate(BALL, START, SIZE, 1, client.get_executor(), progress=False)
        np.testing.assert_array_equal(times, serial)


def test_a_worker_s_error_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(simulation, "_advance", lambda batch: 1 / 0)
    with ThreadPoolExecutor(1) as pool, pytest.raises(ZeroDivisionError):
        nep.simulate(BALL, START, 10, 1, pool)


def test_progress_counts_up_to_the_total(capsys):
    calls = []
    nep.simulate(BALL, START, SIZE, progress=lambda *counts: calls.append(counts))
    assert len(calls) >= 3
    assert calls == sorted(calls)
    assert calls[-1] == (SIZE, SIZE)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("choice", "quiet", "shown"),
    [(None, 1e9, False), (None, 0, True), (True, 1e9, True), (False, 0, False)],
)
def test_the_progress_line(choice, quiet, shown, capsys, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet)
    nep.simulate(BALL, START, 1000, progress=choice)
    out, err = capsys.readouterr()
    assert out == ""
    assert ("\r1,000 of 1,000 paths (100%)" in err and err.endswith("\n")) if shown else not err


def test_an_interrupt_keeps_the_finished_paths(serial, monkeypatch):
    monkeypatch.setattr(simulation, "_advance", lambda batch: batch.run(0))
    with pytest.raises(KeyboardInterrupt) as caught:
        nep.simulate(BALL, START, SIZE, 1, progress=interrupt_at(SIZE // 2))
    np.testing.assert_array_equal(caught.value.times, serial[: SIZE // 3])
    finished = ~np.isnan(caught.value.partial)
    assert SIZE // 2 <= finished.sum() < 2 * SIZE // 3
    np.testing.assert_array_equal(caught.value.partial[finished], serial[finished])


def test_an_interrupt_keeps_the_windows(serial_cell, monkeypatch):
    monkeypatch.setattr(simulation, "_advance", lambda batch: batch.run(0))
    with pytest.raises(KeyboardInterrupt) as caught:
        in_the_cell(progress=interrupt_at(SIZE // 2))
    kept, (times, window) = caught.value, serial_cell
    assert set(kept.window) == {-1, 0, 1, 2}
    np.testing.assert_array_equal(kept.times, times[: SIZE // 3])
    np.testing.assert_array_equal(kept.window, window[: SIZE // 3])
    np.testing.assert_array_equal(kept.partial_window, np.where(np.isnan(kept.partial), -1, window))


def test_an_interrupt_cancels_what_has_not_begun():
    futures = []

    class Busy(Executor):
        def submit(self, task, *args):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_result(task(*args))
            return futures[-1]

    with pytest.raises(KeyboardInterrupt):
        nep.simulate(BALL, START, 10 * SIZE, 1, Busy(), progress=interrupt_at(0))
    assert [future.cancelled() for future in futures] == [False, True, True, True]


@pytest.mark.parametrize(("short_queue", "most"), [(math.inf, 20), (-math.inf, 4)])
def test_an_executor_gets_more_work_only_while_it_keeps_up(short_queue, most, monkeypatch):
    monkeypatch.setattr(scheduling, "_SHORT_QUEUE_SECONDS", short_queue)
    monkeypatch.setattr(scheduling, "MOST_PENDING", 20)
    under_way, counts = set(), []

    def states():
        for position in range(100):
            under_way.add(position)
            counts.append(len(under_way))
            yield 3

    with ThreadPoolExecutor(1) as pool:
        for k, left in scheduling.advance_all(lambda n: n - 1, states(), lambda n: n == 0, pool):
            if left == 0:
                under_way.remove(k)
    assert (len(counts), max(counts), under_way) == (100, most, set())


def test_memory_beyond_the_result_does_not_grow():
    def overhead(size):
        tracemalloc.start()
        try:
            times = nep.simulate(BALL, START, size, 1, horizon=1e-9, progress=False)
            return tracemalloc.get_traced_memory()[1] - times.nbytes
        finally:
            tracemalloc.stop()

    assert overhead(1_000_000) < 1.5 * overhead(2**15)


def test_a_run_of_hours_says_so_first_and_can_be_stopped():
    ball = nep.NarrowEscape(1e-3, 1e-3)
    with pytest.warns(UserWarning, match="hours") as notes, pytest.raises(KeyboardInterrupt):
        nep.simulate(ball, START, 100, progress=interrupt_at(0))
    assert notes[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        nep.simulate(ball, START, 100, horizon=1)


@pytest.mark.parametrize(
    "ball",
    [
        nep.NarrowEscape(0.03),
        nep.NarrowEscape(0.3, 0.3),
        nep.NarrowEscape(math.pi, 1),
        CELL,
        nep.Disk([nep.Window(0.3), nep.Window(0.1, 1, phi=2)]),
    ],
)
def test_the_estimate_of_the_steps_is_within_a_factor_of_two(ball):
    setting = setting_of(ball, START, math.inf)
    batch, steps = RoundBatch(setting, 200, np.random.default_rng(1)), 0
    while batch.running:
        steps += batch.running
        batch.run(0)
    assert 0.5 < cost.steps(setting)[0] / (steps / 200) < 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ball": 0.1}, "ball=0.1"),
        ({"start": (0.5, 0)}, r"start=\(0.5, 0\)"),
        ({"start": nep.Point(2)}, "r=2.0 > R=1.0"),
        ({"ball": nep.NarrowEscape(exterior=True)}, "no uniform start over the volume"),
        ({"ball": nep.NarrowEscape(exterior=True), "start": nep.Shell(0.5)}, "r=0.5 < R=1.0"),
        ({"ball": nep.NarrowEscape(exterior=True), "start": nep.Shell(1e7)}, "limit"),
        ({"ball": nep.Disk([nep.Window(1)]), "start": nep.Point(0.5, 1)}, "theta=1.0.*phi"),
        ({"ball": nep.Disk([nep.Window(1)], exterior=True)}, "no uniform start"),
        ({"return_window": "yes"}, "return_window='yes'"),
        ({"size": -1}, "size=-1"),
        ({"size": 2.5}, "size=2.5"),
        ({"size": 1e12}, "limit of 100000000"),
        ({"seed": -1}, "seed=-1"),
        ({"seed": "a"}, "seed='a'"),
        ({"seed": np.random.RandomState(1)}, "SeedSequence or Generator"),
        ({"horizon": 0}, "horizon=0"),
        ({"horizon": math.nan}, "horizon=nan"),
        ({"executor": 4}, "executor=4"),
        ({"progress": "yes"}, "progress='yes'"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        nep.simulate(**{"ball": BALL, "start": START, "size": 10} | change)


def test_the_simulation_loads_no_table_or_widget_library():
    code = (
        "import sys, nep_widgets as nep\n"
        "nep.simulate(nep.NarrowEscape(1), nep.Volume(), 5, progress=True)\n"
        "assert not {'pandas', 'ipywidgets', 'IPython', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, timeout=120)


def test_the_stream_starts_small_and_repeats():
    def pieces():
        return [piece for piece in simulation.stream(BALL, START, 9000, 2, math.inf) if len(piece)]

    first = pieces()
    assert len(first[0]) <= 32
    times = np.concatenate(first)
    assert len(np.unique(times)) == 9000
    np.testing.assert_array_equal(times, np.concatenate(pieces()))
    early = times[:2000]
    assert abs(early.mean() - MEAN) < 4 * stats.sem(early)


def test_the_stream_yields_while_nothing_finishes():
    assert not len(next(simulation.stream(nep.NarrowEscape(kappa=1e-9), START, 10, 1, math.inf)))


def test_a_path_runs_from_its_start_to_the_cap():
    ball, start = nep.NarrowEscape(0.8, R=3.0, D=0.5), nep.Point(1.5, 2.0)
    paths = [traced(ball, start, seed, math.inf) for seed in range(40)]
    for points, _, reacted in paths:
        assert reacted
        assert 1000 < len(points) <= 2000
        np.testing.assert_allclose(points[0], [1.5 * math.sin(2), 0, 1.5 * math.cos(2)])
        radii = np.linalg.norm(points, axis=1)
        assert radii.max() == pytest.approx(3) == radii[-1]
        assert points[-1, 2] >= 3 * math.cos(0.8)
    # The squared moves of a Brownian path add up to 6 D t.
    ratios = [(np.diff(path.points, axis=0) ** 2).sum() / (3 * path.time) for path in paths]
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("horizon", [1e-9, 0.7, math.inf])
def test_a_long_path_is_cut_off(horizon):
    points, time, reacted = traced(nep.NarrowEscape(kappa=1e-9), START, 1, horizon)
    assert not reacted
    assert 500 < len(points) <= 2000
    assert time == horizon if horizon < math.inf else 10 < time < 100


def test_a_path_can_be_abandoned_for_a_newer_move():
    class Stopping:
        def check(self):
            raise KeyboardInterrupt

    context = copy_context()
    context.run(supervisor.set, Stopping())
    with pytest.raises(KeyboardInterrupt):
        context.run(traced, nep.NarrowEscape(0.01), nep.Point(0), 1, math.inf)


def test_a_path_outside_stays_outside():
    ball = nep.NarrowEscape(1.0, exterior=True)
    paths = [traced(ball, nep.Point(1.5), seed, math.inf) for seed in range(12)]
    assert {path.reacted for path in paths} == {True, False}
    for path in paths:
        assert len(path.points) <= 2000
        assert np.linalg.norm(path.points, axis=1).min() > 1 - 1e-12


def test_a_path_from_a_perfect_cap_is_one_point():
    points, time, reacted = traced(nep.NarrowEscape(R=2), nep.Point(2), 1, math.inf)
    assert (points.tolist(), time, reacted) == ([[0, 0, 2]], 0, True)


def traced(ball, start, seed, horizon):
    path = trace(setting_of(ball, start, horizon), np.random.default_rng(seed))
    return path._replace(points=path.points * ball.R)
