"""Undo and redo, for the traits of a model and for what its views could lose."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import traitlets as tl

MOST_STEPS = 200

#: Values of traits, each under its owner and its name.
_Values = dict[tuple[tl.HasTraits, str], Any]


class History(tl.HasTraits):
    """The earlier values of the traits that it tracks.

    One step is a change from code, or all that one use of a control changes, such as a whole drag.
    """

    can_undo, can_redo = tl.Bool(False), tl.Bool(False)

    def __init__(self) -> None:
        super().__init__()
        self._present: _Values = {}
        self._past: list[_Values] = []
        self._future: list[_Values] = []
        #: Whether the changes being announced are those of an undo or a redo.
        self.is_restoring = False
        #: Whether a control is at work, and whether it has begun its step.
        self._is_grouping = self._has_step = False
        # A file that is read in the background is recorded on another thread.
        self._lock = threading.RLock()

    def track(self, owner: tl.HasTraits, *names: str) -> None:
        """Include some traits. Whoever does so must call `record` when one of them changes."""
        with self._lock:
            self.record()
            self._present |= {(owner, name): getattr(owner, name) for name in names}

    def forget(self, owner: tl.HasTraits) -> None:
        """Stop tracking an object, and drop the steps that changed nothing else."""
        with self._lock:
            for key in [key for key in self._present if key[0] is owner]:
                for values in (self._present, *self._past, *self._future):
                    values.pop(key, None)
            self._past, self._future = [*filter(None, self._past)], [*filter(None, self._future)]
            self._announce()

    @contextmanager
    def one_step(self, continued: bool) -> Iterator[None]:
        """Record the changes in a block as one step, or as more of the last such block's."""
        self._is_grouping, self._has_step = True, self._has_step and continued
        try:
            yield
        finally:
            self._is_grouping = False

    def undo(self) -> None:
        self._restore(self._past, self._future)

    def redo(self) -> None:
        self._restore(self._future, self._past)

    def record(self) -> None:
        """Make a step of whatever has changed since the last one."""
        with self._lock:
            if self.is_restoring or not (earlier := self._catch_up()):
                return
            if self._is_grouping and self._has_step and self._past:
                earlier |= self._past.pop()
            self._past = [*self._past, earlier][-MOST_STEPS:]
            self._future, self._has_step = [], self._is_grouping
            self._announce()

    def _restore(self, source: list[_Values], opposite: list[_Values]) -> None:
        if not source:
            return
        values, self.is_restoring = source.pop(), True
        try:
            # Values that are valid only together must be checked together.
            with ExitStack() as held:
                for owner in {owner for owner, _ in values}:
                    held.enter_context(owner.hold_trait_notifications())
                for (owner, name), value in values.items():
                    setattr(owner, name, value)
        finally:
            with self._lock:
                self.is_restoring = self._has_step = False
                opposite.append(self._catch_up())
                self._announce()

    def _catch_up(self) -> _Values:
        """Take note of the present values, and return the earlier ones of those that changed."""
        earlier, self._present = self._present, {key: getattr(*key) for key in self._present}
        return {key: value for key, value in earlier.items() if value != self._present[key]}

    def _announce(self) -> None:
        self.can_undo, self.can_redo = bool(self._past), bool(self._future)
