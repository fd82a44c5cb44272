"""From the constrained functional to the heading equation, for any density L(x, y).

The steps that `derive` shows and the equations that `solve` integrates both come from here.
"""

from functools import cache
from typing import NamedTuple

import sympy
from sympy import Derivative, Eq, Expr, Function, Symbol

s = Symbol("s", real=True)
x, y, theta, mu = (Function(name, real=True)(s) for name in ("x", "y", "theta", "mu"))
multiplier = Symbol("lambda", nonnegative=True)
L = Function("L", positive=True)(x, y)


class HeadingRate(NamedTuple):
    """θ′ as `expr`, and the five plain symbols that it is written in."""

    expr: Expr
    L: Symbol
    L_x: Symbol
    L_y: Symbol
    theta: Symbol
    multiplier: Symbol


class RadarTerm(NamedTuple):
    """One radar's part of L as `expr`, at the offset (dx, dy) from the radar."""

    expr: Expr
    dx: Symbol
    dy: Symbol
    sigma: Symbol
    n: Symbol


def equation(left: Expr, right: Expr | int) -> Eq:
    """An equation that SymPy does not try to decide: that is slow, and loses true ones."""
    return Eq(left, right, evaluate=False)


def isolate(zero: Expr, unknown: Expr) -> Expr:
    """Solve `zero` = 0, which is linear in `unknown`."""
    t = sympy.Dummy()
    linear = zero.xreplace({unknown: t})
    return -linear.xreplace({t: 0}) / linear.diff(t)


def speed_constraint() -> Expr:
    """φ = x′² + y′² − 1, which vanishes when s is the arc length."""
    return x.diff(s) ** 2 + y.diff(s) ** 2 - 1


def at_unit_speed(polynomial: Expr) -> Expr:
    """Eliminate y′² with φ = 0."""
    square = y.diff(s) ** 2
    return polynomial.expand().xreplace({square: isolate(speed_constraint(), square)}).expand()


def lagrangian(density: Expr, constraint: Expr) -> Expr:
    """G = L + μ φ. The constraint holds at every s, so its multiplier μ is a function of s."""
    return density + mu * constraint


def euler_lagrange(integrand: Expr, coordinate: Expr) -> Expr:
    """∂G/∂q − d/ds(∂G/∂q′), with the derivative by s left standing."""
    return integrand.diff(coordinate) - Derivative(integrand.diff(coordinate.diff(s)), s)


def hamiltonian(integrand: Expr) -> Expr:
    """H = x′ ∂G/∂x′ + y′ ∂G/∂y′ − G, constant along a solution because G does not contain s."""
    return sum(v * integrand.diff(v) for v in (x.diff(s), y.diff(s))) - integrand


def multiplier_function(first_integral: Expr) -> Expr:
    """μ(s), from H = λ at unit speed."""
    return isolate(at_unit_speed(first_integral) - multiplier, mu)


def eliminate_multiplier(stationarity: Expr, value: Expr) -> Eq:
    """One equation of system (9): put μ = `value`, and move the terms in λ to the right."""
    (rate,) = (-term for term in stationarity.args if isinstance(-term, Derivative))
    momentum = rate.expr.xreplace({mu: value}).expand()
    free, constrained = momentum.as_independent(multiplier, as_Add=True)
    return equation(stationarity + rate - Derivative(free, s), constrained.diff(s))


def heading_velocity() -> dict[Expr, Expr]:
    """(x′, y′) = (cos θ, sin θ), which satisfies φ = 0 for any θ(s)."""
    return {x.diff(s): sympy.cos(theta), y.diff(s): sympy.sin(theta)}


def turning_rate(system: tuple[Eq, Eq]) -> Expr:
    """θ′, from the component of `system` along the normal (−sin θ, cos θ)."""
    cos, sin = sympy.cos(theta), sympy.sin(theta)
    velocity = heading_velocity()
    motion = velocity | {v.diff(s): value.diff(s) for v, value in velocity.items()}
    first, second = ((eq.lhs - eq.rhs).doit().xreplace(motion) for eq in system)
    normal = (cos * second - sin * first).expand().xreplace({sin**2: 1 - cos**2}).expand()
    numerator, denominator = isolate(normal, theta.diff(s)).as_numer_denom()
    if denominator.could_extract_minus_sign():
        return (-numerator) / (-denominator)
    return numerator / denominator


@cache
def heading_rate() -> HeadingRate:
    """θ′ = (L_y cos θ − L_x sin θ) / (L + λ), computed from the functional.

    >>> heading_rate().expr
    (-L_x*sin(theta) + L_y*cos(theta))/(L + lambda)
    """
    integrand = lagrangian(L, speed_constraint())
    value = multiplier_function(hamiltonian(integrand))
    first, second = (eliminate_multiplier(euler_lagrange(integrand, q), value) for q in (x, y))
    plain = sympy.symbols("L L_x L_y theta lambda")
    names = dict(zip((L, L.diff(x), L.diff(y), theta, multiplier), plain, strict=True))
    return HeadingRate(turning_rate((first, second)).xreplace(names), *plain)


@cache
def radar_term() -> RadarTerm:
    """σ / dⁿ, with d² = dx² + dy².

    >>> radar_term().expr
    sigma/(dx**2 + dy**2)**(n/2)
    """
    dx, dy, sigma, n = sympy.symbols("dx dy sigma n")
    return RadarTerm(sigma * (dx**2 + dy**2) ** (-n / 2), dx, dy, sigma, n)
