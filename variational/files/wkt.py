"""Lines in well-known text (WKT), alone or in a column of a table, as QGIS exports them."""

import re
import reprlib
from typing import Any

from variational import geojson
from variational.errors import ProblemError
from variational.files.numbers import is_number, value_of

_SHAPE = r"(?:MULTI)?(?:LINESTRING|POINT|POLYGON)|GEOMETRYCOLLECTION|LINEARRING"
_START = re.compile(
    rf'\s*(?:[^\n]*\b(?:wkt|geom|geometry|wkt_geom)\b[^\n]*\n[^\n]*?)?"?(?:SRID=\d+;\s*)?(?:{_SHAPE})'
    r"\s*(?:ZM?|M)?\s*(?:\(|EMPTY)",
    re.IGNORECASE,
)
_HEAD = re.compile(rf"\b({_SHAPE})\s*(ZM?|M)?\s*(?=\(|EMPTY)", re.IGNORECASE)
# Such as the lines of a table's header, or of a comment.
_LOOK_AHEAD = 2000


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
