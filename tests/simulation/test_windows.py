"""Balls and disks with many windows, against reference values, closed forms and the exact law."""

import math

import numpy as np
import pytest

import nep_widgets as nep
from nep_widgets.problems.round.search import WindowSearch, uniform_directions
from tests.reference import load
from tests.simulation.sampling import assert_cdf, assert_counts, assert_mean, simulate

INF = math.inf
CASES, MANY = load("windows.json"), load("many_windows.json")
THREE_ARCS = next(case for case in CASES if case["shape"] == "disk" and len(case["windows"]) == 3)
overflows = pytest.mark.filterwarnings("ignore:.*largest float")


def body_of(case, R=1.0, D=1.0):
    windows = [nep.Window(**w | {"kappa": float(w["kappa"]) * D / R}) for w in case["windows"]]
    return {"ball": nep.Ball, "disk": nep.Disk}[case["shape"]](windows, R, D, case["exterior"])


def start_of(entry, R=1.0):
    if entry["kind"] == "point":
        return nep.Point(entry["r"] * R, entry.get("theta", 0), entry["phi"])
    return nep.Shell(entry["r"] * R) if entry["kind"] == "shell" else nep.Volume()


def name_of(case):
    first = case["windows"][0]
    side = "outside" if case["exterior"] else "inside"
    return f"{case['shape']}-{side}-{len(case['windows'])}-{first['epsilon']}-{first['kappa']}"


def spiral(count, epsilon, kappa=INF):
    turn = math.pi * (3 - math.sqrt(5))
    return [
        nep.Window(epsilon, kappa, math.acos(1 - (2 * i + 1) / count), i * turn)
        for i in range(count)
    ]


def assert_splitting(window, expected):
    assert_counts(np.bincount(window + 1, minlength=len(expected) + 1)[1:], len(window), expected)


def assert_each_cdf(times, window, t, rows):
    assert_cdf(times, t, np.sum(rows, axis=0))
    for j, row in enumerate(rows):
        assert_cdf(np.where(window == j, times, INF), t, row)


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_each_window_s_cdf_from_a_point_in_other_units(case):
    radius, diffusion = 2e-6, 5e-12
    entry = next(entry for entry in case["starts"] if entry.get("r"))
    t = np.array(entry["t"][:3]) * radius**2 / diffusion
    body, start = body_of(case, radius, diffusion), start_of(entry, radius)
    times, window = simulate(body, start, 5000, 1, horizon=t[-1], return_window=True)
    assert_each_cdf(times, window, t, np.array(entry["cdf"])[:, :3])
    np.testing.assert_array_equal(window == -1, times == INF)


@pytest.mark.slow
@overflows
@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_each_window_s_whole_law_from_a_spread_start(case):
    entry = case["starts"][-1]
    times, window = simulate(body_of(case), start_of(entry), 8000, 2, return_window=True)
    assert_each_cdf(times, window, entry["t"], entry["cdf"])
    if "splitting" in entry:
        assert_splitting(window, entry["splitting"])
    for j, mean in enumerate(entry.get("mean", [])):
        assert_mean(times[window == j], mean)


def test_the_mean_for_one_arc():
    epsilon, z = 1.0, 0.7 * np.exp(2j)
    root = np.sqrt(1 - z * np.exp(-1j * epsilon)) * np.sqrt(1 - z * np.exp(1j * epsilon))
    mean = (1 - abs(z) ** 2) / 4 + math.log(abs(1 - z + root) / (2 * math.sin(epsilon / 2)))
    disk = nep.Disk([nep.Window(epsilon, phi=-40)])
    assert_mean(simulate(disk, nep.Point(0.7, phi=-38), 4000, 3), mean)


