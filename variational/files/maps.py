"""Occupancy maps: those of ROS, and those of the Moving AI benchmarks."""

import io
import re
import reprlib
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from variational import checks
from variational.errors import ProblemError, about, warn
from variational.files.rasters import MAX_RASTER_BYTES
from variational.files.text import FilePath, fault, read_bytes
from variational.geometries import shape_of
from variational.raster import MAX_CELLS, Raster, check_size
from variational.shapes import Shape

# A map's YAML has seven short lines.
MAX_YAML = 10_000
# The grey in which ROS saves a cell that it has not seen.
UNKNOWN_GREY = 205

_ROS_KEYS = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_IMAGE_FORMATS = ("PPM", "PNG", "BMP", "GIF", "JPEG", "TIFF")
_MOVING_AI = re.compile(
    r"\s*type[ \t]+\w+\s+height[ \t]+(\d{1,9})\s+width[ \t]+(\d{1,9})\s+map[ \t]*\n", re.IGNORECASE
)
# Ground, ground and swamp; and then out of bounds, twice, trees, and water.
_PASSABLE, _BLOCKED = ".GS", "@OTW"


class Map(NamedTuple):
    """The `free` cells, with row 0 the lowest. They are turned by `yaw` about the `origin`."""

    free: NDArray[np.bool_]
    origin: tuple[float, float] = (0.0, 0.0)
    step: float = 1.0
    yaw: float = 0.0

    def shape(self, *, inside: bool) -> Shape:
        """What keeps a path on the free cells, as a shape to keep `inside` or to keep out of."""
        if inside:
            cells = Raster(self.free, self.origin, self.step)
        else:  # with a frame, since nothing is known of what lies beyond
            corner = np.subtract(self.origin, self.step)
            cells = Raster(np.pad(~self.free, 1, constant_values=True), corner, self.step)
        if not self.yaw:
            return cells
        from shapely.affinity import rotate

        return shape_of(rotate(shape_of(cells)._geometry, self.yaw, self.origin, use_radians=True))


def is_moving_ai(text: str) -> bool:
    return re.match(r"\s*type[ \t]+\w+\s*\n", text, re.IGNORECASE) is not None


def moving_ai(path: FilePath, text: str) -> Map:
    """Its y counts down the file, so its first line is the lowest row here."""
    if not (header := _MOVING_AI.match(text)):
        raise fault(path, None, "the map must begin with the lines type, height, width and map")
    rows, columns, first = int(header[1]), int(header[2]), header[0].count("\n") + 1
    with about(path):
        check_size(rows + 2, columns + 2, MAX_CELLS)
    lines = [line.rstrip() for line in text[header.end() :].rstrip().split("\n", rows)]
    if len(lines) != rows:
        raise fault(path, None, f"the map does not have the {rows:,} rows of its height; mend that")
    for number, line in enumerate(lines, first):
        if len(line) != columns:
            cause = f"the row has {len(line):,} cells; give each the width, {columns:,}"
            raise fault(path, number, cause)
        if other := line.lstrip(_PASSABLE + _BLOCKED):
            cause = f"{other[0]!r} is no terrain; use one of {_PASSABLE} or of {_BLOCKED}"
            raise fault(path, number, cause)
    cells = np.frombuffer("".join(lines).encode(), dtype=np.uint8).reshape(rows, columns)
    return Map(np.isin(cells, list(_PASSABLE.encode())))


def is_ros(text: str) -> bool:
    return re.search(r"(?m)^\s*(?:image|resolution)\s*:", text[:MAX_YAML]) is not None


