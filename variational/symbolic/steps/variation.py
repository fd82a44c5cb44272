"""From the functional to system (9): the first variation, and what it implies."""

import sympy
from sympy import Add, Derivative, Expr, Integral

from variational.symbolic import core
from variational.symbolic.core import L, equation, mu, multiplier, s, x, y
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps.writing import defined, derived, write
from variational.symbolic.symbols import (
    PART_L,
    G,
    R,
    d,
    delta_l,
    delta_R,
    eta,
    length,
    limit,
    squared_distance,
    xi,
)

SHIFTS = {x: xi, y: eta}


def density(model: Model, shown: Shown) -> Step:
    at, total = model.index, model.risk_density()
    distance = equation(d(at, x, y), sympy.sqrt(squared_distance(at)))
    radars = (
        "Radar $i$ stands at $(aᵢ, bᵢ)$ and has the strength $σᵢ$. Its share falls off as a power "
        "of the distance",
        defined(distance),
    )
    return write(
        shown,
        "density",
        "The risk density",
        "A path through the point $(x, y)$ gathers risk at a certain rate per unit of length. We "
        "call that rate the density,",
        defined(equation(L, total), report="(8)"),
        *(radars if model.radars != 0 else ()),
        "Here $L₀$ is the function that was given as $L$. " * total.has(PART_L) * bool(model.own_L)
        + "Most of what follows needs only that $L$ is smooth and positive along the path.",
    )


def functional(model: Model, shown: Shown) -> Step:
    speed, one = core.speed_constraint().as_independent(s, as_Add=True)[::-1]
    return write(
        shown,
        "functional",
        "The problem",
        "Describe a path of length $l$ by its arc length: it is $(x(s), y(s))$ for $s$ from 0 to "
        "$l$. Among all paths from $A$ to $B$ we seek the one of least risk",
        defined(equation(R, Integral(L, (s, 0, length))), report="(4)"),
        "Two conditions come with this. Since $s$ is the arc length, the path has unit speed,",
        defined(equation(speed, -one), end=",", report="(6)"),
        "where a prime is a derivative by $s$. And the path may be no longer than a given limit,",
        defined(sympy.Le(length, limit, evaluate=False), report="(7)"),
        "This differs from the first problems of a textbook in two ways: [.2] constrains the path "
        "at every point, and the upper end of the integral is itself unknown.",
    )


def lagrangian(model: Model, shown: Shown) -> Step:
    risk, speed, _ = shown["functional"]
    return write(
        shown,
        "lagrangian",
        "The multiplier function",
        "Because of [functional.2] we cannot vary $x$ without varying $y$ too. Lagrange's remedy "
        "is to add the constraint to the integrand, times a multiplier. There is one constraint "
        "for each $s$, so the multiplier is a function $μ(s)$, and the new integrand is",
        defined(equation(G, core.lagrangian(risk.rhs.function, speed.lhs - speed.rhs))),
        "On a path of unit speed $G = L$, so its integral is still $R$, whatever $μ$ is.\n\n"
        "The multiplier rule, which we quote, says what is gained. If a path is the best among "
        "those of unit speed, then for some function $μ(s)$ the integral of $G$ is stationary "
        "under all small changes of $x$ and $y$, even those that spoil the speed. So we may vary "
        "$x$ and $y$ freely, at the cost of one more unknown, for which [functional.2] is one more "
        "equation. The rule fails only for a path with no neighbours: the straight line, when the "
        "limit allows no other.",
    )


