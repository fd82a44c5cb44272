"""The tables in Python objects, which are also what JSON and .npy files hold."""

import reprlib
from array import ArrayType
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from variational import checks, geojson
from variational.errors import ProblemError, warn
from variational.tables import headings, wkt
from variational.tables.headings import RADARS, VERTICES, Schema
from variational.tables.layout import FEWEST_SIDEWAYS
from variational.tables.reading import Rows, by_name, read
from variational.tables.table import NOWHERE, Row, Sheet, Table

# A smooth path becomes this many vertices, which keeps its risk to about a millionth.
SAMPLES = 2001


class _Named(NamedTuple):
    """Columns, or the cells of one row. Unless `ordered`, their positions mean nothing."""

    names: tuple[str, ...]
    values: Sequence[Any]
    ordered: bool = True


def point(name: str, value: Any) -> tuple[float, float]:
    """Return a pair, or anything with an x and a y, as two finite floats."""
    try:
        pair = rows_of([value], VERTICES, 1).values[0] if _record(value) else value
    except ProblemError as error:
        cause = str(error).removeprefix("vertices[0]: ")
        raise ProblemError(f"{name} is {reprlib.repr(value)}: {cause}") from None
    return checks.point(name, pair)


def polyline(vertices: Any) -> NDArray[np.float64]:
    """Return a path in any form as a finite array of shape (k, 2), with k at least 2."""
    return checks.polyline(rows_of(vertices, VERTICES, checks.MAX_POINTS).values)


def rows_of(value: Any, schema: Schema, most: int, *, stored: bool = False) -> Rows:
    """Return the rows of a table in any form, or `value` as it is if it is no table.

    Rows without names are passed on unread, since the call that takes them says what they are. But
    nothing says so of rows that were `stored` in a file. An iterator is read up to `most` + 1 rows.
    """
    value = _unwrapped(value, schema)
    if columns := _columns(value):
        return _read(columns, schema)
    unordered = isinstance(value, Set) and schema is VERTICES
    if unordered or isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return Rows(value)
    is_array = hasattr(value, "__array__") and np.asarray(value).dtype.kind != "O"
    if is_array and (found := _from_array(_array(value), schema, stored)):
        return found
    items = list(islice(value, most + 1))
    if 2 <= len(items) <= len(schema.names) and all(map(_is_column, items)):
        if found := _from_columns(items, schema, stored):
            return found
        if schema is RADARS and type(value) is tuple and all(type(i) is np.ndarray for i in items):
            warn(
                f"each of the {len(items)} arrays was taken for a radar; if so, give them in a "
                "list, and if they are columns, give {'x': xs, 'y': ys}"
            )
    return _from_records(items, schema, stored)


def _from_array(array: NDArray[Any], schema: Schema, stored: bool) -> Rows | None:
    """The rows of an array, turned if it lies on its side. None if a stored one is no table."""
    turned = array.ndim == 2 and _on_its_side(len(array), array.shape[1], schema, stored)
    array = array.T if turned else array
    if not (stored and array.ndim):
        return Rows(array)
    if array.ndim == 2 and 2 <= array.shape[1] <= len(schema.names):
        return _read(_Named((), list(array.T)), schema, turned=turned)
    return None


def _from_columns(items: list[Any], schema: Schema, stored: bool) -> Rows | None:
    """The rows of a few sequences, if their names or their length show that they are columns."""
    if headings.names_axes(names := tuple(str(getattr(each, "name", "")) for each in items)):
        return _read(_Named(names, items), schema)
    if _on_its_side(len(items), min(map(len, items)), schema, stored):
        names = () if stored else schema.names[: len(items)]
        return _read(_Named(names, items), schema, turned=True)
    return None


def _unwrapped(value: Any, schema: Schema) -> Any:
    """Take the table out of our own results, out of geometries and out of pandas' layouts."""
    if schema is VERTICES and not _columns(value):
        if hasattr(value, "vertices"):
            return value.vertices
        if sampled := getattr(value, "_polyline", None) or getattr(value, "points", None):
            return sampled(SAMPLES) if callable(sampled) else value
    geojson.check_planar(value)
    shape = getattr(value, "__geo_interface__", value)
    if isinstance(shape, list) and shape and all(map(geojson.is_geojson, shape)):
        shape = {"type": "FeatureCollection", "features": shape}
    if geojson.is_geojson(shape):
        if schema is RADARS:
            return [_located(*each) for each in geojson.points(shape)]
        named = (columns := _columns(value)) and headings.names_axes(columns.names)
        return value if named else geojson.line(shape)
    if not isinstance(value, Mapping) or headings.names_axes(list(map(str, value))):
        return value
    names, data = value.get("columns"), value.get("data")
    if isinstance(names, list) and isinstance(data, list):
        if not all(isinstance(row, list) and len(row) == len(names) for row in data):
            raise ProblemError("a row of data does not match the columns; export it again")
        bare = names == list(range(len(names))) or not data
        return data if bare else _Named(tuple(map(str, names)), list(zip(*data, strict=True)))
    if "schema" in value and isinstance(data, list):
        return data
    return list(value.values()) if value and all(map(_is_placed, value.values())) else value


