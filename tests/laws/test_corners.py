"""Corners of the range, each with the value that it must give."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import erfcinv

import nep_widgets as nep
from nep_widgets.solver import spectrum


@pytest.mark.parametrize(("kappa", "peak"), [(math.inf, 1 / 6), (1, 1 / 2), (1e-3, 1 / 2)])
def test_a_start_a_millionth_from_the_cap_sees_a_flat_wall(kappa, peak):
    law = nep.NarrowEscape(0.1, kappa, method="exact").distribution(nep.Point(1 - 1e-6))
    with pytest.warns(nep.AccuracyWarning, match="extrapolated"):
        assert law.mode() == pytest.approx(peak * 1e-12, rel=1e-4, abs=0)
    if math.isinf(kappa):
        with pytest.warns(nep.AccuracyWarning, match="extrapolated"):
            assert law.median() == pytest.approx((1e-6 / (2 * erfcinv(0.5))) ** 2, rel=1e-4, abs=0)


def test_higher_moments_just_off_an_absorbing_sphere_warn():
    with pytest.warns(nep.AccuracyWarning, match="higher moments"):
        nep.NarrowEscape(math.pi).distribution(nep.Point(1 - 1e-12)).var()


def test_a_cut_series_with_a_negative_cdf_is_no_distribution():
    law = nep.NarrowEscape(terms=50).distribution(nep.Point(1, 2))
    with pytest.raises(ValueError, match="terms=None"):
        law.fastest(10, 2)


def test_one_term_on_the_wall_reacts_at_once():
    assert nep.NarrowEscape(terms=0).distribution(nep.Shell(1)).std() == 0


def test_many_particles_with_an_atom_keep_their_small_survival():
    law = nep.NarrowEscape(1).distribution(nep.Shell(1))
    for race in (law.fastest(150), nep.first_of([law] * 150)):
        assert race.logsf(0) == pytest.approx(150 * math.log(math.cos(0.5) ** 2))
        assert race.support() == (0, math.inf)
        assert race.median() == 0 < race.isf(1e-30)


def test_a_quantile_of_a_later_particle_in_the_hidden_tail_warns():
    with pytest.warns(nep.AccuracyWarning, match="lost in rounding"):
        nep.NarrowEscape(0.1, 10).distribution(nep.Point(0.9)).fastest(3, 2).ppf(1e-40)


@pytest.mark.parametrize("method", ["sca", "exact"])
@pytest.mark.parametrize("kappa", [1e-6, 1e-15, 1e-30])
def test_a_barely_reactive_cap_has_the_modes_of_the_reflecting_ball(method, kappa):
    modes = nep.NarrowEscape(0.1, kappa, method=method).spectrum(20)
    rate = 1.5 * kappa * (1 - math.cos(0.1))
    np.testing.assert_allclose(modes.alpha[:3], [rate**0.5, 2.081575978, 3.342093657], rtol=1e-6)
    v = modes.amplitudes(nep.Volume())
    assert v[0] == pytest.approx(rate, rel=1e-6, abs=0)
    assert ((v[1:] >= 0) & (v[1:] < 1e-6 * rate)).all()


def test_the_tail_is_resolved_on_the_axis_of_a_wide_reactive_cap():
    law = nep.NarrowEscape(2, 100, method="exact").distribution(nep.Point(1))
    assert law.pdf(1 + 1e-12) == pytest.approx(law.pdf(1 - 1e-12), rel=2e-6)


def test_amplitudes_from_too_small_a_basis_warn(monkeypatch):
    ball = nep.NarrowEscape(2, 100, method="exact")
    rough = spectrum._roots(replace(ball._cap, size=21), 5)
    monkeypatch.setattr(spectrum, "roots", lambda *_: rough)
    with pytest.warns(nep.AccuracyWarning, match="amplitudes"):
        ball.spectrum(5).amplitudes(nep.Point(1))
