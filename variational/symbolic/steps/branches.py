"""One radar, n = 2 and an active limit: the three families of elliptic solutions."""

from functools import cache

import sympy
from sympy import Derivative, Eq, Expr, Integral

from variational.symbolic.algebra import reduced
from variational.symbolic.core import equation, multiplier
from variational.symbolic.jacobi import sc, sn
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.symbols import C, amplitude, angle, argument, k, kappa, radius, t

# The unknown constants of a trial solution ρ = scale · shape(rate Ψ + C), and λ known to be > 0.
scale, rate, positive_multiplier = sympy.symbols("alpha beta lambda_", positive=True)


def inverse_square(model: Model, shown: Shown) -> tuple[Eq, ...]:
    """The equations of the step "orbit" for n = 2."""
    return tuple(
        equation(eq.lhs, eq.rhs.xreplace({model.exponent: sympy.Integer(2)}))
        for eq in shown["orbit"]
    )


def jacobi(model: Model, shown: Shown) -> Step:
    sine, tangent = sn(argument, k), sc(argument, k)
    sine_square = sympy.factor_terms(_in_sine(sine.diff(argument) ** 2))
    # sc = sn/cn, so sn² = sc²/(1 + sc²).
    ratio = _in_sine(tangent.diff(argument) ** 2).xreplace({sine**2: t / (1 + t)})
    _, factors = sympy.factor_list(sympy.cancel(ratio))
    brackets = (sympy.collect(p / p.xreplace({t: 0}), t) ** power for p, power in factors)
    integrand = 1 / sympy.sqrt(1 - (k * sympy.sin(t)) ** 2)
    opening = "For the exponent 2, which we take from here on," if model.exponent != 2 else "Here"
    return Step(
        "jacobi",
        "Jacobi's elliptic functions",
        f"{opening} $(dρ/dΨ)²$ is a quartic in $ρ$, and such equations are solved by elliptic "
        "functions. They invert an elliptic integral of modulus $k$, with $0 ≤ k < 1$, and each "
        "has a quartic of its own. It remains to match the coefficients.",
        (
            equation(argument, Integral(integrand, (t, 0, amplitude))),
            equation(sine, sympy.sin(amplitude)),
            equation(tangent, sympy.tan(amplitude)),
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


@cache
def _matched(orbit: Eq, trial: Expr, slope_squared: Expr) -> dict[Expr, Expr]:
    """The constants for which ρ = `trial`, a function of t with (dt/dw)² given, is a solution."""
    right = orbit.rhs.xreplace({radius: trial, multiplier: positive_multiplier})
    zero = sympy.together((trial.diff(t) * rate) ** 2 * slope_squared - right).as_numer_denom()[0]
    coefficients = sympy.Poly(zero, t).coeffs()
    roots = sympy.solve(coefficients, [scale, rate, positive_multiplier], dict=True)
    (constants,) = (root for root in roots if all(value.is_positive for value in root.values()))
    return {unknown: sympy.factor(value) for unknown, value in constants.items()}


def _sine_branch(model: Model, shown: Shown, trial: Expr) -> tuple[Eq, Eq]:
    quartic = shown["jacobi"][3].rhs.xreplace({sn(argument, k): t}).xreplace({k: kappa})
    constants = _matched(inverse_square(model, shown)[0], trial, quartic)
    solution = trial.xreplace({t: sn(rate * angle + C, kappa)}).xreplace(constants)
    return equation(radius, solution), equation(multiplier, constants[positive_multiplier])


def inner(model: Model, shown: Shown) -> Step:
    solution, price = _sine_branch(model, shown, scale * t)
    values = {eq.lhs: eq.rhs for eq in (solution, price)}
    totals = []
    for total in inverse_square(model, shown)[1:]:
        integrand = sympy.factor_terms(total.rhs.function.xreplace(values))
        constant, varying = integrand.as_independent(angle, as_Add=False)
        totals.append(equation(total.lhs, constant * Integral(varying, *total.rhs.limits)))
    return Step(
        "inner",
        "The inner branch",
        "The metric $F ds$ is that of a catenoid, with its neck at the radius where $λρ² = 1$. If "
        "$a² > 4λ$ the path cannot cross the neck. Inside it, try $ρ = α sn(βΨ + C, κ)$ and "
        "compare coefficients to find $α$, $β$ and $λ$. This is the branch of long paths, and the "
        "only one in the report.",
        (solution, price, *totals),
        "(15), (17), (18)",
    )


def crossing(model: Model, shown: Shown) -> Step:
    # With t = exp(asinh z) and z = √(1 − k²) sc, z is (t − 1/t)/2: the equation is rational in t.
    complement = sympy.sqrt(1 - k**2)
    z = (t - 1 / t) / 2
    quartic = shown["jacobi"][4].rhs.xreplace({sc(argument, k): z / complement})
    slope_squared = sympy.cancel(complement**2 * quartic / z.diff(t) ** 2)
    constants = _matched(inverse_square(model, shown)[0], scale * t, slope_squared)
    shape = sympy.exp(sympy.asinh(complement * sc(rate * angle + C, k)))
    return Step(
        "crossing",
        "The crossing branch",
        "If $a² < 4λ$ the quartic has no positive root, so $ρ$ never turns and the path may pass "
        "through the neck. Here $sinh log(ρ/α)$ is a multiple of $sc(βΨ + C, k)$. This path runs "
        "outwards; for one that runs inwards, change the sign of $Ψ$.",
        (
            equation(radius, (scale * shape).xreplace(constants)),
            equation(multiplier, constants[positive_multiplier]),
        ),
    )


def outer(model: Model, shown: Shown) -> Step:
    return Step(
        "outer",
        "The outer branch",
        "If $a² > 4λ$ and the path lies outside the neck, try $ρ = α/sn(βΨ + C, κ)$: the mirror "
        "image of the inner branch in the neck. This is the branch of nearly straight paths. The "
        "branches meet at $a² = 4λ$, where the modulus is 1 and the functions turn hyperbolic.",
        _sine_branch(model, shown, scale / t),
    )
