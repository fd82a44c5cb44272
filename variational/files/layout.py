"""Finds a table's parts: the lines above it, its header, its rows, and which column is which."""

import re
import reprlib
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from variational import headings
from variational.errors import ProblemError
from variational.files.cells import COMMENT, Row, Sheet, split_line
from variational.files.numbers import is_number, stands_for_number
from variational.files.preamble import (
    MAX_PREAMBLE,
    as_header,
    exact_header,
    header_in_other_style,
    is_title,
    readings,
    without_count,
)
from variational.headings import Schema

# Two rows of numbers are a path on its side from this many columns. Three may be x, y and z.
FEWEST_SIDEWAYS = 4


class Doubt(NamedTuple):
    """Another way to read part of a table, and the remedy. If `likelier`, the table is refused."""

    line: int
    text: str
    likelier: bool = False


class Layout(NamedTuple):
    """`columns` has the position of each name. Without a `header` they are in the usual order."""

    sheet: Sheet
    schema: Schema
    header: Row | None
    rows: list[Row]
    columns: dict[str, int]
    doubts: Sequence[Doubt] = ()


def find_layout(sheet: Sheet, schema: Schema) -> Layout:
    """Go by the names of the columns if anything gives them, and otherwise by their order."""
    if header := exact_header(sheet):
        return _by_name(sheet, header, schema)
    if turned := _upright(sheet, schema):
        return find_layout(turned, schema)
    data = next((row for row in without_count(sheet.rows) if row.is_data), None)
    if data is None:
        for row in (as_header(sheet, row) for row in sheet.rows[:MAX_PREAMBLE]):
            if headings.names_axes(row.cells):
                return _by_name(sheet, row, schema)
        cause = "no row has two numbers; separate x and y by commas, semicolons, tabs or spaces"
        raise sheet.fault(sheet.rows[0].line if sheet.rows else None, cause)
    above = [row for row in without_count(sheet.rows) if row.line <= data.line]
    first = next(row for row in above if not is_title(sheet, row, data))
    if not any(map(stands_for_number, first.cells)):
        heads = (as_header(sheet, row) for row in reversed(above[:-1]))
        named = (row for row in heads if row.line >= first.line and headings.names_axes(row.cells))
        return _by_name(sheet, next(named, as_header(sheet, first)), schema)
    rows = [row for row in sheet.rows if row.line >= first.line]
    if hint := header_in_other_style(sheet, first):
        return _by_hint(sheet, hint, rows, data, schema)
    return _by_order(sheet, rows, data, schema)


def _upright(sheet: Sheet, schema: Schema) -> Sheet | None:
    """The table turned, if it lies on its side: x and y begin rows, or a path has just two."""
    data = [row for row in sheet.rows if any(map(is_number, row.cells))]
    if sheet.unit == "column" or not 2 <= len(data) <= MAX_PREAMBLE:
        return None
    width = data[-1].width
    rows = [row for row in sheet.rows if row.width == width or row.line >= data[0].line]
    rows = [row for row in rows if row.width == width or not is_title(sheet, row, data[-1])]
    if not (
        headings.names_axes([row.cell(0) for row in rows])
        and not any(headings.names_axes(row.cells) for row in rows)
    ):
        bare = all(is_number(cell) for row in rows for cell in row.cells[:width])
        headed = header_in_other_style(sheet, data[0])
        if headed or not (
            bare and len(schema.names) == len(rows) == 2 and width >= FEWEST_SIDEWAYS
        ):
            return None
    columns = range(max(row.width for row in rows))
    turned = [Row(c + 1, [row.cell(c) for row in rows]) for c in columns]
    return Sheet(sheet.source, sheet.separator, turned, {}, "column")


def counts(rows: Sequence[Row], column: int) -> bool:
    """Whether a column numbers the rows, from 0 or from 1."""
    return any(
        all(row.cell(column) == str(i) for i, row in enumerate(rows, base)) for base in (0, 1)
    )


def _by_hint(sheet: Sheet, hint: Row, rows: list[Row], data: Row, schema: Schema) -> Layout:
    """Follow a line that may be a header, or else the usual order if that agrees with it."""
    try:
        return _by_name(sheet, hint, schema, rows)
    except ProblemError as error:
        try:
            layout = _by_order(sheet, rows, data, schema)
        except ProblemError:
            raise error from None
        names = [hint.cell(column) or "?" for column in layout.columns.values()]
        if not headings.in_usual_order(names, schema):
            raise
        cause = str(error).partition(f"{sheet.unit} {hint.line}: ")[2] or str(error)
        order = f"The columns were taken in order, as {', '.join(layout.columns)}"
        return layout._replace(doubts=[Doubt(hint.line, f"{cause}. {order}")])


