"""Proofs of what system (9) says about the limit, the heading and a boundary."""

from collections.abc import Iterator

import sympy
from sympy import Expr, cos, sin

from variational.symbolic.core import L, mu, multiplier, s, theta, x, y
from variational.symbolic.model import Model
from variational.symbolic.proofs.reading import integrand, positive, room, substitute, value, zero
from variational.symbolic.proofs.variation import PATH, constraint, dx, dy, parts
from variational.symbolic.step import Shown
from variational.symbolic.symbols import (
    G,
    R,
    corner,
    delta_l,
    delta_R,
    differentiate,
    eta,
    length,
    limit,
    momentum,
    offset,
    partial,
    rival_length,
    rival_risk,
    slide,
    xi,
)


def written_out(model: Model, shown: Shown) -> Iterator[Expr]:
    total = shown["density"][0].rhs
    by_x, by_y, *equations = shown["written-out"]
    gradient = {L.diff(q): partial(total, q) for q in (x, y)}
    yield value(by_x, L.diff(x)) - gradient[L.diff(x)]
    yield value(by_y, L.diff(y)) - gradient[L.diff(y)]
    for general, particular in zip(shown["system"] if model.brief else (), equations, strict=True):
        yield substitute(zero(general), gradient | {L: total}) - zero(particular)


def free_end(model: Model, shown: Shown) -> Iterator[Expr]:
    boundary, price, complementary = shown["free-end"]
    slope = R.diff(length)
    _, at_end = parts(shown["variation"][-1])
    yield value(boundary, slope) * delta_l - at_end.xreplace({G: shown["lagrangian"][0].rhs})
    yield value(price, slope) - boundary.rhs - zero(shown["first-integral"][0])
    # It holds at the limit, and where the slope is zero; and it rules out every other case.
    product = zero(complementary)
    yield product.xreplace({length: limit})
    yield product.xreplace({-price.rhs: 0})
    spare, saving = sympy.Dummy(positive=True), sympy.Dummy(positive=True)
    positive(product.xreplace({limit: length + spare, -price.rhs: saving}), "λ times spare length")


def price(model: Model, shown: Shown) -> Iterator[Expr]:
    """Each inequality has the room of the last, plus something that is not negative."""
    supposed, bound, least = map(room, shown["price"])
    yield supposed - (rival_risk + multiplier * rival_length) + (R + multiplier * length)
    yield bound - supposed + zero(shown["free-end"][-1])
    yield least - (rival_risk - R)
    spare, saving = sympy.Dummy(positive=True), sympy.Dummy(positive=True)
    gain = (least - bound).xreplace({limit: rival_length + spare, multiplier: saving})
    positive(gain, "the term that is dropped")


def heading(model: Model, shown: Shown) -> Iterator[Expr]:
    """The three equations satisfy the constraint and both equations of the system."""
    east, north, turn = shown["heading"]
    velocity = {dx: value(east, dx), dy: value(north, dy)}
    motion = velocity | {part.diff(s): rate.diff(s) for part, rate in velocity.items()}
    yield from (velocity[dx] - cos(theta), velocity[dy] - sin(theta))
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


def contact(model: Model, shown: Shown) -> Iterator[Expr]:
    """The variation is F ν times the turning that the path lacks, and the room is that turning."""
    east, north, sideways, inequality, junction = shown["contact"]
    shift = {xi: value(east, xi), eta: value(north, eta)}
    yield shift[xi] * cos(theta) + shift[eta] * sin(theta)
    yield shift[eta] * cos(theta) - shift[xi] * sin(theta) - offset
    velocity = {eq.lhs: eq.rhs for eq in shown["heading"][:2]}
    motion = velocity | {part.diff(s): rate.diff(s) for part, rate in velocity.items()}
    metric = shown["first-integral"][1].rhs
    inside, at_end = (substitute(part, {mu: metric / 2}) for part in parts(shown["variation"][2]))
    cost = delta_R + multiplier * delta_l
    push = integrand(value(sideways, cost), PATH)
    yield push - inside.xreplace(motion | shift)
    yield push - metric * offset * room(inequality)
    along_wall = {xi: slide * cos(theta + corner), eta: slide * sin(theta + corner), delta_l: 0}
    yield value(junction, cost) - at_end.xreplace(velocity | along_wall) + metric * slide
