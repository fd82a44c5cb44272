"""From the functional to system (9) and its heading form."""

import sympy
from sympy import Integral

from variational.symbolic import core
from variational.symbolic.core import L, equation, mu, multiplier, s, theta, x, y
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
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
    radar_density,
    squared_distance,
)


def density(model: Model, shown: Shown) -> Step:
    equations = [equation(L, model.risk_density())]
    reasoning = "A path gathers the risk $L(x, y)$ per unit of length."
    if model.radars != 0:
        at = model.index
        equations.append(equation(d(at, x, y), sympy.sqrt(squared_distance(at))))
        reasoning += (
            " Radar $i$ stands at $(aᵢ, bᵢ)$ with strength $σᵢ$, and its share falls off as a "
            "power of the distance $dᵢ$."
        )
    if model.density is not None:
        reasoning += " The given density enters as it stands; $L$ must be smooth and positive."
    return Step("density", "The risk density", reasoning, tuple(equations), "(8)")


def functional(model: Model, shown: Shown) -> Step:
    speed, one = core.speed_constraint().as_independent(s, as_Add=True)[::-1]
    return Step(
        "functional",
        "The functional and the unit-speed constraint",
        "We minimise the risk $R$ over paths $(x(s), y(s))$ with given ends. Taking the arc length "
        "$s$ as the parameter turns the limit $l*$ on the length into a bound on the interval, and "
        "in exchange the path must have unit speed. A prime is a derivative by $s$.",
        (
            equation(R, Integral(L, (s, 0, length))),
            equation(speed, -one),
            sympy.Le(length, limit, evaluate=False),
        ),
        "(4), (6), (7)",
    )


def lagrangian(model: Model, shown: Shown) -> Step:
    risk, speed, _ = shown["functional"]
    return Step(
        "lagrangian",
        "The multiplier function",
        "The speed is constrained at every $s$, so its Lagrange multiplier is a function $μ(s)$. "
        "With the constraint added to the integrand, $x$ and $y$ may be varied independently.",
        (equation(G, core.lagrangian(risk.rhs.function, speed.lhs - speed.rhs)),),
        "(a.6)",
    )


def euler_lagrange(model: Model, shown: Shown) -> Step:
    (integrand,) = shown["lagrangian"]
    return Step(
        "euler-lagrange",
        "The Euler–Lagrange equations",
        "The first variation of the integral of $G$ vanishes when $∂G/∂q − (∂G/∂q′)′ = 0$ for "
        "$q = x$ and for $q = y$. Subscripts $x$ and $y$ are partial derivatives.",
        tuple(equation(core.euler_lagrange(integrand.rhs, q), 0) for q in (x, y)),
        "(a.7)",
    )


def first_integral(model: Model, shown: Shown) -> Step:
    (integrand,) = shown["lagrangian"]
    conserved = sympy.collect(core.hamiltonian(integrand.rhs).expand(), mu)
    return Step(
        "first-integral",
        "The first integral fixes the multiplier",
        "Multiply the two equations by $x′$ and $y′$ and add: at unit speed the result says "
        "that $x′ ∂G/∂x′ + y′ ∂G/∂y′ − G$ is a constant, which we call $λ$. One unknown number now "
        "takes the place of the unknown function $μ$.",
        (
            equation(conserved, multiplier),
            equation(2 * mu, 2 * core.multiplier_function(conserved)),
        ),
        "(a.9), (a.13)",
    )


def system(model: Model, shown: Shown) -> Step:
    _, fixed = shown["first-integral"]
    value = core.isolate(fixed.lhs - fixed.rhs, mu)
    return Step(
        "system",
        "The system of an optimal path",
        "Put this $μ$ into the Euler–Lagrange equations and move the terms in $λ$ to the right. "
        "The result holds for any smooth positive $L$.",
        tuple(core.eliminate_multiplier(eq.lhs, value) for eq in shown["euler-lagrange"]),
        "(9)",
    )


def written_out(model: Model, shown: Shown) -> Step:
    own = sympy.S.Zero if model.density is None else model.density
    term = radar_density(i, model.exponent)
    gradient = {
        L.diff(q): model.total(sympy.powsimp(term.diff(q))) + partial(own, q) for q in (x, y)
    }
    equations = [equation(*pair) for pair in gradient.items()]
    total = shown["density"][0].rhs
    if model.brief:
        for eq in shown["system"]:
            side = eq.lhs.xreplace(gradient | {L: total})
            equations.append(equation(differentiate(side) if total == 0 else side, eq.rhs))
    reasoning = "Differentiate $L$ term by term, and put the result into the system."
    if model.radars != 0:
        reasoning += " The distances have the gradients $(x − aᵢ, y − bᵢ)/dᵢ$."
    return Step(
        "written-out", "The system for this density", reasoning, tuple(equations), "(9), (a.11)"
    )


def free_end(model: Model, shown: Shown) -> Step:
    conserved, _ = shown["first-integral"]
    slope = -conserved.lhs
    on_solution = slope.xreplace({mu: core.multiplier_function(conserved.lhs)})
    price = core.at_unit_speed(on_solution)
    return Step(
        "free-end",
        "The free-end condition",
        "Let the length $l$ vary while the path still ends at the same point. All that remains of "
        "the variation is the boundary term $G − x′ ∂G/∂x′ − y′ ∂G/∂y′$, so $λ$ is the risk saved "
        "per unit of extra length. At a minimum either the limit is active, $l = l*$ and $λ ≥ 0$, "
        "or it is slack and $λ = 0$.",
        (
            equation(R.diff(length), slope),
            equation(R.diff(length), price),
            equation(-price * (limit - length), 0),
        ),
        "(a.8)",
    )


def heading(model: Model, shown: Shown) -> Step:
    first, second = shown["system"]
    return Step(
        "heading",
        "The heading form",
        "Describing the direction by an angle $θ(s)$ builds in the unit speed. Along the path the "
        "system then holds identically, and across it the path turns towards higher risk. These "
        "are the three equations that the solver integrates: the four end conditions fix their "
        "three constants and one of $λ$ (limit active) and $l$ (limit slack).",
        (
            *(equation(*pair) for pair in core.heading_velocity().items()),
            equation(theta.diff(s), core.turning_rate((first, second))),
        ),
    )


def conserved(model: Model, shown: Shown) -> Step:
    equations = []
    for q in model.absent:
        eq = shown["system"][(x, y).index(q)]
        # With ∂L/∂q = 0 the equation is −(p)′ = 0, and the factor of q″ in it is that of q′ in p.
        factor = -(eq.lhs - eq.rhs).doit().expand().coeff(q.diff(s, 2))
        along = sympy.Mul(factor.xreplace({L: model.density}), core.heading_velocity()[q.diff(s)])
        equations.append(equation(along, momentum[q]))
    names = " or ".join(f"${q.name}$" for q in model.absent)
    return Step(
        "conserved",
        "A first integral",
        f"The density does not depend on {names}. The equation of the system for such a coordinate "
        "$q$ then says that $(L + λ) q′$ is constant along the path. In optics this is Snell's "
        "law, and in mechanics the conservation of momentum.",
        tuple(equations),
    )
