"""The cases whose answer is the straight line from start to end."""

from fractions import Fraction

from variational.errors import ProblemError
from variational.exact.clenshaw_curtis import fixed, floating, resolve, totals
from variational.exact.geometry import Geometry, square
from variational.exact.precision import Answer, context, real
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
        # At h sinh t from the foot of the perpendicular h, dR = σ (h cosh t)^(1−n) dt.
        low = ctx.asinh(real((geometry.dot - square(geometry.start)) / area))
        high = ctx.asinh(real((square(geometry.end) - geometry.dot) / area))
        cuts = [low, min(max(low, 0), high), high]
        nearest = ctx.cosh(cuts[1])

        def integrand(t: int) -> tuple[int]:
            return (fixed((ctx.cosh(floating(t)) / nearest) ** power),)

        (total,) = totals(resolve(integrand, [fixed(cut) for cut in cuts], bits))
        distance = nearest * real(area) / geometry.chord()
        risk = real(geometry.sigma) * distance**power * floating(total)
        return Answer("segment", FORMULA, risk, geometry.chord(), ctx.inf)
