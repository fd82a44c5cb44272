"""Values on a lattice of square cells: a map of obstacles, or samples of a density."""

import hashlib
import math
import reprlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from variational import checks, tables
from variational.errors import ProblemError

# A map from a robot's mapping tool is often 4,000 cells a side. A density takes about 100 bytes a
# cell while it is solved, and 11 in a stored trajectory.
MAX_CELLS, MAX_SAMPLES = 5000**2, 2048**2
# A cell is at least this share of its coordinates, or doubles could not tell where in it a path is.
FINEST = 1e-10


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Raster:
    """Values on square cells. Immutable.

    `values[i, j]` is the cell from origin + step·(j, i) to origin + step·(j + 1, i + 1), so row 0
    is the lowest. Turn an image over with `image[::-1]`.

    As a shape, it is its true cells as closed squares. As a density, its values are samples of a
    smooth field at the cells' centres; the path then stays on the cells that have data.

    Parameters
    ----------
    values : array_like of shape (rows, columns)
        Truth values, or numbers. NaN, infinity and a mask each mean no data.
    origin : (float, float)
        The lower left corner of the whole.
    step : float
        The side of a cell.

    Raises
    ------
    ProblemError
        If a value is malformed, or there are over 25 million truth values or 2048² numbers.

    Examples
    --------
    >>> from variational import Problem, solve
    >>> wall = Raster([[True], [True], [True]], origin=(4, -6), step=3)
    >>> round(solve(Problem((0, 0), (11, 0), keep_out=[wall])).length, 6)
    13.0
    """

    values: NDArray[Any]
    origin: tuple[float, float]
    step: float

    def __init__(self, values: ArrayLike, origin: ArrayLike = (0, 0), step: float = 1) -> None:
        array, corner = _checked(values), tables.point("origin", origin)
        step = checks.finite("step", step)
        reach = max(map(abs, corner)) + step * max(array.shape)
        if not (math.isfinite(reach) and step > FINEST * max(map(abs, corner))):
            raise ProblemError(
                f"step is {step:g}; use one above 0 that a double can resolve beside the origin"
            )
        array.flags.writeable = False
        vars(self).update(values=array, origin=corner, step=step)

    @cached_property
    def _digest(self) -> str:
        header = repr((self.values.dtype.kind, self.values.shape, self.origin, self.step))
        return hashlib.sha256(header.encode() + self.values.tobytes()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Raster) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Raster, (self.values, self.origin, self.step)

    def __repr__(self) -> str:
        rows, columns = self.values.shape
        return f"Raster(<{rows} × {columns}>, origin={self.origin}, step={self.step})"

    @cached_property
    def _with_data(self) -> "Raster":
        """The cells that have a number."""
        return Raster(~np.isnan(self.values), self.origin, self.step)

    @cached_property
    def _turns(self) -> NDArray[np.uint8]:
        """How many times the outline of the true cells turns at each corner of a cell."""
        cells = np.pad(self.values != 0, 1)
        along = cells[:, 1:] ^ cells[:, :-1]
        crossed = along[1:] & along[:-1] & (cells[1:, 1:] ^ cells[:-1, 1:])
        return np.asarray((along[1:] ^ along[:-1]).view(np.uint8) + 2 * crossed.view(np.uint8))

    @cached_property
    def _geometry(self) -> Any:
        """The cells that are not 0, as a shapely multipolygon."""
        import shapely

        i, j = np.nonzero(self._turns)
        corners = np.column_stack([j, i]).repeat(self._turns[i, j], axis=0)
        # Along any row or column, the outline runs from the first turn to the second, and so on.
        by_columns = corners[np.argsort(corners[:, 0], kind="stable")]
        sides = shapely.linestrings(np.concatenate([corners, by_columns]).reshape(-1, 2, 2))
        faces = shapely.get_parts(shapely.polygonize(sides))
        j, i = shapely.get_coordinates(shapely.point_on_surface(faces)).astype(int).T
        whole = shapely.MultiPolygon(list(faces[self.values[i, j] != 0]))
        return shapely.transform(whole, lambda corners: self.origin + self.step * corners)


def check_size(rows: int, columns: int, most: int) -> None:
    """Refuse a raster by its shape, before its values are read."""
    if rows * columns > most:
        raise ProblemError(
            f"the raster has {rows:,} × {columns:,} cells, and {most:,} are allowed; crop it, or "
            "use larger cells"
        )


def _checked(values: Any) -> NDArray[Any]:
    """A copy of the values: truth values, or doubles with NaN for no data."""
    try:
        array = np.ma.asanyarray(values)
    except (TypeError, ValueError):
        array = np.ma.asanyarray([])
    if array.ndim != 2 or not array.size or array.dtype.kind not in "biuf":
        shown = f"an array of shape {array.shape} and type {array.dtype}"
        raise ProblemError(
            f"values are {shown if isinstance(values, np.ndarray) else reprlib.repr(values)}; give "
            "rows of equal length, of numbers or of truth values"
        )
    check_size(len(array), array.shape[1], MAX_CELLS if array.dtype.kind == "b" else MAX_SAMPLES)
    if array.dtype.kind == "b":
        if np.ma.is_masked(array):
            raise ProblemError("some truth values are masked; fill them, as by values.filled(True)")
        return np.array(array, order="C")
    numbers = np.array(array.astype(np.float64).filled(np.nan), order="C")
    numbers[~(numbers < np.inf)] = np.nan
    return numbers
