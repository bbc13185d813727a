"""The statistical methods that every distribution of times shares."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..solver.arrays import Floats
from . import checks, functionals
from .accuracy import collected_warnings, warn

#: A NumPy scalar for a scalar argument, else an array of the argument's shape.
Values = NDArray[np.float64] | Any
Seed = int | np.random.Generator | np.random.RandomState | np.random.SeedSequence | None


class Scaled(NamedTuple):
    """Numbers factor * exp(exponent), which may lie far below the smallest float."""

    factor: Floats
    exponent: Floats

    def value(self) -> Floats:
        return self.factor * np.exp(self.exponent)

    def log(self) -> Floats:
        return np.log(self.factor) + self.exponent


class Tails(NamedTuple):
    """The probabilities before and after some times, each accurate where it is small."""

    cdf: Floats
    sf: Scaled

    def logsf(self) -> Floats:
        return np.where(self.cdf < 0.5, np.log1p(-self.cdf), self.sf.log())


class Distribution(ABC):
    """A random time, with the methods of a frozen `scipy.stats` distribution.

    It may be 0 (a start on a perfect cap) or infinite (outside the ball) with positive
    probability. Functions of time take scalars or arrays of any shape.
    """

    @property
    @abstractmethod
    def reaction_probability(self) -> float:
        """The probability that the time is finite: 1 inside the ball, less outside."""

    @abstractmethod
    def mean(self) -> float:
        """Return the mean, which is infinite if the reaction may never happen."""

    @abstractmethod
    def var(self) -> float:
        """Return the variance."""

    @abstractmethod
    def mode(self) -> float:
        """Return the time at which the density is highest."""

    def pdf(self, t: ArrayLike) -> Values:
        """Return the probability density."""
        return self._over(
            t, lambda t: self._density(t).value(), 0, lambda: (self._first_density(), 0)
        )

    def logpdf(self, t: ArrayLike) -> Values:
        """Return the log of the density: -inf where the left tail is lost in rounding."""
        return self._over(
            t,
            lambda t: self._density(t).log(),
            -np.inf,
            lambda: (np.log(self._first_density()), -np.inf),
        )

    def cdf(self, t: ArrayLike) -> Values:
        """Return the probability of a reaction by the time t."""
        return self._over(
            t,
            lambda t: self._steady(t, self._tails(t).cdf),
            0,
            lambda: (self._atom, self.reaction_probability),
        )

    def sf(self, t: ArrayLike) -> Values:
        """Return the survival probability, 1 - cdf."""
        return self._over(
            t,
            lambda t: -self._steady(t, -self._tails(t).sf.value()),
            1,
            lambda: (math.exp(self._log_later), math.exp(self._log_never)),
        )

    def logsf(self, t: ArrayLike) -> Values:
        """Return the log of the survival probability, accurate however far out."""
        return self._over(
            t,
            lambda t: -self._steady(t, -self._tails(t).logsf()),
            0,
            lambda: (self._log_later, self._log_never),
        )

    def hazard(self, t: ArrayLike) -> Values:
        """Return pdf/sf: the rate of reaction among the particles that are left."""

        def ends() -> tuple[float, float]:
            last = self._hazard(np.array([1e180 * self._unit]))[0] if self._certain else 0
            return self._first_density(), last

        return self._over(t, self._hazard, 0, ends)

    def ppf(self, q: ArrayLike) -> Values:
        """Return the time by which a share q has reacted: infinite past `reaction_probability`."""
        share = checks.reals("q", q)
        return self._quantiles(share, 1 - share)

    def isf(self, q: ArrayLike) -> Values:
        """Return the time at which a share q is left."""
        share = checks.reals("q", q)
        return self._quantiles(1 - share, share)

    def median(self) -> float:
        """Return the time by which half have reacted."""
        return float(self.ppf(0.5))

    def interval(self, confidence: ArrayLike) -> tuple[Values, Values]:
        """Return the interval with equal tails that holds a share `confidence`."""
        share = checks.reals("confidence", confidence)
        if ((share < 0) | (share > 1)).any():
            raise ValueError(f"confidence={confidence!r} must be between 0 and 1.")
        return self.ppf((1 - share) / 2), self.isf((1 - share) / 2)

    def support(self) -> tuple[float, float]:
        """Return the least and the greatest possible time."""
        return 0.0, 0.0 if self._instant else math.inf

    def std(self) -> float:
        """Return the standard deviation."""
        variance = self.var()
        return math.sqrt(variance) if variance >= 0 else math.nan

    def moment(self, order: int) -> float:
        """Return the mean of the time to the power `order`, 100 at most."""
        order = checks.whole("order", order, 0, 100)
        if order < 2:
            return self.mean() if order else 1.0
        if self._instant or not self._certain:
            self._caution(np.empty(0))
            return 0.0 if self._instant else math.inf
        return functionals.moment(self, order)

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Values:
        """Draw times, by inverting the cdf. Those that never react are infinite."""
        self._require_sound("samples")
        self._caution(np.empty(0))
        if isinstance(random_state, np.random.RandomState):
            draws = random_state.random(size)
        else:
            draws = np.random.default_rng(random_state).random(size)
        # A rare draw from the unresolved far left is no reason to distrust the sample.
        with collected_warnings():
            return self.ppf(draws)

    @property
    @abstractmethod
    def _unit(self) -> float:
        """R²/D, or a like time from which searches start."""

    @property
    @abstractmethod
    def _atom(self) -> float:
        """The probability of the time 0."""

    @property
    @abstractmethod
    def _log_never(self) -> float:
        """The log of the probability of an infinite time."""

    @abstractmethod
    def _density(self, t: Floats) -> Scaled:
        """Return the density at finite t > 0, without warnings."""

    @abstractmethod
    def _tails(self, t: Floats) -> Tails:
        """Return the cdf and the survival probability at finite t > 0, without warnings."""

    @abstractmethod
    def _first_density(self) -> float:
        """Return the limit of the density at t = 0."""

    @abstractmethod
    def _floor(self, t: float) -> float:
        """Return the error that rounding leaves in the cdf near the time t."""

    @abstractmethod
    def _caution(self, t: Floats) -> None:
        """Warn of whatever is in doubt, at these times or for the law as a whole."""

    @abstractmethod
    def _landmarks(self) -> Floats:
        """Return rising times, from the first that matters, between which the cdf is smooth."""

    def _require_sound(self, what: str) -> None:  # noqa: B027 (most laws are sound by construction)
        """Raise if the formula is no probability distribution."""

    def _bulk(self) -> Floats:
        """Return the times whose accuracy decides that of the moments, if any are in doubt."""
        return np.empty(0)

    @property
    def _raw(self) -> bool:
        """Whether a negative density or a falling cdf is the formula's own, and must show."""
        return False

    @property
    def _certain(self) -> bool:
        return self._log_never == -math.inf

    @property
    def _log_later(self) -> float:
        """The log of the probability of a time above 0."""
        return math.log1p(-self._atom) + 0 if self._atom < 1 else -math.inf

    @property
    def _instant(self) -> bool:
        return self._log_later == -math.inf

    def _hazard(self, t: Floats) -> Floats:
        density, survival = self._density(t), self._tails(t).sf
        return density.factor / survival.factor * np.exp(density.exponent - survival.exponent)

    def _steady(self, t: Floats, values: Floats) -> Floats:
        """Take the last-digit jitter out of values that rise with t."""
        if not self._raw and len(t) > 1:
            rank = np.argsort(t, kind="stable")
            values[rank] = np.maximum.accumulate(values[rank])
        return values

    def _over(
        self,
        t: ArrayLike,
        function: Callable[[Floats], Floats],
        before: float,
        ends: Callable[[], tuple[float, float]],
    ) -> Values:
        """Apply a function of finite t > 0, given its values before 0, and at 0 and infinity."""
        times = checks.reals("t", t)
        regular = (times > 0) & (times < np.inf)
        values = np.full(times.shape, np.nan)
        with np.errstate(all="ignore"):
            values[regular] = function(times[regular])
            if not regular.all():
                values[times < 0] = before
                values[times == 0], values[times == np.inf] = ends()
        self._caution(times[regular])
        return values[()]

    def _quantiles(self, before: Floats, after: Floats) -> Values:
        self._require_sound("quantiles")
        valid = (before >= 0) & (after >= 0)
        with np.errstate(all="ignore"):
            at_once = np.where(
                before < 0.5, before <= max(self._atom, 0), np.log(after) >= self._log_later
            )
            never = np.log(after) <= self._log_never
            if self.reaction_probability < 1:
                never |= before >= self.reaction_probability
            times = np.where(valid, np.where(at_once, 0, np.inf), np.nan)
            wanted = valid & ~at_once & ~never
            shares = before[wanted]
            times[wanted] = found = functionals.quantiles(
                self, np.log(shares) - np.log(after[wanted])
            )
        self._caution(found[(found > 0) & (found < np.inf)])
        if len(found) and shares.min() < 1e-6 and shares.min() < 100 * self._floor(found.min()):
            warn(
                f"The quantile at {shares.min():.3g} lies where the left tail is lost in rounding."
            )
        return times[()]
