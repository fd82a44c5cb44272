"""Solves one problem by grid search, as a BVP and in closed form, and holds them together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from discrete import Grid
from discrete.grid import MAX_ARCS as LARGEST_GRID
from validation.audit import RISK_ACCURACY, audit_exact, audit_variational
from validation.findings import TOLERANCE, Attempt, Check, allowances, attempt, excess, percent
from validation.geometry import SAMPLES
from validation.outcome import Outcome, Table
from validation.reference import Reference, caveats
from validation.ties import nearest_optimum
from validation.trials import (
    MAX_ARCS,
    Trial,
    best_trial,
    fitted_grids,
    judge_trials,
    most_arcs,
    run_trials,
)
from validation.verdict import is_riskless
from variational import checks
from variational.errors import NoOptimum, ProblemError
from variational.exact import ExactSolution, applies, solve_exact
from variational.grid.search import DiscretePath
from variational.problem import Problem, checked
from variational.solver import solve
from variational.trajectory import Trajectory

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

EXACT_AGREEMENT = 1e-6
# A few more than a double holds.
EXACT_DIGITS = 20


@dataclass(frozen=True, repr=False)
class Comparison(Outcome):
    """The result of `compare`. A solver that failed leaves None here, and a line in `reasons`.

    Attributes
    ----------
    passed : bool
        Whether every check passed; also the result's truth value.
    checks, reasons, notes : tuple
        Every check; a line for each that failed; and what else a reader should know.
    problem, tolerance
        As given to `compare`.
    exact, variational, discrete : ExactSolution, Trajectory, DiscretePath
        The three answers. The last is the best path of all the grids.
    trials : tuple
        Every grid tried, with its `grid`, `path`, `excess`, `seconds` and `failure`.
    excess : float
        The grid risk over the continuous one (the exact one, if any), less 1.
    proved : bool
        Whether the reference is proved to be the optimum.
    excess_range : (float, float)
        The least and the most that the excess over the true optimum can be.
    distance, exact_distance : float
        The Hausdorff distances of the grid and exact paths from the BVP's, or from a tie with it.
    tie : Trajectory or None
        That tie, if the grid follows one.
    seconds : mapping
        The time of each continuous solver.

    Examples
    --------
    >>> found = compare(Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2))
    >>> found.exact.branch, 0 < found.excess < 0.01
    ('inner', True)
    """

    problem: Problem
    tolerance: float
    exact: ExactSolution | None
    variational: Trajectory | None
    trials: tuple[Trial, ...]
    distance: float | None
    exact_distance: float | None
    tie: Trajectory | None
    seconds: Mapping[str, float]
    _reference: Reference | None

    @property
    def proved(self) -> bool:
        """Whether the continuous risk is proved to be the least."""
        return self._reference is not None and self._reference.proved

    @property
    def excess_range(self) -> tuple[float, float] | None:
        """From `excess` to risk/lower bound − 1. The two are equal if the reference is proved."""
        if self._reference is None or self.discrete is None:
            return None
        return self._reference.excess_range(self.discrete.risk)

    @property
    def discrete(self) -> DiscretePath | None:
        best = best_trial(self.trials)
        return None if best is None else best.path

    @property
    def excess(self) -> float | None:
        """The grid risk over the continuous one (the exact one, if any), less 1."""
        best = best_trial(self.trials)
        return None if best is None else best.excess

    def table(self) -> Table:
        """One row for each solver and for each grid tried."""
        against = "BVP" if self.exact is None else "exact"
        rows = [
            (name, *_cells(path, error), f"{seconds:.2f} s")
            for name, path, error, seconds in self._runs()
        ]
        return Table(("method", "risk", "length", f"vs {against}", "time"), rows)

    def _runs(self) -> Iterator[tuple[str, Any, float | None, float]]:
        error = None
        if self.exact is not None and self.variational is not None:
            error = excess(self.variational.risk, float(self.exact.risk))
        if "exact" in self.seconds:
            yield "exact", self.exact, None, self.seconds["exact"]
        yield "BVP", self.variational, error, self.seconds["variational"]
        for trial in self.trials:
            yield trial.label, trial.path, trial.excess, trial.seconds

    def to_dict(self) -> dict[str, Any]:
        """The numbers and findings as plain data: what `riskpath validate --json` prints."""
        grids = [
            {"cells": t.grid.cells, "reach": t.grid.reach, "nodes": t.grid.nodes}
            | (_numbers(t.path) or dict.fromkeys(("risk", "length")))
            | {"excess": t.excess, "failure": t.failure, "seconds": t.seconds}
            for t in self.trials
        ]
        return {
            "passed": self.passed,
            "tolerance": self.tolerance,
            **{
                name: _numbers(getattr(self, name)) for name in ("exact", "variational", "discrete")
            },
            "excess": self.excess,
            "excess_range": self.excess_range,
            "proved": self.proved,
            "distance": self.distance,
            "exact_distance": self.exact_distance,
            "grids": grids,
            "seconds": dict(self.seconds),
            "checks": [asdict(check) for check in self.checks],
            "notes": list(self.notes),
        }

    def plot(self, *, ax: Axes | None = None, title: str | None = None) -> Figure:
        """Draw the smooth paths, and those of the first and the best grid, over the contours.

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

        paths: dict[str, Any] = {"exact": self.exact, "BVP": self.variational, "tie": self.tie}
        for trial in filter(None, (*self.trials[:1], best_trial(self.trials))):
            paths[trial.label] = trial.path
        labelled = {f"{name}: R = {float(p.risk):.5g}": p for name, p in paths.items() if p}
        return plot_paths(self.problem, labelled, ax=ax, title=title)


