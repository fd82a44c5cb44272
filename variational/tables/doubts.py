"""Second readings of a table: what was skipped that could matter, and what was read that may not.

Each function looks at one part of a table that has been read, and yields what else it could be.
"""

import math
import re
import reprlib
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from variational.geojson import PLANAR
from variational.tables import headings
from variational.tables.cells import COMMENT, split_line
from variational.tables.numbers import THOUSANDS, is_number
from variational.tables.preamble import has_point, lines_above, readings
from variational.tables.table import Doubt, Row, Table

Values = dict[str, NDArray[np.float64]]

# A last row with one of the first names is surely no data. Any row with one of the others may not
# be.
_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "mean", "average"}
_OTHER_TOTALS = {
    *("σ", "avg", "overall", "summe", "gesamt", "mittelwert", "somme", "moyenne", "totale"),
    *("totaal", "suma", "soma", "summa", "promedio", "итого", "всего", "сумма", "среднее"),
    *("合計", "合计", "总计", "平均", "합계", "평균"),
}
# Small whole numbers add up by chance, and a row of this many digits in all does not.
_TELLING_DIGITS = 6
# A number behind a sign of its own: "σ=2", "~3", "$5", or a spreadsheet's "'1.5".
_MARKED_NUMBER = re.compile(r"(?:\w* ?[=:]|[~≈<>≤≥±$€£'’]) ?[-+]?[.,]?\d")
# A header may have this many lines of units or rules between it and the data.
_BELOW_HEADER = 1
# Sums and means come among this many last rows, or first.
_LAST_ROWS = 3
# Two rows with more columns than this are hardly a path of two vertices.
_WIDEST_RECORD = 8


def doubts_about(table: Table, values: Values) -> Iterator[Doubt]:
    """Yield every doubt about a table, whose columns have these `values`."""
    yield from table.doubts
    yield from _total(table, values)
    if table.header is None:
        yield from _counter(table, values)
        yield from _sideways(table)
    # The rest are about how the cells were written down.
    checks = [_skipped_rows, _swallowed_rows, _thousands, _split_numbers]
    if table.header is None:
        checks += [_unread_heading, _numbered_columns, _skipped_cells]
    for check in checks if table.rows else ():
        yield from check(table)


def _used(table: Table, rows: Sequence[Row]) -> Iterator[tuple[int, str]]:
    return ((row.line, row.cell(c)) for row in rows for c in table.columns.values() if row.cell(c))


def _skipped_rows(table: Table) -> Iterator[Doubt]:
    """Numbers above the header, a row whose name begins as a comment does, or a second header."""
    sheet, header, first = table.sheet, table.header, table.rows[0]
    for row in sheet.rows:
        if header is None or row.line >= header.line:
            break
        wide = row.width >= header.width
        if has_point(row) and (wide or is_number(row.cell(0))):
            cause = f"there are numbers above the header ({sheet.unit} {header.line})"
            yield Doubt(row.line, f"{cause}; move them below it, or delete them", wide)
    named = 0 not in table.columns.values()
    numbered = is_number(first.cell(0))
    for line, text in sheet.comments.items():
        if header and line <= header.line:
            continue
        row, rest = Row(line, split_line(text, sheet.separator)), COMMENT.sub("", text, 1)
        # "# B" and, among numbered rows, "# 3" are rows that were switched off.
        meant = rest[:1].isspace() and (numbered or not rest.lstrip()[:1].isdigit())
        if named and not meant and all(is_number(row.cell(table.columns[a])) for a in "xy"):
            cause = f"this was skipped as a comment, but could be a row named {row.cell(0)!r}"
            yield Doubt(
                line, f"{cause}; if so, begin its name with a letter, and if not, delete it"
            )
        elif line > first.line and (names := _names_in(rest, first.width)):
            order = [headings.exact_name(names.cell(table.columns[axis])) for axis in "xy"]
            if headings.names_exactly(names.cells) and order != ["x", "y"]:
                cause = "this was skipped as a comment, but names the columns in another order"
                yield Doubt(line, f"{cause}; keep one order throughout")


