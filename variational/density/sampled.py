"""Functions that the kernel does not know, through NumPy and SciPy."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import sympy

from discrete.arrays import Floats

U = sympy.Symbol("u", real=True)


@lru_cache(maxsize=256)
def derivatives_of(call: sympy.Expr) -> Callable[[Floats], Floats]:
    """What gives the rows f, f′ and f″ of a call on U. Raises what SymPy does if NumPy lacks it."""
    forms = sympy.lambdify(U, [call, call.diff(U), call.diff(U, 2)], modules=["scipy", "numpy"])

    def derivatives(u: Floats) -> Floats:
        with np.errstate(all="ignore"):
            rows = np.array(np.broadcast_arrays(*forms(u)))
        return np.where(rows.imag == 0, rows.real, np.nan).astype(float)

    derivatives(np.array([0.5, 2.0]))
    return derivatives
