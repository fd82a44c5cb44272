"""The right-hand side of the boundary value problem, generated from the derivation."""

from functools import cache
from typing import NamedTuple

import sympy

from variational.field.derivatives import Generated, generate
from variational.symbolic import core


class Motion(NamedTuple):
    """The Euler–Lagrange system for a path written as its offset from a reference curve.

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
        generate([theta, lam, *field], [heading.expr]),
        generate(arguments, rates),
        generate([*arguments, l_xx, l_xy, l_yy], jacobian),
    )
