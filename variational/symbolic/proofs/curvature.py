"""Proofs that optimal paths are geodesics, and of the sign of the curvature."""

from collections.abc import Iterator

import sympy
from sympy import Expr, Function, log

from variational.symbolic.core import L, multiplier, s, theta, x, y
from variational.symbolic.model import Model
from variational.symbolic.proofs.reading import (
    integrand,
    is_identity,
    positive,
    substitute,
    value,
    zero,
)
from variational.symbolic.proofs.variation import PATH
from variational.symbolic.step import Shown
from variational.symbolic.symbols import (
    F,
    J,
    K,
    Laplacian,
    differentiate,
    eta,
    f,
    omega,
    second_variation,
    u,
    unfold,
    v,
    xi,
)


def geodesics(model: Model, shown: Shown) -> Iterator[Expr]:
    metric, *equations, gaussian = shown["geodesics"]
    yield value(metric, F) - L - multiplier
    for before, after in zip(shown["system"], equations, strict=True):
        yield substitute(zero(after), {F: metric.rhs}) - zero(before)
    yield value(gaussian, K) - _gaussian_curvature(F**2 * sympy.eye(2))


def _gaussian_curvature(metric: sympy.Matrix) -> Expr:
    """K = R¹₂₁₂/g₂₂ for a diagonal metric, from its Christoffel symbols."""
    q, both = (x, y), range(2)

    def gamma(m: int, a: int, b: int) -> Expr:
        lowered = metric[m, a].diff(q[b]) + metric[m, b].diff(q[a]) - metric[a, b].diff(q[m])
        return lowered / (2 * metric[m, m])

    products = (gamma(0, 0, m) * gamma(m, 1, 1) - gamma(0, 1, m) * gamma(m, 0, 1) for m in both)
    return (gamma(0, 1, 1).diff(x) - gamma(0, 0, 1).diff(y) + sum(products)) / metric[1, 1]


def neighbours(model: Model, shown: Shown) -> Iterator[Expr]:
    """Vary the heading equations in a general quadratic F, which has all that second order sees."""
    east, north, apart, opening, jacobi, second = shown["neighbours"]
    terms = (1, x, y, x**2, x * y, y**2)
    quadratic, size = sum(sympy.Dummy() * term for term in terms), sympy.Dummy()
    motion = {eq.lhs: substitute(eq.rhs, {L: quadratic - multiplier}) for eq in shown["heading"]}
    shifts = {x: xi, y: eta, theta: omega}
    varied = {q: q + size * by for q, by in shifts.items()}
    for q, by in shifts.items():
        motion[by.diff(s)] = motion[q.diff(s)].xreplace(varied).diff(size).xreplace({size: 0})
    yield from (value(eq, by.diff(s)) - motion[by.diff(s)] for eq, by in ((east, xi), (north, eta)))
    yield value(apart, J) - F * (eta * sympy.cos(theta) - xi * sympy.sin(theta))

    def on_surface(quantity: Expr) -> Expr:
        return substitute(quantity, {F: quadratic}).diff(s).xreplace(motion) / quadratic

    rate = value(opening, J.diff(s) / F)
    yield on_surface(apart.rhs) - substitute(rate, {F: quadratic})
    gaussian = shown["geodesics"][-1].rhs
    yield on_surface(rate) + substitute(gaussian * apart.rhs, {F: quadratic})
    yield zero(jacobi) - (J.diff(s) / F).diff(s) / F - K * J
    # The second variation is quoted. It is the one quadratic form that leads to this equation.
    form = integrand(value(second, second_variation), PATH)
    yield form.diff(J) - form.diff(J.diff(s)).diff(s) + 2 * F * zero(jacobi)
    yield form - form.xreplace({J.diff(s): 0}) - J.diff(s) ** 2 / F
    yield form.xreplace({J.diff(s): 0, J: 0})


def harmonic(model: Model, shown: Shown) -> Iterator[Expr]:
    total, term, east, north, laplacian = shown["harmonic"]
    at = model.index
    share = value(term, f(at, x, y))
    density, distance = shown["density"]
    yield unfold(value(total, F), term) - density.rhs - multiplier
    yield value(east, u(at, x, y)) * share - share.diff(x)
    yield value(north, v(at, x, y)) * share - share.diff(y)
    yield value(laplacian, Laplacian(log(f(at, x, y))))
    yield unfold(east.rhs.diff(x) + north.rhs.diff(y), distance)


def _in_harmonic_functions(expr: Expr, shown: Shown) -> Expr:
    """Put fᵢ = exp gᵢ, with gᵢ any harmonic function."""
    g = Function("g", real=True)
    expr = expr.xreplace({F: shown["harmonic"][0].rhs})
    expr = expr.replace(f, lambda *args: sympy.exp(g(*args)))
    expr = expr.replace(u, lambda *args: g(*args).diff(x))
    expr = differentiate(expr.replace(v, lambda *args: g(*args).diff(y)))
    return expr.xreplace({call.diff(y, 2): -call.diff(x, 2) for call in expr.atoms(g)})


def laplacian(model: Model, shown: Shown) -> Iterator[Expr]:
    general, *sums = shown["laplacian"]
    yield is_identity(general, F**2 * Laplacian(log(F)))
    for claim, quantity in zip(sums, (F.diff(x), F.diff(y), Laplacian(F)), strict=True):
        yield _in_harmonic_functions(is_identity(claim, quantity), shown)


def curvature(model: Model, shown: Shown) -> Iterator[Expr]:
    (claim,) = shown["curvature"]
    yield _in_harmonic_functions(is_identity(claim, F**2 * Laplacian(log(F))), shown)
    _insist_on_squares(claim.rhs)


def _insist_on_squares(total: Expr) -> None:
    """The sign must be there to see: λ and each fᵢ times sums of squares."""
    plain = total.replace(sympy.Sum, lambda term, *_: term)
    squares = {power for power in plain.atoms(sympy.Pow) if power.exp == 2}
    parts = {*squares, *plain.atoms(f), multiplier}
    positive(plain.xreplace({part: sympy.Dummy(positive=True) for part in parts}), "each term")


def uniqueness(model: Model, shown: Shown) -> Iterator[Expr]:
    (growth,) = shown["uniqueness"]
    left = sympy.Derivative(J * J.diff(s) / F, s)
    yield is_identity(growth, left) + J * F * zero(shown["neighbours"][4])
    signs = {J.diff(s) ** 2: 1, J**2: 1, K: -1, F: 1}
    plain = {part: sign * sympy.Dummy(positive=True) for part, sign in signs.items()}
    positive(growth.rhs.xreplace(plain), "the growth of J J′/F")


def own_density(model: Model, shown: Shown) -> Iterator[Expr]:
    general, *particular = shown["own-density"]
    left = F**2 * Laplacian(log(F))
    yield substitute(left - value(general, left), {F: shown["geodesics"][0].rhs})
    left = Laplacian(log(model.density))
    yield from (left - value(own, left) for own in particular)
