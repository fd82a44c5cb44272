"""The numbers in cells: given as such, or spelt with decimal points or decimal commas."""

import math
import re
import reprlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from variational import checks
from variational.errors import ProblemError

# D is Fortran's exponent letter. Python's float() alone would also take "1_0" and "nan".
_NUMBER = re.compile(r"[-+]?(?:\d++(?:\.\d*+|,\d++)?|\.\d++)(?:[eEdD][-+]?\d++)?", re.ASCII)
_BROKEN = re.compile(
    r"[-+(\[]*[.,]?\d|#[a-z#]|[-+]?(?:nan|n/?a|null|none|inf|infinity|[-?]+)$", re.IGNORECASE
)
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:[.,'’\s]\d{3})+(?:[.,]\d+)?")
_AS_PYTHON = str.maketrans(",dDE", ".eee")
# What stands in a workbook's cell for a formula that has no stored value.
UNCALCULATED = "#UNCALCULATED!"


class BadCell(ValueError):
    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def stands_for_number(cell: str) -> bool:
    """Whether a cell is a number, or a damaged or missing one, rather than a name."""
    return _BROKEN.match(cell) is not None


def value_of(cell: str) -> float:
    """The value of a cell that `is_number`."""
    return float(cell.translate(_AS_PYTHON))


def distinct_numbers(cells: Sequence[Any], spelt: Callable[[str], bool]) -> int:
    """How many different cells are numbers, or text that is `spelt` as one: 0, 1, or 2 for more."""
    found: set[object] = set()
    for cell in cells:
        is_one = isinstance(cell, Number) and cell == cell
        if is_one or (isinstance(cell, str) and spelt(cell)):
            found.add(cell)
            if len(found) == 2:
                break
    return len(found)


def floats(name: str, cells: Sequence[Any], *, optional: bool) -> NDArray[np.float64]:
    """The finite values of a column; if it is `optional`, NaN for each empty cell."""
    numeric = isinstance(cells, np.ndarray) and cells.dtype.kind in "iuf" and cells.ndim == 1
    if numeric or set(map(type, cells)) <= {int, float}:
        with suppress(OverflowError):
            if np.isfinite(values := np.array(cells, dtype=np.float64)).all():
                return values
    values = np.empty(len(cells))
    for index, cell in enumerate(cells.tolist() if isinstance(cells, np.ndarray) else cells):
        # A data frame's missing value is NaN or <NA>, and a text's is nothing at all.
        empty = not cell if isinstance(cell, str) else str(cell) in ("None", "nan", "<NA>")
        try:
            values[index] = math.nan if optional and empty else _number(name, cell)
        except ProblemError as error:
            raise BadCell(index, str(error)) from None
    return values


def _number(name: str, cell: object) -> float:
    if not isinstance(cell, str):
        return checks.finite(name, cell)
    if is_number(cell) and math.isfinite(value := value_of(cell)):
        return value
    if cell == UNCALCULATED:
        remedy = "open the workbook in a spreadsheet program, and save it"
        raise ProblemError(f"{name} is a formula that has never been calculated; {remedy}")
    remedy = "give a finite number, or delete a row that is neither data nor the header"
    if _GROUPED.fullmatch(cell):
        remedy = "write it without thousands separators"
    raise ProblemError(f"{name} is {reprlib.repr(cell) if cell else 'empty'}; {remedy}")
