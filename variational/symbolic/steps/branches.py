"""One radar, n = 2 and an active limit: the three families of elliptic solutions."""

from functools import cache

import sympy
from sympy import Derivative, Eq, Expr, Integral

from variational.symbolic.algebra import reduced
from variational.symbolic.core import equation, multiplier
from variational.symbolic.jacobi import sc, sn
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps.writing import defined, derived, write
from variational.symbolic.symbols import (
    C,
    a,
    amplitude,
    angle,
    argument,
    k,
    kappa,
    radius,
    rate,
    scale,
    shape,
    t,
)


def inverse_square(model: Model, shown: Shown) -> tuple[Eq, ...]:
    """The equations of the step "orbit" for n = 2."""
    return tuple(
        equation(eq.lhs, eq.rhs.xreplace({model.exponent: sympy.Integer(2)}))
        for eq in shown["orbit"]
    )


def neck(model: Model, shown: Shown) -> Step:
    square = inverse_square(model, shown)[0]
    in_t = square.rhs.xreplace({radius: t})
    quartic = sympy.collect((a**2 * in_t).expand(), t)
    opening = "From here on the exponent is 2, so" if model.exponent != 2 else "Here"
    return write(
        shown,
        "neck",
        "Three kinds of path",
        f"{opening} [orbit.1] is a quartic,",
        derived(equation(a**2 * square.lhs, quartic.xreplace({t: radius})), end=","),
        "which factors as",
        derived(equation(a**2 * square.lhs, sympy.factor(quartic).xreplace({t: radius}))),
        "The left side is a square, so the path stays where the right side is not negative, and "
        "turns where it vanishes. Each factor has the discriminant $a² − 4λ$.\n\n"
        "The surface explains the cases. The circle of radius $ρ$ has the length $2π(1/ρ + λρ)$ on "
        "it, which is least where $λρ² = 1$: the surface is a catenoid, and that circle is its "
        "neck. If $a² > 4λ$ there are two roots, with the neck between them. The path swings round "
        "too fast to get through, and stays on the inner or the outer side. If $a² < 4λ$ there is "
        "no root, so $ρ$ never turns and the path may cross the neck.",
    )


def jacobi(model: Model, shown: Shown) -> Step:
    sine, tangent = sn(argument, k), sc(argument, k)
    sine_square = sympy.factor_terms(_in_sine(sine.diff(argument) ** 2))
    # sc = sn/cn, so sn² = sc²/(1 + sc²).
    ratio = _in_sine(tangent.diff(argument) ** 2).xreplace({sine**2: t / (1 + t)})
    _, factors = sympy.factor_list(sympy.cancel(ratio))
    brackets = (sympy.collect(p / p.xreplace({t: 0}), t) ** power for p, power in factors)
    integrand = 1 / sympy.sqrt(1 - (k * sympy.sin(t)) ** 2)
    return write(
        shown,
        "jacobi",
        "Jacobi's elliptic functions",
        "The sine solves an equation in which the square of the slope is a quadratic. Elliptic "
        "functions do the same for a quartic. For a modulus $k$ with $0 ≤ k < 1$, let the angle "
        "$ϕ$ depend on $w$ through",
        defined(equation(argument, Integral(integrand, (t, 0, amplitude)))),
        "The elliptic sine and tangent are",
        defined(equation(sine, sympy.sin(amplitude)), equation(tangent, sympy.tan(amplitude))),
        "For $k = 0$ they are the ordinary ones. By [.1], $dϕ/dw$ is the square root in that "
        "integral, and so the chain rule gives each function a quartic of its own:",
        derived(
            equation(Derivative(sine, argument) ** 2, sine_square),
            equation(
                Derivative(tangent, argument) ** 2, sympy.Mul(*brackets).xreplace({t: tangent**2})
            ),
        ),
    )


def _in_sine(product: Expr) -> Expr:
    """Write each factor of a product of even powers of cn and dn in sn."""
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(product))
    return sympy.Mul(*(reduced(base**2) ** (power / 2) for base, power in powers))


def _compared(shown: Shown, slope_squared: Expr) -> tuple[Eq, ...]:
    """The coefficients of S⁰, S² and S⁴ if ρ = α S(βΨ + C), with (dS/dw)² given in t = S."""
    left = sympy.Poly((a * scale * rate) ** 2 * slope_squared, t)
    right = sympy.Poly(shown["neck"][0].rhs.xreplace({radius: scale * t}), t)
    return tuple(
        equation(*(sympy.factor(side.nth(power)) for side in (left, right))) for power in (0, 2, 4)
    )


@cache
def _constants(coefficients: tuple[Eq, ...]) -> dict[Expr, Expr]:
    """The positive α, β and λ that make the coefficients agree."""
    price = sympy.Dummy(positive=True)
    zeros = [(eq.lhs - eq.rhs).xreplace({multiplier: price}) for eq in coefficients]
    roots = sympy.solve(zeros, [scale, rate, price])
    (root,) = (root for root in roots if all(value.is_positive for value in root))
    return dict(zip((scale, rate, multiplier), map(sympy.factor, root), strict=True))


