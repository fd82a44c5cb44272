"""One radar: polar coordinates, Clairaut's integral and the equation of the orbit."""

import sympy
from sympy import Derivative, Expr, Integral

from variational.symbolic import core
from variational.symbolic.algebra import reduced
from variational.symbolic.core import L, equation, isolate, mu, s, x, y
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.symbols import (
    R,
    a,
    angle,
    first_angle,
    last_angle,
    length,
    psi,
    radius,
    rho,
    sigma,
)


def polar(model: Model, shown: Shown) -> Step:
    coordinates = {x: rho * sympy.cos(psi), y: rho * sympy.sin(psi)}
    total, distance = shown["density"]
    _, unit_speed, _ = shown["functional"]
    _, fixed = shown["first-integral"]
    density = total.rhs.xreplace({distance.lhs: rho, sigma[1]: 1})
    speed = reduced(unit_speed.lhs.xreplace(coordinates).doit())
    integrand = core.lagrangian(density, speed - unit_speed.rhs)
    value = isolate(fixed.lhs - fixed.rhs, mu).xreplace({L: density})
    radial, angular = (core.euler_lagrange(integrand, q) for q in (rho, psi))
    return Step(
        "polar",
        "One radar: polar form",
        "Put the radar at the origin, and choose the unit of risk so that $σ₁ = 1$. The "
        "Euler–Lagrange equations keep their form in any coordinates, so we apply them to $ρ$ and "
        "$Ψ$, with the same $μ$ as before.",
        (
            *(equation(*pair) for pair in coordinates.items()),
            equation(L, density),
            equation(speed, unit_speed.rhs),
            equation(sympy.powsimp(_halved(radial, value)), 0),
            equation(_halved(-angular, value), 0),
        ),
        "(10), (a.16)–(a.19)",
    )


def _halved(expr: Expr, value: Expr) -> Expr:
    """Put μ = `value` without letting SymPy spread its factor 1/2 over a bracket."""
    twice = sympy.Dummy()
    return expr.xreplace({mu: twice / 2}).xreplace({twice: 2 * value})


def clairaut(model: Model, shown: Shown) -> Step:
    angular = shown["polar"][-1]
    return Step(
        "clairaut",
        "Clairaut's integral",
        "The density does not depend on $Ψ$, so the angular equation integrates at once, as it "
        "does for angular momentum in mechanics. We measure $Ψ$ in the direction of travel, so "
        "that $a > 0$; with $a = 0$ the path is a radial segment.",
        (equation(angular.lhs.expr, a),),
        "(a.20)",
    )


def orbit(model: Model, shown: Shown) -> Step:
    _, _, density, speed, _, _ = shown["polar"]
    (integral,) = shown["clairaut"]
    swept = isolate(integral.lhs - integral.rhs, psi.diff(s))
    # (dρ/dΨ)² = ρ′²/Ψ′², and ds = dΨ/Ψ′.
    ratio = isolate(speed.lhs - speed.rhs, rho.diff(s) ** 2) / psi.diff(s) ** 2
    square = ratio.expand().xreplace({psi.diff(s): swept})
    arc = _absorbed(1 / swept)
    square = square.xreplace({1 / swept**2: arc**2}).xreplace({rho: radius})
    risk = _absorbed(density.rhs / swept)
    span = (angle, first_angle, last_angle)
    return Step(
        "orbit",
        "The equation for $ρ(Ψ)$",
        "As $Ψ$ grows steadily it can serve as the parameter: divide the unit-speed condition by "
        "$Ψ′²$ and use Clairaut's integral. The two ends and the length fix $a$, $λ$ and the "
        "constant of integration.",
        (
            equation(Derivative(radius, angle) ** 2, square),
            equation(length, Integral(arc.xreplace({rho: radius}), span)),
            equation(R, Integral(risk.xreplace({rho: radius}), span)),
        ),
        "(a.23)",
    )


def _absorbed(expr: Expr) -> Expr:
    """Multiply the powers of ρ into the bracket, and leave the constant outside."""
    constant, varying = expr.as_independent(rho, as_Add=False)
    return constant * sympy.powsimp(varying.expand())
