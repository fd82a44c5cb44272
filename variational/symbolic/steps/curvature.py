"""When a solution is a minimum: geodesics, Jacobi's condition, and the sign of the curvature."""

import sympy
from sympy import Derivative, Expr, Integral, cos, log, sin

from variational.symbolic.algebra import numerator, reduced
from variational.symbolic.core import L, equation, isolate, multiplier, s, theta, x, y
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps.writing import defined, derived, quoted, write
from variational.symbolic.symbols import (
    F,
    J,
    K,
    Laplacian,
    eta,
    f,
    i,
    j,
    length,
    omega,
    radar_density,
    second_variation,
    u,
    v,
    xi,
)


def geodesics(model: Model, shown: Shown) -> Step:
    metric = equation(F, L + multiplier)
    in_metric = isolate(metric.lhs - metric.rhs, L)
    equations = []
    for q, eq in zip((x, y), shown["system"], strict=True):
        # The equation is ∂F/∂q − (p)′, and the factor of q″ in it is the one of q′ in p.
        zero = (eq.lhs - eq.rhs).xreplace({L: in_metric}).doit().expand()
        force = zero.xreplace({q.diff(s, 2): 0, x.diff(s): 0, y.diff(s): 0})
        momentum = -zero.coeff(q.diff(s, 2)) * q.diff(s)
        equations.append(equation(force - Derivative(momentum, s), 0))
    return write(
        shown,
        "geodesics",
        "Optimal paths are geodesics",
        "The density and the price always appear together, so we write",
        defined(metric),
        "Then $R + λl$ is the integral of $F ds$, and the system is",
        derived(*equations),
        "Picture a map on which a step $ds$ stands for the true distance $F ds$. It is the map of "
        "a curved surface, on which $R + λl$ is ordinary length. Our solutions are the geodesics "
        "of that surface: the paths that go straight ahead on it.\n\n"
        "Whether a geodesic is a shortest path depends on the surface. On a sphere, two geodesics "
        "that leave a pole meet again at the other, and beyond it neither is shortest. On a saddle "
        "they part for ever. The Gaussian curvature tells these cases apart. It is positive on the "
        "sphere and negative on the saddle, and for a map like ours Gauss's formula gives it as",
        quoted(equation(K, -Laplacian(log(F)) / F**2), end=","),
        "where $Δ$ is the Laplacian. The next section shows that this $K$ has the meaning claimed.",
    )


