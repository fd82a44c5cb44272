"""What is known of each function that a density may call: its derivatives, range and scale."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from discrete.arrays import Floats

Range = Callable[[Floats, Floats], tuple[Floats, Floats]]


class Function(NamedTuple):
    """A function of one variable u.

    `derivatives(u)` yields f, f′ and f″. `range(low, high)` bounds f on part of its `domain`, and
    is None if it can only be sampled. f is nearly a polynomial over a change of `scale(|u|)` in u,
    or over any if that is None. With `cusp` it stays finite where that scale vanishes, and with
    `jumps` it is not continuous there. With a `pole` at 0, |f| falls as |u| grows.
    """

    derivatives: Callable[[Floats], Any]
    range: Range | None
    scale: Callable[[Floats], Floats] | None
    domain: tuple[float, float] = (-math.inf, math.inf)
    cusp: bool = False
    jumps: bool = False
    pole: bool = False


def saturating(size: Floats) -> Floats:
    """All that happens to exp, tanh or erf is near 0, so the scale is the distance from there."""
    return 1 + size


def periodic(size: Floats) -> Floats:
    return np.ones_like(size)


def singular(size: Floats) -> Floats:
    return size


def to_a_whole_number(size: Floats) -> Floats:
    return np.asarray(abs(size - np.round(size)))


def least_size(low: Floats, high: Floats) -> Floats:
    """The least |u| in an interval."""
    return np.asarray(np.maximum(np.maximum(low, -high), 0))


def monotone(f: Callable[[Floats], Floats]) -> Range:
    def bounds(low: Floats, high: Floats) -> tuple[Floats, Floats]:
        one, two = f(low), f(high)
        # The sign of a 0 says from which side it underflowed, and `minimum` would lose that.
        rising = (one < two) | ((one == two) & np.signbit(one))
        return np.where(rising, one, two), np.where(rising, two, one)

    return bounds


def even(f: Callable[[Floats], Floats]) -> Range:
    return lambda low, high: monotone(f)(least_size(low, high), np.maximum(-low, high))


def _holds(low: Floats, high: Floats, phase: float, period: float) -> Any:
    """Whether an interval holds some phase + k·period, erring towards yes."""
    slack = 1e-15 * (1 + np.maximum(-low, high))
    return np.floor((high - phase + slack) / period) >= np.ceil((low - phase - slack) / period)


def wave(f: Callable[[Floats], Floats], crest: float) -> Range:
    def bounds(low: Floats, high: Floats) -> tuple[Floats, Floats]:
        least, most = monotone(f)(low, high)
        trough, top = (_holds(low, high, crest + turn, 2 * math.pi) for turn in (math.pi, 0))
        return np.where(trough, -1.0, least), np.where(top, 1.0, most)

    return bounds


def power(n: float, *, of_exponential: bool = False) -> Function:
    """uⁿ. A base such as 1 + eᵘ saturates as its exponential does."""

    def derivatives(u: Floats) -> Any:
        yield u**n
        yield n * u ** (n - 1)
        yield n * (n - 1) * u ** (n - 2)

    def odd_pole(low: Floats, high: Floats) -> tuple[Floats, Floats]:
        least, most = high**n, low**n
        least, most = np.where(high == 0, -np.inf, least), np.where(low == 0, np.inf, most)
        across = (low < 0) & (high > 0)
        return np.where(across, -np.inf, least), np.where(across, np.inf, most)

    def scale(size: Floats) -> Floats:
        if of_exponential:
            return np.asarray(size * (1 + np.log(np.maximum(size, 1))))
        # A high power is an exponential of n log u, and has a narrow peak where u is near 1.
        return size / max(1.0, abs(n) / 4) if n <= LOW_DEGREE else abs(1 - size) + size / n

    whole = n == round(n)
    odd = odd_pole if n < 0 else monotone(lambda u: u**n)
    bounds = odd if whole and n % 2 else even(lambda u: u**n)
    polynomial = whole and 0 <= n <= LOW_DEGREE
    domain = (-math.inf if whole else 0.0, math.inf)
    return Function(
        derivatives, bounds, None if polynomial else scale, domain, cusp=n > 0, pole=n < 0
    )


# Up to this degree, the quadrature rules are exact for a power.
LOW_DEGREE = 8


def exp_jet(u: Floats) -> Any:
    return (np.exp(u),) * 3


def tanh_jet(u: Floats) -> Any:
    yield (value := np.tanh(u))
    yield (slope := np.cosh(u) ** -2.0)  # 1 − tanh² would lose the tail
    yield -2 * value * slope


def softplus(u: Floats) -> Floats:
    """log(1 + eᵘ), which neither overflows nor underflows on the way."""
    return np.asarray(np.logaddexp(0, u))


def softplus_jet(u: Floats) -> Any:
    yield softplus(u)
    yield np.exp(-softplus(-u))
    yield np.cosh(u / 2) ** -2.0 / 4


def sinc_jet(u: Floats) -> Any:
    """sin u/u is the spherical Bessel function j₀, which has no 0/0."""
    from scipy.special import spherical_jn

    yield (value := np.sinc(u / np.pi))
    yield -np.sign(u) * spherical_jn(1, abs(u))
    yield (2 * spherical_jn(2, abs(u)) - value) / 3


def sinc_range(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """|sinc′| is below both 0.44 and |u|/3, and |sinc| below 1/|u|."""
    middle, top = np.sinc((low + high) / (2 * np.pi)), 1 / np.maximum(least_size(low, high), 1)
    spread = (high - low) / 2 * np.minimum(0.44, np.maximum(-low, high) / 3) + 1e-15
    return np.fmax(middle - spread, -np.minimum(top, 0.22)), np.fmin(middle + spread, top)


def floor_jet(u: Floats) -> Any:
    return np.floor(u), 0 * u, 0 * u
