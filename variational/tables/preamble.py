"""The lines above a table's data: titles, a count of the rows, and the header."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from variational.tables import headings
from variational.tables.cells import COMMENT, split_line
from variational.tables.headings import UNIT
from variational.tables.numbers import is_number, stands_for_number
from variational.tables.table import Row, Sheet

# Titles and notes do not run longer than this.
MAX_PREAMBLE = 200


def without_count(rows: list[Row]) -> list[Row]:
    """The rows without a first one that gives their number, and perhaps their width."""
    if len(rows) > 2 and (stated := rows[0].cells[: rows[0].width]):
        counts = [str(len(rows) - 1), str(rows[1].width)]
        if stated == counts[: len(stated)] and len(stated) < rows[1].width and rows[1].is_data:
            return rows[1:]
    return rows


def as_header(sheet: Sheet, row: Row) -> Row:
    return Row(row.line, _with_units(row.cells) if sheet.separator == " " else row.cells)


def exact_header(sheet: Sheet) -> Row | None:
    header = None
    for row in (as_header(sheet, row) for row in sheet.rows[:MAX_PREAMBLE]):
        if headings.names_exactly(row.cells) and not any(map(is_number, row.cells[:2])):
            header = row  # the last above the data, as a title may say x and y
        elif header and any(map(is_number, row.cells)):
            break
    return header


def is_title(sheet: Sheet, row: Row, data: Row) -> bool:
    """Whether a row above the `data` is neither a header nor a damaged row of data."""
    if row is data or stands_for_number(row.cell(0)) or has_point(row):
        return False
    if any(map(stands_for_number, row.cells)):
        return row.width != data.width and is_number(data.cell(0))
    filled = sum(map(bool, row.cells))
    return filled == 1 or (row.width != data.width and (sheet.separator == " " or filled < 3))


def has_point(row: Row) -> bool:
    return any(is_number(a) and is_number(b) for a, b in pairwise(row.cells))


def lines_above(sheet: Sheet, line: int) -> list[tuple[int, str]]:
    """The titles and comments above a line, nearest first, without their marks."""
    gap = "  " if sheet.separator not in " ," else sheet.separator
    titles = {row.line: gap.join(row.cells) for row in sheet.rows[:MAX_PREAMBLE]}
    comments = {n: COMMENT.sub("", text, 1) for n, text in sheet.comments.items() if n < line}
    found = sorted(((n, text) for n, text in (titles | comments).items() if n < line), reverse=True)
    return found[:MAX_PREAMBLE]


def readings(text: str) -> Iterator[Row]:
    """The ways to split a line into headings, whatever separator its writer typed."""
    for part in (text.rpartition(":")[2], text):  # "columns: x, y"
        yield from (Row(0, split_line(part, separator)) for separator in "\t;,")
        yield Row(0, _with_units(split_line(re.sub("[,;]", " ", part), " ")))
        yield Row(0, re.split(r"\s{2,}", part.strip()))


def _with_units(words: Sequence[str]) -> list[str]:
    """Join each "(m)" to the word before it."""
    cells: list[str] = []
    for word in words:
        if cells and UNIT.fullmatch(word) and not UNIT.search(cells[-1]):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def header_in_other_style(sheet: Sheet, data: Row) -> Row | None:
    """A title or comment that names each column, as numpy.savetxt writes its header."""
    for line, text in lines_above(sheet, data.line):
        # R and pandas give their index no heading.
        indexed = line not in sheet.comments and data.cell(0) in ("0", "1")
        for reading in sorted(readings(text), key=lambda row: row.width != data.width):
            fits = reading.width == data.width or (indexed and reading.width == data.width - 1)
            if fits and headings.names_axes(reading.cells):
                return Row(line, reading.cells)
    return None
