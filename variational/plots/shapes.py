"""Draws a problem's shapes: obstacles hatched, and what lies beyond the region washed out."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from discrete.arrays import Floats
from variational.field.plane import as_rows
from variational.plots.view import View
from variational.problem import Problem
from variational.shapes import Disc, Shape

# Enough that a circle which fills the figure shows no corners.
CIRCLE = as_rows(np.exp(2j * np.pi * np.arange(360) / 360))
WASH = (1, 1, 1, 0.75)


def rings(shape: Shape) -> list[Floats]:
    """Points round each ring of a shape: anticlockwise round a part, and clockwise round a hole."""
    if isinstance(shape, Disc):
        return [(shape.x, shape.y) + shape.radius * CIRCLE]
    import shapely

    lines, part = shapely.get_rings(shapely.get_parts(shape._geometry), return_index=True)
    right_way = shapely.is_ccw(lines) == (np.diff(part, prepend=-1) > 0)
    lines = np.where(right_way, lines, shapely.reverse(lines))
    return [shapely.get_coordinates(line)[:-1] for line in lines]


def _path(outlines: Iterable[Floats]) -> Path:
    closed = (Path(np.vstack([points, points[:1]]), closed=True) for points in outlines)
    return Path.make_compound_path(*closed)


def draw_shapes(ax: Axes, problem: Problem, view: View) -> list[tuple[Artist, object]]:
    """Draw the shapes under the paths, and return their entries for the legend."""
    entries: dict[str, Artist] = {}
    fences = {each.name: rings(each.shape) for each in problem._constraints if each.inside}
    obstacles = [ring for shape in problem.keep_out for ring in rings(shape)]
    # The lines of a crowded map thin out, so that they do not bury its passages.
    count = len(obstacles) + sum(map(len, fences.values()))
    style: dict[str, Any] = {
        "edgecolor": "black",
        "linewidth": float(np.clip(8 / np.sqrt(count or 1), 0.2, 1)),
    }
    for name, own in fences.items():
        every = np.vstack([*own, view.low, view.high])
        (left, bottom), (right, top) = every.min(axis=0) - view.size, every.max(axis=0) + view.size
        frame = np.array([(left, bottom), (left, top), (right, top), (right, bottom)])
        # Where a raster has no data, no field may show through.
        label, colour = ("no data", "white") if name == "density" else ("outside the region", WASH)
        wash = PathPatch(_path([frame, *own]), facecolor=colour, zorder=1.2, **style)
        entries[label] = ax.add_artist(wash)
    if obstacles:
        patch = PathPatch(_path(obstacles), facecolor=WASH, hatch="////", zorder=1.3, **style)
        entries["obstacle"] = ax.add_artist(patch)
    return [(artist, label) for label, artist in entries.items()]
