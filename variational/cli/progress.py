"""A line on a terminal that says how far a long computation has come."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import click

from variational.cli.output import console
from variational.cli.verbose import VERBOSE
from variational.log import PROGRESS, overhearing

# Anything quicker than this many seconds shows nothing.
DELAY = 1.0


@contextmanager
def progress(first_words: str) -> Iterator[None]:
    """Show the latest word from the log of progress, unless the whole log is being shown."""
    if not sys.stderr.isatty() or click.get_current_context().meta.get(VERBOSE):
        yield
        return
    latest, done = [first_words], threading.Event()

    def show() -> None:
        if done.wait(DELAY):
            return
        from rich.text import Text

        with console(stderr=True).status(Text(latest[0])) as status:
            while not done.wait(0.1):
                status.update(Text(latest[0]))

    shower = threading.Thread(target=show, daemon=True)
    with overhearing(PROGRESS, lambda words: latest.insert(0, words)):
        shower.start()
        try:
            yield
        finally:
            done.set()
            shower.join(timeout=5)
