"""The first, or k-th, reaction among many independent particles."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betainc, betaincc, betaln, log_expit

from ..solver.arrays import Floats
from . import checks, functionals
from .accuracy import collected_warnings, warn
from .distribution import Distribution, Scaled, Tails

MOST_PARTICLES = 1e15
# The log odds of the quantiles that guide integrals over a peak of any width.
_LEVELS = np.array([-24, -18, -13, -9, -6, -4, -2, 0, 2, 4, 7, 11, 17, 25, 36], float)


class _Race(Distribution):
    """A law made from those of single particles, in logarithms."""

    @property
    def reaction_probability(self) -> float:
        return -math.expm1(self._log_never)

    def mean(self) -> float:
        if self._instant:
            return 0.0
        return functionals.moment(self, 1) if self._certain else math.inf

    def var(self) -> float:
        mean = self.mean()
        return mean if mean in (0, math.inf) else functionals.variance(self, mean)

    def mode(self) -> float:
        if self._instant:
            return 0.0
        self._caution(self._bulk())
        marks = np.log(self._marks)
        times = np.exp(np.interp(np.arange(0, len(marks) - 1, 1 / 16), range(len(marks)), marks))
        best = functionals.peak(self, times)
        with collected_warnings():
            return best if self.pdf(best) > self.pdf(0) * (1 + 1e-9) else 0.0

    @property
    def _atom(self) -> float:
        return -math.expm1(self._log_later) + 0

    @cached_property
    def _marks(self) -> Floats:
        """Quantiles of the part of the law that is neither at 0 nor at infinity."""
        with np.errstate(all="ignore"):
            spread = self._log_later + np.log(-np.expm1(self._log_never - self._log_later))
            if spread == -np.inf:
                raise ValueError("So many reactions have a probability below the smallest float.")
            before = np.logaddexp(np.log(self._atom), spread + log_expit(_LEVELS))
            after = np.logaddexp(self._log_never, spread + log_expit(-_LEVELS))
            return functionals.quantiles(self, before - after)

    def _landmarks(self) -> Floats:
        return np.unique(self._marks)

    def _bulk(self) -> Floats:
        return self._marks[abs(_LEVELS) <= 4]

    @property
    @abstractmethod
    def _singles(self) -> list[tuple[Distribution, float]]:
        """The laws of single particles, each with the factor by which the race magnifies it."""

    def _warn_if_lost(self) -> None:
        """Warn if so many particles magnify the rounding error of one into view."""
        if self._instant or sum(count for _, count in self._singles) <= 1e8:
            return
        median = float(self._marks[_LEVELS == 0][0])
        if sum(count * single._floor(median) for single, count in self._singles) > 1e-3:
            warn("With so many particles the result rests on a left tail that is lost in rounding.")


@dataclass(frozen=True)
class Fastest(_Race):
    """The k-th smallest of n independent times: cdf = I_F(k, n - k + 1), with F the cdf of one.

    Examples
    --------
    >>> from nep_widgets import NarrowEscape, Point
    >>> law = NarrowEscape(epsilon=0.1).distribution(Point(r=0.9))
    >>> round(law.fastest(1000).mean(), 6)
    0.000424
    """

    law: Distribution
    n: int
    k: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", checks.whole("n", self.n, 1, MOST_PARTICLES))
        object.__setattr__(self, "k", checks.whole("k", self.k, 1))
        if self.k > self.n:
            raise ValueError(f"k={self.k} must not exceed the number of particles, n={self.n}.")
        self.law._require_sound("fastest particles")

    @property
    def reaction_probability(self) -> float:
        if self._certain:
            return 1.0
        return float(self._from_share(self.law.reaction_probability).cdf[0])

    @property
    def _unit(self) -> float:
        return self.law._unit

    @property
    def _singles(self) -> list[tuple[Distribution, float]]:
        return [(self.law, self.n / self.k)]

    @cached_property
    def _log_later(self) -> float:
        if self.law._instant:
            return -math.inf
        if self.law._atom <= 0:
            return 0.0
        with np.errstate(all="ignore"):
            return float(self._from_share(self.law._atom).logsf()[0])

    @cached_property
    def _log_never(self) -> float:
        if self.law._certain:
            return -math.inf
        with np.errstate(all="ignore"):
            return float(self._from_share(-math.expm1(self.law._log_never)).logsf()[0])

    def _from_share(self, share: float) -> Tails:
        """Return the tails at a time by which one particle has reacted with this probability."""
        with np.errstate(all="ignore"):
            return self._order(np.array([share]), np.log1p([-share]))

    def _tails(self, t: Floats) -> Tails:
        return self._order(*_proper(self.law._tails(t)))

    def _order(self, cdf: Floats, logsf: Floats) -> Tails:
        if self.k == 1:
            return _from_logsf(self.n * logsf)
        a, b, sf, early = self.k, self.n - self.k + 1, np.exp(logsf), cdf < 0.5
        log_after = np.log(np.where(early, betaincc(a, b, cdf), betainc(b, a, sf)))
        far = log_after < -600
        log_after[far] = b * logsf[far] + a * np.log(cdf[far]) - math.log(b) - betaln(a, b)
        log_after[far] -= np.log(_beta_fraction(b, a, sf[far]))
        before = np.where(early, betainc(a, b, cdf), betaincc(b, a, sf))
        return Tails(before, Scaled(np.ones_like(cdf), log_after))

    def _density(self, t: Floats) -> Scaled:
        cdf, logsf = _proper(self.law._tails(t))
        factor, exponent = self.law._density(t)
        exponent = exponent - betaln(self.k, self.n - self.k + 1)
        if self.k > 1:
            exponent += (self.k - 1) * np.where(cdf < 0.5, np.log(cdf), np.log1p(-np.exp(logsf)))
        if self.k < self.n:
            exponent += (self.n - self.k) * logsf
        return Scaled(np.maximum(factor, 0), exponent)

    def _hazard(self, t: Floats) -> Floats:
        left = (self.n - self.k + 1) * self.law._hazard(t)
        if self.k == 1:
            return left
        # Once the first k - 1 have surely gone, the ratio of two tiny numbers is best avoided.
        return np.where(self.law._tails(t).logsf() < -80, left, super()._hazard(t))

    def _first_density(self) -> float:
        first = self.law._first_density()
        if self.k == 1 or self.law._atom:
            return self.n * first
        if self.k > 2 or first < math.inf:
            return 0.0
        # A cdf that starts as sqrt(t) gives the second particle a finite density at 0.
        return float(self._density(np.array([1e-100 * self._unit])).value()[0])

    def _floor(self, t: float) -> float:
        return float(self._from_share(100 * self.law._floor(t)).cdf[0]) / 100

    def _caution(self, t: Floats) -> None:
        self.law._caution(t)
        if self.n > 1e10 and 1e6 * min(self.k, self.n - self.k + 1) > self.n:
            warn("With so high a rank among so many particles, the density is lost in rounding.")
        self._warn_if_lost()


@dataclass(frozen=True)
class FirstOf(_Race):
    """The smallest of independent times: the survival probabilities multiply."""

    laws: tuple[Distribution, ...]

    @cached_property
    def _counts(self) -> Counter[Distribution]:
        return Counter(self.laws)

    @property
    def _unit(self) -> float:
        return min(law._unit for law in self._counts)

    @property
    def _singles(self) -> list[tuple[Distribution, float]]:
        return [
            (single, n * count)
            for law, n in self._counts.items()
            for single, count in (law._singles if isinstance(law, _Race) else [(law, 1)])
        ]

    @cached_property
    def _log_later(self) -> float:
        return sum(n * min(law._log_later, 0) for law, n in self._counts.items())

    @cached_property
    def _log_never(self) -> float:
        return sum(n * law._log_never for law, n in self._counts.items())

    def _tails(self, t: Floats) -> Tails:
        logsfs = [n * _proper(law._tails(t))[1] for law, n in self._counts.items()]
        return _from_logsf(np.sum(logsfs, axis=0))

    def _hazard(self, t: Floats) -> Floats:
        hazards = [n * np.maximum(law._hazard(t), 0) for law, n in self._counts.items()]
        return np.sum(hazards, axis=0)

    def _density(self, t: Floats) -> Scaled:
        logsf = self._tails(t).sf.exponent
        return Scaled(np.where(logsf == -np.inf, 0, self._hazard(t)), logsf)

    def _first_density(self) -> float:
        return sum(n * law._first_density() for law, n in self._counts.items())

    def _floor(self, t: float) -> float:
        return sum(n * law._floor(t) for law, n in self._counts.items())

    def _caution(self, t: Floats) -> None:
        for law in self._counts:
            law._caution(t)
        self._warn_if_lost()


def first_of(laws: Iterable[Distribution]) -> FirstOf:
    """Return the law of the first reaction among independent particles: S = S_1 S_2 ... S_n.

    The laws may differ in anything, and may come from `fastest`. They must share one time unit.

    Examples
    --------
    >>> from nep_widgets import NarrowEscape, Point
    >>> ball = NarrowEscape(epsilon=0.1)
    >>> near, far = ball.distribution(Point(0.9)), ball.distribution(Point(0.5, 3))
    >>> round(first_of([near, far.fastest(10)]).mean(), 2)
    0.73
    """
    members = tuple(laws) if isinstance(laws, Iterable) else ()
    if not members or not all(isinstance(law, Distribution) for law in members):
        raise ValueError(f"laws={laws!r:.60} must be a list of one or more distributions.")
    for law in set(members):
        law._require_sound("fastest particles")
    return FirstOf(members)


def _proper(tails: Tails) -> tuple[Floats, Floats]:
    """Return the cdf and the log survival, without the ripples of a cut series below zero."""
    return tails.cdf.clip(0, 1), np.minimum(tails.logsf(), 0)


def _from_logsf(logsf: Floats) -> Tails:
    return Tails(-np.expm1(logsf) + 0, Scaled(np.ones_like(logsf), logsf))


def _beta_fraction(a: float, b: float, x: Floats) -> Floats:
    """Return x^a (1 - x)^b/(a B(a, b) I_x(a, b)) by its continued fraction, for a tiny I_x."""
    fraction = np.ones_like(x)
    for m in range(30 if len(x) else 0, 0, -1):
        s = a + 2 * m
        fraction = 1 + m * (b - m) * x / ((s - 1) * s * fraction)
        fraction = 1 - (a + m - 1) * (a + b + m - 1) * x / ((s - 2) * (s - 1) * fraction)
    return fraction
