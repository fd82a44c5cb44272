"""The least risk against the length limit: the report's Figure 4, for any field."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from variational.errors import ProblemError
from variational.plots.canvas import COLOURS, add_legend, figure_of, new_figure, set_title

if TYPE_CHECKING:
    from variational.trajectory import Trajectory

# Values that span more than this ratio would hug one side of a linear axis.
LOG_RATIO = 30


def plot_tradeoff(
    trajectories: Iterable[Trajectory], *, ax: Axes | None = None, title: str | None = None
) -> Figure:
    """Draw the least risk against the limit.

    A shaded band lies between two neighbouring limits whose best paths take different routes.
    A hollow marker is a limit that the best path does not use up. No limit is a level line.

    Parameters
    ----------
    trajectories : iterable of Trajectory
        The result of `tradeoff`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    title : str, optional
        A heading, shown as typed.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was drawn on.

    Raises
    ------
    ProblemError
        If there is nothing to draw.

    Examples
    --------
    >>> from variational import Problem, tradeoff
    >>> figure = plot_tradeoff(tradeoff(Problem((-1, 0), (1, 0), [(0, 0.2)]), [2.2, 2.6, 3]))
    """
    paths = list(trajectories)
    if not paths:
        raise ProblemError("trajectories is empty; give the result of tradeoff(problem, limits)")
    if ax is None:
        ax = new_figure(6.0, 4.0).add_subplot()
    limited = [(p.problem.max_length, p) for p in paths if p.problem.max_length is not None]
    curve = sorted(limited, key=lambda point: point[0])

    entries = _draw_curve(ax, curve)
    for path in paths:
        if path.problem.max_length is None:
            entries["no limit"] = ax.axhline(path.risk, color="0.3", linestyle=":", linewidth=1)
    if _spans_decades([path.risk for path in paths]):
        ax.set_yscale("log")
    if _spans_decades([limit for limit, _ in curve]):
        ax.set_xscale("log")
    ax.set(xlabel="length limit $l^*$", ylabel="least risk $R$")
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    add_legend(ax, [(artist, label) for label, artist in entries.items()], loc="upper right")
    if title is not None:
        set_title(ax, title)
    return figure_of(ax)


def _draw_curve(ax: Axes, curve: list[tuple[float, Trajectory]]) -> dict[str, Artist]:
    """Draw the points and the changes of route, and return one artist for each legend label."""
    entries: dict[str, Artist] = {}
    ax.plot([limit for limit, _ in curve], [path.risk for _, path in curve], color=COLOURS[0])
    for label, active, face in (("limit active", True, COLOURS[0]), ("limit slack", False, "w")):
        points = [(limit, path.risk) for limit, path in curve if path.active == active]
        if points:
            (entries[label],) = ax.plot(
                *zip(*points, strict=True), "o", color=COLOURS[0], mfc=face, markersize=4
            )
    for (left, before), (right, after) in pairwise(curve):
        if before.route_word != after.route_word:
            entries["change of route"] = ax.axvspan(
                left, right, facecolor=(COLOURS[1], 0.2), edgecolor=(COLOURS[1], 0.6), lw=0.5
            )
    return entries


def _spans_decades(values: list[float]) -> bool:
    return bool(values) and 0 < LOG_RATIO * min(values) < max(values)
