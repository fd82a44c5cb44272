"""What the solvers and the readers raise and warn."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_subject: ContextVar[str] = ContextVar("subject", default="")
_quiet: ContextVar[bool] = ContextVar("quiet", default=False)


class ProblemError(ValueError):
    """The input is malformed, or no path satisfies it. A `ValueError`.

    Examples
    --------
    >>> from variational import Problem
    >>> Problem((0, 0), (2, 0), max_length=1.9)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    variational.errors.ProblemError: max_length 1.9 is shorter than the straight line ...
    """


class NoOptimum(Exception):
    """No path is the best: a longer one is always better, or one nearer to where L vanishes.

    Parameters
    ----------
    message : str
        The text of the error.
    infimum : float
        The risk that ever better paths approach. This and the next two are attributes as well.
    lower_bound : float
        No path has less risk, on any route.
    proved : bool
        Whether `lower_bound` is within the tolerance of `infimum`.

    Examples
    --------
    >>> from variational import Problem, solve
    >>> try:
    ...     solve(Problem((-1, 0), (1, 0), [(0, 0)], exponent=4))
    ... except NoOptimum as error:
    ...     print(round(error.infimum, 6))
    0.666667
    """

    def __init__(
        self, message: str, infimum: float, lower_bound: float = 0.0, proved: bool = False
    ) -> None:
        # These go into `args`, so that the exception survives pickling; the rest is in its state.
        super().__init__(message, infimum)
        self.infimum, self.lower_bound, self.proved = float(infimum), float(lower_bound), proved

    def __str__(self) -> str:
        return str(self.args[0])


class ConvergenceError(RuntimeError):
    """The solver could not reach an answer that passes its own checks. A `RuntimeError`.

    Examples
    --------
    >>> from variational import Problem, solve
    >>> solve(Problem((-1, 0), (1, 0), [(-1 + 1e-9, 0)], max_length=2.5))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    variational.errors.ConvergenceError: rounding of coordinates limits the accuracy ...
    """


class SearchWarning(UserWarning):
    """A cap cut the search over routes short, so a better route may exist.

    Examples
    --------
    To have it raised as an error:

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", SearchWarning)
    """


class InputWarning(UserWarning):
    """A file or a table was read in the likeliest way, but could mean something else.

    Examples
    --------
    To have it raised as an error:

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", InputWarning)
    """


def warn(doubt: object) -> None:
    """Issue an `InputWarning` from the caller's own line, outside this package."""
    if _quiet.get():
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(("variational.", "validation.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(f"{_subject.get()}{doubt}", InputWarning, stacklevel=level)


@contextmanager
def about(file: str | os.PathLike[str]) -> Iterator[None]:
    """Begin each `ProblemError` and `InputWarning` from within with the name of a file."""
    token = _subject.set(f"{os.fspath(file)}: ")
    try:
        yield
    except ProblemError as error:
        raise ProblemError(f"{_subject.get()}{error}") from None
    finally:
        _subject.reset(token)


@contextmanager
def already_warned(warned: bool) -> Iterator[None]:
    """Issue no `InputWarning` from within, if the user has had it before."""
    token = _quiet.set(warned)
    try:
        yield
    finally:
        _quiet.reset(token)
