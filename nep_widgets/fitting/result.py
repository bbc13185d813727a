"""The result of a fit, and how it is shown."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Generic

from ..problems.geometry import FirstReactionTime, GeometryT, values_of
from ..problems.starts import Start
from .influence import Influence

_REJECT_BELOW = 0.01


@dataclass(frozen=True, repr=False)
class Fit(Generic[GeometryT]):
    """The parameters that make the data most likely, and how far to trust them.

    Attributes
    ----------
    ball, start : the problem with the fitted values.
    log_likelihood : its maximum, with densities in the user's unit of time.
    statistic, degrees_of_freedom, pvalue : a chi-squared test of the fitted law, which allows for
        censoring and for the fitted parameters. NaN, 0 and NaN with too few reactions.
    unidentified : the parameters that the data do not fix. Their fitted values are arbitrary.
    size : the number of observations, censored ones included.
    frame, dead_time : as they were passed to `fit`.
    """

    ball: GeometryT
    start: Start
    log_likelihood: float
    statistic: float
    degrees_of_freedom: int
    pvalue: float
    unidentified: tuple[str, ...]
    size: int
    _intervals: tuple[tuple[str, tuple[float, float]], ...]
    _cautions: tuple[str, ...]
    frame: float | None = None
    dead_time: float | None = None
    _influential: tuple[Influence, ...] = ()

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% profile-likelihood bounds of each free parameter; an open end is 0 or inf."""
        return dict(self._intervals)

    @property
    def influential(self) -> dict[float, dict[str, float]]:
        """Each time that alone moves a parameter out of its interval, and the estimates without it.

        These times are part of the fit, like all others.
        """
        return {one.time: dict(one.estimates) for one in self._influential}

    @property
    def distribution(self) -> FirstReactionTime[GeometryT]:
        """The fitted law."""
        return self.ball.distribution(self.start)

    def __repr__(self) -> str:
        width = max((len(name) for name in self.intervals), default=0)
        rows = []
        for name, value, span in self._rows():
            outcome = f"= {value}  (95%: {span})" if span else f"  {value}"
            rows.append(f"  {name:<{width}} {outcome}")
        return "\n".join([self._title(), *rows, *self._remarks()])

    def _repr_html_(self) -> str:
        return fit_html(self)

    def _title(self) -> str:
        times = "time" if self.size == 1 else "times"
        instrument = {"frame": self.frame, "dead_time": self.dead_time}
        given = "".join(f", {name}={value:g}" for name, value in instrument.items() if value)
        return f"Fit of {self.size:,} {times} {self.ball.describe().in_title}{given}"

    def _rows(self) -> list[tuple[str, str, str]]:
        best = values_of(self.ball, self.start)
        return [
            (name, "not determined", "")
            if name in self.unidentified
            else (name, *_rounded(best[name], low, high))
            for name, (low, high) in self._intervals
        ]

    def _remarks(self) -> list[str]:
        if math.isnan(self.pvalue):
            test = "There are too few distinct times to test the fit."
        else:
            chance = "p-value below 0.001" if self.pvalue < 0.001 else f"p-value {self.pvalue:.2g}"
            digits = ".1f" if self.statistic < 1000 else ".1e"
            test = (
                f"Goodness of fit: {chance} (chi-squared {self.statistic:{digits}}, "
                f"degrees of freedom {self.degrees_of_freedom})."
            )
        if self.pvalue < _REJECT_BELOW:
            advice = ", so do not trust the intervals" if self._intervals else ""
            test += f" This law does not describe the data{advice}."
        return [test, *self._cautions]


def fit_html(fit: Fit[Any], reword: Callable[[str], str] = str) -> str:
    """Return a fit as a table with remarks. Each text is passed through `reword`."""

    def tagged(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{escape(reword(text))}</{tag}>" for text in texts)

    head = tagged("th", ("parameter", "best value", "95% interval"))
    body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in fit._rows())
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>" if body else ""
    return f"<div><p>{tagged('b', [fit._title()])}</p>{table}{tagged('p', fit._remarks())}</div>"


def _rounded(value: float, low: float, high: float) -> tuple[str, str]:
    """Show a value and its bounds down to the second digit of the interval's width."""

    def show(number: float) -> str:
        if number in (0, math.inf):
            return f"{number:g}"
        size = math.floor(math.log10(number))
        digits = max(size - math.floor(math.log10(min(high - low, number) or number)) + 2, 2)
        if -4 <= size < 5:
            places = digits - 1 - size
            return f"{round(number, places):.{max(places, 0)}f}"
        return f"{number:.{digits - 1}e}"

    return show(value), f"{show(low)} to {show(high)}"
