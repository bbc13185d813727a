"""Numbers that only pictures show."""

import math
import warnings

import numpy as np
import pytest
from scipy.special import eval_legendre, spherical_jn

import nep_widgets as nep
from nep_widgets.base.wording import number, percent
from nep_widgets.models.comparison import verdict
from nep_widgets.problems.round.narrow_escape import approximation_error, mode_values, steady_flux
from tests.reference import ball_of, load

CASES = [case for case in load("values.json") if case["epsilon"] in (0.1, 1.0, 0.2)]


def in_section(ball, r, theta):
    return np.stack([r * np.sin(theta), 0 * r * theta, r * np.cos(theta)], axis=-1) / ball.R


def mode_map(ball, index, count, r, theta):
    return mode_values(ball.spectrum(count), index, in_section(ball, r, theta))


@pytest.mark.parametrize("case", CASES)
def test_map_against_the_reference(case):
    points = [entry for entry in case["starts"] if entry["kind"] == "point" and entry["r"] != 0.99]
    r, theta = (np.array([point[name] for point in points]) for name in ("r", "theta"))
    expected = [point.get("mean", point.get("reaction_probability")) for point in points]
    np.testing.assert_allclose(
        ball_of(case).steady_map(in_section(ball_of(case), r, theta)), expected, rtol=5e-3
    )


def scattered(ball):
    """Return points at the least depth around the rim, and then ever farther from the wall."""
    depth = np.array([0.012, 0.012, 0.012, 0.03, 0.2, 0.55, 1])
    theta = np.r_[ball.epsilon + np.array([-0.01, 0.004, 0.03, -0.1]), 0.4, 2.9, 1].clip(0, math.pi)
    outside = 1 + depth * [1, 1, 1, 1, 1, 5, 60]
    return ball.R * (outside if ball.exterior else 1 - depth), theta


@pytest.mark.parametrize(
    "ball",
    [
        nep.NarrowEscape(0.1, 10, R=2, D=5),
        nep.NarrowEscape(0.5, terms=50),
        nep.NarrowEscape(3e-3, method="exact"),
        nep.NarrowEscape(2, 30, method="exact"),
        nep.NarrowEscape(math.pi, method="exact"),
        nep.NarrowEscape(0.3, method="exact", exterior=True),
        nep.NarrowEscape(2.5, 3, R=0.5, exterior=True),
    ],
)
def test_survival_map_against_the_law_from_each_point(ball):
    r, theta = scattered(ball)
    times = np.array([1e-4, 3e-3, 0.1, 7, 400, 1e12]) * ball.R**2 / ball.D
    with warnings.catch_warnings():  # near the cap, the approximation's density can be negative
        warnings.simplefilter("ignore")
        expected = [
            ball.distribution(nep.Point(*at)).sf(times) for at in zip(r, theta, strict=True)
        ]
    found = [ball.survival_map(in_section(ball, r, theta), t) for t in times]
    np.testing.assert_allclose(np.transpose(found), np.clip(expected, 0, 1), rtol=0, atol=2e-3)


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize("t", [0, 1e-30, 1e-7])
def test_at_the_earliest_times_only_starts_on_the_cap_have_reacted(t, exterior):
    ball = nep.NarrowEscape(1, method="exact", exterior=exterior)
    # The first column is on the wrong side of the wall.
    r = 1 + np.array([[-0.5, 0, 0.012, 0.5]] * 2) * (1 if exterior else -1)
    found = ball.survival_map(in_section(ball, r, np.array([[0.5] * 4, [2] * 4])), t)
    np.testing.assert_allclose(found, [[0, 0, 1, 1], [1, 1, 1, 1]], atol=2e-3)


