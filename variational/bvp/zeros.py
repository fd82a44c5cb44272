"""The risk that paths approach as they run into a place where L vanishes or dies away.

The barrier L + ε²/L holds a path in a valley short of that. Its least risk is then the infimum plus
a series in ε, which Richardson's extrapolation removes.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from variational.bvp.refinement import Task
from variational.ritz.relax import SPACING, Relaxed

# ε starts at this many times what counts as vanished, and falls by RATIO at most so many times.
FIRST_LEVEL, RATIO, MAX_LEVELS = 3, 3, 18
# The powers of ε in the series. The second 2 is for ε² log ε, which a simple zero gives.
POWERS = (1, 2, 2)
# The error that is aimed at, about that of polylines this fine; and the work allowed for that.
ACCURACY, FINE_SPACING, MAX_WORK = 1e-7, SPACING / 6, 1e9
# A path has left the zeros if L stays above this many times ε.
CLEAR = 30


class Extrapolation(NamedTuple):
    """The last polyline; and if it is still beside a zero, the infimum and its relative error."""

    path: Relaxed
    infimum: float = math.nan
    error: float = math.inf


def past_the_barrier(task: Task, guess: Relaxed) -> Extrapolation:
    """Follow a vanishing polyline as ε falls."""
    level, row = FIRST_LEVEL * task.relaxer.vanished, list[float]()
    best, left = Extrapolation(guess), MAX_WORK
    for _ in range(MAX_LEVELS):
        for spacing in (SPACING, FINE_SPACING):
            guess = replace(task.relaxer, barrier=level).relax(
                guess.points,
                task.max_extra,
                multiplier=guess.multiplier,
                spacing=spacing,
                rough=spacing == SPACING,
                max_work=left,
            )
            left -= guess.work
        if not guess.converged:
            break
        if guess.least_density > CLEAR * level:
            return Extrapolation(replace(guess, status="exhausted"))
        before, row = row, [guess.risk]
        for power, last in zip(POWERS, before, strict=False):
            row.append(row[-1] + (row[-1] - last) / (RATIO**power - 1))
        # A term that is left falls at least as fast as ε.
        error = abs(row[-1] / before[-1] - 1) / (RATIO - 1) if before else math.inf
        if error < best.error:
            best = Extrapolation(guess, row[-1], max(error, ACCURACY))
        if error < ACCURACY:
            break
        level /= RATIO
    return best
