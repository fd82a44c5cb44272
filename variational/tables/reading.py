"""Turns a table's columns into numbers, and gives the doubts about it their due."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from variational import geojson
from variational.errors import ProblemError, warn
from variational.tables import headings, wkt
from variational.tables.doubts import doubts_about
from variational.tables.numbers import (
    BadCell,
    distinct_numbers,
    floats,
    is_number,
    stands_for_number,
)
from variational.tables.table import Doubt, Table

# A table with more doubts than this has the same one many times.
MAX_WARNINGS = 5
# A column of points is known by its first few cells, of which some may be empty.
_LOOKED_AT = 5


class Rows(NamedTuple):
    """Rows in the usual order of the columns; where those came from, in words; each row's error."""

    values: Any
    origin: str = ""
    fault: Callable[[int, object], ProblemError] | None = None


def by_name(table: Table, *, or_order: bool = False, each_counts: bool = False) -> Table:
    """The table with the `columns` that its header names.

    Failing that, `or_order` takes them in the usual order with a doubt, unless a name speaks
    against it. If `each_counts`, to leave a column out is to fail.
    """
    table, schema = _with_points(table), table.schema
    assert table.header is not None
    names, line = table.header.cells, table.header.line

    def numbers_in(column: int, spelt: Callable[[str], bool] = stands_for_number) -> int:
        return distinct_numbers(table.cells[column], spelt) if column < len(table.cells) else 0

    # In a sheet every cell is text. Elsewhere a number in quotes may be a code, such as a zip code.
    surely = numbers_in if table.sheet.rows else partial(numbers_in, spelt=lambda _: False)
    usual = dict(zip(schema.names, range(len(names)), strict=False))
    or_order &= all(map(surely, usual.values())) and headings.in_usual_order(names, schema)
    try:
        columns, doubts = headings.assign(names, schema, surely)
        if or_order and each_counts and len(columns) < len(names):
            raise ProblemError(f"{names[-1]!r} is not one of {', '.join(schema.names)}; rename it")
    except ProblemError as error:
        if not or_order:
            raise table.sheet.fault(line, error) from None
        columns, doubts = usual, [f"{error}. They were taken in order, as {', '.join(usual)}"]
    else:
        try:
            headings.assign(names, schema, partial(numbers_in, spelt=is_number))
        except ProblemError as error:
            doubts.append(str(error))
    return table._replace(
        columns=columns, doubts=[*table.doubts, *(Doubt(line, d) for d in doubts)]
    )


def _with_points(table: Table) -> Table:
    """If no columns name x and y, a column of geometries becomes those two."""
    if table.header is None or headings.names_exactly(table.header.cells):
        return table
    found = [c for c, cells in enumerate(table.cells) if any(map(wkt.is_point, cells[:_LOOKED_AT]))]
    if len(found) != 1:
        return table
    places = []
    for line, cell in zip(table.lines, table.cells[found[0]], strict=True):
        try:
            (place,) = geojson.places(wkt.geometry(cell))
        except ValueError as error:
            cause = error if isinstance(error, ProblemError) else "there is not just one point"
            raise table.sheet.fault(line, cause) from None
        places.append(place)
    kept = [c for c in range(len(table.cells)) if c not in found]
    header = table.header._replace(cells=[*map(table.header.cell, kept), "x", "y"])
    axes = zip(*geojson.flat(places), strict=True)
    return table._replace(header=header, cells=[*(table.cells[c] for c in kept), *axes], rows=())


def read(table: Table) -> Rows:
    """The numbers of a table whose `columns` are known. An optional column may have empty cells.

    A doubt is a warning. In a sheet, where nothing but custom says what a cell is, one whose other
    reading is the likelier is an error.
    """
    sheet, schema, values = table.sheet, table.schema, {}
    for name, column in table.columns.items():
        try:
            values[name] = floats(name, table.cells[column], optional=name in schema.optional)
        except BadCell as error:
            raise sheet.fault(table.lines[error.index], error) from None
    doubts = list(doubts_about(table, values))
    for doubt in doubts:
        if doubt.likelier and sheet.rows:
            raise sheet.fault(doubt.line, doubt.text)
    for doubt in doubts[:MAX_WARNINGS]:
        warn(sheet.fault(doubt.line, doubt.text))
    if "exponent" in values:
        values = {"x": values["x"], "y": values["y"], "sigma": np.ones(len(table.lines))} | values
    rows = np.column_stack(list(values.values()))
    found = rows if schema is headings.VERTICES else _without_gaps(rows.tolist())
    return Rows(found, _origin(table), lambda index, cause: sheet.fault(table.lines[index], cause))


def _without_gaps(rows: Sequence[list[float]]) -> list[list[float]]:
    return [row[:-1] if np.isnan(row[-1]) else row for row in rows]


def _origin(table: Table) -> str:
    sheet, header, columns = table.sheet, table.header, table.columns
    kind, unused = "row" if table.turned else "column", set(range(len(table.cells)))
    unused -= set(columns.values())
    if header is None:
        text = ", ".join(f"{c + 1} as {name}" for name, c in columns.items())
        left = [f"{kind} {c + 1}" for c in sorted(unused) if any(table.cells[c])]
    else:
        found = {name: header.cell(c) for name, c in columns.items()}
        text = ", ".join(n if h == n else f"{h!r} as {n}" for n, h in found.items())
        left = [repr(h) for c, h in enumerate(header.cells) if h and c not in columns.values()]
    lines = len(sheet.rows) + len(sheet.comments) - len(table.lines) - (header is not None)
    left += [f"{lines:,} other {sheet.unit}{'s' * (lines > 1)}"] * (lines > 0)
    return f"{kind}s {text}" + f"; left out {', '.join(left)}" * bool(left)
