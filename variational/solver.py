"""The best smooth path. `_solve` is the list of stages."""

import logging
import math
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from discrete.arrays import Floats
from variational import checks, tables
from variational.budget import SEARCH_WORK, Budget
from variational.bvp.error_estimate import Solution
from variational.bvp.route import RouteSolver
from variational.errors import ConvergenceError, NoOptimum, ProblemError, SearchWarning
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.problem import Problem, checked
from variational.proof.checker import Proof
from variational.proof.strings import among_strings
from variational.ritz.relax import Relaxed
from variational.search.alternatives import other_strings, runners_up
from variational.search.choice import Chooser
from variational.search.pool import Pool
from variational.search.stages import search
from variational.search.strings import best_string, solved, string_in_route
from variational.trajectory import MAX_ALTERNATIVES, Trajectory

logger = logging.getLogger(__name__)

# The best routes at one limit that are tried first at the next.
CARRIED_OVER = 3


def solve(problem: Problem, *, tol: float = 1e-8, effort: float = 1) -> Trajectory:
    """Find the smooth path of least risk, with no first guess.

    Parameters
    ----------
    problem : Problem
        What to solve.
    tol : float
        The relative accuracy of the risk, from 1e-12 to 0.01.
    effort : float
        Multiplies the work allowed for proving that no route is better; 1 is a second or two. The
        work is counted, not timed, so a result repeats exactly. 0 asks for the search alone.

    Returns
    -------
    Trajectory
        The best path found. Its `lower_bound` holds for every route, and it is `proved` if that
        is within `tol` of its risk.

    Raises
    ------
    ProblemError
        If the input is malformed, or the limit allows no path of finite risk.
    NoOptimum
        If there is no limit, and longer is always better.
    ConvergenceError
        Rather than return a path that fails a check.

    Warns
    -----
    SearchWarning
        If a cap cut the search over routes short.

    See Also
    --------
    solve_route : The best path of a route of your choosing.
    solve_exact : One radar, to any number of digits.

    Examples
    --------
    >>> path = solve(Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2))
    >>> round(path.risk, 8), round(path.multiplier, 6), path.proved
    (3.32566345, 0.216497, True)
    """
    return _solve(checked(problem), checks.tolerance(tol), checks.effort(effort), ())[0]


def tradeoff(
    problem: Problem, max_lengths: Iterable[float | None], *, tol: float = 1e-8, effort: float = 1
) -> list[Trajectory]:
    """Find the best path at each of several limits.

    Each is what `solve` gives. The search at one limit starts from the routes of the one below.

    Parameters
    ----------
    problem : Problem
        The field and the ends. Its own limit is not used.
    max_lengths : iterable of float or None
        The limits, in any order. None is no limit.
    tol : float
        The relative accuracy of the risk, from 1e-12 to 0.01.
    effort : float
        Multiplies the work allowed for proving that no route is better; 1 is a second or two. The
        work is counted, not timed, so a result repeats exactly. 0 asks for the search alone.

    Returns
    -------
    list of Trajectory
        One for each limit, in the order given.

    Raises
    ------
    ProblemError
        If the input is malformed, or the limit allows no path of finite risk.
    NoOptimum
        If there is no limit, and longer is always better.
    ConvergenceError
        Rather than return a path that fails a check.

    Examples
    --------
    >>> problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)])
    >>> [round(path.risk, 3) for path in tradeoff(problem, [2, 3.2, None])]
    [8.857, 3.326, 3.2]
    """
    if isinstance(max_lengths, str | bytes) or not np.iterable(max_lengths):
        raise ProblemError(f"max_lengths is {max_lengths!r}; give a list of limits")
    tol, effort = checks.tolerance(tol), checks.effort(effort)
    problems = [checked(problem).replace(max_length=limit) for limit in max_lengths]
    limits = [math.inf if each.max_length is None else each.max_length for each in problems]
    paths: dict[int, Trajectory] = {}
    starts: list[Relaxed] = []
    for index in sorted(range(len(limits)), key=limits.__getitem__):
        stage = f"limit {len(paths) + 1} of {len(limits)}: "
        paths[index], starts = _solve(problems[index], tol, effort, starts, stage)
    return [paths[index] for index in range(len(problems))]


