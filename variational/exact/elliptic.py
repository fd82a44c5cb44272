"""The three branches for n = 2, in Jacobi functions and incomplete elliptic integrals.

Units are those of `Geodesic`. The neck has radius 1/√λ, and r = ρ√λ. On every branch the
integrals are Carlson's: U = sn R_F(cn², dn², 1) and U − E(U) = κ² sn³ R_D(cn², dn², 1)/3.
"""

from typing import NamedTuple

from variational.exact.clairaut import Geodesic
from variational.exact.geometry import Geometry
from variational.exact.precision import Real, context, lost

# For the rounding of a few dozen operations.
_GUARD_BITS = 12

FORMULAS = {
    "inner": "rho = (1 + kappa)/a * sn(psi/(1 + kappa) + C, kappa)",
    "outer": "rho = (1 + kappa)/(a*kappa) / sn(psi/(1 + kappa) + C, kappa)",
    "crossing": "rho = 2*kappa/a * exp(asinh(sqrt(1 - kappa^2) * sc({}psi/kappa + C, kappa)))",
}


class _Jacobi(NamedTuple):
    """sn, cn and dn of an argument U, which rises from the near end to the far end."""

    sn: Real
    cn: Real
    dn: Real

    def minus(self, other: "_Jacobi", m: Real) -> "_Jacobi":
        """The addition theorem, which halves the number of integrals to be evaluated."""
        (s, c, d), (s0, c0, d0) = self, other
        scale = 1 - m * (s * s0) ** 2
        return _Jacobi(
            (s * c0 * d0 - s0 * c * d) / scale,
            (c * c0 + s * s0 * d * d0) / scale,
            (d * d0 + m * s * s0 * c * c0) / scale,
        )

    def argument(self, m: Real) -> Real:
        """U, from −K to 2K."""
        ctx = context()
        part = self.sn * ctx.elliprf(self.cn**2, self.dn**2, 1)
        return part if self.cn >= 0 else 2 * ctx.ellipk(m) - part

    def sn_squared_integral(self, m: Real) -> Real:
        """∫ sn² dU from 0, which is (U − E(U))/m."""
        ctx = context()
        part = self.sn**3 * ctx.elliprd(self.cn**2, self.dn**2, 1) / 3
        return part if self.cn >= 0 else 2 * ctx.elliprd(0, 1 - m, 1) / 3 - part


