"""The modes of a ball or a disk with windows."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.sparse.linalg import eigsh
from scipy.special import jn_zeros, jv, jvp
from skfem import Basis, ElementTriP2, FacetBasis, MeshTri2
from skfem.models.poisson import laplace, mass

import nep_widgets as nep

W = nep.Window


def test_a_wholly_reactive_circle_has_the_zeros_of_bessel_functions():
    zeros = np.sort(np.r_[jn_zeros(0, 3), *(jn_zeros(n, 2) for n in [1, 2, 3, 4] * 2)])
    modes = nep.Disk([W(math.pi)], R=2).spectrum(10)
    np.testing.assert_allclose(modes.eigenvalues, (zeros[:10] / 2) ** 2, 1e-8)
    radial = np.isin(zeros[:10], jn_zeros(0, 3))
    expected = np.where(radial, 2 * zeros[:10] * jv(0, 0.3 * zeros[:10]), 0)
    expected[radial] /= jv(1, zeros[:10][radial])
    np.testing.assert_allclose(modes.amplitudes(nep.Point(0.6)), expected, 1e-6, 1e-6)
    first = brentq(lambda a: a * jvp(0, a) + 3 * jv(0, a), 0.1, 2.4)
    assert nep.Disk([W(math.pi, 3)]).spectrum(1).alpha[0] == pytest.approx(first, rel=1e-8)


@pytest.mark.parametrize("arcs", [[(8, 3, 0)], [(4, 5, 0), (2, 1, 10)], [(3, 4, 0), (3, 4, 16)]])
def test_a_disk_against_finite_elements(arcs):
    """The arcs' ends, at multiples of π/16, are nodes of the mesh."""
    windows = [W(half * math.pi / 16, kappa, phi=at * math.pi / 16) for half, kappa, at in arcs]
    mesh, element = MeshTri2.init_circle(5), ElementTriP2()
    basis = Basis(mesh, element)
    stiffness = laplace.assemble(basis)
    for window in windows:

        def is_on_it(x, window=window):
            return abs(np.angle((x[0] + 1j * x[1]) * np.exp(-1j * window.phi))) < window.epsilon

        facets = mesh.facets_satisfying(is_on_it, boundaries_only=True)
        stiffness += window.kappa * mass.assemble(FacetBasis(mesh, element, facets=facets))
    expected = np.sort(eigsh(stiffness, 12, mass.assemble(basis), sigma=0)[0])
    np.testing.assert_allclose(nep.Disk(windows).spectrum(12).eigenvalues, expected, 3e-4)


def test_a_ball_beside_a_window_that_does_not_react_has_the_modes_of_one_cap():
    cap, start = nep.NarrowEscape(0.4, method="exact").spectrum(4), nep.Point(0.6, 1)
    modes = nep.Ball([W(0.4), W(0.01, 1e-9, 2)]).spectrum(12)
    # The other modes vary with the azimuth, come in pairs, and carry no flux into the cap.
    amplitudes = modes.amplitudes(start)
    has_flux = abs(amplitudes) > 1e-5
    np.testing.assert_allclose(modes.alpha[has_flux], cap.alpha, 2e-6)
    np.testing.assert_allclose(amplitudes[has_flux], cap.amplitudes(start), 1e-4)
    np.testing.assert_allclose(*modes.alpha[~has_flux].reshape(-1, 2).T, 1e-6)
    turned = nep.Ball([W(0.4, theta=1, phi=2)]).spectrum(4)
    np.testing.assert_allclose(turned.amplitudes(nep.Point(0.6)), cap.amplitudes(start), 1e-12)


@pytest.mark.parametrize(
    ("body", "start"),
    [
        (nep.Ball([W(0.1), W(0.3, 10, 2, 0.5), W(0.2, theta=1, phi=3)]), nep.Point(0.7, 1, 1)),
        (nep.Ball(nep.spread_windows(6, 0.3), R=2, D=4), nep.Point(1.5, 0.4, 0.3)),
        (nep.Ball([W(1e-3), W(2e-3, theta=2)]), nep.Point(0.9)),
        (nep.Disk(nep.spread_windows(3, 0.2, shape="disk")), nep.Volume()),
        (nep.Disk([W(0.01, phi=1)]), nep.Point(0.8)),
    ],
)
def test_the_modes_add_up_to_the_density(body, start):
    modes, law, t = body.spectrum(20), body.distribution(start), np.array([0.7, 1.5, 5])
    total = np.exp(-np.outer(t, modes.alpha**2)) @ modes.amplitudes(start)
    np.testing.assert_allclose(total, law.pdf(t), 2e-5)
    assert body.D * modes.eigenvalues[0] == pytest.approx(1 / law.time_scales().decay, rel=1e-5)


def test_refusals():
    with pytest.raises(ValueError, match="discrete spectrum"):
        nep.Disk([W(0.1)], exterior=True).spectrum(1)
    with pytest.raises(ValueError, match="limit of 30"):
        nep.Disk([W(0.1)]).spectrum(31)
