"""Proofs of the steps from the functional to the heading form."""

from collections.abc import Iterator

import sympy
from sympy import Expr, Function
from sympy.calculus.euler import euler_equations

from variational.symbolic.core import L, mu, multiplier, s, theta, x, y
from variational.symbolic.errors import ProofError
from variational.symbolic.model import Model
from variational.symbolic.proofs.reading import integrand, substitute, value, zero
from variational.symbolic.step import Shown
from variational.symbolic.symbols import (
    G,
    R,
    d,
    differentiate,
    i,
    length,
    limit,
    momentum,
    partial,
    radar_x,
    radar_y,
    sigma,
    unfold,
)

dx, dy = x.diff(s), y.diff(s)


def density(model: Model, shown: Shown) -> Iterator[Expr]:
    """These are definitions, so they are held against the statement of the problem."""
    total, *rest = shown["density"]
    terms = model.total(sigma[i] / d(i, x, y) ** model.exponent)
    yield value(total, L) - terms - (0 if model.density is None else model.density)
    if model.radars == 0 and not rest:
        return
    (distance,) = rest
    at = model.index
    root = value(distance, d(at, x, y))
    yield root - sympy.sqrt((x - radar_x[at]) ** 2 + (y - radar_y[at]) ** 2)
    # Later proofs differentiate dᵢ by its own rule, which must agree with this definition.
    yield from (unfold(d(at, x, y).diff(q), distance) - root.diff(q) for q in (x, y))


def functional(model: Model, shown: Shown) -> Iterator[Expr]:
    risk, speed, bound = shown["functional"]
    yield integrand(value(risk, R), (s, 0, length)) - L
    yield zero(speed) - (dx**2 + dy**2 - 1)
    if not isinstance(bound, sympy.LessThan):
        raise ProofError("the limit must bound the length from above")
    yield bound.lhs - bound.rhs - (length - limit)


def constraint(shown: Shown) -> Expr:
    """φ, which is zero at unit speed."""
    return zero(shown["functional"][1])


def lagrangian(model: Model, shown: Shown) -> Iterator[Expr]:
    (definition,) = shown["lagrangian"]
    yield value(definition, G) - L - mu * constraint(shown)


def euler_lagrange(model: Model, shown: Shown) -> Iterator[Expr]:
    """Against SymPy's own Euler–Lagrange operator."""
    expected = euler_equations(shown["lagrangian"][0].rhs, [x, y], s)
    for ours, theirs in zip(shown["euler-lagrange"], expected, strict=True):
        yield zero(ours) - zero(theirs)


def first_integral(model: Model, shown: Shown) -> Iterator[Expr]:
    """The derivative of the integral is a combination of expressions known to be zero."""
    conserved, fixed = shown["first-integral"]
    first, second = map(zero, shown["euler-lagrange"])
    yield zero(conserved).diff(s) + dx * first + dy * second + mu.diff(s) * constraint(shown)
    yield zero(conserved) - zero(fixed) - mu * constraint(shown)
    yield conserved.rhs - multiplier


def system(model: Model, shown: Shown) -> Iterator[Expr]:
    half = value(shown["first-integral"][1], 2 * mu) / 2
    for before, after in zip(shown["euler-lagrange"], shown["system"], strict=True):
        yield substitute(zero(before), {mu: half}) - zero(after)


def written_out(model: Model, shown: Shown) -> Iterator[Expr]:
    total = shown["density"][0].rhs
    by_x, by_y, *equations = shown["written-out"]
    gradient = {L.diff(q): partial(total, q) for q in (x, y)}
    yield value(by_x, L.diff(x)) - gradient[L.diff(x)]
    yield value(by_y, L.diff(y)) - gradient[L.diff(y)]
    for general, particular in zip(shown["system"] if model.brief else (), equations, strict=True):
        yield substitute(zero(general), gradient | {L: total}) - zero(particular)


def free_end(model: Model, shown: Shown) -> Iterator[Expr]:
    """Integrate the first variation by parts; at the moving end, δq = −q′ δl."""
    boundary, price, complementary = shown["free-end"]
    whole = shown["lagrangian"][0].rhs
    xi, eta = Function("xi")(s), Function("eta")(s)
    variation = whole.diff(x) * xi + whole.diff(dx) * xi.diff(s)
    variation += whole.diff(y) * eta + whole.diff(dy) * eta.diff(s)
    first, second = map(zero, shown["euler-lagrange"])
    at_end = whole.diff(dx) * xi + whole.diff(dy) * eta
    yield variation - (first * xi + second * eta) - at_end.diff(s)
    slope = R.diff(length)
    yield value(boundary, slope) - whole - at_end.xreplace({xi: -dx, eta: -dy})
    yield value(price, slope) - boundary.rhs - zero(shown["first-integral"][0])
    # Where l < l*, the length is free to change, so the slope is zero.
    yield zero(complementary) + price.rhs * (limit - length)


def heading(model: Model, shown: Shown) -> Iterator[Expr]:
    """The three equations satisfy the constraint and both equations of the system."""
    east, north, turn = shown["heading"]
    velocity = {dx: value(east, dx), dy: value(north, dy)}
    motion = velocity | {part.diff(s): rate.diff(s) for part, rate in velocity.items()}
    yield constraint(shown).xreplace(velocity)
    for eq in shown["system"]:
        along = differentiate(zero(eq)).xreplace(motion)
        yield along.xreplace({theta.diff(s): value(turn, theta.diff(s))})


def conserved(model: Model, shown: Shown) -> Iterator[Expr]:
    """In x′ and y′, the derivative of each integral is an equation of the system."""
    east, north, _ = shown["heading"]
    velocity = {value(east, dx): dx, value(north, dy): dy}
    for q, integral in zip(model.absent, shown["conserved"], strict=True):
        yield integral.rhs - momentum[q]
        own = substitute(zero(shown["system"][(x, y).index(q)]), {L: model.density})
        yield integral.lhs.xreplace(velocity).diff(s) + own
