"""Proofs of the steps for one radar. Each solution is substituted into its equation."""

from collections.abc import Iterator

import sympy
from sympy import Derivative, Expr, cos, sin

from variational.symbolic.core import L, multiplier, s, x, y
from variational.symbolic.errors import ProofError
from variational.symbolic.jacobi import cn, dn, sc, sn
from variational.symbolic.model import Model
from variational.symbolic.proofs.reading import integrand, substitute, value, zero
from variational.symbolic.proofs.system import constraint
from variational.symbolic.step import Shown
from variational.symbolic.symbols import (
    C,
    R,
    a,
    amplitude,
    angle,
    argument,
    chord,
    differentiate,
    first_angle,
    first_radius,
    k,
    last_angle,
    last_radius,
    length,
    opening,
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
        curve = _family(value(solution, radius))
        yield curve.diff(angle) ** 2 - square.xreplace({radius: curve})
        return
    # For t = ρᵐ, (dt/dΨ)² = m² ρ^(2m − 2) (dρ/dΨ)², which is a function of t alone.
    m = model.exponent - 1
    curve = _family(value(solution, radius**m))
    oscillator = m**2 * (1 / a**2 - t**2)
    yield m**2 * radius ** (2 * m - 2) * square - oscillator.xreplace({t: radius**m})
    yield curve.diff(angle) ** 2 - oscillator.xreplace({t: curve})


def _family(curve: Expr) -> Expr:
    """`curve`, if it is a family of paths. A root of the quartic fits the square too, and −ρ."""
    if not curve.has(angle) or not curve.has(C):
        raise ProofError("a solution must depend on the angle and on a constant of integration")
    waves = curve.atoms(sin, sn, sympy.exp)
    if not curve.xreplace({wave: sympy.Dummy(positive=True) for wave in waves}).is_positive:
        raise ProofError("a radius must be positive")
    return curve


def jacobi(model: Model, shown: Shown) -> Iterator[Expr]:
    """The definition gives dφ/dw, and with it the derivatives of sn, cn, dn and sc."""
    definition, sine, tangent, sine_slope, tangent_slope = shown["jacobi"]
    inverse = integrand(value(definition, argument), (t, 0, amplitude)).xreplace({t: amplitude})
    meaning = {
        sn(argument, k): value(sine, sn(argument, k)),
        sc(argument, k): value(tangent, sc(argument, k)),
        cn(argument, k): cos(amplitude),
        dn(argument, k): sympy.sqrt(1 - (k * sin(amplitude)) ** 2),
    }
    yield sine.rhs - sin(amplitude)
    yield tangent.rhs - sin(amplitude) / cos(amplitude)
    for call, expr in meaning.items():
        yield call.diff(argument).xreplace(meaning) - expr.diff(amplitude) / inverse
    for call, slope in ((sine.lhs, sine_slope), (tangent.lhs, tangent_slope)):
        yield call.diff(argument) ** 2 - value(slope, Derivative(call, argument) ** 2)


def _inverse_square(model: Model, expr: Expr) -> Expr:
    if model.exponent.is_Symbol:
        return expr.xreplace({model.exponent: sympy.Integer(2)})
    return expr


def _solves(model: Model, shown: Shown, curve: Expr, price: Expr) -> Expr:
    square = _inverse_square(model, zero(shown["orbit"][0]))
    return substitute(square, {radius: _family(curve), multiplier: price})


def _integrands(model: Model, shown: Shown, curve: Expr, price: Expr) -> list[Expr]:
    """dl/dΨ and dR/dΨ along `curve`."""
    general = (_inverse_square(model, integrand(eq.rhs, SPAN)) for eq in shown["orbit"][1:])
    return [expr.xreplace({radius: curve, multiplier: price}) for expr in general]


def inner(model: Model, shown: Shown) -> Iterator[Expr]:
    solution, price, total_length, total_risk = shown["inner"]
    path = value(solution, radius), value(price, multiplier)
    yield _solves(model, shown, *path)
    arc, risk = _integrands(model, shown, *path)
    yield integrand(value(total_length, length), SPAN) - arc
    yield integrand(value(total_risk, R), SPAN) - risk


def crossing(model: Model, shown: Shown) -> Iterator[Expr]:
    solution, price = shown["crossing"]
    yield _solves(model, shown, value(solution, radius), value(price, multiplier))


def outer(model: Model, shown: Shown) -> Iterator[Expr]:
    solution, price = shown["outer"]
    yield _solves(model, shown, value(solution, radius), value(price, multiplier))
    # It mirrors the inner branch in the neck, and so is not that branch again.
    yield solution.rhs * shown["inner"][0].rhs * price.rhs - 1


def circle(model: Model, shown: Shown) -> Iterator[Expr]:
    solution, cartesian = shown["circle"]
    arc = value(solution, radius)
    yield _solves(model, shown, arc, sympy.S.Zero)
    yield zero(cartesian).xreplace({x: arc * cos(angle), y: arc * sin(angle)})
    yield zero(cartesian).diff(x, 2) - 2  # so that it is not 0 = 0


def circle_values(model: Model, shown: Shown) -> Iterator[Expr]:
    """The length and the risk are zero at ϑ = 0, and their derivatives are the integrands."""
    span, total_length, total_risk = shown["circle-values"]
    arc = shown["circle"][0].rhs
    ends = {first_radius: arc, last_radius: arc.xreplace({angle: angle + opening})}
    law = first_radius**2 + last_radius**2 - 2 * first_radius * last_radius * cos(opening)
    yield value(span, chord) ** 2 - law.xreplace(ends)
    totals = value(total_length, length), value(total_risk, R)
    rates = _integrands(model, shown, ends[last_radius], sympy.S.Zero)
    for total, rate in zip(totals, rates, strict=True):
        swept = total.xreplace(ends | {chord: span.rhs})
        yield swept.diff(opening) - rate
        yield swept.xreplace({opening: 0})
