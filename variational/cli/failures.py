"""Turns failures and warnings into messages and exit statuses, for both commands."""

import sys
import warnings
from collections.abc import Mapping
from typing import Any, ClassVar

import click

from variational.cli.output import READ, print_json, print_read, printable
from variational.errors import (
    ConvergenceError,
    InputWarning,
    NoOptimum,
    ProblemError,
    SearchWarning,
)
from variational.log import overhearing

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130  # as shells report Ctrl-C
READER = "variational.files.sources"


class Command(click.Command):
    """A command that reports what goes wrong in one message, with no traceback.

    If its `as_json` option is set, the failure is also its one JSON document, together with
    `failure_fields`. What it reads from tables is kept for `print_read`.
    """

    failure_fields: ClassVar[Mapping[str, object]] = {}

    def invoke(self, ctx: click.Context) -> Any:
        read: dict[str, None] = ctx.meta.setdefault(READ, {})  # once, though a batch repeats it
        try:
            with warnings.catch_warnings(), overhearing(READER, read.setdefault):
                warnings.simplefilter("default", SearchWarning)
                warnings.simplefilter("default", InputWarning)
                warnings.showwarning = lambda message, *_, **__: _say("Warning", message)
                return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)
        except Exception as error:
            status = _status(error)
            if status is None:
                raise
            from variational.files.documents import failure_document

            failure = failure_document(error)
            _say("Error", failure["message"])
            print_read(stderr=True)
            if ctx.params.get("as_json"):
                print_json({**self.failure_fields, "failure": failure})
            ctx.exit(status)


def _say(kind: str, message: object) -> None:
    click.echo(f"{kind}: {printable(message)}", file=sys.stderr, err=True)


def _status(error: Exception) -> int | None:
    """Return the exit status of a foreseen failure; None leaves it to click, or shows a bug."""
    if isinstance(error, BrokenPipeError | click.ClickException | click.exceptions.Exit):
        return None
    if isinstance(
        error, NoOptimum | ConvergenceError | MemoryError | ImportError | ConnectionError
    ):
        return FAILED
    if isinstance(error, ProblemError | OSError):
        return BAD_INPUT
    from discrete import Infeasible, SearchLimit

    return FAILED if isinstance(error, Infeasible | SearchLimit) else None
