"""Roots and amplitudes: none missed or doubled, and in agreement with the contours."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import eval_legendre, spherical_jn

import nep_widgets as nep
from tests.reference import assert_contract

STARTS = [nep.Point(0), nep.Point(0.6, 0.4), nep.Point(1, 3.1), nep.Shell(0.7), nep.Volume()]


@pytest.mark.filterwarnings("ignore:The approximation is no probability")
@pytest.mark.parametrize("kappa", [1e-6, 3, math.inf])
@pytest.mark.parametrize(
    "epsilon", [1e-3, 0.3, math.pi / 2, math.pi / 2 + 1e-9, 3.0, math.pi - 1e-3]
)
def test_residue_sum_agrees_with_contours(epsilon, kappa):
    ball = nep.NarrowEscape(epsilon, kappa)
    modes, t = ball.spectrum(120), np.geomspace(0.05, 300, 25)
    assert (np.diff(modes.alpha) > 0).all()
    decay = np.exp(-np.outer(t, modes.eigenvalues))
    for start in STARTS:
        law, v = ball.distribution(start), modes.amplitudes(start)
        assert_contract(t * law.pdf(t), t * (decay @ v))
        assert_contract(law.sf(t), decay @ (v / modes.eigenvalues))


@pytest.mark.slow
def test_residue_sum_with_many_modes():
    ball, start = nep.NarrowEscape(0.1), nep.Point(0.9)
    modes = ball.spectrum(2500)
    total = modes.amplitudes(start) @ np.exp(-2e-3 * modes.eigenvalues)
    assert total == pytest.approx(ball.distribution(start).pdf(2e-3), rel=1e-8)


def test_secular_function_is_the_papers():
    alpha, n = np.array([[0.3, 2.0], [7.7, 300.0]]), np.arange(51)[:, None, None]
    c = math.cos(0.4)
    phi = np.where(n, (eval_legendre(n - 1, c) - eval_legendre(n + 1, c)) / (1 - c), 1)
    terms = phi**2 / (2 * n + 1) * spherical_jn(n, alpha) / (alpha * spherical_jn(n, alpha, True))
    np.testing.assert_allclose(nep.NarrowEscape(0.4, terms=50).secular(alpha), terms.sum(0), 1e-10)


def test_hemisphere_has_no_roots_from_even_orders():
    x = np.arange(0.1, 20, 0.01)
    poles = [0.0]
    for n in (0, *range(1, 20, 2)):
        poles += [*x[np.flatnonzero(np.diff(np.sign(spherical_jn(n, x, True))))]]
    poles = np.sort(poles)
    ball = nep.NarrowEscape(math.pi / 2, 2)
    alpha = ball.spectrum(len(poles) - 1).alpha
    assert ((poles[:-1] < alpha) & (alpha < poles[1:] + 0.01)).all()
    np.testing.assert_allclose(ball.secular(alpha), -1, rtol=1e-8)


@pytest.mark.parametrize("kappa", [0.01, 1, 50])
def test_partially_reactive_sphere(kappa):
    def robin(a):
        return a * math.cos(a) + (kappa - 1) * math.sin(a)

    alpha = np.array(
        [brentq(robin, k * np.pi + 1e-9, (k + 1) * np.pi, xtol=1e-15) for k in range(400)]
    )
    v = 2 * alpha * kappa**2 / (alpha**2 + kappa**2 - kappa)
    v *= spherical_jn(0, 0.4 * alpha) / spherical_jn(1, alpha)
    ball, start = nep.NarrowEscape(math.pi, kappa), nep.Point(0.4, 1)
    np.testing.assert_allclose(ball.spectrum(400).alpha, alpha, rtol=1e-12)
    np.testing.assert_allclose(ball.spectrum(400).amplitudes(start), v, rtol=1e-6, atol=1e-10)
    law, t = ball.distribution(start), np.geomspace(1e-2, 100, 50)
    assert_contract(t * law.pdf(t), t * (np.exp(-np.outer(t, alpha**2)) @ v))
    assert law.mean() == pytest.approx(1 / (3 * kappa) + 0.84 / 6, rel=1e-12)
    assert law.moment(5) == pytest.approx(120 * v @ alpha**-12.0, rel=1e-8)


def test_absorbing_sphere_from_the_centre():
    ball = nep.NarrowEscape(math.pi)
    law, m = ball.distribution(nep.Point(0)), np.arange(1, 21)
    np.testing.assert_allclose(ball.spectrum(20).alpha, m * np.pi, rtol=1e-14)
    v = ball.spectrum(20).amplitudes(nep.Point(0))
    np.testing.assert_allclose(v, -2 * (-1) ** m * (m * np.pi) ** 2, rtol=1e-10)
    p = np.array([-5, 0.1, 30, 2 + 9j, -300 + 40j])
    np.testing.assert_allclose(law.laplace(p), np.sqrt(p) / np.sinh(np.sqrt(p)), rtol=1e-11)
    assert (law.mean(), law.var()) == pytest.approx((1 / 6, 1 / 90), rel=1e-8)
    assert law.logsf(1e3) == pytest.approx(math.log(2) - 1e3 * math.pi**2, rel=1e-13)
    peak = brentq(lambda t: ((-1) ** m * m**4) @ np.exp(-((m * np.pi) ** 2) * t), 0.05, 0.2)
    assert law.mode() == pytest.approx(peak, rel=1e-7)


def test_a_start_on_an_absorbing_sphere_reacts_at_once():
    law = nep.NarrowEscape(math.pi).distribution(nep.Point(1, 2))
    assert (law.mean(), law.var(), law.median(), law.sf(1e-9), law.pdf(1)) == (0, 0, 0, 0, 0)


@pytest.mark.slow
@pytest.mark.parametrize("terms", [None, 200])
@pytest.mark.parametrize(("r", "theta"), [(0.4, 0.0), (0.9, 3.0)])
def test_high_modes_one_by_one(terms, r, theta):
    # A sum over modes would hide errors in the high ones, so the paper's v_m is typed out.
    ball, n, c = nep.NarrowEscape(1.0, 3, terms=terms), np.arange(201)[:, None], math.cos(1)
    modes = ball.spectrum(1500)
    a, found = modes.alpha[-40:], modes.amplitudes(nep.Point(r, theta))[-40:]
    phi = np.where(n, (eval_legendre(n - 1, c) - eval_legendre(n + 1, c)) / (1 - c), 1)
    slope = spherical_jn(n, a, True)
    ratio = spherical_jn(n, a) / slope
    rise = phi**2 / (2 * n + 1) * (a * a + a * ratio + (a * a - n * (n + 1)) * ratio**2) / a**3
    field = phi * eval_legendre(n, math.cos(theta)) * spherical_jn(n, a * r) / -slope
    np.testing.assert_allclose(found, 2 * field.sum(0) / rise.sum(0), rtol=1e-5)
    if terms is None:
        np.testing.assert_allclose(
            modes.alpha[:400], nep.NarrowEscape(1.0, 3, terms=30_000).spectrum(400).alpha, 1e-9
        )
