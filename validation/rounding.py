"""What the rounding of a polyline's vertices can explain, and what rounding they seem to have.

A polyline stands for every path whose vertices are within the rounding of its own. It is too long
only if all of those are, and too risky only if all that keep the limit are.
"""

import math

import numpy as np

from discrete.arrays import Floats, Points
from validation.cone_program import Estimate, estimates
from validation.geometry import resolution
from variational.field.plane import as_points, as_rows
from variational.field.risk import Field
from variational.grid.risks import path_risk, user_risks
from variational.problem import Problem

# In chords. It covers single precision, and six decimals when the chord is near 1 or longer.
DEFAULT = 1e-6
# In chords. Coordinates with fewer digits than this were chosen, not rounded.
COARSEST = 0.02
# The risk is linearised about the polyline. What that can save is taken as at most this many times
# what it predicts.
MODEL_SAFETY = 2
# The multiplier on length changes by this factor, so many times, to meet the limit.
MULTIPLIER_STEP, MULTIPLIER_TRIES = 4, 5
# A search for a path ends when it has this share of all that there is to gain left.
NEAR_ENOUGH = 1e-3


def default_rounding(problem: Problem) -> float:
    return max(DEFAULT * problem.chord, resolution(problem))


def apparent_rounding(problem: Problem, vertices: Floats) -> tuple[float, str] | None:
    """How far the vertices have moved if they were rounded to the digits they show, and those."""
    values = abs(vertices[vertices != 0])
    if not values.size:
        return None
    leading = np.ceil(np.log10(values)) - 1  # the place of the first digit; 1 is 0.999…
    top, steps = int(leading.max()), []

    def multiples(step: Floats | float) -> bool:
        units = values / step
        return bool((abs(units - np.round(units)) <= 1e-14 * units).all())

    # Beyond 12 digits, a double cannot tell a multiple from any other number.
    for digits in range(12, 0, -1):
        step = 10.0 ** (top + 1 - digits)
        if multiples(step):
            steps.append((step, f"are multiples of {step:g}"))
        if multiples(10.0 ** (leading + 1 - digits)):
            steps.append((step, f"have {digits} significant digits"))
    with np.errstate(over="ignore"):
        if (values.astype(np.float32) == values).all():
            steps.append((float(np.spacing(np.float32(values.max()))), "are in single precision"))
    if not steps:
        return None
    step, digits_shown = max(steps, key=lambda entry: entry[0])
    # Half a step in both x and y, to two digits and no less.
    distance = float(f"{1.05 * step / math.sqrt(2):.2g}")
    return (distance, digits_shown) if distance <= COARSEST * problem.chord else None


def shortest(vertices: Floats, rounding: float, limit: float) -> Estimate:
    """The shortest path within the rounding, as closely as it takes to compare it with `limit`."""
    for estimate in estimates(as_points(vertices), rounding):
        if estimate.value <= limit or estimate.bound > limit:
            break
    return estimate


def _least(
    points: Points, rounding: float, weights: Floats | float, slopes: Points | complex
) -> Points:
    first = None
    for estimate in estimates(points, rounding, weights, slopes):
        first = first or estimate
        if estimate.value - estimate.bound <= NEAR_ENOUGH * (first.value - estimate.value):
            break
    return estimate.points


def _length(points: Points) -> float:
    return math.fsum(abs(np.diff(points)))


def _linearised(problem: Problem, points: Points, rounding: float) -> tuple[Floats, Points]:
    """The mean of L on each segment, and the change of risk as a vertex moves at fixed lengths."""
    field, count = Field.of(problem), len(points) - 1
    tails = np.arange(count)

    def mean(starts: Points, ends: Points) -> Floats:
        # A segment of no length has no mean, so it is given a little.
        ends = np.where(abs(ends - starts) < rounding / 4, starts + rounding / 2, ends)
        both = as_rows(np.concatenate([starts, ends]))
        return np.asarray(
            user_risks(problem, field, both, tails, tails + count) / abs(ends - starts)
        )

    starts, ends, slopes = points[:-1], points[1:], np.zeros_like(points)
    weights, lengths = mean(starts, ends), abs(ends - starts)
    with np.errstate(invalid="ignore"):
        for axis in (1, 1j):
            move = axis * rounding
            slopes[:-1] += axis * lengths * (mean(starts + move, ends) - weights) / rounding
            slopes[1:] += axis * lengths * (mean(starts, ends + move) - weights) / rounding
    return weights, np.nan_to_num(slopes, nan=0, posinf=0, neginf=0)


def less_risky(
    problem: Problem, vertices: Floats, rounding: float, risk: float, goal: float, multiplier: float
) -> float:
    """The risk of a path within the rounding and the limit, at or below `goal` if one is found.

    `risk` is that of `vertices`, and is returned if no such path comes near. The search starts at
    the optimum's `multiplier`.
    """
    points, limit = as_points(vertices), problem.max_length or math.inf
    weights, slopes = _linearised(problem, points, rounding)
    if np.isfinite(weights).all() and weights.min() > 0:
        rough = next(estimates(points, rounding, weights, slopes))
        if risk - MODEL_SAFETY * (rough.value - rough.bound) > goal:
            return risk
    # The zigzags of rounding would exaggerate the slopes, so they are taken on the taut path.
    taut = _least(points, rounding, 1.0, 0j)
    if _length(taut) > limit:
        taut = shortest(vertices, rounding, limit).points
    least = path_risk(problem, as_rows(taut))
    weights, slopes = _linearised(problem, taut, rounding)
    if not (np.isfinite(weights).all() and weights.min() > 0):
        return least
    within, beyond, factor = taut, None, float(MULTIPLIER_STEP)
    multiplier = min(multiplier, float(weights.max() / np.finfo(float).eps))
    for _ in range(MULTIPLIER_TRIES):
        if least <= goal:
            break
        trial = _least(points, rounding, weights + multiplier, slopes)
        if _length(trial) <= limit:
            within, multiplier = trial, multiplier / factor
        else:
            beyond, multiplier = trial, multiplier * factor or float(weights.min())
        trial = within
        if beyond is not None and (room := limit - _length(within)) > 0:
            # Length is convex, so this blend of the two keeps the limit.
            trial = within + (beyond - within) * room / (_length(beyond) - _length(within))
            factor = math.sqrt(factor)
        least = min(least, path_risk(problem, as_rows(trial)))
        if not multiplier:
            break
    return least
