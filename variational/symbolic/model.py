"""What is being derived: how many radars, which exponent, and any density of the user's own."""

import re
import reprlib
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational

import sympy
from sympy import Expr, Sum, Symbol

from variational import checks
from variational.density import X, Y, checked_density
from variational.errors import ProblemError
from variational.problem import MAX_EXPONENT
from variational.symbolic.core import x, y
from variational.symbolic.symbols import TAKEN, i, j, radar_density

# `Derivation.equations` writes out one term per radar; a symbolic N serves for more than this.
MAX_RADARS = 1_000
# Up to this many terms are easier to read side by side than under a summation sign.
MAX_WRITTEN_OUT = 2
# A density of more operations than this fills several lines each time that it is written out.
MAX_BRIEF_OPERATIONS = 14
# A float that equals a fraction with a denominator up to this, such as 1/3, stands for it.
MAX_DENOMINATOR = 10_000


@dataclass(frozen=True)
class Model:
    """N and n, each a number or a symbol, and a density in x(s) and y(s) or `None`."""

    radars: Expr
    exponent: Expr
    density: Expr | None

    @property
    def index(self) -> Expr:
        """The index under which to state what holds for each radar."""
        return self.radars if self.radars == 1 else i

    @property
    def written_out(self) -> bool:
        return bool(self.radars.is_Integer and self.radars <= MAX_WRITTEN_OUT)

    @property
    def brief(self) -> bool:
        """Whether formulas that repeat the user's density are still short enough to read."""
        return self.density is None or self.density.count_ops() <= MAX_BRIEF_OPERATIONS

    def total(self, term: Expr) -> Expr:
        """Σᵢ `term`, with constant factors in front."""
        if self.written_out:
            return sympy.Add(*(term.xreplace({i: index}) for index in self._indices()))
        constant, varying = term.as_independent(i, as_Add=False)
        return constant * Sum(varying, (i, 1, self.radars))

    def pairs(self, term: Expr) -> Expr:
        """The sum of `term` over i < j."""
        if self.written_out:
            couples = ({i: p, j: q} for q in self._indices() for p in self._indices() if p < q)
            return sympy.Add(*(term.xreplace(couple) for couple in couples))
        return Sum(term, (i, 1, j - 1), (j, 2, self.radars))

    def _indices(self) -> list[Expr]:
        return list(sympy.Range(1, self.radars + 1))

    def risk_density(self) -> Expr:
        """L = Σ σᵢ/dᵢⁿ, plus the user's density."""
        own = 0 if self.density is None else self.density
        return self.total(radar_density(i, self.exponent)) + own


def checked_model(radars: object, exponent: object, density: object) -> Model:
    """The model for the arguments of `derive`, or a `ProblemError`."""
    count, power = _radars(radars), _exponent(exponent)
    if count.is_Symbol and power.is_Symbol and count.name == power.name:
        raise ProblemError(f"radars and exponent are both called {count}; use two names")
    if density is None:
        return Model(count, power, None)
    own = checked_density(density)
    exact = own.xreplace({number: _exact(float(number)) for number in own.atoms(sympy.Float)})
    return Model(count, power, None if exact == 0 else exact.xreplace({X: x, Y: y}))


def _radars(value: object) -> Expr:
    if value is None:
        return Symbol("N", integer=True, positive=True)
    if isinstance(value, Symbol):
        return _symbol("radars", value, "N")
    try:
        return sympy.Integer(checks.whole("radars", value, 0, MAX_RADARS))
    except ProblemError as error:
        raise ProblemError(f"{error}, or leave it symbolic to cover any number") from None


def _exponent(value: object) -> Expr:
    if value is None:
        return Symbol("n", positive=True)
    if isinstance(value, Symbol):
        return _symbol("exponent", value, "n")
    number = checks.finite("exponent", value)
    if not 0 < number <= MAX_EXPONENT:
        raise ProblemError(
            f"exponent is {number:g}; use one above 0 and at most {MAX_EXPONENT:g}, or leave it "
            "symbolic"
        )
    if isinstance(value, Rational):
        return sympy.Rational(value.numerator, value.denominator)
    if isinstance(value, Expr) and not value.has(sympy.Float):
        return value
    return _exact(number)


def _symbol(name: str, symbol: Symbol, usual: str) -> Symbol:
    # The name goes into LaTeX as it stands, so it may hold no markup.
    parts = re.fullmatch(r"([A-Za-z]{1,12})(_?[0-9]{1,3})?", symbol.name)
    if not parts:
        raise ProblemError(
            f"{name} is the symbol {reprlib.repr(symbol.name)}; name it with Latin letters and "
            f"perhaps a number, such as {usual}, nu or {usual}_1"
        )
    if parts[1] in TAKEN:
        raise ProblemError(
            f"{name} is the symbol {symbol}, which the derivation uses for something else; "
            f"choose another, such as {usual}"
        )
    if symbol.is_positive is False:
        raise ProblemError(f"{name} is the symbol {symbol}, declared not positive; drop that")
    return symbol


def _exact(number: float) -> Expr:
    """The fraction that a float was typed for. Rounding would keep terms from cancelling."""
    simple = Fraction(number).limit_denominator(MAX_DENOMINATOR)
    return sympy.Rational(simple if float(simple) == number else Fraction(repr(number)))
