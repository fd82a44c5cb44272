"""A problem's shapes and its density as parts of a document, in both directions."""

import reprlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from variational import checks
from variational.errors import ProblemError
from variational.files import rasters
from variational.files.keys import LABELS, check_keys, each, point_from
from variational.files.shapes import read_shape, with_image
from variational.geometries import MAX_GIVEN, MAX_GIVEN_VERTICES, shape_of
from variational.raster import Raster
from variational.shapes import MAX_VERTICES, Disc, MultiPolygon, Polygon, Shape

_PLACING = ("origin", "step")
_POLYGON_KEYS = ("vertices", "holes")
_SHAPE_KEYS = ("centre", "radius", "box", *_POLYGON_KEYS, "parts", "file", "raster", *_PLACING)

# What stands for a raster's values in a document.
Storing = Callable[[Raster], object]


def shapes_from(key: str, values: object, folder: Path) -> list[Shape]:
    """Return the shapes of keep_in or keep_out. Files are looked for in `folder`."""
    values = [values] if isinstance(values, Mapping) else values
    wanted = f'a list of at most {MAX_GIVEN:,} shapes, such as [{{ file = "sheds.geojson" }}]'
    listed = checks.row(key, values, range(MAX_GIVEN + 1), wanted)
    rings = [value.get("vertices") for value in listed if isinstance(value, Mapping)]
    if sum(len(ring) for ring in rings if isinstance(ring, list)) > MAX_GIVEN_VERTICES:
        raise ProblemError(f"{key} has over {MAX_GIVEN_VERTICES:,} vertices; simplify the shapes")
    return each(key, listed, lambda value: _shape(value, folder, key == "keep_in"))


def _shape(value: object, folder: Path, inside: bool) -> Shape:
    wanted = "give a box, or vertices, or a centre and a radius, or a file"
    if not isinstance(value, Mapping):
        raise ProblemError(f"the shape is {reprlib.repr(value)}; in a table of its own, {wanted}")
    if "centre" not in value:
        value = {"centre" if key == "center" else key: item for key, item in value.items()}
    check_keys(value, (*_SHAPE_KEYS, *LABELS), ())
    keys = sorted(set(value).difference(LABELS))
    if keys == ["centre", "radius"]:
        return Disc(*point_from("centre", value["centre"]), value["radius"])
    if keys == ["box"]:
        return Polygon.box(
            *checks.row("box", value["box"], range(4, 5), "[xmin, ymin, xmax, ymax]")
        )
    if keys in (["vertices"], ["holes", "vertices"]):
        return _polygon(value)
    if keys == ["parts"]:
        parts = checks.row("parts", value["parts"], range(1, MAX_GIVEN + 1), "a list of polygons")
        return shape_of(MultiPolygon(tuple(each("parts", parts, _polygon)))._geometry)
    if set(keys).difference(_PLACING) == {"raster"}:
        return _raster(value, folder)
    if set(keys).difference(_PLACING) == {"file"}:
        return read_shape(_file("file", value["file"], folder), inside=inside, **_placing(value))
    raise ProblemError(f"the shape has the keys {keys}; {wanted}")


def _polygon(value: Any) -> Polygon:
    if not isinstance(value, Mapping):
        raise ProblemError(f"the polygon is {reprlib.repr(value)}; give a table with its vertices")
    check_keys(value, (*_POLYGON_KEYS, *LABELS), ("vertices",))
    holes = checks.row("holes", value.get("holes", []), range(MAX_GIVEN), "a list of rings")
    inner = [_ring(f"holes[{k}]", hole) for k, hole in enumerate(holes)]
    return Polygon(_ring("vertices", value["vertices"]), inner)


def _ring(name: str, value: object) -> list[tuple[float, float]]:
    wanted = f"a list of at most {MAX_VERTICES:,} [x, y] pairs"
    rows = checks.row(name, value, range(MAX_VERTICES + 2), wanted)
    return [point_from(f"{name}[{k}]", row) for k, row in enumerate(rows)]


def density_from(value: object, folder: Path) -> object:
    """Return a density as `Problem` takes it."""
    if not isinstance(value, Mapping):
        return value
    check_keys(value, ("raster", *_PLACING, *LABELS), ("raster",))
    return _raster(value, folder)


def _raster(value: Mapping[str, Any], folder: Path) -> Raster:
    if isinstance(value["raster"], str):
        return rasters.read_raster(_file("raster", value["raster"], folder), **_placing(value))
    return rasters.placed(rasters.restored(value["raster"]), **_placing(value))


def _placing(value: Mapping[str, Any]) -> dict[str, Any]:
    origin = point_from("origin", value["origin"]) if "origin" in value else None
    return {"origin": origin, "step": value.get("step")}


def _file(key: str, name: object, folder: Path) -> Path:
    if not isinstance(name, str) or not name.strip():
        raise ProblemError(f"{key} is {reprlib.repr(name)}; give the name of a file")
    return folder / name


def files_of(value: object, folder: Path) -> list[Path]:
    """Return the files that a density or a list of shapes names, however malformed it is."""
    listed = value if isinstance(value, list) else [value]
    names = [v.get(key) for v in listed if isinstance(v, Mapping) for key in ("file", "raster")]
    return [file for name in names if isinstance(name, str) for file in with_image(folder / name)]


def shape_document(shape: Shape, storing: Storing) -> dict[str, Any]:
    """Return what `shapes_from` reads for one shape, and `density_from` for a raster."""
    if isinstance(shape, Disc):
        return {"centre": (shape.x, shape.y), "radius": shape.radius}
    if isinstance(shape, Raster):
        return {"raster": storing(shape), "origin": shape.origin, "step": shape.step}
    if isinstance(shape, MultiPolygon):
        return {"parts": [shape_document(part, storing) for part in shape.parts]}
    return {"vertices": shape.vertices} | ({"holes": shape.holes} if shape.holes else {})
