"""Splits delimited text into rows of cells, finding the separator."""

import csv
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from variational.files.numbers import is_number
from variational.files.text import FilePath, fault

if TYPE_CHECKING:
    from _csv import Reader

# Full-width forms, and the minus signs of word processors. Not NFKC, which would make 10² 102.
_PLAIN = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {0x2212: 0x2D, 0x2013: 0x2D}
# A spreadsheet's error value is a broken cell and must not hide its row as a comment would.
_COMMENT = re.compile(r'\s*(?:"(?=#[ \t]))?(?:#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])|%+|//)')
_EXCEL_HINT = re.compile(r'"?sep=.?"?[,;\s]*', re.IGNORECASE)
# Enough lines to outvote any title, few enough to cost nothing.
_SAMPLE = 200


class Row(NamedTuple):
    """A line's cells, trimmed. Empty cells at its end are kept."""

    line: int
    cells: list[str]

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds anything."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """A file's rows that are not empty, and its comments by line. A space stands for any gap."""

    source: FilePath
    separator: str
    rows: list[Row]
    comments: dict[int, str]


def split_sheet(source: FilePath, text: str, max_rows: int) -> Sheet:
    """Return the cells of `text`."""
    if text.count("\n") > 2 * max_rows:  # twice, as some writers leave every other line blank
        raise fault(source, None, f"there are more than the {max_rows:,} rows allowed; use fewer")
    lines, comments = [], {}
    for number, line in enumerate(text.translate(_PLAIN).split("\n"), 1):
        if mark := _COMMENT.match(line):
            comments[number] = line[mark.end() :].lstrip("#")
        elif line.strip() and not (number == 1 and _EXCEL_HINT.fullmatch(line)):
            lines.append((number, line))
    separator = _separator([line for _, line in lines[:_SAMPLE]])
    rows = [row for row in _rows(source, lines, separator) if any(row.cells)]
    return Sheet(source, separator, rows, comments)


def split_line(line: str, separator: str) -> list[str]:
    """Return the cells of one line, forgiving stray quotes."""
    try:
        return _trimmed(next(_reader([line], separator, strict=False), []))
    except csv.Error:
        return []


def _reader(lines: list[str], separator: str, *, strict: bool) -> "Reader":
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(source: FilePath, lines: list[tuple[int, str]], separator: str) -> Iterator[Row]:
    # Strict, or a quote left open would swallow the rows below it without a word.
    reader = _reader([line.rstrip(" ") for _, line in lines], separator, strict=True)
    first = 0
    try:
        for cells in reader:
            yield Row(lines[first][0], _trimmed(cells))
            first = reader.line_num
    except csv.Error as error:
        cause = f"the row cannot be split into cells ({error}); check its quotes"
        raise fault(source, lines[first][0], cause) from None


def _trimmed(cells: list[str]) -> list[str]:
    """Strip the cells, and cut off a comment that follows a number."""
    cells = [cell.strip() for cell in cells]
    for index, cell in enumerate(cells):
        if "#" in cell:
            before, _, after = cell.partition("#")
            if is_number(before.strip()):
                return [*cells[:index], before.strip()]
            if index and not before and not after[:1].strip() and is_number(cells[index - 1]):
                return cells[:index]
    return cells


def _separator(lines: list[str]) -> str:
    """Return the separator that makes the most lines rows of numbers."""
    votes = {mark: sum(_is_data(line, mark) for line in lines) for mark in "\t;,"}
    best = max(votes, key=lambda mark: votes[mark])
    by_gaps = sum(_is_data(line, " ") for line in lines)
    # Gaps also split titles and names, so they must win by a wide margin.
    if by_gaps > 2 * votes[best]:
        return " "
    if votes[best]:
        return best
    return next((mark for mark in "\t;," if lines and mark in lines[-1]), " ")


def _is_data(line: str, separator: str) -> bool:
    cells = split_line(line, separator)
    if separator == ",":
        # Split at its commas, "1,5 2,5" has the cell "5 2": those commas are decimal.
        words = (re.split(r"[\s;]+", cell) for cell in cells)
        if any(len(parts) > 1 and all(map(is_number, parts)) for parts in words):
            return False
    return sum(map(is_number, cells)) >= 2
