"""A planner in any language: its paths come in a file, and are matched to the problems by id."""

import reprlib
from collections import defaultdict
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any

from validation.findings import Check
from validation.planners import NoPath, report_on
from validation.report import Report
from validation.samples import between_samples, path_in
from variational.batch.entries import read_entries
from variational.errors import ProblemError
from variational.files.documents import parse_json
from variational.files.text import MAX_PATH_BYTES, fault, record_lines
from variational.problem import Problem

_FORM = 'write each line as {"id": ..., "path": [[x, y], ...]}'

Lines = list[tuple[int, dict[str, Any]]]


class PathFile:
    """The lines of a file of paths, by id, and a failed check for each line that has none."""

    def __init__(self, file: Path) -> None:
        self._file, self._strays = file, list[Check]()
        self._lines: dict[str, Lines] = defaultdict(list)
        for number, text in record_lines(file, MAX_PATH_BYTES):
            try:
                self._add(number, text)
            except ProblemError as error:
                self._strays.append(Check("line without an id", False, str(error)))
        if not self._lines:
            cause = self._strays[0].detail if self._strays else f"{file}: the file is empty"
            raise ProblemError(f"there are no paths; {_FORM}. {cause}")

    def _add(self, number: int, text: str | ProblemError) -> None:
        if isinstance(text, ProblemError):
            raise text
        record = parse_json(self._file, text, number)
        if not isinstance(record, dict) or type(record.get("id")) not in (str, int):
            raise fault(self._file, number, f"the id is missing; {_FORM}")
        self._lines[str(record["id"])].append((number, record))

    @property
    def sources(self) -> list[Path]:
        """The file, and those that it names."""
        paths = (record.get("path") for own in self._lines.values() for _, record in own)
        return [self._file, *(self._file.parent / name for name in paths if isinstance(name, str))]

    def report(self, problems_file: Path, executor: Executor | None, **options: Any) -> Report:
        """Judge the paths of a batch file's problems."""
        problems, extra = _problems(problems_file), list(self._strays)
        for name, own in self._lines.items():
            if name not in problems:
                detail = f"{self._file}, line {own[0][0]}: no problem has the id {name!r}"
                extra.append(Check("unknown id", False, detail))
        pairs = [
            (partial(_path, self._file, name, self._lines.get(name, [])), problem)
            for name, problem in problems.items()
        ]
        return report_on(list(problems), pairs, executor, True, extra, **options)


def _problems(file: Path) -> dict[str, Problem]:
    problems: dict[str, Problem] = {}
    for line, problem, labels, _ in read_entries(file):
        if isinstance(problem, ProblemError):
            raise fault(file, None, problem)
        if "id" not in labels:
            raise fault(
                file, line, "the id is missing; give each problem one, to match its path by"
            )
        if problems.setdefault(str(labels["id"]), problem) is not problem:
            raise fault(file, line, f"the id {labels['id']!r} is given twice; rename one")
    return problems


def _path(file: Path, name: str, lines: Lines, problem: Problem) -> Any:
    """What stands in for the planner of the problem of this id."""
    if not lines:
        raise NoPath("missing id", f"{file} has no line with the id {name!r}")
    if len(lines) > 1:
        numbers = reprlib.repr([number for number, _ in lines])
        raise NoPath("doubled id", f"{file} has the id {name!r} on the lines {numbers}; keep one")
    number, record = lines[0]
    try:
        if isinstance(record.get("path"), str):
            return path_in(file.parent / record["path"], problem)
        if "path" not in record and "samples" in record:  # a result of `riskpath batch`
            return between_samples(record["samples"], problem)
    except ProblemError as error:
        raise NoPath("malformed path", str(error)) from None
    if record.get("path") is None:
        raise NoPath("no path", f"{file}, line {number}, has none")
    return record["path"]
