"""What is being derived: how many radars, which exponent, and any density of the user's own."""

import re
import reprlib
from collections.abc import Set
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational

import sympy
from sympy import Expr, Sum, Symbol
from sympy.core.function import AppliedUndef

from variational import checks
from variational.density.expression import X, Y, checked_density
from variational.errors import ProblemError
from variational.problem import MAX_EXPONENT
from variational.symbolic.core import x, y
from variational.symbolic.symbols import (
    PART_L,
    SHOWN_WITH_DENSITY,
    TAKEN,
    WHOLE_L,
    i,
    j,
    radar_density,
)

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
    own_L: type[AppliedUndef] | None = None  # the user's function of that name

    def as_given(self, expr: Expr) -> Expr:
        """`expr`, with the user's own function named L in the place of what stands for it."""
        if self.own_L is None:
            return expr
        return expr.replace(WHOLE_L, self.own_L).replace(PART_L, self.own_L)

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

    @property
    def absent(self) -> list[Expr]:
        """The coordinates that a density alone does not depend on."""
        alone = self.radars == 0 and self.density is not None
        return [q for q in (x, y) if alone and not sympy.S(self.density).has(q)]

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
    own = checked_density(density, general=True)
    taken = SHOWN_WITH_DENSITY | ({"d", "i", str(count), str(power)} if count != 0 else set())
    for name in sorted({symbol.name for symbol in own.free_symbols - {X, Y}}):
        _check_name("density has the symbol", name, taken, "g")
    functions = {call.name: call.func for call in own.atoms(AppliedUndef)}
    own_L = functions.pop("L", None)
    for name in sorted(functions):
        _check_name("density has the function", name, SHOWN_WITH_DENSITY, "n")
        if own_L is not None and name in ("L0", "L_0"):
            raise ProblemError(f"density has both L and {name}, which print alike; rename one")
    if own_L is not None:
        own = own.replace(own_L, WHOLE_L if count == 0 and own.func == own_L else PART_L)
    exact = own.xreplace({number: _exact(float(number)) for number in own.atoms(sympy.Float)})
    return Model(count, power, None if exact == 0 else exact.xreplace({X: x, Y: y}), own_L)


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


def _check_name(what: str, name: str, taken: Set[str], usual: str) -> None:
    # The name goes into LaTeX as it stands, so it may hold no markup.
    parts = re.fullmatch(r"([A-Za-z]{1,12})(_?[0-9]{1,3}|_[A-Za-z]{1,12})?", name)
    if not parts:
        raise ProblemError(
            f"{what} {reprlib.repr(name)}; name it with Latin letters and perhaps a number, such "
            f"as {usual}, nu or {usual}_1"
        )
    if (parts[1] if taken is TAKEN else name) in taken:
        raise ProblemError(
            f"{what} {name}, which the derivation uses for something else; choose another, such "
            f"as {usual}"
        )


def _symbol(name: str, symbol: Symbol, usual: str) -> Symbol:
    _check_name(f"{name} is the symbol", symbol.name, TAKEN, usual)
    if symbol.is_positive is False:
        raise ProblemError(f"{name} is the symbol {symbol}, declared not positive; drop that")
    return symbol


def _exact(number: float) -> Expr:
    """The fraction that a float was typed for. Rounding would keep terms from cancelling."""
    simple = Fraction(number).limit_denominator(MAX_DENOMINATOR)
    return sympy.Rational(simple if float(simple) == number else Fraction(repr(number)))
