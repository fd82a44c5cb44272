"""Turns arguments into what the kernels take, or says what is wrong. Kernels check nothing."""

import math
import reprlib
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discrete.arrays import Floats, Indices

# A directed graph of this size takes 2 GB, and its arcs can be numbered in 32 bits.
MAX_ARCS = 50_000_000
# Node numbers may be given as floats, which are exact up to here.
MAX_NODES = 2**53


def whole(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an integer from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise ValueError(
            f"{name} is {reprlib.repr(value)}; give a whole number from {low:,} to {high:,}"
        )
    return int(value)


def real(name: str, value: Any, *, low: float = -math.inf, finite: bool = True) -> float:
    """Return `value` as a float no less than `low`. Text and truth values are not numbers."""
    number = math.nan
    if not isinstance(value, str | bytes | bool | np.bool_ | complex) and not np.ndim(value):
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
    if not number >= low or (finite and math.isinf(number)):
        wanted = "a finite number" if finite else "a number"
        floor = f", {low:g} or more" if low > -math.inf else ""
        raise ValueError(f"{name} is {reprlib.repr(value)}; give {wanted}{floor}")
    return number


def pair(name: str, value: Any) -> tuple[Any, Any]:
    """Return the two items of `value`."""
    try:
        if len(value) == 2:
            return value[0], value[1]
    except (TypeError, KeyError):
        pass
    raise ValueError(f"{name} is {reprlib.repr(value)}; give two numbers")


def _numbers(name: str, values: ArrayLike, wanted: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} is {reprlib.repr(values)}; give {wanted}")
    return array


def table(name: str, values: ArrayLike, columns: tuple[str, ...]) -> Floats:
    """Return `values` as contiguous rows of finite floats."""
    wanted = f"rows of finite numbers ({', '.join(columns)})"
    array = _numbers(name, values, wanted)
    if array.shape == (0,):
        array = array.reshape(0, len(columns))
    if array.shape[1:] != (len(columns),):
        raise ValueError(f"{name} has shape {array.shape}; give {wanted}")
    array = np.ascontiguousarray(array, dtype=np.float64)
    if not np.isfinite(array).all():
        row = np.argmin(np.isfinite(array).all(axis=1))
        raise ValueError(f"{name}[{row}] is {array[row].tolist()}; give {wanted}")
    return array


def columns(most: int, **named: ArrayLike) -> list[NDArray[Any]]:
    """Return flat arrays of one length, at most `most`, without copying them."""
    arrays = [_numbers(name, values, "one number per arc") for name, values in named.items()]
    if arrays[0].ndim != 1 or any(array.shape != arrays[0].shape for array in arrays):
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(named, arrays, strict=True))
        raise ValueError(f"the shapes are {shapes}; give flat arrays of one length")
    if len(arrays[0]) > most:
        raise ValueError(
            f"tails has {len(arrays[0]):,} entries, more than the {most:,} allowed; "
            "use a smaller graph"
        )
    return arrays


def node_numbers(name: str, array: NDArray[Any], nodes: int) -> tuple[Indices, int]:
    """Return `array` as integers below `nodes`, and the number of nodes that it implies."""
    if not array.size:
        return np.empty(0, dtype=np.int64), 0
    top = array.max()
    fractions = array.dtype.kind == "f" and (array != np.floor(array)).any()
    if fractions or array.min() < 0 or top.item() >= nodes:
        bad = np.argmax((array != np.floor(array)) | (array < 0) | (array >= np.float64(nodes)))
        raise ValueError(
            f"{name}[{bad}] is {array[bad]}; give a whole node number from 0 to {nodes - 1:,}"
        )
    return np.ascontiguousarray(array, dtype=np.int64), int(top) + 1


def amounts(name: str, array: NDArray[Any]) -> Floats:
    """Return `array` as floats that are neither negative nor NaN."""
    if array.size and not array.min() >= 0:
        bad = np.argmin(array >= 0)
        raise ValueError(f"{name}[{bad}] is {array[bad]}; give 0 or more, or inf to drop the arc")
    return np.ascontiguousarray(array, dtype=np.float64)
