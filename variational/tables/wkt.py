"""Points and lines in well-known text (WKT), alone or in a table's column, as QGIS exports them."""

import re
import reprlib
from collections.abc import Mapping
from typing import Any

from variational import geojson
from variational.errors import ProblemError
from variational.tables.numbers import is_number, value_of

SHAPE = r"(?:MULTI)?(?:LINESTRING|POINT|POLYGON)|GEOMETRYCOLLECTION|LINEARRING"
# A number must follow, or a name such as "point (A)" would pass for a geometry.
_HEAD = re.compile(
    rf"\b({SHAPE})\s*(ZM?|M)?\s*(?=EMPTY|\([\s(]*(?:[-+.\d]|nan|inf|EMPTY|{SHAPE}))", re.IGNORECASE
)
_BODY = re.compile(r"EMPTY|\((?:[^()]++|\([^()]*+\))*+\)", re.IGNORECASE)
_START = re.compile(
    r'\s*(?P<header>[^\n]*\b(?:wkt|geom|geometry|wkt_geom)\b[^\n]*\n[^\n]*?)?"?(?:SRID=\d+;\s*)?'
    + _HEAD.pattern,
    re.IGNORECASE,
)
# Such as the lines of a table's header, or of a comment.
_LOOK_AHEAD = 2000


def looks_like_wkt(text: str) -> bool:
    """Whether a text is geometries. Points under a header are a table instead."""
    head = text[:_LOOK_AHEAD].lstrip()
    named = {"x", "y"} <= set(re.split(r"[\W_]+", head.partition("\n")[0].casefold()))
    found = _START.match(head)
    return bool(found and not named and not (found["header"] and "POINT" in found[2].upper()))


def is_point(cell: object) -> bool:
    if isinstance(cell, str):
        return bool((found := _START.match(cell)) and "POINT" in found[2].upper())
    shape = getattr(cell, "__geo_interface__", cell)
    return isinstance(shape, Mapping) and shape.get("type") in ("Point", "MultiPoint")


def geometry(cell: Any) -> Any:
    """WKT, or a shapely geometry, in GeoJSON's form.

    >>> geometry("LINESTRING (0 0, 1 2.5)")["geometries"]
    [{'type': 'MultiLineString', 'coordinates': [[[0.0, 0.0], [1.0, 2.5]]]}]
    """
    if not isinstance(cell, str):
        return getattr(cell, "__geo_interface__", cell)
    geojson.refuse_degrees(re.findall(r"(?i)SRID=\d+", cell))
    heads, shapes = list(_HEAD.finditer(cell)), list[dict[str, Any]]()
    for head, end in zip(heads, [*(h.start() for h in heads[1:]), len(cell)], strict=False):
        kind, body = head[1].upper().removeprefix("MULTI"), cell[head.end() : end]
        if kind not in ("LINESTRING", "POINT"):
            raise ProblemError(f"the geometry is a {head[1]}; give one LINESTRING, or POINTs")
        if not (found := _BODY.match(body)):
            raise ProblemError("the brackets do not close; if the file is cut short, save it again")
        parts = re.findall(r"\(([^()]*)\)", found[0])
        lines = [_positions(part, (head[2] or "").upper()) for part in parts]
        points = {"type": "MultiPoint", "coordinates": [place for line in lines for place in line]}
        shapes.append(
            points if kind == "POINT" else {"type": "MultiLineString", "coordinates": lines}
        )
    return {"type": "GeometryCollection", "geometries": shapes}


def _positions(text: str, marks: str) -> list[list[float]]:
    rows = [position.split() for position in text.split(",")]
    sizes = {2 + len(marks)} if marks else {len(rows[0])} & {2, 3, 4}
    for row in rows:
        if len(row) not in sizes or not all(map(is_number, row)):
            raise ProblemError(
                f"a position is {reprlib.repr(' '.join(row))}; write each as x y, with decimal "
                "points, and put commas between positions"
            )
    return [list(map(value_of, row[: 2 if marks == "M" else 3])) for row in rows]
