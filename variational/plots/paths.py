"""A map: paths over risk contours, with the radars and the ends marked."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from discrete.arrays import Floats
from variational import checks, tables
from variational.errors import ProblemError
from variational.plots.canvas import COLOURS, add_legend, figure_of, new_figure, set_title
from variational.plots.contours import draw_contours
from variational.plots.shapes import draw_shapes, rings
from variational.plots.view import View, view_of
from variational.problem import Problem
from variational.tables.headings import VERTICES

# Enough for a smooth path to look smooth, also where a close-up shows a small part of it.
SAMPLES, CLOSE_UP_SAMPLES = 600, 20_000
# A path that makes the view this many times wider than the ends' surroundings earns a close-up.
FAR_SWING = 6
# Each path has its own dashes, so that paths which coincide, or print in grey, stay distinct.
DASHES: tuple[Any, ...] = ("-", (0, (4, 2)), (0, (1, 1.5)), (0, (6, 1.5, 1, 1.5)), (0, (8, 3)))


def plot_paths(
    problem: Problem,
    paths: Mapping[str, Any] | None = None,
    *,
    ax: Axes | None = None,
    title: str | None = None,
) -> Figure:
    """Draw paths over the contours of the risk per unit length.

    A path that swings far out adds a close-up of the ends.

    Parameters
    ----------
    problem : Problem
        The field and the ends.
    paths : mapping, optional
        From each label to a result of any solver, or to an array of vertices (k, 2).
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
        If `paths` is not such a mapping.

    Examples
    --------
    >>> from variational import Problem, solve
    >>> problem = Problem((-1, 0), (1, 0), [(0, 0.2)], max_length=3)
    >>> figure = plot_paths(problem, {"best": solve(problem)}, title="One radar")
    """
    paths = {} if paths is None else paths
    if not isinstance(paths, Mapping):
        raise ProblemError(
            f"paths is a {type(paths).__name__}; give a dict from label to path, such as "
            "{'optimum': solve(problem)}"
        )
    lines = [vertices_of(path, SAMPLES) for path in paths.values()]
    ends, radars = np.array([problem.start, problem.end]), _radars(problem)
    shapes = [ring for each in problem._constraints for ring in rings(each.shape)]
    view = view_of(np.vstack([ends, *lines]), np.vstack([radars, *shapes]))
    if ax is None:
        ax = _new_axes(view, len(lines))

    bands = draw_contours(ax, problem, view)
    entries: list[tuple[Artist, object]] = list(zip(_draw_lines(ax, lines), paths, strict=True))
    entries += draw_shapes(ax, problem, view)
    entries += _mark_places(ax, ends, radars, view)
    ax.set(xlabel="$x$", ylabel="$y$")
    ax.ticklabel_format(scilimits=(-3, 4), useMathText=True)
    if bands is not None:
        _add_colour_bar(ax, bands)
    if entries:
        _add_legend_below(ax, entries)
    if title is not None:
        set_title(ax, title)

    close = view_of(ends, radars, margin=0.35)
    if problem.chord > 0 and view.size[0] > FAR_SWING * close.size[0]:
        fine = [vertices_of(path, CLOSE_UP_SAMPLES) for path in paths.values()]
        inset = _inset(ax, view, close, np.vstack([ends, *lines]))
        _draw_lines(inset, fine)
        draw_shapes(inset, problem, close)
        _mark_places(inset, ends, radars, close)
        for letter in list(ax.texts)[-2:]:
            letter.remove()
    return figure_of(ax)


def vertices_of(path: Any, samples: int = 400) -> Floats:
    """A polyline that shows any kind of path."""
    if getattr(path, "contacts", None):  # equal steps would cut its corners
        path = path._polyline(samples)
    elif callable(getattr(path, "points", None)):
        path = path.points(samples)
    # A search from a node to itself may give that node alone.
    rows = tables.rows_of(path, VERTICES, checks.MAX_POINTS).values
    return checks.polyline([rows[0], rows[0]] if np.shape(rows) == (1, 2) else rows)


def _radars(problem: Problem) -> Floats:
    table = problem.radar_table
    return table[table[:, 2] > 0, :2]


def _new_axes(view: View, paths: int) -> Axes:
    # In inches: the map's own size, plus room for the ticks, colour bar, title and legend.
    shape = float(view.size[1] / view.size[0])
    width = min(5.2, 4.6 / shape)
    return new_figure(max(width + 1.8, 6.0), width * shape + 1.2 + 0.1 * paths).add_subplot()


def _draw_lines(ax: Axes, lines: list[Floats]) -> list[Line2D]:
    return [
        ax.plot(*points.T, color=colour, linestyle=dashes, linewidth=1.8)[0]
        for points, colour, dashes in zip(lines, cycle(COLOURS), cycle(DASHES))
    ]


def _mark_places(ax: Axes, ends: Floats, radars: Floats, view: View) -> list[tuple[Artist, object]]:
    """Mark the ends and the radars, fix the view, and return the radars' legend entry."""
    ax.set(xlim=(view.low[0], view.high[0]), ylim=(view.low[1], view.high[1]), aspect="equal")

    ax.plot(*ends.T, "o", color="black", markerfacecolor="white", markersize=6, zorder=4)
    _name_ends(ax, ends)
    shown = radars[view.holds(radars)]
    if not len(shown):
        return []
    # The markers of a crowded field shrink, so that they do not bury the contours.
    size = float(np.clip(40 / np.sqrt(len(shown)), 1.5, 7))
    (marks,) = ax.plot(*shown.T, "^", color="black", markersize=size, markeredgewidth=0, zorder=1.5)
    hidden = len(radars) - len(shown)
    return [(marks, f"radar ({hidden:,} more out of view)" if hidden else "radar")]


