"""Polylines from files."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from variational.files import trajectories
from variational.files.documents import check_format
from variational.files.sources import Kind, read_rows, under_key
from variational.files.text import MAX_PATH_BYTES, FilePath, fault
from variational.tables.headings import VERTICES


def _within(path: FilePath, document: Any) -> Any:
    if isinstance(document, dict) and "format" in document:
        check_format(path, None, document, trajectories.FORMAT, trajectories.VERSION)
        document = document.get("samples")
    return under_key(path, document, ("vertices", "points", "path"), "paths")


_PATH = Kind(VERTICES, MAX_PATH_BYTES, trajectories.MAX_POINTS, _within)


def read_path(path: FilePath) -> NDArray[np.float64]:
    """Read the vertices of a polyline.

    Parameters
    ----------
    path : str or path-like
        A table with the columns x and y (text, .xlsx, .npy or JSON), a line in GeoJSON or WKT, or
        a trajectory file.

    Returns
    -------
    ndarray, shape (k, 2)
        At least two vertices.

    Raises
    ------
    ProblemError
        If the file is missing, broken or ambiguous. The message has the line and the remedy.

    Warns
    -----
    InputWarning
        If it was read in the likeliest way, but could mean something else.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "path.csv")
    ...     _ = file.write_text("x,y\\n0,0\\n3,4")
    ...     read_path(file).tolist()
    [[0.0, 0.0], [3.0, 4.0]]
    """
    vertices = read_rows(path, _PATH).values
    if len(vertices) < 2:
        raise fault(path, None, f"a path needs two vertices or more, and this has {len(vertices)}")
    return np.array(vertices, dtype=np.float64)
