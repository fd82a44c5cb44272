"""The report's figures, redrawn, and the study of error against step and reach."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from discrete.grid import stencil
from validation.example import square_grid
from validation.findings import excess
from validation.reproduction.results import COARSE_GRID, STUDY_CELLS, STUDY_REACHES, Results
from variational.grid.search import DiscretePath
from variational.plots import new_figure, plot_paths, plot_tradeoff
from variational.plots.canvas import COLOURS


def figures(results: Results) -> Iterator[tuple[str, Figure]]:
    """Yield each figure with its name, which is its number in the report."""
    exact, coarse, fine = results.exact, results.grids[42, 2], results.grids[84, 2]
    yield "1", _map({"no limit": results.two_free})
    yield "2", _map({"with a limit": results.two_limited})
    yield "3", _map({"no limit": results.free, "limit 3.2": exact, "straight": results.straight})
    yield "4", plot_tradeoff(results.curve)
    yield "5", _network(results.coarse)
    yield "6", _stencil()
    yield "7", _map({"exact": exact, "42 cells": coarse})
    yield "8", _map({"exact": exact, "42 cells": coarse, "84 cells": fine})
    for number, (smooth, rough) in results.fields.items():
        yield str(number), _map({"BVP": smooth, "grid": rough})
    yield "study", _study(results)


def _map(paths: dict[str, Any]) -> Figure:
    labelled = {
        f"{name}: R = {float(path.risk):.3f}, l = {float(path.length):.3f}": path
        for name, path in paths.items()
    }
    return plot_paths(next(iter(paths.values())).problem, labelled)


def _network(path: DiscretePath) -> Figure:
    """A grid path, and the two radii and the angle from which (22) gives one arc's cost."""
    figure = _map({"grid": path})
    ax = figure.axes[0]
    ax.plot(*COARSE_GRID.points().T, ".", color="0.3", markersize=2.5, zorder=1)
    ax.plot(*path.vertices.T, "o", color=COLOURS[0], markersize=4)
    radar = path.problem.radar_table[0, :2]
    ends = path.vertices[2:4]
    ax.plot(*ends.T, color=COLOURS[1], linewidth=3)
    for end, name, side in zip(ends, ("$r_1$", "$r_2$"), (-1, 1), strict=True):
        ax.plot(*np.array([radar, end]).T, color=COLOURS[1], linewidth=1)
        place = tuple((radar + end) / 2)
        ax.annotate(name, place, (10 * side, 0), textcoords="offset points", ha="center")
    inside = radar + 0.45 * (ends.mean(axis=0) - radar)
    ax.annotate(r"$\vartheta$", tuple(inside), ha="center", va="center")
    return figure


def _stencil() -> Figure:
    figure = new_figure(4.0, 4.3)
    ax = figure.add_subplot(aspect="equal", xticks=range(-2, 3), yticks=range(-2, 3))
    steps = np.vstack([stencil(2), -stencil(2)])
    kinds = ((1, "1: length $1$", "-"), (2, r"2: $\sqrt{2}$", "--"), (5, r"3: $\sqrt{5}$", ":"))
    for (square, label, dashes), colour in zip(kinds, COLOURS, strict=False):
        tips = steps[(steps**2).sum(axis=1) == square]
        spokes = ax.plot(*np.stack([0 * tips.T, tips.T], axis=1), color=colour, linestyle=dashes)
        spokes[0].set_label(label)
        ax.plot(*tips.T, "o", color=colour, zorder=3)
    ax.plot(*np.mgrid[-2:3, -2:3].reshape(2, -1), ".", color="0.3")
    ax.set(xlabel="steps in $x$", ylabel="steps in $y$")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    return figure


def _study(results: Results) -> Figure:
    figure = new_figure(6.4, 4.0)
    ax = figure.add_subplot(xscale="log", yscale="log")
    steps = [square_grid(cells).step for cells in STUDY_CELLS]
    optimum = float(results.exact.risk)
    for reach, colour, marker in zip(STUDY_REACHES, cycle(COLOURS), cycle("osD^v")):
        errors = [100 * excess(results.grids[cells, reach].risk, optimum) for cells in STUDY_CELLS]
        ax.plot(steps, errors, color=colour, marker=marker, label=f"{2 * len(stencil(reach))}")
    ax.axhline(1, color="0.3", linestyle=":", linewidth=1)
    ax.set_xticks(steps, [f"{step:.3g}" for step in steps])
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_yticks([0.1, 0.3, 1, 3], ["0.1", "0.3", "1", "3"])
    ax.set(xlabel="grid step", ylabel="excess over the exact risk, %")
    ax.grid(color="0.9", linewidth=0.6)
    figure.legend(loc="outside right center", title="neighbours", frameon=False)
    return figure
