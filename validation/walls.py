"""Whether a polyline passes through a wall, however thin: as where two shapes touch at a point.

A path within δ of the polyline keeps to a tube round each segment, and to a disc round each vertex.
The walls cut these into rooms. If no chain of rooms leads from the start to the end, then no such
path exists.
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
import shapely

from discrete.arrays import Floats, Points
from variational.problem import Problem
from variational.shapes import Disc

# Shapes touch if they are this share of their coordinates apart. A tie between two is wider.
TOUCHING, TIE_WIDTH = 4 * sys.float_info.epsilon, 64 * sys.float_info.epsilon
# No tube is narrower than this share of the polyline's size, which shapely could not draw.
NARROWEST = 1e-11
# A circle is drawn with this many sides, always within the wall. Depths are measured elsewhere.
SIDES = 32


class Wall(NamedTuple):
    """What a shape forbids, with the start at the origin: a `polygon`, or a disc with a `radius`.

    The wall is outside the shape if the path keeps `inside`. `size` is that of its coordinates.
    """

    name: str
    inside: bool
    polygon: Any
    centre: complex
    radius: float
    size: float

    @property
    def corners(self) -> Points:
        """The polygon's vertices, with the first repeated."""
        return np.asarray(shapely.get_coordinates(self.polygon) @ [1, 1j])

    @property
    def sides(self) -> Any:
        return _segments(self.corners[:-1], self.corners[1:])

    def distance(self, place: Floats) -> float:
        """That of a point from the outline."""
        if self.radius:
            return abs(abs(complex(*place) - self.centre) - self.radius)
        return float(self.polygon.exterior.distance(shapely.Point(place)))


class Crossing(NamedTuple):
    """The `segment` that cannot get past a `place`, and the `names` of the shapes there."""

    segment: int
    place: Floats
    names: list[str]


def walls_of(problem: Problem) -> list[Wall]:
    """One for each shape."""
    walls, start = [], complex(*problem.start)
    for kind in ("keep_in", "keep_out"):
        for index, shape in enumerate(getattr(problem, kind)):
            centre, radius, inside = 0j, 0.0, kind == "keep_in"
            if isinstance(shape, Disc):
                centre, radius = complex(shape.x, shape.y) - start, shape.radius
                circle = radius * np.exp(2j * np.pi * np.arange(SIDES) / SIDES)
                z = centre + circle / (np.cos(np.pi / SIDES) if inside else 1)
            else:
                z = np.array(shape.vertices) @ [1, 1j] - start
            polygon, size = shapely.Polygon(np.c_[z.real, z.imag]), abs(start) + abs(z).max()
            shapely.prepare(polygon)
            walls.append(Wall(f"{kind}[{index}]", inside, polygon, centre, radius, float(size)))
    return walls


def first_crossing(walls: Sequence[Wall], points: Floats, allowed: float) -> Crossing | None:
    """The first place at which every path within `allowed` of a polyline is stopped by a wall."""
    ties, widest = _ties(walls)
    size = float(abs(points).max())
    reach = 1.03 * max(allowed + 4 * widest, NARROWEST * size)  # the tubes are polygons too
    whole = shapely.box(*np.array([-1, -1, 1, 1]) * 2 * (size + reach))
    free = shapely.difference(
        shapely.intersection_all([whole, *(wall.polygon for wall in walls if wall.inside)]),
        shapely.union_all([*ties, *(wall.polygon for wall in walls if not wall.inside)]),
    )
    shapely.prepare(free)

    def rooms(shape: Any) -> Any:
        parts = shapely.get_parts(free.intersection(shape.buffer(reach, quad_segs=4)))
        return parts[shapely.area(parts) > 0]

    def entered(candidates: Any, reached: Any) -> Any:
        return candidates[shapely.intersects(candidates[:, None], reached).any(axis=1)]

    for run in _narrow_runs(free, points, reach):
        here = rooms(shapely.Point(points[run[0]]))
        for k in run:
            tube = entered(rooms(shapely.LineString(points[k : k + 2])), here)
            goal = shapely.Point(points[k + 1])
            if not len(here := entered(rooms(goal), tube)):
                stop = shapely.shortest_line(shapely.union_all([*tube] or [goal]), goal)
                place = shapely.get_coordinates(stop)[0]
                return Crossing(k, *_blamed(walls, points[k : k + 2], place, reach))
    return None


