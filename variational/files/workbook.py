"""The cells of an Excel workbook, through openpyxl, which is an optional extra."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from variational.errors import ProblemError
from variational.files.cells import COMMENT, PLAIN, Row, Sheet
from variational.files.text import FilePath, fault
from variational.headings import VERTICES, Schema

# A cell takes about this many times the bytes in a workbook's XML that it takes in CSV.
XML_SIZE = 4
# Empty cells cost no bytes, so they are counted: up to this many for each row allowed.
CELLS_PER_ROW = 30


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
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some writers state a size that is too small
    for pair in zip(values.values, formulas.values, strict=True):
        yield [_text(value, formula) for value, formula in zip(*pair, strict=True)]


def _text(value: object, formula: object) -> str:
    if value is None:
        return "" if formula is None else "#UNCALCULATED!"
    return str(value).translate(PLAIN).strip()


def _moved_left(sheet: Sheet) -> Sheet:
    """Drop the empty columns before the table."""
    margin = min((next(c for c, cell in enumerate(r.cells) if cell) for r in sheet.rows), default=0)
    return sheet._replace(rows=[Row(row.line, row.cells[margin:]) for row in sheet.rows])
