"""Whether a polyline passes through a wall, however thin: as where two shapes touch at a point.

A path within δ of the polyline keeps to a tube round each segment, and to a disc round each vertex.
The walls cut these into rooms. If no chain of rooms leads from the start to the end, then no such
path exists.
"""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely

from discrete.arrays import Floats, Indices, Points
from variational.problem import Problem
from variational.shapes import Disc

# Shapes touch if they are this share of their coordinates apart. A tie between two is wider.
TOUCHING, TIE_WIDTH = 4 * sys.float_info.epsilon, 64 * sys.float_info.epsilon
# No tube is narrower than this share of the polyline's size, which shapely could not draw.
NARROWEST = 1e-11
# A circle is drawn with this many sides, always within the wall. Depths are measured elsewhere.
SIDES = 32


@dataclass(frozen=True)
class Wall:
    """What a shape forbids, with the start at the origin: a `polygon`, or a disc with a `radius`.

    The wall is outside the shape if the path keeps `inside`. `size` is that of its coordinates.
    """

    name: str
    inside: bool
    polygon: Any
    centre: complex
    radius: float
    size: float

    @cached_property
    def corners(self) -> Points:
        """The vertices of all its rings."""
        return np.asarray(shapely.get_coordinates(self.polygon) @ [1, 1j])

    @cached_property
    def sides(self) -> Any:
        """A tree of the sides of all its rings."""
        return shapely.STRtree(_sides(self.polygon)[0])

    @property
    def rings(self) -> int:
        return len(shapely.get_rings(shapely.get_parts(self.polygon)))

    def distance(self, place: Floats) -> float:
        """That of a point from the outline."""
        if self.radius:
            return abs(abs(complex(*place) - self.centre) - self.radius)
        return float(self.polygon.boundary.distance(shapely.Point(place)))


class Crossing(NamedTuple):
    """The `segment` that cannot get past a `place`, and the `names` of the shapes there."""

    segment: int
    place: Floats
    names: list[str]


def walls_near(problem: Problem, points: Floats, allowed: float) -> list[Wall]:
    """One for each shape to keep in, and for each part of an obstacle that a polyline comes near.

    Its `points` are counted from the start.
    """
    walls, start = [], complex(*problem.start)
    path = shapely.linestrings(points)
    shapely.prepare(path)
    for constraint in problem._constraints:
        shape, name, inside = constraint.shape, constraint.title, constraint.inside
        centre, radius = 0j, 0.0
        if isinstance(shape, Disc):
            centre, radius = complex(shape.x, shape.y) - start, shape.radius
            circle = radius * np.exp(2j * np.pi * np.arange(SIDES) / SIDES)
            z = centre + circle / (np.cos(np.pi / SIDES) if inside else 1)
            whole = shapely.polygons(np.c_[z.real, z.imag])
        else:
            whole = shapely.transform(shape._geometry, lambda rows: rows - problem.start)
        parts = np.array([whole]) if inside else shapely.get_parts(whole)
        sizes = abs(start) + abs(shapely.bounds(parts)).max(axis=1, initial=0) * math.sqrt(2)
        reach = 2 * (allowed + NARROWEST * (abs(points).max() + sizes)) + radius / SIDES
        near = inside | shapely.dwithin(path, parts, reach)
        shapely.prepare(parts[near])
        pairs = zip(parts[near], sizes[near].tolist(), strict=True)
        walls += [Wall(name, inside, part, centre, radius, size) for part, size in pairs]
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
        parts = shapely.get_parts(nearby.intersection(shape.buffer(reach, quad_segs=4)))
        return parts[shapely.area(parts) > 0]

    def entered(candidates: Any, reached: Any) -> Any:
        return candidates[shapely.intersects(candidates[:, None], reached).any(axis=1)]

    for run in _narrow_runs(free, points, reach):
        own = points[run[0] : run[-1] + 2]
        nearby = free & shapely.box(*own.min(axis=0) - 2 * reach, *own.max(axis=0) + 2 * reach)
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
    tree = shapely.STRtree(_sides(free)[0])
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
    return place, list(dict.fromkeys(walls[number].name for number in near.tolist()))