def _by_name(sheet: Sheet, header: Row, schema: Schema, below: list[Row] | None = None) -> Layout:
    rows = below or without_count([row for row in sheet.rows if row.line > header.line])
    if not any(row.is_data for row in rows) and not any(map(stands_for_number, _cells(rows))):
        sheet, rows = _hashed_names(sheet, header, rows)
    units = rows[0] if rows and sum(map(headings.is_unit, rows[0].cells)) >= 2 else None
    if units and not units.is_data:
        rows = rows[1:]
    else:
        comment = COMMENT.sub("", sheet.comments.get(header.line + 1, ""), 1)
        units = next((r for r in readings(comment) if r.width == header.width), Row(0, []))
    if not rows:
        raise sheet.fault(header.line, "no rows follow the header; add the data")
    # R and pandas may give the index no heading. Between commas, the extra cell may be decimals.
    if sheet.separator != "," and rows[0].width == header.width + 1 and counts(rows, 0):
        header, units = (Row(row.line, ["", *row.cells]) for row in (header, units))

    def numbers_in(column: int) -> int:
        cells = {row.cell(column) for row in rows}
        return len(list(islice(filter(stands_for_number, cells), 2)))

    try:
        columns, doubts = headings.assign(header.cells, schema, numbers_in)
        axes = [units.cell(columns[axis]) for axis in "xy"]
        if all(map(headings.is_unit, axes)):
            doubts += headings.check_units(
                *(f"{a} ({u.strip('()[]')})" for a, u in zip("xy", axes, strict=True))
            )
    except ProblemError as error:
        raise sheet.fault(header.line, error) from None
    rows = [_whole(row, header, columns) if row.uncut else row for row in rows]
    _check_widths(sheet, header, rows, columns, schema)
    return Layout(
        sheet, schema, header, rows, columns, [Doubt(header.line, doubt) for doubt in doubts]
    )


def _cells(rows: Sequence[Row]) -> Iterator[str]:
    return (cell for row in rows for cell in row.cells)


def _hashed_names(sheet: Sheet, header: Row, rows: list[Row]) -> tuple[Sheet, list[Row]]:
    """With no other data below a header, lines such as "#1,0,0" are rows with names."""
    named = {n: t for n, t in sheet.comments.items() if n > header.line and re.match(r"#\S", t)}
    comments = {n: text for n, text in sheet.comments.items() if n not in named}
    more = [Row(line, split_line(text, sheet.separator)) for line, text in named.items()]
    return sheet._replace(comments=comments), rows + more


def _whole(row: Row, header: Row, columns: dict[str, int]) -> Row:
    """A # begins no remark if the row fits the header with it, as when a name is "1#"."""
    whole = Row(row.line, row.uncut or row.cells)
    numbers = all(is_number(whole.cell(c)) or not whole.cell(c) for c in columns.values())
    return whole if numbers and whole.width <= len(header.cells) else row


def _check_widths(
    sheet: Sheet, header: Row, rows: list[Row], columns: dict[str, int], schema: Schema
) -> None:
    if "sigma" in schema.names and "sigma" not in columns:
        for column in range(max(columns.values()) + 1, len(header.cells)):
            if not header.cell(column) and any(is_number(row.cell(column)) for row in rows):
                cause = f"column {column + 1} has numbers and no name"
                raise sheet.fault(rows[0].line, f"{cause}; head it sigma, or id, or delete it")
    # A row may leave off a note or an exponent. Any other gap may have shifted its cells.
    full = next((row for row in rows if row.width >= header.width), rows[0])
    numeric = [c for c in range(header.width) if is_number(full.cell(c))]
    least = max((c + 1 for c in numeric if c != columns.get("exponent")), default=0)
    for row in rows:
        if row.width > len(header.cells) or len(row.cells) < least:
            raise _ragged(sheet, row, header)


def _by_order(sheet: Sheet, rows: list[Row], data: Row, schema: Schema) -> Layout:
    skip = 0
    if len(rows) > 1 and rows[0].cells == ["", *map(str, range(len(rows[0].cells) - 1))]:
        rows, skip = rows[1:], 1  # pandas' own headings, ",0,1", beside its index
    width = max(row.width for row in rows)
    numeric = [c for c in range(skip, width) if any(stands_for_number(r.cell(c)) for r in rows)]
    if rows[0].width == 1 and rows[0].cell(0).isdigit() and len(rows) > 1:
        cause = f"this seems to count {rows[0].cell(0)} rows, but {len(rows) - 1} follow"
        raise sheet.fault(rows[0].line, f"{cause}; check that the file is whole")
    for row in rows:
        if row.width != data.width and not all(row.cell(c) and data.cell(c) for c in numeric):
            raise _ragged(sheet, row, data)
    if not 2 <= len(numeric) <= len(schema.usual):
        raise sheet.fault(
            rows[0].line,
            f"{len(numeric)} columns hold numbers, and no header says which are x and y; add a "
            f"first line with a name for each of the {width} columns or, if the table lies on its "
            "side, begin each row with its name",
        )
    return Layout(sheet, schema, None, rows, dict(zip(schema.usual, numeric, strict=False)))


def _ragged(sheet: Sheet, row: Row, model: Row) -> Exception:
    remedy = "give every row the same columns, and the header a name for each"
    if row.width > model.width and sheet.separator == ",":
        remedy += "; with decimal commas, separate the columns by semicolons"
    elif row.width > model.width and sheet.separator == " ":
        remedy += "; put quotes round a name that has spaces, and no spaces within a number"
    cells = reprlib.repr(row.cells[: row.width])
    cause = f"the row is {cells}, but {sheet.unit} {model.line} has {model.width} columns"
    return sheet.fault(row.line, f"{cause}; {remedy}")
