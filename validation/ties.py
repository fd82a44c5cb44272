"""The distance between two answers, when the optimum is not the only path of its risk."""

from validation.findings import attempt, excess
from validation.geometry import SAMPLES, Array, hausdorff
from variational import Trajectory, solve_route

# Paths nearer than this share of their length are the same path; no rival can be nearer.
SAME_PATH = 1e-5


def nearest_optimum(
    optimum: Trajectory, points: Array, tolerance: float
) -> tuple[Trajectory, float]:
    """Return the smooth path that `points` stand for, and their Hausdorff distance from it.

    That is `optimum`, unless the points follow another route whose best path is within
    `tolerance` of it in risk: a mirror image, or a tie that a grid cannot resolve.
    """
    distance = hausdorff(points, optimum.points(SAMPLES))
    if distance > SAME_PATH * optimum.length:
        rival = attempt(lambda: solve_route(optimum.problem, points)).result
        if rival is not None and excess(rival.risk, optimum.risk) <= tolerance:
            nearer = hausdorff(points, rival.points(SAMPLES))
            # The same path solved twice differs in its last digits, and is no rival.
            if nearer < distance - SAME_PATH * optimum.length:
                return rival, nearer
    return optimum, distance


def caveats(optimum: Trajectory | None) -> list[str]:
    """Say why `optimum` might not be the best path."""
    notes = []
    if optimum is not None and optimum.stationary_only:
        notes.append("With a density, the smooth path is stationary; it is not proved the best.")
    if optimum is not None and not optimum.search_complete:
        notes.append("A cap cut the search over routes short, so a better route may exist.")
    return notes
