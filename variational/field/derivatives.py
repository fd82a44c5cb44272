"""NumPy functions for a radar's term and its derivatives, generated from the derivation."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy

from variational.symbolic import core

Generated = Callable[..., list[Any]]


def generate(arguments: Sequence[sympy.Symbol], values: Sequence[sympy.Expr]) -> Generated:
    """A NumPy function of `arguments` that returns the list of `values`."""
    # Naming the functions spares `from numpy import *`, which loads all of NumPy's submodules.
    names = {"sin": np.sin, "cos": np.cos}
    function: Generated = sympy.lambdify(
        arguments, list(values), modules=[names, "math"], cse=True, docstring_limit=0
    )
    return function


@cache
def radar_jet(order: int) -> Generated:
    """(dx, dy, sigma, n) → one radar's term f, then f_x, f_y and f_xx, f_xy, f_yy up to `order`."""
    term = core.radar_term()
    f, q = sympy.symbols("f q")
    inverse_square = 1 / (term.dx**2 + term.dy**2)
    # Each derivative is a polynomial in f and q = 1/d², so one power serves them all.
    rates = {
        v: (
            f * (term.expr.diff(v) / term.expr).xreplace({inverse_square: q}),
            q * (inverse_square.diff(v) / inverse_square).xreplace({inverse_square: q}),
        )
        for v in (term.dx, term.dy)
    }

    def slope(value: sympy.Expr, v: sympy.Symbol) -> sympy.Expr:
        return value.diff(v) + value.diff(f) * rates[v][0] + value.diff(q) * rates[v][1]

    fx, fy = slope(f, term.dx), slope(f, term.dy)
    jet = [f, fx, fy, slope(fx, term.dx), slope(fx, term.dy), slope(fy, term.dy)]
    arguments = [term.dx, term.dy, term.sigma, term.n]
    first = generate(arguments, [term.expr, inverse_square])
    rest = generate([*arguments, f, q], jet[: (1, 3, 6)[order]])
    return lambda *values: rest(*values, *first(*values))
