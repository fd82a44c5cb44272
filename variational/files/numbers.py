"""How numbers are spelt in tables: decimal points or decimal commas, never both."""

import math
import re
import reprlib
from collections.abc import Sequence

from variational.files.text import FilePath, fault

# D is Fortran's exponent letter. Python's float() alone would also take "1_0" and "nan".
_NUMBER = re.compile(r"[-+]?(?:\d++(?:\.\d*+|,\d++)?|\.\d++)(?:[eEdD][-+]?\d++)?", re.ASCII)
_BROKEN = re.compile(
    r"[-+(\[]*[.,]?\d|#[a-z#]|[-+]?(?:nan|n/?a|null|none|inf|infinity|[-?]+)$", re.IGNORECASE
)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:[.,'’\s]\d{3})+(?:[.,]\d+)?")
_AS_PYTHON = str.maketrans(",dD", ".ee")


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def stands_for_number(cell: str) -> bool:
    """Whether a cell is a number, or a damaged or missing one, rather than a name."""
    return _BROKEN.match(cell) is not None


def number(source: FilePath, line: int, name: str, cell: str) -> float:
    """Return the finite value of a cell in the column `name`."""
    if is_number(cell) and math.isfinite(value := float(cell.translate(_AS_PYTHON))):
        return value
    remedy = "give a finite number, or put # before a row that is not data"
    if _GROUPED.fullmatch(cell):
        remedy = "write it without thousands separators"
    raise fault(source, line, f"{name} is {reprlib.repr(cell) if cell else 'empty'}; {remedy}")


def check_decimal_marks(source: FilePath, cells: Sequence[tuple[int, str]], separator: str) -> None:
    """Refuse numbers, given with their lines, whose point or comma may separate thousands."""
    points = [entry for entry in cells if "." in entry[1]]
    commas = [entry for entry in cells if "," in entry[1]]
    if points and commas:
        (line, cell), (other_line, other) = sorted((points[0], commas[0]), reverse=True)
        raise fault(
            source,
            line,
            f"{cell} and {other} (line {other_line}) use different marks; use decimal points "
            "throughout or decimal commas throughout, and no thousands separators",
        )
    # Semicolons come from the countries where a point groups thousands.
    doubtful = commas or (points if separator == ";" else [])
    if doubtful and all(_THOUSANDS.fullmatch(cell) for _, cell in doubtful):
        line, cell = doubtful[0]
        whole = re.sub("[.,]", "", cell)
        raise fault(
            source,
            line,
            f"{cell} may be a decimal fraction or {whole}; write {cell}0 for the fraction, or "
            "remove the thousands separators",
        )
