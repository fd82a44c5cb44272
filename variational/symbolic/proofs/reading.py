"""How a proof reads the equations that it is shown."""

import sympy
from sympy import Eq, Expr, Integral, Rel, Tuple

from variational.symbolic.errors import ProofError
from variational.symbolic.symbols import differentiate


def zero(equation: Rel) -> Expr:
    """The left side less the right side."""
    if not isinstance(equation, Eq):
        raise ProofError(f"{equation} is not an equation")
    return equation.lhs - equation.rhs


def value(equation: Rel, quantity: Expr) -> Expr:
    """The right side of an equation that must have `quantity` on its left, and only there."""
    if not isinstance(equation, Eq) or equation.lhs != quantity or equation.rhs.has(quantity):
        raise ProofError(f"an equation for {quantity} was expected")
    return equation.rhs


def room(inequality: Rel) -> Expr:
    """The right side of a ≤ b less the left."""
    if not isinstance(inequality, sympy.LessThan):
        raise ProofError(f"{inequality} is not of the form a ≤ b")
    return inequality.rhs - inequality.lhs


def is_identity(equation: Rel, quantity: Expr) -> Expr:
    """What vanishes if `equation` is true, where it must rewrite `quantity` and not repeat it."""
    return value(equation, quantity) - quantity


def positive(expr: Expr, what: str) -> None:
    """Insist that `expr` is positive for all values that the assumptions on its symbols allow."""
    if not sympy.factor(expr).is_positive:
        raise ProofError(f"{what} must be positive")


def integrand(expr: Expr, span: tuple[Expr, Expr | int, Expr]) -> Expr:
    """What `expr` integrates, if it is a constant times an integral over `span`."""
    constant, integral = expr.as_independent(Integral, as_Add=False)
    if not isinstance(integral, Integral) or integral.limits != (Tuple(*span),):
        raise ProofError("an integral over {} from {} to {} was expected".format(*span))
    if constant.has(span[0]):
        raise ProofError(f"{span[0]} stands outside the integral over it")
    return constant * integral.function


def substitute(expr: Expr, values: dict[Expr, Expr]) -> Expr:
    """Put `values` into `expr`, under its derivatives too, and carry these out."""
    return differentiate(expr.xreplace(values))
