"""Radial and angular functions against mpmath."""

import mpmath as mp
import numpy as np
import pytest

from nep_widgets.solver import contour, legendre, orders, poles
from nep_widgets.solver.radial import table_for


def bessel(nu, z, exterior):
    if not exterior:
        return mp.besseli(nu, z) / mp.sqrt(z)
    # mpmath's own K takes minutes at these orders; this form only needs digits to cancel.
    with mp.workdps(300):
        return (mp.besseli(-nu, z) - mp.besseli(nu, z)) / (mp.sinpi(nu) * mp.sqrt(z))


@pytest.mark.parametrize(
    ("exterior", "p"),
    [(False, p) for p in (1e-12, 0.3, 50 + 80j, -3e3 + 3e3j, 4e4, 1e5j, -30.0, -9e3, -7e4)]
    + [(True, p) for p in (1e-12, 0.3, 50 + 80j, -3e3 + 3e3j, 1e5j)],
)
def test_radial_functions(exterior, p):
    table = table_for(np.array([p], complex), exterior, np.inf)
    r, dense = (1.03 if exterior else 0.97), table.grid.dense
    rows = [0, 1, 7, 100, dense - 1, dense, dense + 25]
    ratios = table.attenuation(r, rows[-1] + 1)[:, 0]
    with mp.workdps(40):
        xi = mp.sqrt(mp.mpc(p))
        for row in rows:
            nu = mp.mpf(table.grid.nu[row])
            wall = bessel(nu, xi, exterior)
            mu = xi * bessel(nu + 1, xi, exterior) / wall + (nu - 0.5) * (-1 if exterior else 1)
            found = 1 / table.compliance[row, 0] if row else table.mu0[0]
            assert found == pytest.approx(complex(mu), rel=1e-11, abs=0)
            expected = bessel(nu, xi * mp.mpf(r), exterior) / wall
            assert ratios[row] == pytest.approx(complex(expected), rel=1e-11, abs=0)


@pytest.mark.parametrize("angle", [1e-4, 1e-3, 0.1, 1.5, 2.5, np.pi - 1e-3])
def test_legendre_functions(angle):
    values, integrals = legendre.polynomials(angle, 3001), legendre.cap_integrals(angle, 3001)
    with mp.workdps(40):
        x = mp.cos(angle)
        for n in (1, 2, 37, 3000):
            assert values[n] == pytest.approx(float(mp.legendre(n, x)), rel=1e-10, abs=0)
            integral = (mp.legendre(n - 1, x) - mp.legendre(n + 1, x)) / (2 * n + 1)
            assert integrals[n] == pytest.approx(float(integral), rel=1e-9, abs=0)


def test_poles_are_all_the_zeros_of_the_derivative():
    found = poles.poles_below(16)
    expected = []
    for n in range(15):
        x = np.arange(0.25, 16.1, 0.25)

        def slope(a, n=n):
            return n * mp.besselj(n + 0.5, a) - a * mp.besselj(n + 1.5, a)

        signs = np.sign([float(slope(a)) for a in x])
        cells = np.flatnonzero(np.diff(signs))
        expected += [float(mp.findroot(slope, (x[i], x[i + 1]), "anderson")) for i in cells]
    np.testing.assert_allclose(found.alpha, [0, *sorted(expected)], rtol=1e-14)


def test_collected_weights_reproduce_a_long_sum():
    grid, nu = orders.order_grid(), np.arange(100_000) + 0.5
    terms = np.cos(1e-4 * nu)
    weights = grid.collect(terms)
    direct = terms @ (1 / np.hypot(nu, 700))
    assert weights @ (1 / np.hypot(grid.nu[: len(weights)], 700)) == pytest.approx(direct, 1e-13)


def test_grid_weights_sum_to_infinity():
    grid = orders.order_grid()
    assert grid.weights @ grid.nu**-2.0 == pytest.approx(np.pi**2 / 2, rel=1e-12)


def test_contour_inverts_the_levy_law():
    nodes = contour.band_table(0, False).p[contour.columns([*contour.decades_of(0)])]
    cdf, rate = contour.invert(np.exp(-0.05 * np.sqrt(nodes))).swapaxes(0, 1)
    x = 0.05 / np.sqrt(4 * np.outer(10.0 ** np.arange(-5, 1), contour.SAMPLES))
    np.testing.assert_allclose(cdf, np.vectorize(lambda v: float(mp.erfc(v)))(x), 0, 1e-14)
    np.testing.assert_allclose(rate, x * np.exp(-x * x) / np.sqrt(np.pi), 0, 1e-14)
