"""How far a polyline goes beyond a problem's shapes, or whether it passes through a wall.

This judges the solver's paths too, so it works on the shapes as given and shares no code with it.
"""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from discrete.arrays import Floats
from variational.problem import Problem

if TYPE_CHECKING:
    from validation.walls import Wall

# The deepest point of a part is sought among this many, and again round the best, so many times.
SAMPLES, ZOOMS = 17, 4
# A computed point of a path may be off by this share of the coordinates.
NOISE = 64 * sys.float_info.epsilon


class Trespass(NamedTuple):
    """The `segment` that is worst, what it does, and how many segments go too far."""

    segment: int
    deed: str
    segments: int = 1

    def __str__(self) -> str:
        more = f", and is the worst of {self.segments:,}" * (self.segments > 1)
        place = f"segment {self.segment} (vertices[{self.segment}] to [{self.segment + 1}])"
        return f"{place} {self.deed}{more}"


def worst_trespass(problem: Problem, vertices: Floats, allowed: float) -> Trespass | None:
    """The worst trespass of a polyline, unless moving it by `allowed` could mend them all."""
    if not problem._constraints:
        return None
    from validation.walls import first_crossing, walls_near  # and with them shapely

    points = vertices - problem.start
    walls = walls_near(problem, points, allowed)
    deepest, culprits = np.zeros(len(points) - 1), np.zeros(len(points) - 1, dtype=int)
    for number, wall in enumerate(walls):
        depths = _depths(wall, points, allowed + NOISE * wall.size)
        culprits[depths > deepest], deepest = number, np.maximum(deepest, depths)
    if deepest.any():
        wall = walls[culprits[segment := int(deepest.argmax())]]
        deed = f"{'leaves' if wall.inside else 'enters'} {wall.name} by {deepest.max():.3g}"
        return Trespass(segment, deed, int(np.count_nonzero(deepest)))
    if (crossing := first_crossing(walls, points, allowed)) is None:
        return None
    digits = 6 - int(np.floor(np.log10(problem.chord or 1)))
    x, y = (crossing.place + problem.start).round(digits) + 0
    names = " and ".join(crossing.names)
    what = f"where {names} touch" if len(crossing.names) > 1 else f"which is {names}"
    return Trespass(crossing.segment, f"passes through a wall at ({x:.12g}, {y:.12g}), {what}")


def _depths(wall: Wall, points: Floats, allowed: float) -> Floats:
    """How far each segment goes into a wall, where that is more than `allowed`, and otherwise 0."""
    z = points @ np.array([1, 1j])
    if not wall.radius:
        depths = _depths_in_polygon(wall, points, allowed)
    elif wall.inside:  # the farthest point of a segment is an end
        depths = np.maximum(abs(z[:-1] - wall.centre), abs(z[1:] - wall.centre)) - wall.radius
    else:
        steps, offsets = np.diff(z), wall.centre - z[:-1]
        along = np.divide(offsets, steps, out=np.zeros_like(steps), where=steps != 0).real
        depths = wall.radius - abs(offsets - np.clip(along, 0, 1) * steps)
    return np.where(depths > allowed, depths, 0.0)


def _depths_in_polygon(wall: Wall, points: Floats, allowed: float) -> Floats:
    import shapely

    polygon, depths = wall.polygon, np.zeros(len(points) - 1)
    ends = np.stack([points[:-1], points[1:]], axis=1)
    low, high = np.reshape(polygon.bounds, (2, 2))
    in_box = ((ends.max(axis=1) >= low) & (ends.min(axis=1) <= high)).all(axis=1)
    suspects = np.flatnonzero(in_box | wall.inside)
    lines = np.empty(len(ends), dtype=object)
    lines[suspects] = own = shapely.linestrings(ends[suspects])
    beyond = ~shapely.covers(polygon, own) if wall.inside else shapely.intersects(polygon, own)
    suspects = suspects[beyond]
    # A segment is close to a side all along if both its ends are.
    tips = shapely.points(ends[suspects])
    sides = wall.sides.geometries[wall.sides.nearest(tips[:, 0])]
    suspects = suspects[shapely.distance(tips, sides[:, None]).max(axis=1, initial=0) > allowed]
    cut = shapely.difference if wall.inside else shapely.intersection
    parts, owners = shapely.get_parts(cut(lines[suspects], polygon), return_index=True)
    real = shapely.length(parts) > 0
    parts, owners = parts[real], owners[real]
    first, last, rows = np.zeros(len(parts)), np.ones(len(parts)), np.arange(len(parts))
    for _ in range(ZOOMS if len(parts) else 0):
        t = np.linspace(first, last, SAMPLES, axis=1)
        places = shapely.line_interpolate_point(parts[:, None], t, normalized=True)
        nearest = wall.sides.geometries[wall.sides.nearest(places.ravel())]
        found = shapely.distance(nearest.reshape(places.shape), places)
        best = found.argmax(axis=1)
        first, last = t[rows, np.maximum(best - 1, 0)], t[rows, np.minimum(best + 1, SAMPLES - 1)]
        np.maximum.at(depths, suspects[owners], found[rows, best])
    return depths
