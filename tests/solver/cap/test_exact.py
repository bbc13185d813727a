"""The exact method: against finite elements and limits, and how fast it converges."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.linalg import eigsh
from scipy.special import spherical_jn

import nep_widgets as nep
from nep_widgets.distributions.one_particle import inverted_time
from nep_widgets.solver.cap.cap import Cap, ScaledStart
from nep_widgets.solver.cap.galerkin import GalerkinSystem, solve_field, solve_flux
from nep_widgets.solver.cap.gegenbauer import GegenbauerFlux
from nep_widgets.solver.radial import table_for
from nep_widgets.solver.series.grid import order_grid, reduced_grid
from nep_widgets.solver.special import bessel
from tests.reference import assert_contract, ball_of, load, start_of
from tests.reference.elements import Elements


def exact(epsilon, kappa=math.inf, **others):
    return nep.NarrowEscape(epsilon, kappa, method="exact", **others)


@pytest.mark.parametrize("epsilon", [1e-3, 0.01, 0.06, 0.7, 1.57, 2.0, 3.1, 3.1415])
@pytest.mark.parametrize("size", [12, 48, 210])
def test_sums_over_the_orders_obey_parseval(epsilon, size):
    # With 1/(n + 1/2) for 1/mu_n the sum is an integral of Legendre polynomials.
    flux, grid = GegenbauerFlux(epsilon, size, sigma=0.5), order_grid()
    found = flux.coupling(reduced_grid(grid), 1 / grid.nu[:, None] + 0j)[0].real
    expected = (
        flux.combinations @ np.diag(1 / (epsilon * (4 * np.arange(size) + 1))) @ flux.combinations.T
    )
    np.testing.assert_allclose(found, expected, atol=1e-12 * expected[0, 0])


@pytest.mark.slow
@pytest.mark.parametrize("epsilon", [0.1, 1.0])
def test_finite_elements_at_the_papers_settings(epsilon):
    elements, angles = Elements(epsilon), (0, math.pi / 2, math.pi)
    starts = [nep.Volume(), nep.Shell(0.5), *(nep.Point(0.9, theta) for theta in angles)]
    for kappa in (0.1, 1, 10, math.inf):
        for p in (0.01, 1, 10):
            u = elements.solve(p, kappa)
            expected = [
                elements.in_volume(u),
                elements.on_shell(u, 0.5),
                *elements.at(u, 0.9, angles),
            ]
            found = [exact(epsilon, kappa).distribution(start).laplace(p) for start in starts]
            np.testing.assert_allclose(found, expected, rtol=1e-4)


def errors_by_size(kappa, sizes):
    """Return the errors of the transform at epsilon = 1, against a far larger basis."""
    table = table_for(np.array([1000 + 0j]), False, math.inf)
    systems = [GalerkinSystem(Cap(1, kappa, exact=True), size) for size in (*sizes, 135)]
    found = np.array(
        [solve_field(solve_flux(one, table), ScaledStart())[0].transform[0].real for one in systems]
    )
    return abs(found[:-1] / found[-1] - 1)


@pytest.mark.parametrize("kappa", [10, math.inf])
def test_error_falls_as_the_sixth_power_of_the_size(kappa):
    # The basis has the flux's leading power at the rim. The next term carries a logarithm.
    coarse, fine = errors_by_size(kappa, [24, 48])
    assert math.log2(coarse / fine) == pytest.approx(6, abs=0.3)


def test_error_estimate_covers_the_error():
    case = next(c for c in load("values.json") if c["kappa"] == 1000 and c["epsilon"] == 0.1)
    for entry in case["starts"]:
        law = ball_of(case).distribution(start_of(entry))
        estimate = law.error_estimate(entry["t"])
        for found, name in ((law.pdf(entry["t"]), "pdf"), (law.cdf(entry["t"]), "cdf")):
            bound, expected = getattr(estimate, name), np.array(entry[name])
            assert (abs(found - expected) <= bound + 1e-9 * expected).all()
            assert (bound < 1e-4 * expected + 1e-8).all()
        assert abs(law.mean() - entry["mean"]) < estimate.mean < 1e-5 * entry["mean"]


def test_small_cap_expansion_of_the_mean():
    for epsilon in (1e-3, 1e-2, 1e-1):
        expansion = math.pi / (3 * epsilon) + math.log(1 / (2 * epsilon)) / 3 - 0.1
        assert abs(exact(epsilon).distribution(nep.Volume()).mean() - expansion) < 0.1 * epsilon


def test_growing_reactivity_joins_the_perfect_target():
    perfect = exact(0.01).distribution(nep.Point(0.9)).mean()
    kappa = np.array([1e3, 1e4, 1e5, 1e6])
    excess = np.array([exact(0.01, k).distribution(nep.Point(0.9)).mean() for k in kappa]) - perfect
    # The rim adds a logarithm to the barrier's 1/kappa, with the coefficient 1/(3 epsilon^2).
    np.testing.assert_allclose(
        np.diff(excess * kappa)[1:] / math.log(10), 1e4 / 3 * 0.94, rtol=0.08
    )


@pytest.mark.parametrize("start", [nep.Point(1, 0), nep.Point(1, 0.3)], ids=["centre", "rim"])
@pytest.mark.parametrize("exterior", [False, True])
def test_a_start_on_a_perfect_cap_reacts_at_once(start, exterior):
    law = exact(0.3, exterior=exterior).distribution(start)
    assert (law.mean(), law.std(), law.cdf(1e-9), law.pdf(1e-3), law.laplace(5)) == (0, 0, 1, 0, 1)
    assert law.rvs(3).tolist() == [0, 0, 0]
    assert law.pdf(0) == math.inf
    assert law.fastest(10).mean() == 0


@pytest.mark.parametrize(("epsilon", "last"), [(0.3, 100), (2.3, 5)])
def test_sound_and_linear_just_off_a_perfect_cap(epsilon, last):
    t = np.geomspace(1e-5, last, 500)
    close, closer = (exact(epsilon).distribution(nep.Point(1 - gap, 0.1)) for gap in (1e-5, 1e-6))
    assert (closer.pdf(t) > 0).all()
    np.testing.assert_allclose(close.sf(t), 10 * closer.sf(t), rtol=1e-4)


@pytest.mark.parametrize(
    ("epsilon", "kappa"),
    [
        (1e-3, 1e-6),
        (0.1, math.inf),
        (math.pi / 2, 5),
        (2.8, math.inf),
        (3.1405, math.inf),
        (math.pi, 2),
    ],
)
def test_no_mode_is_missed(epsilon, kappa):
    ball, t = exact(epsilon, kappa), np.geomspace(0.12, 50, 20)
    modes = ball.spectrum(45)
    assert (np.diff(modes.alpha) > 0).all()
    for start in (nep.Point(0.7, 0.5), nep.Volume()):
        total = np.exp(-np.outer(t, modes.eigenvalues)) @ modes.amplitudes(start)
        assert_contract(t * total, t * ball.distribution(start).pdf(t), "exact")


@pytest.mark.slow
def test_spectrum_against_finite_elements():
    elements = Elements(1.0)
    matrix = elements.stiffness + 10 * elements.barrier
    expected = np.sort(eigsh(matrix, 20, elements.mass, sigma=0, return_eigenvectors=False))
    np.testing.assert_allclose(exact(1, 10).spectrum(20).eigenvalues, expected, rtol=2e-3)


def test_whole_sphere_has_the_modes_of_every_order():
    x = np.arange(0.5, 14, 1e-3)
    zeros = np.sort(
        [z for n in range(14) for z in x[1:][np.diff(np.sign(spherical_jn(n, x))) != 0]]
    )
    modes = exact(math.pi).spectrum(len(zeros))
    np.testing.assert_allclose(modes.alpha, zeros, atol=1e-3)
    np.testing.assert_allclose(modes.amplitudes(nep.Volume())[:4], [6, 0, 0, 6], atol=1e-9)
    nearly = replace(modes.ball, epsilon=math.pi - 0.01).spectrum(len(zeros))
    np.testing.assert_allclose(nearly.alpha, modes.alpha, rtol=1e-4)


def test_an_early_cutoff_keeps_the_basis_small_on_the_axis_of_a_wide_cap():
    # With the cutoff from order 32 on, this start takes 440 functions and three times as long.
    curve = inverted_time(exact(3.02, 1000).distribution(nep.Point(0.9975))).curve
    assert curve.decades(range(-2, -1))[0].level.size <= 210


def test_terms_belong_to_the_approximation():
    with pytest.raises(ValueError, match="terms=50 must be None"):
        exact(0.1, terms=50)


@pytest.mark.parametrize(
    ("epsilon", "kappa", "start"),
    [
        (1.32, 70, ScaledStart(1, 0.5)),
        (1.45, 600, ScaledStart(0.995, 1.44)),
        (2.3, math.inf, ScaledStart(0.995, 2.29)),
        (0.016, 1000, ScaledStart(1, 0.0157)),
    ],
)
def test_few_unknowns_give_what_all_the_functions_give(epsilon, kappa, start):
    table = table_for(np.array([1, 300j, -2e4 + 3e4j]), False, math.inf)
    graded = GalerkinSystem(Cap(epsilon, kappa, exact=True), 145)
    found, expected = (
        solve_field(solve_flux(one, table), start)[0].transform
        for one in (graded, replace(graded, ungraded=145))
    )
    assert graded.basis.nested_sizes[0] < 70
    np.testing.assert_allclose(found, expected, rtol=1e-7)


@pytest.mark.parametrize(("epsilon", "theta"), [(1e-3, 0), (0.02, 0.021), (0.7, 0.699), (3, 3.002)])
@pytest.mark.parametrize("a", [1, 0.5])
def test_a_long_series_at_the_start_equals_its_sum_term_by_term(epsilon, theta, a):
    flux, grid, nu = GegenbauerFlux(epsilon, 48, a), order_grid(), np.arange(70_001) + 0.5
    terms = np.sqrt(nu) * np.cos(theta * nu)
    weights = flux.node_weights(grid, terms)
    x = epsilon * nu
    moments = flux.combinations @ bessel.first_kind(a, 48, x) / x**a
    expected = moments @ (terms / np.hypot(nu, 300))
    found = 1 / np.hypot(grid.nu[: len(weights)], 300) @ weights
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-11 * abs(expected).max())


@pytest.mark.parametrize("kappa", [10, math.inf])
@pytest.mark.parametrize("patch", [1e-5, 1e-12])
def test_a_tiny_reflecting_patch_goes_unnoticed(kappa, patch):
    # Its effect is of second order in its radius behind a barrier, and of third without.
    t, start = np.geomspace(1e-5, 1, 60), nep.Point(0.98, math.pi)
    nearly, whole = (exact(e, kappa).distribution(start) for e in (math.pi - patch, math.pi))
    assert_contract(nearly.cdf(t), whole.cdf(t), "exact")


def test_from_a_tiny_reflecting_patch_the_mean_is_that_from_a_disc_in_a_plane():
    # At its centre a disc of radius a gives 2a/pi times the slope at the wall, which is 1/3.
    small, large = (
        exact(math.pi - a).distribution(nep.Point(1, math.pi)).mean() / (2 * a / (3 * math.pi)) - 1
        for a in (1e-4, 1.6e-3)
    )
    assert abs(small - large / 16) < 1e-6


@pytest.mark.parametrize("patch", [1e-9, 1e-3, 1e-2])
def test_behind_a_high_barrier_the_flux_is_uniform_up_to_a_tiny_patch(patch):
    # The mean is then that of the barrier, 1/(3 kappa) over the reactive share, plus about 1/15.
    mean = exact(math.pi - patch, 1e-6).distribution(nep.Volume()).mean()
    assert mean == pytest.approx(1e6 / (3 * math.cos(patch / 2) ** 2) + 1 / 15, rel=1e-9)
