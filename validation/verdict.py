"""The verdict on a polyline, and how it is shown."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from discrete.arrays import Floats
from validation.findings import excess, percent
from validation.geometry import SAMPLES, hausdorff
from validation.outcome import Outcome, Table
from validation.reference import Reference
from variational.problem import Problem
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
    >>> from validation import check_path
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
        if self.passed and is_riskless(self.problem):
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
        """The numbers and findings as plain data: what `riskpath validate --json` prints."""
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


def is_riskless(problem: Problem) -> bool:
    return problem.density is None and not problem.radar_table[:, 2].any()
