"""How a long run tells how far it is."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[int, int], object]
Progress = Report | bool | None

QUIET_SECONDS = 2.0


def check(progress: object) -> None:
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise ValueError(
            f"progress={progress!r:.60} must be None, True, False or a function of (done, total)."
        )


@contextmanager
def reporting(progress: Progress, things: str) -> Iterator[Report]:
    """Give the function to call with (done, total): the user's own, or one that writes a line."""
    if callable(progress):
        yield progress
    elif progress is False:
        yield lambda done, total: None
    else:
        line = _Line(things, 0 if progress else QUIET_SECONDS)
        try:
            yield line.update
        finally:
            line.close()


class _Line:
    """A line on stderr that rewrites itself, as terminals and notebooks both allow."""

    def __init__(self, things: str, delay: float) -> None:
        self._things, self._began = things, time.monotonic()
        self._next = self._began + delay
        self._text, self._shown = "", False

    def update(self, done: int, total: int) -> None:
        now = time.monotonic()
        share = 100 * done // max(total, 1)
        self._text = f"{done:,} of {total:,} {self._things} ({share}%), {now - self._began:.0f} s"
        if now >= self._next:
            # Ever rarer updates keep the log of a long job short.
            self._next = now + min(0.25 + (now - self._began) / 100, 10)
            self._show("")

    def close(self) -> None:
        if self._shown:
            self._show("\n")

    def _show(self, end: str) -> None:
        print("\r" + self._text, end=end, file=sys.stderr, flush=True)
        self._shown = True
