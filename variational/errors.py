"""What the solvers raise and warn."""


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
    """Without a length limit a longer path is always better, so no path is the best.

    Parameters
    ----------
    message : str
        The text of the error.
    infimum : float
        The risk that ever longer paths approach. This and the next two are attributes as well.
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
