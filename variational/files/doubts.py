"""Second readings of a table: what was skipped that could matter, and what was read that may not.

Each function looks at one part of a table that has been read, and yields what else it could be.
"""

import math
import re
import reprlib
from collections.abc import Iterator, Sequence
from itertools import pairwise

from variational import headings
from variational.files.cells import COMMENT, Row, split_line
from variational.files.layout import Doubt, Layout, counts
from variational.files.numbers import THOUSANDS, is_number, last_place, value_of
from variational.files.preamble import has_point, lines_above, readings

_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "mean", "average"}
# A number behind a sign of its own: "σ=2", "~3", "$5", or a spreadsheet's "'1.5".
_MARKED_NUMBER = re.compile(r"(?:\w* ?[=:]|[~≈<>≤≥±$€£'’]) ?[-+]?[.,]?\d")
# A header may have this many lines of units or rules between it and the data.
_BELOW_HEADER = 1
# Sums and means come among this many last rows, or first.
_LAST_ROWS = 3
# Two rows with more columns than this are hardly a path of two vertices.
_WIDEST_RECORD = 8


def doubts_about(layout: Layout) -> Iterator[Doubt]:
    """Yield every doubt about a table whose cells are all numbers where they must be."""
    yield from layout.doubts
    checks = [_skipped_rows, _swallowed_rows, _total, _thousands, _split_numbers]
    if layout.header is None:
        checks += [_unread_heading, _numbered_columns, _counter, _skipped_cells, _sideways]
    for check in checks:
        yield from check(layout)


def _column(layout: Layout, name: str) -> list[str]:
    return [row.cell(layout.columns[name]) for row in layout.rows]


def _used(layout: Layout, rows: Sequence[Row]) -> Iterator[tuple[int, str]]:
    return ((row.line, row.cell(c)) for row in rows for c in layout.columns.values() if row.cell(c))


def _is_whole(cell: str) -> bool:
    return cell.lstrip("+-").isdigit()


def _skipped_rows(layout: Layout) -> Iterator[Doubt]:
    """Numbers above the header, a row whose name begins as a comment does, or a second header."""
    sheet, header, first = layout.sheet, layout.header, layout.rows[0]
    for row in sheet.rows:
        if header is None or row.line >= header.line:
            break
        wide = row.width >= header.width
        if has_point(row) and (wide or is_number(row.cell(0))):
            cause = f"there are numbers above the header ({sheet.unit} {header.line})"
            yield Doubt(row.line, f"{cause}; move them below it, or delete them", wide)
    named = 0 not in layout.columns.values()
    numbered = is_number(first.cell(0))
    for line, text in sheet.comments.items():
        if header and line <= header.line:
            continue
        row, rest = Row(line, split_line(text, sheet.separator)), COMMENT.sub("", text, 1)
        # "# B" and, among numbered rows, "# 3" are rows that were switched off.
        meant = rest[:1].isspace() and (numbered or not rest.lstrip()[:1].isdigit())
        if named and not meant and all(is_number(row.cell(layout.columns[a])) for a in "xy"):
            cause = f"this was skipped as a comment, but could be a row named {row.cell(0)!r}"
            yield Doubt(
                line, f"{cause}; if so, begin its name with a letter, and if not, delete it"
            )
        elif line > first.line and (names := _names_in(rest, first.width)):
            order = [headings.exact_name(names.cell(layout.columns[axis])) for axis in "xy"]
            if headings.names_exactly(names.cells) and order != ["x", "y"]:
                cause = "this was skipped as a comment, but names the columns in another order"
                yield Doubt(line, f"{cause}; keep one order throughout")


def _names_in(text: str, width: int) -> Row | None:
    """A line as one heading for each column, if it can be split so."""
    fitting = (row for row in readings(text) if row.width == width)
    return next((row for row in fitting if not any(map(is_number, row.cells))), None)


def _swallowed_rows(layout: Layout) -> Iterator[Doubt]:
    """Two stray quotes make one note of all the rows between them."""
    for row in layout.rows:
        for cell in row.cells:
            for line in cell.split("\v")[1:] if "\v" in cell else ():
                inner = Row(0, split_line(line, layout.sheet.separator))
                if all(is_number(inner.cell(layout.columns[axis])) for axis in "xy"):
                    cause = f"{reprlib.repr(line)} was taken as part of a quoted note"
                    yield Doubt(row.line, f"{cause}; if it is a row, check the quotes")
                    return


