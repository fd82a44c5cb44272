"""What a comparison and a verdict share: their checks, and how they are shown."""

from __future__ import annotations

import io
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from validation.findings import Check

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from rich.console import RenderableType

TEXT_WIDTH = 100


class Table(NamedTuple):
    """Text in rows. The first column names the row, and the others hold figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True, repr=False, eq=False)
class Outcome(ABC):
    """`checks` are the conditions tested; `notes` say what else a reader should know."""

    checks: tuple[Check, ...]
    notes: tuple[str, ...]

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check.passed for check in self.checks)

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why it failed: one line for each check that did."""
        return tuple(str(check) for check in self.checks if not check.passed)

    def __bool__(self) -> bool:
        # Otherwise `assert compare(problem)` could never fail.
        return self.passed

    @abstractmethod
    def table(self) -> Table: ...

    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    @abstractmethod
    def plot(self, *, ax: Axes | None = None, title: str | None = None) -> Figure: ...

    @property
    def _headline(self) -> str:
        failed = dict.fromkeys(check.name for check in self.checks if not check.passed)
        return f"FAILED ({', '.join(failed)})" if failed else "PASSED"

    def renderable(self, table: Table) -> RenderableType:
        """Lay the result out for a rich console.

        Parameters
        ----------
        table : Table
            The figures to put above the checks, usually those of `table()`.

        Returns
        -------
        rich.console.RenderableType
            The table, checks, notes and headline.
        """
        from rich import box
        from rich import table as tables
        from rich.console import Group
        from rich.text import Text

        figures = tables.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1))
        figures.collapse_padding = True
        for index, heading in enumerate(table.headings):
            figures.add_column(heading, justify="right" if index else "left", overflow="fold")
        for row in table.rows:
            figures.add_row(*map(Text, row))
        findings = tables.Table.grid(padding=(0, 2))
        for check in self.checks:
            mark = Text("ok", "green") if check.passed else Text("FAIL", "bold red")
            findings.add_row(mark, Text(check.name), Text(check.detail, overflow="fold"))
        headline = Text(self._headline, "bold green" if self.passed else "bold red")
        return Group(figures, "", findings, "", *map(Text, self.notes), headline)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {'; '.join(self.reasons) or 'passed'}>"

    def __str__(self) -> str:
        from rich.console import Console

        text = io.StringIO()
        console = Console(file=text, width=TEXT_WIDTH, color_system=None, force_jupyter=False)
        console.print(self.renderable(self.table()))
        return "\n".join(line.rstrip() for line in text.getvalue().splitlines())

    def _repr_html_(self) -> str:
        from variational.display import table_html

        marks = [(c.name, "ok" if c.passed else "FAIL", c.detail) for c in self.checks]
        headings, rows = self.table()
        parts = [
            f"<p><strong>{escape(self._headline)}</strong></p>",
            table_html(rows, header=headings),
            table_html(marks, header=("check", "result", "finding")),
            *(f'<p class="mathjax_ignore">{escape(note)}</p>' for note in self.notes),
        ]
        return f"<div>{''.join(parts)}</div>"
