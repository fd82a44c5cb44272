"""How a planner's excess falls as its step does, and what is left of it in the limit."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.optimize import nnls

from discrete.arrays import Floats
from validation.audit import RISK_ACCURACY
from validation.findings import TOLERANCE, Check, allowances, percent
from validation.outcome import Outcome, Table
from validation.polylines import Solved, judged
from validation.verdict import Verdict
from variational import checks, tables
from variational.errors import ProblemError
from variational.problem import Problem, checked

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The orders that are tried. Below the first, a slow fall cannot be told from a stall.
ORDERS = np.arange(50, 601) / 100
# The fit has three unknowns.
FEWEST = 3
# A fit that misses an excess by more than this share of it describes nothing.
MISFIT = 0.25


class Fit(NamedTuple):
    """excess = `limit` + `factor` · (step / the longest step)^`order`, to the share `miss`."""

    limit: float
    factor: float
    order: float
    miss: float


def fitted(steps: Floats, excesses: Floats) -> Fit:
    """Least squares on the relative misses, with neither term negative."""
    sizes, fits = np.maximum(excesses, RISK_ACCURACY), []
    for order in ORDERS:
        terms = np.column_stack([1 + 0 * steps, (steps / steps.max()) ** order]) / sizes[:, None]
        (limit, factor), norm = nnls(terms, excesses / sizes)
        miss = abs(terms @ [limit, factor] - excesses / sizes).max()
        fits.append((norm, Fit(float(limit), float(factor), float(order), float(miss))))
    return min(fits)[1]


@dataclass(frozen=True, repr=False, eq=False)
class Convergence(Outcome):
    """The result of `check_convergence`. Its figures are estimates from a fit, and not bounds.

    Attributes
    ----------
    passed : bool
        Whether every path is feasible, the fit holds, and `limit` is within the tolerance.
    checks, reasons, notes : tuple
        Every check; a line for each that failed; and what else a reader should know.
    steps, verdicts : tuple
        Each step and the `Verdict` on its path, the coarsest first.
    limit : float
        The excess that is left as the step goes to 0. None if there is no fit.
    order : float
        The power of the step by which the rest falls. None if there is no fit, or nothing falls.
    limit_range : (float, float)
        The least and the most of `limit` as each step is left out in turn. None for three steps.

    Examples
    --------
    >>> from variational import solve
    >>> problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
    >>> best = solve(problem)
    >>> study = check_convergence(problem, {1 / n: best.points(n + 1) for n in (50, 100, 200)})
    >>> round(study.order), round(study.limit, 5)
    (2, 0.0)
    """

    steps: tuple[float, ...]
    verdicts: tuple[Verdict, ...]
    limit_range: tuple[float, float] | None
    _fit: Fit | None

    @property
    def limit(self) -> float | None:
        """The excess at a step of 0."""
        return None if self._fit is None else self._fit.limit

    @property
    def order(self) -> float | None:
        """The p of excess = limit + C·stepᵖ."""
        return self._fit.order if self._fit and self._fit.factor > RISK_ACCURACY else None

    def table(self) -> Table:
        """One row for each step."""
        rows = [
            (f"{step:.4g}", f"{v.risk:#.9g}", "" if v.excess is None else percent(v.excess))
            for step, v in zip(self.steps, self.verdicts, strict=True)
        ]
        return Table(("step", "risk", "excess"), rows)

    def to_dict(self) -> dict[str, Any]:
        """The fit and the findings as plain data."""
        names = ("passed", "order", "limit", "limit_range", "steps", "notes")
        lists = {
            "excesses": [v.excess for v in self.verdicts],
            "checks": [*map(asdict, self.checks)],
        }
        return {name: getattr(self, name) for name in names} | lists

    def plot(self, *, ax: Axes | None = None, title: str | None = None) -> Figure:
        """Draw the excess against the step, with the fit and its limit.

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
        from matplotlib.ticker import NullLocator

        from variational.plots.canvas import COLOURS, figure_of, new_figure, set_title

        ax = new_figure().add_subplot() if ax is None else ax
        shown = [100 * v.excess if v.feasible and v.excess else np.nan for v in self.verdicts]
        ax.plot(self.steps, shown, "o", color=COLOURS[0], label="paths", zorder=3)
        if (fit := self._fit) is not None:
            h = np.geomspace(self.steps[-1] / 2, self.steps[0], 100)
            curve = fit.limit + fit.factor * (h / self.steps[0]) ** fit.order
            label = "fit" if self.order is None else f"fit, of order {self.order:.1f}"
            ax.plot(h, 100 * curve, color=COLOURS[0], label=label)
            label = f"left in the limit: {percent(fit.limit)}"
            ax.axhline(100 * fit.limit, color=COLOURS[1], linestyle="--", label=label)
        ax.set(xscale="log", xlabel="step", ylabel="excess over the optimum, %")
        ax.set_ylim(0, 1.05 * max(ax.get_ylim()[1], RISK_ACCURACY))
        ax.set_xticks(self.steps, [f"{step:.2g}" for step in self.steps])
        ax.xaxis.set_minor_locator(NullLocator())
        ax.legend(frameon=False)
        if title is not None:
            set_title(ax, title)
        return figure_of(ax)


