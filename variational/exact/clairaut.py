"""The geodesics for one radar and any n, by quadrature of Clairaut's integral."""

from dataclasses import dataclass

from variational.errors import ConvergenceError
from variational.exact.clenshaw_curtis import Panel, floating, resolve
from variational.exact.metric import Chart, Metric
from variational.exact.precision import Real, context

# Near a turning point q cancels as t², and quadrature nodes come within 2^−24 of it.
NODE_BITS = 64

# A panel of a chart, and +1 if the path crosses it with t rising or −1 if with t falling.
Leg = tuple[Chart, Panel, int]


@dataclass(frozen=True)
class Geodesic:
    """The geodesic that has du/dΨ = `cot` where g is least between the ends.

    It runs from the near end, at u = −depth, to the far end, at u = 0, and σ is 1.
    A negative `cot` means that the path overshoots that radius, turns at g = a and comes back.
    `loss` is the number of bits that cancel in q. The working precision must allow for them.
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
            overshoot = ctx.ln(g / a)
            if overshoot <= ctx.ldexp(1 + abs(u), 10 - ctx.prec):
                return u
            u -= metric.side * overshoot / first
        raise ConvergenceError("the exact path's turning point was not found; use solve")

    def legs(self, bits: int) -> list[Leg]:
        """Return the path in order, resolved to `bits`. Needs `loss` and `NODE_BITS` more."""
        ctx, metric = context(), self.metric()
        if metric.side == 0:
            inner, outer = (Chart(metric, metric.low, self.cot, way) for way in (-1, 1))
            down = resolve(inner.rates, [0, inner.parameter(metric.near)], bits)
            up = resolve(outer.rates, [0, outer.parameter(ctx.zero)], bits)
            return [(inner, p, -1) for p in reversed(down)] + [(outer, p, 1) for p in up]
        if self.cot <= 0 or self._almost_turns(metric):
            chart = Chart(metric, self.turning_point(), ctx.zero, metric.side)
        else:
            chart = Chart(metric, metric.low, self.cot, metric.side)
        near, far = chart.parameter(metric.near), chart.parameter(ctx.zero)
        turn = 0 if self.cot < 0 else min(near, far)
        panels = resolve(chart.rates, sorted((turn, near, far)), bits)
        legs = [(chart, p, -1) for p in reversed(panels) if p.high <= near]
        return legs + [(chart, p, 1) for p in panels if p.high <= far]

    def _almost_turns(self, metric: Metric) -> bool:
        """Whether a turning point lies so little past an end that the chart should start there."""
        close = self.cot**2 < min(1, 2 * metric.jet(metric.low)[1] * min(self.depth, 1))
        return bool(close and self.a() > metric.least)

    def integrals(self, bits: int) -> list[Real]:
        """Return the angle swept, the length and the risk, to `bits` bits."""
        ctx = context()
        with ctx.workprec(bits + self.loss + NODE_BITS):
            legs = self.legs(bits)
            return [
                ctx.fsum(chart.units[i] * floating(panel.integrals[i]) for chart, panel, _ in legs)
                for i in range(3)
            ]
