"""Why each route holds one solution: the paths are geodesics of a surface without hills."""

import sympy
from sympy import Derivative, Expr, log

from variational.symbolic.core import L, equation, isolate, multiplier, s, x, y
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.symbols import F, K, Laplacian, f, i, j, radar_density, u, v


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
    return Step(
        "geodesics",
        "Optimal paths are geodesics",
        "With $F = L + λ$ the system is that of the geodesics of the metric $F ds$, in which a "
        "path has the length $R + λl$. Such a metric has the Gaussian curvature $K$ below, where "
        "$Δ$ is the Laplacian.",
        (metric, *equations, equation(K, -Laplacian(log(F)) / F**2)),
    )


def harmonic(model: Model, shown: Shown) -> Step:
    at = model.index
    term = radar_density(at, model.exponent)
    gradient = [sympy.factor(sympy.powsimp(term.diff(q) / term)) for q in (x, y)]
    divergence = gradient[0].diff(x) + gradient[1].diff(y)
    distance = shown["density"][1]
    return Step(
        "harmonic",
        "The logarithm of each radar's term is harmonic",
        "Call a radar's term $fᵢ$, and the gradient of its logarithm $(uᵢ, vᵢ)$. Away from the "
        "radar this gradient has no divergence, whatever the exponent.",
        (
            equation(F, multiplier + model.total(f(i, x, y))),
            equation(f(at, x, y), term),
            equation(u(at, x, y), gradient[0]),
            equation(v(at, x, y), gradient[1]),
            equation(
                Laplacian(log(f(at, x, y))),
                sympy.cancel(divergence.xreplace({distance.lhs: distance.rhs})),
            ),
        ),
    )


def identity(model: Model, shown: Shown) -> Step:
    fi, fj = f(i, x, y), f(j, x, y)
    slopes = [(part(i, x, y), part(j, x, y)) for part in (u, v)]
    # F² Δ log F = F ΔF − |∇F|², where ∇fᵢ = fᵢ (uᵢ, vᵢ) and Δfᵢ = fᵢ (uᵢ² + vᵢ²). The products of
    # i with j and of j with i add up to squares; λ is a term whose gradient is zero.
    pair = sympy.Add(*(sympy.factor((p * p - p * q) + (q * q - q * p)) for p, q in slopes))
    with_constant = pair.xreplace({q: 0 for _, q in slopes})
    return Step(
        "curvature",
        "One solution per route",
        "In $F² Δ log F = F ΔF − |∇F|²$ the terms pair up into squares, so $K ≤ 0$ everywhere. For "
        "$λ > 0$ and an exponent of at least 1 the metric is also complete. By the Cartan–Hadamard "
        "theorem each route, that is each way of winding among the radars, then holds exactly one "
        "geodesic between the ends, and it has the least $R + λl$ of its route.",
        (
            equation(
                F**2 * Laplacian(log(F)),
                multiplier * model.total(fi * with_constant) + model.pairs(fi * fj * pair),
            ),
        ),
    )


def own_density(model: Model, shown: Shown) -> Step:
    metric = shown["geodesics"][0].rhs
    whole = sympy.cancel(metric**2 * Laplacian(log(metric)).doit())
    second_order = whole.coeff(L.diff(x, 2)) * Laplacian(L).doit()
    equations = [equation(F**2 * Laplacian(log(F)), second_order + (whole - second_order).expand())]
    if model.brief:
        own = Laplacian(log(model.density))
        equations.append(equation(own, _tidy(own.doit())))
    return Step(
        "own-density",
        "A solution is a stationary path",
        "The sign of $K$ now depends on the given density. It is at most zero if that density is "
        "positive and the Laplacian of its logarithm is nowhere negative; otherwise one route may "
        "hold several solutions, and a solution may be a saddle. The solver assumes neither: it "
        "descends from many starts, and tests the second variation of its result.",
        tuple(equations),
    )


def _tidy(expr: Expr) -> Expr:
    """Factor a quotient of polynomials, to show its sign. With exponentials that is too slow."""
    plain = expr.xreplace({x: sympy.Dummy(), y: sympy.Dummy()})
    return sympy.factor(expr) if plain.is_rational_function() else expr
