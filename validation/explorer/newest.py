"""A worker thread that runs only the newest of the jobs that it is given."""

import logging
import threading
from collections.abc import Callable

logger = logging.getLogger(__name__)


class Newest:
    """A job replaces any that is still waiting, and starts after `quiet` seconds with no other."""

    def __init__(self, quiet: float = 0.0) -> None:
        self._quiet, self._changed = quiet, threading.Condition()
        self._job: Callable[[], object] | None = None
        self._closed = self._running = False
        threading.Thread(target=self._work, daemon=True).start()

    @property
    def idle(self) -> bool:
        with self._changed:
            return self._job is None and not self._running

    def submit(self, job: Callable[[], object]) -> None:
        with self._changed:
            self._job = job
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._running = False
                self._changed.wait_for(lambda: self._job is not None or self._closed)
                while not self._closed and self._changed.wait(self._quiet):
                    pass
                job, self._job, self._running = self._job, None, True
                if self._closed or job is None:
                    return
            try:
                job()
            except Exception:
                logger.exception("a job of the explorer failed")
