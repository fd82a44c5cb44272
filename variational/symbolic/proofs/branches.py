"""Proofs for one radar and n = 2. Each solution is substituted, and must be of its own kind."""

from collections.abc import Iterator, Sequence

import sympy
from sympy import Derivative, Expr, Rel, cos, sin

from variational.symbolic.core import multiplier, x, y
from variational.symbolic.jacobi import cn, dn, sc, sn
from variational.symbolic.model import Model
from variational.symbolic.proofs.one_radar import SPAN, family
from variational.symbolic.proofs.reading import integrand, positive, substitute, value, zero
from variational.symbolic.step import Shown
from variational.symbolic.symbols import (
    R,
    a,
    amplitude,
    angle,
    argument,
    chord,
    first_radius,
    k,
    kappa,
    last_radius,
    length,
    opening,
    radius,
    rate,
    scale,
    shape,
    t,
)


def jacobi(model: Model, shown: Shown) -> Iterator[Expr]:
    """The definition gives dφ/dw, and with it the derivatives of sn, cn, dn and sc."""
    definition, sine, tangent, sine_slope, tangent_slope = shown["jacobi"]
    inverse = integrand(value(definition, argument), (t, 0, amplitude)).xreplace({t: amplitude})
    meaning = {
        sn(argument, k): value(sine, sn(argument, k)),
        sc(argument, k): value(tangent, sc(argument, k)),
        cn(argument, k): cos(amplitude),
        dn(argument, k): sympy.sqrt(1 - (k * sin(amplitude)) ** 2),
    }
    yield sine.rhs - sin(amplitude)
    yield tangent.rhs - sin(amplitude) / cos(amplitude)
    for call, expr in meaning.items():
        yield call.diff(argument).xreplace(meaning) - expr.diff(amplitude) / inverse
    for call, slope in ((sine.lhs, sine_slope), (tangent.lhs, tangent_slope)):
        yield call.diff(argument) ** 2 - value(slope, Derivative(call, argument) ** 2)


def _inverse_square(model: Model, expr: Expr) -> Expr:
    if model.exponent.is_Symbol:
        return expr.xreplace({model.exponent: sympy.Integer(2)})
    return expr


def neck(model: Model, shown: Shown) -> Iterator[Expr]:
    square = _inverse_square(model, shown["orbit"][0].rhs)
    for form in shown["neck"]:
        yield value(form, a**2 * Derivative(radius, angle) ** 2) - a**2 * square
    # The text reads the discriminant off the factors.
    first, second = shown["neck"][1].rhs.xreplace({radius: t}).args
    yield from (sympy.discriminant(part, t) - a**2 + 4 * multiplier for part in (first, second))


def _matches(shown: Shown, trial: Expr, slope_squared: Expr, rest: Sequence[Rel]) -> Iterator[Expr]:
    """The three equations are the coefficients of the quartic, and α and β solve them."""
    *coefficients, first, second = rest
    yield trial.diff(angle) ** 2 - slope_squared.xreplace({shape: family(trial)})
    quartic = (a * scale) ** 2 * slope_squared - shown["neck"][0].rhs.xreplace(
        {radius: scale * shape}
    )
    yield quartic - sum(zero(eq) * shape**n for eq, n in zip(coefficients, (0, 2, 4), strict=True))
    constants = {scale: value(first, scale), rate: value(second, rate)}
    lowest, middle, highest = (zero(eq).xreplace(constants) for eq in coefficients)
    (price,) = sympy.solve(middle, multiplier, check=False)
    yield from (lowest, highest.xreplace({multiplier: price}))
    for constant in (*constants.values(), price):
        _positive_on_path(constant, "each of α, β and λ")


def inner_match(model: Model, shown: Shown) -> Iterator[Expr]:
    trial, *rest = shown["inner-match"]
    slope = shown["jacobi"][3].rhs.xreplace({sn(argument, k): shape}).xreplace({k: kappa})
    yield from _matches(shown, value(trial, shape), rate**2 * slope, rest)


def crossing_match(model: Model, shown: Shown) -> Iterator[Expr]:
    trial, slope, *rest = shown["crossing-match"]
    slope_squared = value(slope, Derivative(shape, angle) ** 2)
    yield from _matches(shown, value(trial, shape), slope_squared, rest)


