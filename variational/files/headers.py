"""Finds the row that names a table's columns, and which column is which."""

import difflib
import re
import reprlib
from collections.abc import Iterator, Sequence

from variational.files.cells import Row, Sheet, split_line
from variational.files.numbers import is_number, stands_for_number
from variational.files.text import fault

_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_FILLER = {"pos", "position", "coord", "coordinate", "radar"}
_SPELLINGS = {"σ": "sigma", "xs": "x", "ys": "y", "sigmas": "sigma", "exponents": "exponent"}
# Headings under which numbers only label the rows.
_LABELS = {"", "id", "idx", "index", "i", "no", "nr", "num", "number", "name", "label", "unnamed 0"}
# Headings that may or may not mean one of our columns.
_DOUBTFUL = {"n": "exponent", "exp": "exponent"}
# Titles and notes do not run longer than this.
_MAX_PREAMBLE = 200


def column_name(heading: str) -> str:
    """Return a heading without its case, unit and filler words.

    >>> column_name("X position (km)"), column_name("Σ")
    ('x', 'sigma')
    """
    words = re.findall(r"[^\W_]+|[?\ufffd]", _UNIT.sub("", heading).casefold())
    name = " ".join(word for word in words if word not in _FILLER)
    return _SPELLINGS.get(name, name)


def find_header(sheet: Sheet) -> Row | None:
    """Return the row or the comment that names the columns x and y, if there is one."""
    header = None
    for row in sheet.rows[:_MAX_PREAMBLE]:
        cells = _with_units(row.cells) if sheet.separator == " " else row.cells
        if _names_a_point(cells) and not any(map(is_number, cells[:2])):
            header = Row(row.line, cells)  # the last above the data, as a title may say x and y
        elif header and any(map(is_number, cells)):
            break
    if header:
        return header
    data = next((row for row in sheet.rows if sum(map(is_number, row.cells)) >= 2), None)
    return _header_in_other_style(sheet, data) if data else None


def _header_in_other_style(sheet: Sheet, data: Row) -> Row | None:
    """numpy.savetxt writes its header as a comment, with whatever separator the user typed."""
    above = {row.line: " ".join(row.cells) for row in sheet.rows[:_MAX_PREAMBLE]} | sheet.comments
    for line in sorted((line for line in above if line < data.line), reverse=True)[:_MAX_PREAMBLE]:
        readings = [cells for cells in _readings(above[line]) if _names_a_point(cells)]
        for cells in readings:
            if Row(line, cells).width == data.width:
                return Row(line, cells)
        for cells in readings:
            order = [name for name in map(column_name, cells) if name in ("x", "y", "sigma")]
            if order[:2] != ["x", "y"]:
                raise fault(
                    sheet.source,
                    line,
                    f"this line seems to name the columns, but not the {data.width} of line "
                    f"{data.line}; give one name for each column, or remove the line",
                )
    return None


def _readings(text: str) -> Iterator[list[str]]:
    for part in (text.rpartition(":")[2], text):  # "columns: x, y"
        yield from (split_line(part, separator) for separator in "\t;,")
        yield _with_units(split_line(re.sub("[,;]", " ", part), " "))


def _with_units(words: Sequence[str]) -> list[str]:
    """Join each "(m)" to the word before it."""
    cells: list[str] = []
    for word in words:
        if cells and _UNIT.fullmatch(word):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _names_a_point(cells: Sequence[str]) -> bool:
    return {"x", "y"} <= set(map(column_name, cells))


def named_columns(
    sheet: Sheet, header: Row, rows: Sequence[Row], names: Sequence[str]
) -> dict[str, int]:
    """Return the position of each of `names` that the header has."""
    headings = [column_name(cell) for cell in header.cells]
    for name in names:
        if headings.count(name) > 1:
            raise fault(sheet.source, header.line, f"two columns are named {name}; rename one")
    columns = {name: headings.index(name) for name in names if name in headings}
    units = {unit[1] for axis in "xy" if (unit := _UNIT.search(header.cells[columns[axis]]))}
    if len(units) > 1:
        cause = f"x and y are in different units, {sorted(units)}; convert them to one"
        raise fault(sheet.source, header.line, cause)
    absent = [name for name in names if name not in columns]
    for column, heading in enumerate(headings):
        meant = None if heading in names else _meant(heading, absent)
        if meant and any(stands_for_number(row.cell(column)) for row in rows):
            remedy = "delete it or add a sigma column" if meant == "sigma" else "call it note"
            raise fault(
                sheet.source,
                header.line,
                f"the column {reprlib.repr(header.cells[column])} is not one of "
                f"{', '.join(names)}; did you mean {meant}? If so rename it; if not, {remedy}",
            )
        if "sigma" in absent and not heading and column > max(columns.values()):
            _refuse_unnamed(sheet, rows, column)
    return columns


def _refuse_unnamed(sheet: Sheet, rows: Sequence[Row], column: int) -> None:
    values = [row.cell(column) for row in rows]
    if any(map(is_number, values)):
        cause = f"column {column + 1} has numbers and no name; head it sigma, or id, or delete it"
        raise fault(sheet.source, rows[0].line, cause)


def _meant(heading: str, absent: Sequence[str]) -> str | None:
    """Return the absent column that an unknown heading may stand for."""
    if _DOUBTFUL.get(heading) in absent:
        return _DOUBTFUL[heading]
    for word in heading.split():
        if close := difflib.get_close_matches(_SPELLINGS.get(word, word), absent, 1, 0.75):
            return close[0]
    # Taking every σ as 1 beside a column of "power" or "weight" would be a silent misread.
    return "sigma" if "sigma" in absent and heading not in _LABELS else None
