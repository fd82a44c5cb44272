"""What the commands print: one JSON document, or tables in which users' text stays text."""

from __future__ import annotations

import io
import math
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import click

from variational.characters import is_control

if TYPE_CHECKING:
    from rich.console import Console

READ = "riskpath.read"  # a key of click's context

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON document and nothing else."
)


def print_json(document: object) -> None:
    """Print strict JSON, in which a number that is not finite is null."""
    from variational.files.documents import to_json

    click.echo(to_json(document, indent=2))


def printable(text: object) -> str:
    """Return `text` with control characters spelt out, so that none reaches the terminal.

    >>> print(printable("a\\x1b[31m"))
    a\\x1b[31m
    """
    return "".join(ascii(c)[1:-1] if is_control(c) else c for c in str(text))


def significant(value: float, error: float) -> str:
    """Return `value` up to the first digit that its relative `error` may change.

    >>> significant(3.14159265, 2e-4)
    '3.142'
    """
    return f"{value:.{max(2, math.ceil(-math.log10(max(error, 1e-15))))}g}"


def console(*, stderr: bool = False) -> Console:
    """Return a console that reads no markup or emoji codes in what it is given."""
    from rich.console import Console

    _escape_what_cannot_be_encoded()
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def print_text(text: str, *, stderr: bool = False) -> None:
    """Print text as it is, never wrapped, whatever the encoding of standard output."""
    _escape_what_cannot_be_encoded()
    click.echo(text.rstrip("\n"), err=stderr)


def print_read(*, stderr: bool = False) -> None:
    """Say how many radars or vertices the command has read from tables, and from which columns."""
    for line in click.get_current_context().meta.pop(READ, ()):
        print_text(printable(line), stderr=stderr)


def print_fields(fields: Iterable[tuple[str, str]]) -> None:
    """Print names and values side by side. Long numbers stay whole, so they can be copied."""
    rows = list(fields)
    width = max(len(name) for name, _ in rows)
    for name, value in rows:
        print_text(printable(f"{name:<{width}}  {value}").replace("\n", "\n" + " " * (width + 2)))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table of figures."""
    from rich import box
    from rich.table import Column, Table

    columns = (Column(heading, justify="right", overflow="fold") for heading in headings)
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*map(printable, row))
    console().print(table)


def _escape_what_cannot_be_encoded() -> None:
    # Redirected output on Windows is in a code page that has no λ.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors != "backslashreplace":
        sys.stdout.reconfigure(errors="backslashreplace")
