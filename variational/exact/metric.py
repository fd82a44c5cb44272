"""The profile g = ρ^(1−n) + λρ as a function of u = log ρ, and integration along it.

Here σ = 1 and the far end has radius 1. Clairaut's integral is g sin φ = a, so with
q = cot² φ = g²/a² − 1,

    dΨ = du/√q        ds = ρ (g/a) dΨ        dR = ρ^(1−n) (g/a) dΨ
"""

from math import isqrt

from mpmath.libmp.libelefun import exp_fixed

from variational.exact.clenshaw_curtis import fixed
from variational.exact.precision import Real, context, lost


class Metric:
    """The profile g(u) between the ends, −depth ≤ u ≤ 0. log g is convex.

    `side` is +1 if g rises outward all the way, −1 if it falls, and 0 if its minimum, the neck,
    lies between the ends. `low` is the u between the ends where g is least.
    """

    def __init__(self, n: float, depth: Real, multiplier: Real) -> None:
        ctx = context()
        self.power, self.depth, self.multiplier = 1 - ctx.mpf(n), depth, multiplier
        if n <= 1:
            self.neck, self.least = ctx.ninf, ctx.mpf(n == 1)
        elif not multiplier:
            self.neck, self.least = ctx.inf, ctx.zero
        else:
            self.neck = ctx.ln(-self.power / multiplier) / n
            self.least = multiplier * ctx.exp(self.neck) * n / -self.power
        self.near = ctx.fneg(depth, exact=True)
        self.side = 1 if self.neck <= self.near else -1 if self.neck >= 0 else 0
        self.low = min(max(self.neck, self.near), ctx.zero)

    def terms(self, u: Real) -> tuple[Real, Real]:
        """The two terms of g, ρ^(1−n) and λρ."""
        ctx = context()
        return ctx.exp(self.power * u), self.multiplier * ctx.exp(u)

    def jet(self, u: Real) -> tuple[Real, Real, Real]:
        """g, |g′|/g and g″/g."""
        risk, price = self.terms(u)
        g = risk + price
        return g, abs(self.power * risk + price) / g, (self.power**2 * risk + price) / g


class Chart:
    """A parameter t that climbs g from `base`, where q = cot², and in which Ψ, s and R are smooth.

    Let v = |u − base| and q ≈ cot² + 2bv + ω²v². Taking ω dv/dt as the root of that quadratic
    removes the singularity of du/√q at a turning point, where v ∝ t², and its peak at the neck:

        v = (b/ω²)(cosh t − 1) + (cot/ω) sinh t

    Values of t are fixed-point integers at the precision at which the chart was made.
    """

    def __init__(self, metric: Metric, base: Real, cot: Real, direction: int) -> None:
        ctx = context()
        g, first, second = metric.jet(base)
        risk, price = metric.terms(base)
        secant, root = ctx.hypot(1, cot), ctx.sqrt(second + first**2)  # ω = secant · root
        self.base, self.direction = base, direction
        self.bend, self.lean = first / root**2, cot / (secant * root)  # b/ω² and cot/ω
        # What `rates` must be multiplied by.
        self.units = (1 / secant, ctx.exp(base), risk)
        self._bits, self._bend, self._power = ctx.prec, fixed(self.bend), fixed(metric.power)
        self._rising, self._falling = (fixed((self.bend + s * self.lean) / 2) for s in (1, -1))
        self._sine_squared, self._first_rate = fixed(secant**-2) << ctx.prec, fixed(1 / root)
        # λρ may start as a tiny part of g and end as most of it, so it keeps all its bits.
        self._price_bits = ctx.prec + lost(price / g)
        self._risk, self._price = fixed(risk / g), int(ctx.ldexp(price / g, self._price_bits))

    def parameter(self, u: Real) -> int:
        """Return t at `u`."""
        ctx, v = context(), abs(u - self.base)
        if not v:
            return 0
        rise = (2 * self.bend + v) * v
        gain = rise / (ctx.sqrt(self.lean**2 + rise) + self.lean)
        return fixed(ctx.log1p((v + gain) / (self.bend + self.lean)))

    def at(self, t: int) -> tuple[int, int]:
        """Return u − base and dv/dt."""
        grown = exp_fixed(t, self._bits)
        up, down = self._rising * grown >> self._bits, (self._falling << self._bits) // grown
        return self.direction * (up + down - self._bend), up - down

    def rates(self, t: int) -> tuple[int, int, int]:
        """Return dΨ/dt, ds/dt and dR/dt, in `units`."""
        bits = self._bits
        if not t:  # the quadratic is exact here, and the quotient below may be 0/0
            return self._first_rate, self._first_rate, self._first_rate
        shift, speed = self.at(t)
        rho, risk = exp_fixed(shift, bits), exp_fixed(self._power * shift >> bits, bits)
        g = (self._risk * risk >> bits) + (self._price * rho >> self._price_bits)
        root = isqrt(g * g - self._sine_squared)
        stretch = speed * g // root
        return (speed << bits) // root, rho * stretch >> bits, risk * stretch >> bits
