"""Reads lessons. Each is a TOML file with a title and a few questions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from validation.explorer import typeset
from validation.explorer.activities import ACTIVITIES
from validation.explorer.events import Value
from validation.explorer.presets import PRESETS, Preset
from variational import checks
from variational.errors import ProblemError
from variational.files.documents import parse_toml
from variational.files.keys import check_keys
from variational.files.schema import problem_from
from variational.files.text import MAX_PROBLEM_BYTES, FilePath, fault, read_text
from variational.plots.view import View

T = TypeVar("T")
REQUIRED = ("text", "answer", "activity", "problem")
KEYS = (*REQUIRED, "formula", "settings", "solution", "view")


@dataclass(frozen=True)
class Question:
    """One screen. A `formula` or a `view` stands in place of the usual one.

    The controls begin with the `settings`, and Reveal sets those of the `solution`.
    """

    text: str
    answer: str
    activity: str
    preset: Preset
    formula: str
    settings: Mapping[str, Value]
    solution: Mapping[str, Value]
    view: View | None


@dataclass(frozen=True)
class Lesson:
    title: str
    questions: tuple[Question, ...]


class Contents:
    """The pages that there are: "lesson/2/1" for a question, and "play/hill" for a preset."""

    def __init__(self, presets: Mapping[str, Preset], lessons: Sequence[Lesson]) -> None:
        self.presets, self.lessons = presets, lessons
        self.questions = {
            f"lesson/{number}/{count}": question
            for number, lesson in enumerate(lessons, 1)
            for count, question in enumerate(lesson.questions, 1)
        }
        self.pages = [*self.questions, *(f"play/{name}" for name in presets)]

    def question(self, page: str) -> Question | None:
        return self.questions.get(page)


@cache
def course() -> tuple[Lesson, ...]:
    """The package's own lessons, in the order of their files' names."""
    return tuple(map(read_lesson, sorted(Path(__file__).with_name("lessons").glob("*.toml"))))


def read_lesson(path: FilePath, *, typeset_now: bool = False) -> Lesson:
    """Read one. Nothing in it is evaluated. To `typeset_now` is slow, but finds a bad formula."""
    document, place, questions = parse_toml(path, read_text(path, MAX_PROBLEM_BYTES)), "", []
    try:
        check_keys(document, ("title", "question"), ("title", "question"))
        title, tables = _text(document, "title"), document["question"]
        if not (isinstance(tables, list) and tables and all(isinstance(t, dict) for t in tables)):
            raise ProblemError("question is not a list of tables; head each with [[question]]")
        for count, table in enumerate(tables, 1):
            place = f"question {count}: "
            questions.append(question := _question(table, title, Path(path).parent))
            if typeset_now:
                _check_formulas(question)
    except ProblemError as error:
        raise fault(path, None, f"{place}{error}") from None
    return Lesson(title, tuple(questions))


def _question(table: dict[str, Any], title: str, folder: Path) -> Question:
    check_keys(table, KEYS, REQUIRED)
    _chosen(table, "activity", ACTIVITIES)
    if isinstance(table["problem"], dict):
        preset = Preset.of(title, problem_from(table["problem"], folder))
    else:
        preset = _chosen(table, "problem", PRESETS)
    settings, solution = (_settings(table, key) for key in ("settings", "solution"))
    text, answer, formula = (_text(table, key) for key in ("text", "answer", "formula"))
    view = _view(table["view"]) if "view" in table else None
    return Question(text, answer, table["activity"], preset, formula, settings, solution, view)


def _text(table: Mapping[str, Any], key: str) -> str:
    if not isinstance(text := table.get(key, ""), str):
        raise ProblemError(f"{key} is {text!r}; give text in quotes")
    if re.search(r"[\b\f\r]|\S ?\t|^\t[a-z]", text):  # TOML's reading of \beta, \frac, \rho, \theta
        raise ProblemError(f"{key} has lost a backslash; put text with TeX in 'single quotes'")
    return text


def _settings(table: Mapping[str, Any], key: str) -> Mapping[str, Value]:
    values = table.get(key, {})
    if not (isinstance(values, dict) and all(isinstance(v, Value | int) for v in values.values())):
        raise ProblemError(f"{key} is not a table of plain values; write such as {{ width = 0.4 }}")
    return values


def _chosen(table: Mapping[str, Any], key: str, options: Mapping[str, T]) -> T:
    if not isinstance(name := table[key], str) or name not in options:
        raise ProblemError(f"{key} is {name!r}; choose from {', '.join(options)}")
    return options[name]


def _view(corners: object) -> View:
    if isinstance(corners, list) and len(corners) == 2:
        low, high = (np.array(checks.point("view", corner)) for corner in corners)
        if (low < high).all():
            return View(low, high)
    raise ProblemError(f"view is {corners!r}; give [[left, bottom], [right, top]]")


def _check_formulas(question: Question) -> None:
    texts = {"text": question.text, "answer": question.answer}
    for key, text in (texts | {"formula": question.formula and f"${question.formula}$"}).items():
        try:
            typeset.html(text)
        except ValueError as error:
            cause = str(error).strip().splitlines()[-1].partition("  (at char")[0]
            raise ProblemError(
                f"{key} has a formula that Matplotlib's mathtext cannot set ({cause}); simplify it"
            ) from None