def _name_ends(ax: Axes, ends: Floats) -> None:
    chord = ends[1] - ends[0]
    if chord.any():
        outwards = 11 * chord / np.hypot(*chord)
        letters = [("A", ends[0], -outwards), ("B", ends[1], outwards)]
    else:
        letters = [("A = B", ends[0], np.array([0, 11]))]
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for letter, place, offset in letters:
        text = ax.annotate(letter, tuple(place), tuple(offset), textcoords="offset points")
        text.set(ha="center", va="center", path_effects=halo, zorder=5)


def _add_colour_bar(ax: Axes, bands: ContourSet) -> None:
    # An inset keeps the bar as tall as the map, whose shape is fixed by its equal scales.
    bar = ax.figure.colorbar(bands, cax=ax.inset_axes((1.03, 0, 0.03, 1)), format="%g")
    bar.set_ticks(list(bands.levels))
    bar.set_label("risk per unit length")
    bar.ax.tick_params(labelsize="small")


def _add_legend_below(ax: Axes, entries: list[tuple[Artist, object]]) -> None:
    """Below the axis label it hides no path and no radar."""
    longest = max(len(str(label)) for _, label in entries)
    # About 88 characters fit the width, and each entry's line takes as much room as 8.
    columns = int(np.clip(88 // (longest + 8), 1, 4))
    add_legend(
        ax,
        entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4,
        ncols=columns,
        frameon=False,
    )


def _inset(ax: Axes, view: View, close: View, points: Floats) -> Axes:
    """Return axes for a close-up, in the place where they cover the fewest of `points`."""
    share = 0.36
    spots = [np.array([x, y]) for x in (0.02, 0.62, 0.32) for y in (0.62, 0.02, 0.32)]
    placed = (points - view.low) / view.size
    x, y = min(spots, key=lambda spot: int(View(spot, spot + share).holds(placed).sum()))
    inset = ax.inset_axes((x, y, share, share), xticks=[], yticks=[])
    ax.indicate_inset((*close.low, *close.size), inset, edgecolor="black")
    return inset
