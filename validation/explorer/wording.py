"""Numbers and errors, as a student should read them."""

import math
import re

from variational.errors import ConvergenceError, NoOptimum, ProblemError

_COUNTED = {"radars": "radar", "keep_out": "obstacle", "keep_in": "region"}
_WORDS = {
    r"\b(?:the )?start\b(?: \([^)]*,[^)]*\))?": "A",
    r"\b(?:the )?end\b(?: \([^)]*,[^)]*\))?": "B",
    r"\ba larger max_length\b": "a longer limit",
    r"\bmax_length\b": "the limit",
    r"\bdensity .* is (?=undefined|infinite)": "the density is ",
    r"\bkeep_out\b": "the obstacles",
    r"\bkeep_in\b": "the region",
}


def number(value: float, digits: int = 4) -> str:
    """To so many significant digits, with a true minus sign.

    >>> number(-0.000123456), number(-0.0), number(math.inf), number(12345.6)
    ('−0.0001235', '0', '∞', '12346')
    """
    whole = 10**digits <= abs(value) < 1e7
    text = f"{value:.0f}" if whole else f"{value + 0:.{digits}g}"
    return text.replace("-", "−").replace("inf", "∞").replace("nan", "undefined")


def round_above(value: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that is no less than a positive value."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(times * power for times in (1, 2, 5, 10) if times * power >= value)


def plain(error: Exception, quantity: str) -> str:
    """An error in the page's own terms, without the names of the Python interface."""
    if isinstance(error, NoOptimum):
        infimum = number(error.infimum, 6)
        return f"No smooth path is the best: the {quantity} only falls towards {infimum}."
    if isinstance(error, ConvergenceError):
        return "The solver found no path here that passes its own checks. Move something a little."
    if not isinstance(error, ProblemError):
        return "The explorer failed here, and has logged why. Undo goes back."
    text = re.sub(
        r"(radars|keep_out|keep_in)\[(\d+)\]",
        lambda item: f"{_COUNTED[item[1]]} {int(item[2]) + 1}",
        str(error),
    )
    for pattern, words in _WORDS.items():
        text = re.sub(pattern, words, text)
    text = re.sub(r"-?\d+\.\d+(?:e[-+]\d+)?", lambda figure: number(float(figure[0])), text)
    return f"{text[0].upper()}{text[1:]}."