def neighbours(model: Model, shown: Shown) -> Step:
    east, north, turn = shown["heading"]
    in_metric = {L + multiplier: F, L.diff(x): F.diff(x), L.diff(y): F.diff(y)}
    motion = {eq.lhs: eq.rhs.xreplace(in_metric) for eq in (east, north, turn)}
    shifts = {x: xi, y: eta, theta: omega}
    linear = {
        by.diff(s): sum(motion[q.diff(s)].diff(p) * shift for p, shift in shifts.items())
        for q, by in shifts.items()
    }

    def on_surface(quantity: Expr) -> Expr:
        return quantity.diff(s).xreplace(motion | linear) / F

    apart = F * (eta * cos(theta) - xi * sin(theta))
    opening = reduced(on_surface(apart))
    opening = omega + sympy.factor(opening - omega)
    # The second derivative is a multiple of J, and the factor is compared with Gauss's formula.
    gauss = shown["geodesics"][-1].rhs.doit()
    factor = sympy.cancel(numerator(on_surface(opening) * F**6) / numerator(apart * gauss * F**6))
    jacobi = Derivative(J.diff(s) / F, s) / F - factor * K * J
    return write(
        shown,
        "neighbours",
        "Jacobi's condition",
        "Take two solutions that leave $A$ in almost the same direction. At the same $s$, let the "
        "second lie $(ξ, η)$ from the first, with a heading greater by $ω$. To first order, "
        "[heading.1] and [heading.2] give",
        derived(*(equation(by.diff(s), linear[by.diff(s)]) for by in (xi, eta))),
        "On the surface the two are apart by $F$ times the offset along the normal,",
        defined(equation(J, apart)),
        "A derivative by distance on the surface is one by $s$, divided by $F$. Using [heading.3], "
        "the solutions part at the rate",
        derived(equation(J.diff(s) / F, opening)),
        "We must differentiate once more. The result cannot depend on the axes, so turn them until "
        "$θ = 0$ at the point in question, and write $Φ = log F$. The right side of [.4] is "
        "$ω + Φ_x η − Φ_y ξ$, and [heading.3] is $θ′ = Φ_y cos θ − Φ_x sin θ$.\n\n"
        "At that point the offsets change as $ξ′ = 0$ and $η′ = ω$, and $J = Fη$. The path runs "
        "along $x$, so the derivatives of $Φ_x$ and $Φ_y$ are $Φ_xx$ and $Φ_xy$. And the change of "
        "$θ′$ from one solution to the other is $ω′ = Φ_xy ξ + Φ_yy η − Φ_x ω$.\n\n"
        "So the right side of [.4] has the derivative $ω′ + Φ_xx η + Φ_x ω − Φ_xy ξ$. Put in $ω′$: "
        "the terms in $ξ$ and $ω$ cancel, and leave $(Φ_xx + Φ_yy) η$, which is $(J/F) Δ log F$. "
        "By [geodesics.4] this is $−FKJ$, and we have Jacobi's equation",
        derived(equation(jacobi, 0)),
        "It is the equation of an oscillator with the stiffness $K$. Where $K > 0$, neighbouring "
        "solutions are pulled together, and $J$ may return to zero. Such a place is called "
        "conjugate to $A$. It matters because the second variation of $R + λl$, for any sideways "
        "displacement $J$ that vanishes at both ends, is",
        quoted(
            equation(second_variation, Integral(J.diff(s) ** 2 / F - K * F * J**2, (s, 0, length))),
            end=",",
        ),
        "whose own Euler–Lagrange equation is [.5]. The factor of $J′²$ is positive, which is "
        "Legendre's condition: no short wiggle can gain. A long bow still may, where $K > 0$. "
        "Jacobi's theorem, which we quote, says that "
        "[.6] is positive for every such $J$ exactly if no point of the path is conjugate to $A$. "
        "Past a conjugate point a solution is a saddle of $R + λl$, and not a minimum.",
    )


def harmonic(model: Model, shown: Shown) -> Step:
    at = model.index
    term = radar_density(at, model.exponent)
    gradient = [sympy.factor(sympy.powsimp(term.diff(q) / term)) for q in (x, y)]
    divergence = gradient[0].diff(x) + gradient[1].diff(y)
    distance = shown["density"][1]
    return write(
        shown,
        "harmonic",
        "Each radar's term has a harmonic logarithm",
        "All now turns on the sign of $K$, that is of $Δ log F$. Split $F$ into its terms,",
        defined(equation(F, multiplier + model.total(f(i, x, y))), equation(f(at, x, y), term)),
        "The logarithm of $fᵢ$ is a constant less a multiple of $log dᵢ$. Its gradient $(uᵢ, vᵢ)$ "
        "is",
        derived(equation(u(at, x, y), gradient[0]), equation(v(at, x, y), gradient[1])),
        "This is the field of a point charge in the plane, which has no divergence away from the "
        "charge. So, whatever the exponent,",
        derived(
            equation(
                Laplacian(log(f(at, x, y))),
                sympy.cancel(divergence.xreplace({distance.lhs: distance.rhs})),
            )
        ),
        "One radar with $λ = 0$ therefore makes a flat surface. Curvature comes only from adding "
        "terms.",
    )


def _laplacian_of_log(metric: Expr, of: Expr) -> Expr:
    """F² Δ log F, where F is `metric`, with the second derivatives of `of` gathered into Δ."""
    whole = sympy.cancel(metric**2 * Laplacian(log(metric)).doit())
    factor = whole.coeff(of.diff(x, 2))
    return factor * Laplacian(of) + (whole - factor * Laplacian(of).doit()).expand()


def laplacian(model: Model, shown: Shown) -> Step:
    term, slopes = f(i, x, y), {x: u(i, x, y), y: v(i, x, y)}
    first = {q: term * slope for q, slope in slopes.items()}
    # The derivatives of uᵢ and vᵢ add up to zero, so only fᵢ is differentiated.
    second = sympy.factor(sum(first[q].xreplace({term: first[q]}) for q in slopes))
    return write(
        shown,
        "laplacian",
        "The Laplacian of a sum",
        "For any positive $F$, the quotient rule gives",
        derived(equation(F**2 * Laplacian(log(F)), _laplacian_of_log(F, F))),
        "The gradient of $fᵢ$ is $fᵢ$ times $(uᵢ, vᵢ)$, so",
        derived(*(equation(F.diff(q), model.total(first[q])) for q in slopes)),
        "In the second derivatives the divergence of $(uᵢ, vᵢ)$ drops out by [harmonic.5], leaving",
        derived(equation(Laplacian(F), model.total(second))),
    )


