"""The cases whose answer is the straight line from start to end."""

from fractions import Fraction

from variational.errors import ProblemError
from variational.exact.geometry import Geometry, square
from variational.exact.precision import Answer, Real, context, real
from variational.exact.quadrature import integrate
from variational.exact.slack import free_risk

FORMULA = "(x, y) = start + (end - start) * s/length"

# For the rounding of a few dozen operations, and for powers as high as 24.
_GUARD_BITS = 24


def riskless_answer(chord_squared: Fraction, bits: int) -> Answer:
    """No radar, or no distance to go."""
    ctx = context()
    with ctx.workprec(bits):
        return Answer("segment", FORMULA, ctx.zero, ctx.sqrt(real(chord_squared)), ctx.zero)


def radial_answer(geometry: Geometry, bits: int) -> Answer:
    """ϑ = 0: the segment is the best path of any length."""
    ctx = context()
    with ctx.workprec(bits + _GUARD_BITS):
        return Answer("radial", FORMULA, free_risk(geometry), geometry.chord(), ctx.zero)


def taut_answer(geometry: Geometry, bits: int) -> Answer:
    """The limit allows the segment alone, and the first extra length is worth any price."""
    ctx = context()
    if not geometry.cross:
        raise ProblemError(
            "max_length allows only the straight line from start to end, and the radar lies on "
            "it; raise max_length or move the radar"
        )
    # The ends of the integral cancel if the radar is far away.
    with ctx.workprec(bits + geometry.span + _GUARD_BITS):
        power, area = 1 - ctx.mpf(geometry.n), abs(geometry.cross)

        def integrand(tau: Real) -> tuple[Real]:
            return (ctx.cosh(tau) ** power,)

        # At h sinh τ from the foot of the perpendicular h, dR = σ (h cosh τ)^(1−n) dτ.
        low = ctx.asinh(real((geometry.dot - square(geometry.start)) / area))
        high = ctx.asinh(real((square(geometry.end) - geometry.dot) / area))
        parts = [(low, ctx.zero), (ctx.zero, high)] if low < 0 < high else [(low, high)]
        total = sum(integrate(integrand, *part, bits)[0] for part in parts)
        risk = real(geometry.sigma) * (real(area) / geometry.chord()) ** power * total
        return Answer("segment", FORMULA, risk, geometry.chord(), ctx.inf)
