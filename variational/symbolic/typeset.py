"""Sets an expression as a textbook would: primes, subscripts, and factors in their usual order.

SymPy's printers sort by name and show every argument, which turns (L x′)′ into a line and a half.
Here the layout is decided once, and a `Notation` spells it in LaTeX or in Unicode.
"""

import sympy
from sympy import Add, Derivative, Expr, Indexed, Integral, Mul, Rel, Sum, Symbol
from sympy.core.function import AppliedUndef

from variational.symbolic.core import L, multiplier, s, x, y
from variational.symbolic.jacobi import Jacobi
from variational.symbolic.notation import Notation
from variational.symbolic.symbols import (
    SHOWN_WITH_DENSITY,
    WHOLE_L,
    C,
    J,
    K,
    Laplacian,
    d,
    delta_l,
    eta,
    f,
    offset,
    radius,
    shape,
    u,
    v,
    xi,
)

# Functions written as a name before their argument, with a power on the name: sin² t.
NAMED = (
    *(Jacobi, sympy.log, sympy.exp, sympy.atan, sympy.asinh),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh),
)
# What a variation changes stands after its coefficient.
SMALL = (xi, eta, offset, J, delta_l)


def pieces(relation: Rel, notation: Notation) -> list[str]:
    """The left side's terms, then the right side's. A line may break before any piece."""
    left, right = (_terms(side, notation) for side in relation.args)
    return [*left, f"{notation.relation(relation.rel_op)} {right[0]}", *right[1:]]


def typeset(expr: Expr, notation: Notation) -> str:
    return " ".join(_terms(expr, notation))


def _terms(expr: Expr, notation: Notation) -> list[str]:
    terms: list[str] = []
    for term in sorted(Add.make_args(expr), key=lambda term: _term_order(term, expr)):
        negative = _is_negative(term)
        if terms:
            sign = f"{notation.minus} " if negative else "+ "
        else:
            sign = notation.minus if negative else ""
        terms.append(sign + _product(term, notation))
    return terms


