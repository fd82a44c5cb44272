"""The distance between two answers, when the optimum is not the only path of its risk."""

from discrete.arrays import Floats
from validation.audit import RISK_ACCURACY
from validation.findings import attempt, excess
from validation.geometry import SAMPLES, hausdorff
from variational.solver import solve_route
from variational.trajectory import Trajectory

# Paths nearer than this share of their length are the same path; no rival can be nearer.
SAME_PATH = 1e-5
# The risk is stationary, so paths whose risks agree to 1e-8 may be a few times 1e-4 apart.
SOLVED_TWICE = 1e-3


def same_path(first: Trajectory, second: Trajectory) -> bool:
    """Whether two solves found one path. With a density, a route may hold several."""
    if (
        first.route_word != second.route_word
        or abs(excess(first.risk, second.risk)) > RISK_ACCURACY
    ):
        return False
    if not first.stationary_only:
        return True
    return hausdorff(first.points(SAMPLES), second.points(SAMPLES)) <= SOLVED_TWICE * first.length


def nearest_optimum(
    optimum: Trajectory, points: Floats, tolerance: float
) -> tuple[Trajectory, float]:
    """Return the smooth path that `points` stand for, and their Hausdorff distance from it.

    That is `optimum`, unless the points follow another route whose best path is within
    `tolerance` of it in risk: a mirror image, or a tie that a grid cannot resolve.
    """
    distance = hausdorff(points, optimum.points(SAMPLES))
    if distance > SAME_PATH * optimum.length:
        rival = attempt(lambda: solve_route(optimum.problem, points)).result
        if (
            rival
            and not same_path(rival, optimum)
            and excess(rival.risk, optimum.risk) <= tolerance
        ):
            nearer = hausdorff(points, rival.points(SAMPLES))
            if nearer < distance:
                return rival, nearer
    return optimum, distance
