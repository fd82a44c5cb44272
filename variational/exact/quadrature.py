"""Adaptive Clenshaw–Curtis quadrature of several positive integrands at once.

`mpmath.quad` takes one integrand at a time, aims at an absolute error, and returns its last
estimate when it fails. Here the error is relative, and failure raises.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from variational.errors import ConvergenceError
from variational.exact.precision import Real, context

Integrand = Callable[[Real], Sequence[Real]]

_FIRST_ORDER = 8
# The widest integrals, over the whole range of a double, take under 100 panels.
_MAX_PANELS = 2000


@lru_cache(maxsize=128)
def _rule(ctx: Any, order: int, bits: int) -> tuple[list[Real], list[Real], list[list[Real]]]:
    """Return nodes and weights on [−1, 1], and rows that give two last Chebyshev coefficients."""
    with ctx.workprec(bits):
        cosines = [ctx.cospi(ctx.mpf(j) / order) for j in range(order + 1)]
        cosines += cosines[-2:0:-1]
        # wⱼ ∝ 1 − Σ 2cos(2kθⱼ)/(4k² − 1), last term halved. Integers make the double loop cheap.
        fixed = [int(ctx.ldexp(cosine, bits)) for cosine in cosines]
        half = order // 2
        sums = [
            sum(
                fixed[2 * k * j % (2 * order)] * (1 if k == half else 2) // (4 * k * k - 1)
                for k in range(1, half + 1)
            )
            for j in range(half + 1)
        ]
        shares = [ctx.mpf(1 if j in (0, order) else 2) / order for j in range(order + 1)]
        weights = [
            share * (1 - ctx.ldexp(sums[min(j, order - j)], -bits))
            for j, share in enumerate(shares)
        ]
        # One odd and one even coefficient, since a symmetric integrand has only one kind.
        tails = [
            [(-1) ** j * share * cosines[k * j % (2 * order)] for j, share in enumerate(shares)]
            for k in (1, 2)
        ]
        return [-cosine for cosine in cosines[: order + 1]], weights, tails


class Panel:
    """The integrands at the Chebyshev points of [low, high], with their integrals and errors."""

    def __init__(self, integrand: Integrand, low: Real, high: Real) -> None:
        self.integrand, self.low, self.high = integrand, low, high
        self.samples: list[Sequence[Real]] = []
        self.sample(_FIRST_ORDER)

    def sample(self, order: int) -> None:
        """Go to `order`, which is the first or twice the last, keeping the samples there are."""
        ctx = context()
        # Rounding the precision up lets nearby precisions share a rule.
        self.nodes, weights, tails = _rule(ctx, order, (ctx.prec // 128 + 2) * 128)
        self.order, known = order, self.samples
        self.samples = [
            known[j // 2] if known and j % 2 == 0 else self.integrand(self.place(node))
            for j, node in enumerate(self.nodes)
        ]
        half = (self.high - self.low) / 2
        columns = list(zip(*self.samples, strict=True))
        self.integrals = [half * ctx.fdot(weights, column) for column in columns]
        self.errors = [half * sum(abs(ctx.fdot(row, c)) for row in tails) for c in columns]

    def place(self, node: Real) -> Real:
        return self.low + (self.high - self.low) * (node + 1) / 2

    def refined(self, bits: int) -> list["Panel"]:
        """Double the order while it promises `bits` at a fair price; otherwise cut in two."""
        ctx = context()
        gained = min(
            ctx.mag(integral) - ctx.mag(error)
            for integral, error in zip(self.integrals, self.errors, strict=True)
        )
        # Under a bit a node, a singularity is near, and two halves are cheaper than one whole.
        if self.order < 16 or (self.order < bits and gained >= self.order):
            self.sample(2 * self.order)
            return [self]
        middle = self.place(0)
        return [Panel(self.integrand, self.low, middle), Panel(self.integrand, middle, self.high)]


def _totals(panels: list[Panel]) -> list[Real]:
    return [context().fsum(parts) for parts in zip(*(p.integrals for p in panels), strict=True)]


def resolve(integrand: Integrand, low: Real, high: Real, bits: int) -> list[Panel]:
    """Return panels from `low` to `high`, each in error by under 2^−bits of the whole integral."""
    panels = [Panel(integrand, low, high)]
    while len(panels) <= _MAX_PANELS:
        allowed = [context().ldexp(total, -bits) for total in _totals(panels)]
        excess = [max(e / a for e, a in zip(p.errors, allowed, strict=True)) for p in panels]
        worst = excess.index(max(excess))
        if excess[worst] <= 1:
            return panels
        panels[worst : worst + 1] = panels[worst].refined(bits)
    raise ConvergenceError(
        f"an integral of the exact solution did not reach {bits} bits; use solve for this problem"
    )


def integrate(integrand: Integrand, low: Real, high: Real, bits: int) -> list[Real]:
    """Return the integrals from `low` to `high` > `low`, each to about `bits` bits."""
    return _totals(resolve(integrand, low, high, bits))
