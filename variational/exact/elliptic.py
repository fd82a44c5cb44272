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


class _End(NamedTuple):
    """The Jacobi functions at one end, of an argument that rises from the near end to the far."""

    sn: Real
    cn: Real
    dn: Real

    def argument(self) -> Real:
        return self.sn * context().elliprf(self.cn**2, self.dn**2, 1)

    def sn_squared_integral(self) -> Real:
        """∫ sn² = (U − E(U))/κ²."""
        return self.sn**3 * context().elliprd(self.cn**2, self.dn**2, 1) / 3


class Elliptic:
    """A `Geodesic` for n = 2 in closed form, good to `bits` bits."""

    def __init__(self, geodesic: Geodesic, angle: Real, bits: int) -> None:
        ctx = context()
        # Differences between the ends cancel if the angle is small or the neck is far from both.
        spread = abs(ctx.mag(geodesic.multiplier))
        self.bits = bits + geodesic.loss + lost(angle) + spread + _GUARD_BITS
        with ctx.workprec(self.bits):
            metric = geodesic.metric()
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

    def _crossing_end(self, r: Real) -> _End:
        """From r − 1/r = 2κ′ sc U."""
        ctx, complement = context(), 1 - self.kappa**2
        sc = (r - 1 / r) / (2 * ctx.sqrt(complement))
        cn = 1 / ctx.hypot(1, sc)
        return _End(sc * cn, cn, cn * ctx.sqrt(1 + complement * sc**2))

    def _turning_end(self, r: Real, sign: int) -> _End:
        """From r = √κ sn(K + U) = √κ cd U. Counting U from the turn needs no complete integral."""
        ctx, m = context(), self.kappa**2
        cd_squared = min(r * r / self.kappa, ctx.one)
        dn = ctx.sqrt((1 - m) / (1 - m * cd_squared))
        sn = ctx.sqrt((1 - cd_squared) / (1 - m * cd_squared))
        return _End(sign * sn, dn * ctx.sqrt(cd_squared), dn)

    def integrals(self, count: int = 3) -> list[Real]:
        """Return the first `count` of the angle swept, the length (18) and the risk (17)."""
        with context().workprec(self.bits):
            span = self.far.argument() - self.near.argument()
            if count == 1:
                return [self.scale * span]
            near, far = self._primitives(self.near), self._primitives(self.far)
            # ds = (1 + r²) dΨ/a and dR = λ(1 + 1/r²) dΨ/a, with dΨ = scale · dU.
            length, risk = (
                (span + high - low) * self.scale / self.a
                for low, high in zip(near, far, strict=True)
            )
            return [self.scale * span, length, risk * self.root**2][:count]

    def _primitives(self, end: _End) -> tuple[Real, Real]:
        """∫ r² dU and ∫ dU/r²."""
        kappa, (sn, cn, dn) = self.kappa, end
        excess = kappa**2 * end.sn_squared_integral()  # U − E(U)
        if self.branch == "crossing":
            even = 2 * (excess + dn * sn / cn) - end.argument()
            odd = 2 * context().sqrt(1 - kappa**2) / cn
            return even + odd, even - odd
        small, large = excess / kappa + kappa * sn * cn / dn, (excess + sn * dn / cn) / kappa
        return (small, large) if self.branch == "inner" else (large, small)

    def describe(self, geometry: Geometry) -> tuple[str, dict[str, Real]]:
        """Return the formula for ρ(Ψ) and its constants in the user's frame."""
        ctx = context()
        with ctx.workprec(self.bits):
            spin = geometry.spin if geometry.outward else -geometry.spin
            argument = (self.near if geometry.outward else self.far).argument()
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
