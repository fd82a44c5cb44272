"""Judges anyone's polyline: is it feasible, and how far is it from the optimum?"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from discrete.arrays import Floats
from validation.audit import RISK_ACCURACY, audit_variational, false_risk, risk_noise
from validation.feasibility import feasibility
from validation.findings import TOLERANCE, Attempt, Check, allowances, attempt, excess, percent
from validation.geometry import segment_lengths
from validation.judgement import beats, judge_risk, with_hint
from validation.reference import Reference, caveats
from validation.remeasure import measure_polyline
from validation.rounding import default_rounding
from validation.ties import same_path
from validation.verdict import Verdict, is_riskless
from variational import tables
from variational.errors import NoOptimum, ProblemError
from variational.grid.risks import path_risk
from variational.problem import Problem, checked
from variational.solver import solve, solve_route
from variational.trajectory import Trajectory


def check_path(
    problem: Problem,
    vertices: Any,
    *,
    tolerance: float = TOLERANCE,
    rounding: float | None = None,
    effort: float = 1,
) -> Verdict:
    """Judge a polyline: is it feasible, and how far is its risk above the optimum?

    The polyline stands for every path within `rounding` of its vertices, and fails only if they all
    do. A path that beats the optimum by more than its rounding explains fails too, since then the
    optimum is wrong.

    Parameters
    ----------
    problem : Problem
        The problem that the path is meant to solve.
    vertices : array_like of shape (k, 2), table, line or result
        The polyline, from start to end.
    tolerance : float
        The share by which its risk may exceed the optimum.
    rounding : float, optional
        How far rounding may have moved each vertex. The default is a millionth of the chord.
    effort : float
        Multiplies the work allowed for proving the optimum, as in `variational.solve`.

    Returns
    -------
    Verdict
        The measurements and the checks.

    Raises
    ------
    ProblemError
        If the input is malformed.

    Examples
    --------
    >>> problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
    >>> verdict = check_path(problem, [problem.start, (0.2, 1.3), problem.end])
    >>> verdict.feasible, verdict.passed
    (True, False)
    """
    checked(problem)
    points = tables.polyline(vertices)
    tolerance, rounding = allowances(tolerance, rounding)
    return judged(Solved.of(problem, effort), points, tolerance, rounding)


def without_path(problem: Problem, tolerance: float, name: str, detail: str) -> Verdict:
    """The verdict where there is no polyline to judge."""
    return Verdict(
        checks=(Check(name, False, detail),),
        notes=(),
        problem=problem,
        vertices=np.empty((0, 2)),
        tolerance=tolerance,
        rounding=0.0,
        feasible=False,
        risk=math.nan,
        length=math.nan,
        optimal_risk=None,
        optimum=None,
        route_optimum=None,
        beats_optimum=False,
        _reference=None,
    )


class Solved(NamedTuple):
    """A problem's own solution, which any number of paths can be held against.

    `notes` say how far it can be trusted.
    """

    problem: Problem
    effort: float
    optimum: Trajectory | None
    reference: Reference | None
    notes: tuple[str, ...]

    @classmethod
    def of(cls, problem: Problem, effort: float, known: float | None = None) -> Solved:
        """Solve it, and audit the path. One whose risk is the `known` least needs no proof."""

        def is_known(run: Attempt[Trajectory]) -> bool:
            path = run.result
            return bool(known and path and abs(excess(path.risk, known)) <= RISK_ACCURACY)

        if known is None or not is_known(run := attempt(lambda: solve(problem, effort=0))):
            run = attempt(lambda: solve(problem, effort=effort))
        if isinstance(run.error, ProblemError):
            raise run.error
        optimum, reference, failure = run.result, Reference.of(run), run.failure
        if reference is not None and is_known(run):
            reference = reference._replace(lower_bound=reference.risk, proved=True)
        if optimum is not None and not (audit := audit_variational(problem, optimum)).passed:
            optimum, reference, failure = None, None, str(audit)
        notes = [*_no_optimum(run), *caveats(optimum, reference)]
        if reference is None:
            notes.append(
                f"There is no reference, so the risk was not judged. Our solver gave: {failure}"
            )
        return cls(problem, effort, optimum, reference, tuple(notes))


def judged(solved: Solved, points: Floats, tolerance: float, rounding: float | None) -> Verdict:
    """`check_path` on checked input."""
    problem, effort, optimum, reference, _ = solved
    rounding = default_rounding(problem) if rounding is None else rounding
    risk = path_risk(problem, points)
    findings = feasibility(problem, points, risk, rounding)
    feasible = all(check.passed for check in findings)
    notes = list(solved.notes)

    on_route, beaten = None, False
    length = math.fsum(segment_lengths(points))
    if is_riskless(problem) and optimum is not None:
        notes = [_nothing_judged(length, optimum.length)]
        on_route = optimum if feasible else None
    elif feasible and reference is not None:
        measure = measure_polyline(problem, points)
        margin = RISK_ACCURACY + risk_noise(problem, measure)
        faults = false_risk(problem, risk, measure, RISK_ACCURACY)
        findings += [Check("arc costs", False, fault) for fault in faults]
        beaten = beats(problem, points, risk, rounding, reference, margin, effort)
        findings.append(judge_risk(problem, points, risk, rounding, reference, tolerance, beaten))
        if optimum is not None:
            on_route, note = _split(optimum, points, risk)
            notes.insert(0, note)
            if on_route is not None and excess(on_route.risk, reference.risk) < -margin:
                detail = f"your route holds a smooth path of lower risk, {on_route.risk:.10g}"
                findings.append(Check("optimum", False, detail))
    return Verdict(
        checks=with_hint(findings, problem, points, risk, rounding, reference, tolerance),
        notes=tuple(notes),
        problem=problem,
        vertices=points,
        tolerance=tolerance,
        rounding=rounding,
        feasible=feasible,
        risk=risk,
        length=length,
        optimal_risk=None if reference is None else reference.risk,
        optimum=optimum,
        route_optimum=on_route,
        beats_optimum=beaten,
        _reference=reference,
    )


def _nothing_judged(length: float, least: float) -> str:
    over = excess(length, least)
    comparison = "is as short as"
    if abs(over) > RISK_ACCURACY:
        comparison = f"is {percent(abs(over))} {'longer' if over > 0 else 'shorter'} than"
    return (
        "No risk was judged: with no radars and no density, every path has a risk of 0. Your path "
        f"{comparison} the shortest, whose length is {least:.9g}. To judge length, set a density "
        "of 1."
    )


def _no_optimum(run: Attempt[Trajectory]) -> Iterator[str]:
    if isinstance(run.error, NoOptimum):
        yield (
            f"No path is the best here. The excess is over the infimum, {run.error.infimum:.7g}."
        )


def _split(optimum: Trajectory, points: Floats, risk: float) -> tuple[Trajectory | None, str]:
    """Return the best path on the route of `points`, and a sentence that splits the excess."""
    run = attempt(lambda: solve_route(optimum.problem, points))
    found, unsplit = run.result, "The excess could not be split into route and shape"
    if isinstance(run.error, NoOptimum):
        return None, (
            f"Your route has no best path: on it, the risk falls towards {run.error.infimum:.7g}."
        )
    if found is None:
        return None, f"{unsplit}: {run.failure}"
    if same_path(found, optimum):
        return optimum, "Your path takes the best route, so all of its excess is from its shape."
    if found.stationary_only and excess(risk, found.risk) < -RISK_ACCURACY:
        return None, f"{unsplit}: the stationary path found from yours is worse than yours."
    route = excess(found.risk, optimum.risk)
    shape = excess(risk, optimum.risk) - route
    return found, (
        f"Your path takes another route than the optimum. Of its excess, {percent(route)} is from "
        f"the route and {percent(shape)} from its shape."
    )
