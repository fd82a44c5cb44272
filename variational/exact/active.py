"""The path that uses all the length allowed: two nested searches for its two constants.

For a given λ the angle swept rises with a nominal one; the inner search makes it ϑ. The length of
that path falls as λ rises, and the outer search makes it the limit. Each has exactly one root.
"""

from collections.abc import Callable
from fractions import Fraction

from variational.exact.clairaut import Geodesic
from variational.exact.elliptic import Elliptic
from variational.exact.geometry import Geometry
from variational.exact.metric import Metric
from variational.exact.precision import Answer, Real, context, lost, real
from variational.exact.roots import Stalled, find_root

FORMULA = "|d psi/d rho| = a/(rho*sqrt(g^2 - a^2)), g = rho^(1 - n) + mu*rho"

# The searches wander at this accuracy, where a step is cheap.
_FIRST_BITS = 16
# How much finer each search is than the one that uses its result. A stall moves on to the next.
_MARGINS = (8, 32, 128, 512)
# The unknowns are logarithms of up to 2^16, and steps between them must not round away.
_UNKNOWN_BITS = 40


def nominal_geodesic(n: float, depth: Real, multiplier: Real, nominal: Real, bits: int) -> Geodesic:
    """Return the geodesic that would sweep the angle `nominal` if it were a parabola in (Ψ, u).

    That parabola has cot = Δ/nominal − (g′/g)·nominal/2. The second term is made to level off at
    the `edge`, the cot of the path that winds for ever towards the neck. So any positive `nominal`
    gives a path, and the angle swept runs smoothly from 0 to beyond π.
    """
    ctx, loss = context(), 0
    for _ in range(12):
        with ctx.workprec(bits + loss + 32):
            metric = Metric(n, depth, multiplier)
            g, first, second = metric.jet(metric.low)
            if metric.side == 0:
                cot = depth / nominal
                small = [cot**2]
            elif not metric.least:
                cot = depth / nominal - first * nominal / 2
                small = [cot**2]
            else:
                edge = ctx.sqrt(max((g / metric.least) ** 2 - 1, ctx.eps))
                cot = depth / nominal - first * nominal / (2 + first * nominal / edge)
                small = [cot**2, edge**2, (cot**2 - edge**2) / (1 + cot**2)]
            needed = max(lost(value or ctx.eps) for value in small) + lost(depth) + lost(second)
            if needed <= loss + 16:
                return Geodesic(n, depth, multiplier, cot, needed)
            loss = needed
    raise Stalled("the exact path could not be told from a circle round the radar; use solve")


