"""How numbers are spelt in tables: with decimal points or decimal commas."""

import math
import re
import reprlib

# D is Fortran's exponent letter. Python's float() alone would also take "1_0" and "nan".
_NUMBER = re.compile(r"[-+]?(?:\d++(?:\.\d*+|,\d++)?|\.\d++)(?:[eEdD][-+]?\d++)?", re.ASCII)
_BROKEN = re.compile(
    r"[-+(\[]*[.,]?\d|#[a-z#]|[-+]?(?:nan|n/?a|null|none|inf|infinity|[-?]+)$", re.IGNORECASE
)
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:[.,'’\s]\d{3})+(?:[.,]\d+)?")
_AS_PYTHON = str.maketrans(",dDE", ".eee")


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def stands_for_number(cell: str) -> bool:
    """Whether a cell is a number, or a damaged or missing one, rather than a name."""
    return _BROKEN.match(cell) is not None


def value_of(cell: str) -> float:
    """The value of a cell that `is_number`."""
    return float(cell.translate(_AS_PYTHON))


def last_place(cell: str) -> float:
    """The unit of a number's last decimal; 0 if it has none, as a whole number is exact.

    >>> last_place("2,50"), last_place("1.5e3"), last_place("7")
    (0.01, 100.0, 0.0)
    """
    digits, _, power = cell.translate(_AS_PYTHON).partition("e")
    decimals = len(digits.partition(".")[2])
    return float(f"0.{'1':0>{decimals}}e{power or 0}") if decimals else 0.0


def number(name: str, cell: str) -> float:
    """Return the finite value of a cell in the column `name`, or raise a `ValueError`."""
    if is_number(cell) and math.isfinite(value := value_of(cell)):
        return value
    remedy = "give a finite number, or delete a row that is neither data nor the header"
    if _GROUPED.fullmatch(cell):
        remedy = "write it without thousands separators"
    raise ValueError(f"{name} is {reprlib.repr(cell) if cell else 'empty'}; {remedy}")
