"""Points, paths and radars from the objects that users hold them in. Names win over positions."""

import math
import reprlib
from array import ArrayType
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from variational import checks, geojson, headings
from variational.errors import ProblemError, warn
from variational.headings import RADARS, VERTICES, Schema

# A smooth path becomes this many vertices, which keeps its risk to about a millionth.
SAMPLES = 2001


class Rows(NamedTuple):
    """Rows in the usual order of the columns, not yet checked, and their headings."""

    values: Any
    headings: tuple[str, ...] = ()


class _Named(NamedTuple):
    """Columns, or the cells of one row. Unless `ordered`, their positions mean nothing."""

    names: tuple[str, ...]
    values: Sequence[Any]
    ordered: bool = True


def point(name: str, value: Any) -> tuple[float, float]:
    """Return a pair, or anything with an x and a y, as two finite floats."""
    if record := _record(value):
        try:
            value = _pick(record.values, _positions(record, VERTICES, single=True))
        except ProblemError as error:
            raise ProblemError(f"{name} is {reprlib.repr(value)}: {error}") from None
    return checks.point(name, value)


def polyline(vertices: Any) -> NDArray[np.float64]:
    """Return a path in any form as a finite array of shape (k, 2), with k at least 2."""
    return checks.polyline(rows_of(vertices, VERTICES, checks.MAX_POINTS).values)


def rows_of(value: Any, schema: Schema, most: int) -> Rows:
    """Return the rows of a table in any form, or `value` as it is if it is no table.

    An iterator is read up to one row more than `most`.
    """
    value = _unwrapped(value, schema)
    if table := _columns(value):
        return _from_columns(table, schema)
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return Rows(value)
    if isinstance(value, Set) and schema is VERTICES:  # it has no order
        return Rows(value)
    if hasattr(value, "__array__") and np.asarray(value).dtype.kind != "O":
        array = _array(value)
        turned = array.ndim == 2 and _on_its_side(len(array), array.shape[1], schema)
        return Rows(array.T if turned else array)
    items = list(islice(value, most + 1))
    if 2 <= len(items) <= len(schema.names) and (table := _side_by_side(items, schema)):
        return _from_columns(table, schema)
    arrays = type(value) is tuple and all(isinstance(item, np.ndarray) for item in items)
    if arrays and schema is RADARS and 2 <= len(items) <= len(schema.names):
        warn(
            f"each of the {len(items)} arrays was taken for a radar; if so, give them in a list, "
            "and if they are columns, give {'x': xs, 'y': ys}"
        )
    return _from_records(items, schema)


def _unwrapped(value: Any, schema: Schema) -> Any:
    """Take the coordinates out of our own results and out of geometries."""
    if schema is VERTICES and not _columns(value):
        if hasattr(value, "vertices"):
            return value.vertices
        if sampled := getattr(value, "_polyline", None) or getattr(value, "points", None):
            return sampled(SAMPLES) if callable(sampled) else value
    geojson.check_planar(value)
    shape = getattr(value, "__geo_interface__", value)
    if geojson.is_geojson(shape) and not (schema is VERTICES and _names_axes(value)):
        return geojson.line(shape) if schema is VERTICES else geojson.points(shape)
    return value


def _names_axes(value: Any) -> bool:
    return bool((table := _columns(value)) and headings.names_axes(table.names))


def _array(value: Any) -> NDArray[Any]:
    """A masked cell is a missing one, whatever lies under the mask."""
    if np.ma.is_masked(value):
        return np.asarray(value.astype(np.float64).filled(np.nan))
    return np.asarray(value)


def _is_column(value: Any) -> bool:
    return isinstance(value, list | tuple | range | ArrayType) or getattr(value, "ndim", 0) == 1


def _columns(value: Any) -> _Named | None:
    """The columns of a data frame, a structured array, or a mapping or named tuple of columns."""
    fields = getattr(getattr(value, "dtype", None), "names", None)
    if fields and value.ndim == 1:
        return _Named(fields, [value[field] for field in fields])
    if hasattr(value, "columns") and hasattr(value, "__getitem__"):
        labels = list(getattr(value, "column_names", value.columns))
        if len(set(labels)) < len(labels):
            raise ProblemError(
                f"two of the columns {reprlib.repr(labels)} share a name; rename one"
            )
        return _Named(tuple(map(str, labels)), [np.asarray(value[label]) for label in labels])
    if isinstance(value, Mapping) or hasattr(value, "_asdict"):
        given = value if isinstance(value, Mapping) else value._asdict()
        # pandas' to_dict gives each column as a mapping from its index.
        columns = {
            str(key): list(item.values()) if isinstance(item, Mapping) else item
            for key, item in given.items()
            if _is_column(item) or isinstance(item, Mapping)
        }
        if headings.names_axes(list(columns)):
            indexed = [list(item) for item in given.values() if isinstance(item, Mapping)]
            if any(set(a) == set(indexed[0]) and a != indexed[0] for a in indexed):
                raise ProblemError("the columns list their rows in different orders; sort them")
            size = max(map(len, columns.values()))
            alike = {str(k): [v] * size for k, v in given.items() if isinstance(v, Number)}
            return _Named((*columns, *alike), [*columns.values(), *alike.values()], ordered=False)
    return None


