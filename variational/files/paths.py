"""Polylines from CSV and JSON files."""

import reprlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from variational import checks
from variational.errors import ProblemError
from variational.files import trajectories
from variational.files.documents import check_format, looks_like_json, parse_json
from variational.files.table import read_table
from variational.files.text import MAX_PATH_BYTES, FilePath, fault, read_text

_LIST_KEYS = ("vertices", "points", "path")


def read_path(path: FilePath) -> NDArray[np.float64]:
    """Read the vertices of a polyline.

    Parameters
    ----------
    path : str or path-like
        A CSV file with the columns x and y, a JSON file of points, or a trajectory file.

    Returns
    -------
    ndarray, shape (k, 2)
        At least two vertices.

    Raises
    ------
    ProblemError
        If the file is missing, broken or ambiguous. The message has the line and the remedy.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "path.csv")
    ...     _ = file.write_text("x,y\\n0,0\\n3,4")
    ...     read_path(file).tolist()
    [[0.0, 0.0], [3.0, 4.0]]
    """
    text = read_text(path, MAX_PATH_BYTES)
    if looks_like_json(text) or Path(path).suffix.lower() == ".json":
        vertices = _from_json(path, parse_json(path, text))
    else:
        table = read_table(path, text, ("x", "y"), max_rows=trajectories.MAX_POINTS)
        vertices = [(values["x"], values["y"]) for _, values in table]
    if len(vertices) < 2:
        raise fault(path, None, f"a path needs two vertices or more, and this has {len(vertices)}")
    return np.array(vertices, dtype=np.float64)


def _from_json(path: FilePath, document: Any) -> list[tuple[float, float]]:
    if isinstance(document, dict) and "format" in document:
        check_format(path, None, document, trajectories.FORMAT, trajectories.VERSION)
        document = document.get("samples")
    try:
        return [_vertex(index, item) for index, item in enumerate(_items(document))]
    except ProblemError as error:
        raise fault(path, None, error) from None


def _items(document: Any) -> list[Any]:
    if isinstance(document, dict):
        x, y = document.get("x"), document.get("y")
        lists = [document[key] for key in _LIST_KEYS if key in document]
        if isinstance(x, list) and isinstance(y, list):
            if len(x) != len(y):
                raise ProblemError(
                    f"x has {len(x)} values and y has {len(y)}; give as many of each"
                )
            lists.append(list(zip(x, y, strict=True)))
        if len(lists) > 1:
            raise ProblemError(f"the keys {reprlib.repr(list(document))} hold two paths; keep one")
        document = lists[0] if lists else document
    wanted = 'a list of [x, y] pairs, alone or under the key "vertices", or two lists "x" and "y"'
    return checks.row("the path", document, range(trajectories.MAX_POINTS + 1), wanted)


def _vertex(index: int, item: Any) -> tuple[float, float]:
    if isinstance(item, dict) and "x" in item and "y" in item:
        item = item["x"], item["y"]
    return checks.point(f"vertices[{index}]", item)
