"""A derivation as text for a terminal, as Markdown, and as a LaTeX document."""

from __future__ import annotations

import base64
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

from sympy import Rel

from variational.symbolic import angles, legend
from variational.symbolic.model import Model
from variational.symbolic.notation import LATEX, UNICODE, inline_latex
from variational.symbolic.typeset import pieces, typeset

if TYPE_CHECKING:
    from variational.symbolic.step import Label, Step

TITLE = "The path of least risk"
SOURCE = (
    "Each equation is marked as a definition, as derived from those before it, or as quoted from "
    "the literature. Beside our number stands that of the same equation, if any, in M. Zabarankin, "
    "Optimal Risk Path Algorithms, Research Report 2001-4, University of Florida."
)
TERMINAL_WIDTH = 79
# A typeset line holds about this many characters of the Unicode form, whose fractions lie flat.
LINE_WIDTH = 72
# So short a piece, such as "= λ x″", is not worth a line of its own.
SHORT = 8
INDENT = "    "

# \eq shrinks a display only if one unbreakable term is still too wide to leave room for its label.
PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage{amsmath,amssymb,graphicx}
\usepackage[margin=25mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setlength{\emergencystretch}{3em}
\addtolength{\jot}{3pt}
\newsavebox{\display}
\newlength{\room}
\setlength{\room}{\dimexpr\linewidth-28mm}
\newcommand{\eq}[3]{\sbox{\display}{$\displaystyle #1$}%
  \makebox[\room]{\ifdim\wd\display>\room\resizebox{\room}{!}{\usebox{\display}}%
  \else\usebox{\display}\fi}%
  \makebox[27mm][r]{\begin{tabular}{@{}r@{}}#2\\[-3pt]\scriptsize #3\end{tabular}}}
\renewcommand{\thesubsection}{\arabic{subsection}}
\date{}
\author{}"""


class Displayed(NamedTuple):
    """An equation in its sentence, with the punctuation after it."""

    equation: Rel
    end: str = ""
    label: Label | None = None


def _passages(step: Step) -> Iterator[str | list[Displayed]]:
    """The stretches of prose, and between them the runs of equations."""
    labels = {label.number: place for place, label in enumerate(step.labels[: len(step.equations)])}
    left = dict(enumerate(step.equations))

    def read(line: str) -> str | Displayed:
        number = line.rstrip(",.")
        if (place := labels.get(number)) not in left or place is None:
            return line
        return Displayed(left.pop(place), line.removeprefix(number), step.labels[place])

    parts = [*map(read, step.reasoning.split("\n")), *map(Displayed, left.values())]
    for is_prose, run in groupby(parts, lambda part: isinstance(part, str)):
        group: list[Any] = list(run)
        yield "\n".join(group) if is_prose else group


def _remark(label: Label) -> str:
    return label.kind + (f"; report {label.report}" if label.report else "")


def text(model: Model, steps: Sequence[Step]) -> str:
    table = (
        _wrapped(meaning, f"  {symbols.replace('$', ''):17}", " " * 19)
        for symbols, meaning in legend.rows(steps)
    )
    opening = [f"{TITLE}\n{'=' * len(TITLE)}", _wrapped(_introduction(model)), "\n".join(table)]
    sections = (step_text(step, f"{n}. ") for n, step in enumerate(steps, 1))
    return "\n".join(["\n\n".join(opening) + "\n", *sections])


def step_text(step: Step, number: str = "") -> str:
    heading, blocks = number + step.title.replace("$", ""), list[str]()
    for part in _passages(step):
        if isinstance(part, str):
            blocks += map(_wrapped, part.split("\n\n"))
        else:
            blocks.append("\n".join(map(_text_display, part)))
    return f"{heading}\n{'-' * len(heading)}\n" + "\n\n".join(blocks) + "\n"


def _text_display(shown: Displayed) -> str:
    width = TERMINAL_WIDTH - len(INDENT) - SHORT
    formula = _lines(shown.equation, pieces(shown.equation, UNICODE), width)
    formula[-1] += shown.end
    first, *rest = formula
    body = "\n".join([_folded(first, INDENT), *(_folded(line, 2 * INDENT) for line in rest)])
    if shown.label is None:
        return body
    tag = f"{_remark(shown.label)}  {shown.label.number}"
    room = TERMINAL_WIDTH - len(body.rpartition("\n")[2])
    return body + (tag.rjust(room) if len(tag) + 2 <= room else "\n" + tag.rjust(TERMINAL_WIDTH))


def markdown(model: Model, steps: Sequence[Step]) -> str:
    image = "data:image/svg+xml;base64," + base64.b64encode(angles.svg().encode()).decode()
    opening = f"# {TITLE}\n\n{_prose(_introduction(model))}\n\n{notation_markdown(steps, image)}"
    return "\n".join([opening, *(step_markdown(step, f"{n}. ") for n, step in enumerate(steps, 1))])


def notation_markdown(steps: Sequence[Step], image: str) -> str:
    """The figure, which is at the address `image`, and the table of notation."""
    table = [("Symbol", "Meaning"), ("---", "---"), *legend.rows(steps)]
    rows = "".join(_prose(f"| {symbols} | {meaning} |\n") for symbols, meaning in table)
    return f"![The angles of a path]({image})\n\n{_prose(angles.CAPTION)}\n\n{rows}"


def step_markdown(step: Step, number: str = "") -> str:
    blocks = [f"## {number}{_prose(step.title)}"]
    for part in _passages(step):
        blocks += [_prose(part)] if isinstance(part, str) else map(_markdown_display, part)
    return "\n\n".join(blocks) + "\n"


def _markdown_display(shown: Displayed) -> str:
    # \tag would be usual, but GitHub sets a formula that has one in a narrow column.
    label = shown.label
    tag = label and rf" \qquad \text{{{label.number}}} \quad \scriptstyle\text{{{_remark(label)}}}"
    return f"$$\n{_display(shown)}{tag or ''}\n$$"


def latex(model: Model, steps: Sequence[Step]) -> str:
    table = (_prose(rf"{symbols} & {meaning} \\") for symbols, meaning in legend.rows(steps))
    blocks = [PREAMBLE, rf"\title{{{TITLE}}}", r"\begin{document}", r"\maketitle"]
    blocks += [_prose(_introduction(model)), r"\begin{center}", angles.picture(), r"\end{center}"]
    blocks += [_prose(angles.CAPTION), r"\begin{center}\begin{tabular}{ll}"]
    blocks += [r"Symbol & Meaning \\ \hline", *table, r"\end{tabular}\end{center}"]
    for step in steps:
        blocks.append(f"\n\\subsection{{{_prose(step.title)}}}")
        for part in _passages(step):
            blocks.append(_prose(part) if isinstance(part, str) else _latex_displays(part))
    return "\n".join([*blocks, r"\end{document}", ""]).replace("–", "--")


def _latex_displays(run: list[Displayed]) -> str:
    rows = []
    for shown in run:
        number, remark = (shown.label.number, _remark(shown.label)) if shown.label else ("", "")
        rows.append(rf"\eq{{{_display(shown)}}}{{{number}}}{{{remark}}}")
    return "\\begin{gather*}\n" + " \\\\\n".join(rows) + "\n\\end{gather*}"


def _introduction(model: Model) -> str:
    field = []
    if model.radars != 0:
        count, exponent = (f"${typeset(n, UNICODE)}$" for n in (model.radars, model.exponent))
        radars = "one radar" if model.radars == 1 else f"{count} radars"
        field.append(f"{radars} with the exponent {exponent}")
    if model.density is not None:
        field.append("a given density")
    return (
        "We derive the equations of the plane path that gathers the least risk between two "
        f"points under a limit on its length, for {' and '.join(field) or 'an empty field'}. "
        + SOURCE
    )


def _prose(text: str) -> str:
    return re.sub(r"\$(.+?)\$", lambda formula: f"${inline_latex(formula[1])}$", text)


def _wrapped(text: str, first: str = "", later: str = "") -> str:
    # A formula of the running text stays on one line: textwrap does not break at U+00A0.
    glued = re.sub(r"\$(.+?)\$", lambda formula: formula[1].replace(" ", "\xa0"), text)
    filled = textwrap.fill(
        glued, TERMINAL_WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
    return filled.replace("\xa0", " ")


def _folded(formula: str, indent: str) -> str:
    """A term too long for one line breaks before a sign inside it."""
    glued = re.sub(" (?![+−=] )", "\xa0", formula)
    return _wrapped(glued, indent, 2 * INDENT)


def _display(shown: Displayed) -> str:
    lines = _lines(shown.equation, pieces(shown.equation, LATEX), LINE_WIDTH)
    lines[-1] += shown.end
    first, *rest = lines
    if not rest:
        return first
    body = " \\\\\n".join([f"& {first}", *(rf"& \qquad {{}} {line}" for line in rest)])
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"


def _lines(equation: Rel, parts: list[str], width: int) -> list[str]:
    """Fill lines with the `parts` of `equation`, each as wide as its Unicode form."""
    lines: list[list[str]] = []
    used = 0
    for part, measure in zip(parts, pieces(equation, UNICODE), strict=True):
        if not lines or (used + len(measure) > width and min(used, len(measure)) > SHORT):
            lines.append([])
            used = 0
        lines[-1].append(part)
        used += len(measure) + 1
    return [" ".join(line) for line in lines]
