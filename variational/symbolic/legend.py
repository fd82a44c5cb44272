"""The table of notation: each symbol, its one meaning, and the step that brings it in."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from variational.symbolic.symbols import d

if TYPE_CHECKING:
    from variational.symbolic.step import Step

ROWS = (
    ("density", "$L$", "the density: risk per unit of length"),
    ("radars", "$N$, $n$", "the number of radars, and the exponent"),
    ("radars", "$aᵢ$, $bᵢ$, $σᵢ$, $dᵢ$", "the place and strength of radar $i$, and its distance"),
    ("functional", "$s$, $l$, $l*$", "the arc length, the path's length, and its limit"),
    ("functional", "$R$", "the risk of the path"),
    ("lagrangian", "$μ$, $G$", "the multiplier of the unit speed, and the integrand with it"),
    ("variation", "$ξ$, $η$, $δl$, $δR$", "small changes of $x$, $y$, $l$ and $R$"),
    ("first-integral", "$λ$", "the multiplier of the limit: the price of length"),
    ("heading", "$θ$, $ω$", "the heading, and a small change of it"),
    ("contact", "$ν$, $γ$, $ε$", "an offset from a boundary, an angle to it, a step along it"),
    ("geodesics", "$F$, $K$", "the metric $L + λ$, and its Gaussian curvature"),
    ("neighbours", "$J$", "the distance between neighbouring paths, in that metric"),
    ("harmonic", "$fᵢ$, $uᵢ$, $vᵢ$", "a radar's term of $L$, and the gradient of its logarithm"),
    ("polar", "$ρ$, $Ψ$", "the distance and angle from a single radar"),
    ("polar", "$ρ₁$, $ρ₂$, $ϑ$, $c$", "the radii of the ends, and their angle and distance apart"),
    ("clairaut", "$a$, $C$", "Clairaut's constant, and the phase"),
    ("jacobi", "$w$, $ϕ$", "the argument and amplitude of an elliptic function"),
    ("jacobi", "$k$, $κ$", "its modulus; $κ$ is that of the inner and outer branches"),
    ("inner-match", "$S$, $α$, $β$", "the shape, scale and rate of a trial solution"),
)


def rows(steps: Sequence["Step"]) -> list[tuple[str, str]]:
    """The symbols that these steps use, and their meanings."""
    names = {step.name for step in steps}
    if any(equation.has(d) for step in steps[:1] for equation in step.equations):
        names.add("radars")
    return [(symbols, meaning) for step, symbols, meaning in ROWS if step in names]
