"""What a fit was made from, so that a view can tell whether it still applies."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..base.accuracy import collected_warnings
from ..base.progress import reported_to
from ..fitting.fit import fit
from ..fitting.result import Fit
from ..problems.geometry import Law, values_of, with_values


@dataclass(frozen=True, eq=False)
class FitRequest:
    """The arguments of a fit, and the state of the model whose law is its guess."""

    data: Any
    instrument: Mapping[str, Any]
    free: tuple[str, ...]
    guess: Law
    state: Mapping[str, Any]

    def solve(self) -> Fit[Any]:
        # The result's own display repeats the warnings.
        with collected_warnings(), reported_to(False):
            return fit(self.data, self.guess.ball, self.guess.start, self.free, **self.instrument)

    def has_data_of(self, other: "FitRequest") -> bool:
        return self.data is other.data and self.instrument == other.instrument

    def asks_as(self, other: "FitRequest") -> bool:
        """Tell whether two requests differ at most in the guesses for their free parameters."""
        if self.has_data_of(other) and {*self.free} == {*other.free}:
            with suppress(ValueError, KeyError):  # those guesses may not suit the other geometry
                own = values_of(self.guess.ball, self.guess.start)
                guesses = {name: own[name] for name in self.free}
                return with_values(other.guess.ball, other.guess.start, guesses) == self.guess
        return False
