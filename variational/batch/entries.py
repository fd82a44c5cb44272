"""A batch's input: one problem on each line, as JSON."""

import hashlib
import json
import re
from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from variational.errors import ProblemError
from variational.files.documents import parse_json
from variational.files.schema import named_files, problem_document, problem_from
from variational.files.text import MAX_PROBLEM_BYTES, fault, record_lines
from variational.problem import Problem

_WHOLE_DOCUMENT = re.compile(r"[\[{]$|\[\s*\{|```|\w+\s*=")


class Entry(NamedTuple):
    """A line's problem or what is wrong with it, its name and id, and a digest of its meaning."""

    line: int
    problem: Problem | ProblemError
    labels: dict[str, Any]
    digest: str


def read_entries(path: Path) -> Iterator[Entry]:
    """Yield an entry for each line that is neither blank nor a comment."""
    for line, text in _problem_lines(path):
        document = None
        try:
            if isinstance(text, ProblemError):
                raise text
            document = parse_json(path, text, line)
            problem = _problem(path, line, document)
        except ProblemError as error:
            # Without the file's name, so that the results do not depend on where it is.
            cause = ProblemError(str(error).removeprefix(f"{path}, "))
            yield Entry(line, cause, _labels(document), _digest(text if type(text) is str else ""))
        else:
            meaning = json.dumps(problem_document(problem, attrgetter("_digest")), sort_keys=True)
            yield Entry(line, problem, _labels(document), _digest(meaning))


def count_entries(path: Path) -> int | None:
    """Return the number of problems, or None for a pipe, which can be read only once."""
    return sum(1 for _ in _problem_lines(path)) if path.is_file() else None


def input_files(path: Path) -> set[Path]:
    """Return `path` and the files that it names."""
    files = {path}
    for line, text in _problem_lines(path) if path.is_file() else ():
        try:
            document = parse_json(path, text, line) if isinstance(text, str) else None
        except ProblemError:
            continue
        files.update(named_files(document, path.parent))
    return files


def _problem_lines(path: Path) -> Iterator[tuple[int, str | ProblemError]]:
    first = True
    for line, text in record_lines(path, MAX_PROBLEM_BYTES):
        text = text.strip() if isinstance(text, str) else text
        if first and isinstance(text, str) and _WHOLE_DOCUMENT.match(text):
            cause = "this is not JSON Lines; put each problem's {...} on a line of its own"
            raise fault(path, line, f"{cause}, with nothing round or between them")
        first = False
        yield line, text
    if first:
        raise fault(path, None, "there are no problems; put one on each line, as a JSON object")


def _problem(path: Path, line: int, document: object) -> Problem:
    try:
        return problem_from(document, path.parent)
    except ProblemError as error:
        raise fault(path, line, error) from None


def _labels(document: object) -> dict[str, Any]:
    given = document if isinstance(document, dict) else {}
    return {key: given[key] for key in ("id", "name") if type(given.get(key)) in (str, int)}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:16]
