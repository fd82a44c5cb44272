"""Which column is which, from its name. Files and Python objects follow the same rules."""

import difflib
import re
import reprlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from variational.errors import ProblemError
from variational.geojson import PLANAR


class Schema(NamedTuple):
    """What a table holds: the columns in their usual order, and one that files must name."""

    noun: str
    singular: str
    usual: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.usual + self.optional


RADARS = Schema("radars", "radar", ("x", "y", "sigma"), ("exponent",))
VERTICES = Schema("vertices", "vertex", ("x", "y"))
UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_FILLER = _set("pos position coord coordinate radar")
# These say no more than that a column is a place.
_PLACES = _FILLER | _set(
    "positions coords coordinates point points pt location loc site vertex node waypoint path "
    "centre center field pose transform translation utm map world local global axis value in"
)
_LENGTHS = _set(
    "m km cm mm um μm nm nmi mi ft in yd px metre metres meter meters kilometre kilometres "
    "kilometer kilometers mile miles foot feet inch inches pixel pixels unit units"
)
_ANGLES = _set("deg degree degrees ° rad radians dd")
_LATITUDE, _LONGITUDE = _set("lat latitude"), _set("lon long lng longitude")
_SPELLINGS = {"σ": "sigma", "xs": "x", "ys": "y", "sigmas": "sigma", "exponents": "exponent"}
_COMPASS = {"east": "x", "easting": "x", "north": "y", "northing": "y"}
_GLUED = re.compile(r"(pos|coord|loc)?([xy])(pos|position|coord|coordinate|loc|km)?")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
# Numbers under these only label the rows.
LABELS = _set("id idx index i no nr num number name label comment note") | {"", "unnamed 0"}
_HEIGHTS = _set("z alt altitude height elevation")
# Headings that more likely than not mean the exponent, and those that only might.
_LIKELY_EXPONENT, _MAYBE_EXPONENT = _set("n exp"), _set("p power alpha decay falloff order")


def words(heading: str) -> list[str]:
    """Return the words of a heading in lower case, without a unit in brackets.

    >>> words("field.posX (km)"), words("xcoord"), words("Σ")
    (['field', 'pos', 'x'], ['x', 'coord'], ['sigma'])
    """
    found: list[str] = []
    for word in _split(_CAMEL.sub(" ", UNIT.sub("", heading))):
        glued = _GLUED.fullmatch(word)
        found += filter(None, glued.groups()) if glued else [_SPELLINGS.get(word, word)]
    return [_COMPASS.get(word, word) for word in found]