def _is_negative(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _term_order(term: Expr, whole: Expr) -> tuple[object, ...]:
    """Positive terms lead; constants close a sum, except for the 1 of 1 + κ."""
    if (degree := _degree(term, whole)) is not None:
        return (degree,)
    leads = term == 1 and len(whole.args) == 2
    closes = (term.is_number and not leads) or term in (C, multiplier) or -term == multiplier
    moving = any(rate.variables[0] == s for rate in term.atoms(Derivative))
    return (
        # The terms at the end follow the integral, and those of y follow those of x.
        whole.has(Integral) and not term.has(Integral),
        term.has(delta_l),
        _is_negative(term),
        term.has(eta),
        term.has(xi, eta) and term.has(Derivative) and sympy.count_ops(term),
        term.has(K),
        not leads,
        moving and term.has(Sum),
        # A term after a sum might seem to be part of it.
        sum(len(total.limits) for total in term.atoms(Sum)),
        closes,
        moving,
        term.has(multiplier) and not term.has(Sum, Indexed) and len(Mul.make_args(term)) < 3,
        sympy.count_ops(term) if moving else 0,
        sympy.default_sort_key(term.as_coeff_Mul()[1]),
    )


def _degree(term: Expr, whole: Expr) -> int | None:
    """The degree of a term, if `whole` is a polynomial in ρ or S with a number for its constant."""
    for unknown in (radius, shape):
        if whole.has(unknown) and whole.as_coeff_Add()[0] > 0 and len(whole.args) == 3:
            return int(term.as_coeff_exponent(unknown)[1])
    return None


def _factor_order(factor: Expr) -> tuple[object, ...]:
    """Constants, functions, brackets and derivatives; last what would swallow a factor after it."""
    base = factor.base if factor.is_Pow else factor
    if isinstance(base, Sum | Integral | Laplacian):
        rank: float = 8
    elif (base.expr if isinstance(base, Derivative) else base) in SMALL:
        rank = 6.5
    elif isinstance(base, NAMED):
        rank = 7
    elif isinstance(base, Derivative):
        rank = 6
    elif isinstance(base, Add):
        rank = 5
    elif isinstance(base, AppliedUndef | Indexed):
        rank = 4
    else:
        rank = 0 if base.is_number else 1
    if isinstance(base, Symbol) and base.name == "Psi":
        rank = 6
    return rank, base != multiplier, base != L, sympy.default_sort_key(base)


def _product(term: Expr, notation: Notation) -> str:
    """A term without its sign, as one fraction with any sum or integral standing after it."""
    coefficient, rest = term.as_coeff_Mul(rational=True)
    above = [] if abs(coefficient.p) == 1 else [sympy.Integer(abs(coefficient.p))]
    below = [] if coefficient.q == 1 else [sympy.Integer(coefficient.q)]
    after = []
    for factor in sorted(Mul.make_args(rest), key=_factor_order):
        if factor.is_Pow and _is_reciprocal(factor.exp):
            below.append(factor.base**-factor.exp)
        elif isinstance(factor, Sum | Integral):
            after.append(factor)
        elif factor != 1:
            above.append(factor)
    if not below:
        return _factors(above + after, notation) or "1"
    if above and _is_tall(above[-1]):
        after.insert(0, above.pop())
    top, bottom = (_level(part, notation) for part in (above, below))
    fraction = notation.fraction(top or "1", bottom, product_below=len(below) > 1)
    return notation.before(fraction, _factors(after, notation)) if after else fraction


def _is_tall(factor: Expr) -> bool:
    """Whether a factor may hold a fraction, and so reads better after one than on top of it."""
    if isinstance(factor, Derivative):
        return bool(factor.expr.as_numer_denom()[1] != 1)
    return isinstance(factor, NAMED) and bool(factor.has(Jacobi))


def _is_reciprocal(exponent: Expr) -> bool:
    return all(_is_negative(term) for term in Add.make_args(exponent))


def _level(factors: list[Expr], notation: Notation) -> str:
    """A numerator or a denominator."""
    if len(factors) == 1 and factors[0].is_Add and notation.stacks_fractions:
        return typeset(factors[0], notation)
    return _factors(factors, notation)


def _factors(factors: list[Expr], notation: Notation) -> str:
    return notation.product([_factor(factor, notation) for factor in factors])


def _factor(expr: Expr, notation: Notation) -> str:
    if expr.is_Add or expr.is_Mul:
        return notation.bracket(typeset(expr, notation))
    if expr.is_Pow:
        return _power(expr.base, expr.exp, notation)
    if isinstance(expr, Derivative):
        return _derivative(expr, notation)
    if isinstance(expr, Sum | Integral):
        return _aggregate(expr, notation)
    if isinstance(expr, Laplacian):
        return notation.product([notation.symbol("Delta"), _factor(expr.args[0], notation)])
    if isinstance(expr, NAMED):
        return _call(expr, "", notation)
    if isinstance(expr, sympy.Abs):
        return f"|{typeset(expr.args[0], notation)}|"
    if _is_given(expr):
        return _given(expr, "", notation)
    if isinstance(expr, sympy.Subs) and isinstance(rate := expr.expr, Derivative):
        orders = ",".join(str(rate.variables.count(argument)) for argument in rate.expr.args)
        call = rate.expr.xreplace(dict(zip(expr.variables, expr.point, strict=True)))
        return _given(call, notation.superscript(f"({orders})"), notation)
    return _letter(expr, notation) or notation.other(_plain(expr))


def _is_given(expr: Expr) -> bool:
    """Whether this is an undefined function of the user's, whose arguments must be shown."""
    if not isinstance(expr, AppliedUndef) or expr.name in SHOWN_WITH_DENSITY:
        return bool(expr.func == WHOLE_L)
    ours = expr.func in (f, u, v) and len(expr.args) == 3
    return not ours and (expr.has(x, y) or expr.name not in ("rho", "Psi", "S"))


def _given(call: Expr, mark: str, notation: Notation) -> str:
    arguments = ", ".join(typeset(argument, notation) for argument in call.args)
    return notation.symbol(call.name) + mark + notation.bracket(arguments)


def _letter(expr: Expr, notation: Notation) -> str | None:
    """A letter and its index, if any. What a function depends on goes without saying."""
    if isinstance(expr, Symbol):
        return notation.symbol(expr.name)
    if isinstance(expr, Indexed):
        return notation.symbol(f"{expr.base}_{expr.indices[0]}")
    if isinstance(expr, AppliedUndef | d) and not _is_given(expr):
        index = f"_{expr.args[0]}" if len(expr.args) == 3 else ""
        return notation.symbol(type(expr).__name__ + index)
    return None


def _plain(expr: Expr) -> Expr:
    return expr.xreplace({x: Symbol("x", real=True), y: Symbol("y", real=True)})


def _power(base: Expr, exponent: Expr, notation: Notation) -> str:
    if exponent == sympy.S.Half:
        return notation.root(typeset(base, notation), simple=_letter(base, notation) is not None)
    raised = notation.superscript(_exponent(exponent, notation))
    if isinstance(base, NAMED):
        return _call(base, raised, notation)
    text = _factor(base, notation)
    if isinstance(base, Derivative) and base.variables[0] in (s, x, y):
        return notation.group(text) + raised
    bare = isinstance(base, Add | Mul | sympy.Abs | sympy.Integer | AppliedUndef) or _letter(
        base, notation
    )
    return (text if bare else notation.bracket(text)) + raised


def _exponent(exponent: Expr, notation: Notation) -> str:
    """On one line, and with the number last: n + 1, 2 − n, 5/2."""
    if exponent.is_Rational:
        return str(exponent)
    number, rest = exponent.as_coeff_Add()
    if number > 0 and not _is_negative(rest):
        return f"{typeset(rest, notation)} + {number}"
    return typeset(exponent, notation)


def _call(call: Expr, raised: str, notation: Notation) -> str:
    name = notation.function(type(call).__name__) + raised
    first = call.args[0]
    if len(call.args) == 1 and _letter(first, notation) and not isinstance(call, sympy.exp):
        return f"{name} {_letter(first, notation)}"
    return name + notation.bracket(", ".join(typeset(arg, notation) for arg in call.args))


def _derivative(rate: Expr, notation: Notation) -> str:
    letter = _letter(rate.expr, notation)
    if _is_given(rate.expr) and set(rate.variables) <= {x, y}:
        letter = notation.group(notation.symbol(rate.expr.name))
        letter = notation.bracket(letter) if "_" in rate.expr.name else letter
    if set(rate.variables) == {s}:
        inside = letter or notation.bracket(typeset(rate.expr, notation))
        return inside + notation.primes(len(rate.variables))
    by = "".join(typeset(variable, notation) for variable in rate.variables)
    if set(rate.variables) <= {x, y}:
        if rate.expr.func == WHOLE_L:  # or it would look just like the derivative that it gives
            return _given(rate.expr, notation.partial("", by), notation)
        return notation.partial(letter, by) if letter else notation.other(_plain(rate))
    return notation.derivative(_factor(rate.expr, notation), by)


def _aggregate(total: Expr, notation: Notation) -> str:
    body = typeset(total.function, notation)
    if total.function.is_Add:
        body = notation.bracket(body)
    variable, low, high = (typeset(part, notation) for part in total.limits[0])
    if isinstance(total, Integral):
        return notation.integral(body, variable, low, high)
    if len(total.limits) == 2:
        return notation.sum(body, f"{variable} < {typeset(total.limits[1][0], notation)}", "")
    return notation.sum(body, f"{variable}={low}", high)
