"""Turns users' arguments into plain numbers, or says what is wrong with them."""

import math
import reprlib
from collections.abc import Mapping, Set
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from variational.errors import ProblemError

# The most points that a result gives at once: 160 MB of coordinates.
MAX_POINTS = 10_000_000


def finite(name: str, value: Any) -> float:
    """Return `value` as a finite float. Text and truth values are not numbers."""
    if not isinstance(value, str | bytes | bool | np.bool_ | complex):
        with suppress(TypeError, ValueError, OverflowError):
            if getattr(value, "shape", ()) == () and math.isfinite(number := float(value)):
                return number
    raise ProblemError(f"{name} is {reprlib.repr(value)}; give a finite real number")


def whole(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an integer from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise ProblemError(
            f"{name} is {reprlib.repr(value)}; give a whole number from {low:,} to {high:,}"
        )
    return int(value)


def tolerance(value: Any) -> float:
    """Return `value` as a relative tolerance that doubles can meet."""
    tol = finite("tol", value)
    if not 1e-12 <= tol <= 1e-2:
        raise ProblemError(f"tol is {tol:g}; use one from 1e-12 to 0.01")
    return tol


def effort(value: Any) -> float:
    """Return `value` as a multiple of the proof's budget."""
    multiple = finite("effort", value)
    if multiple < 0:
        raise ProblemError(f"effort is {multiple:g}; use 0 for the search alone, 1, or more")
    return multiple


def row(name: str, value: Any, sizes: range, wanted: str) -> list[Any]:
    """Return the items of an ordered collection whose length is in `sizes`."""
    try:
        if not isinstance(value, str | bytes | Mapping | Set) and len(value) in sizes:
            return list(value)
    except TypeError:
        pass
    raise ProblemError(f"{name} is {reprlib.repr(value)}; give {wanted}")


def point(name: str, value: Any) -> tuple[float, float]:
    """Return `value` as a pair of finite floats."""
    x, y = row(name, value, range(2, 3), "two numbers (x, y)")
    return finite(f"{name} x", x), finite(f"{name} y", y)


def polyline(vertices: ArrayLike) -> NDArray[np.float64]:
    """Return `vertices` as a finite array of shape (k, 2), with k at least 2."""
    wanted = "give at least two rows of real numbers (x, y)"
    try:
        array = np.asarray(vertices)
        if array.dtype.kind not in "iufO":
            raise TypeError
        points = array.astype(np.float64)
    except (TypeError, ValueError):
        raise ProblemError(f"vertices are {reprlib.repr(vertices)}; {wanted}") from None
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2:
        raise ProblemError(f"vertices have shape {points.shape}; {wanted}")
    bad = np.flatnonzero(~np.isfinite(points).all(axis=1))
    if bad.size:
        raise ProblemError(f"vertices[{bad[0]}] is {points[bad[0]].tolist()}; give finite numbers")
    return points
