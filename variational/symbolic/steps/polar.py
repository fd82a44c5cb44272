"""One radar: polar coordinates, Clairaut's integral and the equation of the orbit."""

import sympy
from sympy import Derivative, Expr, Integral

from variational.symbolic import core
from variational.symbolic.algebra import reduced
from variational.symbolic.core import L, equation, isolate, mu, s, x, y
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps.writing import defined, derived, write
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
    return write(
        shown,
        "polar",
        "One radar: polar form",
        "With one radar the system can be solved exactly. Put the radar at the origin, and use "
        "polar coordinates,",
        defined(*(equation(*pair) for pair in coordinates.items()), report="(a.16)"),
        "Choose the unit of risk so that $σ₁ = 1$. Then",
        derived(equation(L, density), end=",", report="(10)"),
        "and the unit speed [functional.2] reads",
        derived(equation(speed, unit_speed.rhs)),
        "The first variation can be taken in any coordinates. Varying $ρ$ and $Ψ$ in place of $x$ "
        "and $y$, with the same $μ$ as in [first-integral.2], gives",
        derived(
            equation(sympy.powsimp(_halved(radial, value)), 0),
            equation(_halved(-angular, value), 0),
            report="(a.19)",
        ),
    )


def _halved(expr: Expr, value: Expr) -> Expr:
    """Put μ = `value` without letting SymPy spread its factor 1/2 over a bracket."""
    twice = sympy.Dummy()
    return expr.xreplace({mu: twice / 2}).xreplace({twice: 2 * value})


def clairaut(model: Model, shown: Shown) -> Step:
    angular = shown["polar"][-1]
    return write(
        shown,
        "clairaut",
        "Clairaut's integral",
        "The density does not depend on $Ψ$. That is why [polar.6] is a total derivative, and "
        "integrates at once to",
        derived(equation(angular.lhs.expr, a), report="(a.20)"),
        "This is a case of Noether's theorem: each symmetry of the problem, here a rotation, gives "
        "a first integral. In mechanics the constant $a$ would be the angular momentum. We measure "
        "$Ψ$ in the direction of travel, so that $a > 0$; with $a = 0$ the path is a radial "
        "segment.",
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
    return write(
        shown,
        "orbit",
        "The equation for $ρ(Ψ)$",
        "By [clairaut.1] the angle grows steadily, so it can serve as the parameter. Divide "
        "[polar.4] by $Ψ′²$, and take $Ψ′$ from [clairaut.1]:",
        derived(equation(Derivative(radius, angle) ** 2, square), report="(a.23)"),
        "In the same way $ds = dΨ/Ψ′$. So between the angles $Ψ₁$ and $Ψ₂$ of the ends, the length "
        "and the risk are",
        derived(
            equation(length, Integral(arc.xreplace({rho: radius}), span)),
            equation(R, Integral(risk.xreplace({rho: radius}), span)),
        ),
        "A solution of [.1] has three constants: $a$, $λ$ and a constant of integration $C$. The "
        "radii of the two ends and [free-end.3] fix them.",
    )


def _absorbed(expr: Expr) -> Expr:
    """Multiply the powers of ρ into the bracket, and leave the constant outside."""
    constant, varying = expr.as_independent(rho, as_Add=False)
    return constant * sympy.powsimp(varying.expand())
