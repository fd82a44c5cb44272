"""Runs tasks on an executor and yields their results in order, in bounded memory."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Short enough that Ctrl-C seems to act at once.
POLL_SECONDS = 0.2


def in_order(
    task: Callable[[Item], Result], items: Iterable[Item], executor: Executor, window: int
) -> Iterator[tuple[Item, Result | Exception]]:
    """Yield each item with `task(item)`, keeping at most `window` of them under way.

    `task` must return its own failures. An exception then means that its worker was lost, perhaps
    through another task's fault, so it is run once more with nothing beside it. If that fails
    too, the exception is the result.
    """
    waiting = iter(items)
    pending: deque[tuple[Item, Future[Result]]] = deque()
    try:
        while True:
            for item in islice(waiting, window - len(pending)):
                pending.append((item, _submitted(executor, task, item)))
            if not pending:
                return
            item, future = pending[0]
            if (error := _failure(future)) and not isinstance(error, BrokenExecutor):
                for _, other in pending:
                    _failure(other)
                future = _submitted(executor, task, item)
            outcome = _failure(future) or future.result()
            pending.popleft()
            yield item, outcome
    finally:
        for _, future in pending:
            with suppress(Exception):
                future.cancel()


def _submitted(executor: Executor, task: Callable[[Item], Result], item: Item) -> Future[Result]:
    try:
        # Bound, not passed: Dask looks inside arguments for its own keys, and rebuilds them.
        return executor.submit(partial(task, item))
    except Exception as error:  # a pool that broke, or a client that closed, on the way
        failed: Future[Result] = Future()
        failed.set_exception(error)
        return failed


def _failure(future: Future[Result]) -> Exception | None:
    """Wait for `future`, and return what it failed with, if anything."""
    while not future.done():
        # On Windows a wait with no timeout ignores Ctrl-C.
        with suppress(TimeoutError, CancelledError):
            future.exception(POLL_SECONDS)
    try:
        error = future.exception(0)
    except CancelledError as cancelled:
        return cancelled
    return error if error is None or isinstance(error, Exception) else CancelledError(repr(error))
