"""Points along an exact path in double precision, from Chebyshev series fitted once in mpmath."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray

from variational.exact.clairaut import NODE_BITS, Chart, Geodesic
from variational.exact.geometry import Geometry
from variational.exact.number import published
from variational.exact.precision import Real, context, real
from variational.exact.quadrature import Panel, resolve

Floats = NDArray[np.float64]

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
            for logs, turns, steps in _samples(geodesic, geometry.angle()):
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


class _Spiral:
    """Stands in for a `Chart` where g is constant (n = 1, λ = 0). Here τ is Ψ."""

    def __init__(self, geodesic: Geodesic) -> None:
        self.depth, self.cot = geodesic.depth, geodesic.cot

    def at(self, tau: Real) -> tuple[Real, Real]:
        return self.cot * tau - self.depth, self.cot

    def rates(self, tau: Real, count: int) -> tuple[Real, ...]:
        ctx = context()
        return (ctx.one, ctx.exp(self.at(tau)[0]) * ctx.hypot(1, self.cot))[:count]


def _samples(geodesic: Geodesic, angle: Real) -> Iterator[list[list[Real]]]:
    """Yield u, dΨ/dt and ds/dt at the nodes of each panel, in the order of travel."""
    legs: list[tuple[Chart | _Spiral, Real, Real]]
    if geodesic.n == 1 and not geodesic.multiplier:
        legs = [(_Spiral(geodesic), context().zero, angle)]
    else:
        legs = [*geodesic.legs()]
    for chart, enter, leave in legs:
        order = 1 if enter < leave else -1
        low, high = sorted((enter, leave))
        for panel in resolve(partial(chart.rates, count=2), low, high, _BITS)[::order]:
            yield [column[::order] for column in _columns(chart, panel)]


def _columns(chart: Chart | _Spiral, panel: Panel) -> list[list[Real]]:
    half = (panel.high - panel.low) / 2
    rates = [[half * rate for rate in column] for column in zip(*panel.samples, strict=True)]
    return [[chart.at(panel.place(node))[0] for node in panel.nodes], *rates]
