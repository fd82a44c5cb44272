"""Radars from a table with the columns x, y, and optionally sigma and exponent."""

from typing import Any

from variational.errors import ProblemError, about, warn
from variational.files.sources import Kind, read_rows, under_key
from variational.files.text import MAX_PROBLEM_BYTES, FilePath
from variational.problem import MAX_RADARS, Radar
from variational.tables.headings import RADARS


def _within(path: FilePath, document: Any) -> Any:
    if isinstance(document, dict) and "radars" in document and "exponent" in document:
        with about(path):
            warn(
                "only the radars were read, and not the exponent beside them; give it to each radar"
            )
    return under_key(path, document, ("radars",), "tables")


_RADARS = Kind(RADARS, MAX_PROBLEM_BYTES, MAX_RADARS, _within)


def read_radars(path: FilePath) -> tuple[Radar, ...]:
    """Read a table of radars.

    Parameters
    ----------
    path : str or path-like
        A table (text, .xlsx, .npy or JSON) with the columns x and y or a column of points, and
        optionally sigma and exponent; or points in GeoJSON or WKT.

    Returns
    -------
    tuple of Radar
        One for each row.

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
    ...     file = pathlib.Path(folder, "radars.csv")
    ...     _ = file.write_text("x,y,sigma\\n1,2,3")
    ...     read_radars(file)
    (Radar(x=1.0, y=2.0, sigma=3.0, exponent=None),)
    """
    rows, radars = read_rows(path, _RADARS), list[Radar]()
    assert rows.fault is not None
    try:
        radars.extend(Radar(*row) for row in rows.values)
    except ProblemError as error:
        raise rows.fault(len(radars), error) from None
    return tuple(radars)
