"""Proofs that optimal paths are geodesics, and of the sign of the curvature."""

from collections.abc import Iterator

import sympy
from sympy import Expr, Function, log

from variational.symbolic.core import L, multiplier, x, y
from variational.symbolic.model import Model
from variational.symbolic.proofs.reading import substitute, value, zero
from variational.symbolic.step import Shown
from variational.symbolic.symbols import F, K, Laplacian, differentiate, f, u, unfold, v


def geodesics(model: Model, shown: Shown) -> Iterator[Expr]:
    metric, *equations, gaussian = shown["geodesics"]
    yield value(metric, F) - L - multiplier
    for before, after in zip(shown["system"], equations, strict=True):
        yield substitute(zero(after), {F: metric.rhs}) - zero(before)
    # Gauss's formula for a metric E dx² + G dy², here with E = G = F².
    square = F**2
    expected = -sum((square.diff(q) / square).diff(q) for q in (x, y)) / (2 * square)
    yield value(gaussian, K) - expected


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


def identity(model: Model, shown: Shown) -> Iterator[Expr]:
    """Put fᵢ = exp gᵢ, with gᵢ any harmonic function."""
    (claim,) = shown["curvature"]
    g = Function("g", real=True)
    expr = (F**2 * Laplacian(log(F)) - value(claim, F**2 * Laplacian(log(F)))).xreplace(
        {F: shown["harmonic"][0].rhs}
    )
    expr = expr.replace(f, lambda *args: sympy.exp(g(*args)))
    expr = expr.replace(u, lambda *args: g(*args).diff(x)).replace(
        v, lambda *args: g(*args).diff(y)
    )
    expr = differentiate(expr)
    yield expr.xreplace({call.diff(y, 2): -call.diff(x, 2) for call in expr.atoms(g)})


def own_density(model: Model, shown: Shown) -> Iterator[Expr]:
    general, *particular = shown["own-density"]
    left = F**2 * Laplacian(log(F))
    yield substitute(left - value(general, left), {F: shown["geodesics"][0].rhs})
    left = Laplacian(log(model.density))
    yield from (left - value(own, left) for own in particular)