def _narrow_runs(free: Any, points: Floats, reach: float) -> Iterator[list[int]]:
    """Runs of segments that meet a wall, and whose tubes may be cut into several rooms."""
    z = points @ np.array([1, 1j])
    moving = np.flatnonzero(np.diff(z))
    lines = _segments(z[moving], z[moving + 1])
    rings = shapely.get_rings(shapely.get_parts(free))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    w, joined = corners @ [1, 1j], np.diff(ring) == 0
    tree = shapely.STRtree(_segments(w[:-1][joined], w[1:][joined]))
    near = np.bincount(tree.query(lines, "dwithin", distance=reach)[0], minlength=len(lines))
    narrow = np.flatnonzero(near > 1)
    for run in np.split(narrow, np.flatnonzero(np.diff(narrow) > 1) + 1):
        if not shapely.covers(free, lines[run]).all():
            yield moving[run].tolist()


def _blamed(
    walls: Sequence[Wall], segment: Floats, place: Floats, reach: float
) -> tuple[Floats, list[str]]:
    """The point of a segment beside the place where it is stopped, and the shapes there."""
    line = shapely.LineString(segment)
    place = shapely.get_coordinates(shapely.shortest_line(line, shapely.Point(place)))[0]
    distances = np.array([wall.distance(place) for wall in walls])
    near = np.flatnonzero(distances <= distances.min() + 3 * reach)
    return place, [walls[number].name for number in near.tolist()]


def _ties(walls: Sequence[Wall]) -> tuple[list[Any], float]:
    """Thin strips within the walls that join those which touch, and the greatest half-width."""
    ties, widest = [], 0.0
    for one, two in permutations(walls, 2):
        size = max(one.size, two.size)
        for a, b in _links(one, two, TOUCHING * size):
            widest = max(widest, width := TIE_WIDTH * size)
            along = width * np.exp(1j * np.angle(b - a))
            z = np.array([a, b, b, a]) + along * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
            ties.append(shapely.Polygon(np.c_[z.real, z.imag]))
    return ties, widest


def _links(one: Wall, two: Wall, gap: float) -> list[tuple[complex, complex]]:
    """Segments within two walls, from the one to the other, wherever they are within `gap`."""
    c, r = one.centre, one.radius
    if not r:
        if two.radius or not shapely.dwithin(one.polygon, two.polygon, gap):
            return []
        z = one.corners
        return [
            (w, w)
            for w in z[shapely.dwithin(two.polygon.exterior, shapely.points(z.real, z.imag), gap)]
        ]
    if one.inside:  # from what reaches the circle, straight out past the polygon that stands for it
        if two.radius and two.inside:
            return []
        z = np.array([two.centre]) if two.radius else two.corners
        outer = z[abs(z - c) + two.radius >= r - gap]
        return [(w, c + max(2 * r, abs(w - c)) * np.exp(1j * np.angle(w - c))) for w in outer]
    if two.radius:
        touching = not two.inside and abs(two.centre - c) <= r + two.radius + gap
        return [(c, two.centre)] * touching
    nearest = shapely.shortest_line(two.sides, shapely.Point(c.real, c.imag))
    z = shapely.get_coordinates(nearest)[::2] @ [1, 1j]
    return [(c, w) for w in z[abs(z - c) <= r + gap]]


def _segments(a: Points, b: Points) -> Any:
    ends = np.stack([a, b], axis=1)
    return shapely.linestrings(np.stack([ends.real, ends.imag], axis=2))
