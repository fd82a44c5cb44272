"""Every name that a density's text may use. Whatever is not here is refused."""

from collections.abc import Callable
from typing import Any

import sympy

from variational.density.expression import X, Y

NAMES: dict[str, sympy.Expr] = {
    "x": X,
    "y": Y,
    "e": sympy.E,
    "inf": sympy.oo,
    **{name: getattr(sympy, name) for name in ("pi", "E", "oo")},
    **{name: getattr(sympy, name) for name in ("EulerGamma", "GoldenRatio", "Catalan")},
}

_ELEMENTARY = """sqrt cbrt exp log Abs sign Heaviside floor ceiling frac Mod Max Min
    sin cos tan cot sec csc sinc asin acos atan acot asec acsc atan2
    sinh cosh tanh coth sech csch asinh acosh atanh acoth asech acsch erf erfc"""
# SymPy works these out exactly at whole numbers, which takes longer the larger they are.
SPECIAL = frozenset(
    """gamma loggamma digamma polygamma factorial beta lowergamma uppergamma zeta LambertW
    besselj bessely besseli besselk jn yn airyai airybi airyaiprime airybiprime erfi erfinv erfcinv
    Ei expint Si Ci Shi Chi li fresnels fresnelc elliptic_k elliptic_e""".split()  # noqa: SIM905
)

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(sympy, name) for name in (*_ELEMENTARY.split(), *SPECIAL)},
    # Python's and NumPy's spellings.
    **{name.lower(): getattr(sympy, name) for name in ("Abs", "Max", "Min", "Mod", "Heaviside")},
    **{f"arc{name}": getattr(sympy, f"a{name}") for name in ("sin", "cos", "tan", "tan2")},
    "ln": sympy.log,
    "ceil": sympy.ceiling,
    "log10": lambda u: sympy.log(u, 10),
    "log2": lambda u: sympy.log(u, 2),
    "hypot": lambda u, v: sympy.sqrt(u**2 + v**2),
    # SymPy writes these where it cannot tell that a value is real. On a path, every value is.
    "re": lambda u: u,
    "conjugate": lambda u: u,
    "im": lambda _: sympy.S.Zero,
}
SERIES = {"Sum": sympy.Add, "Product": sympy.Mul}
RELATIONS = {"Eq": sympy.Eq, "Ne": sympy.Ne}
CONNECTIVES = {"And": sympy.And, "Or": sympy.Or, "Not": sympy.Not, "ITE": sympy.ITE}
