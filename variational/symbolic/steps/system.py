"""What system (9) says: for this density, about the limit, as a heading, and at a boundary."""

import sympy
from sympy import Integral, Le, cos, sin

from variational.symbolic import core
from variational.symbolic.algebra import reduced
from variational.symbolic.core import L, equation, mu, multiplier, s, theta, x, y
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps.writing import defined, derived, write
from variational.symbolic.symbols import (
    G,
    R,
    corner,
    delta_l,
    delta_R,
    differentiate,
    eta,
    i,
    length,
    limit,
    momentum,
    offset,
    partial,
    radar_density,
    rival_length,
    rival_risk,
    slide,
    xi,
)


def written_out(model: Model, shown: Shown) -> Step:
    own = sympy.S.Zero if model.density is None else model.density
    term = radar_density(i, model.exponent)
    gradient = {
        L.diff(q): model.total(sympy.powsimp(term.diff(q))) + partial(own, q) for q in (x, y)
    }
    total = shown["density"][0].rhs
    equations = []
    for eq in shown["system"] if model.brief else ():
        side = eq.lhs.xreplace(gradient | {L: total})
        equations.append(equation(differentiate(side) if total == 0 else side, eq.rhs))
    return write(
        shown,
        "written-out",
        "The system for this density",
        "The distance $dᵢ$ has the gradient $(x − aᵢ, y − bᵢ)/dᵢ$. " * (model.radars != 0)
        + "Differentiating [density.1] term by term gives",
        derived(*(equation(*pair) for pair in gradient.items())),
        "With these, [system.1] and [system.2] read" * model.brief,
        derived(*equations, report="(9)"),
    )


def free_end(model: Model, shown: Shown) -> Step:
    (integrand,) = shown["lagrangian"]
    term = shown["variation"][-1].rhs.coeff(delta_l).xreplace({G: integrand.rhs})
    slope = -sympy.collect(-term.expand(), mu)
    on_solution = slope.xreplace({mu: core.multiplier_function(shown["first-integral"][0].lhs)})
    price = core.at_unit_speed(on_solution)
    return write(
        shown,
        "free-end",
        "The multiplier is the price of length",
        "Now let the length change. On a solution the integral in [variation.6] vanishes, and only "
        "the free-end term is left:",
        derived(equation(R.diff(length), slope), report="(a.8)"),
        "We have met this expression in [first-integral.1], so",
        derived(equation(R.diff(length), price)),
        "Thus $λ$ is the risk saved per unit of extra length. It cannot be negative at a minimum, "
        "since a shorter path would then be better. If $λ > 0$ a longer path would be better, so "
        "the limit must forbid it: $l = l*$, and the limit is called active. Otherwise $λ = 0$, "
        "and the limit is slack. In both cases",
        derived(equation(-price * (limit - length), 0)),
        "This is called complementary slackness. With no limit at all it says that the free-end "
        "term vanishes, which is the transversality condition of a free upper end.",
    )


def price(model: Model, shown: Shown) -> Step:
    least = Le(R + multiplier * length, rival_risk + multiplier * rival_length, evaluate=False)
    bound = least.rhs - multiplier * length - shown["free-end"][-1].lhs
    saving = sympy.factor(rival_risk - bound)
    return write(
        shown,
        "price",
        "Why a price can stand for the limit",
        "So far the conditions are only necessary. Suppose, though, that our path has the least "
        "$R + λl$ in some family of paths, long or short. For a rival of risk $R̃$ and length "
        "$l̃$ this means",
        defined(least),
        "By [free-end.3] we may write $λl*$ for $λl$. If the rival keeps the limit, it follows "
        "that",
        derived(
            Le(R, sympy.Add(rival_risk, sympy.Mul(-1, saving, evaluate=False)), evaluate=False),
            end=",",
        ),
        "and as neither factor of the last term is negative,",
        derived(Le(R, bound.xreplace({rival_length: limit}).expand(), evaluate=False)),
        "So the least $R + λl$ is the least $R$ under the limit. Within that family we may forget "
        "the limit, and ask only whether a solution minimises $R + λl$.\n\n"
        "To minimise one integral while another is held fixed is called an isoperimetric problem, "
        "and to add the second at a constant price $λ$ is its multiplier rule. A hanging chain is "
        "such a problem, with its height for $L$.",
    )