def curvature(model: Model, shown: Shown) -> Step:
    fi, fj = f(i, x, y), f(j, x, y)
    slopes = [(part(i, x, y), part(j, x, y)) for part in (u, v)]
    # The products of i with j and of j with i add up to squares; λ is a term with no gradient.
    pair = sympy.Add(*(sympy.factor((p * p - p * q) + (q * q - q * p)) for p, q in slopes))
    with_constant = pair.xreplace({q: 0 for _, q in slopes})
    squares = multiplier * model.total(fi * with_constant) + model.pairs(fi * fj * pair)
    return write(
        shown,
        "curvature",
        "The curvature is never positive",
        "Put these sums into [laplacian.1], and multiply out. The products of a radar with itself "
        "cancel. Those of any two radars complete a square, and $λ$ acts as one more term, with no "
        "gradient. We are left with",
        derived(equation(F**2 * Laplacian(log(F)), squares)),
        "No term on the right is negative. By [geodesics.4], then, $K ≤ 0$ everywhere, for any "
        "radars and any exponent: the surface has saddles but no summits.",
    )


def uniqueness(model: Model, shown: Shown) -> Step:
    jacobi = shown["neighbours"][4].lhs.doit()
    rate = (J * J.diff(s) / F).diff(s).xreplace({J.diff(s, 2): isolate(jacobi, J.diff(s, 2))})
    return write(
        shown,
        "uniqueness",
        "One solution in each route",
        "With $K ≤ 0$ the oscillator [neighbours.5] pushes outwards. Indeed it gives",
        derived(equation(Derivative(J * J.diff(s) / F, s), rate.expand()), end=","),
        "which is never negative. So $JJ′$, once positive, stays positive, and $J$ never returns "
        "to zero. There is no conjugate point, and every solution is a local minimum of "
        "$R + λl$.\n\n"
        "More is true. Say that two paths take the same route if one can be bent into the other "
        "without crossing a radar. Could a route hold two geodesics from $A$ to $B$? They would "
        "enclose a lens. By the Gauss–Bonnet theorem the two angles of a lens add up to the "
        "integral of $K$ over it, and that is not positive. So there is at most one.\n\n"
        "There is also at least one, unless a path can run off the surface in a finite distance. "
        "With $λ > 0$ infinity is infinitely far away, and with an exponent of at least 1 so is "
        "each radar. The surface is then called complete, and the Cartan–Hadamard theorem, which "
        "we quote, applies: each route holds exactly one geodesic from $A$ to $B$, and it is the "
        "shortest path of that route.\n\n"
        "By [price.3], a solution that meets [free-end.3] is thus the best path of its route, with "
        "no further test. All that remains is to choose the route. There a price cannot stand for "
        "the limit, since another route may have less $R + λl$ and be too long.",
    )


def own_density(model: Model, shown: Shown) -> Step:
    general = _laplacian_of_log(shown["geodesics"][0].rhs, L)
    own = Laplacian(log(model.density))
    particular = [equation(own, _tidy(own.doit()))] if model.brief else []
    return write(
        shown,
        "own-density",
        "A solution may be a saddle",
        "All now turns on the sign of $K$, which is opposite to that of",
        derived(equation(F**2 * Laplacian(log(F)), general)),
        "A sum of positive terms has $K ≤ 0$ if the logarithm of no term has a negative Laplacian "
        "anywhere. Radars and $λ$ pass that test." + " The given density has" * model.brief,
        derived(*particular),
        "If it passes too, no point is conjugate and every solution is a local minimum. Otherwise "
        "there may be several solutions from $A$ to $B$, and some may be saddles. The solver "
        "assumes neither: it descends from many starts, and tests the second variation of its "
        "result.",
    )


def _tidy(expr: Expr) -> Expr:
    """Factor a quotient of polynomials, to show its sign. With exponentials that is too slow."""
    plain = expr.xreplace({x: sympy.Dummy(), y: sympy.Dummy()})
    return sympy.factor(expr) if plain.is_rational_function() else expr
