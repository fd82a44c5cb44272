"""Finds the table in a sheet: its header and its rows, among titles, units and notes."""

import re
import reprlib
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise, zip_longest

from variational.errors import ProblemError
from variational.tables import headings, wkt
from variational.tables.cells import COMMENT, split_line
from variational.tables.headings import Schema
from variational.tables.numbers import is_number, stands_for_number
from variational.tables.preamble import (
    MAX_PREAMBLE,
    as_header,
    exact_header,
    header_in_other_style,
    is_title,
    readings,
    without_count,
)
from variational.tables.reading import by_name
from variational.tables.table import Doubt, Row, Sheet, Table

# Two rows of numbers are a path on its side from this many columns. Three may be x, y and z.
FEWEST_SIDEWAYS = 4


def find_table(sheet: Sheet, schema: Schema) -> Table:
    """Go by the names of the columns if anything gives them, and otherwise by their order."""
    if header := exact_header(sheet):
        return _under(sheet, header, schema)
    if table := _of_points(sheet, schema):
        return by_name(table)
    if turned := _upright(sheet, schema):
        return find_table(turned, schema)._replace(turned=True)
    data = next((row for row in without_count(sheet.rows) if row.is_data), None)
    if data is None:
        for row in (as_header(sheet, row) for row in sheet.rows[:MAX_PREAMBLE]):
            if headings.names_axes(row.cells):
                return _under(sheet, row, schema)
        cause = "no row has two numbers; separate x and y by commas, semicolons, tabs or spaces"
        raise sheet.fault(sheet.rows[0].line if sheet.rows else None, cause)
    above_data = [row for row in without_count(sheet.rows) if row.line <= data.line]
    first = next(row for row in above_data if not is_title(sheet, row, data))
    if not any(map(stands_for_number, first.cells)):
        heads = (as_header(sheet, row) for row in reversed(above_data[:-1]))
        named = (row for row in heads if row.line >= first.line and headings.names_axes(row.cells))
        return _under(sheet, next(named, as_header(sheet, first)), schema)
    rows = [row for row in sheet.rows if row.line >= first.line]
    if not (hint := header_in_other_style(sheet, first)):
        return _by_order(sheet, rows, data, schema)
    try:
        return _under(sheet, hint, schema, rows)
    except ProblemError as error:  # it may be no header, if it agrees with the usual order
        with suppress(ProblemError):
            table = _by_order(sheet, rows, data, schema)
            if headings.in_usual_order(
                [hint.cell(c) or "?" for c in table.columns.values()], schema
            ):
                cause = str(error).removeprefix(str(sheet.fault(hint.line, "")))
                order = f"The columns were taken in order, as {', '.join(table.columns)}"
                return table._replace(doubts=[Doubt(hint.line, f"{cause}. {order}")])
        raise


def _table(sheet: Sheet, schema: Schema, header: Row | None, rows: list[Row]) -> Table:
    cells = list(zip_longest(*(row.cells for row in rows), fillvalue=""))
    cells += [("",) * len(rows)] * (len(header.cells) - len(cells) if header else 0)
    return Table(sheet, schema, header, cells, [row.line for row in rows], {}, rows=rows)


def _of_points(sheet: Sheet, schema: Schema) -> Table | None:
    """The table with a column of points in WKT, if there is one."""
    first = next((r for r in sheet.rows[:MAX_PREAMBLE] if any(map(wkt.is_point, r.cells))), None)
    if first is None:
        return None
    above = (row for row in reversed(sheet.rows) if row.line < first.line)
    names = (r for r in above if not any(headings.is_unit(c) or is_number(c) for c in r.cells))
    if (header := next(names, None)) is None:
        raise sheet.fault(first.line, "there is no header; add a line with a name for each column")
    rows = [row for row in sheet.rows if row.line > header.line]
    rows = rows[1:] if rows[0] is not first and any(map(headings.is_unit, rows[0].cells)) else rows
    if wide := next((row for row in rows if row.width > header.width), None):
        raise _ragged(sheet, wide, header)
    return _table(sheet, schema, header, rows)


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


