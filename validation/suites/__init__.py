"""Problems whose optima are known. `benchmarks/suites.py` writes them, and they never change."""

import json
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple, overload

from variational.errors import ProblemError
from variational.files.documents import to_json
from variational.files.schema import problem_document, problem_from
from variational.problem import Problem
from variational.raster import Raster

NAMES = ("one-radar", "radars", "obstacles", "classics")


class Case(NamedTuple):
    """A problem's `id`, a `comment` on what it tests, its least `risk`, and its document."""

    id: str
    comment: str
    risk: float
    problem: dict[str, Any]


@dataclass(frozen=True)
class Suite(Sequence[Problem]):
    """A sequence of problems, which an id indexes too.

    Attributes
    ----------
    ids, comments : tuple of str
        Each problem's name, and a line on what it tests.
    risks : tuple of float
        Each one's least risk, which is exact or proved.

    Examples
    --------
    >>> suite("one-radar")["report"].max_length
    3.2
    """

    _cases: tuple[Case, ...]

    @property
    def ids(self) -> tuple[str, ...]:
        """Each problem's name."""
        return tuple(case.id for case in self._cases)

    @property
    def comments(self) -> tuple[str, ...]:
        """What each problem tests."""
        return tuple(case.comment for case in self._cases)

    @property
    def risks(self) -> tuple[float, ...]:
        """Each problem's least risk."""
        return tuple(case.risk for case in self._cases)

    def __len__(self) -> int:
        return len(self._cases)

    @overload
    def __getitem__(self, index: int | str) -> Problem: ...
    @overload
    def __getitem__(self, index: slice) -> "Suite": ...
    def __getitem__(self, index: int | str | slice) -> "Problem | Suite":
        if isinstance(index, slice):
            return Suite(self._cases[index])
        if isinstance(index, str):
            index = {name: k for k, name in enumerate(self.ids)}[index]
        return problem_from(self._cases[index].problem, Path())

    def __repr__(self) -> str:
        return f"<Suite of {len(self)}: {', '.join(self.ids)}>"


def suite(name: str) -> Suite:
    """Give problems whose optima are exact or proved, from easy to hard.

    Parameters
    ----------
    name : str
        "one-radar", "radars", "obstacles" or "classics".

    Returns
    -------
    Suite
        A sequence of `Problem`. Each has a limit or a fence, so that a grid can cover it.

    Raises
    ------
    ProblemError
        If there is no such suite.

    Examples
    --------
    >>> problems = suite("classics")
    >>> problems.ids[0], str(problems[0].density)
    ('half-plane', '1/y')
    """
    return Suite(cases_of(name))


def cases_of(name: str) -> tuple[Case, ...]:
    """Those of a suite, as they are stored."""
    if not isinstance(name, str) or name not in NAMES:
        raise ProblemError(f"there is no suite {reprlib.repr(name)}; use one of {', '.join(NAMES)}")
    lines = files(__name__).joinpath(f"{name}.jsonl").read_text("utf-8").splitlines()
    return tuple(Case(**json.loads(line)) for line in lines)


def case_of(problem: Problem) -> Case | None:
    """The case that a problem is, if any. It may have come through a file."""
    if isinstance(problem.density, Raster) or (problem.start, problem.end) not in _by_ends():
        return None
    document = json.loads(to_json(problem_document(problem)))
    return next((c for c in _by_ends()[problem.start, problem.end] if c.problem == document), None)


@cache
def _by_ends() -> dict[tuple[tuple[float, ...], ...], list[Case]]:
    found: dict[tuple[tuple[float, ...], ...], list[Case]] = {}
    for case in (case for name in NAMES for case in cases_of(name)):
        ends = tuple(case.problem["start"]), tuple(case.problem["end"])
        found.setdefault(ends, []).append(case)
    return found
