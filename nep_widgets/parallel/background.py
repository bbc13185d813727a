"""Work that runs beside the notebook: a fit, a simulation, or the redrawing of views.

A job runs on a thread, and can be stopped at each checkpoint of `base/checkpoints.py`. Where no
thread can start, it runs on the event loop in short attempts. An attempt ends at the first
checkpoint after its time is up. The next begins again from the start, but gets the results of all
finished steps without computing them. If an attempt finished no step, the next gets twice the time.
"""

import asyncio
import math
import threading
from collections.abc import Callable
from contextvars import copy_context
from time import monotonic
from typing import Any, Generic, TypeVar

from ..base.checkpoints import supervisor

_Result = TypeVar("_Result")
_Step = TypeVar("_Step")

# Seconds between two reports of progress.
_REPORT_PERIOD = 0.3
# Without threads: the seconds of a first attempt, and those left to the page between two attempts.
_ATTEMPT, _PAUSE = 0.05, 0.01


class _Stopped(BaseException):
    """Ends the work. A handler of ordinary errors must not catch it."""


class _Paused(BaseException):
    """Ends one attempt."""


class Job(Generic[_Result]):
    """Calls `work` once started. `report` is called now and then between steps, and at the end."""

    def __init__(
        self, work: Callable[[], _Result], report: Callable[["Job[_Result]"], object]
    ) -> None:
        self._work, self._report = work, report
        #: False as soon as the job has been stopped, although it may take a moment more to end.
        self.running = False
        self.result: _Result | None = None
        self.error: Exception | None = None
        self.stage, self.steps = "", 0
        self._stopped, self._ended = threading.Event(), threading.Event()
        self._next_report = 0.0
        # ipykernel 7.0 cannot send a widget's state from a thread that lacks the kernel's context.
        self._context = copy_context()
        # Only without threads: the results of the steps, and the time limits of an attempt.
        self._results: list[Any] | None = None
        self._seconds, self._deadline = _ATTEMPT, math.inf

    @property
    def was_stopped(self) -> bool:
        return self._stopped.is_set()

    def start(self, after: "Job[Any] | None" = None, delay: float = 0.0) -> None:
        """Begin `delay` seconds after an earlier job has ended.

        The job's own thread waits, since a timer on an event loop ends with its subshell.
        """
        self.running = True
        try:
            threading.Thread(target=self._on_thread, args=(after, delay), daemon=True).start()
        except RuntimeError:  # as in a Python that runs in the browser
            self._results = []
            self._schedule(delay)

    def stop(self) -> None:
        """Abandon the work at its next checkpoint."""
        self.running = False
        self._stopped.set()

    def wait(self, seconds: float = math.inf) -> bool:
        """Block until the job has ended, but no longer than `seconds`. Return whether it has."""
        if self._results is None:
            return self._ended.wait(None if seconds == math.inf else seconds)
        until = monotonic() + seconds
        while not self._ended.is_set() and monotonic() < until:
            self._attempt()
        return self._ended.is_set()

    def check(self) -> None:
        if not self.running:
            raise _Stopped
        if monotonic() > self._deadline:
            raise _Paused

    def step(self, compute: Callable[[], _Step]) -> _Step:
        if self._results is not None and self.steps < len(self._results):
            known: _Step = self._results[self.steps]
            self.steps += 1
            return known
        self.check()
        # A step is finished whole, or the next attempt would have to compute it again.
        deadline, self._deadline = self._deadline, math.inf
        result = compute()
        self._deadline, self.steps = deadline, self.steps + 1
        if self._results is not None:
            self._results.append(result)
        if monotonic() > self._next_report:
            self._send_report()
            self._next_report = monotonic() + _REPORT_PERIOD
        return result

    def _on_thread(self, after: "Job[Any] | None", delay: float) -> None:
        if after:
            after.wait()
        self._stopped.wait(delay)
        self._context.copy().run(self._run)

    def _schedule(self, delay: float = 0.0) -> None:
        try:
            asyncio.get_running_loop().call_later(_PAUSE + delay, self._on_loop)
        except RuntimeError:  # without a kernel there is no page to keep alive
            self.wait()

    def _on_loop(self) -> None:
        self._attempt()
        if not self._ended.is_set():
            self._schedule()

    def _attempt(self) -> None:
        if not self._ended.is_set():
            finished, self.steps = len(self._results or ()), 0
            self._deadline = monotonic() + self._seconds
            self._context.copy().run(self._run)
            if len(self._results or ()) == finished:
                self._seconds *= 2

    def _run(self) -> None:
        supervisor.set(self)
        try:
            self.check()
            self.result = self._work()
        except _Paused:
            return
        except _Stopped:
            pass
        except Exception as error:
            self.error = error
        self.running = False
        try:
            self._send_report()
        finally:
            self._ended.set()

    def _send_report(self) -> None:
        # A report may draw curves, whose checkpoints are not this job's.
        self._context.copy().run(self._report, self)
