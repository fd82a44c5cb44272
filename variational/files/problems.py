"""Problems from TOML and JSON files."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from variational.errors import ProblemError
from variational.files import trajectories
from variational.files.documents import check_format, looks_like_json, parse_json, parse_toml
from variational.files.schema import named_files, problem_from
from variational.files.text import MAX_PROBLEM_BYTES, FilePath, fault, read_text
from variational.problem import Problem
from variational.shapes import MAX_VERTICES

_TABLES = (".csv", ".tsv", ".xlsx", ".npy")
# Strings, comments, and the marks that give a TOML or JSON document its shape.
_TOKEN = re.compile(r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|#.*|[\[\]{},]""")
# A ring of vertices, with as many commas between them as one that is too long has.
_LONG_RING = re.compile(
    rf"""(?:vertices|holes)["']?\s*+[=:]\s*+\[[\s\[]*+"""
    rf"""(?:[^\[\]#]*+\]\s*+,\s*+\[){{{MAX_VERTICES + 1}}}"""
)


class ProblemFile(NamedTuple):
    """A problem, the name that its file gives it (or ""), and every file that it was read from."""

    problem: Problem
    name: str
    sources: tuple[Path, ...]


def read_problem(path: FilePath) -> Problem:
    """Read a problem. Nothing in the file is evaluated.

    Parameters
    ----------
    path : str or path-like
        A TOML or JSON file: a problem, or a trajectory that holds one.

    Returns
    -------
    Problem
        The problem in it.

    Raises
    ------
    ProblemError
        If the file is missing, broken or ambiguous. The message has the line and the remedy.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "problem.toml")
    ...     _ = file.write_text("start = [0, 0]\\nend = [3, 4]")
    ...     read_problem(file).chord
    5.0
    """
    return read_problem_file(path).problem


def read_problem_file(path: FilePath, **changes: object) -> ProblemFile:
    """Read a problem. `changes` replace the file's values before they are checked together."""
    file = Path(path)
    if file.suffix.lower() in _TABLES:
        cause = "a table cannot hold a whole problem; give a TOML or JSON file with start, end and"
        raise fault(path, None, f'{cause} radars = "{file.name}"')
    text = read_text(path, MAX_PROBLEM_BYTES)
    _refuse_long_rings(path, text)
    is_json = looks_like_json(text) or (file.suffix.lower() == ".json" and "=" not in text)
    document: Any = parse_json(path, text) if is_json else parse_toml(path, text)
    if isinstance(document, dict) and "format" in document:
        check_format(path, None, document, trajectories.FORMAT, trajectories.VERSION)
        document = document.get("problem", {})
    try:
        problem = problem_from(document, file.parent, **changes)
    except ProblemError as error:
        keys = getattr(error, "keys", ())
        if keys and keys[0] in changes:
            raise
        raise fault(path, _line_of(text, keys), error) from None
    name, sources = document.get("name"), (file, *named_files(document, file.parent))
    return ProblemFile(problem, name if isinstance(name, str) else "", sources)


def _refuse_long_rings(path: FilePath, text: str) -> None:
    """Refuse a polygon by its size alone, since to parse a huge one takes many seconds."""
    for ring in _LONG_RING.finditer(text):
        if "#" not in text[text.rfind("\n", 0, ring.start()) + 1 : ring.start()]:
            cause = f"a polygon has more than the {MAX_VERTICES:,} vertices allowed; simplify it"
            raise fault(path, text.count("\n", 0, ring.start()) + 1, cause)


def _line_of(text: str, keys: Sequence[str | int]) -> int | None:
    """Return the line to which `keys` lead, as far as they can be followed.

    Neither parser keeps the places of values, so they are found again in the text.
    """
    text = _TOKEN.sub(lambda token: "" if token[0][0] == "#" else token[0], text)
    place = None
    for key in keys:
        found = (
            _item(text, place or 0, key, str(keys[0]))
            if isinstance(key, int)
            else _key(text, place, key)
        )
        if found is None:
            break
        place = found
    return None if place is None else text.count("\n", 0, place) + 1


def _key(text: str, start: int | None, key: str) -> int | None:
    """Find a key after `start`; with no start, one of the document's own and not a radar's."""
    pattern = re.compile(rf"""(?<![\w-]){re.escape(key)}["']?[ \t]*[=:\]]""")
    if start is not None:
        found = pattern.search(text, start)
        return found.start() if found else None
    depth, seen, top = 0, 0, int(looks_like_json(text))
    for found in pattern.finditer(text):
        depth += text.count("{", seen, found.start()) - text.count("}", seen, found.start())
        seen = found.start()
        if depth == top:
            return seen
    return None


def _item(text: str, start: int, index: int, name: str) -> int | None:
    """Find an item of the list `name`, whose key is at `start`."""
    if headings := list(re.finditer(rf"(?m)^[ \t]*\[\[[ \t]*{re.escape(name)}", text)):
        return headings[index].start() if index < len(headings) else None
    depth = count = 0
    for token in _TOKEN.finditer(text, text.find("[", start)):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth == 1 and token[0] in "[,":
            if count == index:
                return len(text) - len(text[token.end() :].lstrip())
            count += 1
    return None
