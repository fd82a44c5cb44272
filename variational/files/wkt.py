"""Areas in well-known text (WKT), alone or in a table's column, as QGIS exports them."""

import re
from typing import Any

import numpy as np

from variational import geojson
from variational.errors import ProblemError
from variational.geometries import MAX_GIVEN
from variational.tables.wkt import SHAPE

# Also the curves that a GIS may export, so that they are refused and not passed over.
_ANY_HEAD = re.compile(
    rf"\b(?:{SHAPE}|\w{{0,10}}(?:CURVE|SURFACE)(?:POLYGON)?|CIRCULARSTRING|TRIANGLE|TIN)"
    r"\s*(?:ZM?|M)?\s*(?:(?=\()|(?P<empty>EMPTY))",
    re.IGNORECASE,
)
# A multipolygon within two collections has this many levels of brackets. Thousands crash GEOS.
_MAX_LEVELS = 6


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