def _on_its_side(rows: int, columns: int, schema: Schema) -> bool:
    return 2 <= rows <= len(schema.names) < columns


def _side_by_side(items: Sequence[Any], schema: Schema) -> _Named | None:
    """`(xs, ys)`: columns that have names of their own, or are too long to be rows."""
    if not all(_is_column(item) and not hasattr(item, "_fields") for item in items):
        return None
    names = tuple(str(getattr(item, "name", "")) for item in items)
    if headings.names_axes(names):
        return _Named(names, items)
    if _on_its_side(len(items), min(map(len, items)), schema) and not any(map(_names, items)):
        return _Named(schema.names[: len(items)], items)
    return None


def _names(value: Any) -> bool:
    return bool((record := _record(value)) and headings.names_axes(record.names))


def _from_columns(table: _Named, schema: Schema) -> Rows:
    positions = _positions(table, schema, single=False)
    columns = {name: table.values[c] for name, c in positions.items()}
    for name, column in columns.items():
        if len(column) != len(columns["x"]):
            sizes = f"x has {len(columns['x'])} values and {name} has {len(column)}"
            raise ProblemError(f"{sizes}; give as many of each")
    cells = (_array(c).tolist() if hasattr(c, "__array__") else c for c in columns.values())
    places = {name: place for place, name in enumerate(columns)}
    rows = list(zip(*cells, strict=True))
    rows = rows if len(places) == 2 else [_pick(row, places) for row in rows]
    return Rows(rows, tuple(table.names[c] for c in positions.values()))


def _record(value: Any) -> _Named | None:
    """The cells of a row that has names for them."""
    if type(value) in (tuple, list, np.ndarray):
        return None
    if isinstance(value, Mapping):
        return _Named(tuple(map(str, value)), list(value.values()), ordered=False)
    fields = getattr(value, "_fields", None) or getattr(getattr(value, "dtype", 0), "names", None)
    if fields:
        skip = int(fields[0] == "Index")  # what `itertuples` puts first
        return _Named(tuple(fields[skip:]), list(value)[skip:])
    if callable(getattr(value, "keys", None)):
        return _Named(tuple(map(str, value.keys())), list(value))
    if hasattr(value, "x") and hasattr(value, "y"):
        names = tuple(name for name in RADARS.names if hasattr(value, name))
        return _Named(names, [getattr(value, name) for name in names], ordered=False)
    return None


def _from_records(items: list[Any], schema: Schema) -> Rows:
    known: dict[tuple[object, ...], dict[str, int]] = {}
    used: tuple[str, ...] = ()
    for index, item in enumerate(items):
        if record := _record(item):
            key = (record.names, *map(type, record.values))
            if key not in known:
                try:
                    known[key] = _positions(record, schema, single=True)
                except ProblemError as error:
                    raise ProblemError(f"{schema.noun}[{index}]: {error}") from None
                used = max(used, tuple(record.names[c] for c in known[key].values()), key=len)
            items[index] = _pick(record.values, known[key])
    return Rows(items, used)


def _pick(cells: Sequence[Any], positions: Mapping[str, int]) -> tuple[Any, ...]:
    """A row in the usual order. A missing exponent is NaN in a data frame."""
    row = {name: cells[c] for name, c in positions.items()}
    exponent = row.pop("exponent", None)
    if exponent is None or str(exponent) in ("<NA>", str(math.nan)):
        return tuple(row.values())
    return row["x"], row["y"], row.get("sigma", 1.0), exponent


def _positions(table: _Named, schema: Schema, *, single: bool) -> dict[str, int]:
    """Where each column is: by name, or with a warning by position if no name speaks against it."""

    def numbers_in(column: int) -> int:
        cells = [table.values[column]] if single else table.values[column]
        return len({cell for cell in cells if isinstance(cell, Number) and cell == cell})

    names, usual = table.names, dict(zip(schema.names, range(len(table.names)), strict=False))
    fits = table.ordered and 2 <= len(names) <= len(schema.names)
    if fits and all(name.lstrip("_").isdigit() for name in names):  # pandas' own numbering
        return usual
    fits = fits and all(map(numbers_in, usual.values())) and headings.in_usual_order(names, schema)
    try:
        positions, doubts = headings.assign(names, schema, numbers_in)
        if fits and single and len(positions) < len(names):
            raise ProblemError(f"{names[-1]!r} is not one of {', '.join(schema.names)}; rename it")
    except ProblemError as error:
        if not fits:
            raise
        positions, doubts = usual, [f"{error}. They were taken in order, as {', '.join(usual)}"]
    for doubt in doubts:
        warn(doubt)
    return positions
