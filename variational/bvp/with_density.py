"""What a density adds to a solve: Jacobi's test of the solution, and stubs at singular ends."""

import logging
import math
from dataclasses import replace

import numpy as np

from variational.bvp.curve import Curve
from variational.bvp.error_estimate import Solution
from variational.bvp.refinement import Task
from variational.bvp.strategies import first_success
from variational.errors import ConvergenceError
from variational.field.plane import Points, as_points, as_rows, extra_lengths
from variational.ritz.relax import Relaxed
from variational.ritz.stubs import ENDS, stub_risks

logger = logging.getLogger(__name__)

# A stub is aimed again, up to so many times, until its kink costs under this share of `tol`.
MAX_AIMS, KINK_SHARE = 12, 0.05
# The most saddles to descend from, one after another.
MAX_SADDLES = 4
# A spline is lower than a solution, and not merely less exact, by this share.
SPLINE_ACCURACY = 1e-6
# A stub's risk is good to this many times the rounding of its coordinates over its length.
STUB_NOISE = 2e-16


def local_minimum(task: Task, guess: Relaxed) -> Solution:
    """The solution near a spline, or the one that is reached by descending if that is a saddle."""
    solution = _with_stubs(task, guess)
    finer = replace(task.relaxer, spacing=task.relaxer.spacing / 2)
    for _ in range(MAX_SADDLES):
        if (control := finer.fit(as_rows(solution.curve.nodes))) is None:
            return solution
        check = finer.relax(control, task.max_extra, multiplier=solution.multiplier)
        margin = task.tol / 4 if check.passed_saddle else max(SPLINE_ACCURACY, task.tol)
        if not (check.converged and check.risk < solution.risk * (1 - margin)):
            return solution
        lower = _with_stubs(task, check)
        if not lower.risk < solution.risk * (1 - task.tol / 4):
            return solution
        logger.info("the solution was a saddle, %.1e too high", solution.risk / lower.risk - 1)
        solution = lower
    raise ConvergenceError("each solution was a saddle, with a lower one beside it")


def _steps(control: Points) -> Points:
    """The two stubs, in the direction of travel."""
    return np.asarray((control[[0, -1]] - ENDS) * [1, -1])


def _kink(task: Task, control: Points, tangents: Points) -> float:
    """What it costs that the stubs miss the curve's direction by θ: at most ∫ L θ² ds."""
    angles = np.angle(tangents * _steps(control).conj())
    return float(stub_risks(task.field, control[0], control[-1]) @ angles**2)


def _with_stubs(task: Task, guess: Relaxed) -> Solution:
    if not _steps(as_points(guess.control)).any():
        return first_success(task, guess)
    for _ in range(MAX_AIMS):
        z = as_points(guess.control)
        if _kink(task, z, np.diff(z)[[0, -1]]) < KINK_SHARE * task.tol * guess.risk:
            break
        if (control := task.relaxer.fit(guess.points)) is None:
            break
        guess = task.relaxer.relax(control, task.max_extra, multiplier=guess.multiplier)
    z = as_points(guess.control)
    steps, risks = _steps(z), stub_risks(task.field, z[0], z[-1])
    wasted = float(extra_lengths(steps).sum())
    inner = first_success(replace(task, max_extra=task.max_extra - wasted), guess)
    curve, risk = inner.curve, inner.risk + float(risks.sum())
    kink = _kink(task, z, np.exp(1j * curve.headings[[0, -1]]))
    noise = STUB_NOISE * (1 + task.field.frame.offset) * float(risks.sum() / abs(steps).max())
    if not risk < math.inf:
        raise ConvergenceError("the density cannot be integrated up to an end")
    straight = np.zeros((2, 6), dtype=complex)
    straight[:, 1] = steps
    # A stub has one more node and one more piece at its end of each array.
    kept = np.ones(len(curve.nodes) + 2, dtype=bool)
    kept[[0, -1]] = steps != 0
    pieces = np.delete(kept, 1)
    whole = Curve(
        np.concatenate([ENDS[:1], curve.nodes, ENDS[1:]])[kept],
        np.pad(curve.headings, 1, mode="edge")[kept],
        np.concatenate([straight[:1], curve.coefficients, straight[1:]])[pieces],
    )
    return replace(
        inner,
        curve=whole,
        risk=risk,
        extra_length=task.max_extra if inner.active else inner.extra_length + wasted,
        error=(inner.error * inner.risk + kink) / risk,
        rounding=(inner.rounding * inner.risk + noise) / risk,
        piece_risks=np.concatenate([risks[:1], inner.piece_risks, risks[1:]])[pieces],
    )