def _positive_on_path(expr: Expr, what: str) -> None:
    """Insist on a sign for moduli and elliptic sines between 0 and 1, and for 0 < ϑ < π."""
    fractions = {kappa, k, *expr.atoms(sn), sin(opening)}
    plain = expr.xreplace({part: 1 / (1 + sympy.Dummy(positive=True)) for part in fractions})
    positive(plain, what)


def _solves(model: Model, shown: Shown, curve: Expr, price: Expr) -> Expr:
    square = _inverse_square(model, zero(shown["orbit"][0]))
    return substitute(square, {radius: family(curve), multiplier: price})


def _integrands(model: Model, shown: Shown, curve: Expr, price: Expr) -> list[Expr]:
    """dl/dΨ and dR/dΨ along `curve`."""
    general = (_inverse_square(model, integrand(eq.rhs, SPAN)) for eq in shown["orbit"][1:])
    return [expr.xreplace({radius: curve, multiplier: price}) for expr in general]


def _keeps_to_one_side(curve: Expr, price: Expr, *, inside: bool) -> None:
    _positive_on_path(price, "with an active limit, λ")
    _positive_on_path(a**2 - 4 * price, "on this branch, a² − 4λ")
    beyond = price * curve**2 - 1
    _positive_on_path(-beyond if inside else beyond, "1 − λρ²" if inside else "λρ² − 1")


def inner(model: Model, shown: Shown) -> Iterator[Expr]:
    solution, price, total_length, total_risk = shown["inner"]
    path = value(solution, radius), value(price, multiplier)
    yield _solves(model, shown, *path)
    _keeps_to_one_side(*path, inside=True)
    arc, risk = _integrands(model, shown, *path)
    yield integrand(value(total_length, length), SPAN) - arc
    yield integrand(value(total_risk, R), SPAN) - risk


def crossing(model: Model, shown: Shown) -> Iterator[Expr]:
    solution, price = shown["crossing"]
    yield _solves(model, shown, value(solution, radius), value(price, multiplier))
    _positive_on_path(4 * price.rhs - a**2, "on this branch, 4λ − a²")
    # ρ never turns, so its direction is that at any one place: here, where the argument is 0.
    slope = solution.rhs.diff(angle).replace(sc, lambda *_: sympy.S.Zero)
    slope = slope.replace(cn, lambda *_: sympy.S.One).replace(dn, lambda *_: sympy.S.One)
    _positive_on_path(slope, "dρ/dΨ")


def outer(model: Model, shown: Shown) -> Iterator[Expr]:
    solution, price = shown["outer"]
    path = value(solution, radius), value(price, multiplier)
    yield _solves(model, shown, *path)
    _keeps_to_one_side(*path, inside=False)


def circle(model: Model, shown: Shown) -> Iterator[Expr]:
    solution, cartesian = shown["circle"]
    arc = value(solution, radius)
    yield _solves(model, shown, arc, sympy.S.Zero)
    yield zero(cartesian).xreplace({x: arc * cos(angle), y: arc * sin(angle)})
    yield zero(cartesian).diff(x, 2) - 2  # so that it is not 0 = 0


def circle_values(model: Model, shown: Shown) -> Iterator[Expr]:
    """The length and the risk are zero at ϑ = 0, and their derivatives are the integrands."""
    span, total_length, total_risk = shown["circle-values"]
    arc = shown["circle"][0].rhs
    ends = {first_radius: arc, last_radius: arc.xreplace({angle: angle + opening})}
    law = first_radius**2 + last_radius**2 - 2 * first_radius * last_radius * cos(opening)
    yield value(span, chord) ** 2 - law.xreplace(ends)
    _positive_on_path(span.rhs, "the distance between the ends")
    totals = value(total_length, length), value(total_risk, R)
    rates = _integrands(model, shown, ends[last_radius], sympy.S.Zero)
    for total, slope in zip(totals, rates, strict=True):
        swept = total.xreplace(ends | {chord: span.rhs})
        yield swept.diff(opening) - slope
        yield swept.xreplace({opening: 0})
        _positive_on_path(total, "a length or a risk")
