"""A simulation that runs beside the notebook."""

import math
from collections.abc import Callable
from functools import lru_cache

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

    @property
    def running(self) -> bool:
        return bool(self._job and self._job.running)

    @property
    def error(self) -> Exception | None:
        return self._job.error if self._job else None

    def start(self, report: Callable[[], None]) -> None:
        """Begin or go on, calling `report` now and then, and at the end."""
        if not self.running:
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