def variation(model: Model, shown: Shown) -> Step:
    whole = shown["lagrangian"][0].rhs
    momenta = {q: whole.diff(q.diff(s)) for q in SHIFTS}
    first = Add(*(whole.diff(q) * by + momenta[q] * by.diff(s) for q, by in SHIFTS.items()))
    inside = Add(*(core.euler_lagrange(whole, q) * by for q, by in SHIFTS.items()))
    outside = Add(*(momenta[q] * by for q, by in SHIFTS.items()))
    rate = Derivative(momenta[x], s)
    # q(l + δl) + δq(l) is still the end.
    moved = {by: -q.diff(s) * delta_l for q, by in SHIFTS.items()}

    def total(integrand: Expr, at_end: Expr) -> sympy.Eq:
        return equation(delta_R, Integral(integrand, (s, 0, length)) + at_end)

    return write(
        shown,
        "variation",
        "The first variation",
        "Move each point of the path by a small $(ξ(s), η(s))$, and lengthen the interval by $δl$. "
        "To first order the chain rule gives the change of the risk as",
        derived(total(first, G * delta_l)),
        "Subscripts $x$ and $y$ are partial derivatives. The last term is the integral over the "
        "added piece; like every term outside an integral here, it is taken at $s = l$. We cannot "
        "choose $ξ$ and $ξ′$ separately, so we remove $ξ′$ with the product rule,",
        derived(
            equation(momenta[x] * xi.diff(s), Derivative(momenta[x] * xi, s) - rate * xi), end=","
        ),
        "and $η′$ likewise. This is integration by parts. The total derivatives integrate to "
        "their values at the ends, and the start does not move, so",
        derived(total(inside, outside + G * delta_l)),
        "The new path must reach $B$ at $s = l + δl$. At $s = l$ it is therefore still $δl$ short "
        "of it, back along the tangent:",
        derived(*(equation(*pair) for pair in moved.items())),
        "Putting these into [.3] leaves",
        derived(
            total(inside, (G + sympy.factor(outside.xreplace(moved) / delta_l)) * delta_l),
            report="(a.6)",
        ),
        "The integral says what a change of shape costs. The other part, the free-end term, says "
        "what a change of length costs. We take them in turn.",
    )


def euler_lagrange(model: Model, shown: Shown) -> Step:
    inside = next(iter(shown["variation"][-1].rhs.atoms(Integral))).function
    return write(
        shown,
        "euler-lagrange",
        "The Euler–Lagrange equations",
        "First keep the length: $δl = 0$. At a minimum $δR$ must vanish for every $ξ$ and $η$, or "
        "else a variation or its opposite would lower the risk. If a bracket in [variation.6] were "
        "not zero somewhere, a small bump at that place would give $δR ≠ 0$. This is the "
        "fundamental lemma of the calculus of variations. So both brackets vanish all along the "
        "path:",
        derived(*(equation(inside.coeff(by), 0) for by in SHIFTS.values()), report="(a.7)"),
    )


def first_integral(model: Model, shown: Shown) -> Step:
    (integrand,) = shown["lagrangian"]
    conserved = sympy.collect(core.hamiltonian(integrand.rhs).expand(), mu)
    return write(
        shown,
        "first-integral",
        "A first integral fixes the multiplier",
        "We still have to find $μ$. Consider $x′ ∂G/∂x′ + y′ ∂G/∂y′ − G$, the counterpart of "
        "energy in mechanics. When it is differentiated by $s$, the terms in $x″$ and $y″$ that "
        "come from $G$ cancel against those of the two products. What is left is a sum of "
        "multiples of [euler-lagrange.1], [euler-lagrange.2] and [functional.2], and so is zero. "
        "This is Beltrami's identity, which holds whenever the problem does not depend on $s$ "
        "itself. For our $G$ the two products add up to $2μ(x′² + y′²)$. Subtract [lagrangian.1], "
        "and call the constant $λ$:",
        derived(equation(conserved, multiplier), report="(a.9)"),
        "By [functional.2] the bracket is 2, so",
        derived(equation(2 * mu, 2 * core.multiplier_function(conserved)), report="(a.13)"),
        "One unknown number has taken the place of an unknown function.",
    )


def system(model: Model, shown: Shown) -> Step:
    _, fixed = shown["first-integral"]
    value = core.isolate(fixed.lhs - fixed.rhs, mu)
    return write(
        shown,
        "system",
        "The system of an optimal path",
        "Put [first-integral.2] into the Euler–Lagrange equations, and move the terms in $λ$ to "
        "the right. An optimal path satisfies",
        derived(
            *(core.eliminate_multiplier(eq.lhs, value) for eq in shown["euler-lagrange"]),
            report="(9)",
        ),
    )
