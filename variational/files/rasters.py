"""Rasters of numbers: .npy arrays, ESRI ASCII grids, and the form that our own JSON holds."""

import base64
import io
import math
import re
import reprlib
import zlib
from typing import Any

import numpy as np

from variational import checks
from variational.errors import ProblemError, about
from variational.files.arrays import NPY, load_array
from variational.files.text import FilePath, fault, read_bytes, text_of
from variational.raster import MAX_CELLS, MAX_SAMPLES, Raster, check_size

# Room for the most samples at full precision, as text.
MAX_RASTER_BYTES = 110_000_000
# A raster of up to this many cells is stored as lists, which people can read.
MAX_LISTED = 2500

_HEADER_LINE = re.compile(r"\s*([A-Za-z_]+)[ \t]+(\S+)[ \t]*(?=\n)")
_HEADER_KEYS = "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value"
# What the format takes for no data if the header does not say.
_NO_DATA = -9999.0


def read_raster(path: FilePath, *, origin: Any = None, step: float | None = None) -> Raster:
    """Read a raster of costs, or of truth values.

    Parameters
    ----------
    path : str or path-like
        An ESRI ASCII grid, whose first row is the highest; or a .npy array, whose row 0 is the
        lowest.
    origin : (float, float), optional
        The lower left corner of an array; (0, 0) if not given. A grid states its own.
    step : float, optional
        The side of an array's cell; 1 if not given.

    Returns
    -------
    Raster
        The values, with NaN for no data.

    Raises
    ------
    ProblemError
        If the file is missing, broken or too large.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> lines = ["ncols 1", "nrows 2", "xllcorner 0", "yllcorner 0", "cellsize 5", "7", "8"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "costs.asc")
    ...     _ = file.write_text("\\n".join(lines))
    ...     read_raster(file).values.tolist()
    [[8.0], [7.0]]
    """
    return raster_in(path, read_bytes(path, MAX_RASTER_BYTES), origin, step)


def raster_in(path: FilePath, data: bytes, origin: Any, step: Any) -> Raster:
    """The raster in a file's bytes."""
    if data.startswith(NPY):
        with about(path):
            return placed(load_array(data, _check_array), origin, step)
    text = text_of(path, data)
    if not is_grid(text):
        raise fault(path, None, "this is no raster; give a .npy array or an ESRI ASCII grid")
    refuse_placing(path, origin, step)
    return _grid(path, text)


def placed(values: Any, origin: Any, step: Any) -> Raster:
    return Raster(values, (0, 0) if origin is None else origin, 1 if step is None else step)


def refuse_placing(path: FilePath, origin: Any, step: Any) -> None:
    if origin is not None or step is not None:
        raise fault(path, None, "the file says where it lies; leave out origin and step")


def is_grid(text: str) -> bool:
    first = _HEADER_LINE.match(text)
    return first is not None and first[1].lower() in _HEADER_KEYS.split()


def _check_array(shape: tuple[int, ...], kind: np.dtype[Any]) -> None:
    if len(shape) != 2 or kind.kind not in "biuf":
        raise ProblemError(
            f"the array has the shape {shape} and the type {kind}; save one of rows and columns, "
            "of numbers or of truth values"
        )
    check_size(*shape, MAX_CELLS if kind.kind == "b" else MAX_SAMPLES)


def _grid(path: FilePath, text: str) -> Raster:
    header, end = dict[str, float](), 0
    while (line := _HEADER_LINE.match(text, end)) and not _is_number(line[1]):
        key, end = line[1].lower(), line.end()
        if key not in _HEADER_KEYS.split() or key in header or not _is_number(line[2]):
            cause = f"{reprlib.repr(line[0].strip())} is not a line of a grid's header, or is given"
            remedy = "write ncols, nrows, xllcorner, yllcorner and cellsize, each with a number"
            raise fault(path, text.count("\n", 0, end) + 1, f"{cause} twice; {remedy}")
        header[key] = float(line[2].replace(",", "."))
    with about(path):
        rows, columns, origin, step = _layout(header)
    values = _numbers(path, text, end, rows * columns).reshape(rows, columns)[::-1]
    # A program that holds singles may print the same number to different digits.
    missing = np.isclose(values, header.get("nodata_value", _NO_DATA), rtol=1e-7, atol=0)
    with about(path):
        return Raster(np.where(missing, np.nan, values), origin, step)


def _layout(header: dict[str, float]) -> tuple[int, int, list[float], float]:
    def one_of(*keys: str) -> tuple[str, float]:
        if len(given := [key for key in keys if key in header]) != 1:
            raise ProblemError(f"the header needs {' or '.join(keys)}; give it once")
        return given[0], checks.finite(given[0], header[given[0]])

    rows, columns = (
        checks.whole(key, int(value) if value.is_integer() else value, 1, 2**62)
        for key, value in (one_of("nrows"), one_of("ncols"))
    )
    check_size(rows, columns, MAX_SAMPLES)
    step = one_of("cellsize", "dx")[1]
    if one_of("cellsize", "dy")[1] != step:
        raise ProblemError("the cells are not square; resample the grid so that dx equals dy")
    corners = [one_of(f"{axis}llcorner", f"{axis}llcenter") for axis in "xy"]
    return (
        rows,
        columns,
        [value - step / 2 * key.endswith("center") for key, value in corners],
        step,
    )


def _is_number(word: str) -> bool:
    try:
        float(word.replace(",", "."))
    except ValueError:
        return False
    return True


def _numbers(path: FilePath, text: str, start: int, count: int) -> Any:
    """The cells, however they are broken into lines. A comma is a decimal one."""
    words = text[start:].replace(",", ".").split(maxsplit=count)
    if len(words) != count:
        found = f"only {len(words):,}" if len(words) < count else "more"
        cause = f"the header promises {count:,} cells, and there are {found}"
        raise fault(path, None, f"{cause}; part them with spaces, or export the grid again")
    try:
        return np.array(words, dtype=float)
    except ValueError:
        place = next(w for w in re.compile(r"\S+").finditer(text, start) if not _is_number(w[0]))
        cause = f"the cell {reprlib.repr(place[0])} is not a number; write NODATA_value for no data"
        raise fault(path, text.count("\n", 0, place.start()) + 1, cause) from None


def stored(raster: Raster) -> object:
    """A raster's values as JSON: rows, or for many of them, a .npy array in zlib and base 64."""
    if raster.values.size <= MAX_LISTED:
        return raster.values.tolist()
    np.save(stream := io.BytesIO(), raster.values)
    return {"packed": base64.b64encode(zlib.compress(stream.getvalue(), 1)).decode()}


def restored(value: Any) -> Any:
    """The values that `stored` gave. Null is no data."""
    if isinstance(value, list) and all(isinstance(row, list) for row in value):
        return [[math.nan if cell is None else cell for cell in row] for row in value]
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(value["packed"]), MAX_RASTER_BYTES)
    except (KeyError, TypeError, ValueError, zlib.error):
        raise ProblemError(
            f"raster is {reprlib.repr(value)}; give the name of a file, or a list of rows"
        ) from None
    return load_array(data, _check_array)
