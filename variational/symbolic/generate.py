"""Writes the solver's equations as NumPy code, so that a solve need not import SymPy.

python -m variational.symbolic.generate && ruff format variational/field/generated.py
"""

from pathlib import Path
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from variational.symbolic import core

HEADER = '''"""Written from the derivation by `variational.symbolic.generate`. Do not edit it."""

from typing import Any

from numpy import cos, sin
'''


class Formulas(NamedTuple):
    """What a generated function takes, returns and says of itself."""

    arguments: list[Symbol]
    values: list[Expr]
    about: str


def formulas() -> dict[str, Formulas]:
    """The functions to generate, by name.

    The path is its offset from a reference curve, z(t) = z₀(t) + i z₀′(t) η(t), where z₀′ = u + iv
    and z₀″/z₀′ = a + ib. Its state is (η, θ, e), with e the length less the advance along x.
    """
    heading, term = core.heading_rate(), core.radar_term()
    theta, lam, field = heading.theta, Symbol("lam"), (heading.L, heading.L_x, heading.L_y)
    turn = heading.expr.xreplace({heading.multiplier: lam})
    eta, u, v, a, b, l_xx, l_xy, l_yy = sympy.symbols("eta u v a b L_xx L_xy L_yy")
    cos, sin = sympy.cos(theta), sympy.sin(theta)
    # z′ = z₀′ (1 − bη + i(η′ + aη)) must point along θ; these are the parts of θ seen from z₀′.
    along, across = u * cos + v * sin, u * sin - v * cos
    speed = (u**2 + v**2) * (1 - b * eta) / along
    rates = [
        (1 - b * eta) * across / along - a * eta,
        speed * turn,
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
    return {
        "curvature": Formulas([theta, lam, *field], [turn], "dθ/ds, by the heading form."),
        "rates": Formulas(arguments, rates, "The derivatives of η, θ and e by t."),
        "jacobian": Formulas(
            [*arguments, l_xx, l_xy, l_yy], jacobian, "Those of each rate by η, θ and λ, in rows."
        ),
        "radar_term": Formulas(
            [term.dx, term.dy, term.sigma, term.n],
            [term.expr, term.expr.diff(term.dx), term.expr.diff(term.dy)],
            "One radar's term of L, and its gradient.",
        ),
    }


def source() -> str:
    """The text of the module."""
    lines = [HEADER]
    for name, (arguments, values, about) in formulas().items():
        shared, results = sympy.cse(values)
        signature = ", ".join(f"{argument}: Any" for argument in arguments)
        lines += [f"def {name}({signature}) -> list[Any]:", f'    """{about}"""']
        lines += [f"    {symbol} = {value}" for symbol, value in shared]
        lines += [f"    return {results}", ""]
    return "\n".join(lines)


if __name__ == "__main__":
    (Path(__file__).parents[1] / "field" / "generated.py").write_text(source(), encoding="utf-8")