def _under(sheet: Sheet, header: Row, schema: Schema, below: list[Row] | None = None) -> Table:
    """The table that has this header."""
    rows = below or without_count([row for row in sheet.rows if row.line > header.line])
    if not any(stands_for_number(cell) for row in rows for cell in row.cells):
        sheet, rows = _hashed_names(sheet, header, rows)
    header, rows = _without_side_notes(_with_upper_tier(sheet, header, schema), rows, schema)
    if rows and sum(map(headings.is_unit, rows[0].cells)) >= 2 and not rows[0].is_data:
        units, rows = rows[0], rows[1:]
    else:
        comment = COMMENT.sub("", sheet.comments.get(header.line + 1, ""), 1)
        units = next((r for r in readings(comment) if r.width == header.width), Row(0, []))
    # Under a header in tiers, pandas gives the name of its index a line of its own.
    if len(rows) > 1 and rows[0].width == 1 and _is_note(rows[0]) and not header.cell(0):
        header, rows = header._replace(cells=[rows[0].cell(0), *header.cells[1:]]), rows[1:]
    rows, doubts = _without_footnotes(rows)
    if not rows:
        raise sheet.fault(header.line, "no rows follow the header; add the data")
    # R and pandas may give the index no heading. Between commas, the extra cell may be decimals.
    counts = any(all(r.cell(0) == str(i) for i, r in enumerate(rows, base)) for base in (0, 1))
    if sheet.separator != "," and rows[0].width == header.width + 1 and counts:
        header, units = (Row(row.line, ["", *row.cells]) for row in (header, units))

    table = by_name(_table(sheet, schema, header, rows))
    columns, doubts = table.columns, [*table.doubts, *doubts]
    if all(map(headings.is_unit, axes := [units.cell(columns[axis]) for axis in "xy"])):
        named = (f"{axis} ({unit.strip('()[]')})" for axis, unit in zip("xy", axes, strict=True))
        try:
            doubts += [Doubt(header.line, doubt) for doubt in headings.check_units(*named)]
        except ProblemError as error:
            raise sheet.fault(header.line, error) from None
    if any(row.uncut for row in rows):
        table = _table(sheet, schema, header, rows := [_whole(r, header, columns) for r in rows])
    _check_widths(sheet, header, rows, columns, schema)
    return table._replace(columns=columns, doubts=doubts)


def _with_upper_tier(sheet: Sheet, header: Row, schema: Schema) -> Row:
    """In a header of two tiers, a column with one name has it in the upper."""
    upper = next((row for row in sheet.rows[:MAX_PREAMBLE] if row.line == header.line - 1), None)
    if upper is None or upper.width < 2 or any(map(stands_for_number, upper.cells)):
        return header
    cells = [own or other for own, other in zip_longest(header.cells, upper.cells, fillvalue="")]
    if headings.exact_name(cells[0]) not in schema.names:  # it may be a title, above an index
        cells[0] = header.cell(0)
    return header._replace(cells=cells if len(upper.cells) <= len(header.cells) else header.cells)


def _without_side_notes(header: Row, rows: list[Row], schema: Schema) -> tuple[Row, list[Row]]:
    """Cut off what stands beyond an empty column, unless it could be more columns of the table."""
    wanted = [c for c, name in enumerate(header.cells) if headings.exact_name(name) in schema.names]
    width = max(len(row.cells) for row in (header, *rows))
    empty = [c for c in range(width) if not any(row.cell(c) for row in (header, *rows))]
    if not (wanted and empty):
        return header, rows
    first = max((c + 1 for c in empty if c < wanted[0]), default=0)
    last = min((c for c in empty if c > wanted[-1]), default=width)
    kept = [row for row in rows if any(row.cells[first:last])]
    beyond, data = (*range(first), *range(last, width)), [row for row in kept if row.is_data]
    if not data or any(all(stands_for_number(row.cell(c)) for row in data) for c in beyond):
        return header, rows
    header, *kept = (row._replace(cells=row.cells[first:last]) for row in (header, *kept))
    return header, kept


def _is_note(row: Row) -> bool:
    return not row.is_data and not stands_for_number(next(filter(None, row.cells), ""))


def _without_footnotes(rows: list[Row]) -> tuple[list[Row], list[Doubt]]:
    """Drop the notes below a table. If they could be a damaged row, that is a doubt."""
    end = len(rows)
    while end > 1 and _is_note(rows[end - 1]) and sum(map(bool, rows[end - 1].cells)) <= 2:
        end -= 1
    if end == len(rows) or not rows[end - 1].is_data:
        return rows, []
    usual = min((b.line - a.line for a, b in pairwise(rows[:end])), default=1)
    apart = rows[end].line - rows[end - 1].line > usual
    doubtful = [r for r in rows[end:] if not apart or any(map(is_number, r.cells))]
    cause = "this was skipped as a note; if it is a row, complete it, and if not, delete it"
    return rows[:end], [Doubt(row.line, cause, not apart and row.width > 1) for row in doubtful]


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
    sheet: Sheet, header: Row, rows: Sequence[Row], columns: dict[str, int], schema: Schema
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


def _by_order(sheet: Sheet, rows: list[Row], data: Row, schema: Schema) -> Table:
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
    columns = dict(zip(schema.usual, numeric, strict=False))
    return _table(sheet, schema, None, rows)._replace(columns=columns)


def _ragged(sheet: Sheet, row: Row, model: Row) -> Exception:
    remedy = "give every row the same columns, and the header a name for each"
    if row.width > model.width and sheet.separator == ",":
        remedy += "; with decimal commas, separate the columns by semicolons"
    elif row.width > model.width and sheet.separator == " ":
        remedy += "; put quotes round a name that has spaces, and no spaces within a number"
    cells = reprlib.repr(row.cells[: row.width])
    cause = f"the row is {cells}, but {sheet.unit} {model.line} has {model.width} columns"
    return sheet.fault(row.line, f"{cause}; {remedy}")
