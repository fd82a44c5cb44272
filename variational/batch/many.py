"""Solves a sequence of problems, keeping each failure in its place."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import TYPE_CHECKING

from variational import checks
from variational.batch.cluster import adapted
from variational.batch.ordered import Item, Result, in_order
from variational.batch.workers import Workers, usable_cores
from variational.errors import ProblemError

if TYPE_CHECKING:
    from variational.problem import Problem
    from variational.trajectory import Trajectory

# Enough tasks under way to fill a large cluster, without swamping its scheduler.
_WINDOW = 4096


def solve_many(
    problems: Iterable[Problem],
    executor: Executor | None = None,
    *,
    tol: float = 1e-8,
    effort: float = 1,
) -> list[Trajectory | Exception]:
    """Solve many problems, keeping each failure in its place.

    Parameters
    ----------
    problems : iterable of Problem
        What to solve.
    executor : concurrent.futures.Executor or Dask client, optional
        Where to solve them; it is left running. Without one they are solved here, in turn.
    tol : float
        The relative accuracy of the risk, from 1e-12 to 0.01.
    effort : float
        Multiplies the work allowed for each proof, as in `solve`.

    Returns
    -------
    list of Trajectory or Exception
        In order, each problem's trajectory or the exception that it failed with.

    Raises
    ------
    ProblemError
        If an argument is malformed. A single problem's failure is returned, not raised.

    Examples
    --------
    >>> from variational import Problem
    >>> example = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)])
    >>> first, second = solve_many([example, example.replace(exponent=4)])
    >>> round(first.risk, 6), type(second).__name__
    (3.2, 'NoOptimum')
    """
    if isinstance(problems, str | bytes) or not isinstance(problems, Iterable):
        raise ProblemError(f"problems is {reprlib.repr(problems)}; give a list of Problem objects")
    task = partial(attempt, tol=checks.tolerance(tol), effort=checks.effort(effort))
    return results_of(task, problems, executor)


def results_of(
    task: Callable[[Item], Result],
    items: Iterable[Item],
    executor: Executor | None,
    step: Callable[[], object] = lambda: None,
) -> list[Result | Exception]:
    """Each item's result, or what its worker was lost with. `step` is called after each."""
    pairs: Iterable[tuple[Item, Result | Exception]] = ((item, task(item)) for item in items)
    if executor is not None:
        pairs = in_order(task, items, _as_executor(executor), _WINDOW)
    listed, results = [], []
    for item, result in pairs:
        listed.append(item)
        results.append(result)
        step()
    # One crash breaks a process pool for every task; finish those where a crash costs only one.
    if lost := [i for i, result in enumerate(results) if isinstance(result, BrokenProcessPool)]:
        with Workers(usable_cores()) as workers:
            again = in_order(task, (listed[i] for i in lost), workers, _WINDOW)
            for i, (_, result) in zip(lost, again, strict=True):
                results[i] = result
    return results


def attempt(problem: Problem, *, tol: float, effort: float) -> Trajectory | Exception:
    """Return the problem's trajectory, or the exception that solving it raised."""
    from variational.solver import solve

    try:
        return solve(problem, tol=tol, effort=effort)
    except Exception as error:
        return error


def _as_executor(executor: Executor) -> Executor:
    if not hasattr(executor, "submit"):
        raise ProblemError(
            f"executor is {reprlib.repr(executor)}; give a concurrent.futures.Executor, such as "
            "ProcessPoolExecutor(), or None"
        )
    return adapted(executor)
