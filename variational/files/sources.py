"""Tells from its content what kind of file holds radars or a path, and reads its rows."""

import io
import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from variational import checks, geojson, tabular
from variational.errors import ProblemError, about
from variational.files.cells import Sheet, split_sheet
from variational.files.documents import looks_like_json, parse_json
from variational.files.preamble import MAX_PREAMBLE
from variational.files.table import read_table
from variational.files.text import FilePath, fault, read_bytes, text_of
from variational.files.wkt import looks_like_wkt, parse_wkt
from variational.files.workbook import read_sheet
from variational.headings import VERTICES, Schema

logger = logging.getLogger(__name__)

Item = TypeVar("Item")

_ZIP, _NPY = b"PK\x03\x04", b"\x93NUMPY"
# Rows such as [1, 0.5] or [[1 0.5], which begin as JSON does: no text, and not one JSON array.
_ROWS_IN_BRACKETS = re.compile(r"[-+\d\s.,;eE()\[\]{}]*+$")


class Kind(NamedTuple):
    """What a file holds, its caps, and how to find the table in its JSON document."""

    schema: Schema
    max_bytes: int
    max_rows: int
    within: Callable[[FilePath, Any], Any]


def read_rows(path: FilePath, kind: Kind, build: Callable[..., Item]) -> list[Item]:
    """Return what `build` makes of each row's values, and log what was read."""
    data = read_bytes(path, kind.max_bytes)
    if data.startswith(_ZIP):
        sheet = read_sheet(path, data, kind.schema, kind.max_bytes, kind.max_rows)
        items, origin = _from_sheet(sheet, kind, build)
    elif data.startswith(_NPY):
        items, origin = _from_object(path, _array(path, data), kind, build)
    elif looks_like_wkt(text := text_of(path, data)):
        with about(path):
            document = parse_wkt(text)
        items, origin = _from_object(path, document, kind, build)
    elif parsed := _json(path, text):
        items, origin = _from_object(path, kind.within(path, parsed[0]), kind, build)
    else:
        # Lines are counted before they are split. Some writers leave every other one blank.
        _check_count(path, text.count("\n") // 2 - MAX_PREAMBLE, kind)
        items, origin = _from_sheet(split_sheet(path, text), kind, build)
    noun = kind.schema.noun if len(items) != 1 else kind.schema.singular
    logger.info("read %s %s from %s: %s", f"{len(items):,}", noun, path, origin)
    return items


def _check_count(path: FilePath, count: int, kind: Kind) -> None:
    if count > kind.max_rows:
        cause = f"there are more than the {kind.max_rows:,} rows of {kind.schema.noun} allowed"
        raise fault(path, None, f"{cause}; use fewer")


def _json(path: FilePath, text: str) -> tuple[Any] | None:
    """The document, in a tuple as it may be null; None if the text is a table."""
    named = Path(path).suffix.lower() in (".json", ".geojson")
    if not (named or looks_like_json(text)):
        return None
    try:
        return (parse_json(path, text),)
    except ProblemError:
        if named or not _ROWS_IN_BRACKETS.match(text) or text.count("[") != text.count("]"):
            raise
        return None


def _array(path: FilePath, data: bytes) -> Any:
    try:
        return np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # its header is Python's syntax, which fails in many ways
        cause = (
            "holds Python objects, which are never loaded"
            if "pickle" in str(error)
            else "is damaged"
        )
        remedy = "save it again with numpy.save, as an array of floats"
        raise fault(path, None, f"the array {cause}; {remedy}") from None


def _from_sheet(sheet: Sheet, kind: Kind, build: Callable[..., Item]) -> tuple[list[Item], str]:
    _check_count(sheet.source, len(sheet.rows) - MAX_PREAMBLE, kind)
    table, items = read_table(sheet, kind.schema), []
    _check_count(sheet.source, len(table.rows), kind)
    for line, values in table.rows:
        try:
            items.append(build(**values))
        except ProblemError as error:
            raise table.sheet.fault(line, error) from None
    return items, table.origin


def _from_object(
    path: FilePath, value: Any, kind: Kind, build: Callable[..., Item]
) -> tuple[list[Item], str]:
    schema, items = kind.schema, []
    with about(path):
        # Two rows of three numbers may as well be two points in space.
        value = _listed(value)
        rows = value[:3] if isinstance(value, list) else []
        plain = [isinstance(row, list) and len(row) for row in rows] == [3, 3]
        rows, names = (value, ()) if plain else tabular.rows_of(value, schema, kind.max_rows)
        wanted = "a list of rows such as [x, y], or two lists under the keys x and y"
        rows = checks.row("the table", _listed(rows), range(2**63 - 1), wanted)
    _check_count(path, len(rows), kind)
    with about(path):
        for index, row in enumerate(rows):
            name = f"{schema.noun}[{index}]"
            wanted = f"the numbers {', '.join(schema.names)}"
            cells = checks.row(name, row, range(2, len(schema.names) + 1), wanted)
            named = zip(schema.names, cells, strict=False)
            values = {
                n: checks.finite(f"{name} {n}", c)
                for n, c in named
                if c is not None or n in schema.usual
            }
            try:
                items.append(build(**values))
            except ProblemError as error:
                raise ProblemError(f"{name}: {error}") from None
        if geojson.is_geojson(value) and "crs" not in value:
            geojson.doubt_degrees(np.array([row[:2] for row in rows], dtype=float).reshape(-1, 2))
    width = max(map(len, rows), default=2)
    order = f"{', '.join(schema.names[:width])} in that order"
    return items, f"columns {', '.join(names)}" if names else order


def _listed(value: Any) -> Any:
    plain = isinstance(value, np.ndarray) and not value.dtype.names
    return value.tolist() if plain else value


def under_key(path: FilePath, document: Any, keys: tuple[str, ...], schema: Schema) -> Any:
    """The table that a JSON object holds under one of `keys`, or in one of pandas' layouts."""
    if not isinstance(document, dict):
        return document
    found = [key for key in keys if key in document]
    if len(found) + isinstance(document.get("x"), list) > 1:
        noun = "paths" if schema is VERTICES else "tables"
        raise fault(path, None, f"the keys {list(document)[:10]} hold two {noun}; keep one")
    if found:
        return document[found[0]]
    names, data = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(data, list):
        if not all(isinstance(row, list) and len(row) == len(names) for row in data):
            raise fault(path, None, "a row of data does not match the columns; export it again")
        numbered = names == list(range(len(names)))
        return data if numbered else [dict(zip(map(str, names), row, strict=True)) for row in data]
    if "schema" in document and isinstance(data, list):
        return data
    records = document and all(isinstance(row, dict) and "x" in row for row in document.values())
    return list(document.values()) if records else document
