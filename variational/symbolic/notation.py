"""Two ways to spell mathematics: LaTeX, and Unicode on one line."""

import re
from abc import ABC, abstractmethod

import sympy
from sympy.printing.conventions import split_super_sub
from sympy.printing.pretty.pretty_symbology import greek_unicode

GREEK = {name: letter for name, letter in greek_unicode.items() if name != "lamda"}
GREEK |= {"vartheta": "ϑ", "phi": "ϕ", "varepsilon": GREEK.pop("epsilon")}
# The names that are more than a letter and an index, in Unicode and in LaTeX.
MARKED = {
    "l*": ("l*", r"l^{\ast}"),
    "l~": ("l̃", r"\tilde{l}"),
    "R~": ("R̃", r"\tilde{R}"),
    "δl": ("δl", r"\delta l"),
    "δR": ("δR", r"\delta R"),
    "δ²": ("δ²(R + λ l)", r"\delta^{2}(R + \lambda l)"),
}
LOWERED = dict(zip("0123456789ij=", "₀₁₂₃₄₅₆₇₈₉ᵢⱼ₌", strict=True))
RAISED = dict(zip("0123456789+−mnpMN", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵐⁿᵖᴹᴺ", strict=True))


class Notation(ABC):
    """The marks that `typeset` arranges."""

    minus: str
    dot: str
    stacks_fractions: bool

    @abstractmethod
    def symbol(self, name: str) -> str: ...
    @abstractmethod
    def function(self, name: str) -> str: ...
    @abstractmethod
    def relation(self, operator: str) -> str: ...
    @abstractmethod
    def bracket(self, inside: str) -> str: ...
    @abstractmethod
    def group(self, inside: str) -> str: ...
    @abstractmethod
    def fraction(self, top: str, bottom: str, *, product_below: bool) -> str: ...
    @abstractmethod
    def before(self, fraction: str, rest: str) -> str: ...
    @abstractmethod
    def superscript(self, text: str) -> str: ...
    @abstractmethod
    def root(self, inside: str, *, simple: bool) -> str: ...
    @abstractmethod
    def primes(self, count: int) -> str: ...
    @abstractmethod
    def partial(self, letter: str, by: str) -> str: ...
    @abstractmethod
    def derivative(self, of: str, by: str) -> str: ...
    @abstractmethod
    def sum(self, body: str, low: str, high: str) -> str: ...
    @abstractmethod
    def integral(self, body: str, variable: str, low: str, high: str) -> str: ...
    @abstractmethod
    def other(self, expr: sympy.Expr) -> str:
        """A number, or a function that only a user's density can bring in."""

    def product(self, factors: list[str]) -> str:
        # Without a dot, 2 · 3ˣ would read as 23ˣ.
        return " ".join(
            f"{self.dot} {text}" if place and text[0].isdigit() else text
            for place, text in enumerate(factors)
        )


class Latex(Notation):
    """Keeps to what pdfLaTeX, MathJax and KaTeX share, with no escapes that Markdown would eat."""

    minus = "-"
    dot = r"\cdot"
    stacks_fractions = True

    def symbol(self, name: str) -> str:
        return MARKED[name][1] if name in MARKED else str(sympy.latex(sympy.Symbol(name)))

    def function(self, name: str) -> str:
        known = name in ("sin", "cos", "tan", "log", "exp", "sinh", "cosh", "tanh")
        return f"\\{name}" if known else rf"\mathop{{\mathrm{{{name}}}}}\nolimits"

    def relation(self, operator: str) -> str:
        return {"==": "=", "<=": r"\le"}[operator]

    def bracket(self, inside: str) -> str:
        tall = re.search(r"\\(frac|sum|int|sqrt|left|begin)", inside)
        return rf"\left({inside}\right)" if tall else f"({inside})"

    def group(self, inside: str) -> str:
        return f"{{{inside}}}" if inside.endswith("'") else inside

    def fraction(self, top: str, bottom: str, *, product_below: bool) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def before(self, fraction: str, rest: str) -> str:
        return f"{fraction} {rest}"

    def superscript(self, text: str) -> str:
        return f"^{{{text}}}"

    def root(self, inside: str, *, simple: bool) -> str:
        return rf"\sqrt{{{inside}}}"

    def primes(self, count: int) -> str:
        return "'" * count

    def partial(self, letter: str, by: str) -> str:
        return f"{letter}_{{{by}}}"

    def derivative(self, of: str, by: str) -> str:
        return rf"\frac{{d {of}}}{{d {by}}}"

    def sum(self, body: str, low: str, high: str) -> str:
        return rf"\sum_{{{low}}}{self.superscript(high) if high else ''} {body}"

    def integral(self, body: str, variable: str, low: str, high: str) -> str:
        return rf"\int_{{{low}}}^{{{high}}} {body} \thinspace d {variable}"

    def other(self, expr: sympy.Expr) -> str:
        return str(sympy.latex(expr))


class Unicode(Notation):
    """For a terminal."""

    minus = "−"
    dot = "·"
    stacks_fractions = False

    def symbol(self, name: str) -> str:
        if name in MARKED:
            return MARKED[name][0]
        stem, _, indices = split_super_sub(name)
        letter: str = GREEK.get(stem, stem)
        return letter + "".join(_shifted(index, LOWERED, "_") for index in indices)

    def function(self, name: str) -> str:
        return name

    def relation(self, operator: str) -> str:
        return {"==": "=", "<=": "≤"}[operator]

    def bracket(self, inside: str) -> str:
        return f"({inside})"

    def group(self, inside: str) -> str:
        return inside

    def fraction(self, top: str, bottom: str, *, product_below: bool) -> str:
        # A slash must not seem to divide the argument of sin ϑ or log y.
        if re.search(r"[a-z]{3}\S* [^\s()]+$", top):
            top = self.bracket(top)
        return f"{top}/{self.bracket(bottom) if product_below else bottom}"

    def before(self, fraction: str, rest: str) -> str:
        return f"{self.bracket(fraction)} {rest}"

    def superscript(self, text: str) -> str:
        return _shifted(text, RAISED, "^")

    def root(self, inside: str, *, simple: bool) -> str:
        return "√" + (inside if simple or inside.isdigit() else self.bracket(inside))

    def primes(self, count: int) -> str:
        return "″" * (count // 2) + "′" * (count % 2)

    def partial(self, letter: str, by: str) -> str:
        return f"{letter}_{by}"

    def derivative(self, of: str, by: str) -> str:
        return f"d{' ' if '(' in of else ''}{of}/d{by}"

    def sum(self, body: str, low: str, high: str) -> str:
        return f"Σ[{low.replace(' ', '')}{'…' if high else ''}{high}] {body}"

    def integral(self, body: str, variable: str, low: str, high: str) -> str:
        return f"∫[{low}…{high}] {body} d{variable}"

    def other(self, expr: sympy.Expr) -> str:
        return {sympy.pi: "π", sympy.E: "e"}.get(expr, str(expr))


def _shifted(text: str, alphabet: dict[str, str], mark: str) -> str:
    """`text` in small raised or lowered characters if Unicode has them all, else after `mark`."""
    tight = text.replace(" ", "")
    if all(character in alphabet for character in tight):
        return "".join(alphabet[character] for character in tight)
    return mark + (text if len(text) == 1 or re.fullmatch(r"\([\d,]+\)", text) else f"({text})")


LATEX, UNICODE = Latex(), Unicode()

_INLINE = {letter: f"\\{name} " for name, letter in GREEK.items()} | {
    **{small: f"_{plain}" for plain, small in LOWERED.items()},
    **{"′": "'", "″": "''", "²": "^2", "⁴": "^4", "−": "-", "*": r"^{\ast}"},
    **{"≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "∂": r"\partial ", "∇": r"\nabla "},
}


def inline_latex(formula: str) -> str:
    """A short formula of the running text, which is written in Unicode, as LaTeX."""
    formula = re.sub(
        r"\b(sinh?|cosh?|log|sn|sc)(?![a-z])", lambda name: LATEX.function(name[0]), formula
    )
    formula = re.sub(r"_([xy]{2})", r"_{\1}", formula)
    formula = re.sub("(.)\u0303", r"\\tilde{\1}", formula)
    formula = formula.replace(" ds", r"\thinspace ds").replace("′²", "'^2")
    return re.sub(" +", " ", formula.translate(str.maketrans(_INLINE))).strip()
