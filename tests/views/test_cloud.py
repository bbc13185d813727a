"""The cloud is made of real paths, and the view shows them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import nep_widgets as nep
from nep_widgets.simulation.cloud import FRAMES, Cloud
from tests.views.marks import curves, words

CASES = {
    "under the cap": (nep.NarrowEscape(0.3, R=2, D=5), nep.Point(1.8)),
    "from the centre": (nep.NarrowEscape(0.5, 3), nep.Point(0)),
    "from the volume": (nep.NarrowEscape(0.4), nep.Volume()),
    "outside": (nep.NarrowEscape(0.5, exterior=True), nep.Point(1.5, 1)),
    "outside, partly reactive": (nep.NarrowEscape(1, 2, exterior=True), nep.Shell(1.2)),
}
COUNT = 4000


def assert_share(flags, expected):
    assert stats.binomtest(int(flags.sum()), len(flags), float(expected)).pvalue > 1e-4


@pytest.mark.parametrize("case", CASES)
def test_the_shares_left_and_untouched_follow_the_laws(case):
    ball, start = CASES[case]
    law = replace(ball, method="exact").distribution(start)
    whole_wall = replace(ball, epsilon=math.pi).distribution(start)
    particles = Cloud(law, COUNT, seed=1)
    for now in map(particles.at, range(40, 125, 12)):
        left = ~np.isnan(now.places[:, 0])
        assert_share(left, law.sf(now.time))
        r = np.linalg.norm(now.places[left], axis=1) / ball.R
        assert (r >= 1 - 1e-6).all() if ball.exterior else (r <= 1 + 1e-6).all()
        if ball.kappa == math.inf:  # then a particle that is left has touched no part of the wall
            assert_share(left & ~now.touched, whole_wall.sf(now.time))


@pytest.mark.parametrize(
    ("traits", "time"),
    [
        ({"r": 0.5, "theta": 1}, 1e-3),
        ({"r": 0.5}, 1e-3),
        ({"r": 0}, 1e-2),
        ({"r": 30, "theta": 2, "exterior": True}, 10),
    ],
)
def test_far_from_the_wall_the_cloud_is_gaussian(opened, traits, time):
    view = opened(nep.CloudView(nep.EscapeModel(**traits), time=time, count=2000))
    r, theta = view.model.r, view.model.theta
    moves = view.positions - [r * math.sin(theta), 0, r * math.cos(theta)]
    for along_one_axis in moves.T / math.sqrt(2 * time):
        assert stats.kstest(along_one_axis, "norm").pvalue > 1e-4


def test_at_late_times_the_ball_is_well_mixed(opened):
    view = opened(nep.CloudView(nep.EscapeModel(epsilon=0.01), time=2, count=2000))
    places = view.positions[~np.isnan(view.positions[:, 0])]
    assert stats.kstest(np.linalg.norm(places, axis=1) ** 3, "uniform").pvalue > 1e-4


def test_the_paths_do_not_depend_on_the_times_looked_at():
    law = nep.NarrowEscape(0.5).distribution(nep.Point(0.9))
    at_once, in_steps = (Cloud(law, 50, seed=2) for _ in range(2))
    at_once.at(100)
    for frame in (10, 60, 30):
        np.testing.assert_equal(in_steps.at(frame), at_once.at(frame))


def test_the_view_draws_the_survivors_and_piles_up_the_rest(opened):
    view = opened(nep.CloudView(nep.EscapeModel(epsilon=0.3, D=10)))
    view._slider.set_state({"value": int(np.searchsorted(FRAMES, 0.0999))})
    assert view.time == 0.01
    left = int((~np.isnan(view.positions[:, 0])).sum())
    assert f"the {left} left of 300" in words(view._plots[1]._legend)
    assert "The search" in words(view._plots[0]._legend)
    dots = curves(view, 1)
    assert sum(np.isfinite(mark.y).sum() for mark in dots.values()) == left
    assert all(np.isfinite(mark.y).sum() > 10 for mark in dots.values())
    view.time = 1e3
    assert view._slider.value == view._slider.max == len(FRAMES) - 1
    direct, later = (curves(view)[label] for label in ("exits with no touch", "after a touch"))
    area = sum(np.trapezoid(bars.y, bars.x) for bars in (direct, later))
    assert area == pytest.approx(1, abs=0.02)
