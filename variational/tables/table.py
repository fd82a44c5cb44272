"""A table as every source gives it, and what is found out about it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from variational.errors import ProblemError
from variational.tables.headings import Schema
from variational.tables.numbers import is_number

# The place of what has none: the names of a data frame's columns.
NOWHERE = -1


class Row(NamedTuple):
    """A line's cells, trimmed. If a remark was cut from its end, `uncut` has the cells with it."""

    line: int
    cells: list[str]
    uncut: list[str] | None = None

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds anything."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    @property
    def is_data(self) -> bool:
        return sum(map(is_number, self.cells)) >= 2

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """A file's rows that are not empty, and its comments by line. A space stands for any gap.

    `unit` is what messages call the place of a row. An object's sheet is blank but for a `source`
    such as "radars", and its rows are called radars[0] and so on.
    """

    source: str
    separator: str
    rows: list[Row]
    comments: dict[int, str]
    unit: str = "line"

    def fault(self, line: int | None, cause: object) -> ProblemError:
        if line in (None, NOWHERE):
            return ProblemError(f"{self.source}: {cause}" if self.unit else str(cause))
        place = f", {self.unit} {line}" if self.unit else f"[{line}]"
        return ProblemError(f"{self.source}{place}: {cause}")


class Doubt(NamedTuple):
    """Another way to read part of a table, and the remedy. It may be the `likelier` one."""

    line: int
    text: str
    likelier: bool = False


class Table(NamedTuple):
    """`cells` has a list or an array for each column, and `lines` the place of each row.

    `columns` has the position of each name; without a `header` they are in the usual order. A table
    that was found in a sheet also has the `rows` of that.
    """

    sheet: Sheet
    schema: Schema
    header: Row | None
    cells: Sequence[Sequence[Any]]
    lines: Sequence[int]
    columns: dict[str, int]
    doubts: Sequence[Doubt] = ()
    rows: Sequence[Row] = ()
    turned: bool = False
