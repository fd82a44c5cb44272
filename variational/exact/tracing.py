"""Points along an exact path in double precision, from Chebyshev series fitted once in mpmath."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray

from discrete.arrays import Floats
from variational.exact.clairaut import NODE_BITS, Geodesic
from variational.exact.clenshaw_curtis import floating
from variational.exact.geometry import Geometry
from variational.exact.number import published
from variational.exact.precision import Real, context, real

# A double's bits, less a few that fitting the series would lose anyway.
_BITS = 50


@dataclass(frozen=True)
class _Arc:
    """Part of a path as series in t from −1 to 1: z = anchor + radius · expm1(Δu + iΔΨ).

    The anchor is a point of the arc, so a distant radar costs no accuracy.
    """

    anchor: complex
    radius: complex
    log_radius: Chebyshev
    angle: Chebyshev
    share: Chebyshev  # of the whole length, from t = −1

    def at(self, shares: Floats) -> NDArray[np.complex128]:
        table = np.linspace(-1, 1, 513)
        t = np.interp(shares, self.share(table), table)
        rate = self.share.deriv()
        for _ in range(3):  # Newton's method, from five correct digits
            t = np.clip(t - (self.share(t) - shares) / rate(t), -1, 1)
        change = np.asarray(self.log_radius(t) + 1j * self.angle(t), dtype=np.complex128)
        return self.anchor + self.radius * np.expm1(change)


class Curve:
    """A curved path. It keeps numbers that pickle, and fits its series on first use."""

    def __init__(
        self, geometry: Geometry, start: tuple[float, float], geodesic: Geodesic, length: Real
    ) -> None:
        # The copy leaves behind cached numbers of the private context, which do not pickle.
        self.geometry, self.start = replace(geometry), start
        self.n, self.loss = geodesic.n, geodesic.loss
        numbers = (geodesic.depth, geodesic.multiplier, geodesic.cot, length)
        self.numbers = [published(number, 17) for number in numbers]

    def at(self, shares: Floats) -> Floats:
        """Return the points that lie these shares of the length from the start."""
        if not self.geometry.outward:
            shares = 1 - shares
        arcs = self._arcs
        starts = np.cumsum([0, *(arc.share(1) for arc in arcs[:-1])])
        owners = np.searchsorted(starts, shares, side="right") - 1
        z = np.empty(len(shares), dtype=np.complex128)
        for index in np.unique(owners):
            mine = owners == index
            z[mine] = arcs[index].at(shares[mine] - starts[index])
        return np.column_stack([z.real, z.imag])

    @cached_property
    def _arcs(self) -> list[_Arc]:
        """The arcs from the near end to the far end."""
        ctx, geometry = context(), self.geometry
        with ctx.workprec(_BITS + self.loss + NODE_BITS + geometry.span):
            depth, multiplier, cot, length = map(ctx.convert, self.numbers)
            geodesic = Geodesic(self.n, depth, multiplier, cot, self.loss)
            far, spin = geometry.far(), geometry.spin if geometry.outward else -geometry.spin
            radar = ctx.mpc(*self.start) - ctx.mpc(*map(real, geometry.start))
            near = ctx.mpc(*map(real, geometry.start if geometry.outward else geometry.end))
            psi, arcs = ctx.arg(near), []
            spiral = self.n == 1 and not multiplier
            samples = _spiral_samples(depth, geometry.angle()) if spiral else _samples(geodesic)
            for logs, turns, steps in samples:
                angle = _series([spin * turn for turn in turns]).integ(lbnd=-1)
                share = _series([step * far / length for step in steps]).integ(lbnd=-1)
                top = max(logs[0], logs[-1])
                radius = far * ctx.exp(ctx.mpc(top, psi))
                log_radius = _series([u - top for u in logs])
                arcs.append(
                    _Arc(complex(radar + radius), complex(radius), log_radius, angle, share)
                )
                psi += float(angle(1))
            return arcs


def _series(values: list[Real]) -> Chebyshev:
    """The polynomial through values at the Chebyshev points of [−1, 1], ends included."""
    nodes = np.polynomial.chebyshev.chebpts2(len(values))
    floats = [float(value) for value in values]
    return Chebyshev(np.polynomial.chebyshev.chebfit(nodes, floats, len(values) - 1))


def _samples(geodesic: Geodesic) -> Iterator[list[list[Real]]]:
    """Yield u, dΨ/dt and ds/dt at the nodes of each panel, in the order of travel."""
    for chart, panel, way in geodesic.legs(_BITS):
        half = floating(panel.high - panel.low) / 2
        columns = [[chart.base + floating(chart.at(t)[0]) for t in panel.nodes]]
        for unit, rates in zip(chart.units[:2], panel.columns, strict=False):
            columns.append([half * unit * floating(rate) for rate in rates])
        yield [column[::way] for column in columns]


def _spiral_samples(depth: Real, angle: Real) -> Iterator[list[list[Real]]]:
    """The same where g is constant (n = 1, λ = 0), so that u is linear in Ψ and has no chart."""
    ctx, count = context(), int(depth) + 1
    # Over a unit of u, degree 16 fits eᵘ to rounding.
    nodes = [(1 - ctx.cospi(ctx.mpf(j) / 16)) / 2 for j in range(17)]
    for index in range(count):
        logs = [depth * ((index + node) / count - 1) for node in nodes]
        steps = [ctx.exp(u) * ctx.hypot(depth, angle) / (2 * count) for u in logs]
        yield [logs, [angle / (2 * count)] * len(logs), steps]
