"""Arithmetic in a private mpmath context, and the loop that confirms an answer's digits."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath

from variational.errors import ConvergenceError
from variational.log import progress

# mpmath has no type hints, and each context has a number class of its own.
Real: TypeAlias = Any

# The first run has this many bits to spare, so that well-conditioned problems need only two runs.
_HEADROOM = 12
# Each run is at least this much finer than the one it is compared with.
_STRIDE = 24
# Doubles span 2,100 bits. An answer that loses twice as many is not merely ill-conditioned.
_MAX_LOSS = 4200

_thread = threading.local()


def context() -> Any:
    """Return this thread's own context; `mpmath.mp` is shared by all threads and by the caller."""
    if not hasattr(_thread, "context"):
        _thread.context = mpmath.MPContext()
    return _thread.context


def real(value: Fraction) -> Real:
    """Round a fraction to the working precision."""
    return context().fdiv(value.numerator, value.denominator)


def lost(ratio: Real) -> int:
    """Return the bits that cancel in a difference `ratio` times its terms. An exact 0 has none."""
    return max(0, -int(context().mag(ratio))) if ratio else 0


@dataclass(frozen=True)
class Answer:
    """The outcome of one run at one precision, in the user's units."""

    branch: str
    formula: str
    risk: Real
    length: Real
    multiplier: Real
    constants: dict[str, Real] = field(default_factory=dict)

    def agrees(self, other: "Answer", bits: int) -> bool:
        """Whether both have one form, and every number in it is the same to `bits` bits."""
        if (self.formula, list(self.constants)) != (other.formula, list(other.constants)):
            return False
        pairs = zip(self._numbers(), other._numbers(), strict=True)
        return all(x == y or abs(x - y) <= context().ldexp(abs(x), -bits) for x, y in pairs)

    def _numbers(self) -> list[Real]:
        return [self.risk, self.length, self.multiplier, *self.constants.values()]


def confirmed(run: Callable[[int], Answer], bits: int) -> Answer:
    """Call `run` with ever more bits until two answers agree to `bits`, and return the finer."""
    spare = _HEADROOM
    progress.info("solving with %d bits", bits + spare)
    rough = run(bits + spare)
    while spare < _MAX_LOSS:
        spare += max(_STRIDE, spare)
        progress.info("confirming the digits with %d bits", bits + spare)
        fine = run(bits + spare)
        if fine.agrees(rough, bits):
            return fine
        rough = fine
    raise ConvergenceError(
        f"the exact solution still changed at {bits + spare} bits of working precision, so its "
        "digits are not confirmed; use solve for this problem"
    )
