"""Takes no solver at its word: is its path feasible, and has it the risk and length claimed?"""

import math
from collections.abc import Iterator

from discrete.arrays import Floats
from validation.findings import Check, excess, percent
from validation.geometry import SAMPLES, resolution, segment_lengths
from validation.remeasure import Measure, measure_trajectory
from validation.trespass import worst_trespass
from variational.exact import ExactSolution
from variational.grid.search import DiscretePath
from variational.problem import Problem
from variational.trajectory import Trajectory

# Risks that differ by less are equal: ten times the accuracy to which `solve` works.
RISK_ACCURACY = 1e-7
# A smooth path's ends, length and risk are measured on an interpolant, to this share.
SMOOTH_ACCURACY = 1e-6
# A polyline's ends and length carry only the rounding of sums, and the search's allowance for it.
SUM_ACCURACY = 1e-10


def risk_noise(problem: Problem, measure: Measure) -> float:
    """The share of a path's risk that the rounding of its coordinates leaves open.

    It matters only for map coordinates, where a small field lies far from the origin.
    """
    nearest = min(measure.clearance, measure.length)
    steepest = float(problem.radar_table[:, 3].max(initial=1))
    # Capped, so that a path all but on a radar cannot excuse whatever risk it claims.
    return min(steepest * resolution(problem) / nearest, 1e-4) if nearest > 0 else 0.0


def audit_discrete(problem: Problem, path: DiscretePath, measure: Measure) -> list[str]:
    """Return what is wrong with a grid path."""
    return [
        *_infeasibility(problem, path.vertices, measure.length, SUM_ACCURACY),
        *_trespass(problem, path.vertices, SUM_ACCURACY * measure.length),
        *_false_length(problem, path.length, measure, SUM_ACCURACY),
        *false_risk(problem, path.risk, measure, RISK_ACCURACY),
    ]


def audit_variational(problem: Problem, path: Trajectory) -> Check:
    measure = measure_trajectory(problem, path)
    faults = [
        *_infeasibility(problem, path.points(2), path.length, RISK_ACCURACY),
        *_false_length(problem, path.length, measure, SMOOTH_ACCURACY),
        *_trespass(problem, path, SMOOTH_ACCURACY * path.length),
        *false_risk(problem, path.risk, measure, SMOOTH_ACCURACY),
    ]
    return soundness("BVP path", faults)


def audit_exact(problem: Problem, truth: ExactSolution) -> Check:
    """Its risk is held against the BVP's, so here only feasibility is at stake."""
    points = truth.points(SAMPLES)
    length = max(float(truth.length), float(segment_lengths(points).sum()))
    faults = list(_infeasibility(problem, points, length, RISK_ACCURACY))
    return Check("exact path", not faults, "; ".join(faults) or "feasible")


def _trespass(problem: Problem, path: Floats | Trajectory, allowed: float) -> Iterator[str]:
    if problem._constraints:
        vertices = path._polyline(20 * SAMPLES) if isinstance(path, Trajectory) else path
        if (trespass := worst_trespass(problem, vertices, allowed)) is not None:
            yield str(trespass)


def soundness(name: str, faults: list[str]) -> Check:
    return Check(name, not faults, "; ".join(faults) or "feasible; risk and length confirmed")


def _slack(problem: Problem, length: float, accuracy: float) -> float:
    # Each of a few hundred points may be rounded.
    return accuracy * length + SAMPLES * resolution(problem)


def _infeasibility(
    problem: Problem, points: Floats, length: float, accuracy: float
) -> Iterator[str]:
    slack = _slack(problem, length, accuracy)
    for name, wanted, found in (("start", problem.start, 0), ("end", problem.end, -1)):
        gap = math.dist(wanted, points[found])
        if not gap <= slack:
            yield f"misses the {name} by {gap:.3g}"
    if problem.max_length is not None and not length <= problem.max_length + slack:
        yield f"its length {length:.10g} is over the limit {problem.max_length:.10g}"


def _false_length(
    problem: Problem, claim: float, measure: Measure, accuracy: float
) -> Iterator[str]:
    if not abs(claim - measure.length) <= _slack(problem, measure.length, accuracy):
        yield f"claims the length {claim:.10g} but measures {measure.length:.10g}"


def false_risk(problem: Problem, claim: float, measure: Measure, accuracy: float) -> Iterator[str]:
    error = excess(claim, measure.risk)
    if not abs(error) <= accuracy + risk_noise(problem, measure):
        yield (
            f"claims the risk {claim:.10g} but quadrature along it gives {measure.risk:.10g} "
            f"(off by {percent(error)})"
        )
