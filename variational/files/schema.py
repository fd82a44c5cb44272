"""A problem as the keys and values of a TOML or JSON document, in both directions."""

import reprlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from variational import checks
from variational.errors import ProblemError
from variational.files import areas, rasters
from variational.files.keys import (
    LABELS,
    PROBLEM_KEYS,
    SHAPE_LISTS,
    check_keys,
    each,
    point_from,
    under,
)
from variational.files.radars import read_radars
from variational.problem import MAX_RADARS, Problem, Radar
from variational.raster import Raster

_RADAR_KEYS = ("x", "y", "sigma", "exponent", *LABELS)


def named_files(document: object, folder: Path) -> list[Path]:
    """Return every file that a problem's document takes something from."""
    if not isinstance(document, Mapping):
        return []
    radars = _radar_file(document, folder)
    parts = (areas.files_of(document.get(key), folder) for key in ("density", *SHAPE_LISTS))
    return [*([radars] if radars else []), *(file for part in parts for file in part)]


def _radar_file(document: Mapping[str, Any], folder: Path) -> Path | None:
    name = document.get("radars")
    return folder / name if isinstance(name, str) and name.strip() else None


def problem_from(document: object, folder: Path, **changes: object) -> Problem:
    """Return the problem of a parsed document; any file that it names is looked for in `folder`."""
    if not isinstance(document, Mapping):
        raise ProblemError(
            f"the problem is {reprlib.repr(document)}; give one object with the keys start, end "
            "and radars"
        )
    document = {**document, **changes}
    check_keys(document, PROBLEM_KEYS, ("start", "end"))
    with under("start"):
        start = point_from("start", document["start"])
    with under("end"):
        end = point_from("end", document["end"])
    with under("radars"):
        file = _radar_file(document, folder)
        radars = read_radars(file) if file else _radars(document.get("radars", []))
    options: dict[str, Any] = {
        key: document[key] for key in ("exponent", "max_length") if key in document
    }
    for key in SHAPE_LISTS:
        with under(key):
            options[key] = areas.shapes_from(key, document.get(key, []), folder)
    with under("density"):
        options["density"] = areas.density_from(document.get("density"), folder)
    try:
        return Problem(start, end, radars, **options)
    except ProblemError as error:
        with under(str(error).split()[0]):  # each message begins with its field
            raise


def _radars(values: object) -> list[Radar]:
    wanted = f"a list of at most {MAX_RADARS:,} radars, or the name of a file of them"
    return each("radars", checks.row("radars", values, range(MAX_RADARS + 1), wanted), _radar)


def _radar(value: object) -> Radar:
    if isinstance(value, Radar):
        return value
    if not isinstance(value, Mapping):
        wanted = "the keys x, y and sigma, or a row [x, y, sigma] within the list of radars"
        return Radar(*checks.row("the radar", value, range(2, 5), wanted))
    if "sigma" not in value:
        value = {"sigma" if key == "σ" else key: item for key, item in value.items()}
    check_keys(value, _RADAR_KEYS, ("x", "y"))
    try:
        return Radar(**{key: item for key, item in value.items() if key not in LABELS})
    except ProblemError as error:
        with under(str(error).split()[0]):
            raise


def problem_document(problem: Problem, storing: areas.Storing = rasters.stored) -> dict[str, Any]:
    """Return the document that `problem_from` reads. It names no file."""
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
    for key in SHAPE_LISTS:
        if shapes := getattr(problem, key):
            document[key] = [areas.shape_document(shape, storing) for shape in shapes]
    if isinstance(problem.density, Raster):
        document["density"] = areas.shape_document(problem.density, storing)
    elif problem.density is not None:
        from variational.density.text import written

        document["density"] = written(problem.density)
    return document
