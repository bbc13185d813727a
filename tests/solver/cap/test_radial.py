"""The radial functions against mpmath."""

import mpmath as mp
import numpy as np
import pytest

from nep_widgets.solver.radial import table_for


def bessel(nu, z, exterior):
    if not exterior:
        return mp.besseli(nu, z) / mp.sqrt(z)
    # mpmath's own K takes minutes at these orders; this form only needs digits to cancel.
    with mp.workdps(300):
        return (mp.besseli(-nu, z) - mp.besseli(nu, z)) / (mp.sinpi(nu) * mp.sqrt(z))


@pytest.mark.parametrize(
    ("exterior", "p"),
    [
        (False, p)
        for p in (1e-12, 0.3, 50 + 80j, -3e3 + 3e3j, 4e4, 1e5j, -30.0, -500, 500, -9e3, -7e4)
    ]
    + [(True, p) for p in (1e-12, 0.3, 50 + 80j, -3e3 + 3e3j, 1e5j)],
)
def test_radial_functions(exterior, p):
    table = table_for(np.array([p], complex), exterior, np.inf)
    r, dense = (1.03 if exterior else 0.97), table.grid.single_orders
    rows = [0, 1, 7, 100, dense - 1, dense, dense + 25]
    ratios = table.attenuation(r, rows[-1] + 1)[:, 0]
    with mp.workdps(40):
        xi = mp.sqrt(mp.mpc(p))
        for row in rows:
            nu = mp.mpf(table.grid.nu[row])
            wall = bessel(nu, xi, exterior)
            mu = xi * bessel(nu + 1, xi, exterior) / wall + (nu - 0.5) * (-1 if exterior else 1)
            found = 1 / table.neumann_to_dirichlet[row, 0] if row else table.mu0[0]
            assert found == pytest.approx(complex(mu), rel=1e-11, abs=0)
            expected = bessel(nu, xi * mp.mpf(r), exterior) / wall
            assert ratios[row] == pytest.approx(complex(expected), rel=1e-11, abs=0)