def solve_route(problem: Problem, vertices: Any, *, tol: float = 1e-8) -> Trajectory:
    """Find the best smooth path that winds among the radars and shapes as a polyline does.

    Parameters
    ----------
    problem : Problem
        What to solve.
    vertices : array_like of shape (k, 2), table, line or result
        The polyline. It is joined to the problem's ends if it misses them.
    tol : float
        The relative accuracy of the risk, from 1e-12 to 0.01.

    Returns
    -------
    Trajectory
        The best path of that route. Its `lower_bound` is over all routes, so the first use of
        that or of `proved` runs `solve`.

    Raises
    ------
    ProblemError
        If the input is malformed, or the polyline passes through a radar.
    NoOptimum
        If there is no limit, and on this route longer is always better.
    ConvergenceError
        If no smooth path of that route meets the limit.

    Examples
    --------
    >>> problem = Problem((-1, 0), (1, 0), [(0, 0.1)], max_length=3)
    >>> over = solve_route(problem, [(-1, 0), (0, 1), (1, 0)])
    >>> over.route, over.risk > solve(problem).risk
    ((1,), True)
    """
    tol, field = checks.tolerance(tol), Field.of(checked(problem))
    z = np.concatenate([[-1], field.frame.inward(tables.polyline(vertices)), [1]])
    solver = RouteSolver(problem, field, tol)
    if not problem.chord:
        return Trajectory(solver, Solution.point(), 0.0)
    if (strings := among_strings(problem, field, tol)) is None:
        solution = _in_route(solver, as_rows(z))
        return Trajectory(solver, solution, partial(_lower_bound, problem, tol))
    relaxed = _shortest_in_route if problem.density is None else _in_route
    solution = string_in_route(solver, strings, as_rows(z)) or relaxed(solver, as_rows(z))
    return Trajectory(solver, solution, strings.lower_bound * field.frame.risk_unit)


def _in_route(solver: RouteSolver, vertices: Floats) -> Solution:
    """The best path in the route of a canonical polyline."""
    guess = solver.relaxer.from_polyline(vertices, solver.searched, max_work=SEARCH_WORK)
    if guess.status == "blocked":
        place = "a radar" + " or a place where the density is not positive" * (
            solver.problem.density is not None
        )
        raise ProblemError(
            f"vertices pass through {place}, so have no route; move them to one side"
        )
    return solver.optimum(solved(solver, guess))


def _shortest_in_route(solver: RouteSolver, vertices: Floats) -> Solution:
    """The same where there is no risk at all, and the best path is taken to be the shortest."""
    even = Field.of(problem := solver.problem.replace(density=1))
    shortest = _in_route(RouteSolver(problem, even, solver.tol), vertices)
    return replace(shortest, risk=0.0, multiplier=0.0, piece_risks=0 * shortest.piece_risks)


def _lower_bound(problem: Problem, tol: float) -> float:
    try:
        return solve(problem, tol=tol).lower_bound
    except NoOptimum as error:
        return error.lower_bound
    except ConvergenceError:
        return 0.0


def _solve(
    problem: Problem, tol: float, effort: float, starts: Iterable[Relaxed], stage: str = ""
) -> tuple[Trajectory, list[Relaxed]]:
    """The best path, and polylines to start from at a longer limit. `stage` heads its progress."""
    # The canonical frame.
    field = Field.of(problem)
    logger.info("canonical frame: %d radars, unit %.6g", len(field.radars), field.frame.unit)
    solver = RouteSolver(problem, field, tol)
    if not problem.chord:
        return Trajectory(solver, Solution.point(), 0.0), []

    # A uniform L, or a limit with no room to spare, makes the best path a taut string.
    if (strings := among_strings(problem, field, tol)) is not None:
        least = strings.lower_bound * field.frame.risk_unit
        others = partial(other_strings, solver, strings)
        return Trajectory(solver, best_string(solver, strings), least, others), []

    # The best route, and a bound on all others.
    pool = Pool(solver, Budget.for_search(len(field.radars)), stage=stage)
    proof, chooser = Proof(field, solver.bounded_extra, pool.budget), Chooser(pool)
    complete, lower_bound = search(pool, proof, chooser, starts, effort), proof.lower_bound

    # The Euler–Lagrange system in that route, and the user's frame.
    best = solver.optimum(chooser.best(lower_bound)[1], lower_bound)
    if not complete:
        warnings.warn(
            "a cap cut the search over routes short: this path is the best of its route, but "
            "another route may be better. Raise the effort to search further",
            SearchWarning,
            stacklevel=3,
        )
    known, least = pool.ranked(), lower_bound * field.frame.risk_unit
    others = partial(runners_up, solver, known[: MAX_ALTERNATIVES + 1])
    path = Trajectory(solver, best, least, others, search_complete=complete)
    logger.info("trajectory: risk %.10g, lower bound %.10g", path.risk, path.lower_bound)
    return path, known[:CARRIED_OVER]
