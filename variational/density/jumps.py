"""Finds where a density jumps, and writes a smooth one to use in its place."""

import numpy as np
import sympy
from sympy import Expr

from discrete.arrays import Points
from variational.density.expression import X, Y
from variational.density.intervals import enclose
from variational.density.tape import Tape, tape_of

# Squares are quartered this often, which takes a millionth of a chord to rounding.
DEPTH = 32
# The most squares followed at a time: those with the widest bounds.
FOLLOWED = 256
# Bounds that are still this share apart on the smallest square hold a jump.
LEAST_JUMP = 1e-7
_CORNERS = np.array([-1 - 1j, 1 - 1j, -1 + 1j, 1 + 1j])


def find_jump(tape: Tape, centres: Points, reach: float) -> complex | None:
    """A point near these at which the density jumps between two finite values, if there is one."""
    for _ in range(DEPTH):
        bounds = enclose(tape, centres, np.array(reach + 0j), reach * 1j)
        with np.errstate(all="ignore"):
            spread = (bounds.high - bounds.low) / bounds.high
        suspects = np.flatnonzero(np.isinf(bounds.roughness) & (spread > LEAST_JUMP))
        if not len(suspects):
            return None
        last, reach = centres[suspects[np.argsort(-spread[suspects])[:FOLLOWED]]], reach / 2
        centres = (last[:, None] + reach * _CORNERS).ravel()
    round_about = (last[:, None] + 64 * (reach + np.spacing(abs(last[:, None]))) * _CORNERS).ravel()
    values = tape.jet(round_about.real, round_about.imag, 0).reshape(-1, 4)
    with np.errstate(all="ignore"):
        steps = np.flatnonzero(
            (np.ptp(values, axis=1) > LEAST_JUMP * values.max(axis=1)) & (values.min(axis=1) > 0)
        )
    return complex(last[steps[0]]) if len(steps) else None


def switches(density: Expr) -> list[Expr]:
    """The parts of a density that can jump."""
    kinds = (
        sympy.Piecewise,
        sympy.Heaviside,
        sympy.sign,
        sympy.floor,
        sympy.ceiling,
        sympy.Mod,
        sympy.frac,
    )
    return sorted(density.atoms(*kinds), key=str)


def smoothed(density: Expr, places: Points, width: float) -> Expr:
    """The density with each step as a tanh, about `width` wide for its slope at the `places`."""

    def step(u: Expr) -> Expr:
        slopes = np.hypot(*tape_of(u).jet(places.real, places.imag, 1)[1:])
        slope = np.median(slopes[slopes > 0]) if (slopes > 0).any() else 1.0
        return (1 + sympy.tanh(sympy.Rational(f"{1 / (slope * width):.0e}") * u)) / 2

    def share(condition: sympy.Basic) -> Expr:
        if isinstance(condition, sympy.Eq | sympy.Ne) or not condition.has(X, Y):
            return sympy.S(int(isinstance(condition, sympy.Ne) or condition is sympy.true))
        if isinstance(condition, sympy.Rel):
            return step(condition.gts - condition.lts)
        condition = condition.to_nnf()
        if isinstance(condition, sympy.And):
            return sympy.Mul(*map(share, condition.args))
        return 1 - sympy.Mul(*(1 - share(part) for part in condition.args))

    def blend(*pieces: tuple[Expr, sympy.Basic]) -> Expr:
        finite = [piece for piece in pieces if piece[0].is_finite is not False]
        if len(finite) < len(pieces) or pieces[-1][1] is not sympy.true:
            return sympy.Piecewise(*pieces)  # the edge of its domain, and no jump
        total = pieces[-1][0]
        for value, condition in reversed(pieces[:-1]):
            total += (value - total) * share(condition)
        return total

    density = density.replace(sympy.Heaviside, lambda u, *_: step(u))
    return density.replace(sympy.sign, lambda u: 2 * step(u) - 1).replace(sympy.Piecewise, blend)
