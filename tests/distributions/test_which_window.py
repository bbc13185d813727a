"""`splitting` and `window` on laws that are made from the law of one particle."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import nep_widgets as nep
from nep_widgets.base.accuracy import collected_warnings
from tests.test_interval import PERFECT

W, P = nep.Window, nep.Point
DISK = nep.Disk([W(0.1), W(0.4, 5, phi=2), W(0.2, phi=4)])


def flux(x, t):
    """Return the flux into the end at 0 of a perfect unit interval, from x, by the images."""
    distance = x + 2 * np.arange(-30, 31)
    return (distance * np.exp(-(distance**2) / (4 * t))).sum() / math.sqrt(4 * math.pi * t**3)


def survival(x, t):
    n = np.pi * np.arange(1, 800, 2)
    return (4 / n * np.sin(n * x) * np.exp(-n * n * t)).sum()


def integral(density, last=5):
    return quad(lambda x: math.exp(x) * density(math.exp(x)), -9, math.log(last), epsabs=1e-13)[0]


@pytest.mark.parametrize(("n", "k"), [(1, 1), (2, 1), (30, 1), (10_000, 1), (5, 3), (5, 5)])
def test_the_window_of_the_kth_arrival(n, k):
    def density(t):
        left = survival(0.45, t)
        return k * math.comb(n, k) * flux(0.55, t) * (1 - left) ** (k - 1) * left ** (n - k)

    crowd = PERFECT.distribution(P(0.45)).fastest(n, k)
    share, median = integral(density), crowd.median()
    np.testing.assert_allclose(crowd.splitting, [1 - share, share], 1e-6)
    assert crowd.window(1).cdf(median) == pytest.approx(integral(density, median), rel=1e-6)
    mean = integral(lambda t: t * density(t)) / share
    assert crowd.window(1).given_reaction().mean() == pytest.approx(mean, rel=1e-6)


def test_the_first_of_unlike_particles_and_a_common_lifetime():
    def density(t):
        near, far = survival(0.2, t), survival(0.6, t)
        return flux(0.2, t) * far**3 + 3 * flux(0.6, t) * near * far**2

    first = nep.first_of([PERFECT.distribution(P(0.2)), PERFECT.distribution(P(0.6)).fastest(3)])
    assert first.splitting[0] == pytest.approx(integral(density), rel=1e-6)
    expected = integral(lambda t: density(t) * math.exp(-20 * t))
    assert first.with_lifetime(0.05).splitting[0] == pytest.approx(expected, rel=1e-6)
    assert first.window(0).with_lifetime(0.05).cdf(9) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("exterior", [False, True])
def test_the_first_of_a_crowd_against_simulated_crowds(exterior):
    disk, start = DISK.replace(exterior=exterior), nep.Shell(1)
    times, windows = nep.simulate(disk, start, 30_000, 1, horizon=1e30, return_window=True)
    winners = windows.reshape(-1, 3)[np.arange(10_000), times.reshape(-1, 3).argmin(axis=1)]
    with collected_warnings():  # from the wall, the earliest arrivals are outside the contract
        splitting = disk.distribution(start).fastest(3).splitting
    np.testing.assert_allclose(splitting, [np.mean(winners == j) for j in range(3)], atol=0.015)


def test_a_lifetime_is_not_renormalised_until_a_reaction_is_given():
    law = DISK.distribution(P(0.5, phi=1))
    mortal, expected = law.with_lifetime(0.3), [law.window(j).laplace(1 / 0.3) for j in range(3)]
    np.testing.assert_allclose(mortal.splitting, expected, 1e-5)
    np.testing.assert_allclose(mortal.given_reaction().splitting, expected / sum(expected), 1e-5)
    assert mortal.window(1) == law.window(1).with_lifetime(0.3)
    part = mortal.given_reaction().window(2)
    assert part.cdf(0.2) == pytest.approx(mortal.window(2).cdf(0.2) / sum(expected), rel=1e-5)
    assert repr(part).endswith(".with_lifetime(0.3).given_reaction().window(2)")


def test_groups():
    law, t = DISK.distribution(P(0.5, phi=1)), np.geomspace(0.01, 100, 9)
    pair = law.window([0, 2])
    np.testing.assert_allclose(pair.pdf(t), law.window(0).pdf(t) + law.window(2).pdf(t), 1e-5, 1e-9)
    np.testing.assert_allclose(pair.splitting, law.splitting * [1, 0, 1])
    assert pair is law.window(np.array([-1, 0])) is law.window(range(0, 3, 2))
    assert pair.window([1, 2]) == law.window(2)
    crowd = law.fastest(4)
    np.testing.assert_allclose(crowd.window([0, 2]).splitting, crowd.splitting * [1, 0, 1], 1e-5)


def test_one_cap_is_one_window():
    law = nep.NarrowEscape().distribution(P(0.9))
    assert law.splitting.tolist() == law.fastest(3).splitting.tolist() == [1]
    assert law.window(0) is law.window([-1]) is law
    outside = nep.NarrowEscape(math.pi, exterior=True).distribution(P(2))
    assert outside.fastest(2).splitting == pytest.approx([0.75])


def test_a_start_on_a_perfect_window():
    law = DISK.distribution(P(1))
    for one in (law.with_lifetime(1), law.fastest(3), nep.first_of([law, DISK.distribution(P(0))])):
        assert one.splitting.tolist() == [1, 0, 0]


@pytest.mark.parametrize("j", [3, -4, 0.5, "0", None, True, [], [0, 3], [[0]], [True, False, True]])
def test_bad_numbers_are_refused(j):
    for law in (DISK.distribution(P(0)), DISK.distribution(P(0)).fastest(2)):
        with pytest.raises(ValueError, match="j="):
            law.window(j)


def test_laws_with_unlike_windows_have_no_splitting():
    first = nep.first_of([DISK.distribution(P(0)), nep.NarrowEscape().distribution(P(0))])
    with pytest.raises(ValueError, match="same number"):
        first.window(0)
