"""Solutions of system (9) for one radar, by quadrature of Clairaut's integral.

Here σ = 1, the far end has radius 1, and u = log ρ. With g = ρ^(1−n) + λρ and q = g²/a² − 1,

    dΨ = du/√q        ds = ρ (g/a) dΨ        dR = ρ^(1−n) (g/a) dΨ

Every path is followed from its near end to its far end.
"""

from collections import Counter
from dataclasses import dataclass
from functools import partial

from variational.errors import ConvergenceError
from variational.exact.precision import Real, context
from variational.exact.quadrature import integrate

# Near a turning point q cancels as τ², and quadrature nodes come within 2^−24 of it.
NODE_BITS = 64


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
    """A parameter τ that climbs g from `base`, where q = cot², and in which Ψ, s and R are smooth.

    Let v = |u − base| and q ≈ cot² + 2bv + ω²v². Taking dv/dτ as the root of that quadratic
    removes the singularity of du/√q at a turning point (v ∝ τ²) and its peak at the neck.
    """

    def __init__(self, metric: Metric, base: Real, cot: Real, outward: bool) -> None:
        ctx = context()
        self.metric, self.base, self.cot, self.outward = metric, base, cot, outward
        g, first, second = metric.jet(base)
        self.a = g / ctx.hypot(1, cot)
        self.omega = ctx.sqrt((1 + cot**2) * (second + first**2))
        self.bend = (1 + cot**2) * first / self.omega  # b/ω

    def parameter(self, u: Real) -> Real:
        """Return τ at `u`."""
        ctx, reach = context(), self.omega * abs(u - self.base)
        if not reach:
            return ctx.zero
        rise = (2 * self.bend + reach) * reach
        gain = rise / (ctx.sqrt(self.cot**2 + rise) + self.cot)
        return ctx.log1p((reach + gain) / (self.bend + self.cot)) / self.omega

    def at(self, tau: Real) -> tuple[Real, Real]:
        """Return u and |du/dτ|."""
        # ωv = (b/ω)(cosh ωτ − 1) + cot · sinh ωτ, with both functions from one exponential.
        grown = context().exp(self.omega * tau)
        sinh = (grown - 1 / grown) / 2
        cosh_less_one = sinh * (grown - 1) / (grown + 1)
        v = (self.bend * cosh_less_one + self.cot * sinh) / self.omega
        speed = self.bend * sinh + self.cot * cosh_less_one + self.cot
        return self.base + v if self.outward else self.base - v, speed

    def rates(self, tau: Real, count: int = 3) -> tuple[Real, ...]:
        """Return the first `count` of dΨ/dτ, ds/dτ and dR/dτ."""
        ctx = context()
        u, speed = self.at(tau)
        rho, risk = ctx.exp(u), ctx.exp(self.metric.power * u)
        ratio = (risk + self.metric.multiplier * rho) / self.a
        turn = speed / ctx.sqrt(ratio * ratio - 1) if tau else ctx.one
        if count == 1:
            return (turn,)
        return (turn, rho * ratio * turn, risk * ratio * turn)[:count]


# A chart, and the values of τ at which the path enters and leaves it.
Leg = tuple[Chart, Real, Real]


@dataclass(frozen=True)
class Geodesic:
    """The solution of (9) that has du/dΨ = `cot` where g is least between the ends.

    A negative `cot` means that the path overshoots that radius, turns at g = a and comes back.
    `loss` is the number of bits that cancel in q. Methods whose precision is not an argument
    need that many more than the result is to have.
    """

    n: float
    depth: Real
    multiplier: Real
    cot: Real
    loss: int

    def metric(self) -> Metric:
        return Metric(self.n, self.depth, self.multiplier)

    def a(self) -> Real:
        """Clairaut's constant, g sin φ, where φ is the angle from the radius to the path."""
        metric = self.metric()
        return sum(metric.terms(metric.low)) / context().hypot(1, self.cot)

    def launch_angle(self, from_near: bool) -> Real:
        """φ, from the outward radius, of the path as it leaves one end for the other."""
        ctx, metric = context(), self.metric()
        u, side = (metric.near, 1) if from_near else (ctx.zero, -1)
        if metric.side == side:
            return ctx.atan2(1, side * self.cot)
        q = (sum(metric.terms(u)) / self.a()) ** 2 - 1
        return ctx.atan2(1, side * ctx.sqrt(max(q, 0)))

    def turning_point(self) -> Real:
        """The u nearest the ends with g = a. There is one if a exceeds the least g of all."""
        ctx, metric, a = context(), self.metric(), self.a()
        u = metric.low
        # Newton's method cannot overshoot on the convex log g. At worst it gains a bit a step.
        for _ in range(ctx.prec):
            g, first, _second = metric.jet(u)
            excess = ctx.ln(g / a)
            if excess <= ctx.ldexp(1 + abs(u), 10 - ctx.prec):
                return u
            u -= metric.side * excess / first
        raise ConvergenceError("the exact path's turning point was not found; use solve")

    def legs(self) -> list[Leg]:
        """Cut the path where g is least. Needs `NODE_BITS` more bits, as the charts do."""
        ctx, metric = context(), self.metric()
        if metric.side == 0:
            inner, outer = (Chart(metric, metric.low, self.cot, out) for out in (False, True))
            legs = [(inner, inner.parameter(metric.near), ctx.zero)]
            return [*legs, (outer, ctx.zero, outer.parameter(ctx.zero))]
        if self.cot <= 0 or self._almost_turns(metric):
            chart = Chart(metric, self.turning_point(), ctx.zero, metric.side > 0)
        else:
            chart = Chart(metric, metric.low, self.cot, metric.side > 0)
        near, far = chart.parameter(metric.near), chart.parameter(ctx.zero)
        legs = [(chart, near, far)]
        if self.cot < 0:
            low = min(near, far)
            detour = [(chart, low, ctx.zero), (chart, ctx.zero, low)]
            legs = detour + legs if metric.side > 0 else legs + detour
        return [leg for leg in legs if leg[1] != leg[2]]

    def _almost_turns(self, metric: Metric) -> bool:
        """Whether a turning point lies so little past an end that the chart should start there."""
        close = self.cot**2 < min(1, 2 * metric.jet(metric.low)[1] * self.depth)
        return bool(close and self.a() > metric.least)

    def integrals(self, bits: int, count: int = 3) -> list[Real]:
        """Return the first `count` of the angle swept, the length and the risk, to `bits` bits."""
        ctx = context()
        with ctx.workprec(bits + self.loss + NODE_BITS):
            totals = [ctx.zero] * count
            stretches = Counter((chart, *sorted(ends)) for chart, *ends in self.legs())
            for (chart, low, high), times in stretches.items():
                parts = integrate(partial(chart.rates, count=count), low, high, bits)
                totals = [total + times * part for total, part in zip(totals, parts, strict=True)]
            return totals
