"""Draws a problem's shapes: obstacles hatched, and what lies beyond the region washed out."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from discrete.arrays import Floats
from variational.plots.view import View
from variational.problem import Problem
from variational.shapes import Disc, Shape

# Enough that a circle which fills the figure shows no corners.
CIRCLE = np.exp(2j * np.pi * np.arange(360) / 360)


def outline(shape: Shape) -> Floats:
    """Points anticlockwise round a shape."""
    if isinstance(shape, Disc):
        return np.column_stack(
            [shape.x + shape.radius * CIRCLE.real, shape.y + shape.radius * CIRCLE.imag]
        )
    points = np.array(shape.vertices)
    z = (points - points[0]) @ [1, 1j]
    return points if (z[:-1].conj() * z[1:]).imag.sum() > 0 else points[::-1]


def _closed(points: Floats) -> Path:
    return Path(np.vstack([points, points[:1]]), closed=True)


def draw_shapes(ax: Axes, problem: Problem, view: View) -> list[tuple[Artist, object]]:
    """Draw the shapes under the paths, and return their entries for the legend."""
    entries: dict[str, Artist] = {}
    for shape in problem.keep_in:
        points = outline(shape)
        every = np.vstack([points, view.low, view.high])
        (left, bottom), (right, top) = every.min(axis=0) - view.size, every.max(axis=0) + view.size
        frame = np.array([(left, bottom), (left, top), (right, top), (right, bottom)])
        beyond = Path.make_compound_path(_closed(frame), _closed(points))
        wash = PathPatch(
            beyond, facecolor=(1, 1, 1, 0.75), edgecolor="black", linewidth=1, zorder=1.2
        )
        entries["outside the region"] = ax.add_artist(wash)
    for shape in problem.keep_out:
        patch = PathPatch(
            _closed(outline(shape)),
            facecolor=(1, 1, 1, 0.75),
            edgecolor="black",
            hatch="////",
            linewidth=1,
            zorder=1.3,
        )
        entries["obstacle"] = ax.add_artist(patch)
    return [(artist, label) for label, artist in entries.items()]
