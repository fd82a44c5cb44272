"""What a density adds to a solve: Jacobi's test of the solution, and stubs at singular ends."""

import logging
import math
from dataclasses import replace

import numpy as np

from discrete.arrays import Points
from variational.bvp.error_estimate import Solution
from variational.bvp.refinement import Task
from variational.bvp.strategies import first_success
from variational.errors import ConvergenceError
from variational.field.curve import Curve
from variational.field.plane import as_points, as_rows, extra_lengths
from variational.region.boundary import ENDS
from variational.ritz.relax import Relaxed
from variational.ritz.stubs import stub_risks, untrimmed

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
    solution = _solved(task, guess)
    finer = replace(task.relaxer, spacing=task.relaxer.spacing / 2)
    for _ in range(MAX_SADDLES):
        if (control := finer.fit(as_rows(solution.curve.nodes))) is None:
            return solution
        check = finer.relax(control, task.max_extra, multiplier=solution.multiplier)
        margin = task.tol / 4 if check.passed_saddle else max(SPLINE_ACCURACY, task.tol)
        if not (check.converged and check.risk < solution.risk * (1 - margin)):
            return solution
        lower = _solved(task, check)
        if not lower.risk < solution.risk * (1 - task.tol / 4):
            return solution
        logger.info("the solution was a saddle, %.1e too high", solution.risk / lower.risk - 1)
        solution = lower
    raise ConvergenceError("each solution was a saddle, with a lower one beside it")


def _steps(task: Task, control: Points) -> Points:
    """The two stubs, in the direction of travel."""
    tips = control[[0, -1]]
    return np.asarray((tips - untrimmed(task.field, tips)) * [1, -1])


def _kink(task: Task, control: Points, tangents: Points) -> float:
    """What it costs that the stubs miss the curve's direction by θ: at most ∫ L θ² ds."""
    angles = np.angle(tangents * _steps(task, control).conj())
    return float(stub_risks(task.field, control[0], control[-1]) @ angles**2)


def _solved(task: Task, guess: Relaxed) -> Solution:
    if not _steps(task, as_points(guess.control)).any():
        return first_success(task, guess)
    for _ in range(MAX_AIMS):
        z = as_points(guess.control)
        if _kink(task, z, np.diff(z)[[0, -1]]) < KINK_SHARE * task.tol * guess.risk:
            break
        if (control := task.relaxer.fit(guess.points)) is None:
            break
        guess = task.relaxer.relax(control, task.max_extra, multiplier=guess.multiplier)
    wasted = float(extra_lengths(_steps(task, as_points(guess.control))).sum())
    return with_stubs(task, first_success(replace(task, max_extra=task.max_extra - wasted), guess))


def with_stubs(task: Task, inner: Solution) -> Solution:
    """A solution that stops short of an end, with the stub that leads there."""
    curve = inner.curve
    if not (steps := _steps(task, curve.nodes)).any():
        return inner
    risks = stub_risks(task.field, curve.nodes[0], curve.nodes[-1])
    if not (risk := inner.risk + float(risks.sum())) < math.inf:
        raise ConvergenceError("the density cannot be integrated up to an end")
    kink = _kink(task, curve.nodes, np.exp(1j * curve.headings[[0, -1]]))
    noise = STUB_NOISE * (1 + task.field.frame.offset) * float(risks.sum() / abs(steps).max())
    first, last = (int(step != 0) for step in steps)
    stubs = (
        [Curve.straight(ENDS[0], curve.nodes[0])] * first,
        [Curve.straight(curve.nodes[-1], ENDS[1])] * last,
    )
    touches = [t._replace(first=t.first + first, last=t.last + first) for t in curve.touches]
    return replace(
        inner,
        curve=Curve.joined([*stubs[0], curve, *stubs[1]], touches),
        risk=risk,
        extra_length=inner.extra_length + float(extra_lengths(steps).sum()),
        error=(inner.error * inner.risk + kink) / risk,
        rounding=(inner.rounding * inner.risk + noise) / risk,
        piece_risks=np.concatenate([risks[:first], inner.piece_risks, risks[1 : 1 + last]]),
    )
