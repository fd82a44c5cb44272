"""One radar and a slack limit: the circle for n = 2, and the spirals of other exponents."""

import sympy
from sympy import Expr, cos, sin

from variational.symbolic.algebra import reduced
from variational.symbolic.core import equation, isolate, multiplier, x, y
from variational.symbolic.jacobi import sn
from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps.branches import inverse_square
from variational.symbolic.steps.writing import derived, write
from variational.symbolic.symbols import (
    C,
    a,
    angle,
    chord,
    first_radius,
    kappa,
    last_radius,
    opening,
    radius,
    t,
)


def spiral(model: Model, shown: Shown) -> Step:
    square = shown["orbit"][0].rhs.xreplace({multiplier: 0, radius: first_radius})
    power = model.exponent - 1
    if power == 0:
        solution = equation(
            radius, sympy.exp(sympy.sqrt((square / first_radius**2).expand()) * angle + C)
        )
        before = "In [orbit.1] the logarithm of $ρ$ then changes at a constant rate, so"
        after = "This is a logarithmic spiral. For one that runs inwards, change the sign of $Ψ$."
    else:
        # t = ρⁿ⁻¹ obeys (dt/dΨ)² = (n − 1)² (height² − t²).
        height = sympy.sqrt((first_radius ** (2 * power - 2) * square).expand().coeff(a, -2)) / a
        solution = equation(radius**power, sympy.powsimp(height) * sin(power * angle + C))
        before = (
            "For $n ≠ 1$, [orbit.1] then says that the power $n − 1$ of $ρ$ is a harmonic "
            "oscillator in $Ψ$, so"
        )
        after = (
            "The sine must stay positive from one end to the other, which are an angle $ϑ$ apart. "
            "So this path exists only if $|n − 1|ϑ < π$."
        )
    before = "If the limit is slack, $λ = 0$. " + before
    return write(shown, "spiral", "A slack limit", before, derived(solution), after)


def circle(model: Model, shown: Shown) -> Step:
    arc = shown["inner"][0].rhs.xreplace({kappa: 0}).replace(sn, lambda w, _: sin(w))
    # Multiplied by ρ this reads x² + y² = a linear form in x and y; complete the squares.
    linear = arc.expand(trig=True).xreplace({cos(angle): x, sin(angle): y})
    centre = {q: linear.diff(q) / 2 for q in (x, y)}
    cartesian = equation(
        sum((q - middle) ** 2 for q, middle in centre.items()),
        reduced(sum(middle**2 for middle in centre.values())),
    )
    return write(
        shown,
        "circle",
        "A slack limit: the circle",
        "As the limit grows, $λ$ falls to zero, and by [inner.2] so does $κ$. The elliptic sine "
        "becomes the sine:",
        derived(equation(radius, arc), report="(a.34)"),
        "Multiply by $ρ$, expand the sine, and complete the squares in $x$ and $y$. The result,",
        derived(cartesian, end=",", report="(11)"),
        "is the circle through the radar and the two ends.",
    )


def circle_values(model: Model, shown: Shown) -> Step:
    arc, _ = shown["circle"]
    first, last = (arc.rhs.xreplace({angle + C: phase}) for phase in (C, C + opening))
    cosine_law = reduced(first**2 + last**2 - 2 * first * last * cos(opening))
    span = sympy.sqrt(cosine_law).replace(sympy.Abs, lambda z: z)  # sin ϑ > 0
    constant = {a: isolate(span * a - chord * a, a)}

    def swept(total: Expr) -> Expr:
        integrand = total.function.xreplace({multiplier: 0, radius: arc.rhs})
        primitive = sympy.integrate(integrand.xreplace({angle + C: t}), t)
        return primitive.xreplace({t: C + opening}) - primitive.xreplace({t: C})

    _, length, risk = inverse_square(model, shown)
    scaled_risk = reduced(sympy.cancel(swept(risk.rhs) * first * last))
    return write(
        shown,
        "circle-values",
        "Length and risk of the circle",
        "Let the ends lie at the radii $ρ₁$ and $ρ₂$, an angle $ϑ < π$ apart. With [circle.1], the "
        "law of cosines gives the distance between them as",
        derived(equation(chord, span)),
        "For $λ = 0$ the integrals [orbit.2] and [orbit.3] are elementary:",
        derived(
            equation(length.lhs, swept(length.rhs).expand().xreplace(constant)),
            end=",",
            report="(14)",
        ),
        derived(
            equation(risk.lhs, scaled_risk.xreplace(constant) / (first_radius * last_radius)),
            report="(13)",
        ),
        "If this length is within the limit, the circle is the optimal path. Otherwise the limit "
        "is active, and as it tightens the path passes through the inner, the crossing and the "
        "outer branch to the straight line.",
    )
