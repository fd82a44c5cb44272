"""Shapes from the objects that users hold them in, merged if need be and held against the caps."""

import array
import reprlib
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from variational import geojson
from variational.errors import ProblemError
from variational.raster import Raster
from variational.shapes import (
    MAX_SHAPES,
    MAX_VERTICES,
    Area,
    Disc,
    MultiPolygon,
    Polygon,
    Shape,
    from_shapely,
)

# So many may be given, if they merge into few enough: a box for each cell of a 256² map.
MAX_GIVEN, MAX_GIVEN_VERTICES = 70_000, 1_000_000

_WANTED = "give a Disc(x, y, radius), a Polygon(vertices), a Raster or a shapely polygon"


def checked_shapes(keep_in: Any, keep_out: Any) -> tuple[tuple[Shape, ...], tuple[Shape, ...]]:
    """Return each argument, one shape or several, as a tuple of them.

    Polygons to keep out that are past the caps become one shape, which is their union.
    """
    within, without = _listed("keep_in", keep_in), _listed("keep_out", keep_out)
    if not _fits(within + without, MAX_GIVEN, MAX_GIVEN_VERTICES):
        raise _too_many(MAX_GIVEN, MAX_GIVEN_VERTICES, "before")
    if not _fits(within + without, MAX_SHAPES, MAX_VERTICES):
        others = [each for each in without if isinstance(each, Disc | Raster)]
        polygons = [_geometry(each) for each in without if not isinstance(each, Disc | Raster)]
        without = [union(polygons), *others] if polygons else others
        if not _fits(within + without, MAX_SHAPES, MAX_VERTICES):
            raise _too_many(MAX_SHAPES, MAX_VERTICES, "after")
    return tuple(map(_own, within)), tuple(map(_own, without))


def shape_of(geometry: Any) -> Area:
    """The one shape that all of a raster, a shapely geometry or a GeoJSON document makes."""
    if isinstance(geometry, Polygon | MultiPolygon):
        return geometry
    merged = _occupied(geometry) if isinstance(geometry, Raster) else _polygonal(geometry)
    if not _fits([merged], MAX_SHAPES, MAX_VERTICES):
        raise _too_many(MAX_SHAPES, MAX_VERTICES, "after")
    return merged if isinstance(merged, Raster) else from_shapely(merged)


def union(polygons: Any) -> Any:
    """That of valid shapely polygons, with no vertex left in the middle of a straight side."""
    import shapely

    return shapely.simplify(shapely.disjoint_subset_union_all(polygons), 0, preserve_topology=False)


def _too_many(shapes: int, vertices: int, when: str) -> ProblemError:
    return ProblemError(
        f"the shapes have more than the {shapes:,} parts and holes or the {vertices:,} vertices "
        f"allowed {when} merging; clip them to where the path may go, or simplify them"
    )


def _is_one(given: Any) -> bool:
    return isinstance(given, Shape) or _is_geometry(given) or _is_xy(given)


def _is_geometry(given: Any) -> bool:
    # Looked up on the type, since the property would copy every coordinate.
    named = hasattr(type(given), "__geo_interface__") or "__geo_interface__" in dir(given)
    return named or geojson.is_geojson(given)


def _is_xy(given: Any) -> bool:
    """Whether it is a ring's `.xy`."""
    return isinstance(given, tuple) and [type(each) for each in given[:3]] == [array.array] * 2


def _listed(name: str, given: Any) -> list[Any]:
    """Our own shapes as they are, and any other as a valid shapely geometry."""
    given = () if given is None else [given] if _is_one(given) else given
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise ProblemError(f"{name} is {reprlib.repr(given)}; give a list of Disc and Polygon")
    items = list(islice(given, MAX_GIVEN + 1))
    if len(items) > MAX_GIVEN:
        raise _too_many(MAX_GIVEN, MAX_GIVEN_VERTICES, "before")
    for index in np.flatnonzero(~_are_ready(items)).tolist():
        if not _is_one(item := items[index]):
            raise ProblemError(f"{name}[{index}] is {reprlib.repr(item)}; {_WANTED}")
        try:
            if isinstance(item, Raster):
                items[index] = _occupied(item)
            else:
                items[index] = Polygon(item) if _is_xy(item) else _polygonal(item)
        except ProblemError as error:
            raise ProblemError(f"{name}[{index}]: {error}") from None
    return items


def _are_ready(items: list[Any]) -> Any:
    """Which items need no more checking. Shapely's are checked together, which is far quicker."""
    ready = np.array([isinstance(i, Shape) and not isinstance(i, Raster) for i in items], bool)
    if ready.all():
        return ready
    import shapely

    every = np.array([item if isinstance(item, shapely.Polygon) else None for item in items])
    every[shapely.get_num_coordinates(every) > MAX_VERTICES] = None
    with np.errstate(invalid="ignore"):
        return ready | (shapely.is_valid(every) & ~shapely.is_empty(every))


def _occupied(raster: Raster) -> Raster:
    if raster.values.dtype == bool:
        return raster
    if not np.isin(raster.values, (0, 1)).all():
        raise ProblemError(
            "the raster has numbers other than 0 and 1; give truth values, such as values > 50, or "
            "pass it as the density"
        )
    return Raster(raster.values == 1, raster.origin, raster.step)


def _polygonal(given: Any) -> Any:
    """The union of a geometry's polygons and closed lines."""
    import shapely

    if not isinstance(given, shapely.Geometry):
        geojson.check_planar(given)
        given = geojson.areas(getattr(given, "__geo_interface__", given))
    if shapely.get_num_coordinates(given) > MAX_GIVEN_VERTICES:
        raise _too_many(MAX_GIVEN, MAX_GIVEN_VERTICES, "before")
    parts = np.array([shapely.force_2d(given)])
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    if len(parts) > MAX_GIVEN:
        raise _too_many(MAX_GIVEN, MAX_GIVEN_VERTICES, "before")
    if not len(parts := parts[~shapely.is_empty(parts)]):
        raise ProblemError("the geometry is empty; give a polygon, or leave it out")
    for index in np.flatnonzero(~_are_ready(list(parts))):
        part = parts[index]
        if not (part.geom_type == "Polygon" or shapely.is_closed(part)):
            raise ProblemError(
                f"the geometry has a {part.geom_type}, which has no inside; give polygons or "
                "closed rings, or widen it with buffer"
            )
        parts[index] = Polygon(part)._geometry  # which says what is wrong with it
    whole = shapely.multipolygons(parts) if len(parts) > 1 else parts[0]
    return whole if whole.is_valid else union(parts)


def _geometry(shape: Any) -> Any:
    return shape._geometry if isinstance(shape, Area) else shape


def _own(shape: Any) -> Shape:
    return shape if isinstance(shape, Shape) else from_shapely(shape)


def _fits(shapes: list[Any], most_rings: int, most_vertices: int) -> bool:
    discs = sum(isinstance(shape, Disc) for shape in shapes)
    if discs == len(shapes):
        return discs <= most_rings
    import shapely

    if any(isinstance(s, Raster) and s._turns.sum(dtype=int) > MAX_VERTICES for s in shapes):
        raise _too_many(MAX_SHAPES, MAX_VERTICES, "after")
    parts = shapely.get_parts([_geometry(each) for each in shapes if not isinstance(each, Disc)])
    rings = len(parts) + shapely.get_num_interior_rings(parts).sum()
    vertices = shapely.get_num_coordinates(parts).sum() - rings
    return bool(discs + rings <= most_rings and vertices <= most_vertices)
