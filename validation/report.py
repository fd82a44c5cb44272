"""What the verdicts on a planner's paths show together."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from validation.feasibility import REVERSED, SWAPPED
from validation.findings import Check, percent
from validation.outcome import Outcome, Table
from validation.verdict import Verdict
from variational.files.documents import to_json

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The worst cases that are listed, and that are drawn.
LISTED, DRAWN = 5, 4

_CAUSES = {
    "ends": "end missed",
    "length": "limit exceeded",
    "clearance": "infinite risk",
    "region": "corner cut or wall crossed",
    "arc costs": "our own fault",
    "optimum": "below our optimum",
}


def causes_of(verdict: Verdict) -> dict[str, str]:
    """The likely cause of each failed check, with what was found."""
    found = {}
    for check in (check for check in verdict.checks if not check.passed):
        # The rest of such a path's faults follow from that one.
        if check.detail.startswith((SWAPPED, REVERSED)):
            swapped = check.detail.startswith(SWAPPED)
            return {"x and y swapped" if swapped else "path reversed": check.detail}
        cause, detail = _CAUSES.get(check.name, check.name), check.detail
        if check.name == "risk":
            route, over = verdict.route_excess, verdict.excess or 0.0
            cause = "below our optimum" if over < 0 else "too much risk"
            if route is not None and over > 0:
                cause = "wrong route" if route > verdict.tolerance else "rough shape"
                detail += f"; {percent(route)} is from the route"
        found[cause] = detail
    return found


def _badness(verdict: Verdict) -> tuple[bool, bool, float]:
    return not verdict.passed, not verdict.feasible, abs(verdict.excess or 0.0)


@dataclass(frozen=True, repr=False, eq=False)
class Report(Outcome):
    """The result of `check_planner`.

    Attributes
    ----------
    passed : bool
        Whether every path passed; also the result's truth value.
    checks, reasons, notes : tuple
        A check for each cause of failure; a line for each; and what else a reader should know.
    ids, verdicts : tuple
        Each problem's id and its `Verdict`, in order. One with no path has no vertices.
    share_passed : float
        From 0 to 1.
    causes : dict
        From each cause of failure, such as "limit exceeded", to its ids, the worst first.
    worst : tuple of str
        Every id, the worst first: infeasible paths, and then the others by falling excess.
    spread : dict
        The "median", "90%" and "most" of the feasible paths' excess; empty if there are none.
    route_excess, shape_excess : float
        The mean of each part, over the paths whose excess could be split; None if none could.

    Examples
    --------
    >>> from validation import check_planner, suite
    >>> from variational import solve
    >>> check_planner(solve, suite("one-radar")[:2]).share_passed
    1.0
    """

    ids: tuple[str, ...]
    verdicts: tuple[Verdict, ...]

    @classmethod
    def of(cls, ids: Sequence[str], verdicts: Sequence[Verdict], extra: Sequence[Check]) -> Self:
        """Sum up some verdicts.

        Parameters
        ----------
        ids, verdicts : sequence
            One of each for a problem.
        extra : sequence of Check
            Any failures that belong to no problem.

        Returns
        -------
        Report
            The report.
        """
        bare = cls((), (), tuple(ids), tuple(verdicts))
        checks = [
            Check(cause, False, f"{len(own)} of {len(ids)}, such as {own[0]}: {detail}")
            for cause, own in bare.causes.items()
            for detail in [causes_of(bare[own[0]])[cause]]
        ]
        checks = checks or [Check("paths", True, f"all {len(ids)} passed")]
        return cls((*checks, *extra), tuple(bare._notes()), bare.ids, bare.verdicts)

    def __getitem__(self, name: str) -> Verdict:
        return dict(zip(self.ids, self.verdicts, strict=True))[name]

    def _ranked(self) -> list[tuple[str, Verdict]]:
        pairs = zip(self.ids, self.verdicts, strict=True)
        return sorted(pairs, key=lambda pair: _badness(pair[1]), reverse=True)

    @property
    def share_passed(self) -> float:
        """The share of the paths that passed."""
        return sum(verdict.passed for verdict in self.verdicts) / len(self.verdicts)

    @property
    def worst(self) -> tuple[str, ...]:
        """Every id, the worst first."""
        return tuple(name for name, _ in self._ranked())

    @property
    def causes(self) -> dict[str, list[str]]:
        """The ids that failed for each cause, the commonest cause first."""
        found: dict[str, list[str]] = {}
        for name, verdict in self._ranked():
            for cause in causes_of(verdict):
                found.setdefault(cause, []).append(name)
        return dict(sorted(found.items(), key=lambda item: -len(item[1])))

    @property
    def spread(self) -> dict[str, float]:
        """The median, the 90th percentile and the most of the feasible paths' excess."""
        known = [v.excess for v in self.verdicts if v.feasible and v.excess is not None]
        figures = np.quantile(known, [0.5, 0.9, 1]).tolist() if known else []
        return dict(zip(("median", "90%", "most"), figures, strict=False))

    @property
    def route_excess(self) -> float | None:
        """The mean excess that only other routes could remove."""
        return _mean([verdict.route_excess for verdict in self.verdicts])

    @property
    def shape_excess(self) -> float | None:
        """The mean excess that smoothing within the routes would remove."""
        return _mean([verdict.shape_excess for verdict in self.verdicts])

    def _notes(self) -> list[str]:
        notes, feasible = [], [verdict for verdict in self.verdicts if verdict.feasible]
        if self.spread:
            figures = ", ".join(f"{name} {percent(share)}" for name, share in self.spread.items())
            notes.append(f"Excess of the feasible paths, {len(feasible)} in all: {figures}.")
        if (route := self.route_excess) is not None:
            shape = percent(self.shape_excess or 0.0)
            notes.append(
                f"On average, {percent(route)} is from the route and {shape} from the shape."
            )
        if count := sum(not verdict.optimal_risk for verdict in feasible):
            notes.append(f"No risk was judged in {count}: there is none, or there is no reference.")
        if count := sum(bool(verdict.optimal_risk) and not verdict.proved for verdict in feasible):
            notes.append(f"The optimum is not proved in {count}, where the excess may be greater.")
        return notes

    @property
    def _headline(self) -> str:
        count = sum(verdict.passed for verdict in self.verdicts)
        return f"{'PASSED' if self.passed else 'FAILED'}: {count} of {len(self.ids)} paths passed"

    def __repr__(self) -> str:
        # The causes come first, since pytest cuts the middle out of a long text.
        counts = ", ".join(f"{cause} ({len(ids)})" for cause, ids in self.causes.items())
        return f"<Report {'; '.join(filter(None, [self._headline, counts, *self.reasons[:1]]))}>"

    def table(self) -> Table:
        """One row for each of the worst cases."""
        rows = []
        for name, verdict in self._ranked()[:LISTED]:
            shares = verdict.excess, verdict.route_excess, verdict.shape_excess
            figures = ["" if s is None or not verdict.feasible else percent(s) for s in shares]
            rows.append((name, *figures, ", ".join(causes_of(verdict)) or "passed"))
        return Table(("worst cases", "excess", "route", "shape", "result"), rows)

    def to_dict(self) -> dict[str, Any]:
        """The figures and every verdict as plain data. A number that is not finite is None."""
        names = ("passed", "share_passed", "spread", "route_excess", "shape_excess", "causes")
        document = {name: getattr(self, name) for name in (*names, "worst", "notes")}
        document["checks"] = [asdict(check) for check in self.checks]
        pairs = zip(self.ids, self.verdicts, strict=True)
        document["verdicts"] = [{"id": name, **verdict.to_dict()} for name, verdict in pairs]
        return dict(json.loads(to_json(document)))

    def plot(self, *, ax: Axes | None = None, title: str | None = None) -> Figure:
        """Draw the four worst cases, each beside its optimum.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw the worst alone. The default is a new figure.
        title : str, optional
            A heading, shown as typed.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that was drawn on.
        """
        from variational.plots import new_figure

        cases = sorted(self._ranked(), key=lambda pair: not len(pair[1].vertices))[:DRAWN]
        labels = [f"{name}: {', '.join(causes_of(v)) or 'passed'}" for name, v in cases]
        if ax is not None:
            return cases[0][1].plot(ax=ax, title=title or labels[0])
        rows, columns = math.ceil(len(cases) / 2), min(len(cases), 2)
        figure = new_figure(6.4 * columns, 5.2 * rows)
        for number, ((_, verdict), label) in enumerate(zip(cases, labels, strict=True), 1):
            verdict.plot(ax=figure.add_subplot(rows, columns, number), title=label)
        if title is not None:
            figure.suptitle(title, parse_math=False)
        return figure


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return math.fsum(known) / len(known) if known else None
