"""Adaptive Clenshaw–Curtis quadrature of several positive integrands at once.

`mpmath.quad` takes one integrand at a time, aims at an absolute error, and returns its last
estimate when it fails. Here the error is relative, and failure raises.

Integrands take and return fixed-point integers (see `fixed`), which are several times quicker
than mpmath's numbers. They should be scaled to reach about 1 somewhere.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from variational.errors import ConvergenceError
from variational.exact.precision import Real, context

Integrand = Callable[[int], Sequence[int]]

_FIRST_ORDER = 8
# The widest integrals, over the whole range of a double, take under 100 panels.
_MAX_PANELS = 2000


def fixed(value: Real) -> int:
    """Return `value` in units of 2^−p, where p is the working precision."""
    return int(context().ldexp(value, context().prec))


def floating(value: int) -> Real:
    """The inverse of `fixed`."""
    return context().ldexp(value, -context().prec)


class _Rule(NamedTuple):
    """A rule on [0, 1] in units of 2^−bits. `tails` give two of the last Chebyshev coefficients."""

    bits: int
    nodes: list[int]
    weights: list[int]
    tails: list[list[int]]


@lru_cache(maxsize=64)
def _rule(order: int, bits: int) -> _Rule:
    ctx, one, half = context(), 1 << bits, order // 2
    with ctx.workprec(bits):
        cosines = [fixed(ctx.cospi(ctx.mpf(j) / order)) for j in range(order + 1)]
    nodes = [(one - cosine) // 2 for cosine in cosines]
    cosines += cosines[-2:0:-1]
    # wⱼ = (1 − Σ 2cos(2kθⱼ)/(4k² − 1))/order. The sum's last term and the end weights are halved.
    sums = [
        sum(
            cosines[2 * k * j % (2 * order)] * (1 if k == half else 2) // (4 * k * k - 1)
            for k in range(1, half + 1)
        )
        for j in range(half + 1)
    ]
    divisors = [2 * order, *[order] * (order - 1), 2 * order]
    weights = [(one - sums[min(j, order - j)]) // d for j, d in enumerate(divisors)]
    # One odd and one even coefficient, since a symmetric integrand has only one kind.
    tails = [
        [(-1) ** j * cosines[k * j % (2 * order)] // d for j, d in enumerate(divisors)]
        for k in (1, 2)
    ]
    return _Rule(bits, nodes, weights, tails)


class Panel:
    """The integrands at the Chebyshev points of [low, high], with their integrals and errors."""

    def __init__(self, integrand: Integrand, low: int, high: int) -> None:
        self.integrand, self.low, self.high = integrand, low, high
        self.samples: list[Sequence[int]] = []
        self._sample(_FIRST_ORDER)

    def _sample(self, order: int) -> None:
        """Go to `order`, which is the first or twice the last, keeping the samples there are."""
        precision, width, known = int(context().prec), self.high - self.low, self.samples
        # Rounding the precision up lets nearby precisions share a rule.
        rule = _rule(order, (precision // 256 + 2) * 256)
        self.order = order
        self.nodes = [self.low + (width * node >> rule.bits) for node in rule.nodes]
        self.samples = [
            known[j // 2] if known and j % 2 == 0 else self.integrand(node)
            for j, node in enumerate(self.nodes)
        ]
        self.columns = list(zip(*self.samples, strict=True))

        def weigh(row: list[int], column: Sequence[int]) -> int:
            return int(width * abs(sum(map(mul, row, column)))) >> (rule.bits + precision)

        self.integrals = [weigh(rule.weights, column) for column in self.columns]
        self.errors = [sum(weigh(row, column) for row in rule.tails) for column in self.columns]

    def correct_bits(self, wholes: list[int]) -> list[int]:
        """How many bits of each of `wholes` this panel's errors leave intact."""
        pairs = zip(wholes, self.errors, strict=True)
        return [whole.bit_length() - error.bit_length() for whole, error in pairs]

    def refined(self, index: int, bits: int) -> list["Panel"]:
        """Improve integral `index`: double the order while that pays, and otherwise cut in two."""
        # Under a bit a node, a singularity is near, and two halves are cheaper than one whole.
        if self.order < 16 or self.order <= min(bits, self.correct_bits(self.integrals)[index]):
            self._sample(2 * self.order)
            return [self]
        middle = (self.low + self.high) // 2
        return [Panel(self.integrand, self.low, middle), Panel(self.integrand, middle, self.high)]


def totals(panels: Sequence[Panel]) -> list[int]:
    return [sum(parts) for parts in zip(*(panel.integrals for panel in panels), strict=True)]


def resolve(integrand: Integrand, cuts: Sequence[int], bits: int) -> list[Panel]:
    """Return panels between the rising `cuts`, each in error by about 2^−bits of the whole."""
    panels = [Panel(integrand, low, high) for low, high in pairwise(cuts) if low < high]
    while len(panels) <= _MAX_PANELS:
        wholes = totals(panels)
        correct, worst, index = min(
            (correct, place, index)
            for place, panel in enumerate(panels)
            for index, correct in enumerate(panel.correct_bits(wholes))
        )
        if correct >= bits:
            return panels
        panels[worst : worst + 1] = panels[worst].refined(index, bits)
    raise ConvergenceError(
        f"an integral of the exact solution did not reach {bits} bits; use solve for this problem"
    )
