"""A risk function of the user's own: a SymPy expression in x and y, or the text of one."""

import reprlib
from numbers import Real

import sympy
from sympy.core.function import AppliedUndef

from variational import checks
from variational.errors import ProblemError

X, Y = sympy.symbols("x y", real=True)
# A sum is written out term by term, and each takes its share of every evaluation.
MAX_TERMS = 1000


def checked_density(density: object, *, general: bool = False) -> sympy.Expr:
    """Return `density` written in `X` and `Y`, whatever assumptions the user's symbols carry.

    If `general`, it may have other symbols and undefined functions.
    """
    if isinstance(density, str):
        from variational.density.text import parsed

        density = parsed(density)
    if isinstance(density, Real) and not isinstance(density, sympy.Expr):
        checks.finite("density", density)
        density = sympy.sympify(density, strict=True)
    if not isinstance(density, sympy.Expr) or density.is_Matrix:
        raise ProblemError(
            f"density is {reprlib.repr(density)}; give text such as '1/y', a SymPy expression in "
            "symbols named x and y, or a Raster(values, origin, step)"
        )
    ours = {"x": X, "y": Y}
    unknown = {str(symbol) for symbol in density.free_symbols} - set(ours)
    unknown |= {str(call) for call in density.atoms(AppliedUndef)}
    if unknown and not general:
        raise ProblemError(
            f"density depends on {', '.join(sorted(unknown))}; substitute numbers, so that only "
            "x and y remain"
        )
    theirs = density.free_symbols - {X, Y}
    own = density.xreplace({s: ours[str(s)] for s in theirs if str(s) in ours})
    own = own.replace(lambda e: isinstance(e, sympy.Sum | sympy.Product), _written_out)
    own = own.replace(lambda e: isinstance(e, sympy.Abs) and e.has(sympy.I), _modulus)
    if own.has(sympy.I, sympy.nan, sympy.zoo):
        raise ProblemError(f"density {density} is not real; give a real, positive expression")
    return own


def _written_out(series: sympy.Expr) -> sympy.Expr:
    """A finite sum or product as its terms."""
    sizes = [last - first + 1 for _, first, last in series.limits]
    if not all(size.is_Integer for size in sizes):
        return (
            series.doit() if not series.has(sympy.oo) and series.free_symbols <= {X, Y} else series
        )
    if sympy.Mul(*sizes) > MAX_TERMS:
        raise ProblemError(
            f"density has {sympy.Mul(*sizes)} terms in {series}; use at most {MAX_TERMS:,}"
        )
    join, total = sympy.Add if isinstance(series, sympy.Sum) else sympy.Mul, series.function
    for index, first, last in series.limits:
        total = join(*(total.subs(index, k) for k in sympy.Range(first, last + 1)))
    return total


def _modulus(call: sympy.Expr) -> sympy.Expr:
    real, imaginary = call.args[0].as_real_imag()
    return sympy.sqrt(real**2 + imaginary**2)
