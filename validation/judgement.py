"""The verdict on a polyline's risk, and the hint that its rounding was coarser than stated."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from discrete.arrays import Floats
from validation.audit import RISK_ACCURACY
from validation.feasibility import feasibility, problem_as_solved
from validation.findings import Check, attempt, excess, percent
from validation.reference import Reference
from validation.rounding import apparent_rounding, less_risky, shortest
from variational.field.plane import as_rows
from variational.field.risk import values_at
from variational.grid.risks import path_risk
from variational.problem import Problem
from variational.solver import solve


def beats(
    problem: Problem,
    points: Floats,
    risk: float,
    rounding: float,
    reference: Reference,
    margin: float,
    effort: float,
) -> bool:
    """Whether a path is below the optimum, even with the ends and length that it has.

    One that is too long is pulled in first, or its zigzags would buy it any length.
    """
    least, multiplier = reference.risk, reference.multiplier
    if excess(risk, least) >= -margin:
        return False
    if problem._constraints:
        margin += _bought_at_shapes(problem, points, rounding, multiplier) / least
    points = as_rows(shortest(points, rounding, problem.max_length or math.inf).points)
    fair = Reference.of(attempt(lambda: solve(problem_as_solved(problem, points), effort=effort)))
    return fair is None or excess(path_risk(problem, points), fair.risk) < -margin


def _bought_at_shapes(
    problem: Problem, points: Floats, rounding: float, multiplier: float
) -> float:
    """About the most risk that cutting `rounding` into the shapes and the ends can save."""
    dearest = float(np.nanmax(values_at(problem, *points.T), initial=0.0)) + multiplier
    from validation.walls import walls_near  # and with it shapely

    # A path turns at most once round each ring that it touches.
    walls = walls_near(problem, points - problem.start, rounding)
    return rounding * dearest * (2 + 2 * math.pi * sum(wall.rings for wall in walls))


def judge_risk(
    problem: Problem,
    points: Floats,
    risk: float,
    rounding: float,
    reference: Reference,
    tolerance: float,
    beaten: bool = False,
) -> Check:
    """Hold a feasible polyline's risk against the reference."""
    error = excess(risk, reference.risk)
    if beaten:
        detail = (
            f"{percent(-error)} BELOW the optimum, more than rounding explains: your path is "
            "better than the solver's, so do not trust that optimum"
        )
        return Check("risk", False, detail)
    if error < -RISK_ACCURACY:
        # A generous allowance, or a limit near the chord, can buy any amount of risk.
        within = -error <= tolerance
        detail = f"{percent(-error)} below the optimum, by its use of the rounding allowance"
        return Check("risk", within, detail + ("" if within else "; give more exact vertices"))
    within = error <= tolerance
    detail = (
        f"{reference.describe(risk)} {'within' if within else 'more than'} {percent(tolerance)}"
    )
    if within or not (rounding and reference.risk):
        return Check("risk", within, detail)
    goal = reference.risk * (1 + tolerance)
    nearby = less_risky(problem, points, rounding, risk, goal, reference.multiplier)
    if nearby <= goal:
        detail += f", which a rounding of {rounding:.2g} explains"
    return Check("risk", nearby <= goal, detail)


def with_hint(
    findings: Sequence[Check],
    problem: Problem,
    points: Floats,
    risk: float,
    rounding: float,
    reference: Reference | None,
    tolerance: float,
) -> tuple[Check, ...]:
    """Name the rounding that the vertices' digits suggest, in each failure that it explains."""
    failed = {check.name for check in findings if not check.passed}
    failed &= {"ends", "length", "region", "risk"}
    apparent = apparent_rounding(problem, points) if failed else None
    if apparent is None or apparent[0] <= rounding:
        return tuple(findings)
    coarser, digits = apparent
    again = feasibility(problem, points, risk, coarser)
    if "risk" in failed and reference is not None:
        again.append(judge_risk(problem, points, risk, coarser, reference, tolerance))
    explained = failed & {check.name for check in again if check.passed}
    hint = f". The coordinates {digits}; if they were rounded, --rounding {coarser:g} explains this"
    return tuple(
        replace(check, detail=check.detail + hint) if check.name in explained else check
        for check in findings
    )
