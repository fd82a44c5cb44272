"""Radars from a table with the columns x, y, and optionally sigma and exponent."""

from variational.errors import ProblemError
from variational.files.table import read_table
from variational.files.text import MAX_PROBLEM_BYTES, FilePath, fault, read_text
from variational.problem import MAX_RADARS, Radar


def read_radars(path: FilePath) -> tuple[Radar, ...]:
    """Read a table of radars.

    Parameters
    ----------
    path : str or path-like
        A CSV file with the columns x and y, and optionally sigma and exponent.

    Returns
    -------
    tuple of Radar
        One for each row.

    Raises
    ------
    ProblemError
        If the file is missing, broken or ambiguous. The message has the line and the remedy.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "radars.csv")
    ...     _ = file.write_text("x,y,sigma\\n1,2,3")
    ...     read_radars(file)
    (Radar(x=1.0, y=2.0, sigma=3.0, exponent=None),)
    """
    text = read_text(path, MAX_PROBLEM_BYTES)
    table = read_table(path, text, ("x", "y", "sigma"), optional="exponent", max_rows=MAX_RADARS)
    radars = []
    for line, values in table:
        try:
            radars.append(Radar(**values))
        except ProblemError as error:
            raise fault(path, line, error) from None
    return tuple(radars)