def _total(layout: Layout) -> Iterator[Doubt]:
    """A row that is the sum or the mean of the others, whatever it is called."""
    rows, remedy = layout.rows, "if so, delete it"
    if (label := rows[-1].cell(0)).casefold().rstrip(":") in _TOTALS:
        yield Doubt(rows[-1].line, f"the row {label!r} sums up the others; delete it", True)
    names = [name for name in layout.columns if name != "exponent"]
    values = {name: list(map(value_of, _column(layout, name))) for name in names}
    last = range(max(2, len(rows) - _LAST_ROWS), len(rows))
    for index, others in [(i, slice(i)) for i in last] + [(0, slice(1, None))] * (len(rows) > 2):
        row, count = rows[index], len(rows[others])
        labelled = any(cell and not is_number(cell) for cell in row.cells)
        # Among a few bare pairs of small numbers, a sum happens by chance.
        if not (labelled or len(names) > 2 or count > _LAST_ROWS):
            continue
        for name in names:
            value, cell = values[name][index], row.cell(layout.columns[name])
            total, step = sum(values[name][others]), last_place(cell)
            slack = 1e-12 * abs(value) + step * (0.5 + 0.5 * math.sqrt(count) * (step < 5e-3))
            if not (
                abs(value - total) <= slack or (labelled and abs(value - total / count) <= slack)
            ):
                break
        else:
            if labelled or any(values[name][index] for name in names):
                cause = "this row was read as data, but seems to be the total or mean of the others"
                yield Doubt(row.line, f"{cause}; {remedy}")
                return


def _thousands(layout: Layout) -> Iterator[Doubt]:
    """A point or a comma that may group thousands."""
    cells, separator = list(_used(layout, layout.rows)), layout.sheet.separator
    points, commas = ([entry for entry in cells if mark in entry[1]] for mark in ".,")
    if points and commas:
        (line, cell), (other_line, other) = sorted((points[0], commas[0]), reverse=True)
        cause = f"{cell} and {other} ({layout.sheet.unit} {other_line}) use different marks"
        remedy = "use decimal points throughout or decimal commas throughout"
        yield Doubt(line, f"{cause}; {remedy}, and no thousands separators", True)
    marked = commas or points
    if not marked or not all(THOUSANDS.fullmatch(cell) for _, cell in marked):
        return
    # Semicolons come from the countries where a point groups thousands, and tabs from anywhere.
    # Elsewhere it takes 1.500 beside 750, which no one format of decimals would write.
    likelier = bool(commas) or separator == ";"
    mixed = len(marked) < len(cells) and (separator == " " or any(c[-1] == "0" for _, c in marked))
    if likelier or mixed or separator == "\t":
        line, cell = marked[0]
        cause = f"{cell} may be a decimal fraction or {re.sub('[.,]', '', cell)}"
        remedy = f"write {cell}0 for the fraction, or remove the thousands separators"
        yield Doubt(line, f"{cause}; {remedy}", likelier)


def _split_numbers(layout: Layout) -> Iterator[Doubt]:
    """A separator that may group thousands, where no header has a name for each cell."""
    header, separator, rows = layout.header, layout.sheet.separator, layout.rows
    places = sorted(layout.columns.values())
    if header is not None and not header.cell(0):
        places = [0, *places]
    elif header is not None:
        return
    if separator not in " ," or len(places) < 3 or layout.sheet.unit != "line":
        return
    # One or two digits before three: "100 200" is too common as a pair of coordinates.
    grouped = re.compile(r"[-+]?[1-9]\d? \d{3}(?:[.,]\d+)?|[-+]?\d{1,3} 0\d\d(?:[.,]\d+)?")

    def pair(row: Row) -> str | None:
        pairs = (f"{row.cell(a)} {row.cell(b)}" for a, b in pairwise(places))
        return next(filter(grouped.fullmatch, pairs), None)

    if all(map(pair, rows)):
        shown = str(pair(rows[0]))
        cause = f"{shown.replace(' ', separator)} was read as two numbers, but may be one"
        remedy = f"if so write {shown.replace(' ', '')}, and if not, name every column"
        yield Doubt(rows[0].line, f"{cause}; {remedy}")


