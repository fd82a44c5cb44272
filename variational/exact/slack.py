"""The path of least risk at any length: a straight line in the plane of w = z^(1−n)/(1 − n)."""

from variational.errors import NoOptimum
from variational.exact.clairaut import Geodesic
from variational.exact.geometry import Geometry, square
from variational.exact.precision import Answer, Real, context, lost, real

CIRCLE = "rho = sin(psi + C)/a"
SPIRAL = "rho = rho_start * exp(|psi - psi_start| * cot(phi))"
CONFORMAL = "rho^(n - 1) = sin((n - 1)*|psi - psi_start| + phi)/a"

# For the rounding of a few dozen operations, and for powers as high as 24.
_GUARD_BITS = 24


def no_optimum(geometry: Geometry) -> NoOptimum:
    """The error for (n − 1)ϑ ≥ π, where the line in w would pass through w = 0: infinity."""
    ctx = context()
    rate = ctx.mpf(geometry.n) - 1
    infimum = geometry.risk_unit() * (1 + ctx.exp(rate * geometry.depth())) / rate
    return NoOptimum(
        f"with no max_length there is no best path: the ends are {float(geometry.angle()):.6g} "
        f"radians apart as the radar sees them, and for exponent {geometry.n:g} ever longer "
        f"paths approach the risk {ctx.nstr(infimum, 15)} without reaching it; set max_length",
        float(infimum),
        lower_bound=float(infimum),
        proved=True,
    )


def free_geodesic(geometry: Geometry, bits: int) -> Geodesic:
    """Return the geodesic with λ = 0, for 0 < ϑ and (n − 1)ϑ < π."""
    ctx = context()
    with ctx.workprec(bits + lost(geometry.clearance) + _GUARD_BITS):
        depth, angle, rate = geometry.depth(), geometry.angle(), abs(1 - ctx.mpf(geometry.n))
        if rate:
            # From the triangle that the ends make with w = 0.
            rise = -ctx.expm1(-rate * depth) - 2 * ctx.sin(rate * angle / 2) ** 2
            cot = rise / ctx.sin(rate * angle)
        else:
            cot = depth / angle
        return Geodesic(geometry.n, depth, ctx.zero, cot, 2 * lost(cot) + lost(depth) + lost(rate))


def free_length(geometry: Geometry, bits: int) -> Real:
    ctx = context()
    with ctx.workprec(bits + _GUARD_BITS):
        far, depth, angle = geometry.far(), geometry.depth(), geometry.angle()
        if geometry.n == 2:
            # (14), with sin ϑ from the cross product, which is accurate near π too.
            radii = ctx.sqrt(real(square(geometry.start) * square(geometry.end)))
            return geometry.chord() * angle * radii / real(abs(geometry.cross))
        if geometry.n == 1:
            return far * ctx.hypot(depth, angle) * _mean_exp(-depth)
        return far * free_geodesic(geometry, bits).integrals(bits)[1]


def room(geometry: Geometry, limit: float) -> Real:
    """Return the free length less the limit, with the right sign and 24 right bits."""
    ctx = context()
    if geometry.clearance <= 0:
        return ctx.inf
    # The two can be equal: for n = 3/2 the free length is algebraic. Agreement far beyond what
    # the bits of the input could arrange by chance is taken as that.
    bits = 48
    while bits < 1024 + 4 * geometry.span:
        difference = free_length(geometry, bits) - limit
        if difference and lost(difference / limit) < bits - 32:
            return difference
        bits *= 2
    return ctx.zero


def _mean_exp(x: Real) -> Real:
    """(eˣ − 1)/x, which is 1 at 0."""
    return context().expm1(x) / x if x else context().one


def free_risk(geometry: Geometry) -> Real:
    """R = |w₁ − w₂| by the law of cosines, in a form that holds at n = 1 too. For n = 2, (13)."""
    ctx = context()
    power, depth, angle = 1 - ctx.mpf(geometry.n), geometry.depth(), geometry.angle()
    along = depth * _mean_exp(-power * depth)
    across = angle * ctx.sinc(power * angle / 2) * ctx.exp(-power * depth / 2)
    return geometry.risk_unit() * ctx.hypot(along, across)


def _circle(geometry: Geometry) -> dict[str, Real]:
    """The constants of (11), whose centre is (sin C, cos C)/2a."""
    ctx, start, end = context(), geometry.start, geometry.end
    x = (square(start) * end[1] - square(end) * start[1]) / geometry.cross
    y = (square(end) * start[0] - square(start) * end[0]) / geometry.cross
    phase = ctx.atan2(real(x), real(y))
    # Whole turns put Ψ + C between 0 and π, which makes C continuous with the inner branch's.
    phase += 2 * ctx.pi * ctx.nint((ctx.pi / 2 - geometry.start_angle() - phase) / (2 * ctx.pi))
    return {"kappa": ctx.zero, "a": 1 / ctx.sqrt(real(square((x, y)))), "C": phase}


def slack_answer(geometry: Geometry, bits: int) -> Answer:
    ctx = context()
    geodesic = free_geodesic(geometry, bits)
    with ctx.workprec(bits + geodesic.loss + _GUARD_BITS):
        if geometry.n == 2:
            branch, formula, constants = "circle", CIRCLE, _circle(geometry)
        else:
            branch, formula = "conformal", SPIRAL if geometry.n == 1 else CONFORMAL
            constants = {
                "a": geodesic.a() * geometry.risk_unit() / real(geometry.sigma),
                "phi": geodesic.launch_angle(geometry.outward),
            }
        length = free_length(geometry, bits)
        return Answer(branch, formula, free_risk(geometry), length, ctx.zero, constants)
