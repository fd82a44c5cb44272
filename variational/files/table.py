"""Reads named columns of numbers from a table, with a header or without, or says why it cannot."""

import reprlib
from collections.abc import Sequence
from itertools import pairwise

from variational.files.cells import Row, Sheet, split_sheet
from variational.files.headers import find_header, named_columns
from variational.files.numbers import check_decimal_marks, is_number, number, stands_for_number
from variational.files.text import FilePath, fault

Layout = tuple[list[Row], dict[str, int]]

_SUMMARIES = {"total", "totals", "grand total", "subtotal", "sum", "mean", "average"}


def read_table(
    source: FilePath, text: str, names: Sequence[str], *, max_rows: int, optional: str = ""
) -> list[tuple[int, dict[str, float]]]:
    """Return each data row's line and its values by name.

    `names` begins with x and y, which must be there, and gives the order of columns that have no
    header. The column `optional` needs a header, and its cells may be empty.
    """
    sheet = split_sheet(source, text, max_rows)
    if header := find_header(sheet):
        rows, columns = _below_header(sheet, header, [*names, optional] if optional else names)
    else:
        rows, columns = _without_header(sheet, names)
    if rows[-1].cells[0].casefold().rstrip(":") in _SUMMARIES:
        cause = f"the row {rows[-1].cells[0]!r} sums up the others; delete it or put # before it"
        raise fault(source, rows[-1].line, cause)
    table = []
    for row in rows:
        cells = ((name, row.cell(column)) for name, column in columns.items())
        filled = (entry for entry in cells if entry != (optional, ""))
        table.append((row.line, {n: number(source, row.line, n, cell) for n, cell in filled}))
    used = [(row.line, row.cell(column)) for row in rows for column in columns.values()]
    check_decimal_marks(source, used, sheet.separator)
    return table


def _below_header(sheet: Sheet, header: Row, names: Sequence[str]) -> Layout:
    for row in sheet.rows:
        if row.line < header.line and row.width >= header.width and _has_point(row):
            cause = f"there are numbers above the header (line {header.line}); move them below it"
            raise fault(sheet.source, row.line, f"{cause}, or put # before a row that is not data")
    rows = [row for row in sheet.rows if row.line > header.line]
    if not rows:
        raise fault(sheet.source, header.line, "no rows follow the header; add the data")
    # R and pandas may give the index no heading. Between commas, the extra cell may be decimals.
    if sheet.separator != "," and rows[0].width == header.width + 1 and _counts(rows, 0):
        header = Row(header.line, ["", *header.cells])
    columns = named_columns(sheet, header, rows, names)
    # A row may leave off a note or an exponent. Any other gap may have shifted its cells.
    full = next((row for row in rows if row.width >= header.width), rows[0])
    numeric = [c for c in range(header.width) if is_number(full.cell(c))]
    least = max((c + 1 for c in numeric if c != columns.get("exponent")), default=0)
    for row in rows:
        if row.width > len(header.cells) or len(row.cells) < least:
            raise _ragged(sheet, row, header)
    return rows, columns


def _without_header(sheet: Sheet, names: Sequence[str]) -> Layout:
    add_header = f"add a first line that names the columns, such as {sheet.separator.join(names)}"
    first = next((row for row in sheet.rows if sum(map(is_number, row.cells)) >= 2), None)
    if first is None:
        line = sheet.rows[0].line if sheet.rows else None
        cause = "no row has two numbers; separate x and y by commas, semicolons, tabs or spaces"
        raise fault(sheet.source, line, cause)
    start = next(i for i, row in enumerate(sheet.rows) if not _is_title(sheet, row, first))
    rows = sheet.rows[start:]
    if not any(map(stands_for_number, rows[0].cells)):
        cause = f"the header {reprlib.repr(rows[0].cells)} does not name both x and y"
        raise fault(sheet.source, rows[0].line, f"{cause}; rename the columns, or put # before it")
    skip = 0
    if len(rows) > 1 and rows[0].cells == ["", *map(str, range(len(rows[0].cells) - 1))]:
        rows, skip = rows[1:], 1  # pandas' own headings, ",0,1", beside its index
    width = max(row.width for row in rows)
    numeric = [c for c in range(skip, width) if any(stands_for_number(r.cell(c)) for r in rows)]
    for row in rows:
        if row.width != first.width and not all(row.cell(c) and first.cell(c) for c in numeric):
            raise _ragged(sheet, row, first)
    if doubt := _doubt(rows, numeric, names):
        raise fault(sheet.source, rows[0].line, f"{doubt}; {add_header}")
    return rows, dict(zip(names, numeric, strict=False))


def _doubt(rows: Sequence[Row], numeric: Sequence[int], names: Sequence[str]) -> str | None:
    """Say why columns with no header cannot be taken in their usual order, if they cannot."""
    if not 2 <= len(numeric) <= len(names):
        return f"{len(numeric)} columns hold numbers, and no header says which are x and y"

    def all_decimal(some_rows: Sequence[Row], columns: Sequence[int]) -> bool:
        return not any(row.cell(c).lstrip("+-").isdigit() for row in some_rows for c in columns)

    # Whole numbers that count up, among numbers that all have decimals, are what pandas adds.
    if len(rows) > 2:
        if len(numeric) > 2 and _counts(rows, numeric[0]) and all_decimal(rows, numeric[1:]):
            return "the first column of numbers may be x or may count the rows"
        if rows[0].cells == list(map(str, range(len(numeric)))) and all_decimal(rows[1:], numeric):
            return "this row may be data or may number the columns"
    return None


def _is_title(sheet: Sheet, row: Row, data: Row) -> bool:
    """Whether a row above the `data` is neither a header nor a damaged row of data."""
    if row is data or stands_for_number(row.cell(0)) or _has_point(row):
        return False
    if any(map(stands_for_number, row.cells)):
        return row.width != data.width and is_number(data.cell(0))
    filled = sum(map(bool, row.cells))
    return filled == 1 or (row.width != data.width and (sheet.separator == " " or filled < 3))


def _has_point(row: Row) -> bool:
    return any(is_number(a) and is_number(b) for a, b in pairwise(row.cells))


def _counts(rows: Sequence[Row], column: int) -> bool:
    """Whether a column numbers the rows, from 0 or from 1."""
    return any(
        all(row.cell(column) == str(i) for i, row in enumerate(rows, base)) for base in (0, 1)
    )


def _ragged(sheet: Sheet, row: Row, model: Row) -> Exception:
    remedy = "give every row the same columns, or put # before a row that is not data"
    if row.width > model.width and sheet.separator == ",":
        remedy += "; with decimal commas, separate the columns by semicolons"
    elif row.width > model.width and sheet.separator == " ":
        remedy += "; put quotes round a name that has spaces"
    cells = reprlib.repr(row.cells[: row.width])
    cause = f"the row is {cells}, but line {model.line} has {model.width} columns"
    return fault(sheet.source, row.line, f"{cause}; {remedy}")