def test_the_mean_for_2000_arcs():
    count, epsilon = 2000, 1e-4
    disk = nep.Disk([nep.Window(epsilon, phi=2 * math.pi * k / count) for k in range(count)])
    times, window = simulate(disk, nep.Point(0), 2000, 4, return_window=True)
    assert_mean(times, 1 / 4 - math.log(math.sin(count * epsilon / 2)) / count)
    assert_splitting(window // 200, np.full(10, 0.1))


@pytest.mark.parametrize("case", [pytest.param(MANY[2], marks=pytest.mark.slow), MANY[3]])
def test_many_windows_on_a_ball(case):
    windows = spiral(case["count"], case["epsilon"], float(case["kappa"]))
    times = simulate(nep.Ball(windows), nep.Volume(), 5000, 5)
    assert_mean(times, case["mean"])
    assert_mean(np.exp(-case["p"][1] * times), case["laplace"][1])
    outside = simulate(nep.Ball(windows, exterior=True), nep.Shell(1), 5000, 5)
    assert_mean(outside < INF, case["rate"] / (4 * math.pi))


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize(
    ("kappa", "other"),
    [(2, nep.Window(1e-4, INF, 2.5, 1)), (INF, nep.Window(1.0, 1e-9, 2.21, 1))],
    ids=["beside a tiny perfect window", "beside an inert window"],
)
def test_a_window_whose_neighbour_takes_nothing_is_a_narrow_escape(kappa, other, exterior):
    r, t = 1.1 if exterior else 0.9, np.array([0.03, 0.1, 0.3, 1, 3])
    law = nep.NarrowEscape(0.8, kappa, method="exact", exterior=exterior).distribution
    ball = nep.Ball([other, nep.Window(0.8, kappa, 0.4, 1)], exterior=exterior)
    times, window = simulate(ball, nep.Point(r, 1.3, 1), 5000, 6, return_window=True)
    assert_cdf(np.where(window == 1, times, INF), t, law(nep.Point(r, 0.9)).cdf(t))
    if exterior:
        assert_counts((window == 1).sum(), 5000, law(nep.Point(r, 0.9)).reaction_probability)


@overflows
@pytest.mark.slow
def test_outside_a_disk_the_splitting_is_that_of_the_mirror_image_inside():
    entry = THREE_ARCS["starts"][1]
    disk, start = body_of(THREE_ARCS | {"exterior": True}), nep.Point(1 / 0.8, phi=0.4)
    assert start_of(entry) == nep.Point(0.8, phi=0.4)
    _, window = simulate(disk, start, 3000, 7, return_window=True)
    assert window.min() == 0
    assert_splitting(window, entry["splitting"])


@pytest.mark.parametrize("R", [pytest.param(1e-49, marks=pytest.mark.slow), 1e49])
def test_outside_a_disk_only_times_past_the_largest_float_are_inf(R):
    disk, r = nep.Disk([nep.Window(math.pi)], R=R, exterior=True), 5e5
    with pytest.warns(UserWarning, match="largest float") as notes:
        times, window = nep.simulate(disk, nep.Shell(r * R), 3000, 8, return_window=True)
    assert str(notes[0].message).startswith(f"{np.isinf(times).sum():,} of 3,000 paths")
    assert notes[0].filename == __file__
    assert not window.any()
    # The survival at late times, from the transform K0(r √p)/K0(√p) at small p.
    t = np.array([1e30 * R * R, 1e100 * R * R, 1e220, np.finfo(float).max])
    survival = 2 * math.log(r) / (np.log(t) - math.log(R * R / 4) - 2 * np.euler_gamma)
    assert_cdf(times, t, 1 - survival)
    assert_counts(((times > t[2]) & (times < INF)).sum(), 3000, survival[2] - survival[3])


@pytest.mark.parametrize("body", [nep.Ball, nep.Disk])
def test_a_start_on_the_wall_reacts_at_once_on_a_perfect_window_only(body):
    theta = math.pi / 2 if body is nep.Ball else 0
    windows = [nep.Window(0.5, 3, theta, 0), nep.Window(1.0, INF, theta, 2)]
    times, window = simulate(body(windows), nep.Shell(1), 4000, 9, horizon=1e-3, return_window=True)
    assert set(window[times == 0]) == {1}
    assert_mean(times == 0, math.sin(0.5) ** 2 if body is nep.Ball else 1 / math.pi)


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize("body", [nep.Ball, nep.Disk])
@pytest.mark.parametrize("kappa", [1e-30, 1e300])
def test_rims_that_almost_touch_end_without_numerical_trouble(body, kappa, exterior):
    theta = math.pi / 2 if body is nep.Ball else 0
    windows = [nep.Window(1, kappa, theta, 0), nep.Window(1e-4, INF, theta, 1 + 1e-4 + 1e-11)]
    with np.errstate(all="raise"):
        start = nep.Point(1, theta, 1 + 5e-12)
        times = simulate(body(windows, exterior=exterior), start, 10, 10, horizon=1e-3)
    assert ((times > 0) & ((times <= 1e-3) | (times == INF))).all()


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_search_for_windows_agrees_with_trying_them_all(dimension):
    rng = np.random.default_rng(11)
    centres = uniform_directions(rng, dimension, 200)
    apart = np.arccos((centres.T @ centres).clip(-1, 1)) + 9 * np.eye(200)
    epsilon = apart.min(axis=0) * rng.uniform(0.02, 0.5, 200)
    directions = uniform_directions(rng, dimension, 5000)
    to_rims = np.arccos(directions.T @ centres) - epsilon
    over, each = to_rims.min(axis=1) < 0, np.arange(5000)

    window, to_rim, to_others = WindowSearch(centres, epsilon, np.ones(200)).nearby(directions)
    assert over.sum() > 100
    np.testing.assert_array_equal(window[over], to_rims.argmin(axis=1)[over])
    np.testing.assert_allclose(to_rim, to_rims[each, window], atol=1e-9)
    to_rims[each, window] = INF
    assert (to_others < to_rims.min(axis=1) + 1e-9).all()
    assert (to_others > to_rims.min(axis=1) / 5).all()
