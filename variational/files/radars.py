"""Radars from a table with the columns x, y, and optionally sigma and exponent."""

from variational.errors import ProblemError
from variational.files.table import read_table
from variational.files.text import MAX_PROBLEM_BYTES, FilePath, fault, read_text
from variational.problem import MAX_RADARS, Radar


def read_radars(path: FilePath) -> tuple[Radar, ...]:
    """Read radars from a CSV file, or raise `ProblemError` with the line and the cause."""
    text = read_text(path, MAX_PROBLEM_BYTES)
    table = read_table(path, text, ("x", "y", "sigma"), optional="exponent", max_rows=MAX_RADARS)
    radars = []
    for line, values in table:
        try:
            radars.append(Radar(**values))
        except ProblemError as error:
            raise fault(path, line, error) from None
    return tuple(radars)
