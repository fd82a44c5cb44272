"""A normal form for the expressions of the derivation, in which an identity reads 0.

Only exact rules are used: those of polynomials, cos² = 1 − sin², the like rules for Jacobi's
functions, and the linearity of sums. Whatever they do not cover counts as an independent unknown,
so a true identity can be missed but a false one is never accepted.
"""

import sympy
from sympy import Derivative, Dummy, Expr, Sum
from sympy.core.function import AppliedUndef

from variational.symbolic.jacobi import cn, dn, sc, sn
from variational.symbolic.symbols import d, differentiate


def vanishes(expr: Expr) -> bool:
    """Whether `expr` is zero identically."""
    return bool(numerator(_opaque(_split_sums(differentiate(expr)))) == 0)


def numerator(expr: Expr) -> Expr:
    """The numerator of `expr` over a common denominator, multiplied out and reduced."""
    expr = expr.replace(sc, lambda w, k: sn(w, k) / cn(w, k))
    expr = expr.replace(sympy.asinh, lambda z: sympy.log(z + sympy.sqrt(1 + z**2)))
    expr = expr.replace(sympy.tan, lambda z: sympy.sin(z) / sympy.cos(z))
    return reduced(sympy.together(expr).as_numer_denom()[0])


def reduced(polynomial: Expr) -> Expr:
    """Multiply out, and write the squares of cos, cn and dn in sin and sn."""
    polynomial = polynomial.expand(trig=True)
    squares = {
        power: square ** (power.exp // 2) * power.base ** (power.exp % 2)
        for power in polynomial.atoms(sympy.Pow)
        if power.exp.is_Integer and power.exp > 1 and (square := _square(power.base)) is not None
    }
    return polynomial.xreplace(squares).expand() if squares else polynomial


def _square(call: Expr) -> Expr | None:
    if isinstance(call, sympy.cos):
        return 1 - sympy.sin(*call.args) ** 2
    if isinstance(call, cn):
        return 1 - sn(*call.args) ** 2
    if isinstance(call, dn):
        return 1 - (call.args[1] * sn(*call.args)) ** 2
    return None


def _opaque(expr: Expr) -> Expr:
    """Put a symbol for each unknown function and derivative, so that none is looked into."""
    unknowns = expr.atoms(
        Sum, sympy.Subs, Derivative, AppliedUndef, d, sympy.Indexed, sympy.Piecewise
    )
    return expr.xreplace({part: Dummy(positive=part.is_positive) for part in unknowns})


def _split_sums(expr: Expr) -> Expr:
    """Write each sum in sums of single products, such as Σ σᵢ aᵢ/dᵢ⁴, whatever their limit."""
    return expr.xreplace({total: _split(total) for total in expr.atoms(Sum)})


def _split(total: Expr) -> Expr:
    if len(total.limits) == 1:
        return _linear(total.function, *total.limits[0])
    term, ((i, low, high), (j, second, last)) = total.function, total.limits
    symmetric = (term - term.xreplace({i: j, j: i})).expand() == 0
    if not symmetric or (low, high, second) != (1, j - 1, 2):
        return total
    # A symmetric sum over i < j is half of: the sum over all i and j, less the diagonal.
    parts = (part.as_independent(j, as_Add=False) for part in sympy.Add.make_args(term.expand()))
    square = sum(_linear(p, i, 1, last) * _linear(q.xreplace({j: i}), i, 1, last) for p, q in parts)
    return (square - _linear(term.xreplace({j: i}), i, 1, last)) / 2


def _linear(term: Expr, index: Expr, low: Expr, high: Expr) -> Expr:
    parts = (p.as_independent(index, as_Add=False) for p in sympy.Add.make_args(term.expand()))
    return sympy.Add(*(constant * Sum(rest, (index, low, high)) for constant, rest in parts))