@pytest.mark.parametrize(
    ("ball", "count"),
    [
        (nep.NarrowEscape(0.1, 10, R=2, D=5), 100),
        (nep.NarrowEscape(1e-3, 1e-3), 20),  # every root but the first is resonant
        (nep.NarrowEscape(1e-3, 1e-3, method="exact"), 20),
        (nep.NarrowEscape(1.2, method="exact"), 20),
        (nep.NarrowEscape(0.5, terms=3), 20),
        (nep.NarrowEscape(math.pi), 20),
    ],
)
def test_mode_map_is_proportional_to_the_amplitudes_from_each_point(ball, count):
    r, theta = scattered(ball)
    modes = ball.spectrum(count)
    amplitudes = np.array([modes.amplitudes(nep.Point(*at)) for at in zip(r, theta, strict=True)])
    for index in (0, 1, 7, count - 1):
        found, expected = mode_map(ball, index, count, r, theta), amplitudes[:, index]
        largest = abs(found).argmax()
        assert abs(found[largest]) == 1
        np.testing.assert_allclose(found / found[largest], expected / expected[largest], atol=5e-3)


# The lowest zeros of the j_n (3.14, 4.49, 5.76, 6.28, ...) belong to these orders n.
@pytest.mark.parametrize(("index", "n"), [*enumerate([0, 1, 2, 0, 3, 1, 4])])
def test_modes_of_a_wholly_perfect_wall(index, n):
    ball = nep.NarrowEscape(math.pi, R=2, method="exact")
    r, theta = np.meshgrid(np.linspace(0, 3, 13), np.linspace(0, math.pi, 7))
    alpha = ball.spectrum(20).alpha[index]
    expected = spherical_jn(n, alpha * r / 2) * eval_legendre(n, np.cos(theta)) * (r < 2)
    found = mode_map(ball, index, 20, r, theta)
    np.testing.assert_allclose(found, expected / abs(expected).max(), atol=1e-12)


def test_modes_keep_their_sign_as_the_cap_grows():
    r, theta = np.meshgrid(np.linspace(0, 1, 9), np.linspace(0, math.pi, 15))
    balls = [nep.NarrowEscape(epsilon, 10) for epsilon in (1e-3, 0.1, 0.2, 0.3, 0.4)]
    maps = np.array(
        [[mode_map(ball, index, 20, r, theta) for index in range(10)] for ball in balls]
    )
    assert (maps[:, 0] > 0).all()
    assert ((maps[1:] * maps[:-1]).sum(axis=(2, 3)) > 0).all()


def test_no_modes_outside_the_ball():
    with pytest.raises(ValueError, match="discrete spectrum"):
        mode_map(nep.NarrowEscape(exterior=True), 0, 20, np.ones(1), np.ones(1))


def test_flux_through_a_small_perfect_cap_is_that_of_a_charged_disc():
    edges = np.linspace(0, 1, 21)
    found = steady_flux(nep.NarrowEscape(1e-3, method="exact"), 1e-3 * edges)
    np.testing.assert_allclose(found, -np.diff(np.sqrt(1 - edges**2)) / np.diff(edges**2), 1e-3)


def test_flux_through_a_reactive_cap_follows_the_concentration():
    # The mean time from the wall is the steady concentration, and the flux is kappa times it.
    ball, edges = nep.NarrowEscape(1, 5, method="exact"), np.linspace(0, 1, 201)
    expected = [ball.distribution(nep.Point(1, theta)).mean() for theta in (0.0025, 0.5025, 0.9025)]
    on_average = 2 / (3 * 5 * (1 - math.cos(1)))
    np.testing.assert_allclose(steady_flux(ball, edges)[[0, 100, 180]] * on_average, expected, 1e-3)


def test_verdict_gives_the_error_of_the_mean():
    assert "mean is 8.2% too high" in verdict(nep.NarrowEscape().distribution(nep.Volume()))
    assert "7.5% too low" in verdict(
        nep.NarrowEscape(1e-3, exterior=True).distribution(nep.Point(1e6))
    )
    assert "is exact" in verdict(nep.NarrowEscape(math.pi).distribution(nep.Volume()))


def test_error_map_against_the_reference():
    assert approximation_error(0.1, math.inf, False) == pytest.approx(11.793 / 10.900268 - 1, 1e-3)
    assert approximation_error(0.1, 10, False) == pytest.approx(0.0046, abs=5e-5)


def test_wording():
    values = (0, 1234.5, 0.00135, 1e-6, -2.5e7, math.inf)
    assert [*map(number, values)] == ["0", "1230", "0.00135", "10⁻⁶", "−2.5×10⁷", "∞"]
    assert [*map(percent, (0, 1e-5, 0.059, 0.47))] == ["0%", "<0.1%", "5.9%", "47%"]
