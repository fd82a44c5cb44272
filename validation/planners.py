"""Runs a planner on many problems, and judges each of its paths."""

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

from validation.findings import TOLERANCE, Check, allowances
from validation.polylines import Solved, judged, without_path
from validation.report import Report
from validation.suites import case_of
from validation.verdict import Verdict
from variational import checks, tables
from variational.batch.many import results_of
from variational.cli.output import console
from variational.errors import ProblemError
from variational.problem import Problem, checked

Planner = Callable[[Problem], Any]


class NoPath(Exception):
    """A planner raises this to fail a problem for a stated cause: a check's name and its detail."""


def check_planner(
    planner: Planner,
    problems: Iterable[Problem] | Mapping[Any, Problem],
    *,
    tolerance: float = TOLERANCE,
    rounding: float | None = None,
    effort: float = 1,
    executor: Executor | None = None,
    progress: bool = True,
) -> Report:
    """Run a planner on each problem, and judge its path as `check_path` does.

    An exception or a malformed path fails that problem, and the others go on.

    Parameters
    ----------
    planner : callable
        Takes a `Problem`, and returns a path in any usual form, or None if it finds none.
    problems : iterable of Problem, or mapping from id to Problem
        A `suite`, or your own.
    tolerance : float
        The share by which a risk may exceed the optimum.
    rounding : float, optional
        How far rounding may have moved each vertex. The default is a millionth of each chord.
    effort : float
        Multiplies the work allowed for proving each optimum. Those of a suite are known.
    executor : concurrent.futures.Executor or Dask client, optional
        Where to plan and judge; it is left running. Other processes must be able to import the
        planner.
    progress : bool
        Whether to show a bar on a terminal or in Jupyter.

    Returns
    -------
    Report
        Every verdict, and what they show together. It is true only if all passed.

    Raises
    ------
    ProblemError
        If an argument is malformed.

    Examples
    --------
    >>> from validation import suite
    >>> report = check_planner(lambda problem: [problem.end, problem.start], suite("radars")[:2])
    >>> report.passed, list(report.causes)
    (False, ['path reversed'])
    """
    if not callable(planner):
        raise ProblemError(f"planner is {reprlib.repr(planner)}; give a function of a Problem")
    named = _named(problems)
    options: dict[str, Any] = {"tolerance": tolerance, "rounding": rounding, "effort": effort}
    pairs = [(planner, problem) for problem in named.values()]
    return report_on(list(named), pairs, executor, progress, **options)


def report_on(
    ids: Sequence[str],
    pairs: Sequence[tuple[Planner, Problem]],
    executor: Executor | None,
    progress: bool,
    extra: Sequence[Check] = (),
    *,
    tolerance: Any = TOLERANCE,
    rounding: Any = None,
    effort: Any = 1,
) -> Report:
    """The report on what each planner gives for its problem, with some `extra` checks."""
    from rich.progress import Progress

    tolerance, rounding = allowances(tolerance, rounding)
    task = partial(_verdict, tolerance=tolerance, rounding=rounding, effort=checks.effort(effort))
    screen = console(stderr=True)
    hidden = not (progress and (screen.is_terminal or screen.is_jupyter))
    with Progress(console=screen, transient=True, disable=hidden, redirect_stdout=False) as bar:
        step = partial(bar.advance, bar.add_task("Judging", total=len(pairs)))
        results = results_of(task, pairs, executor, step)
    verdicts = [
        without_path(problem, tolerance, "crash", f"its worker failed: {_said(result)}")
        if isinstance(result, Exception)
        else result
        for (_, problem), result in zip(pairs, results, strict=True)
    ]
    return Report.of(ids, verdicts, extra)


def _named(problems: Any) -> dict[str, Problem]:
    """By their keys, their ids in a suite, or else their places."""
    if isinstance(problems, str | bytes) or not isinstance(problems, Iterable):
        raise ProblemError(f"problems is {reprlib.repr(problems)}; give suite(name), or a list")
    listed = list(map(checked, problems.values() if isinstance(problems, Mapping) else problems))
    if not listed:
        raise ProblemError("there are no problems; give suite(name), or a list of them")
    if isinstance(problems, Mapping):
        ids = list(map(str, problems))
    else:
        ids = [case.id if (case := case_of(each)) else str(k) for k, each in enumerate(listed)]
    if len(set(ids)) < len(ids):
        ids = [f"{k}: {name}" for k, name in enumerate(ids)]
    return dict(zip(ids, listed, strict=True))


def _verdict(
    pair: tuple[Planner, Problem], *, tolerance: float, rounding: float | None, effort: float
) -> Verdict:
    planner, problem = pair
    failed = partial(without_path, problem, tolerance)
    try:
        path = planner(problem)
    except NoPath as error:
        return failed(*error.args)
    except (Exception, SystemExit) as error:
        return failed("crash", f"the planner raised {_said(error)}")
    if path is None:
        return failed("no path", "the planner returned None")
    try:
        points = tables.polyline(path)
    except ProblemError as error:
        return failed("malformed path", str(error))
    except Exception as error:  # as from a generator
        return failed("crash", f"the planner raised {_said(error)}")
    case = case_of(problem)
    try:
        return judged(Solved.of(problem, effort, case and case.risk), points, tolerance, rounding)
    except ProblemError as error:
        return failed("bad problem", str(error))


def _said(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error)[:300]}".removesuffix(": ")