def _split(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|[?°\ufffd]", text.casefold())


def exact_name(heading: str) -> str:
    """Return a heading without its case, a unit in brackets, and words such as "position"."""
    name = " ".join(word for word in _split(UNIT.sub("", heading)) if word not in _FILLER)
    return _SPELLINGS.get(name, name)


def _plain_name(heading: str) -> str:
    """The same without any word that only says where or in what unit."""
    return " ".join(dict.fromkeys(w for w in words(heading) if w not in _PLACES | _LENGTHS))


def names_exactly(headings: Sequence[str]) -> bool:
    """Whether there are columns x and y beyond doubt."""
    return {"x", "y"} <= set(map(exact_name, headings))


def _candidates(headings: Sequence[str]) -> tuple[list[int], list[int], bool]:
    """The columns that best fit x and y, and whether their names leave no doubt."""
    for name_of in (exact_name, _plain_name):
        names = list(map(name_of, headings))
        xs, ys = ([c for c, name in enumerate(names) if name == axis] for axis in "xy")
        if xs and ys:
            return xs, ys, True
    # Names such as robot_x and robot_y, which differ in the axis alone.
    stems = [[w for w in words(heading) if w not in _LENGTHS] for heading in headings]
    ys_by_stem = {tuple(stem): c for c, stem in enumerate(stems) if stem.count("y") == 1}
    twins = {
        c: tuple("y" if w == "x" else w for w in s)
        for c, s in enumerate(stems)
        if "x" in s and "y" not in s
    }
    xs = [c for c, twin in twins.items() if twin in ys_by_stem]
    return xs, [ys_by_stem[twins[c]] for c in xs], False


def names_axes(headings: Sequence[str]) -> bool:
    """Whether there are columns that may be x and y, or latitude and longitude."""
    apart = is_geographic(headings) and not any(is_geographic([one]) for one in headings)
    return apart or bool(_candidates(headings)[0])


def is_geographic(headings: Sequence[str]) -> bool:
    """Whether latitude and longitude are both mentioned."""
    said = {word for heading in headings for word in _split(_CAMEL.sub(" ", heading))}
    return bool(said & _LATITUDE and said & _LONGITUDE)


def in_usual_order(headings: Sequence[str], schema: Schema) -> bool:
    """Whether each heading that names a column is in that column's usual place."""
    for place, heading in enumerate(headings):
        said = {"x" if w in _LONGITUDE else "y" if w in _LATITUDE else w for w in words(heading)}
        named = said & set(RADARS.names) or ({"id"} if exact_name(heading) in LABELS else set())
        if named and named.isdisjoint(schema.names[place : place + 1]):
            return False
    return True


def is_unit(cell: str) -> bool:
    return bool(UNIT.fullmatch(cell)) or cell.casefold() in _LENGTHS | _ANGLES | {"-"}


def _unit(heading: str) -> str | None:
    if bracketed := UNIT.search(heading):
        return None if bracketed[1].casefold() in _COMPASS else bracketed[1]
    return next((w for w in reversed(words(heading)) if w in _LENGTHS | _ANGLES), None)


def check_units(x: str, y: str) -> list[str]:
    """Refuse the headings of x and y if their units differ. Returns any other doubt."""
    units = sorted({unit for heading in (x, y) if (unit := _unit(heading))})
    if is_geographic([x, y]) or any(_ANGLES.intersection(_split(unit)) for unit in units):
        return [f"{x!r} and {y!r} seem to be angles; {PLANAR}"]
    if len(units) > 1:
        raise ProblemError(f"x and y are in different units, {units}; convert them to one")
    return []


def assign(
    headings: Sequence[str], schema: Schema, numbers_in: Callable[[int], int]
) -> tuple[dict[str, int], list[str]]:
    """Return the position of each column that the headings name, and what is doubtful about that.

    `numbers_in` counts a column's distinct numbers, at least up to 2.
    """
    xs, ys, sure = _candidates(headings)
    if not xs:
        shown = reprlib.repr(list(headings))
        if is_geographic(headings):
            raise ProblemError(f"the header {shown} does not name both x and y; {PLANAR}")
        wanted = ", ".join(schema.names)
        raise ProblemError(
            f"the header {shown} does not name both x and y; name the columns that are {wanted}"
        )
    found = {"x": xs, "y": ys}
    for name in schema.names[2:]:
        exact = [c for c, heading in enumerate(headings) if exact_name(heading) == name]
        found[name] = exact or [c for c, h in enumerate(headings) if _plain_name(h) == name]
    for name, places in found.items():
        if len(places) > 1:
            both = " and ".join(reprlib.repr(headings[c]) for c in places[:2])
            raise ProblemError(f"two columns are named {name}, {both}; keep one, as {name}")
    columns = {name: places[0] for name, places in found.items() if places}
    x, y = headings[xs[0]], headings[ys[0]]
    doubts = check_units(x, y)
    if not (sure or doubts):
        doubts.append(f"{x!r} and {y!r} were taken for the position; if they are, name them x, y")
    absent = [name for name in schema.names if name not in columns]
    for column, heading in enumerate(headings):
        if column not in columns.values():
            doubts += _left_out(heading, absent, schema, partial(numbers_in, column))
    return columns, doubts


def _left_out(
    heading: str, absent: Sequence[str], schema: Schema, numbers: Callable[[], int]
) -> list[str]:
    """Refuse or doubt leaving a column out, if it may be one that is wanted."""
    name, shown = exact_name(heading), reprlib.repr(heading)
    if (meant := _meant(name, absent)) and numbers():
        remedy = "delete it or add a sigma column" if meant == "sigma" else "call it note"
        raise ProblemError(
            f"the column {shown} is not one of {', '.join(schema.names)}; did you mean {meant}? "
            f"If so rename it; if not, {remedy}"
        )
    if "exponent" in absent and name in _MAYBE_EXPONENT and numbers():
        return [f"the column {shown} was left out; name it exponent if it is that, or else note"]
    if _plain_name(heading) in _HEIGHTS and numbers() > 1:
        return [f"the column {shown} was left out, as the model is planar; delete it to agree"]
    return []


def _meant(name: str, absent: Sequence[str]) -> str | None:
    """Return the absent column that an unknown heading may stand for."""
    if name in _LIKELY_EXPONENT and "exponent" in absent:
        return "exponent"
    for word in name.split():
        if close := difflib.get_close_matches(_SPELLINGS.get(word, word), absent, 1, 0.75):
            return close[0]
    # Taking every σ as 1 beside a column of "power" or "weight" would be a silent misread.
    return "sigma" if "sigma" in absent and name not in LABELS else None
