"""Shapes from files: GeoJSON, WKT, occupancy maps and arrays. The content tells which it is."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from variational import geojson
from variational.errors import ProblemError, about
from variational.files import maps, rasters
from variational.files.arrays import NPY
from variational.files.documents import looks_like_json, parse_json
from variational.files.text import (
    MAX_PROBLEM_BYTES,
    FilePath,
    fault,
    read_bytes,
    read_text,
    text_of,
)
from variational.files.wkt import parse_areas
from variational.geometries import shape_of
from variational.shapes import Shape
from variational.tables.wkt import looks_like_wkt


def read_shape(
    path: FilePath, *, inside: bool = False, origin: Any = None, step: float | None = None
) -> Shape:
    """Read all that a file shows as one shape, for `keep_out` or `keep_in`.

    Parameters
    ----------
    path : str or path-like
        Polygons in GeoJSON or WKT, a ROS map's YAML, a Moving AI map, or a raster of 0 and 1.
    inside : bool
        Whether it is for `keep_in`. A map then gives its free cells, and otherwise all the others
        and a frame round them. It makes no difference to any other file.
    origin : (float, float), optional
        The lower left corner of a .npy array; (0, 0) if not given.
    step : float, optional
        The side of that array's cell; 1 if not given.

    Returns
    -------
    Polygon, Raster, or a shape of several polygons
        The union of the file's polygons or cells.

    Raises
    ------
    ProblemError
        If the file is missing, broken or too large, or is in degrees.

    Warns
    -----
    InputWarning
        If it was read in the likeliest way, but could mean something else.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "shed.wkt")
    ...     _ = file.write_text("POLYGON ((0 0, 4 0, 0 3, 0 0))")
    ...     read_shape(file)
    Polygon(vertices=((0.0, 0.0), (4.0, 0.0), (0.0, 3.0)))
    """
    data = read_bytes(path, rasters.MAX_RASTER_BYTES)
    if data.startswith(NPY) or rasters.is_grid(text := text_of(path, data)):
        raster = rasters.raster_in(path, data, origin, step)
        with about(path):
            return shape_of(raster)
    rasters.refuse_placing(path, origin, step)
    if maps.is_moving_ai(text) or maps.is_ros(text):
        found = (maps.moving_ai if maps.is_moving_ai(text) else maps.ros)(path, text)
        with about(path):
            return shape_of(found.shape(inside=inside))
    if len(data) > MAX_PROBLEM_BYTES:
        cause = f"polygons may take {MAX_PROBLEM_BYTES / 1e6:g} MB, and the file is larger"
        raise fault(path, None, f"{cause}; clip or simplify them")
    is_json = looks_like_json(text) or Path(path).suffix.lower() in (".json", ".geojson")
    document = parse_json(path, text) if is_json else None
    with about(path):
        if looks_like_wkt(text):
            return shape_of(parse_areas(text))
        if not geojson.is_geojson(document):
            raise ProblemError(
                "there are no shapes in this; give GeoJSON, WKT, a ROS map's YAML, a Moving AI "
                "map or a .npy array"
            )
        shape = shape_of(document)
        if not re.search(r'"crs"\s*:', text):
            geojson.doubt_degrees(np.reshape(shape._geometry.bounds, (2, 2)))
        return shape


def with_image(path: Path) -> list[Path]:
    """A file of shapes, and the image that it names if it is a ROS map."""
    try:
        return [path, maps.ros_settings(path, read_text(path, 4 * maps.MAX_YAML))["image"]]
    except ProblemError:
        return [path]
