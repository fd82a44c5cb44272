"""Listens to the solver's log, which goes through `logging` under the name "variational"."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# The logger whose latest message says how far a computation has come.
PROGRESS = "variational.progress"
progress = logging.getLogger(PROGRESS)


class _Listener(logging.Handler):
    """Hears its own thread alone, since a worker may solve other problems in others."""

    def __init__(self, level: int, write: Callable[[logging.LogRecord], object]) -> None:
        super().__init__(level)
        self._write, self._thread = write, threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread:
            self._write(record)


@contextmanager
def listening(verbosity: int, write: Callable[[str], object]) -> Iterator[None]:
    """Pass `write` a line for each stage at a `verbosity` of 1, and for each detail at 2."""

    def line(record: logging.LogRecord) -> None:
        write(f"{record.name.split('.')[1]}: {record.getMessage()}")

    with _attached(
        "variational", _Listener(logging.INFO if verbosity == 1 else logging.DEBUG, line)
    ):
        yield


@contextmanager
def overhearing(name: str, write: Callable[[str], object]) -> Iterator[None]:
    """Pass `write` the bare messages of one module."""
    with _attached(name, _Listener(logging.INFO, lambda record: write(record.getMessage()))):
        yield


@contextmanager
def _attached(name: str, listener: _Listener) -> Iterator[None]:
    logger = logging.getLogger(name)
    # The level stays low afterwards: another thread may still be listening.
    logger.setLevel(min(logger.getEffectiveLevel(), listener.level))
    logger.addHandler(listener)
    try:
        yield
    finally:
        logger.removeHandler(listener)
