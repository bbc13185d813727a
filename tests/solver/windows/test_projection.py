"""Many windows, solved at a few values of p and projected at the rest."""

import numpy as np
import pytest

import nep_widgets as nep
from nep_widgets.problems.round.bodies import _resolvent
from nep_widgets.solver.windows.system import System

TIMES = np.geomspace(1e-3, 10, 30)
UNEQUAL = [
    nep.Window(0.01 * (1 + j % 3), [1e-3, 30, np.inf][j % 2 + (j > 20)], phi=j * 0.17 + j**2 / 400)
    for j in range(24)
] + [nep.Window(0.02, phi=j / 2, on="nucleus") for j in range(12)]
BODIES = {
    "a ball": nep.Ball(nep.spread_windows(34, 0.03, layout="random", seed=1)),
    "a disk with a nucleus": nep.Disk(UNEQUAL, nucleus=0.5),
}


def solved(body, monkeypatch, **constants):
    """Return the results for all windows and for groups, and the number of whole solutions."""
    calls, iterate = [], System._iterate
    with monkeypatch.context() as patch:
        patch.setattr(System, "_iterate", lambda *given: calls.append(1) or iterate(*given))
        for name, value in constants.items():
            patch.setattr(f"nep_widgets.solver.windows.{name.replace('__', '._')}", value)
        _resolvent.cache_clear()
        law = body.distribution(nep.Point(0.8, phi=1))
        parts = law, law.window(range(10, 20)), law.window(0).given_reaction()
        found = [[TIMES * one.pdf(TIMES), one.cdf(TIMES)] for one in parts]
    _resolvent.cache_clear()
    return np.array(found), len(calls)


@pytest.mark.parametrize("name", BODIES)
def test_it_agrees_with_elimination_at_every_p(name, monkeypatch):
    found, calls = solved(BODIES[name], monkeypatch, system__LARGEST_DENSE_OF_MANY=0)
    expected, none = solved(BODIES[name], monkeypatch, system__LARGEST_DENSE_OF_MANY=2000)
    np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-10)
    assert (calls > 0, none) == (True, 0)


@pytest.mark.slow
def test_a_basis_that_falls_short_is_not_used(monkeypatch):
    found, few = solved(BODIES["a ball"], monkeypatch)
    expected, all_of_them = solved(BODIES["a ball"], monkeypatch, projection__MOST_VECTORS=4)
    np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-10)
    assert few < all_of_them / 3
