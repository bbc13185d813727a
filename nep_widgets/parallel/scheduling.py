"""Short tasks, run here or on any `concurrent.futures` executor."""

import time
import uuid
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from typing import Any, TypeVar

_State = TypeVar("_State")

# An executor does not tell its size, so it gets more tasks while they spend little time queueing.
# Any more would take turns with those under way: none would finish early, and all take memory.
FEWEST_PENDING, MOST_PENDING = 4, 512
_SHORT_QUEUE_SECONDS = 0.5


def check_executor(executor: object) -> None:
    if executor is None or isinstance(executor, Executor):
        return
    hint = " For a Dask client, pass client.get_executor()."
    raise ValueError(
        f"executor={executor!r:.60} must be None or a concurrent.futures.Executor."
        + (hint if hasattr(executor, "get_executor") else "")
    )


def keep_on_interrupt(interrupt: KeyboardInterrupt, things: str, **results: Any) -> None:
    """Attach results to an interrupt, with a note on how to get at the first of them."""
    name, kept = next(iter(results.items()))
    vars(interrupt).update(results)
    interrupt.add_note(
        f"{len(kept):,} {things} are kept in this exception's `{name}`: "
        f"at a prompt or in a notebook, sys.last_value.{name}."
    )


def advance_all(
    advance: Callable[[_State], _State],
    states: Iterable[_State],
    finished: Callable[[_State], bool],
    executor: Executor | None,
) -> Generator[tuple[int, _State], None, None]:
    """Apply `advance` to each state until it is finished; yield (position, state) every time.

    A running task cannot be stopped, so long work has to come as many short advances. Closing the
    generator cancels the tasks that have not begun.
    """
    fresh = enumerate(states)
    if executor is None:
        for position, state in fresh:
            while True:
                state = advance(state)
                yield position, state
                if finished(state):
                    break
        return

    pending: dict[Future[tuple[_State, float]], tuple[int, float]] = {}

    def submit(tasks: Iterable[tuple[int, _State]]) -> None:
        for position, state in tasks:
            future = executor.submit(_timed, advance, state, uuid.uuid4().hex)
            pending[future] = position, time.monotonic()

    try:
        submit(islice(fresh, FEWEST_PENDING))
        while pending:
            # Without a timeout, the wait is deaf to Ctrl-C on Windows.
            for future in wait(pending, 0.2, FIRST_COMPLETED).done:
                wanted = len(pending)
                (position, sent), (state, worked) = pending.pop(future), future.result()
                queued = time.monotonic() - sent - worked
                wanted += 1 if queued < _SHORT_QUEUE_SECONDS else -1
                yield position, state
                if not finished(state):
                    submit([(position, state)])
                room = min(max(wanted, FEWEST_PENDING), MOST_PENDING) - len(pending)
                submit(islice(fresh, max(room, 0)))
    finally:
        for future in pending:
            future.cancel()


def _timed(advance: Callable[[_State], _State], state: _State, token: str) -> tuple[_State, float]:
    """Return the next state and the seconds that it took.

    Dask names a task by its arguments, and cancels a new task that has the name of one which it
    is still cancelling. The unique `token` gives each task a name of its own.
    """
    began = time.monotonic()
    return advance(state), time.monotonic() - began
