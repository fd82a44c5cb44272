"""Tells from its content what kind of file holds a table, and checks its size before reading it."""

import logging
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from variational import geojson
from variational.errors import ProblemError, about
from variational.files.arrays import NPY, load_array
from variational.files.documents import looks_like_json, parse_json
from variational.files.text import RECORD, FilePath, fault, read_bytes, text_of
from variational.files.workbook import read_sheet
from variational.tables import rows_of, wkt
from variational.tables.cells import split_sheet
from variational.tables.headings import Schema
from variational.tables.layout import find_table
from variational.tables.preamble import MAX_PREAMBLE
from variational.tables.reading import Rows, read

logger = logging.getLogger(__name__)

_ZIP = b"PK\x03\x04"
# Rows such as [1, 0.5] or [[1 0.5], which begin as JSON does: no text, and not one JSON array.
_ROWS_IN_BRACKETS = re.compile(r"[-+\d\s.,;eE()\[\]{}]*+$")
# Two objects on lines of their own, among any comments.
_JSON_LINES = re.compile(r'(?:\s*+(?:#|//).*+)*+\s*+\{ *".*\}[ \t]*\n(?:\s*+(?:#|//).*+)*+\s*+\{')
# A row of JSON opens at most this many brackets, as a feature of GeoJSON does.
_BRACKETS_PER_ROW = 4


class Kind(NamedTuple):
    """What a file holds, its caps, and how to find the table in its JSON document."""

    schema: Schema
    max_bytes: int
    max_rows: int
    within: Callable[[FilePath, Any], Any]

    def check(self, count: int) -> None:
        if count > self.max_rows:
            cause = f"there are more than the {self.max_rows:,} rows of {self.schema.noun} allowed"
            raise ProblemError(f"{cause}; use fewer")


def read_rows(path: FilePath, kind: Kind) -> Rows:
    """Return a file's table, and log what was read. Each `fault` names the file."""
    data, schema = read_bytes(path, kind.max_bytes), kind.schema
    if data.startswith(_ZIP):
        sheet = read_sheet(path, data, schema, kind.max_bytes, kind.max_rows)
        rows = read(find_table(sheet, schema))
    elif data.startswith(NPY):
        with about(path):
            array = load_array(data, lambda shape, _: kind.check(max(shape, default=0)))
        rows = _from_object(path, array, kind)
    elif (found := _document(path, text := text_of(path, data), kind)) is not None:
        rows = _from_object(path, kind.within(path, found[0]), kind)
    else:
        rows = read(find_table(split_sheet(os.fspath(path), text), schema))
    with about(path):
        kind.check(count := len(rows.values))
    noun = schema.singular if count == 1 else schema.noun
    logger.info("read %s %s from %s: %s", f"{count:,}", noun, path, rows.origin)
    return rows


def _document(path: FilePath, text: str, kind: Kind) -> tuple[Any] | None:
    """WKT, JSON or JSON Lines, in a tuple as it may be null; None if the text is a table."""
    named = Path(path).suffix.lower() in (".json", ".geojson")
    in_lines = _JSON_LINES.match(text)
    with about(path):
        if wkt.looks_like_wkt(text):
            kind.check(text.count(",") - MAX_PREAMBLE * text.count("\n"))
            return (wkt.geometry(text),)
        if not (named or in_lines or looks_like_json(text)):
            others = sum(text.count(f"\n{start}") for start in ("\n", "#", "%", "//"))
            kind.check(text.count("\n") - others - MAX_PREAMBLE)
            return None
        kind.check((text.count("[") + text.count("{")) // _BRACKETS_PER_ROW - MAX_PREAMBLE)
    if in_lines:
        lines = (entry for entry in enumerate(text.split("\n"), 1) if RECORD.match(entry[1]))
        return ([parse_json(path, line, number) for number, line in lines],)
    try:
        return (parse_json(path, text),)
    except ProblemError:
        if named or not _ROWS_IN_BRACKETS.match(text) or text.count("[") != text.count("]"):
            raise
        return None


def _from_object(path: FilePath, value: Any, kind: Kind) -> Rows:
    with about(path):
        rows = rows_of(value, kind.schema, kind.max_rows, stored=True)
        if (own := rows.fault) is None:
            wanted = "a list of rows such as [x, y], or two lists under the keys x and y"
            raise ProblemError(f"this is no table; give {wanted}")
        if geojson.is_geojson(value) and "crs" not in value:
            geojson.doubt_degrees(np.reshape([row[:2] for row in rows.values], (-1, 2)))
    return rows._replace(fault=lambda index, cause: fault(path, None, own(index, cause)))


def under_key(path: FilePath, document: Any, keys: tuple[str, ...], noun: str) -> Any:
    """The table that a JSON object holds under one of `keys`, or else the object itself."""
    found = [key for key in keys if key in document] if isinstance(document, dict) else []
    if found and len(found) + isinstance(document.get("x"), list) > 1:
        raise fault(path, None, f"the keys {list(document)[:10]} hold two {noun}; keep one")
    return document[found[0]] if found else document
