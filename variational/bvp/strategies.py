"""The ways of getting `solve_bvp` to converge in a route, in the order in which they are tried."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from variational.bvp.continuation import NO_SIGN, by_continuation
from variational.bvp.error_estimate import Solution
from variational.bvp.refinement import Task, refine
from variational.errors import ConvergenceError
from variational.ritz.relax import FAR, Relaxed

logger = logging.getLogger(__name__)


class Strategy(NamedTuple):
    """`solve` returns a solution that has passed every check, or raises `ConvergenceError`."""

    name: str
    solve: Callable[[Task, Relaxed], Solution]


def _by_collocation(task: Task, guess: Relaxed, *, halvings: int) -> Solution:
    """Try the case that the spline suggests, and the other if λ < 0 or the path is too long."""
    if guess.multiplier <= 0 and guess.extra_length > FAR * task.field.size:
        raise ConvergenceError("the path swings too far out to be solved with a free length")
    relaxer = replace(task.relaxer, hold_route=True)
    for _ in range(halvings):
        relaxer = replace(relaxer, spacing=relaxer.spacing / 2)
        guess = relaxer.relax(guess.control, task.max_extra, multiplier=guess.multiplier)
    for active in (True, False) if guess.multiplier > 0 else (False, True):
        solution = refine(task, guess, task.max_extra if active else None)
        if active and solution.multiplier >= -NO_SIGN * solution.least_density:
            return replace(solution, multiplier=max(solution.multiplier, 0.0))
        if not active and solution.extra_length <= task.max_extra:
            return solution
    raise ConvergenceError("the limit came out neither active nor slack")


STRATEGIES = (
    Strategy("collocation from the spline", partial(_by_collocation, halvings=0)),
    Strategy("collocation from a spline twice as fine", partial(_by_collocation, halvings=1)),
    Strategy("collocation from a spline four times as fine", partial(_by_collocation, halvings=2)),
    Strategy("continuation in the length", by_continuation),
)


def first_success(task: Task, guess: Relaxed) -> Solution:
    """The solution of the first strategy that works. The error names each distinct failure."""
    causes = []
    for name, solve in STRATEGIES:
        try:
            solution = solve(task, guess)
        except ConvergenceError as error:
            logger.info("%s failed: %s", name, error)
            causes.append(str(error))
        else:
            nodes = len(solution.curve.nodes)
            logger.info("%s succeeded: %d nodes, error %.0e", name, nodes, solution.error)
            return solution
    raise ConvergenceError("; ".join(dict.fromkeys(causes)))
