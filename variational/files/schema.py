"""A problem as the keys and values of a TOML or JSON document, in both directions."""

import difflib
import re
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from variational import checks
from variational.errors import ProblemError
from variational.files.radars import read_radars
from variational.problem import MAX_RADARS, Problem, Radar
from variational.shapes import MAX_SHAPES, Disc, Polygon, Shape

Item = TypeVar("Item")

LABELS = ("name", "id", "comment")
_SHAPE_LISTS = ("keep_in", "keep_out")
_SHAPE_KEYS = ("centre", "radius", "box", "vertices", *LABELS)
_PROBLEM_KEYS = ("start", "end", "radars", "exponent", "max_length", *_SHAPE_LISTS, *LABELS)
_RADAR_KEYS = ("x", "y", "sigma", "exponent", *LABELS)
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
    "r": "radius",
}
_QUOTED_NUMBER = re.compile(r" is '[-+.\deE]+'; give a finite real number$")


class BadValue(ProblemError):
    """An error with the keys and indices that lead to its place in the document."""

    keys: tuple[str | int, ...] = ()


@contextmanager
def _under(*keys: str | int) -> Iterator[None]:
    try:
        yield
    except ProblemError as error:
        located = BadValue(_QUOTED_NUMBER.sub(r"\g<0>, without quotes", str(error)))
        located.keys = (*keys, *getattr(error, "keys", ()))
        raise located from None


def radar_file(document: object, folder: Path) -> Path | None:
    """Return the file that a problem's document takes its radars from, if any."""
    name = document.get("radars") if isinstance(document, Mapping) else None
    return folder / name if isinstance(name, str) and name.strip() else None


def problem_from(document: object, folder: Path, **changes: object) -> Problem:
    """Return the problem of a parsed document; a file of radars is looked for in `folder`."""
    if not isinstance(document, Mapping):
        raise ProblemError(
            f"the problem is {reprlib.repr(document)}; give one object with the keys start, end "
            "and radars"
        )
    if "density" in document:
        with _under("density"):
            raise ProblemError(
                "a density cannot come from a file, as text is never evaluated; from Python, "
                "pass a SymPy expression to Problem"
            )
    document = {**document, **changes}
    _check_keys(document, _PROBLEM_KEYS, ("start", "end"))
    with _under("start"):
        start = point_from("start", document["start"])
    with _under("end"):
        end = point_from("end", document["end"])
    with _under("radars"):
        file = radar_file(document, folder)
        radars = read_radars(file) if file else _radars(document.get("radars", []))
    numbers: dict[str, Any] = {
        key: document[key] for key in ("exponent", "max_length") if key in document
    }
    for key in _SHAPE_LISTS:
        with _under(key):
            numbers[key] = _shapes(key, document.get(key, []))
    try:
        return Problem(start, end, radars, **numbers)
    except ProblemError as error:
        with _under(str(error).split()[0]):  # each message begins with its field
            raise


def point_from(name: str, value: object) -> tuple[float, float]:
    """Return the point written as [x, y] or as {x, y}."""
    if isinstance(value, Mapping):
        _check_keys(value, ("x", "y"), ("x", "y"))
        value = value["x"], value["y"]
    return checks.point(name, value)


def _each(key: str, values: Sequence[object], read: Callable[[object], Item]) -> list[Item]:
    """Read each value of a list. An error leads to its place there."""
    items = []
    for index, value in enumerate(values):
        try:
            items.append(read(value))
        except ProblemError as error:
            with _under(index, *getattr(error, "keys", ())):
                raise ProblemError(f"{key}[{index}]: {error}") from None
    return items


def _radars(values: object) -> list[Radar]:
    wanted = f"a list of at most {MAX_RADARS:,} radars, or the name of a file of them"
    return _each("radars", checks.row("radars", values, range(MAX_RADARS + 1), wanted), _radar)


def _radar(value: object) -> Radar:
    if isinstance(value, Radar):
        return value
    if not isinstance(value, Mapping):
        wanted = "the keys x, y and sigma, or a row [x, y, sigma] within the list of radars"
        return Radar(*checks.row("the radar", value, range(2, 5), wanted))
    if "sigma" not in value:
        value = {"sigma" if key == "σ" else key: item for key, item in value.items()}
    _check_keys(value, _RADAR_KEYS, ("x", "y"))
    try:
        return Radar(**{key: item for key, item in value.items() if key not in LABELS})
    except ProblemError as error:
        with _under(str(error).split()[0]):
            raise


def _shapes(key: str, values: object) -> list[Shape]:
    values = [values] if isinstance(values, Mapping) else values
    wanted = f"a list of at most {MAX_SHAPES} shapes"
    return _each(key, checks.row(key, values, range(MAX_SHAPES + 1), wanted), _shape)


def _shape(value: object) -> Shape:
    wanted = "give a box, or vertices, or a centre and a radius"
    if not isinstance(value, Mapping):
        raise ProblemError(f"the shape is {reprlib.repr(value)}; in a table of its own, {wanted}")
    if "centre" not in value:
        value = {"centre" if key == "center" else key: item for key, item in value.items()}
    _check_keys(value, _SHAPE_KEYS, ())
    keys = sorted(set(value).difference(LABELS))
    if keys == ["centre", "radius"]:
        return Disc(*point_from("centre", value["centre"]), value["radius"])
    if keys == ["box"]:
        return Polygon.box(
            *checks.row("box", value["box"], range(4, 5), "[xmin, ymin, xmax, ymax]")
        )
    if keys == ["vertices"]:
        rows = checks.row("vertices", value["vertices"], range(2**31), "a list of [x, y] pairs")
        return Polygon([point_from(f"vertices[{k}]", row) for k, row in enumerate(rows)])
    raise ProblemError(f"the shape has the keys {keys}; {wanted}")


def _check_keys(table: Mapping[str, Any], known: Sequence[str], required: Sequence[str]) -> None:
    for key in table:
        if key not in known:
            with _under(key):
                raise ProblemError(f"unknown key {reprlib.repr(key)}; {_advice(key, known)}")
    for key in required:
        if key not in table:
            raise ProblemError(f"the key {key!r} is missing; add it")


def _advice(key: str, known: Sequence[str]) -> str:
    if key in _PROBLEM_KEYS:
        return "it belongs to the problem itself: in TOML, put it above the first [heading]"
    word = key.strip().casefold()[:100]
    synonym = _SYNONYMS.get(word)
    close = [synonym] if synonym in known else difflib.get_close_matches(word, known, 1, 0.65)
    return f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"


def problem_document(problem: Problem) -> dict[str, Any]:
    """Return the document that `problem_from` reads. A density is recorded as text for people."""
    radars = [
        {key: value for key, value in vars(radar).items() if value is not None}
        for radar in problem.radars
    ]
    document: dict[str, Any] = {
        "start": problem.start,
        "end": problem.end,
        "radars": radars,
        "exponent": problem.exponent,
        "max_length": problem.max_length,
    }
    # Left out if empty, so that a problem without shapes has the digest that it always had.
    for key in _SHAPE_LISTS:
        if shapes := getattr(problem, key):
            document[key] = [
                {"centre": (s.x, s.y), "radius": s.radius}
                if isinstance(s, Disc)
                else {"vertices": s.vertices}
                for s in shapes
            ]
    return document if problem.density is None else {**document, "density": str(problem.density)}
