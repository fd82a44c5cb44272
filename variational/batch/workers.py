"""Local worker processes that fail one at a time.

In `ProcessPoolExecutor` the death of one worker fails every task and breaks the pool, and the
workers outlive a parent that is killed.
"""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, ParamSpec, TypeVar

from variational.errors import SearchWarning

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# The matrices of one problem are small, so BLAS threads would only fight the other workers.
_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class WorkerDied(RuntimeError):
    """The process that had the task ended before it answered."""


def usable_cores() -> int:
    """The number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers(ThreadPoolExecutor):
    """An executor in which each thread hands its tasks to a process, and replaces it if it dies."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._own = threading.local()
        self._processes: set[BaseProcess] = set()
        self._starting = threading.Lock()
        self._closed = False

    def submit(
        self, fn: Callable[Arguments, Result], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Result]:
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End the workers at once, abandoning what they have in hand."""
        with self._starting:
            self._closed = True
            for process in self._processes:
                process.kill()
        super().shutdown(wait, cancel_futures=cancel_futures)
        for process in self._processes if wait else ():
            process.join()

    def _run(self, call: Callable[[], Any]) -> Any:
        process, pipe = getattr(self._own, "worker", None) or self._start()
        self._own.worker = process, pipe
        try:
            pipe.send(call)
            result, error = pipe.recv()
        except (EOFError, OSError):
            self._own.worker = None
            raise WorkerDied(
                f"the worker process died (exit code {self._bury(process, pipe)}), perhaps for "
                "lack of memory; solve this problem alone to see why"
            ) from None
        if error is not None:
            raise error
        return result

    def _start(self) -> tuple[BaseProcess, Connection]:
        # Spawned, not forked: there are threads here, and BLAS reads its thread count on loading.
        context = multiprocessing.get_context("spawn")
        with self._starting:
            if self._closed:
                raise WorkerDied("the workers have been shut down")
            pipe, far_end = context.Pipe()
            process = context.Process(target=_serve, args=(far_end,), daemon=True)
            with far_end:
                process.start()
            self._processes.add(process)
        try:
            pipe.recv()
        except (EOFError, OSError):
            code = self._bury(process, pipe)
            raise ConnectionError(f"a worker process did not start (exit code {code})") from None
        return process, pipe

    def _bury(self, process: BaseProcess, pipe: Connection) -> int | None:
        pipe.close()
        with self._starting:
            process.kill()
            process.join()
            self._processes.discard(process)
        return process.exitcode


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
    warnings.simplefilter("ignore", SearchWarning)  # each result says so itself
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        pipe.send("ready")
        while True:
            pipe.send(_outcome(pipe.recv()))
    except (EOFError, OSError):
        return


def _outcome(call: Callable[[], object]) -> tuple[object, Exception | None]:
    try:
        return call(), None
    except Exception as error:
        return None, error


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