def check_convergence(
    problem: Problem,
    paths: Mapping[float, Any],
    *,
    tolerance: float = TOLERANCE,
    rounding: float | None = None,
    effort: float = 1,
) -> Convergence:
    """Fit excess = limit + C·stepᵖ to a planner's paths at several resolutions.

    Parameters
    ----------
    problem : Problem
        The problem that the paths are meant to solve.
    paths : mapping
        From each step, or anything that shrinks as the planner works harder, to its path. Give at
        least three, and better five.
    tolerance : float
        The excess that may be left in the limit.
    rounding, effort
        As in `check_path`.

    Returns
    -------
    Convergence
        The order, the excess that is left, and each verdict.

    Raises
    ------
    ProblemError
        If the input is malformed.

    Examples
    --------
    >>> problem = Problem((0, 0), (4, 0), density=1)
    >>> def zigzag(n):
    ...     return [(2 * k / n, k % 2 * 1.5 / n) for k in range(2 * n + 1)]
    >>> round(check_convergence(problem, {1 / n: zigzag(n) for n in (1, 2, 4)}).limit, 6)
    0.25
    """
    if not isinstance(paths, Mapping) or len(paths) < FEWEST:
        raise ProblemError(
            f"paths is {reprlib.repr(paths)}; give a dict from step to path, with {FEWEST} or more"
        )
    given = {checks.finite("a step", step): path for step, path in paths.items()}
    if (steps := sorted(given, reverse=True))[-1] <= 0:
        raise ProblemError(f"a step is {steps[-1]:g}; give steps above 0")
    checked(problem)
    polylines = [tables.polyline(given[step]) for step in steps]
    allowed, solved = allowances(tolerance, rounding), Solved.of(problem, effort)
    verdicts = [judged(solved, points, *allowed) for points in polylines]
    findings = [
        Check("path", False, f"at the step {step:g}, {'; '.join(v.reasons or v.notes)}")
        for step, v in zip(steps, verdicts, strict=True)
        if not v.feasible or not v.optimal_risk or v.beats_optimum
    ]
    if findings:
        return Convergence(tuple(findings), (), tuple(steps), tuple(verdicts), None, None)
    return _study(np.array(steps), verdicts)


def _study(steps: Floats, verdicts: list[Verdict]) -> Convergence:
    excesses, tolerance = np.array([v.excess for v in verdicts]), verdicts[0].tolerance
    fit, given = fitted(steps, excesses), (tuple(steps.tolist()), tuple(verdicts))
    if fit.miss > MISFIT:
        detail = f"no power of the step fits to within {percent(MISFIT)}; use finer steps"
        return Convergence((Check("fit", False, detail),), (), *given, None, None)
    spread, notes = None, ["Three steps fit any three unknowns. Give more, to test the fit."]
    if len(steps) > FEWEST:
        kept = ~np.eye(len(steps), dtype=bool)
        limits = [fit.limit, *(fitted(steps[each], excesses[each]).limit for each in kept)]
        spread = min(limits), max(limits)
        notes = [
            "Leaving out any one step, the limit is from {} to {}.".format(*map(percent, spread))
        ]
    if not verdicts[0].proved:
        notes.append("The optimum is not proved, so more may be left.")
    falls = f"falls with the order {fit.order:.1f}" if fit.factor > RISK_ACCURACY else "stays"
    within = "within" if fit.limit <= tolerance else "more than"
    detail = f"the excess {falls}, and {percent(fit.limit)} is left, {within} {percent(tolerance)}"
    check = Check("limit", fit.limit <= tolerance, detail)
    return Convergence((check,), tuple(notes), *given, spread, fit)