def _names_in(text: str, width: int) -> Row | None:
    """A line as one heading for each column, if it can be split so."""
    fitting = (row for row in readings(text) if row.width == width)
    return next((row for row in fitting if not any(map(is_number, row.cells))), None)


def _swallowed_rows(table: Table) -> Iterator[Doubt]:
    """Two stray quotes make one note of all the rows between them."""
    for row in table.rows:
        for cell in row.cells:
            for line in cell.split("\v")[1:] if "\v" in cell else ():
                inner = Row(0, split_line(line, table.sheet.separator))
                if all(is_number(inner.cell(table.columns[axis])) for axis in "xy"):
                    cause = f"{reprlib.repr(line)} was taken as part of a quoted note"
                    yield Doubt(row.line, f"{cause}; if it is a row, check the quotes")
                    return


def _total(table: Table, values: Values) -> Iterator[Doubt]:
    """A row that is called a total or a mean, or that is the sum of others to many digits."""
    size, unused = len(table.lines), set(range(len(table.cells))) - set(table.columns.values())
    columns = np.array([column for name, column in values.items() if name != "exponent"])
    for index in dict.fromkeys([*range(size)[: -_LAST_ROWS - 1 : -1], *range(size)[:1]]):
        cells = (str(table.cells[c][index]) for c in sorted(unused) if index < len(table.cells[c]))
        label = next((cell for cell in cells if cell and not is_number(cell)), "")
        word, line = label.casefold().rstrip(":"), table.lines[index]
        if word in _TOTALS and index == size - 1:
            yield Doubt(line, f"the row {label!r} sums up the others; delete it", True)
            return
        others = columns[:, :index] if index else columns[:, 1:]
        summed = (label or len(columns) > 2) and _is_sum(columns[:, index].tolist(), others)
        if summed or (word in _TOTALS | _OTHER_TOTALS and size > 2):
            cause = "this row was read as data, but seems to be the total or mean of the others"
            yield Doubt(line, f"{cause}; if so, delete it")
            return


def _is_sum(row: list[float], others: NDArray[np.float64]) -> bool:
    written = [Decimal(repr(value)).normalize().as_tuple() for value in row]
    steps = np.array([10.0 ** int(w.exponent) * (int(w.exponent) < 0) for w in written])
    slack = steps * (0.5 + 0.5 * math.sqrt(others.shape[1]) * (steps < 5e-3))
    with np.errstate(over="ignore", invalid="ignore"):
        agrees = (abs(others.sum(axis=1) - row) <= slack + 1e-12 * np.abs(row)).all()
    telling = sum(len(each.digits) for each in written) >= _TELLING_DIGITS
    return bool(agrees and telling and (np.count_nonzero(others, axis=1) > 1).all())


def _thousands(table: Table) -> Iterator[Doubt]:
    """A point or a comma that may group thousands."""
    cells, separator = list(_used(table, table.rows)), table.sheet.separator
    points, commas = ([entry for entry in cells if mark in entry[1]] for mark in ".,")
    if points and commas:
        (line, cell), (other_line, other) = sorted((points[0], commas[0]), reverse=True)
        cause = f"{cell} and {other} ({table.sheet.unit} {other_line}) use different marks"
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


def _split_numbers(table: Table) -> Iterator[Doubt]:
    """A separator that may group thousands, where no header has a name for each cell."""
    header, separator, rows = table.header, table.sheet.separator, table.rows
    places = sorted(table.columns.values())
    if header is not None and not header.cell(0):
        places = [0, *places]
    elif header is not None:
        return
    if separator not in " ," or len(places) < 3 or table.sheet.unit != "line":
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