def _unread_heading(layout: Layout) -> Iterator[Doubt]:
    """A title or a comment that could say which column is which."""
    if layout.doubts:  # there was a header, and it could not be followed
        return
    first, order = layout.rows[0], ", ".join(layout.columns)
    above = [
        (n, text)
        for n, text in lines_above(layout.sheet, first.line)
        if re.search(r"[^\W\d]", text)
    ]
    taken = f"The columns were taken in order, as {order}"
    remedy = f"give one name for each of the {first.width} columns, or remove the line"
    for line, text in above:
        for row in readings(text):
            if headings.names_exactly(row.cells):
                said = [n for n in map(headings.exact_name, row.cells) if n in ("x", "y", "sigma")]
                if said[:2] != ["x", "y"] or not re.search(r"(?i)\bx(?: and |, ?)y [a-z]", text):
                    cause = (
                        f"this line seems to name the columns, but not those of line {first.line}"
                    )
                    yield Doubt(line, f"{cause}; {remedy}", said[:2] != ["x", "y"])
                return
    everything = " ".join(re.sub(r"[(\[]", " ", text) for _, text in reversed(above))
    said = list(dict.fromkeys(w for w in headings.words(everything) if w in layout.columns))
    if headings.is_geographic([everything]):
        yield Doubt(above[0][0], f"latitude and longitude are mentioned; {headings.PLANAR}")
    elif len(said) > 1 and said != list(layout.columns)[: len(said)]:
        yield Doubt(above[0][0], f"the text above says {', '.join(said)}; {remedy}. {taken}")
    else:
        for line, text in above[: 1 + _BELOW_HEADER]:
            names = any(headings.names_axes(row.cells) for row in readings(text))
            if names or _names_in(text, first.width):
                cause = f"{reprlib.repr(text.strip())} could be a header, but was not understood"
                yield Doubt(line, f"{cause}; name each column, using {order}. {taken}")
                return


def _all_decimal(layout: Layout, rows: Sequence[Row], skip: int) -> bool:
    columns = list(layout.columns.values())[skip:]
    return not any(_is_whole(row.cell(c)) for row in rows for c in columns)


def _numbered_columns(layout: Layout) -> Iterator[Doubt]:
    """pandas heads the columns of a frame without names 0, 1, 2."""
    first, *rest = layout.rows
    enough = len(rest) >= (2 if layout.schema is headings.VERTICES else 1)
    if enough and first.cells == list(map(str, range(len(layout.columns)))):
        names = layout.sheet.separator.join(layout.columns)
        cause = "this row may be data or may number the columns"
        remedy = f"if it is data, put the line {names} above it, and if not, in its place"
        yield Doubt(
            first.line, f"{cause}; {remedy}", len(rest) > 1 and _all_decimal(layout, rest, 0)
        )


def _counter(layout: Layout) -> Iterator[Doubt]:
    """An index or a serial number before x and y."""
    cells, rows = _column(layout, "x"), layout.rows
    if len(layout.columns) < 3 or not all(cell.isdigit() for cell in cells):
        return
    decimal, from_start = _all_decimal(layout, rows, 1), counts(rows, layout.columns["x"])
    values = list(map(value_of, cells))
    serial = len(rows) > 1 and all(b - a == 1 for a, b in pairwise(values))
    # A filtered or sorted index no longer counts, but is whole where the rest is not.
    fractions = sum(
        not _is_whole(cell) for name in ("y", "sigma") for cell in _column(layout, name)
    )
    distinct = len(rows) > 1 and len(set(values)) == len(rows) and fractions > len(rows)
    if from_start or serial or distinct:
        names = [layout.sheet.separator.join(n) for n in (("id", "x", "y"), layout.columns)]
        cause = "the first column of numbers may be x or may count the rows"
        remedy = f"add a header: {names[0]} if it counts them, and {names[1]} if it is x"
        if rows[0].width > len(layout.columns):
            remedy += ", with a name for each other column too"
        yield Doubt(rows[0].line, f"{cause}; {remedy}", from_start and decimal and len(rows) > 2)


def _skipped_cells(layout: Layout) -> Iterator[Doubt]:
    """Numbers that were taken for a name or a remark."""
    used = set(layout.columns.values())
    for row in layout.rows:
        if row.uncut or len(row.cells) > len(used):
            cells = [cell for c, cell in enumerate(row.cells) if c not in used]
            hidden = [cell for cell in cells if _MARKED_NUMBER.match(cell)]
            if row.uncut and layout.sheet.separator != " ":
                hidden += filter(is_number, row.uncut[len(row.cells) :])
            if hidden:
                cause = f"{reprlib.repr(hidden[0])} was skipped as a name or a remark"
                yield Doubt(row.line, f"{cause}; write numbers bare, and add a header")
                return


def _sideways(layout: Layout) -> Iterator[Doubt]:
    if layout.sheet.unit == "column" and len(layout.rows) <= _WIDEST_RECORD:
        cause = f"the two rows were taken for x and y of {len(layout.rows)} vertices"
        yield Doubt(1, f"{cause}; if so, begin them with x and y, and if not, add a header")
