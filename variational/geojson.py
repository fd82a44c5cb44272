"""Points, lines and areas in GeoJSON's form, which is also the `__geo_interface__` of shapely."""

import re
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from variational import checks
from variational.errors import ProblemError, warn

PLANAR = "the model is planar, so project latitude and longitude first, for example to UTM"
_COLLECTIONS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
# OGC's name for WGS 84, and the EPSG codes of the usual systems in degrees.
_IN_DEGREES = re.compile(r"CRS:?84|\b(?:4326|4979|4269|4267|4258|4277|4283|4490|4612|4674)\b")


def is_geojson(value: object) -> bool:
    parts = {"coordinates", "geometry", *_COLLECTIONS.values()}
    return isinstance(value, Mapping) and "type" in value and not parts.isdisjoint(value)


def refuse_degrees(system: object) -> None:
    """Refuse a coordinate system whose name says that it is latitude and longitude."""
    if named := _IN_DEGREES.search(str(system)):
        raise ProblemError(f"the coordinate system {named[0]} is in degrees; {PLANAR}")


def check_planar(frame: object) -> None:
    """Refuse a data frame of geometries that says that it is in latitude and longitude."""
    if getattr(getattr(frame, "crs", None), "is_geographic", False):
        raise ProblemError(f"the coordinate system is in degrees; {PLANAR}")


def _shapes(node: Any, properties: Any = None) -> Iterator[tuple[Any, Any, Any]]:
    """Yield the type, the coordinates and the properties of each geometry."""
    if not isinstance(node, Mapping):
        raise ProblemError(f"a geometry is {reprlib.repr(node)}; give an object with a type")
    refuse_degrees(node.get("crs"))
    kind = str(node.get("type"))
    if kind == "Feature":
        yield from _shapes(node.get("geometry"), node.get("properties"))
    elif kind in _COLLECTIONS:
        for member in _listed(node.get(_COLLECTIONS[kind])):
            yield from _shapes(member, properties)
    elif kind.startswith("Multi"):
        yield from ((kind[5:], part, properties) for part in _listed(node.get("coordinates")))
    else:
        yield kind, node.get("coordinates"), properties


def _listed(value: Any) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise ProblemError(f"the geometry has {reprlib.repr(value)} for a list; export it again")
    return value


def flat(positions: Sequence[Any]) -> list[Any]:
    """The (x, y) of each position."""
    if len({repr(_listed(position)[2:3]) for position in positions}) > 1:
        warn("the third coordinate was left out, as the model is planar; delete it to agree")
    return [tuple(position[:2]) for position in positions]


def line(document: Mapping[str, Any]) -> list[Any]:
    """Return the (x, y) of the one line in a document. Its parts must join end to start."""
    shapes = list(_shapes(document))
    parts = [flat(_listed(where)) for kind, where, _ in shapes if kind == "LineString"]
    others = sorted({kind for kind, _, _ in shapes} - {"LineString"})
    if not parts:
        raise ProblemError(f"the geometry has {others or 'nothing'}; give one LineString")
    if any(one[-1:] != two[:1] for one, two in pairwise(parts)):
        raise ProblemError(f"there are {len(parts)} lines that do not join; keep one")
    if others:
        warn(
            f"only the line was read, and not the {' and '.join(others)}; delete the rest to agree"
        )
    return parts[0] + [vertex for part in parts[1:] for vertex in part[1:]]


def places(document: Any) -> list[Any]:
    """Return the position of each point."""
    shapes = list(_shapes(document))
    if others := sorted({kind for kind, _, _ in shapes} - {"Point"}):
        raise ProblemError(f"the geometry has {others}; give a Point for each radar")
    return [where for _, where, _ in shapes]


def points(document: Mapping[str, Any]) -> list[tuple[Any, Mapping[str, Any]]]:
    """Return the (x, y) and the properties of each point."""
    properties = (known if isinstance(known, Mapping) else {} for _, _, known in _shapes(document))
    return list(zip(flat(places(document)), properties, strict=True))


def areas(document: Mapping[str, Any]) -> Any:
    """Return the geometries of a document as one shapely collection, with no third coordinate."""
    import shapely

    found = []
    for kind, where, _ in _shapes(document):
        if kind not in ("Polygon", "LineString", "LinearRing"):
            cause = "has no inside" if kind == "Point" else "GeoJSON does not have"
            raise ProblemError(f"there is the type {kind[:30]!r}, which {cause}; give polygons")
        rings = [_coordinates(ring) for ring in (_listed(where) if kind == "Polygon" else [where])]
        try:
            if kind != "Polygon":
                found.append(shapely.linestrings(rings[0]))
            elif rings:
                found.append(shapely.Polygon(rings[0], rings[1:]))
        except (ValueError, shapely.GEOSException):
            raise ProblemError("a ring has too few vertices; give at least three") from None
    return shapely.GeometryCollection(found)


def _coordinates(ring: Any) -> Any:
    rows = [_listed(position)[:2] for position in _listed(ring)]
    if any(isinstance(number, bool) for row in rows for number in row):
        raise ProblemError("a coordinate is a truth value; give numbers")
    return checks.polyline(rows)


def doubt_degrees(places: Any) -> None:
    """Warn if places lie on the globe, and further from (0°, 0°) than from each other."""
    on_globe = len(places) > 1 and (abs(places) <= (180, 90)).all()
    if on_globe and np.hypot(*places.T).min() > np.hypot(*np.ptp(places, axis=0)):
        warn(f"the coordinates could be degrees, as is usual in this format; {PLANAR}")
