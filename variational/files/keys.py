"""The keys of a problem's document, and errors that lead to their place in it."""

import difflib
import re
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from variational import checks
from variational.errors import ProblemError

Item = TypeVar("Item")

LABELS = ("name", "id", "comment")
SHAPE_LISTS = ("keep_in", "keep_out")
PROBLEM_KEYS = (
    "start",
    "end",
    "radars",
    "exponent",
    "max_length",
    "density",
    *SHAPE_LISTS,
    *LABELS,
)
# Words that spelling alone would not lead to the right key.
_SYNONYMS = {
    **dict.fromkeys(("n", "power"), "exponent"),
    **dict.fromkeys(("limit", "length", "budget", "l"), "max_length"),
    **dict.fromkeys(("a", "from", "source", "origin"), "start"),
    **dict.fromkeys(("b", "to", "goal", "target", "finish"), "end"),
    **dict.fromkeys(("weight", "strength", "s"), "sigma"),
    **dict.fromkeys(("obstacles", "obstacle", "avoid"), "keep_out"),
    **dict.fromkeys(("region", "domain", "bounds"), "keep_in"),
    **dict.fromkeys(("polygon", "points"), "vertices"),
    **dict.fromkeys(("cost", "costs", "risk"), "density"),
    **dict.fromkeys(("path", "map"), "file"),
    **dict.fromkeys(("cellsize", "resolution"), "step"),
    "r": "radius",
}
_QUOTED_NUMBER = re.compile(r" is '[-+.\deE]+'; give a finite real number$")


class BadValue(ProblemError):
    """An error with the keys and indices that lead to its place in the document."""

    keys: tuple[str | int, ...] = ()


@contextmanager
def under(*keys: str | int) -> Iterator[None]:
    """Put these keys before those of any error from within."""
    try:
        yield
    except ProblemError as error:
        located = BadValue(_QUOTED_NUMBER.sub(r"\g<0>, without quotes", str(error)))
        located.keys = (*keys, *getattr(error, "keys", ()))
        raise located from None


def point_from(name: str, value: object) -> tuple[float, float]:
    """Return the point written as [x, y] or as {x, y}."""
    if isinstance(value, Mapping):
        check_keys(value, ("x", "y"), ("x", "y"))
        value = value["x"], value["y"]
    return checks.point(name, value)


def each(key: str, values: Sequence[object], read: Callable[[object], Item]) -> list[Item]:
    """Read each value of a list. An error leads to its place there."""
    items = []
    for index, value in enumerate(values):
        try:
            items.append(read(value))
        except ProblemError as error:
            with under(index, *getattr(error, "keys", ())):
                raise ProblemError(f"{key}[{index}]: {error}") from None
    return items


def check_keys(table: Mapping[str, Any], known: Sequence[str], required: Sequence[str]) -> None:
    """Refuse a table with an unknown key, or without a required one."""
    for key in table:
        if key not in known:
            with under(key):
                raise ProblemError(f"unknown key {reprlib.repr(key)}; {_advice(key, known)}")
    for key in required:
        if key not in table:
            raise ProblemError(f"the key {key!r} is missing; add it")


def _advice(key: str, known: Sequence[str]) -> str:
    if key in PROBLEM_KEYS:
        return "it belongs to the problem itself: in TOML, put it above the first [heading]"
    word = key.strip().casefold()[:100]
    synonym = _SYNONYMS.get(word)
    close = [synonym] if synonym in known else difflib.get_close_matches(word, known, 1, 0.65)
    return f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