def _numbers(path: Any) -> dict[str, Any] | None:
    return None if path is None else {"risk": float(path.risk), "length": float(path.length)}


def _cells(path: Any, error: float | None) -> tuple[str, str, str]:
    if path is None:
        return "no path", "", ""
    shown = "" if error is None else percent(error)
    return f"{float(path.risk):#.9g}", f"{float(path.length):#.6g}", shown


def compare(
    problem: Problem,
    *,
    tolerance: float = TOLERANCE,
    grids: Iterable[Grid] | None = None,
    max_arcs: int = MAX_ARCS,
    effort: float = 1,
) -> Comparison:
    """Solve a problem in every way that applies, and say whether the answers agree.

    It passes only if a grid is within `tolerance`, none is below the continuous risk, the BVP is
    within 1e-6 of the exact risk (one radar), and every path is feasible and has the risk and
    length that its solver claims. A solver's failure fails the comparison.

    Parameters
    ----------
    problem : Problem
        What to solve.
    tolerance : float
        The share by which a grid's risk may exceed the continuous one.
    grids : iterable of grids, optional
        Those to try, in order. By default, fitted grids grow until one is within `tolerance`.
    max_arcs : int
        No larger grid is tried.
    effort : float
        Multiplies the work allowed for proving the optimum, as in `variational.solve`.

    Returns
    -------
    Comparison
        The answers and the checks.

    Raises
    ------
    ProblemError
        If the input is malformed.

    Examples
    --------
    >>> compare(Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)).passed
    True
    """
    checked(problem)
    tolerance, _ = allowances(tolerance)
    candidates, cap = _candidates(problem, grids, max_arcs)
    smooth = attempt(lambda: solve(problem, effort=effort))
    if isinstance(smooth.error, ProblemError):
        raise smooth.error
    closed = None
    if applies(problem) and not is_riskless(problem):
        closed = attempt(lambda: solve_exact(problem, digits=EXACT_DIGITS))
    path, truth = smooth.result, closed.result if closed else None

    findings = list(_judge_continuous(problem, smooth, closed))
    trials: tuple[Trial, ...] = ()
    reference = Reference.of(smooth)
    if truth:
        reference = Reference(float(truth.risk), float(truth.risk), proved=True)
    if truth or not isinstance(smooth.error, NoOptimum):
        optimum = None if reference is None else reference.risk
        trials = run_trials(problem, candidates, optimum, tolerance)
        findings += judge_trials(trials, reference, tolerance, cap)

    best = best_trial(trials)
    nearest = distance = exact_distance = None
    if path and best and best.path:
        nearest, distance = nearest_optimum(path, best.path.vertices, tolerance)
    if path and truth:
        _, exact_distance = nearest_optimum(path, truth.points(SAMPLES), EXACT_AGREEMENT)
    tie = None if nearest is path else nearest
    if path and tie and excess(tie.risk, path.risk) < -RISK_ACCURACY:
        detail = f"the grid's route holds a smooth path of lower risk, {tie.risk:.10g}"
        findings.append(Check("BVP route", False, detail))
    return Comparison(
        checks=tuple(findings),
        notes=(*_notes(trials, distance, exact_distance, tie), *caveats(path, reference)),
        problem=problem,
        tolerance=tolerance,
        exact=truth,
        variational=path,
        trials=trials,
        distance=distance,
        exact_distance=exact_distance,
        tie=tie,
        seconds={"variational": smooth.seconds} | ({"exact": closed.seconds} if closed else {}),
        _reference=reference,
    )