def heading(model: Model, shown: Shown) -> Step:
    first, second = shown["system"]
    return write(
        shown,
        "heading",
        "The heading form",
        "Unit speed can be built in. Let $θ(s)$ be the angle from the $x$ axis to the path, so "
        "that",
        defined(*(equation(*pair) for pair in core.heading_velocity().items())),
        "Resolve the system along the tangent $(cos θ, sin θ)$ and the left normal "
        "$(−sin θ, cos θ)$. The first part holds identically, and the second says",
        derived(equation(theta.diff(s), core.turning_rate((first, second)))),
        "The numerator is the slope of $L$ across the path. So the path curves towards higher "
        "risk, which is how it bows away from it, and a high price $λ$ straightens it. The start "
        "fixes $x$ and $y$. That leaves the first heading, and either $λ$ (limit active) or $l$ "
        "(limit slack), to be chosen so that the path ends at $B$.\n\n"
        "So we have two unknown numbers, and the two coordinates of $B$ to meet. With conditions "
        "at both ends this is a boundary value problem. It may have no solution, or many.",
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
    return write(
        shown,
        "conserved",
        "Snell's law",
        f"This density does not depend on {names}. The equation of the system for such a "
        "coordinate is a total derivative, and integrates to",
        derived(*equations, end=","),
        "with a constant on the right. In optics this is Snell's law, and in mechanics the "
        "conservation of momentum. It is a case of Noether's theorem: each symmetry of the problem "
        "gives a first integral.",
    )


def contact(model: Model, shown: Shown) -> Step:
    sideways = {xi: -offset * sin(theta), eta: offset * cos(theta)}
    velocity = core.heading_velocity()
    motion = velocity | {v.diff(s): value.diff(s) for v, value in velocity.items()}
    twice = shown["first-integral"][1].rhs
    (integral,) = shown["variation"][2].rhs.atoms(Integral)
    at_end = (shown["variation"][2].rhs - integral - G * delta_l).xreplace({mu: twice / 2})
    inside = integral.function.xreplace({mu: twice / 2}).doit().xreplace(motion | sideways)
    bend = theta.diff(s)
    push = reduced(inside / offset)
    free, weight = push.xreplace({bend: 0}), -push.diff(bend)
    push = free + sympy.Mul(-1, weight, bend)
    along_wall = {xi: slide * cos(theta + corner), eta: slide * sin(theta + corner)}
    gain = sympy.factor(reduced(at_end.xreplace(velocity | along_wall)) - twice * slide)
    cost = delta_R + multiplier * delta_l
    return write(
        shown,
        "contact",
        "Contact with a boundary",
        "Suppose that the path must avoid an obstacle, and runs along it for a while with the "
        "obstacle on its right. There it can be moved only to the left, by some $ν(s) ≥ 0$:",
        defined(*(equation(*pair) for pair in sideways.items())),
        "With [first-integral.2] and [free-end.2], the variation [variation.6] becomes",
        derived(equation(cost, Integral(push * offset, (s, 0, length)))),
        "The opposite variation is forbidden, so the bracket need not vanish. It need only not be "
        "negative, which turns [heading.3] into an inequality:",
        derived(Le(bend, free / weight, evaluate=False)),
        "The path may bend round the obstacle more than it would by itself, but never less. The "
        "boundary pushes, and cannot pull.\n\n"
        "Let a free arc meet a smooth boundary at an angle $γ$, and slide the junction on by $ε$. "
        "The end terms of [variation.3] give what the arc gains, and the contact loses its first "
        "$ε$, so that",
        derived(equation(cost, gain)),
        "This is negative unless $γ = 0$. So a free arc meets the boundary along its tangent, and "
        "a best path can have a corner there only if the obstacle has one.\n\n"
        "The same end terms govern a corner between two free arcs. Moving it must gain nothing, so "
        "the vector $(L + λ)(x′, y′)$ is the same on both sides: the Weierstrass–Erdmann "
        "condition. Where $L$ is continuous, this rules a corner out. On a line where $L$ jumps, "
        "the corner can move only along the line, so only that part of the vector is kept. That "
        "is Snell's law of refraction.",
    )
