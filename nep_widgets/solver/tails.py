"""The right tail in closed form, where a contour would have only absolute accuracy."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats


@dataclass(frozen=True)
class ModeTail:
    """Inside the ball: the slowest terms of the residue sum, from the time 10**decade on."""

    decade: int
    rates: Floats
    amplitudes: Floats

    def scaled_pdf(self, t: Floats) -> tuple[Floats, Floats]:
        """Return (a, b) such that the density is a exp(b)."""
        return self._decay(t) @ self.amplitudes, -self.rates[0] * t

    def scaled_sf(self, t: Floats) -> tuple[Floats, Floats]:
        """Return (a, b) such that the survival probability is a exp(b)."""
        return self._decay(t) @ (self.amplitudes / self.rates), -self.rates[0] * t

    def gained(self, t: Floats) -> Floats:
        """Return the probability of a reaction between the tail's first time and t."""
        first = 10.0**self.decade
        shares = self.amplitudes / self.rates * np.exp(-self.rates * first)
        return np.asarray(-np.expm1(np.outer(first - t, self.rates)) @ shares)

    def _decay(self, t: Floats) -> Floats:
        return np.exp(np.outer(t, self.rates[0] - self.rates))


@dataclass(frozen=True)
class PowerTail:
    """Outside the ball: the density falls as t^(-3/2) from the time 10**decade on."""

    decade: int
    #: The probabilities of a reaction after that time, and of none at all.
    late: float
    never: float

    def scaled_pdf(self, t: Floats) -> tuple[Floats, Floats]:
        first = 10.0**self.decade
        return np.full_like(t, self.late / (2 * first)), -1.5 * np.log(t / first)

    def scaled_sf(self, t: Floats) -> tuple[Floats, Floats]:
        return self.never + self.late * np.sqrt(10.0**self.decade / t), np.zeros_like(t)

    def gained(self, t: Floats) -> Floats:
        return np.asarray(self.late * (1 - np.sqrt(10.0**self.decade / t)))