def _unread_heading(table: Table) -> Iterator[Doubt]:
    """A title or a comment that could say which column is which."""
    if table.doubts:  # there was a header, and it could not be followed
        return
    first, order = table.rows[0], ", ".join(table.columns)
    above = [
        (n, text) for n, text in lines_above(table.sheet, first.line) if re.search(r"[^\W\d]", text)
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
    said = list(dict.fromkeys(w for w in headings.words(everything) if w in table.columns))
    if headings.is_geographic([everything]):
        yield Doubt(above[0][0], f"latitude and longitude are mentioned; {PLANAR}")
    elif len(said) > 1 and said != list(table.columns)[: len(said)]:
        yield Doubt(above[0][0], f"the text above says {', '.join(said)}; {remedy}. {taken}")
    else:
        for line, text in above[: 1 + _BELOW_HEADER]:
            names = any(headings.names_axes(row.cells) for row in readings(text))
            if names or _names_in(text, first.width):
                cause = f"{reprlib.repr(text.strip())} could be a header, but was not understood"
                yield Doubt(line, f"{cause}; name each column, using {order}. {taken}")
                return


def _numbered_columns(table: Table) -> Iterator[Doubt]:
    """pandas heads the columns of a frame without names 0, 1, 2."""
    first, *rest = table.rows
    enough = len(rest) >= (2 if table.schema is headings.VERTICES else 1)
    if enough and first.cells == list(map(str, range(len(table.columns)))):
        names = table.sheet.separator.join(table.columns)
        cause = "this row may be data or may number the columns"
        remedy = f"if it is data, put the line {names} above it, and if not, in its place"
        decimal = not any(cell.lstrip("+-").isdigit() for _, cell in _used(table, rest))
        yield Doubt(first.line, f"{cause}; {remedy}", len(rest) > 1 and decimal)


def _counter(table: Table, values: Values) -> Iterator[Doubt]:
    """An index or a serial number before x and y."""
    x, size = values["x"], len(table.lines)
    if "sigma" not in values or not size or (x % 1).any() or x.min() < 0:
        return
    serial, fractions = (
        (np.diff(x) == 1).all(),
        np.count_nonzero(np.r_[values["y"], values["sigma"]] % 1),
    )
    from_start = serial and x[0] <= 1
    # A filtered or sorted index no longer counts, but is whole where the rest is not.
    if from_start or (size > 1 and (serial or (len(set(x)) == size and fractions > size))):
        names = [(table.sheet.separator or ",").join(n) for n in (("id", "x", "y"), table.columns)]
        cause = "the first column of numbers may be x or may count the rows"
        remedy = f"add a header: {names[0]} if it counts them, and {names[1]} if it is x"
        if table.rows and table.rows[0].width > len(table.columns):
            remedy += ", with a name for each other column too"
        digits = all(str(cell).isdigit() for cell in table.cells[table.columns["x"]])
        likelier = from_start and digits and size > 2 and fractions == 2 * size
        yield Doubt(table.lines[0], f"{cause}; {remedy}", bool(likelier))


def _skipped_cells(table: Table) -> Iterator[Doubt]:
    """Numbers that were taken for a name or a remark."""
    used = set(table.columns.values())
    for row in table.rows:
        if row.uncut or len(row.cells) > len(used):
            cells = [cell for c, cell in enumerate(row.cells) if c not in used]
            hidden = [cell for cell in cells if _MARKED_NUMBER.match(cell)]
            if row.uncut and table.sheet.separator != " ":
                hidden += filter(is_number, row.uncut[len(row.cells) :])
            if hidden:
                cause = f"{reprlib.repr(hidden[0])} was skipped as a name or a remark"
                yield Doubt(row.line, f"{cause}; write numbers bare, and add a header")
                return


def _sideways(table: Table) -> Iterator[Doubt]:
    """A table with no names and so few rows that they may be its columns."""
    size, remedy = len(table.lines), "name the columns, or begin each row with its name"
    if table.turned and size <= _WIDEST_RECORD:
        rows = "two" if len(table.columns) == 2 else len(table.columns)
        cause = f"the {rows} rows were taken for x and y of {size} {table.schema.noun}"
        yield Doubt(table.lines[0], f"{cause}; to be sure, {remedy}")
    elif "exponent" in table.columns and 2 <= size < len(table.columns):
        cause = f"each of the {size} rows was taken for a radar, but they may be x and y of four"
        yield Doubt(table.lines[0], f"{cause}; {remedy}")
