"""NumPy functions generated from the derivation, once per process."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from variational.density import X, Y
from variational.symbolic import core

Generated = Callable[..., list[Any]]


def _generate(arguments: Sequence[sympy.Symbol], values: Sequence[sympy.Expr]) -> Generated:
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
    first = _generate(arguments, [term.expr, inverse_square])
    rest = _generate([*arguments, f, q], jet[: (1, 3, 6)[order]])
    return lambda *values: rest(*values, *first(*values))


@lru_cache(maxsize=32)
def density_jet(density: sympy.Expr, order: int) -> Generated:
    """(x, y) → a user's density and its derivatives, in the order of `radar_jet`."""
    by = [(), (X,), (Y,), (X, X), (X, Y), (Y, Y)][: (1, 3, 6)[order]]
    values = [density.diff(*v) if v else density for v in by]
    # A kink, as in |y|, has a point mass in its second derivative, which Newton can do without.
    values = [v.replace(sympy.DiracDelta, lambda *_: sympy.S.Zero) for v in values]
    function: Generated = sympy.lambdify((X, Y), values, modules=["scipy", "numpy"], cse=True)
    return function


class Motion(NamedTuple):
    """System (9) for a path written as its offset from a reference curve.

    The path is z(t) = z₀(t) + i z₀′(t) η(t), where z₀′ = u + iv and z₀″/z₀′ = a + ib. Its state is
    (η, θ, e), with e the length so far less the advance along x.

    `rates` and `jacobian` take (η, θ, λ, u, v, a, b, L, L_x, L_y), and `jacobian` also (L_xx, L_xy,
    L_yy). It returns the derivatives of each rate by η, θ and λ, row by row.
    """

    curvature: Generated  # (θ, λ, L, L_x, L_y) → [dθ/ds]
    rates: Generated
    jacobian: Generated


@cache
def motion() -> Motion:
    """Generate the boundary value problem's right-hand side and its Jacobian."""
    heading = core.heading_rate()
    theta, lam, field = heading.theta, heading.multiplier, (heading.L, heading.L_x, heading.L_y)
    eta, u, v, a, b, l_xx, l_xy, l_yy = sympy.symbols("eta u v a b L_xx L_xy L_yy")
    cos, sin = sympy.cos(theta), sympy.sin(theta)
    # z′ = z₀′ (1 − bη + i(η′ + aη)) must point along θ; these are the parts of θ seen from z₀′.
    along, across = u * cos + v * sin, u * sin - v * cos
    speed = (u**2 + v**2) * (1 - b * eta) / along
    rates = [
        (1 - b * eta) * across / along - a * eta,
        speed * heading.expr,
        speed * 2 * sympy.sin(theta / 2) ** 2,
    ]
    # A unit of η moves the point by (−v, u).
    gradients = ((heading.L_x, heading.L_y), (l_xx, l_xy), (l_xy, l_yy))
    shifts = {f: u * f_y - v * f_x for f, (f_x, f_y) in zip(field, gradients, strict=True)}
    jacobian = []
    for rate in rates:
        by_eta = rate.diff(eta) + sum(rate.diff(f) * shift for f, shift in shifts.items())
        jacobian += [by_eta, rate.diff(theta), rate.diff(lam)]
    arguments = [eta, theta, lam, u, v, a, b, *field]
    return Motion(
        _generate([theta, lam, *field], [heading.expr]),
        _generate(arguments, rates),
        _generate([*arguments, l_xx, l_xy, l_yy], jacobian),
    )