def ros_settings(path: FilePath, text: str) -> dict[str, Any]:
    """The keys of a map's YAML. Every value is text, so no tag builds an object."""
    import yaml

    if len(text) > MAX_YAML:
        raise fault(path, None, f"a map's YAML has at most {MAX_YAML:,} characters; shorten it")
    try:
        settings = yaml.load(text.replace("\xa0", " "), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        line = getattr(getattr(error, "problem_mark", None), "line", None)
        cause = f"not valid YAML ({getattr(error, 'problem', 'too deep')}); write key: value"
        raise fault(path, None if line is None else line + 1, cause) from None
    for key in _ROS_KEYS:
        if not isinstance(settings, dict) or key not in settings:
            raise fault(path, None, f"the key {key!r} is missing; add it")
    if not isinstance(settings["image"], str) or not settings["image"]:
        raise fault(path, None, "image is not a name; give that of the map's image file")
    return {**settings, "image": Path(path).parent / settings["image"]}


def ros(path: FilePath, text: str) -> Map:
    """Only a cell that map_server calls free is. The image's last row is the lowest."""
    settings = ros_settings(path, text)
    with about(path):
        pose = checks.row("origin", settings["origin"], range(3, 4), "[x, y, yaw]")
        x, y, yaw = (_number("origin", value) for value in pose)
        step, occupied, free = (
            _number(key, settings[key]) for key in ("resolution", "occupied_thresh", "free_thresh")
        )
        if not (step > 0 and 0 <= free <= occupied <= 1):
            raise ProblemError(
                "give a resolution above 0, and 0 ≤ free_thresh ≤ occupied_thresh ≤ 1"
            )
        negate = _choice("negate", settings["negate"], ("0", "false", "1", "true")) > 1
        mode = _choice("mode", settings.get("mode", "trinary"), ("trinary", "scale", "raw"))
    grey, opaque = _pixels(settings["image"])
    # In the raw mode, a grey is the occupancy in per cent, and one over 100 is unknown.
    occupancy = np.arange(256) / 100 if mode == 2 else np.arange(256)[:: 1 if negate else -1] / 255
    is_free = (np.interp(np.arange(766) / 3, np.arange(256), occupancy) < free)[grey] & opaque
    if mode == 0 and not negate and (is_free & (grey == 3 * UNKNOWN_GREY)).any():
        with about(path):
            warn(
                f"with free_thresh {free:g}, the grey {UNKNOWN_GREY} that ROS saves for unknown "
                "cells was read as free, as map_server does; set it to 0.196 to block them"
            )
    return Map(is_free[::-1], (x, y), step, yaw)


def _number(name: str, text: Any) -> float:
    try:
        return checks.finite(name, float(text))
    except (TypeError, ValueError):
        raise ProblemError(f"{name} has {reprlib.repr(text)}; give a finite number") from None


def _choice(name: str, text: Any, choices: tuple[str, ...]) -> int:
    if not isinstance(text, str) or text.lower() not in choices:
        raise ProblemError(f"{name} is {reprlib.repr(text)}; give one of {', '.join(choices)}")
    return choices.index(text.lower())


def _pixels(path: Path) -> tuple[NDArray[np.uint16], NDArray[np.bool_]]:
    """The sum of each pixel's three colours, and whether it is opaque."""
    from PIL import Image

    data = read_bytes(path, MAX_RASTER_BYTES)
    with about(path), warnings.catch_warnings():
        warnings.simplefilter("ignore", Image.DecompressionBombWarning)
        try:
            image = Image.open(io.BytesIO(data), formats=_IMAGE_FORMATS)
            check_size(image.height + 2, image.width + 2, MAX_CELLS)
            if image.mode.startswith("I"):  # 16 bits, which Pillow would clip and not scale
                return 3 * (np.asarray(image) // 257).astype(np.uint16), np.array(True)
            pixels = np.asarray(image.convert("RGBA"))
        except ProblemError:
            raise
        except Image.DecompressionBombError:
            raise ProblemError(f"the image has over {MAX_CELLS:,} cells; crop it") from None
        except Exception:  # a decoder fails in many ways
            raise ProblemError("the image cannot be read; save it again as PGM or PNG") from None
    return pixels[..., :3].sum(axis=2, dtype=np.uint16), pixels[..., 3] == 255
