"""Splits delimited text into rows of cells, finding the separator."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from variational.errors import ProblemError
from variational.tables.numbers import is_number
from variational.tables.table import Row, Sheet

if TYPE_CHECKING:
    from _csv import Reader

Line = tuple[int, str]

# Full-width forms, and the minus signs of word processors. Not NFKC, which would make 10² 102.
PLAIN = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {0x2212: 0x2D, 0x2013: 0x2D}
# A spreadsheet's error value is a broken cell and must not hide its row as a comment would.
COMMENT = re.compile(r'\s*(?:"(?=#[ \t]))?(?:#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])#*|%+|//)')
_EXCEL_HINT = re.compile(r'"?sep=.?"?[,;\s]*', re.IGNORECASE)
_GROUP = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_BRACKETED = re.compile(r'[\s"]*[(\[{\]]')
_ONLY_BRACKETS = re.compile(r'[\s,;"()\[\]{}]*')
# Enough lines to outvote any title, few enough to cost nothing.
_SAMPLE = 200


def split_sheet(source: str, text: str) -> Sheet:
    """Return the cells of `text`."""
    lines = list(enumerate(text.translate(PLAIN).split("\n"), 1))
    if _EXCEL_HINT.fullmatch(lines[0][1]):
        del lines[0]
    lines = list(_unbracketed(source, lines))
    plain = (line for _, line in lines if line.strip() and not COMMENT.match(line))
    separator = _separator([line for _, line in zip(range(_SAMPLE), plain, strict=False)])
    comments: dict[int, str] = {}
    rows = [row for row in _rows(source, lines, separator, comments) if any(row.cells)]
    return Sheet(source, separator, rows, comments)


def split_line(line: str, separator: str) -> list[str]:
    """Return the cells of one line, forgiving stray quotes."""
    try:
        return _row(0, next(_reader([line], separator, strict=False), [])).cells
    except csv.Error:
        return []


def _unbracketed(source: str, lines: list[Line]) -> Iterator[Line]:
    """Make a line of each (1, 0.5) or [1 0.5], on lines that hold nothing else."""
    depth = found = 0
    for number, line in lines:
        if _BRACKETED.match(line) and _ONLY_BRACKETS.fullmatch(_GROUP.sub("", line)):
            groups = _GROUP.findall(line)
            # Units such as "(m) (m)" have one word in each pair of brackets.
            if all(re.search(r"\S[\s,;]+\S", group) for group in groups):
                depth += sum(map(line.count, "([{")) - sum(map(line.count, ")]}"))
                found += len(groups)
                yield from ((number, group) for group in groups)
                continue
        yield number, line
    if depth and found:
        cause = "the brackets do not close; if the file is cut short, save it again"
        raise ProblemError(f"{source}: {cause}")


def _reader(lines: Iterable[str], separator: str, *, strict: bool) -> "Reader":
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" ") for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(
    source: str, lines: list[Line], separator: str, comments: dict[int, str]
) -> Iterator[Row]:
    first = 0  # the line on which the row being read began; 0 between rows

    def feed() -> Iterator[str]:
        nonlocal first
        for number, line in lines:
            if first:  # within quotes, a line is part of a cell whatever it begins with
                yield "\v" + line.rstrip(" ")
            elif COMMENT.match(line):
                comments[number] = line
            elif line.strip():
                first = number
                yield line.rstrip(" ")

    try:
        # Strict, or a quote left open would swallow the rows below it without a word.
        for cells in _reader(feed(), separator, strict=True):
            yield _row(first, cells)
            first = 0
    except csv.Error as error:
        cause = f"the row cannot be split into cells ({error}); check its quotes"
        raise ProblemError(f"{source}, line {first}: {cause}") from None


def _row(line: int, cells: list[str]) -> Row:
    """Strip the cells, and cut off a remark that follows a number."""
    cells = [cell.strip() for cell in cells]
    for index, cell in enumerate(cells):
        if "#" in cell:
            before, _, after = cell.partition("#")
            if is_number(before.strip()):
                cut = Row(line, [*cells[:index], before.strip()], cells)
            elif index and not before and not after[:1].strip() and is_number(cells[index - 1]):
                cut = Row(line, cells[:index], cells)
            else:
                continue
            if cut.is_data or not Row(line, cells).is_data or " #" in cell or not before:
                return cut
    return Row(line, cells)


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
    return Row(0, cells).is_data
