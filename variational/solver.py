"""The best smooth path: the MLSA's start, a search over routes, then `solve_bvp`."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from variational import checks, search
from variational.errors import ProblemError, SearchWarning
from variational.field import Field
from variational.frame import as_rows
from variational.lattice import Relaxed, path_risk, relaxer_for
from variational.problem import Problem, checked
from variational.smooth.limit import Limit
from variational.trajectory import Trajectory

# Ties beyond the first few are equal to within the tolerance, so any of them will do.
MOST_POLISHED = 3
MOST_ALTERNATIVES = 12


def solve(problem: Problem, *, tol: float = 1e-8) -> Trajectory:
    """The smooth path of least risk, with the risk accurate to the relative tolerance `tol`.

    Raises `ProblemError` for bad input, `NoOptimum` if there is no limit and longer is always
    better, and `ConvergenceError` rather than return a path that fails a check.

    >>> path = solve(Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2))
    >>> round(path.risk, 8), round(path.multiplier, 6)
    (3.32566345, 0.216497)
    """
    return _solve(checked(problem), checks.tolerance(tol), ())[0]


def tradeoff(
    problem: Problem, max_lengths: Iterable[float | None], *, tol: float = 1e-8
) -> list[Trajectory]:
    """The best path at each limit, in the order given; the problem's own limit is not used.

    Each is what `solve` gives. The search at one limit starts from the routes of the one below.

    >>> problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)])
    >>> [round(path.risk, 3) for path in tradeoff(problem, [2, 3.2, None])]
    [8.857, 3.326, 3.2]
    """
    if isinstance(max_lengths, str | bytes) or not np.iterable(max_lengths):
        raise ProblemError(f"max_lengths is {max_lengths!r}; give a list of limits")
    tol = checks.tolerance(tol)
    problems = [checked(problem).replace(max_length=limit) for limit in max_lengths]
    limits = [math.inf if each.max_length is None else each.max_length for each in problems]
    paths: dict[int, Trajectory] = {}
    starts: list[Relaxed] = []
    for index in sorted(range(len(limits)), key=limits.__getitem__):
        paths[index], starts = _solve(problems[index], tol, starts)
    return [paths[index] for index in range(len(problems))]


def solve_route(problem: Problem, vertices: ArrayLike, *, tol: float = 1e-8) -> Trajectory:
    """The best smooth path that winds among the radars as the polyline `vertices` does.

    The polyline is joined to the problem's ends if it misses them. Raises `ConvergenceError` if
    no smooth path in that route meets the limit.
    """
    tol, field = checks.tolerance(tol), Field.of(checked(problem))
    z = np.concatenate([[-1], field.frame.inward(checks.polyline(vertices)), [1]])
    limit = Limit(problem, field, relaxer_for(field, search.SPACING, hold_route=True), tol)
    if _is_straight(problem, field):
        return _straight(limit)
    control = limit.relaxer.fit(as_rows(z))
    if control is None:
        raise ProblemError("vertices pass through a radar, so have no route; move them to one side")
    guess = limit.relaxer.relax(control, limit.searched)
    return Trajectory(limit, limit.optimum(limit.polish(guess)))


def _is_straight(problem: Problem, field: Field) -> bool:
    empty = not len(field.radars) and field.density is None
    return (
        empty or not problem.chord or problem.taut or not field.frame.max_excess(problem.max_length)
    )


def _straight(limit: Limit) -> Trajectory:
    problem = limit.problem
    if problem.chord and path_risk(problem, [problem.start, problem.end]) == math.inf:
        raise ProblemError(
            f"max_length {problem.max_length} allows only the straight line, which meets a radar "
            "or a place where the density is not positive; use a larger max_length"
        )
    return Trajectory(limit, limit.straight())


def _solve(
    problem: Problem, tol: float, starts: Iterable[Relaxed]
) -> tuple[Trajectory, list[Relaxed]]:
    """The best path, and the splines to start from at a longer limit."""
    field = Field.of(problem)
    limit = Limit(problem, field, relaxer_for(field, search.SPACING), tol)
    if _is_straight(problem, field):
        return _straight(limit), []
    routes = search.find_routes(field, limit.searched, tol, starts)
    contenders = routes.contenders()
    if not contenders:
        raise limit.failure("no grid path could be relaxed into a smooth curve")
    finalists = contenders[:MOST_POLISHED]
    best = min(map(limit.polish, finalists), key=lambda solution: solution.risk)
    if len(contenders) > MOST_POLISHED:
        best = replace(best, error=max(best.error, routes.error))
    best = limit.optimum(best)
    if not routes.complete:
        warnings.warn(
            "a cap cut the search over routes short: this path is the best of its route, but "
            "another route may be better",
            SearchWarning,
            stacklevel=3,
        )
    others = tuple(routes.ranked()[: MOST_ALTERNATIVES + 1])
    return Trajectory(limit, best, others, search_complete=routes.complete), finalists
