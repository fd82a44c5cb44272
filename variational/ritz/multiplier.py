"""Chooses the λ of a Newton step, so that the step meets the length limit."""

import math
from typing import NamedTuple

from variational.ritz._kernels import Spline

# With a cutoff, λ rises by at most this factor a step, so that the spline keeps up with it.
# In a steep field L changes faster as the spline moves, and the factor is raised to that power.
MAX_RISE = 8
# λ stops rising once the route's value is this many times the cutoff: enough to rule it out.
RULED_OUT = 1.2
# L + λ changes by at most e³ ≈ 20 in one iteration; this many cover the range of a field.
MAX_LOG_CHANGE = 3.0
MAX_ITERATIONS = 15
# The iteration ends at this relative change in L + λ and miss of e. The next step mends the rest.
MULTIPLIER_ACCURACY = 1e-4
LENGTH_ACCURACY = 1e-3


class NewtonStep(NamedTuple):
    """The λ of the step that is left in a spline, and twice the decrease that it predicts."""

    multiplier: float
    predicted_decrease: float
    meets_limit: bool  # or λ = 0, and it stays within


def step_to_length(spline: Spline, multiplier: float, extra_length: float) -> NewtonStep | None:
    """The step that makes e equal to `extra_length`; λ may have either sign."""
    step = spline.constrained_step(multiplier, extra_length)
    return None if step is None else NewtonStep(*step, meets_limit=True)


def step_within_limit(
    spline: Spline,
    multiplier: float,
    max_extra: float,
    cutoff: float,
    lowest: float,
    steepness: float,
) -> NewtonStep | None:
    """The step that keeps e within `max_extra`, or moves it that way. None if degenerate."""
    # λ rises without end in a route that cannot meet the limit. It waits while it is high enough
    # to show that, so that the descent can finish the proof.
    highest = MAX_RISE**steepness * (multiplier + spline.least_density)
    highest = math.inf if cutoff == math.inf else highest
    penalty = multiplier * (spline.extra_length - max_extra)
    if penalty > 0 and spline.risk + penalty > RULED_OUT * cutoff:
        highest = multiplier
    # A trust region: far out, where L is tiny, nothing but λ keeps the step in bounds.
    target = min(max(max_extra, spline.extra_length / 2), 1.5 * spline.extra_length + 1)
    step = _solve_for_multiplier(
        spline, max(multiplier, lowest), target, lowest, max(highest, lowest)
    )
    if step is not None and target != max_extra and step.multiplier > lowest:
        return step._replace(meets_limit=False)
    return step


def _solve_for_multiplier(
    spline: Spline, proposal: float, target: float, lowest: float, highest: float
) -> NewtonStep | None:
    """Find the λ from `lowest` to `highest` whose step brings e to `target`.

    e is close to a power of L + λ both for a tight limit and for a vast one, so Newton's method
    runs on their logarithms, within a bracket.
    """
    base = spline.least_density
    low, high = 0.0, math.inf
    for _ in range(MAX_ITERATIONS):
        multiplier = proposal
        if (prediction := spline.newton_step(multiplier)) is None:
            return None
        decrease, extra_length, response = prediction
        total = base + multiplier
        if extra_length <= target and multiplier == lowest:
            return NewtonStep(multiplier, decrease, meets_limit=True)
        if extra_length > target and multiplier >= highest:
            break
        change = -MAX_LOG_CHANGE
        if extra_length > 0 and response < 0:
            change = math.log(target / extra_length) * extra_length / (response * total)
        if abs(change) < MULTIPLIER_ACCURACY and abs(extra_length / target - 1) < LENGTH_ACCURACY:
            return NewtonStep(multiplier, decrease, meets_limit=True)
        low, high = (total, high) if extra_length > target else (low, total)
        total *= math.exp(min(max(change, -MAX_LOG_CHANGE), MAX_LOG_CHANGE))
        if not low < total < high and low > 0 and high < math.inf:
            total = math.sqrt(low) * math.sqrt(high)
        proposal = min(max(total - base, lowest), highest)
    return NewtonStep(multiplier, decrease, meets_limit=False)
