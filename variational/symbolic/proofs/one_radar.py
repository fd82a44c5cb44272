"""Proofs of the steps for one radar and any exponent."""

from collections.abc import Iterator

import sympy
from sympy import Derivative, Expr, cos, sin

from variational.symbolic.core import L, multiplier, s, x, y
from variational.symbolic.errors import ProofError
from variational.symbolic.jacobi import sn
from variational.symbolic.model import Model
from variational.symbolic.proofs.reading import integrand, substitute, value, zero
from variational.symbolic.proofs.variation import constraint
from variational.symbolic.step import Shown
from variational.symbolic.symbols import (
    C,
    R,
    a,
    angle,
    differentiate,
    first_angle,
    last_angle,
    length,
    psi,
    radar_x,
    radar_y,
    radius,
    rho,
    sigma,
    t,
    unfold,
)

SPAN = (angle, first_angle, last_angle)


def polar(model: Model, shown: Shown) -> Iterator[Expr]:
    """Change the coordinates in system (9), and take its radial and angular components."""
    east, north, density, speed, radial, angular = shown["polar"]
    coordinates = {x: value(east, x), y: value(north, y)}
    yield coordinates[x] - rho * cos(psi)
    yield coordinates[y] - rho * sin(psi)

    def in_polar(expr: Expr) -> Expr:
        return substitute(differentiate(expr).xreplace({x**2 + y**2: rho**2}), coordinates)

    total, distance = shown["density"]
    centred = unfold(total.rhs, distance).xreplace({radar_x[1]: 0, radar_y[1]: 0, sigma[1]: 1})
    yield value(density, L) - in_polar(centred)
    yield zero(speed) - in_polar(constraint(shown))
    first, second = (in_polar(zero(eq).xreplace({L: centred})) for eq in shown["system"])
    yield zero(radial) - (first * cos(psi) + second * sin(psi))
    yield zero(angular) - rho * (first * sin(psi) - second * cos(psi))


def clairaut(model: Model, shown: Shown) -> Iterator[Expr]:
    (integral,) = shown["clairaut"]
    yield zero(integral).diff(s) - zero(shown["polar"][-1])
    yield integral.rhs - a
    yield integral.lhs.xreplace({psi.diff(s): 0})


def orbit(model: Model, shown: Shown) -> Iterator[Expr]:
    """With ρ′ = (dρ/dΨ) Ψ′, and Ψ′ from Clairaut's integral, the speed is 1."""
    square, total_length, total_risk = shown["orbit"]
    _, _, density, speed, _, _ = shown["polar"]
    swept = a / shown["clairaut"][0].lhs.diff(psi.diff(s))
    along = {radius: rho}
    climb = value(square, Derivative(radius, angle) ** 2).xreplace(along) * swept**2
    yield zero(speed).xreplace({rho.diff(s) ** 2: climb, psi.diff(s): swept})
    yield integrand(value(total_length, length), SPAN).xreplace(along) * swept - 1
    yield integrand(value(total_risk, R), SPAN).xreplace(along) * swept - density.rhs


def spiral(model: Model, shown: Shown) -> Iterator[Expr]:
    (solution,) = shown["spiral"]
    square = shown["orbit"][0].rhs.xreplace({multiplier: 0})
    if model.exponent == 1:
        curve = family(value(solution, radius))
        yield curve.diff(angle) ** 2 - square.xreplace({radius: curve})
        return
    # For t = ρᵐ, (dt/dΨ)² = m² ρ^(2m − 2) (dρ/dΨ)², which is a function of t alone.
    m = model.exponent - 1
    curve = family(value(solution, radius**m))
    oscillator = m**2 * (1 / a**2 - t**2)
    yield m**2 * radius ** (2 * m - 2) * square - oscillator.xreplace({t: radius**m})
    yield curve.diff(angle) ** 2 - oscillator.xreplace({t: curve})


def family(curve: Expr) -> Expr:
    """`curve`, if it is a family of paths. A root of the quartic fits the square too, and −ρ."""
    if not curve.has(angle) or not curve.has(C):
        raise ProofError("a solution must depend on the angle and on a constant of integration")
    waves = curve.atoms(sin, sn, sympy.exp)
    if not curve.xreplace({wave: sympy.Dummy(positive=True) for wave in waves}).is_positive:
        raise ProofError("a radius must be positive")
    return curve