def _candidates(problem: Problem, grids: Any, max_arcs: int) -> tuple[Iterable[Any], str]:
    """Return the grids to try, and what to say if they run out."""
    max_arcs = checks.whole("max_arcs", max_arcs, 1, LARGEST_GRID)
    listed = fitted_grids(problem) if grids is None else _checked_grids(problem, grids)
    cap = f"there is no further grid within the cap of {max_arcs:,} arcs"
    return (grid for grid in listed if most_arcs(grid) <= max_arcs), cap


def _checked_grids(problem: Problem, grids: Any) -> list[Any]:
    listed = list(grids) if isinstance(grids, Iterable) else [grids]
    if not listed or not all(hasattr(grid, "node_at") for grid in listed):
        raise ProblemError("grids must list one or more of discrete.Grid or fitted_grid(problem)")
    for index, grid in enumerate(listed):
        try:
            grid.node_at(problem.start), grid.node_at(problem.end)
        except ValueError as error:
            raise ProblemError(f"grids[{index}]: {error}") from None
    return listed


def _judge_continuous(
    problem: Problem, smooth: Attempt[Trajectory], closed: Attempt[ExactSolution] | None
) -> Iterator[Check]:
    if closed is not None:
        truth = closed.result
        yield audit_exact(problem, truth) if truth else _failed("exact path", closed)
    path = smooth.result
    yield audit_variational(problem, path) if path else _failed("BVP path", smooth)
    if path and closed and closed.result:
        error = excess(path.risk, float(closed.result.risk))
        close = abs(error) <= EXACT_AGREEMENT
        detail = f"{percent(abs(error))} from exact, {'within' if close else 'more than'} 1e-6"
        yield Check("BVP risk", close, detail)


def _failed(name: str, run: Attempt[Any]) -> Check:
    return Check(name, False, str(run.failure))


def _notes(
    trials: Iterable[Trial],
    distance: float | None,
    exact_distance: float | None,
    tie: Trajectory | None,
) -> Iterator[str]:
    yield from (f"{trial.label}: {trial.failure}" for trial in trials if trial.failure)
    if tie is not None:
        yield (
            f"The grid follows another route, whose smooth path (risk {tie.risk:.9g}) ties with "
            "the BVP's within the tolerance. Its distance is measured from that path."
        )
    pairs = (("grid", distance), ("exact", exact_distance))
    gaps = ", ".join(f"{name} {gap:.2g}" for name, gap in pairs if gap is not None)
    if gaps:
        yield f"Greatest distance from the smooth path: {gaps}."
