"""Which `Function` each of SymPy's functions is."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from discrete.arrays import Floats
from variational.density import functions as known
from variational.density.functions import Function

_U = sympy.Symbol("u", real=True)
SOFTPLUS = Function(known.softplus_jet, known.monotone(known.softplus), known.saturating)
_WRITTEN = {
    sympy.exp: Function(known.exp_jet, known.monotone(np.exp), known.saturating),
    sympy.tanh: Function(known.tanh_jet, known.monotone(np.tanh), known.saturating),
    sympy.sinc: Function(known.sinc_jet, known.sinc_range, known.periodic),
    sympy.floor: Function(
        known.floor_jet, known.monotone(np.floor), known.to_a_whole_number, cusp=True, jumps=True
    ),
}
# These are monotone on a domain.
_MONOTONE = {
    sympy.log: (known.singular, (0.0, math.inf)),
    sympy.acosh: (known.periodic, (1.0, math.inf)),
    **dict.fromkeys((sympy.asin, sympy.acos, sympy.atanh), (known.periodic, (-1.0, 1.0))),
    **dict.fromkeys(
        (sympy.atan, sympy.asinh, sympy.sinh, sympy.erf, sympy.erfc),
        (known.saturating, (-math.inf, math.inf)),
    ),
}


@lru_cache(maxsize=256)
def function_of(call: sympy.Expr, argument: sympy.Expr) -> Function:
    """The function that `call` is of `argument`. Raises what SymPy does if NumPy lacks it."""
    if call.func in _WRITTEN:
        return _WRITTEN[call.func]
    return _generated(call.func(*(_U if given == argument else given for given in call.args)))


@lru_cache(maxsize=256)
def _generated(call: sympy.Expr) -> Function:
    forms = [call, call.diff(_U), call.diff(_U, 2)]
    compiled = [sympy.lambdify(_U, form, modules=["scipy", "numpy"]) for form in forms]

    def derivatives(u: Floats) -> Any:
        for form in compiled:
            value = np.asarray(form(u))
            yield np.where(value.imag == 0, value.real, np.nan) if np.iscomplexobj(value) else value

    with np.errstate(all="ignore"):
        list(derivatives(np.array([0.5, 2.0])))
    if call.func in _MONOTONE:
        scale, domain = _MONOTONE[call.func]
        return Function(derivatives, known.monotone(compiled[0]), scale, domain)
    if call.func is sympy.cosh:
        return Function(derivatives, known.even(np.cosh), known.saturating)
    crest = {sympy.sin: math.pi / 2, sympy.cos: 0.0}.get(call.func)
    return Function(
        derivatives, None if crest is None else known.wave(compiled[0], crest), known.periodic
    )
