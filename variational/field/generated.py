"""Written from the derivation by `variational.symbolic.generate`. Do not edit it."""

from typing import Any

from numpy import cos, sin


def curvature(theta: Any, lam: Any, L: Any, L_x: Any, L_y: Any) -> list[Any]:
    """dθ/ds, by the heading form."""
    return [(-L_x * sin(theta) + L_y * cos(theta)) / (L + lam)]


def rates(
    eta: Any, theta: Any, lam: Any, u: Any, v: Any, a: Any, b: Any, L: Any, L_x: Any, L_y: Any
) -> list[Any]:
    """The derivatives of η, θ and e by t."""
    x0 = -b * eta + 1
    x1 = sin(theta)
    x2 = cos(theta)
    x3 = 1 / (u * x2 + v * x1)
    x4 = x0 * x3 * (u**2 + v**2)
    return [
        -a * eta + x0 * x3 * (u * x1 - v * x2),
        x4 * (-L_x * x1 + L_y * x2) / (L + lam),
        2 * x4 * sin(theta / 2) ** 2,
    ]


def jacobian(
    eta: Any,
    theta: Any,
    lam: Any,
    u: Any,
    v: Any,
    a: Any,
    b: Any,
    L: Any,
    L_x: Any,
    L_y: Any,
    L_xx: Any,
    L_xy: Any,
    L_yy: Any,
) -> list[Any]:
    """Those of each rate by η, θ and λ, in rows."""
    x0 = sin(theta)
    x1 = cos(theta)
    x2 = u * x0 - v * x1
    x3 = u * x1 + v * x0
    x4 = 1 / x3
    x5 = b * x4
    x6 = b * eta
    x7 = 1 - x6
    x8 = x7 / x3**2
    x9 = -L_x * x0 + L_y * x1
    x10 = L + lam
    x11 = 1 / x10
    x12 = u**2 + v**2
    x13 = x11 * x12
    x14 = x13 * x9
    x15 = x4 * x7
    x16 = x13 * x15
    x17 = x12 * x15
    x18 = x17 * x9 / x10**2
    x19 = x2 * x8
    x20 = theta / 2
    x21 = sin(x20)
    x22 = 2 * x12 * x21**2
    return [
        -a - x2 * x5,
        x2**2 * x8 - x6 + 1,
        0,
        -x0 * x16 * (-L_xx * v + L_xy * u)
        + x1 * x11 * x12 * x4 * x7 * (-L_xy * v + L_yy * u)
        - x14 * x5
        - x18 * (-L_x * v + L_y * u),
        x14 * x19 + x16 * (-L_x * x1 - L_y * x0),
        -x18,
        -x22 * x5,
        2 * x17 * x21 * cos(x20) + x19 * x22,
        0,
    ]


def radar_term(dx: Any, dy: Any, sigma: Any, n: Any) -> list[Any]:
    """One radar's term of L, and its gradient."""
    x0 = dx**2 + dy**2
    x1 = sigma / x0 ** (n / 2)
    x2 = n * x1 / x0
    return [x1, -dx * x2, -dy * x2]
