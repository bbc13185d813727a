"""Short tasks, run here or on any `concurrent.futures` executor."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from typing import TypeVar

_State = TypeVar("_State")

#: No more tasks than this are with an executor at once, which bounds the memory.
MOST_PENDING = 256


def check(executor: object) -> None:
    if executor is None or isinstance(executor, Executor):
        return
    hint = " For a Dask client, pass client.get_executor()."
    raise ValueError(
        f"executor={executor!r:.60} must be None or a concurrent.futures.Executor."
        + (hint if hasattr(executor, "get_executor") else "")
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

    pending: dict[Future[_State], int] = {}
    ready = deque(islice(fresh, MOST_PENDING))
    try:
        while ready or pending:
            while ready:
                position, state = ready.popleft()
                pending[executor.submit(advance, state)] = position
            # Without a timeout, the wait is deaf to Ctrl-C on Windows.
            for future in wait(pending, 0.2, FIRST_COMPLETED).done:
                position, state = pending.pop(future), future.result()
                yield position, state
                ready.extend(islice(fresh, 1) if finished(state) else [(position, state)])
    finally:
        for future in pending:
            future.cancel()
