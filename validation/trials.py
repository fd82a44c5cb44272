"""Searches ever finer grids with ever wider stencils, until one comes within the tolerance."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from discrete.grid import stencil
from validation.audit import RISK_ACCURACY, audit_discrete, risk_noise, soundness
from validation.findings import Check, attempt, excess, percent
from validation.reference import Reference
from validation.remeasure import measure_polyline
from variational.grid.fitted import fitted_grid
from variational.grid.search import DiscretePath, solve_discrete
from variational.problem import Problem

# (cells, reach). A finer step alone stalls at the stencil's own error, so both grow; each grid
# has about three times the arcs of the last, so those that fail cost less than the one that passes.
GRID_SIZES = ((32, 3), (48, 4), (64, 5), (96, 6), (128, 7), (192, 8), (256, 9), (384, 10))
# A search of this size takes some seconds and under a gigabyte.
MAX_ARCS = 10_000_000


@dataclass(frozen=True)
class Trial:
    """One grid tried: its `path` and that path's `excess` over the optimum, or its `failure`.

    `faults` lists what is wrong with the path; `below` says that it beats the optimum.
    """

    grid: Any
    seconds: float
    path: DiscretePath | None = None
    failure: str | None = None
    excess: float | None = None
    below: bool = False
    faults: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        cells = self.grid.cells
        if isinstance(cells, tuple):
            cells = cells[0] if cells[0] == cells[1] else f"{cells[0]}×{cells[1]}"
        return f"{cells} cells, {2 * len(stencil(self.grid.reach))} neighbours"


def fitted_grids(problem: Problem) -> Iterator[Any]:
    """Yield grids of rising size, up to the largest that can be made."""
    for cells, reach in GRID_SIZES:
        grid = attempt(partial(fitted_grid, problem, cells=cells, reach=reach)).result
        if grid is None:
            return
        yield grid


def most_arcs(grid: Any) -> int:
    """An upper bound, since counting a fitted grid's arcs means making them."""
    return int(grid.nodes) * 2 * len(stencil(grid.reach))


def run_trials(
    problem: Problem, grids: Iterable[Any], optimum: float | None, tolerance: float
) -> tuple[Trial, ...]:
    """Try `grids` in turn, until the verdict is settled one way or the other."""
    trials = []
    for grid in grids:
        trials.append(trial := _run_trial(problem, grid, optimum))
        close = trial.excess is not None and trial.excess <= tolerance
        if close or trial.faults or optimum is None:
            break
    return tuple(trials)


def _run_trial(problem: Problem, grid: Any, optimum: float | None) -> Trial:
    search = attempt(partial(solve_discrete, problem, grid))
    path = search.result
    if path is None:
        return Trial(grid, search.seconds, failure=search.failure)
    measure = measure_polyline(problem, path.vertices)
    faults = tuple(audit_discrete(problem, path, measure))
    if optimum is None:
        return Trial(grid, search.seconds, path, faults=faults)
    error = excess(path.risk, optimum)
    below = error < -RISK_ACCURACY - risk_noise(problem, measure)
    return Trial(grid, search.seconds, path, excess=error, below=below, faults=faults)


def best_trial(trials: Iterable[Trial]) -> Trial | None:
    """The trial whose path has the least risk."""
    found = [(trial.path.risk, trial) for trial in trials if trial.path is not None]
    return min(found, key=lambda pair: pair[0])[1] if found else None


def judge_trials(
    trials: tuple[Trial, ...], reference: Reference | None, tolerance: float, cap: str
) -> Iterator[Check]:
    """Yield the checks on the grid paths. `cap` says why no further grid was tried."""
    best = best_trial(trials)
    if best is None:
        reason = f"the last ended in {trials[-1].failure}" if trials else cap
        yield Check("grid search", False, f"no grid gave a path; {reason}")
        return
    yield soundness("grid paths", [f"{t.label}: {fault}" for t in trials for fault in t.faults])
    if reference is None or best.path is None or best.excess is None:
        return
    error, allowed = reference.describe(best.path.risk), percent(tolerance)
    if best.below:
        detail = (
            f"{percent(-best.excess)} BELOW the continuous optimum, so one of the two is wrong, "
            "or the smooth path is not the best one"
        )
        yield Check("grid risk", False, detail)
    elif best.excess <= tolerance:
        yield Check("grid risk", True, f"{error} within {allowed} and not below the optimum")
    else:
        why = "" if trials[-1].faults else f"; {cap}"
        yield Check("grid risk", False, f"{error} more than {allowed}{why}")
