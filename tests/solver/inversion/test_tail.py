"""The tail of a transform that is a sum of known modes, which the solver is not told."""

import numpy as np
import pytest
from scipy.special import logsumexp

import nep_widgets as nep
from nep_widgets.distributions.one_particle import OneParticle
from nep_widgets.solver.inversion.resolvent import Field, Resolvent
from nep_widgets.solver.inversion.transform import Transform


class KnownModes(Resolvent):
    """A start is the share of the particles in each mode."""

    kappa, area = np.ones(1), np.ones(1)

    def __init__(self, rates, volume):
        self.rates, self.volume = np.array(rates), np.array(volume)

    def distances(self, start):
        return np.zeros(1)

    def field(self, p, start, apart):
        terms = (start * self.rates)[:, None] / (p + self.rates[:, None])
        return Field([terms.sum(axis=0)[None]], abs(terms).sum(axis=0)[None])


class ModesLaw(OneParticle):
    _unit = 1.0

    def __init__(self, rates, volume, start):
        self._made = Transform(KnownModes(rates, volume), np.array(start))

    @property
    def _transform(self):
        return self._made


CASES = {
    "0.5 and 0.7": ([0.5, 0.7], [0.5, 0.5], [0.5, 0.5]),
    "1% apart": ([0.5, 0.505, 6], [0.4, 0.5, 0.1], [0.1, 0.8, 0.1]),
    "0.1% apart": ([2, 2.002], [0.5, 0.5], [0.9, 0.1]),
    "three close ones": ([1, 1.01, 1.03, 9], [0.3, 0.3, 0.3, 0.1], [0.2, 0.2, 0.5, 0.1]),
    "behind a neck": ([1e-4, 1.2e-4, 3], [0.5, 0.49, 0.01], [0.05, 0.6, 0.35]),
    "fast": ([300, 400, 2000], [0.4, 0.4, 0.2], [0.3, 0.8, -0.1]),
    "a small slow room": ([0.2, 1], [1e-4, 1 - 1e-4], [1e-3, 1 - 1e-3]),
    "a very slow small room": ([0.01, 5], [1e-3, 1 - 1e-3], [1e-4, 1 - 1e-4]),
    "far from the slow room": ([0.5, 0.7], [0.5, 0.5], [1e-6, 1 - 1e-6]),
    "many": (0.3 + 0.05 * np.arange(40), np.full(40, 1 / 40), np.arange(1, 41) / 820),
}


@pytest.mark.parametrize("case", CASES)
def test_the_tail_keeps_its_relative_accuracy(case):
    rates, volume, start = map(np.array, CASES[case])
    law, t = ModesLaw(rates, volume, start), np.geomspace(0.1, 600, 200) / rates[0]
    exponents = -np.outer(t, rates)
    np.testing.assert_allclose(law.logpdf(t), logsumexp(exponents, 1, start * rates), 0, 1e-6)
    np.testing.assert_allclose(law.logsf(t), logsumexp(exponents, 1, start), 0, 1e-6)
    assert law.time_scales().decay == pytest.approx(1 / rates[0], rel=1e-7)
    assert law.stats()[0] == pytest.approx(start @ (1 / rates), rel=1e-7)
    assert law.moment(4) == pytest.approx(24 * start @ rates**-4.0, rel=1e-6)


def test_a_slow_mode_that_rounding_hides_gets_a_warning():
    law = ModesLaw([0.5, 2], [0.5, 0.5], [1e-15, 1])
    assert law.pdf(5) == pytest.approx(2 * np.exp(-10), rel=1e-6)
    with pytest.warns(nep.AccuracyWarning, match="not resolved"):
        law.pdf(100)
