"""A user's table, and the choices made so far about how to read it."""

import io
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base.wording import literal
from ..problems.geometry import Law
from ..reading.example import example_file
from ..reading.options import Options, combined
from ..reading.questions import Question
from ..simulation.simulate import simulate

if TYPE_CHECKING:
    from ..reading.observations.result import Observations


@dataclass(frozen=True)
class Dataset:
    """Anything that `read_times` takes, in a form that can be read again."""

    source: Any
    #: Its name in a legend, and how code refers to it.
    name: str
    expression: str
    #: The arguments of `read_times` that it came with, and those that the user then chose.
    options: dict[str, Any]
    answers: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Any, options: dict[str, Any]) -> "Dataset":
        from ..reading.tables.content import load

        if hasattr(source, "iloc"):
            return cls(source.copy(), "data", "data", options)
        is_path = isinstance(source, str | os.PathLike)
        place = os.fspath(source) if is_path else str(getattr(source, "name", "data"))
        if not is_path:
            source = io.BytesIO(load(source))
            source.name = place
        examples = {example_file(one): f"nep.example_file({one!r})" for one in ("fine", "coarse")}
        return cls(source, Path(place).name, examples.get(Path(place), repr(place)), options)

    @classmethod
    def example(cls, law: Law) -> "Dataset":
        """Return the example file if it was made for this law, or else 1,000 simulated times."""
        import pandas as pd

        if law.ball.with_method:  # the file is for the preset of one cap
            return cls.of(example_file(), {})
        times = simulate(law.ball, law.start, 1000, seed=1, progress=False)
        call = f"nep.simulate({literal(law.ball)}, {literal(law.start)}, 1000, seed=1)"
        return cls(
            pd.Series(times, name="time"), "simulated", f"pd.Series({call}, name='time')", {}
        )

    def answering(self, answer: dict[str, Any] | None) -> "Dataset":
        """Return it with one more choice, or with none if `answer` is None."""
        return replace(self, answers={} if answer is None else combined(self.answers, answer))

    def read(self) -> tuple["Observations", list[Question]]:
        from ..reading.interpret import interpret  # pandas takes a while to load

        if isinstance(self.source, io.BytesIO):
            self.source.seek(0)
        return interpret(self.source, Options(**combined(self.options, self.answers)))

    def code(self) -> str:
        """Return the arguments of a call that reads it in this way."""
        options = combined(self.options, self.answers)
        return ", ".join([self.expression, *(f"{k}={value!r}" for k, value in options.items())])
