"""Lines and areas in well-known text (WKT), alone or in a table's column, as QGIS exports them."""

import re
import reprlib
from typing import Any

import numpy as np

from variational import geojson
from variational.errors import ProblemError
from variational.files.numbers import is_number, value_of
from variational.geometries import MAX_GIVEN

_SHAPE = r"(?:MULTI)?(?:LINESTRING|POINT|POLYGON)|GEOMETRYCOLLECTION|LINEARRING"
_START = re.compile(
    rf'\s*(?:[^\n]*\b(?:wkt|geom|geometry|wkt_geom)\b[^\n]*\n[^\n]*?)?"?(?:SRID=\d+;\s*)?(?:{_SHAPE})'
    r"\s*(?:ZM?|M)?\s*(?:\(|EMPTY)",
    re.IGNORECASE,
)
_HEAD = re.compile(rf"\b({_SHAPE})\s*(ZM?|M)?\s*(?=\(|EMPTY)", re.IGNORECASE)
# Also the curves that a GIS may export, so that they are refused and not passed over.
_ANY_HEAD = re.compile(
    rf"\b(?:{_SHAPE}|\w{{0,10}}(?:CURVE|SURFACE)(?:POLYGON)?|CIRCULARSTRING|TRIANGLE|TIN)\s*(?:ZM?|M)?\s*"
    r"(?:(?=\()|(?P<empty>EMPTY))",
    re.IGNORECASE,
)
# Such as the lines of a table's header, or of a comment.
_LOOK_AHEAD = 2000
# A multipolygon within two collections has this many levels of brackets. Thousands crash GEOS.
_MAX_LEVELS = 6


def looks_like_wkt(text: str) -> bool:
    head = text[:_LOOK_AHEAD].lstrip()
    named = {"x", "y"} <= set(re.split(r"[\W_]+", head.partition("\n")[0].casefold()))
    return not named and _START.match(head) is not None


def parse_wkt(text: str) -> dict[str, Any]:
    """Return the lines of `text` in GeoJSON's form.

    >>> parse_wkt("LINESTRING (0 0, 1 2.5)")["coordinates"]
    [[[0.0, 0.0], [1.0, 2.5]]]
    """
    geojson.refuse_degrees(re.findall(r"(?i)SRID=\d+", text))
    heads, lines = list(_HEAD.finditer(text)), []
    for head, end in zip(heads, [*(h.start() for h in heads[1:]), len(text)], strict=True):
        if not head[1].upper().endswith("LINESTRING"):
            raise ProblemError(f"the geometry is a {head[1]}; give one LINESTRING")
        body = text[head.end() : end]
        if body.count("(") != body.count(")"):
            raise ProblemError("the brackets do not close; if the file is cut short, save it again")
        marks = (head[2] or "").upper()
        lines += [_positions(part, marks) for part in re.findall(r"\(([^()]*)\)", body)]
    return {"type": "MultiLineString", "coordinates": lines}


def parse_areas(text: str) -> Any:
    """Return every geometry in `text` as one shapely collection.

    >>> parse_areas('wkt,name\\n"POLYGON ((0 0, 4 0, 0 3, 0 0))",shed').area
    6.0
    """
    import shapely

    geojson.refuse_degrees(re.findall(r"(?i)SRID=\d+", text))
    codes = np.frombuffer(text.encode("ascii", "replace"), dtype=np.uint8)
    brackets = np.flatnonzero((codes == ord("(")) | (codes == ord(")")))
    levels = np.cumsum(np.where(codes[brackets] == ord("("), 1, -1))
    if len(levels) and (levels[-1] or levels.min() < 0 or levels.max() > _MAX_LEVELS):
        raise ProblemError("the brackets do not match, or are too deep; save the file again")
    closing, found, end = brackets[levels == 0], [], 0
    for head in _ANY_HEAD.finditer(text):
        if head.start() >= end and not head["empty"]:
            end = int(closing[closing.searchsorted(head.end())]) + 1
            found.append(text[head.start() : end])
    if len(found) > MAX_GIVEN:
        raise ProblemError(f"there are over {MAX_GIVEN:,} geometries; clip or merge them")
    try:
        with np.errstate(invalid="ignore"):
            return shapely.GeometryCollection(list(shapely.from_wkt(found)))
    except (shapely.GEOSException, NotImplementedError) as error:
        raise ProblemError(
            f"not valid WKT ({str(error).split(': ', 1)[-1][:100]}); write POLYGON ((x y, …)), "
            "and end each ring where it began"
        ) from None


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
