"""The distribution at all times, joined from a silent head, contour decades and a tail."""

import math
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.polynomial.chebyshev import chebval

from . import contour, decades, spectrum
from .arrays import Floats
from .head import flat_wall
from .origin import Origin
from .resolution import misfit
from .slow import slowest_mode, solve_slow
from .tails import ModeTail, PowerTail
from .transform import Cap, instant_share

#: The first decade that the tables resolve. Before it the curve is extrapolated.
FIRST_DECADE = -11
# Past t = 1 the tenth mode is down by exp(-45) or more on the first.
_TAIL_MODES = 9


class Curve:
    """The raw formula for one cap and one start, at finite times t > 0.

    Decades are solved when first asked for. Two threads may then solve the same one, harmlessly.

    Attributes
    ----------
    atom : the probability of a reaction at t = 0.
    total : the probability of a reaction at any time.
    instant : whether that probability is truly 1. Then no function of time may be called.
    silent_until : before this time the start is too far away for a value above 1e-17.
    """

    def __init__(self, cap: Cap, origin: Origin) -> None:
        self.cap, self.origin = cap, origin
        self.atom = instant_share(cap, origin)
        self.silent_until = origin.distance(cap.flux) ** 2 / 180
        self.first = math.floor(math.log10(max(self.silent_until, 10.0**FIRST_DECADE)))
        self._decades: dict[int, decades.Decade] = {}
        self.instant = self.atom == 1 and (cap.exact or cap.flux.orders == 1)
        if self.instant:  # no curve is needed, but the ball still has its decay time
            origin = Origin(1.0) if cap.exterior else Origin()
        self._seen_from = origin
        self.slow = slow = solve_slow(cap, origin)
        self.total, self.mean = (slow.value, math.inf) if cap.exterior else (1.0, slow.value)
        if self.instant:
            self.total, self.mean = 1.0, 0.0

    @cached_property
    def tail(self) -> ModeTail | PowerTail:
        """The closed form that takes over from the contours."""
        cap, origin = self.cap, self._seen_from
        if cap.exterior:
            decade = 7 + math.ceil(2 * math.log10(origin.r or 1))
            joint = np.array([10.0**decade])
            late = 0 if self.instant else 2 * self._inverted(joint, "rate", decade)[0]
            return PowerTail(decade, late, 1 - self.total)
        if mode := slowest_mode(self.slow.response):
            return ModeTail(1, np.array(mode[:1]), np.array(mode[1:]))
        # The modes are resolved at least as finely as the contour that they take over from.
        size = self.solved(-1, 0)[0].size if cap.mixed and not self.instant else 1
        found = spectrum.roots(replace(cap, exact=cap.mixed), _TAIL_MODES, origin, size)
        return ModeTail(0, found.alpha**2, spectrum.amplitudes(origin, found))

    def scaled_pdf(self, t: Floats) -> tuple[Floats, Floats]:
        """Return (a, b) such that the density is a exp(b)."""
        late = t > 10.0**self.tail.decade
        factor, exponent = np.zeros((2, len(t)))
        factor[~late] = self._early(t[~late], "rate") / t[~late]
        factor[late], exponent[late] = self.tail.scaled_pdf(t[late])
        return factor, exponent

    def cdf(self, t: Floats) -> Floats:
        """Return the cdf, with its relative accuracy where it is small."""
        joint = 10.0**self.tail.decade
        values = self._early(np.minimum(t, joint), "cdf")
        late = t > joint
        values[late] += self.tail.gained(t[late])
        far = late & (values > 0.5)
        factor, exponent = self.tail.scaled_sf(t[far])
        values[far] = 1 - factor * np.exp(exponent)
        return values

    def scaled_sf(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        """Return (a, b, cdf) such that the survival probability is a exp(b)."""
        cdf = self.cdf(t)
        factor, exponent = 1 - cdf, np.zeros_like(t)
        far = (t > 10.0**self.tail.decade) & (cdf > 0.5)
        factor[far], exponent[far] = self.tail.scaled_sf(t[far])
        return factor, exponent, cdf

    def floor(self, t: float) -> float:
        """Return the smallest cdf that is resolved near the time t."""
        decade = min(max(math.floor(math.log10(t)), self.first), self.tail.decade - 1)
        return max(self.solved(decade, decade + 1)[0].floor, 1e-17)

    def doubts(self, t: Floats) -> Floats:
        """Return rows of the errors of the cdf and the rate, and their share of the allowed."""
        doubts = np.zeros((3, len(t)))
        early = (t > self.silent_until) & (t <= 10.0**self.tail.decade)
        if early.any():
            place = np.log10(t[early]).clip(self.first, self.tail.decade - 1e-9)
            start = math.floor(place.min())
            solved = self.solved(start, math.floor(place.max()) + 1)
            samples = np.hstack([[*(one.change + one.floor), one.misfit] for one in solved])
            worst = samples.reshape(3, -1, contour.ORDER).max(axis=2)
            doubts[:, early] = worst[:, ((place - start) * contour.PIECES).astype(int)]
        late = t > 10.0**self.tail.decade
        if late.any():
            doubts[2, late] = self._seam
        return doubts

    @cached_property
    def _seam(self) -> float:
        """How far tail and contour disagree where they meet, as a share of the allowed error."""
        joint = np.array([10.0**self.tail.decade])
        (density, rate), (survival, decay) = self.tail.scaled_pdf(joint), self.tail.scaled_sf(joint)
        late = np.r_[joint * density * np.exp(rate), survival * np.exp(decay)]
        (last,) = self.solved(self.tail.decade - 1, self.tail.decade)
        early = np.array([contour.last_value(last.rate), 1 - contour.last_value(last.cdf)])
        return float(misfit(abs(late - early), late).max())

    def solved(self, start: int, stop: int) -> list[decades.Decade]:
        """Return the decades from 10**start to 10**stop."""
        missing = [decade for decade in range(start, stop) if decade not in self._decades]
        for band, group in groupby(missing, contour.band_of):
            # With one flux function a whole band costs little more than a decade.
            due = (
                group
                if self.cap.mixed
                else (d for d in contour.decades_of(band) if d >= self.first)
            )
            self._decades.update(decades.solve(self.cap, self.origin, [*due]))
        return [self._decades[decade] for decade in range(start, stop)]

    def _early(self, t: Floats, what: str) -> Floats:
        """Return the cdf or the rate at times up to the tail's first."""
        values = np.zeros_like(t)
        heard = t > self.silent_until
        shortest = 10.0**FIRST_DECADE
        values[heard] = self._inverted(np.maximum(t[heard], shortest), what, self.tail.decade)
        brief = heard & (t < shortest)
        if brief.any():
            values[brief] = self._head(t[brief], what)
        return values

    def _head(self, t: Floats, what: str) -> Floats:
        """Carry the first resolved value back: as before a flat wall, or as a power of t."""
        first = np.array([10.0**FIRST_DECADE])
        cdf, rate = (self._inverted(first, name, 0)[0] for name in ("cdf", "rate"))
        if self.silent_until:
            shapes = flat_wall(np.r_[first, t], self.origin.distance(self.cap.flux), self.cap.kappa)
            return shapes[what == "rate"][1:] * cdf / shapes[0][0]
        fall = (t / first) ** (abs(rate / (cdf - self.atom)) if cdf != self.atom else 1.0)
        return rate * fall if what == "rate" else self.atom + (cdf - self.atom) * fall

    def _inverted(self, t: Floats, what: str, stop: int) -> Floats:
        """Evaluate the Chebyshev pieces of the decades before 10**stop; noise becomes zero."""
        if not len(t):
            return t
        place = np.log10(t) * contour.PIECES
        piece = (
            np.floor(place).astype(int).clip(self.first * contour.PIECES, stop * contour.PIECES - 1)
        )
        start = int(piece.min()) // contour.PIECES
        solved = self.solved(start, int(piece.max()) // contour.PIECES + 1)
        series = contour.series(np.array([getattr(decade, what) for decade in solved]))
        index = piece - start * contour.PIECES
        values: Floats = chebval(2 * (place - piece) - 1, series[:, index], tensor=False)
        floors = np.array([decade.floor for decade in solved])
        values[abs(values) < floors[index // contour.PIECES]] = 0
        return values
