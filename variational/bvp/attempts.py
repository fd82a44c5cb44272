"""Gets `solve_bvp` to converge in a route, from ever finer polylines.

A finer one starts Newton's method nearer, and tells a contact that is barely made from one that is
barely missed. So whatever fails, the remedy is the same.
"""

import logging
from dataclasses import replace

from variational.bvp.continuation import NO_SIGN, by_continuation
from variational.bvp.error_estimate import Solution
from variational.bvp.refinement import Task, refine
from variational.errors import ConvergenceError
from variational.ritz.relax import FAR, SPACING, Relaxed

logger = logging.getLogger(__name__)

# Each polyline has sides this many times shorter than the last, and there are at most so many.
FINER, MAX_POLYLINES = 2, 7
# Where the curvature may be positive, the first has sides this short. Jacobi's condition holds on
# it, and a saddle that it took for a minimum would be within about 1e-8 of one.
JACOBI_SPACING = SPACING / 4
# A descent may take this share of the work that is left.
DESCENT_SHARE = 1 / 3


def solved(task: Task, guess: Relaxed) -> Solution:
    """The solution near a polyline, which has passed every check. The error names each failure."""
    spacing = guess.spacing if task.field.subharmonic else min(guess.spacing, JACOBI_SPACING)
    causes, settled = list[str](), guess.converged
    for _ in range(MAX_POLYLINES):
        if guess.status != "vanishing" and (spacing < guess.spacing or guess.status != "converged"):
            guess = task.relaxer.relax(
                guess.points,
                task.max_extra,
                multiplier=guess.multiplier,
                spacing=spacing,
                max_work=DESCENT_SHARE * task.budget.left,
            )
            task.budget.spent += guess.work
        # A polyline that did converge on a coarser mesh is near enough for one try.
        near, settled = settled and guess.status == "exhausted", guess.converged
        if not (near or settled):
            causes.append("its polyline did not settle")
            break
        try:
            solution = _from_polyline(task, guess)
        except ConvergenceError as error:
            logger.info("from %d vertices, %s", len(guess.points), error)
            causes.append(str(error))
        else:
            nodes = len(solution.curve.nodes)
            logger.info("solve_bvp succeeded: %d nodes, error %.0e", nodes, solution.error)
            return solution
        spacing /= FINER
    raise ConvergenceError("; ".join(dict.fromkeys(causes)))


def _from_polyline(task: Task, guess: Relaxed) -> Solution:
    """Try the case that it suggests, and the other if λ < 0 or the path is too long."""
    far = guess.extra_length > FAR * task.field.size
    if far and guess.multiplier <= 0:
        return by_continuation(task, guess)
    for active in (True, False) if guess.multiplier > 0 else (False, True):
        solution = refine(task, guess, task.max_extra if active else None)
        if active and solution.multiplier >= -NO_SIGN * solution.least_density:
            return replace(solution, multiplier=max(solution.multiplier, 0.0))
        if not active and solution.extra_length <= task.max_extra:
            return solution
        if far:
            return by_continuation(task, guess)
    raise ConvergenceError("the limit came out neither active nor slack")
