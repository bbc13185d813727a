"""The disk's radial functions against mpmath."""

import mpmath as mp
import numpy as np
import pytest

from nep_widgets.solver.radial import DiskTable, table_for


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize("p", [1e-12, 0.3, 50 + 80j, -3e3 + 3e3j])
def test_radial_functions(exterior, p):
    table = table_for(np.array([p], complex), exterior, np.inf, DiskTable)
    r, dense = (1.03 if exterior else 0.97), table.grid.single_orders
    rows = [0, 1, 7, dense - 1, dense + 25]
    ratios, bessel = (
        table.attenuation(r, rows[-1] + 1)[:, 0],
        mp.besselk if exterior else mp.besseli,
    )
    with mp.workdps(30):
        xi = mp.sqrt(mp.mpc(p))
        for row in rows:
            n = mp.mpf(table.grid.nu[row]) - 0.5
            wall = bessel(n, xi)
            mu = xi * bessel(n + 1, xi) / wall + (-n if exterior else n)
            found = 1 / table.neumann_to_dirichlet[row, 0] if row else table.mu0[0]
            assert found == pytest.approx(complex(mu), rel=1e-11, abs=0)
            expected = bessel(n, xi * mp.mpf(r)) / wall
            assert ratios[row] == pytest.approx(complex(expected), rel=1e-11, abs=0)
