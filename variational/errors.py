"""What the solvers raise and warn."""


class ProblemError(ValueError):
    """The input is malformed, or no path satisfies it."""


class NoOptimum(Exception):
    """Without a length limit a longer path is always better, so no path is the best.

    `infimum` is the risk that ever longer paths approach.
    """

    def __init__(self, message: str, infimum: float) -> None:
        # Both go into `args`, so that the exception survives pickling.
        super().__init__(message, infimum)
        self.infimum = infimum

    def __str__(self) -> str:
        return str(self.args[0])


class ConvergenceError(RuntimeError):
    """The solver could not reach an answer that passes its own checks."""


class SearchWarning(UserWarning):
    """A cap cut the search over routes short, so a better route may exist."""
