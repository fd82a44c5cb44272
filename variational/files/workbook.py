"""The cells of an Excel workbook, through openpyxl, which is an optional extra."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from variational.errors import ProblemError
from variational.files.text import FilePath, fault
from variational.tables.cells import COMMENT, PLAIN
from variational.tables.headings import VERTICES, Schema
from variational.tables.numbers import UNCALCULATED
from variational.tables.table import Row, Sheet

# A cell takes about this many times the bytes in a workbook's XML that it takes in CSV.
XML_SIZE = 4
# Empty cells cost no bytes, so they are counted: up to this many for each row allowed.
CELLS_PER_ROW = 30
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["'](\w+:\w+)""")


def read_sheet(path: FilePath, data: bytes, schema: Schema, max_bytes: int, max_rows: int) -> Sheet:
    """Return the sheet that is named after what is wanted, or the only one with numbers."""
    try:
        sheets = _sheets(path, data, XML_SIZE * max_bytes, CELLS_PER_ROW * max_rows)
    except ProblemError:
        raise
    except Exception as error:  # a damaged archive fails in the ways of zipfile, zlib and XML
        cause = f"this is not a text file, nor a whole .xlsx workbook ({type(error).__name__})"
        raise fault(path, None, f"{cause}; save it again as .xlsx or CSV") from None
    wanted = "path" if schema is VERTICES else schema.noun
    named = [name for name in sheets if name.strip().casefold() in (wanted, schema.noun)]
    filled = [name for name, sheet in sheets.items() if any(row.is_data for row in sheet.rows)]
    found = named or filled or list(sheets)[:1]
    if len(found) != 1:
        cause = f"the sheets {found} all hold numbers"
        raise fault(path, None, f"{cause}; name the one to read {wanted!r}, or save it alone")
    return sheets[found[0]]


def _sheets(path: FilePath, data: bytes, max_bytes: int, max_cells: int) -> dict[str, Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        archive.getinfo("xl/workbook.xml")
        if sum(member.file_size for member in archive.infolist()) > max_bytes:
            cause = f"the workbook unpacks to more than the {max_bytes / 1e6:g} MB allowed"
            raise fault(path, None, f"{cause}; save the one sheet as CSV")
    try:
        openpyxl = import_module("openpyxl")
    except ImportError:
        cause = "reading .xlsx needs openpyxl; install this package with its [xlsx] extra"
        raise fault(path, None, f"{cause}, run: pip install openpyxl, or save it as CSV") from None
    sheets = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles, which are not read
        # A formula that was never calculated has no value, and must not pass for an empty cell.
        books = [
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
            for values in (True, False)
        ]
        for values, formulas in zip(*(book.worksheets for book in books), strict=True):
            sheet = Sheet(f"{path}, sheet {values.title!r}", ",", [], {}, "row")
            for line, cells in enumerate(_rows(values, formulas), 1):
                if (max_cells := max_cells - len(cells) - 1) < 0:
                    raise sheet.fault(line, "there are too many cells; save the table alone as CSV")
                if cells and COMMENT.match(cells[0]) and not Row(line, cells[1:]).is_data:
                    sheet.comments[line] = ",".join(cells)
                elif any(cells):
                    sheet.rows.append(Row(line, cells))
            sheets[values.title] = _moved_left(sheet)
    return sheets


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    """Each row's cells. A cell that is merged downwards has its value in all those rows."""
    with values._get_source() as xml:  # openpyxl keeps these only if it loads the whole sheet
        spans = _MERGED.findall(xml.read())
    bounds = import_module("openpyxl.utils").range_boundaries
    merged = {
        (top, left - 1): bottom for left, top, _, bottom in map(bounds, map(bytes.decode, spans))
    }
    carried: dict[int, tuple[int, str]] = {}
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some writers state a size that is too small
    for line, pair in enumerate(zip(values.rows, formulas.values, strict=True), 1):
        cells = [_text(cell, formula) for cell, formula in zip(*pair, strict=True)]
        carried = {column: entry for column, entry in carried.items() if entry[0] >= line}
        cells += [""] * (max(carried, default=-1) + 1 - len(cells))
        carried |= {
            c: (merged[line, c], text) for c, text in enumerate(cells) if (line, c) in merged
        }
        yield [carried[c][1] if c in carried else text for c, text in enumerate(cells)]


def _text(cell: Any, formula: object) -> str:
    if cell.value is None:  # a formula whose value is empty text has the type "str"
        return "" if formula is None or cell.data_type == "str" else UNCALCULATED
    return str(cell.value).translate(PLAIN).strip()


def _moved_left(sheet: Sheet) -> Sheet:
    """Drop the empty columns before the table."""
    margin = min((next(c for c, cell in enumerate(r.cells) if cell) for r in sheet.rows), default=0)
    return sheet._replace(rows=[Row(row.line, row.cells[margin:]) for row in sheet.rows])
