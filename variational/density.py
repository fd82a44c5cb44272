"""A risk function of the user's own: a SymPy expression in x and y."""

import reprlib
from numbers import Real

import sympy
from sympy.core.function import AppliedUndef

from variational import checks
from variational.errors import ProblemError

X, Y = sympy.symbols("x y", real=True)


def checked_density(density: object) -> sympy.Expr:
    """Return `density` written in `X` and `Y`, whatever assumptions the user's symbols carry."""
    if isinstance(density, Real) and not isinstance(density, sympy.Expr):
        checks.finite("density", density)
        density = sympy.sympify(density, strict=True)
    if not isinstance(density, sympy.Expr) or density.is_Matrix:
        raise ProblemError(
            f"density is {reprlib.repr(density)}; give a SymPy expression in symbols named x and "
            "y, such as 1/y (text is never evaluated)"
        )
    ours = {"x": X, "y": Y}
    unknown = {str(symbol) for symbol in density.free_symbols} - set(ours)
    unknown |= {str(call) for call in density.atoms(AppliedUndef)}
    if unknown:
        raise ProblemError(
            f"density depends on {', '.join(sorted(unknown))}; substitute numbers, so that only "
            "x and y remain"
        )
    if density.has(sympy.I, sympy.nan, sympy.zoo):
        raise ProblemError(f"density {density} is not real; give a real, positive expression")
    return density.xreplace({symbol: ours[str(symbol)] for symbol in density.free_symbols})
