"""Reads columns of numbers from a table.

One rule: nothing that could be data or a heading is dropped in silence. `layout` finds the
likeliest reading, and `doubts` looks for others. A doubt is a warning, or an error if the other
reading is the likelier.
"""

from typing import NamedTuple

from variational.errors import warn
from variational.files.cells import Sheet
from variational.files.doubts import doubts_about
from variational.files.layout import Layout, find_layout
from variational.files.numbers import number
from variational.headings import Schema

# A table with more doubts than this has the same one many times.
MAX_WARNINGS = 5


class Table(NamedTuple):
    """Each row's place and its values by name, and in words which columns those came from."""

    sheet: Sheet
    rows: list[tuple[int, dict[str, float]]]
    origin: str


def read_table(sheet: Sheet, schema: Schema) -> Table:
    """Return the numbers of a sheet. The cells of an optional column may be empty."""
    layout = find_layout(sheet, schema)
    sheet, rows = layout.sheet, []
    for row in layout.rows:
        values = {}
        for name, column in layout.columns.items():
            if (cell := row.cell(column)) or name not in schema.optional:
                try:
                    values[name] = number(name, cell)
                except ValueError as error:
                    raise sheet.fault(row.line, error) from None
        rows.append((row.line, values))
    doubts = list(doubts_about(layout))
    for doubt in doubts:
        if doubt.likelier:
            raise sheet.fault(doubt.line, doubt.text)
    for doubt in doubts[:MAX_WARNINGS]:
        warn(sheet.fault(doubt.line, doubt.text))
    return Table(sheet, rows, _origin(layout))


def _origin(layout: Layout) -> str:
    sheet, header, columns = layout.sheet, layout.header, layout.columns
    kind = "row" if sheet.unit == "column" else "column"
    if header is None:
        text = f"{kind}s " + ", ".join(f"{c + 1} as {name}" for name, c in columns.items())
        left = [f"{kind} {c + 1}" for c in range(layout.rows[0].width) if c not in columns.values()]
    else:
        found = {name: header.cell(c) for name, c in columns.items()}
        text = f"{kind}s " + ", ".join(n if h == n else f"{h!r} as {n}" for n, h in found.items())
        left = [repr(h) for c, h in enumerate(header.cells) if h and c not in columns.values()]
    lines = len(sheet.rows) + len(sheet.comments) - len(layout.rows) - (header is not None)
    left += [f"{lines:,} other {sheet.unit}{'s' * (lines > 1)}"] * (lines > 0)
    return f"{text}; left out {', '.join(left)}" if left else text
