"""The controls that bring in a table of times, and the data that were read from it."""

import io
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from ...models.dataset import Dataset
from ...reading.questions import AmbiguousTable, Question
from .questions import Questions
from .upload import Upload

if TYPE_CHECKING:
    from ...reading.observations.result import Observations


class DataControls:
    """An upload `button`, and a `box` with what was read and the choices that are open.

    `by_hand` runs a control's action. `column` gives the name of the column of times, if any.
    `changed` is told whether there are new data, whenever there is something new to show.
    """

    def __init__(
        self,
        by_hand: Callable[[Callable[[], object]], None],
        column: Callable[[], str],
        changed: Callable[[bool], None],
    ) -> None:
        self._column, self._changed = column, changed
        #: The table that the data come from, and the one that was tried last, which may be another.
        self.dataset: Dataset | None = None
        self._tried: Dataset | None = None
        self.data: Observations | None = None
        #: The last upload, kept so that naming a column can read it again.
        self._upload: io.BytesIO | None = None
        #: Whether the last upload failed, while the data are those of an earlier file.
        self._upload_failed = False
        self.button = Upload(
            lambda file: by_hand(partial(self._uploaded, file)), lambda: by_hand(self._upload_lost)
        )
        self.questions = Questions(lambda answer: by_hand(partial(self._answer, answer)))
        self.box = self.questions.box

    def read(self, dataset: Dataset) -> None:
        """Take the data if they can be read, and offer the choices that are open."""
        try:
            data, doubts = dataset.read()
        except AmbiguousTable as error:
            self._tried = dataset
            self.questions.ask([error.question], bool(dataset.answers))
            raise
        except ValueError:
            if not dataset.answers:  # after a wrong answer the question stays
                self.questions.ask([], answered=False)
            raise
        self._tried = self.dataset = dataset
        self._upload_failed = False
        self.data = data
        self.questions.summarise(f"{dataset.name}: {data.summary}")
        self.questions.ask(doubts, bool(dataset.answers))
        self._changed(True)

    def read_upload(self) -> None:
        if self._upload:
            self._upload.seek(0)
            column = self._column()
            self._read_by_hand(Dataset.of(self._upload, {"column": column} if column else {}))

    def forget_upload(self) -> None:
        self._upload = None
        self.button.forget()

    def confirm(self) -> None:
        """Raise, but only once, if the data are not those that the user tried to upload last."""
        if self._upload_failed and self.dataset:
            self._upload_failed = False
            raise ValueError(
                f"The last upload failed. To fit {self.dataset.name} instead, press Fit again."
            )

    def _answer(self, answer: dict[str, Any] | None) -> None:
        if self._tried:
            self._read_by_hand(self._tried.answering(answer))

    def _read_by_hand(self, dataset: Dataset) -> None:
        """Read for a control. A question is then shown with its choices, and is no error."""
        try:
            self.read(dataset)
        except AmbiguousTable:
            self._changed(False)

    def _uploaded(self, file: io.BytesIO) -> None:
        self._upload, self._upload_failed = file, True
        self.read_upload()

    def _upload_lost(self) -> None:
        self._upload_failed = True
        kept = f" The data are still those of {self.dataset.name}." if self.dataset else ""
        finding = "The page has connected again. If you were uploading a file, it did not arrive."
        advice = f"It may be above the server's limit: use view.load(path) for it.{kept}"
        self.questions.ask([Question(finding, advice=advice)], answered=False)
