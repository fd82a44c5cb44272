"""Judges anyone's polyline: is it feasible, and how far is it from the optimum?"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from discrete.arrays import Floats
from validation.audit import RISK_ACCURACY, audit_variational, false_risk, risk_noise
from validation.feasibility import feasibility
from validation.findings import (
    TOLERANCE,
    Attempt,
    Check,
    attempt,
    excess,
    non_negative,
    percent,
)
from validation.geometry import SAMPLES, hausdorff, segment_lengths
from validation.judgement import beats, judge_risk, with_hint
from validation.outcome import Outcome, Table
from validation.reference import Reference
from validation.remeasure import measure_polyline
from validation.rounding import default_rounding
from validation.ties import caveats, same_path
from variational import tables
from variational.errors import NoOptimum, ProblemError
from variational.grid.risks import path_risk
from variational.problem import Problem, checked
from variational.solver import solve, solve_route
from variational.trajectory import Trajectory

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Verdict(Outcome):
    """The result of `check_path`. What could not be computed is None, and `notes` says why.

    Attributes
    ----------
    passed : bool
        Whether every check passed; also the result's truth value.
    checks, reasons, notes : tuple
        Every check; a line for each that failed; and what else a reader should know.
    problem, vertices, tolerance, rounding
        As given to `check_path`.
    feasible : bool
        Whether the path meets the ends, keeps the limit and the shapes, and avoids the radars.
    risk, length : float
        Those of the polyline.
    optimum, optimal_risk : Trajectory, float
        The best path and its risk, which is the infimum if no path is the best.
    route_optimum : Trajectory
        The best smooth path that winds among the radars as `vertices` do.
    excess, route_excess, shape_excess : float
        risk/optimum − 1, and its parts that come from the route and from the shape.
    distance : float
        The Hausdorff distance from the optimum, or from a path that ties with it.
    proved : bool
        Whether the reference is proved to be the optimum.
    excess_range : (float, float)
        The least and the most that the excess over the true optimum can be.
    beats_optimum : bool
        Whether the path is better than the optimum by more than rounding explains.

    Examples
    --------
    >>> problem = Problem((-1, 0), (1, 0), [(0, 1)], max_length=3)
    >>> check_path(problem, [(-1, 0), (0, -2), (1, 0)]).feasible
    False
    """

    problem: Problem
    vertices: Floats
    tolerance: float
    rounding: float
    feasible: bool
    risk: float
    length: float
    optimal_risk: float | None
    optimum: Trajectory | None
    route_optimum: Trajectory | None
    beats_optimum: bool
    _reference: Reference | None

    @property
    def proved(self) -> bool:
        """Whether `optimal_risk` is proved to be the least."""
        return self._reference is not None and self._reference.proved

    @property
    def excess_range(self) -> tuple[float, float] | None:
        """From `excess` to risk/lower bound − 1. The two are equal if the reference is proved."""
        return None if self._reference is None else self._reference.excess_range(self.risk)

    @property
    def excess(self) -> float | None:
        """risk/optimum − 1."""
        return None if self.optimal_risk is None else excess(self.risk, self.optimal_risk)

    @property
    def route_excess(self) -> float | None:
        """The part of `excess` that no path on this route can avoid."""
        if self.route_optimum is None or self.optimal_risk is None:
            return None
        return excess(self.route_optimum.risk, self.optimal_risk)

    @property
    def shape_excess(self) -> float | None:
        """The rest of `excess`: what smoothing the path within its route would save."""
        total, route = self.excess, self.route_excess
        return None if total is None or route is None else total - route

    @property
    def distance(self) -> float | None:
        """The Hausdorff distance from the optimum, or from a path that ties with it."""
        tie = self.route_excess is not None and self.route_excess <= self.tolerance
        nearest = self.route_optimum if tie else self.optimum
        return None if nearest is None else hausdorff(self.vertices, nearest.points(SAMPLES))

    @property
    def _headline(self) -> str:
        if self.passed and _is_riskless(self.problem):
            return "PASSED (feasible; no risk to judge)"
        unjudged = self.passed and self._reference is None
        return "FEASIBLE (no reference for the risk)" if unjudged else super()._headline

    def _paths(self) -> Iterator[tuple[str, Any]]:
        if self.optimum is not None:
            yield "optimum", self.optimum
        if len(self.vertices):
            yield "your path", self
        if self.route_optimum is not None and self.route_optimum is not self.optimum:
            yield "best on your route", self.route_optimum

    def table(self) -> Table:
        """One row for each path."""
        least = self.optimal_risk
        rows = []
        for name, path in self._paths():
            over = (
                "" if least is None or path is self.optimum else percent(excess(path.risk, least))
            )
            rows.append((name, f"{path.risk:#.9g}", f"{path.length:#.9g}", over))
        return Table(("path", "risk", "length", "excess"), rows)

    def to_dict(self) -> dict[str, Any]:
        """The numbers and findings as plain data: what `riskpath-validate --json` prints."""
        names = (
            *("passed", "feasible", "risk", "length", "optimal_risk", "excess", "route_excess"),
            *("shape_excess", "distance", "beats_optimum", "tolerance", "rounding"),
            *("proved", "excess_range"),
        )
        findings = {"checks": [asdict(check) for check in self.checks], "notes": list(self.notes)}
        return {name: getattr(self, name) for name in names} | findings

    def plot(self, *, ax: Axes | None = None, title: str | None = None) -> Figure:
        """Draw the path and the optimum, and the best path on its route if that is another.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.
        title : str, optional
            A heading, shown as typed.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that was drawn on.
        """
        from variational.plots import plot_paths

        paths = {f"{name}: R = {path.risk:.5g}": path for name, path in self._paths()}
        return plot_paths(self.problem, paths, ax=ax, title=title)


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
    tolerance = non_negative("tolerance", tolerance, "0.01 for 1%")
    if rounding is not None:
        rounding = non_negative("rounding", rounding, "1e-3 for three decimals")
    return judged(problem, points, tolerance, rounding, effort)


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


def judged(
    problem: Problem,
    points: Floats,
    tolerance: float,
    rounding: float | None,
    effort: float,
    known: float | None = None,
) -> Verdict:
    """`check_path` on checked input. A path whose risk is the `known` least needs no proof."""
    rounding = default_rounding(problem) if rounding is None else rounding

    def is_known(run: Attempt[Trajectory]) -> bool:
        return bool(known and run.result and abs(excess(run.result.risk, known)) <= RISK_ACCURACY)

    if known is None or not is_known(run := attempt(lambda: solve(problem, effort=0))):
        run = attempt(lambda: solve(problem, effort=effort))
    if isinstance(run.error, ProblemError):
        raise run.error
    optimum, reference, failure = run.result, Reference.of(run), run.failure
    if reference is not None and is_known(run):
        reference = reference._replace(lower_bound=reference.risk, proved=True)
    if optimum is not None and not (audit := audit_variational(problem, optimum)).passed:
        optimum, reference, failure = None, None, str(audit)

    risk = path_risk(problem, points)
    findings = feasibility(problem, points, risk, rounding)
    feasible = all(check.passed for check in findings)
    notes = [*_no_optimum(run), *caveats(optimum, reference)]
    if reference is None:
        notes.append(
            f"There is no reference, so the risk was not judged. Our solver gave: {failure}"
        )

    on_route, beaten = None, False
    length = math.fsum(segment_lengths(points))
    if _is_riskless(problem) and optimum is not None:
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


def _is_riskless(problem: Problem) -> bool:
    return problem.density is None and not problem.radar_table[:, 2].any()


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