def inner_match(model: Model, shown: Shown) -> Step:
    quartic = shown["jacobi"][3].rhs.xreplace({sn(argument, k): t}).xreplace({k: kappa})
    coefficients = _compared(shown, quartic)
    constants = _constants(coefficients)
    return write(
        shown,
        "inner-match",
        "Comparing coefficients",
        "A path inside the neck rises to a greatest radius and falls again, as a sine does. So we "
        "try $ρ = αS$, with unknown constants in",
        defined(equation(shape, sn(rate * angle + C, kappa))),
        "By [jacobi.4] the left side of [neck.1] is then a polynomial in $S$, and so is the right. "
        "They agree if the coefficients of 1, $S²$ and $S⁴$ do:",
        derived(*coefficients),
        "Dividing [.4] by [.2] gives $κ = λα²$, and then [.3] and [.2] give",
        derived(*(equation(unknown, constants[unknown]) for unknown in (scale, rate))),
    )


def _branch(match: tuple[Eq, ...]) -> tuple[Eq, Eq]:
    constants = _constants(match[-5:-2])
    solution = (scale * match[0].rhs).xreplace(constants)
    return equation(radius, solution), equation(multiplier, constants[multiplier])


def inner(model: Model, shown: Shown) -> Step:
    solution, price = _branch(shown["inner-match"])
    values = {eq.lhs: eq.rhs for eq in (solution, price)}
    totals = []
    for total in inverse_square(model, shown)[1:]:
        integrand = sympy.factor_terms(total.rhs.function.xreplace(values))
        constant, varying = integrand.as_independent(angle, as_Add=False)
        totals.append(equation(total.lhs, constant * Integral(varying, *total.rhs.limits)))
    return write(
        shown,
        "inner",
        "The inner branch",
        "We have found the path",
        derived(solution, end=",", report="(15)"),
        "whose modulus is tied to the price by",
        derived(price),
        "For $0 < κ < 1$ this has $a² > 4λ$, and $λρ² = κS² < 1$, so the path does lie inside the "
        "neck. By [orbit.2] and [orbit.3] its length and risk are",
        derived(totals[0], end=",", report="(18)"),
        derived(totals[1], report="(17)"),
        "This is the branch of long paths, and the only one in the report.",
    )


def crossing_match(model: Model, shown: Shown) -> Step:
    # With S = exp(asinh z) and z = √(1 − k²) sc, z is (S − 1/S)/2: the equation is rational in S.
    complement = sympy.sqrt(1 - k**2)
    z = (t - 1 / t) / 2
    quartic = shown["jacobi"][4].rhs.xreplace({sc(argument, k): z / complement})
    slope_squared = sympy.cancel(complement**2 * quartic / z.diff(t) ** 2)
    coefficients = _compared(shown, slope_squared)
    constants = _constants(coefficients)
    in_shape = sympy.collect(slope_squared.expand(), t, sympy.factor).xreplace({t: shape})
    return write(
        shown,
        "crossing-match",
        "Comparing coefficients again",
        "A path that crosses the neck never turns, so no sine will do. To see what will, use the "
        "catenoid's symmetry about its neck. Let $h = log(λρ²)/2$, which is 0 at the neck and "
        "changes sign in the mirror. Divided by $ρ²$, [neck.1] becomes "
        "$a²(dh/dΨ)² = 4λ cosh² h − a²$.\n\n"
        "To make this a polynomial, put $z = sinh h$. Then "
        "$a²(dz/dΨ)² = (1 + z²)(4λ − a² + 4λz²)$. As $a² < 4λ$, both factors are sums of squares, "
        "just as in [jacobi.5]. The first factors of the two agree if $z²$ is $1 − k²$ times "
        "$sc²$. And $ρ$ is a constant times the exponential of $h$. So we try $ρ = αS$ again, now "
        "with",
        defined(equation(shape, sympy.exp(sympy.asinh(complement * sc(rate * angle + C, k))))),
        "Here $S − 1/S = 2z$, which turns [jacobi.5] into a quartic with no real root,",
        derived(equation(Derivative(shape, angle) ** 2, rate**2 * in_shape)),
        "The coefficients of 1, $S²$ and $S⁴$ in [neck.1] are now",
        derived(*coefficients),
        "The first and the last give $λα² = 1$, so $S = 1$ is the neck, and then",
        derived(*(equation(unknown, constants[unknown]) for unknown in (scale, rate))),
    )


def crossing(model: Model, shown: Shown) -> Step:
    solution, price = _branch(shown["crossing-match"])
    return write(
        shown,
        "crossing",
        "The crossing branch",
        "The path is",
        derived(solution, end=","),
        "at the price",
        derived(price),
        "For $0 < k < 1$ this has $a² < 4λ$, as it must. It runs outwards; for a path that runs "
        "inwards, change the sign of $Ψ$.",
    )


def outer(model: Model, shown: Shown) -> Step:
    solution, price = shown["inner"][:2]
    return write(
        shown,
        "outer",
        "The outer branch",
        "The catenoid is symmetric about its neck: [neck.1] keeps its form if $ρ$ is replaced by "
        "$1/(λρ)$. The mirror image of [inner.1] is therefore a solution too,",
        derived(equation(radius, 1 / (price.rhs * solution.rhs)), end=","),
        "at the same price",
        derived(price),
        "It has $λρ² > 1$, and is the branch of nearly straight paths. The branches meet at "
        "$a² = 4λ$, where the modulus is 1 and the elliptic functions turn hyperbolic.",
    )
