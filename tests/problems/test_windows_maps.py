"""Maps of several windows, against the laws of single starts."""

import math

import numpy as np
import pytest

import nep_widgets as nep
from nep_widgets.problems.round.window import direction
from tests.reference import spiral

CAPS = [nep.Window(0.5, 3, 1.5), nep.Window(0.1, theta=1.5, phi=1)]
ARCS = [nep.Window(0.5, 3), nep.Window(0.1, phi=1)]


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize(
    ("kind", "windows"),
    [
        (nep.Ball, CAPS),
        (nep.Ball, CAPS[:1]),
        (nep.Ball, spiral(40, 0.08)),
        (nep.Disk, ARCS),
        (nep.Disk, [nep.Window(math.pi, 2)]),
    ],
)
def test_a_map_has_the_values_of_its_starts(kind, windows, exterior):
    body, theta = kind(windows, R=2, D=3, exterior=exterior), 1.5 * (kind is nep.Ball)
    places = [(0.05, 0.3), (0.05, 1), (0.4, 2), (1, 0)]
    starts = [nep.Point(2 + (2 if exterior else -2) * depth, theta, phi) for depth, phi in places]
    points = np.array([one.r * direction(theta, one.phi, body.dimension) for one in starts])
    laws = [body.distribution(start) for start in starts]
    whole = [law.reaction_probability if exterior else law.mean() for law in laws]
    np.testing.assert_allclose(body.steady_map(points / body.R), whole, atol=0.02 * max(whole))
    last = [law.splitting[-1] for law in laws]
    np.testing.assert_allclose(body.steady_map(points / body.R, len(windows) - 1), last, atol=0.02)
