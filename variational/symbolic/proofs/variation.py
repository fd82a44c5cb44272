"""Proofs of the steps from the functional to system (9)."""

from collections.abc import Iterator

import sympy
from sympy import Expr, Integral
from sympy.calculus.euler import euler_equations

from variational.symbolic.core import L, mu, multiplier, s, x, y
from variational.symbolic.model import Model
from variational.symbolic.proofs.reading import (
    integrand,
    is_identity,
    room,
    substitute,
    value,
    zero,
)
from variational.symbolic.step import Shown
from variational.symbolic.symbols import (
    G,
    R,
    d,
    delta_l,
    delta_R,
    eta,
    i,
    length,
    limit,
    radar_x,
    radar_y,
    sigma,
    unfold,
    xi,
)

dx, dy = x.diff(s), y.diff(s)
PATH = (s, 0, length)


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
    yield integrand(value(risk, R), PATH) - L
    yield zero(speed) - (dx**2 + dy**2 - 1)
    yield room(bound) - (limit - length)


def constraint(shown: Shown) -> Expr:
    """φ, which is zero at unit speed."""
    return zero(shown["functional"][1])


def lagrangian(model: Model, shown: Shown) -> Iterator[Expr]:
    (definition,) = shown["lagrangian"]
    yield value(definition, G) - L - mu * constraint(shown)


def parts(change: sympy.Rel) -> tuple[Expr, Expr]:
    """The integrand of an equation for δR, and its terms at the end."""
    at_end, integral = value(change, delta_R).as_independent(Integral, as_Add=True)
    return integrand(integral, PATH), at_end


def variation(model: Model, shown: Shown) -> Iterator[Expr]:
    """Differentiate the varied integrand by the size of the variation, with L as a plane."""
    first, product, by_parts, east, north, last = shown["variation"]
    size = sympy.Dummy()
    plane = L + size * (L.diff(x) * xi + L.diff(y) * eta)
    varied = {L: plane, dx: dx + size * xi.diff(s), dy: dy + size * eta.diff(s)}
    inside, at_end = parts(first)
    yield inside - shown["lagrangian"][0].rhs.xreplace(varied).diff(size).xreplace({size: 0})
    yield at_end - G * delta_l
    yield is_identity(product, inside.diff(xi.diff(s)) * xi.diff(s))
    # What has left the integral is the derivative of what has joined the end.
    rest, outside = parts(by_parts)
    yield inside - rest - (outside - at_end).diff(s)
    yield from (rest.diff(by.diff(s)) for by in (xi, eta))
    yield (outside - at_end).xreplace({xi: 0, eta: 0})
    moved = {xi: value(east, xi), eta: value(north, eta)}
    yield from (moved[xi] + dx * delta_l, moved[eta] + dy * delta_l)
    inside, at_end = parts(last)
    yield from (inside - rest, at_end - outside.xreplace(moved))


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