def _ties(walls: Sequence[Wall]) -> tuple[list[Any], float]:
    """Thin strips within the walls that join those which touch, and the greatest half-width."""
    ties, widest = [], 0.0
    for a, b, size in chain(_between_rings(walls), _from_discs(walls)):
        widest = max(widest, width := TIE_WIDTH * size)
        along = width * np.exp(1j * np.angle(b - a))
        z = np.array([a, b, b, a]) + along * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
        ties.append(shapely.Polygon(np.c_[z.real, z.imag]))
    return ties, widest


def _between_rings(walls: Sequence[Wall]) -> Iterator[tuple[complex, complex, float]]:
    """Each vertex that touches another ring, of any polygon, twice; and their coordinates' size."""
    polygons = [wall for wall in walls if not wall.radius]
    sides, ring, owner = _sides([wall.polygon for wall in polygons])
    corners, sizes = shapely.get_point(sides, 0), np.array([wall.size for wall in polygons])[owner]
    one, two = shapely.STRtree(sides).query(corners, "dwithin", TOUCHING * sizes.max(initial=0))
    size = np.maximum(sizes[one], sizes[two])
    touch = (ring[one] != ring[two]) & shapely.dwithin(corners[one], sides[two], TOUCHING * size)
    z = shapely.get_coordinates(corners[one[touch]]) @ [1, 1j]
    yield from dict.fromkeys(zip(z.tolist(), z.tolist(), size[touch].tolist(), strict=True))


def _from_discs(walls: Sequence[Wall]) -> Iterator[tuple[complex, complex, float]]:
    """The ends of each link from a disc to what it touches, and the size of their coordinates."""
    tree = shapely.STRtree([wall.polygon for wall in walls])
    # A circle is nearer than this to its polygon.
    reach = max((wall.radius / SIDES + TOUCHING * wall.size for wall in walls), default=0)
    for one in filter(lambda wall: wall.radius, walls):
        for two in (walls[k] for k in tree.query(one.polygon, "dwithin", reach)):
            size = max(one.size, two.size)
            yield from (
                (a, b, size) for a, b in _links(one, two, TOUCHING * size) if two is not one
            )


def _links(one: Wall, two: Wall, gap: float) -> list[tuple[complex, complex]]:
    """Segments within two walls, from a disc to the other, wherever they are within `gap`."""
    c, r = one.centre, one.radius
    if one.inside:  # from what reaches the circle, straight out past the polygon that stands for it
        if two.radius and two.inside:
            return []
        z = np.array([two.centre]) if two.radius else two.corners
        outer = z[abs(z - c) + two.radius >= r - gap]
        return [(w, c + max(2 * r, abs(w - c)) * np.exp(1j * np.angle(w - c))) for w in outer]
    if two.radius:
        touching = not two.inside and abs(two.centre - c) <= r + two.radius + gap
        return [(c, two.centre)] if touching else []
    nearest = shapely.shortest_line(two.sides.geometries, shapely.Point(c.real, c.imag))
    z = shapely.get_coordinates(nearest)[::2] @ [1, 1j]
    return [(c, w) for w in z[abs(z - c) <= r + gap]]


def _sides(polygons: Any) -> tuple[Any, Indices, Indices]:
    """Each side of some polygons or multipolygons, its ring, and which of them it belongs to."""
    parts, owner = shapely.get_parts(np.array(polygons, dtype=object), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    z, first = corners @ [1, 1j], np.flatnonzero(np.diff(ring) == 0)
    return _segments(z[first], z[first + 1]), ring[first], owner[part[ring[first]]]


def _segments(a: Points, b: Points) -> Any:
    ends = np.stack([a, b], axis=1)
    return shapely.linestrings(np.stack([ends.real, ends.imag], axis=2))
