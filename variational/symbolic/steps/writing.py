"""Joins prose and equations into a step, and numbers the equations.

In the prose, [system.1] refers to the first equation of the step "system", and [.1] to this one's.
"""

import re
from functools import partial
from typing import NamedTuple

from sympy import Rel

from variational.symbolic.step import Kind, Label, Shown, Step


class Display(NamedTuple):
    """Equations of one kind that stand together, and the punctuation that ends the last."""

    kind: Kind
    equations: tuple[Rel, ...]
    end: str
    report: str | None


def _display(kind: Kind, *equations: Rel, end: str = ".", report: str | None = None) -> Display:
    return Display(kind, equations, end, report)


defined = partial(_display, "definition")
derived = partial(_display, "derived")
quoted = partial(_display, "quoted")


def write(shown: Shown, name: str, title: str, *parts: str | Display) -> Step:
    """The step that follows those `shown`."""
    sections = {key: number for number, key in enumerate([*shown, ""], 1)}
    lines, equations, labels = [], list[Rel](), []
    for part in parts:
        if isinstance(part, str):
            lines += [
                re.sub(r"\[([a-z-]*)\.(\d)\]", lambda to: f"({sections[to[1]]}.{to[2]})", part)
            ] * bool(part)
            continue
        for place, equation in enumerate(part.equations, 1):
            equations.append(equation)
            labels.append(Label(f"({sections['']}.{len(equations)})", part.kind, part.report))
            lines.append(labels[-1].number + (part.end if place == len(part.equations) else ","))
    report = ", ".join(dict.fromkeys(label.report for label in labels if label.report))
    return Step(name, title, "\n".join(lines), tuple(equations), report or None, tuple(labels))
