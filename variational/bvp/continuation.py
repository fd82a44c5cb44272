"""Continuation in the length: prescribe it, and move it until λ = 0 or it meets the limit.

This is well posed where the free length is not: a path that swings very far out hardly feels how
far. λ/L is then linear in 1/length, which the secant method is given.
"""

import math
from dataclasses import replace

import numpy as np

from variational.bvp.error_estimate import Solution
from variational.bvp.refinement import Task, refine
from variational.errors import ConvergenceError
from variational.field.plane import as_points, as_rows
from variational.ritz.relax import Relaxed

# λ/L this close to 0 has no sign that the mesh can tell. Calling it 0 costs only its square.
NO_SIGN = 1e-8
# The secant method needs two points; the second has 1/length this much away from the first.
FIRST_CHANGE = 0.1
# It has converged when it would change the length by less than the first share; or by less than
# the second, if rounding keeps the changes from halving, as it does for a very far swing.
CONVERGED, STAGNATED = 1e-7, 0.01
# A step may lengthen a loop much more than shorten it, which would fold it into the field.
MOST_GROWTH, MOST_SHRINKAGE = 30, 3
# By the logarithm of its distance, a leg's first 30% stays, and the next 40% takes up the change.
FIXED_PART, STRETCHED_PART = 0.3, 0.4
# At that growth, enough steps to cross the range of lengths twice and then converge.
MAX_STEPS = 25


def by_continuation(task: Task, guess: Relaxed) -> Solution:
    """The solution in the polyline's route, through a sequence of prescribed lengths."""
    extra_length, previous = min(guess.extra_length, task.max_extra), None
    change = math.inf
    for _ in range(MAX_STEPS):
        if not 0 < extra_length < math.inf:
            break
        held = refine(task, resized(task, guess, extra_length), extra_length)
        ratio, inverse = held.multiplier / held.least_density, 1 / extra_length
        if extra_length == task.max_extra and ratio >= -NO_SIGN:
            return replace(held, multiplier=max(held.multiplier, 0.0))
        if previous is None or previous[0] == ratio:
            proposal = inverse * (1 - FIRST_CHANGE if ratio > 0 else 1 + FIRST_CHANGE)
        else:
            proposal = inverse - ratio * (inverse - previous[1]) / (ratio - previous[0])
            change, before = abs(proposal / inverse - 1), change
            if abs(ratio) < NO_SIGN and (change < CONVERGED or before / 2 < change < STAGNATED):
                return replace(held, multiplier=0.0, active=False)
        previous = ratio, inverse
        proposal = min(max(proposal, inverse / MOST_GROWTH), MOST_SHRINKAGE * inverse)
        extra_length = min(1 / proposal, task.max_extra)
    raise ConvergenceError("continuation in the length did not reach λ = 0 or the limit")


def resized(task: Task, guess: Relaxed, extra_length: float) -> Relaxed:
    """A polyline that swings far out, with its loop scaled to about another e.

    Far from every radar a path is a loop on two straight legs, and has the same shape at any size.
    """
    z = as_points(guess.points)
    depth = np.log(np.maximum(abs(z) / task.field.size, 1))
    part = np.clip((depth / depth.max() - FIXED_PART) / STRETCHED_PART, 0, 1)
    scaled = z * (extra_length / guess.extra_length) ** part
    return replace(
        guess,
        points=as_rows(scaled),
        curvatures=guess.curvatures * abs(np.diff(z) / np.diff(scaled)),
        extra_length=extra_length,
        multiplier=0.0,
    )
