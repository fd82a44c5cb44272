"""A derivation as text for a terminal, as Markdown, and as a LaTeX document."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sympy import Rel

from variational.symbolic.model import Model
from variational.symbolic.notation import LATEX, UNICODE, inline_latex
from variational.symbolic.typeset import pieces, typeset

if TYPE_CHECKING:
    from variational.symbolic.step import Step

TITLE = "The path of least risk"
SOURCE = (
    "Numbers in parentheses are those of the equations in M. Zabarankin, Optimal Risk Path "
    "Algorithms, Research Report 2001-4, University of Florida."
)
TERMINAL_WIDTH = 79
# A typeset line holds about this many characters of the Unicode form, whose fractions lie flat.
LINE_WIDTH = 95
# So short a piece, such as "= λ x″", is not worth a line of its own.
SHORT = 8
INDENT = "    "

# \fit shrinks a display only if one unbreakable term is still wider than the page.
PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage{amsmath,amssymb,graphicx}
\usepackage[margin=25mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\emergencystretch}{3em}
\addtolength{\jot}{5pt}
\newsavebox{\display}
\newcommand{\fit}[1]{\sbox{\display}{$\displaystyle #1$}%
  \ifdim\wd\display>\linewidth\resizebox{\linewidth}{!}{\usebox{\display}}%
  \else\usebox{\display}\fi}
\renewcommand{\thesubsection}{\arabic{subsection}}
\date{}
\author{}"""


def text(model: Model, steps: Sequence[Step]) -> str:
    opening = f"{TITLE}\n{'=' * len(TITLE)}\n\n{_wrapped(_introduction(model))}\n"
    return "\n".join([opening, *(step_text(step, f"{n}. ") for n, step in enumerate(steps, 1))])


def step_text(step: Step, number: str = "") -> str:
    heading = number + step.title.replace("$", "") + (f"  {step.report}" if step.report else "")
    lines = [heading, "-" * len(heading), _wrapped(step.reasoning), ""]
    for equation in step.equations:
        first, *rest = _lines(
            equation, pieces(equation, UNICODE), TERMINAL_WIDTH - len(INDENT) - SHORT
        )
        lines += [_folded(first, INDENT), *(_folded(line, 2 * INDENT) for line in rest)]
    return "\n".join(lines) + "\n"


def markdown(model: Model, steps: Sequence[Step]) -> str:
    opening = f"# {TITLE}\n\n{_prose(_introduction(model))}\n"
    return "\n".join([opening, *(step_markdown(step, f"{n}. ") for n, step in enumerate(steps, 1))])


def step_markdown(step: Step, number: str = "") -> str:
    blocks = [f"## {number}{_prose(step.title)}", _prose(step.reasoning + _citation(step))]
    blocks += [f"$$\n{_display(equation)}\n$$" for equation in step.equations]
    return "\n\n".join(blocks) + "\n"


def latex(model: Model, steps: Sequence[Step]) -> str:
    blocks = [PREAMBLE, rf"\title{{{TITLE}}}", r"\begin{document}", r"\maketitle"]
    blocks.append(_prose(_introduction(model)))
    for step in steps:
        displays = " \\\\\n".join(rf"\fit{{{_display(eq)}}}" for eq in step.equations)
        blocks += [
            f"\n\\subsection{{{_prose(step.title)}}}",
            _prose(step.reasoning + _citation(step)),
            f"\\begin{{gather*}}\n{displays}\n\\end{{gather*}}",
        ]
    return "\n".join([*blocks, r"\end{document}", ""]).replace("–", "--")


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


def _citation(step: Step) -> str:
    return f" In the report: {step.report}." if step.report else ""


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


def _display(equation: Rel) -> str:
    first, *rest = _lines(equation, pieces(equation, LATEX), LINE_WIDTH)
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
