"""A simulation that runs beside the notebook."""

import math
from collections.abc import Callable
from functools import lru_cache
from time import monotonic

import numpy as np

from ..base.arrays import Floats
from ..base.checkpoints import step
from ..parallel.background import Job
from ..problems.geometry import Law
from ..simulation.batch import setting_of
from ..simulation.simulate import entropy_of, generator, stream
from ..simulation.tracing import Path, trace

# In unbounded space paths are followed for this many length²/D.
_HORIZON = 1e4


@lru_cache(maxsize=4)
def one_path(law: Law, seed: int) -> Path:
    """Return a path to draw."""
    return trace(setting_of(law.ball, law.start, _horizon(law)), generator(entropy_of(seed), 0))


def _horizon(law: Law) -> float:
    return math.inf if law.ball.bounded else _HORIZON * law.ball.time_unit


class Run:
    """Exit times that grow in the background after `start`."""

    def __init__(self, law: Law, size: int, seed: int) -> None:
        self.law, self.size, self.seed = law, size, seed
        self.times: Floats = np.empty(0)
        self._batches = stream(law.ball, law.start, size, seed, _horizon(law))
        self._job: Job[None] | None = None
        #: When it was last started, and how many times it had by then.
        self._started = 0.0, 0

    @property
    def running(self) -> bool:
        return bool(self._job and self._job.running)

    @property
    def error(self) -> Exception | None:
        return self._job.error if self._job else None

    @property
    def seconds_left(self) -> float | None:
        """The time that the rest takes at the pace since the last start, once that is known."""
        (since, had), done = self._started, len(self.times)
        is_known = self.running and done > had
        return (monotonic() - since) / (done - had) * (self.size - done) if is_known else None

    def start(self, report: Callable[[], None]) -> None:
        """Begin or go on, calling `report` now and then, and at the end."""
        if not self.running:
            self._started = monotonic(), len(self.times)
            previous, self._job = self._job, Job(self._work, lambda _: report())
            self._job.start(after=previous)

    def stop(self) -> None:
        """Pause, which takes some hundredths of a second."""
        if self._job:
            self._job.stop()

    def wait(self) -> None:
        """Block until the run has ended or paused."""
        if self._job:
            self._job.wait()

    def _work(self) -> None:
        while step(self._take_batch):
            pass

    def _take_batch(self) -> bool:
        """Add the times of about 40 ms of work, and tell whether there is more to do."""
        if (batch := next(self._batches, None)) is None:
            return False
        self.times = np.concatenate([self.times, batch])
        return True
