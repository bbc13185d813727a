"""The first reaction time of one particle."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..solver import resolution, soundness, transform
from ..solver.arrays import Floats
from ..solver.curve import FIRST_DECADE, Curve
from ..solver.field import on_rim
from ..solver.origin import Origin
from ..solver.slow import solve_slow
from ..solver.tails import ModeTail
from . import checks, functionals
from .accuracy import collected_warnings, warn
from .distribution import Distribution, Scaled, Tails, Values
from .many import Fastest
from .starts import Start
from .summaries import Depths, ErrorEstimate, TimeScales

if TYPE_CHECKING:
    from .problem import NarrowEscape

_EXTRAPOLATED = f"Values before D t/R² = 1e{FIRST_DECADE} are extrapolated."


@dataclass(frozen=True)
class FirstReactionTime(Distribution):
    """The time T at which a particle reacts, P(T > t) = S(start, t), computed when first used.

    Examples
    --------
    >>> from nep_widgets import NarrowEscape, Point
    >>> law = NarrowEscape(epsilon=0.1).distribution(Point(r=0.9))
    >>> round(law.mode(), 5), round(law.median(), 2), round(law.mean(), 2)
    (0.00135, 0.43, 6.08)
    >>> law.cdf([0.01, 1]).round(3)
    array([0.326, 0.528])
    """

    ball: "NarrowEscape"
    start: Start

    def __post_init__(self) -> None:
        self.ball._origin(self.start)

    @property
    def reaction_probability(self) -> float:
        if self.ball.exterior:
            self._caution(np.empty(0))
        return self._curve.total

    def mean(self) -> float:
        self._caution(np.empty(0))
        return self._curve.mean * self._unit

    def moment(self, order: int) -> float:
        value = super().moment(order)
        if order > 1 and 0 < abs(self._curve.mean) < 1e-8:
            warn("Nearly every particle reacts at once, so higher moments are lost in rounding.")
        return value

    def var(self) -> float:
        return self.moment(2) - self.mean() ** 2 if self._certain else math.inf

    def mode(self) -> float:
        if 0 < self._mode < 10.0**FIRST_DECADE * self._unit:
            warn(_EXTRAPOLATED)
        self._caution(np.empty(0))
        if self._mode > self._unit and self._decay > 1e9 * self._unit and self._certain:
            warn("The plateau is flat to rounding, so its highest point is not well determined.")
        return self._mode

    def laplace(self, p: ArrayLike) -> Values:
        """Return the mean of exp(-p T), for real or complex p.

        It is infinite for real p at or below -1/decay, where the integral diverges. Complex p
        get the analytic continuation, so that the transform can be inverted numerically.
        """
        is_complex = np.iscomplexobj(p)
        with np.errstate(all="ignore"):
            given = np.asarray(p, complex) if is_complex else checks.reals("p", p)
            z = np.asarray(given.real * self._unit, complex)
            z.imag = given.imag * self._unit
        diverges = (z.imag == 0) & (z.real < 0) & (z.real <= -self._unit / self._decay)
        diverges &= not self._instant
        regular = np.isfinite(z) & ~diverges
        if (abs(z[regular & (z.real < 0)]) > transform.LARGEST_LEFT_P).any():
            raise ValueError(
                f"With Re p < 0, |p| R²/D is past the limit of {transform.LARGEST_LEFT_P:g}."
            )
        size = abs(z[regular]).max(initial=0)
        if size > transform.LARGEST_P and self._reaches(0.1 / size):
            warn(f"The transform is not resolved beyond p R²/D = {transform.LARGEST_P:g}.")
        self._caution(np.empty(0))
        values, resolved = np.full(z.shape, np.nan, complex), True
        values[diverges], values[z == np.inf], values[regular] = np.inf, self._atom, 1
        if not self._instant:
            cap, origin = self._curve.cap, self._curve.origin
            with np.errstate(under="ignore"):
                modest = z[regular] / np.maximum(abs(z[regular]) * 1e-40, 1)
                values[regular], resolved = resolution.laplace(cap, origin, modest)
        values[z == 0] = self._curve.total
        if not resolved:
            warn(
                "The flux is not resolved for the largest p: the transform may be off by over 1e-5."
            )
        if is_complex:
            return values[()]
        return (values.real if self._raw else np.maximum(values.real, 0))[()]

    def time_scales(self) -> TimeScales:
        """Return the most probable, crossover, mean and decay times."""
        return TimeScales(self.mode(), self._unit, self.mean(), self._decay)

    def depths(self) -> Depths:
        """Return the share of events in each of the four regimes; they sum to 1.

        A regime whose ends come in the wrong order is empty. Outside the ball the mean is
        infinite, so the last share is that of the particles that never react.
        """
        self._require_sound("reaction depths")
        shares = np.maximum.accumulate(self.cdf(self._regime_edges()).clip(0, 1))
        return Depths(*np.diff([0, *shares, 1]).tolist())

    def error_estimate(self, t: ArrayLike) -> ErrorEstimate:
        """Return estimates of the absolute numerical errors at the times t, and of the mean.

        The exact method compares two resolutions, which usually overstates the error. For "sca"
        this is the error in evaluating the approximation, not its distance from the truth.
        """
        with collected_warnings():
            times, pdf, cdf, sf = checks.reals("t", t), self.pdf(t), self.cdf(t), self.sf(t)
        errors = np.where(np.isnan(times), np.nan, np.zeros((2, *times.shape)))
        if self._instant:
            return ErrorEstimate(errors[0][()], errors[1][()], 0.0)
        regular = (times > 0) & (times < np.inf)
        rim = on_rim(self._curve.origin, self._curve.cap.flux)
        share = max(self._curve.slow.error, 1e-3 if rim else 1e-8)
        errors[:, regular] = self._curve.doubts(self._reduced(times[regular]))[:2]
        # In the tail an error of the decay rate grows with time.
        growth = share * (1 + np.where(regular, times, 0) / self._decay)
        of_pdf = errors[1] / np.where(regular, times, 1) + growth * np.where(regular, abs(pdf), 0)
        of_cdf = errors[0] + growth * np.minimum(abs(cdf), abs(sf))
        return ErrorEstimate(of_pdf[()], of_cdf[()], share * abs(self._curve.mean) * self._unit)

    def fastest(self, n: int, k: int = 1) -> Fastest:
        """Return the law of the k-th reaction among n independent particles from this start."""
        return Fastest(self, n, k)

    def _regime_edges(self) -> tuple[float, float, float]:
        peak, crossover, mean, _ = self.time_scales()
        last = max(peak, mean)
        return peak, min(max(crossover, peak), last), last

    @cached_property
    def _curve(self) -> Curve:
        with np.errstate(under="ignore"):
            return Curve(self.ball._cap, self.ball._origin(self.start))

    @cached_property
    def _defect(self) -> str | None:
        """Why the formula is no distribution, if it is none."""
        with np.errstate(under="ignore"):
            when = soundness.negative_at(self._curve)
        if when is None:
            return None
        remedy = (
            'Use method="exact"' if self.ball.terms is None else 'Use terms=None, or method="exact"'
        )
        return (
            "The approximation is no probability distribution here: the start is too close to "
            f"a cap of this size (it fails near t = {when * self._unit:.2g}). {remedy}."
        )

    @cached_property
    def _mode(self) -> float:
        first = self._curve.silent_until
        if first == 0:
            return 0.0
        decades = np.arange(math.log10(first), math.log10(max(100, 1e3 * first)), 1 / 16)
        return functionals.peak(self, self._unit * 10**decades)

    @property
    def _decay(self) -> float:
        tail = self._curve.tail
        return self._unit / float(tail.rates[0]) if isinstance(tail, ModeTail) else math.inf

    @property
    def _unit(self) -> float:
        return self.ball._time_unit

    @property
    def _atom(self) -> float:
        return self._curve.atom

    @property
    def _log_never(self) -> float:
        never = 1 - self._curve.total
        return math.log1p(-self._curve.total) if never > 0 and not self._instant else -math.inf

    @property
    def _certain(self) -> bool:
        return not self.ball.exterior or self._instant

    @property
    def _instant(self) -> bool:
        return self._curve.instant

    @property
    def _raw(self) -> bool:
        return self.ball.terms is not None or self._defect is not None

    def _density(self, t: Floats) -> Scaled:
        if self._instant:
            return Scaled(np.zeros_like(t), np.zeros_like(t))
        factor, exponent = self._curve.scaled_pdf(self._reduced(t))
        return Scaled((factor if self._raw else np.maximum(factor, 0)) / self._unit, exponent)

    def _tails(self, t: Floats) -> Tails:
        if self._instant:
            return Tails(np.ones_like(t), Scaled(np.zeros_like(t), np.zeros_like(t)))
        factor, exponent, cdf = self._curve.scaled_sf(self._reduced(t))
        if not self._raw:
            cdf, factor = cdf.clip(self._atom, self._curve.total), np.maximum(factor, 0)
            factor[exponent == 0] = np.minimum(factor[exponent == 0], 1 - self._atom)
        return Tails(cdf, Scaled(factor, exponent))

    def _first_density(self) -> float:
        if self._curve.silent_until > 0:
            return 0.0
        if self._curve.origin.r is not None:
            return math.inf
        return 3 * self.ball.kappa * math.sin(self.ball.epsilon / 2) ** 2 / self.ball.R

    def _floor(self, t: float) -> float:
        return self._curve.floor(max(t / self._unit, 1e-300))

    def _landmarks(self) -> Floats:
        # The second moment is about 2 mean decay, and earlier times hold under 1e-9 of it.
        first = 3e-5 * math.sqrt(abs(self._curve.mean) * self._unit * self._decay)
        return np.array([max(first, 1e-11 * self._unit), self._decay])

    def _caution(self, t: Floats) -> None:
        if self._instant:
            return
        if self._defect:
            warn(self._defect)
        warn_if_unresolved(self._curve.cap, self._curve.origin)
        if self._curve.cap.mixed and (loose := t[self._curve.doubts(self._reduced(t))[2] > 1]).size:
            warn(
                f"The flux is not resolved between t = {loose.min():.2g} and {loose.max():.2g}: "
                "values there may be off by over 1e-5. See error_estimate(t)."
            )
        brief = t[t < 10.0**FIRST_DECADE * self._unit]
        if len(brief) and self._reaches(1.01 * brief.max() / self._unit):
            warn(_EXTRAPOLATED)

    def _require_sound(self, what: str) -> None:
        if self._defect:
            raise ValueError(f"There are no {what}. {self._defect}")

    def _reaches(self, time: float) -> bool:
        """Tell whether a particle can be at the cap by this dimensionless time."""
        return time > self._curve.silent_until

    def _reduced(self, t: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return (t / self._unit).clip(1e-300, np.finfo(float).max)


def warn_if_unresolved(cap: transform.Cap, origin: Origin) -> None:
    """Warn if the series at the start, or the flux at long times, has not converged."""
    if cap.exact and transform.instant_share(cap, origin) == 1:
        return
    if on_rim(origin, cap.flux):
        warn("The start is on the very rim of the cap, where values may be off by 1e-3 or more.")
    elif cap.mixed and (error := solve_slow(cap, origin).error) > resolution.RTOL:
        warn(f"The flux is not fully resolved: the mean and the tail may be off by {error:.0e}.")
