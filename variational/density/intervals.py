"""Bounds on a density over segments and squares, by interval arithmetic."""

import sys
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Points
from variational.density.functions import Function, least_size
from variational.density.tape import Call, Choice, Linear, Product, Sum, Tape

# Each result is widened by this share of what went into it. NumPy's and SciPy's functions are good
# to a few units in the last place.
ROUNDING = 8 * sys.float_info.epsilon
# A result below TINY may have lost all its digits, and an infinite one may be as little as HUGE.
TINY, HUGE = sys.float_info.min, sys.float_info.max
# A function with no bounds is tried at these parts of its argument's range.
SAMPLES = np.linspace(0, 1, 9)[:, None]
BLOCK = 8192


class Enclosure(NamedTuple):
    """Where defined in a region, a value is from `low` to `high`, and `size` or more from 0.

    Both bounds are NaN if it is defined nowhere. `roughness` is the most scales that the argument
    of any function spans: below 1, no feature can lie between samples. It is infinite where the
    value may be undefined, or may pass from one formula to another.
    """

    low: Floats
    high: Floats
    size: Floats
    roughness: Floats

    @property
    def least_positive(self) -> Floats:
        """A bound on the values that are not negative; infinite if there are none."""
        return np.where(self.high >= 0, np.maximum(self.low, self.size), np.inf)


def enclose(tape: Tape, centres: Points, along: Points, across: Points | complex = 0j) -> Enclosure:
    """Bound the density over the parallelograms centre ± along ± across."""
    centres, along, across = np.broadcast_arrays(centres, along, across)
    parts = [slice(start, start + BLOCK) for start in range(0, max(len(centres), 1), BLOCK)]
    with np.errstate(all="ignore"):
        blocks = [_run(tape, centres[p], along[p], across[p]) for p in parts]
    return Enclosure(*np.concatenate(blocks, axis=1))


def _run(tape: Tape, centres: Points, along: Points, across: Points) -> Enclosure:
    results: list[Enclosure] = []
    for op in tape.operations:
        if isinstance(op, Linear):
            x, y = op.a * centres.real, op.b * centres.imag
            reach = sum(abs(op.a * v.real + op.b * v.imag) for v in (along, across))
            if op.a or op.b:
                reach = reach + ROUNDING / 4 * (abs(x) + abs(y) + abs(op.c) + reach)
                if (reach < TINY).any():
                    reach += TINY * _underflows(op, centres, along, across)
            value = _plain(x + y + op.c - reach, x + y + op.c + reach, np.zeros(len(x)))
        elif isinstance(op, Sum):
            value = _sum(op, results)
        elif isinstance(op, Product):
            value = _product(results[op.left], results[op.right])
        elif isinstance(op, Call):
            value = _call(op.function, results[op.argument])
        else:
            value = _choice(op, results[op.test], results[op.yes], results[op.no])
        results.append(value)
    return results[-1]


def _plain(low: Floats, high: Floats, roughness: Floats) -> Enclosure:
    return Enclosure(low, high, least_size(low, high), roughness)


def _underflows(op: Linear, *vectors: Points) -> NDArray[np.bool_]:
    """Where a term of a·x + b·y is not 0, but too small for a double."""
    parts = [(op.a, v.real) for v in vectors] + [(op.b, v.imag) for v in vectors]
    return np.asarray(np.any([(u != 0) & (abs(c * u) < TINY) for c, u in parts if c], axis=0))


def rounded_down(value: Floats, share: float = ROUNDING) -> Floats:
    """A lower bound on what was rounded to `value`, even if that underflowed or overflowed.

    An underflow keeps the sign, so +0 stands for nothing negative, and −0 for nothing positive.
    """
    below = np.minimum(value, HUGE) * (1 - share * np.sign(value)) - TINY
    return np.where(np.signbit(value), below, np.maximum(below, 0.0))


def _widened(low: Floats, high: Floats, share: float = ROUNDING) -> tuple[Floats, Floats]:
    return rounded_down(low, share), -rounded_down(-high, share)


def _sum(op: Sum, results: list[Enclosure]) -> Enclosure:
    factors = np.array([factor for factor, _ in op.terms])[:, None]
    lows, highs, sizes, roughness = np.array([results[p] for _, p in op.terms]).swapaxes(0, 1)
    share = ROUNDING * (1 + len(factors) / 8)  # each addition rounds too
    least, most = np.where(factors > 0, [lows, highs], [highs, lows]) * factors
    lows, highs = _widened(least, most, share)
    slack = share * abs(op.constant)
    low, high = lows.sum(axis=0) + (op.constant - slack), highs.sum(axis=0) + (op.constant + slack)
    defined = ~np.isnan(lows).any(axis=0)  # ∞ − ∞ is not that
    low, high = np.minimum(np.fmax(low, -np.inf), HUGE), np.maximum(np.fmin(high, np.inf), -HUGE)
    low, high = np.where(defined, [low, high], np.nan)
    total = _plain(low, high, roughness.max(axis=0))
    if len(factors) == 1 and not op.constant:
        return total._replace(size=rounded_down(abs(factors[0]) * sizes[0]))
    return total


def _product(u: Enclosure, v: Enclosure) -> Enclosure:
    corners = np.array([u.low * v.low, u.low * v.high, u.high * v.low, u.high * v.high])
    corners[np.isnan(corners) & ~np.isnan(u.low) & ~np.isnan(v.low)] = 0  # 0·∞
    size = np.fmax(rounded_down(u.size * v.size), 0)
    lows, highs = _widened(corners, corners)  # before `min`, which takes −0 and +0 for equal
    low, high = lows.min(axis=0), highs.max(axis=0)
    return Enclosure(low, high, size, np.maximum(u.roughness, v.roughness))


def _call(function: Function, u: Enclosure) -> Enclosure:
    first, last = function.domain
    low, high, roughness = np.maximum(u.low, first), np.minimum(u.high, last), u.roughness
    if function.scale and not function.jumps:
        spans = np.nan_to_num((high - low) / function.scale(u.size), nan=0.0, posinf=np.inf)
        roughness = np.maximum(roughness, spans)
    if function.range:
        least, most = _widened(*function.range(low, high))
    else:
        values = next(iter(function.derivatives(low + SAMPLES * (high - low))))
        least, most = np.fmin.reduce(values), np.fmax.reduce(values)
    if function.jumps:
        roughness = np.where(np.floor(low) < np.floor(high), np.inf, roughness)
    roughness = np.where((u.low >= first) & (u.high <= last), roughness, np.inf)
    least, most = np.where(low <= high, [least, most], np.nan)
    value = _plain(least, most, roughness)
    if function.pole:  # an odd one takes every value but those near 0
        farthest = next(iter(function.derivatives(np.maximum(-low, high))))
        return value._replace(size=np.maximum(value.size, rounded_down(farthest)))
    return value


def _choice(op: Choice, test: Enclosure, yes: Enclosure, no: Enclosure) -> Enclosure:
    low = np.maximum(yes.low, no.low) if op.kind == "max" else np.fmin(yes.low, no.low)
    high = np.minimum(yes.high, no.high) if op.kind == "min" else np.fmax(yes.high, no.high)
    size = np.fmin(yes.size, no.size)
    either = [size if op.kind == "abs" else low, high, size, np.full_like(low, np.inf)]
    surely = test.low > 0 if op.strict else test.low >= 0
    never = test.high <= 0 if op.strict else test.high < 0
    value = Enclosure(*np.where(surely, yes, np.where(never, no, either)))
    return value._replace(roughness=np.maximum(value.roughness, test.roughness))