class Elliptic:
    """A `Geodesic` for n = 2 in closed form, good to `bits` bits."""

    def __init__(self, geodesic: Geodesic, angle: Real, bits: int) -> None:
        ctx = context()
        # Differences between the ends cancel if the angle is small or the neck is far from one.
        spread = abs(ctx.mag(geodesic.multiplier)) + int(3 * geodesic.depth)
        self.bits = bits + geodesic.loss + lost(angle) + spread + _GUARD_BITS
        with ctx.workprec(self.bits):
            self._place_ends(geodesic)
            self.between = self.far.minus(self.near, self.kappa**2)
            self.span = self.between.argument(self.kappa**2)
            self.sweep = self.scale * self.span

    def _place_ends(self, geodesic: Geodesic) -> None:
        """Find the branch, the modulus, scale = dΨ/dU, and the Jacobi functions at the ends."""
        ctx, metric = context(), geodesic.metric()
        self.root, self.a = ctx.sqrt(geodesic.multiplier), geodesic.a()
        radii = [self.root * ctx.exp(metric.near), self.root]
        k = self.a / (2 * self.root)
        if k < 1:
            self.branch, self.kappa, self.scale = "crossing", k, k
            self.near, self.far = map(self._crossing_end, radii)
            return
        # (a.28), λ = κa²/(1 + κ)², solved for κ.
        self.kappa = (k + ctx.sqrt(k * k - 1)) ** -2
        self.scale = 1 + self.kappa
        onward = -1 if geodesic.cot < 0 else 1
        if metric.side < 0:
            self.branch = "inner"
            self.near, self.far = map(self._turning_end, radii, (-1, -onward))
        else:
            self.branch = "outer"
            self.near, self.far = map(self._turning_end, [1 / r for r in radii], (onward, 1))

    def _crossing_end(self, r: Real) -> _Jacobi:
        """From r − 1/r = 2κ′ sc U."""
        ctx, complement = context(), 1 - self.kappa**2
        sc = (r - 1 / r) / (2 * ctx.sqrt(complement))
        cn = 1 / ctx.hypot(1, sc)
        return _Jacobi(sc * cn, cn, cn * ctx.sqrt(1 + complement * sc**2))

    def _turning_end(self, r: Real, sign: int) -> _Jacobi:
        """From r = √κ sn(K + U) = √κ cd U. Counting U from the turn needs no complete integral."""
        ctx, m = context(), self.kappa**2
        cd_squared = min(r * r / self.kappa, ctx.one)
        dn = ctx.sqrt((1 - m) / (1 - m * cd_squared))
        sn = ctx.sqrt((1 - cd_squared) / (1 - m * cd_squared))
        return _Jacobi(sign * sn, dn * ctx.sqrt(cd_squared), dn)

    def length_and_risk(self) -> list[Real]:
        """Return the integrals (18) and (17), or their likes on the other branches."""
        with context().workprec(self.bits):
            near, far, between, m = self.near, self.far, self.between, self.kappa**2
            # The rise of U − E(U), by the addition theorem for E.
            bulge = m * (between.sn_squared_integral(m) + near.sn * far.sn * between.sn)
            # ds = (1 + r²) dΨ/a and dR = λ(1 + 1/r²) dΨ/a, with dΨ = scale · dU.
            common = 2 * bulge if self.branch == "crossing" else self.span + bulge / self.kappa
            length, risk = (
                (common + high - low) * self.scale / self.a
                for low, high in zip(self._algebraic(near), self._algebraic(far), strict=True)
            )
            return [length, risk * self.root**2]

    def _algebraic(self, end: _Jacobi) -> tuple[Real, Real]:
        """The parts of ∫ (1 + r²) dU and ∫ (1 + 1/r²) dU that need no elliptic integral."""
        kappa, (sn, cn, dn) = self.kappa, end
        if self.branch == "crossing":
            complement = context().sqrt(1 - kappa**2)
            return 2 * (dn * sn + complement) / cn, 2 * (dn * sn - complement) / cn
        small, large = kappa * sn * cn / dn, sn * dn / (cn * kappa)
        return (small, large) if self.branch == "inner" else (large, small)

    def describe(self, geometry: Geometry) -> tuple[str, dict[str, Real]]:
        """Return the formula for ρ(Ψ) and its constants in the user's frame."""
        ctx = context()
        with ctx.workprec(self.bits):
            spin = geometry.spin if geometry.outward else -geometry.spin
            argument = (self.near if geometry.outward else self.far).argument(self.kappa**2)
            psi = geometry.start_angle() / self.scale
            if self.branch == "crossing":
                phase = argument - spin * psi
            else:
                phase = ctx.ellipk(self.kappa**2) + spin * argument - psi
            formula = FORMULAS[self.branch].format("" if spin > 0 else "-")
            return formula, {"kappa": self.kappa, "a": self.a / geometry.far(), "C": phase}


def boundaries(geometry: Geometry) -> tuple[Real, Real]:
    """Return the limits at which `outer` gives way to `crossing`, and `crossing` to `inner`.

    There κ = 1, and ρ = N coth(±Ψ/2 + C) or N tanh(±Ψ/2 + C) with N the neck's radius. The
    addition theorem turns the end conditions into a quadratic for N.
    """
    ctx, angle, far = context(), geometry.angle(), geometry.far()
    rise, product = -far * ctx.expm1(-geometry.depth()), far**2 * ctx.exp(-geometry.depth())
    tanh = ctx.tanh(angle / 2)
    neck = (rise + ctx.sqrt(rise**2 + 4 * tanh**2 * product)) / (2 * tanh)
    return angle * product / neck + rise, angle * neck - rise
