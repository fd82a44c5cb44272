"""Whether a polyline keeps to the ends, the limit and the shapes, and avoids the radars."""

import math

from discrete.arrays import Floats
from validation.findings import Check
from validation.geometry import distances_to, resolution, segment_lengths
from validation.rounding import shortest
from validation.trespass import worst_trespass
from variational.problem import Problem

# NumPy sums pairwise, so even a million terms lose less than this share.
SUM_ACCURACY = 1e-14
REVERSED = "the path runs from the end to the start; reverse it"
SWAPPED = "the path joins the ends with x and y swapped; give each vertex as (x, y)"


def feasibility(problem: Problem, vertices: Floats, risk: float, rounding: float) -> list[Check]:
    """Check a polyline of the given `risk`, each of whose vertices may be `rounding` off."""
    rounding = max(rounding, resolution(problem))
    return [
        _ends(problem, vertices, rounding),
        _length(problem, vertices, rounding),
        _clearance(problem, vertices, risk),
        *([_region(problem, vertices, rounding)] if problem._constraints else []),
    ]


def problem_as_solved(problem: Problem, vertices: Floats) -> Problem:
    """The nearest problem for which the polyline is feasible with no allowance."""
    start, end, limit = vertices[0], vertices[-1], problem.max_length
    if limit is not None:
        limit = max(limit, math.fsum(segment_lengths(vertices)), math.dist(start, end))
    if problem._constraints:  # an end that has moved may be within a shape
        start, end = problem.start, problem.end
    return problem.replace(start=start, end=end, max_length=limit)


def _ends(problem: Problem, vertices: Floats, rounding: float) -> Check:
    first, last = vertices[0], vertices[-1]
    gaps = {"start": math.dist(first, problem.start), "end": math.dist(last, problem.end)}
    missed = [f"the {name} by {gap:.3g}" for name, gap in gaps.items() if gap > rounding]
    if not missed:
        return Check("ends", True, f"met (rounding allowance {rounding:.2g})")
    if max(math.dist(last, problem.start), math.dist(first, problem.end)) <= rounding:
        return Check("ends", False, REVERSED)
    if max(math.dist(first[::-1], problem.start), math.dist(last[::-1], problem.end)) <= rounding:
        return Check("ends", False, SWAPPED)
    detail = f"misses {' and '.join(missed)} (rounding allowance {rounding:.2g})"
    return Check("ends", False, detail)


def _length(problem: Problem, vertices: Floats, rounding: float) -> Check:
    if problem.max_length is None:
        return Check("length", True, "no limit")
    limit = problem.max_length
    over = math.fsum(segment_lengths(vertices)) - limit
    if over <= 0:
        return Check("length", True, f"within the limit {limit:.10g}")
    # The sums of the bound carry their own rounding.
    reach = limit * (1 + SUM_ACCURACY)
    within = shortest(vertices, rounding, reach).bound <= reach
    explains = "explains" if within else "cannot explain"
    detail = (
        f"{over:.3g} over the limit {limit:.10g}, which a rounding of {rounding:.2g} {explains}"
    )
    return Check("length", within, detail)


def _region(problem: Problem, vertices: Floats, rounding: float) -> Check:
    allowance = f"(rounding allowance {rounding:.2g})"
    if (trespass := worst_trespass(problem, vertices, rounding)) is None:
        return Check("region", True, f"keeps to the shapes {allowance}")
    return Check("region", False, f"{trespass} {allowance}")


def _clearance(problem: Problem, vertices: Floats, risk: float) -> Check:
    present = [index for index, radar in enumerate(problem.radars) if radar.sigma > 0]
    detail = "no radars"
    if present:
        distances = distances_to(problem.radar_table[present, :2], vertices)
        index, gap = present[distances.argmin()], float(distances.min())
        x, y = problem.radar_table[index, :2]
        name = f"radars[{index}] at ({x:.10g}, {y:.10g})"
        if gap <= resolution(problem):
            return Check("clearance", False, f"passes through {name}")
        detail = f"{gap:.3g} from the nearest radar, {name}"
    if not math.isfinite(risk):
        cause = "it meets a place where the density is undefined or not positive"
        cause = detail if problem.density is None else cause
        return Check("clearance", False, f"its risk is not finite: {cause}")
    return Check("clearance", True, detail)
