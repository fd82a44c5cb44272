"""What reports are made of: timed attempts to solve, and checks that pass or fail."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from variational import checks
from variational.errors import ProblemError

T = TypeVar("T")

# The report calls its grid's error "about 1%", and takes that as agreement.
TOLERANCE = 0.01


@dataclass(frozen=True)
class Check:
    """One condition of a verdict, and what was found."""

    name: str
    passed: bool
    detail: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "passed", bool(self.passed))  # NumPy's bool is not JSON

    def __str__(self) -> str:
        return f"{self.name}: {self.detail}"


@dataclass(frozen=True)
class Attempt(Generic[T]):
    """A solver's `result`, or the `error` that it raised, and its time in `seconds`."""

    result: T | None
    error: Exception | None
    seconds: float

    @property
    def failure(self) -> str | None:
        return None if self.error is None else f"{type(self.error).__name__}: {self.error}"


def attempt(solver: Callable[[], T]) -> Attempt[T]:
    """Run `solver`. Any exception, a bug's too, is a finding about the solver."""
    began = time.perf_counter()
    try:
        return Attempt(solver(), None, time.perf_counter() - began)
    except Exception as error:
        # The traceback would keep a failed search's arrays alive.
        return Attempt(None, error.with_traceback(None), time.perf_counter() - began)


def excess(risk: float, optimum: float) -> float:
    """Return risk/optimum − 1, also for an optimum of 0.

    >>> excess(3.0, 2.0), excess(0.0, 0.0), excess(1.0, 0.0)
    (0.5, 0.0, inf)
    """
    if optimum == 0:
        return 0.0 if risk == 0 else risk * math.inf
    return risk / optimum - 1


def percent(share: float) -> str:
    """Show a relative error as a percentage, or as a power of ten if it is tiny.

    >>> percent(0.010264), percent(-3.2e-11), percent(0.0)
    ('1.03%', '-3.2e-11', '0')
    """
    if share == 0 or not math.isfinite(share):
        return f"{share:g}"
    return f"{share:.1e}" if abs(share) < 1e-4 else f"{float(f'{100 * share:.3g}'):g}%"


def allowances(tolerance: object, rounding: object = None) -> tuple[float, float | None]:
    """The checked `tolerance` and `rounding` of a verdict."""
    share = _non_negative("tolerance", tolerance, "0.01 for 1%")
    if rounding is None:
        return share, None
    return share, _non_negative("rounding", rounding, "1e-3 for three decimals")


def _non_negative(name: str, value: object, example: str) -> float:
    number = checks.finite(name, value)
    if number < 0:
        raise ProblemError(f"{name} is {number:g}; use 0 or more, such as {example}")
    return number