def _located(place: Sequence[Any], properties: Mapping[str, Any]) -> dict[str, Any]:
    """A feature as a row. Its geometry wins over any properties that repeat it."""
    others = {k: v for k, v in properties.items() if headings.exact_name(k) not in ("x", "y")}
    return others | dict(zip("xy", place, strict=False))


def _is_placed(value: Any) -> bool:
    """Whether this is a row with names that say where it is."""
    record = _record(value)
    return bool(
        record and (headings.names_axes(record.names) or any(map(wkt.is_point, record.values)))
    )


def _array(value: Any) -> NDArray[Any]:
    """A masked cell is a missing one, whatever lies under the mask."""
    if np.ma.is_masked(value):
        return np.asarray(value.astype(np.float64).filled(np.nan))
    return np.asarray(value)


def _is_column(value: Any) -> bool:
    plain = isinstance(value, list | tuple | range | ArrayType) or getattr(value, "ndim", 0) == 1
    return plain and not hasattr(value, "_fields") and not _is_placed(value)


def _on_its_side(rows: int, columns: int, schema: Schema, stored: bool) -> bool:
    """Whether these are `(xs, ys)`: too long to be rows."""
    return 2 <= rows <= len(schema.names) < columns and (columns >= FEWEST_SIDEWAYS or not stored)


def _columns(value: Any) -> _Named | None:
    """The columns of a data frame, a structured array, or a mapping or named tuple of columns."""
    if isinstance(value, _Named):
        return value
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
    if not (isinstance(value, Mapping) or hasattr(value, "_asdict")):
        return None
    given = value if isinstance(value, Mapping) else value._asdict()
    # pandas' to_dict gives each column as a mapping from its index.
    columns = {
        str(key): list(item.values()) if isinstance(item, Mapping) else item
        for key, item in given.items()
        if _is_column(item) or isinstance(item, Mapping)
    }
    if not _is_placed({name: next(iter(cells), None) for name, cells in columns.items()}):
        return None
    indexed = [list(item) for item in given.values() if isinstance(item, Mapping)]
    if any(set(a) == set(indexed[0]) and a != indexed[0] for a in indexed):
        raise ProblemError("the columns list their rows in different orders; sort them")
    size = max(map(len, columns.values()))
    columns |= {str(key): [item] * size for key, item in given.items() if isinstance(item, Number)}
    return _Named(tuple(columns), list(columns.values()), ordered=False)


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


def _from_records(items: list[Any], schema: Schema, stored: bool) -> Rows:
    """Rows with the same names, or stored ones of the same width, are read as one table."""
    tables, origin = defaultdict[tuple[Any, ...], dict[int, Sequence[Any]]](dict), ""
    sizes, wanted = range(2, len(schema.names) + 1), f"the numbers {', '.join(schema.names)}"
    for index, item in enumerate(items):
        if record := _record(item):
            tables[record.names, record.ordered, 0][index] = record.values
        elif stored:
            if not (type(item) in (list, tuple) and len(item) in sizes):
                checks.row(f"{schema.noun}[{index}]", item, sizes, wanted)
            tables[(), True, len(item)][index] = item
    for (names, ordered, _), rows in tables.items():
        columns = list(zip(*rows.values(), strict=True))
        found = _read(_Named(names, columns, ordered), schema, list(rows))
        if len(rows) == len(items):
            return found
        origin = max(origin, found.origin, key=len)
        for index, row in zip(rows, found.values, strict=True):
            items[index] = row
    return Rows(items, origin, _blank(schema).fault)


def _blank(schema: Schema) -> Sheet:
    return Sheet(schema.noun, "", [], {}, "")


def _read(
    given: _Named, schema: Schema, lines: Sequence[int] = (), *, turned: bool = False
) -> Rows:
    """Read columns. If they were rows, these are the `lines`."""
    cells: list[Any] = [_array(c) if hasattr(c, "__array__") else c for c in given.values]
    fits, names = 2 <= len(cells) <= len(schema.names), list(given.names)
    usual = dict(zip(schema.names, range(len(cells)), strict=False))
    header = Row(lines[0] if lines else NOWHERE, names)
    table = Table(_blank(schema), schema, header, cells, lines, usual, turned=turned)
    table = table._replace(lines=lines or range(max(map(len, cells), default=0)))
    numbered = all(name.lstrip("_").isdigit() for name in names)  # as pandas leaves them
    if fits and numbered and (given.ordered or names == sorted(names)):
        table = table._replace(header=header._replace(cells=list(usual)) if names else None)
    else:
        table = by_name(table, or_order=fits and given.ordered, each_counts=bool(lines))
    sizes = {name: len(table.cells[column]) for name, column in table.columns.items()}
    for name, size in sizes.items():
        if size != sizes["x"]:
            raise ProblemError(
                f"x has {sizes['x']} values and {name} has {size}; give as many of each"
            )
    return read(table._replace(lines=table.lines[: sizes["x"]]))