class ActivePath:
    """Solves one problem at ever higher precision, each run starting from the last.

    `room` is the free length less the limit, or infinity. It only shapes the outer function.
    """

    geodesic: Geodesic
    measures: Callable[[], list[Real]]

    def __init__(self, geometry: Geometry, limit: float, room: Real) -> None:
        ctx, n = context(), geometry.n
        self.geometry, self.limit = geometry, ctx.mpf(limit)
        chord, far = geometry.chord(), geometry.far()
        spare = real(Fraction(limit) ** 2 - geometry.chord_squared) / (limit + chord)
        self.spare, self.room = spare / limit, room / limit
        # Where (n − 1)ϑ is close to π, a long path's length hangs on the last bits of its angle.
        swing = max(0, int((n - 1) * ctx.mag(limit / far)))
        critical = min(swing, lost(geometry.clearance)) if geometry.clearance else swing
        self.loss = lost(min(self.spare, self.room)) + critical
        # λ ∝ spare^(−1/2) near the chord, and ∝ room near the free length. A long path has
        # λ ∝ l^(−n), and leaves almost radially, with nominal ∝ l^(n−1).
        reach = ctx.log1p(limit / far / 3)
        self.log_multiplier = -ctx.ln(self.spare) / 2 - ctx.log1p(spare / room) - n * reach
        self.log_nominal = ctx.ln(geometry.angle()) + max(0, n - 1) * reach
        self.trend = ctx.zero  # d log(nominal) / d log λ
        self.outer_slope = self.inner_slope = ctx.one
        self.bits, self.miss = 0, 4

    def __call__(self, bits: int) -> Answer:
        if bits > max(_FIRST_BITS, 3 * self.bits):
            self(max(_FIRST_BITS, bits // 3 + 1))
        # Runs miss the limit on purpose, by a few tolerances, on alternate sides. Two runs thus
        # bracket the truth, and cannot agree merely because the second did not move.
        self.bits, self.miss = bits, -self.miss
        for margin in _MARGINS[:-1]:
            try:
                return self._run(bits, margin)
            except Stalled:
                continue
        return self._run(bits, _MARGINS[-1])

    def _run(self, bits: int, margin: int) -> Answer:
        ctx = context()
        self.angle_bits = bits + self.loss + margin
        self.integral_bits = self.angle_bits + margin
        with ctx.workprec(self.integral_bits + _UNKNOWN_BITS):
            self.depth, self.angle = self.geometry.depth(), self.geometry.angle()
            self.unit = self.limit / self.geometry.far()
            _, self.outer_slope = find_root(
                self._length_error, self.log_multiplier, self.outer_slope, ctx.ldexp(1, -bits)
            )
            return self._answer()

    def _sweep(self) -> Real:
        """Return the angle that `geodesic` sweeps, and keep the means to its length and risk."""
        if self.geometry.n == 2:
            curve = Elliptic(self.geodesic, self.angle, self.integral_bits)
            self.measures = curve.length_and_risk
            return curve.sweep
        sweep, *measures = self.geodesic.integrals(self.integral_bits)
        self.measures = measures.copy
        return sweep

    def _length_error(self, log_multiplier: Real) -> Real:
        """Aim the path of this λ, and compare its length with the limit on a logit scale.

        From the chord to the free length that scale is nearly linear in log λ.
        """
        ctx = context()
        multiplier, tolerance = ctx.exp(log_multiplier), ctx.ldexp(1, -self.angle_bits)

        def angle_error(log_nominal: Real) -> Real:
            nominal = ctx.exp(log_nominal)
            self.geodesic = nominal_geodesic(
                self.geometry.n, self.depth, multiplier, nominal, self.integral_bits
            )
            return ctx.ln(self._sweep() / self.angle) - self.miss * tolerance

        step = log_multiplier - self.log_multiplier
        guess = self.log_nominal + self.trend * step
        log_nominal, self.inner_slope = find_root(angle_error, guess, self.inner_slope, tolerance)
        if step:
            self.trend = (log_nominal - self.log_nominal) / step
        self.log_multiplier, self.log_nominal = log_multiplier, log_nominal
        length, self.risk = self.measures()
        over = length / self.unit - 1
        # Far from the root, rounding may put the length past the chord or the free length.
        above_chord = max(1 + over / self.spare, tolerance)
        below_free = max(1 - over / self.room, tolerance)
        return ctx.ln(below_free / above_chord) - ctx.ldexp(self.miss, -self.bits)

    def _answer(self) -> Answer:
        geometry, geodesic = self.geometry, self.geodesic
        if geometry.n == 2:
            curve = Elliptic(geodesic, self.angle, self.integral_bits)
            branch, (formula, constants) = curve.branch, curve.describe(geometry)
        else:
            branch, formula, constants = "clairaut", FORMULA, self._constants()
        unit = geometry.risk_unit()
        multiplier = geodesic.multiplier * unit / geometry.far()
        return Answer(branch, formula, self.risk * unit, self.limit, multiplier, constants)

    def _constants(self) -> dict[str, Real]:
        ctx, geometry, geodesic = context(), self.geometry, self.geodesic
        with ctx.extraprec(geodesic.loss):
            far, n = geometry.far(), ctx.mpf(geometry.n)
            constants = {
                "a": geodesic.a() * far ** (1 - n),
                "mu": geodesic.multiplier / far**n,
                "phi": geodesic.launch_angle(geometry.outward),
            }
            if geodesic.cot < 0:
                constants["rho_turn"] = far * ctx.exp(geodesic.turning_point())
            return constants
