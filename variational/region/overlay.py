"""Intersects the shapes to keep in and takes away those to keep out, with shapely.

A disc stands in as a polygon that leaves a little more room, and that touches its circle wherever
another boundary comes near. So the polygons are joined as the shapes are, and their edges are then
made arcs again. Each shape is first moved by a margin into the region, so that shapes which touch
overlap, and no path slips between them.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import shapely

from discrete.arrays import Points
from variational.region.boundary import GRAIN, Boundary

# The sides of a disc's polygon, beside those that other shapes add.
SIDES = 96
# A boundary is near a circle within this share of its radius: four times the polygon's own error.
NEAR = 2 * (math.pi / SIDES) ** 2
# A corner is moved by at most this many margins.
SHARPEST = 10


class Outline(NamedTuple):
    """A canonical polygon, or with a `radius` a disc round its one point."""

    points: Points
    radius: float
    inside: bool  # whether the path keeps in it


def _moved(outline: Outline, margin: float) -> Outline:
    growth = -margin if outline.inside else margin
    if outline.radius:
        return outline._replace(radius=outline.radius + growth)
    z = outline.points
    z = z if shapely.is_ccw(shapely.linearrings(z.real, z.imag)) else z[::-1]
    after = np.exp(1j * np.angle(np.roll(z, -1) - z))
    half = np.angle(after / np.roll(after, 1)) / 2
    mitre = -1j * after * np.exp(-1j * half) / np.maximum(np.cos(half), 1 / SHARPEST)
    return outline._replace(points=z + growth * mitre)


def _angles(disc: Outline, others: Sequence[Outline]) -> Any:
    """Even angles round a disc, and those at which another boundary crosses or comes near it."""
    centre, radius, found = disc.points[0], disc.radius, [np.arange(SIDES) * (2 * math.pi / SIDES)]
    for other in others:
        z = other.points - centre
        if other.radius and z[0]:
            gap = abs(z[0])
            cos = (gap**2 + radius**2 - other.radius**2) / (2 * gap * radius)
            spread = [math.acos(cos), -math.acos(cos)] if abs(cos) < 1 else []
            found.append(np.angle(z[0]) + np.array([0, math.pi, *spread]))
        elif not other.radius:
            step = np.roll(z, -1) - z
            foot = -(z / step).real
            half = np.sqrt(np.maximum(radius**2 - abs(z + foot * step) ** 2, 0)) / abs(step)
            near = (z + step * np.clip([0 * foot, foot, foot - half, foot + half], 0, 1)).ravel()
            found.append(np.angle(near[abs(abs(near) / radius - 1) < NEAR]))
    angles = np.sort(np.concatenate(found) % (2 * math.pi))
    return angles[np.diff(angles, append=angles[0] + 2 * math.pi) > 1e-14]


def _polygon(outline: Outline, others: Sequence[Outline]) -> Any:
    z = outline.points
    if outline.radius:
        angles, scale = _angles(outline, others), np.ones(1)
        if outline.inside:  # round the disc, and not within it
            half = np.diff(angles, append=angles[0] + 2 * math.pi) / 2
            angles, scale = angles + half, 1 / np.cos(half)
        z = z[0] + outline.radius * scale * np.exp(1j * angles)
    polygon = shapely.polygons(np.column_stack([z.real, z.imag]))
    return polygon if polygon.is_valid else polygon.buffer(0)


def _ring_points(ring: Any) -> Points:
    return np.asarray(shapely.get_coordinates(ring) @ [1, 1j])


class Overlay:
    """The parts of the plane that the shapes leave. `parts` are shapely polygons."""

    def __init__(self, outlines: Sequence[Outline], margins: Sequence[float]) -> None:
        self._outlines = [_moved(*pair) for pair in zip(outlines, margins, strict=True)]
        self._grain = GRAIN * max(margins)
        ends = [Outline(np.array([end, 1.1 * end]), 0.0, False) for end in (-1 + 0j, 1 + 0j)]
        self._polygons = [_polygon(one, [*self._outlines, *ends]) for one in self._outlines]
        within, without = (
            [p for p, o in zip(self._polygons, outlines, strict=True) if o.inside == inside]
            for inside in (True, False)
        )
        self.bounded = bool(within)
        rings = [shapely.get_coordinates(polygon) for polygon in self._polygons]
        self._owners = np.repeat(np.arange(len(rings)), [len(ring) - 1 for ring in rings])
        sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        self._sides = shapely.STRtree(shapely.linestrings(sides))
        size = 2 + 2 * abs(shapely.total_bounds(self._polygons)).max()
        whole = shapely.intersection_all(within or [shapely.box(-size, -size, size, size)])
        free = shapely.difference(whole, shapely.union_all(without)) if without else whole
        self.parts = [part for part in shapely.get_parts(free) if part.area]

    def part_at(self, point: complex) -> int | None:
        """The number of the part that holds a point or is nearest to it, if there is any."""
        if not self.parts:
            return None
        return int(shapely.distance(self.parts, shapely.Point(point.real, point.imag)).argmin())

    def boundary(self, number: int) -> tuple[Boundary, Points]:
        """A part's boundary, and for each ring a point well inside it. Any outer ring is first."""
        part = shapely.geometry.polygon.orient(self.parts[number].simplify(self._grain / 3))
        rings = [part.exterior] * self.bounded + list(part.interiors)
        edges = [
            (*edge, k) for k, ring in enumerate(rings) for edge in self._edges(_ring_points(ring))
        ]
        start, tangent, curvature, length, shape, ring = map(np.array, zip(*edges, strict=True))
        boundary = Boundary(
            start, tangent, curvature, length, ring, shape, self._grain, self.bounded
        )
        return boundary, np.array([_well_inside(shapely.Polygon(ring)) for ring in rings])

    def _edges(self, z: Points) -> list[tuple[complex, complex, float, float, int]]:
        """The start, tangent, curvature, length and shape of each edge of a closed ring."""
        middles = (z[:-1] + z[1:]) / 2
        places = shapely.points(middles.real, middles.imag)
        shapes = self._owners[self._sides.nearest(places)]
        # Where a disc's polygon runs along another's edge, the disc is the tighter.
        which, sides = self._sides.query(places, "dwithin", distance=self._grain)
        of_disc = np.array([bool(outline.radius) for outline in self._outlines])[
            self._owners[sides]
        ]
        shapes[which[of_disc]] = self._owners[sides[of_disc]]
        turned = np.roll(np.arange(len(shapes)), -int((shapes != np.roll(shapes, 1)).argmax()))
        edges: list[Any] = []
        for shape, group in groupby(turned.tolist(), key=shapes.__getitem__):
            members, outline = np.array(list(group)), self._outlines[shape]
            if not outline.radius:
                edges += [
                    (
                        z[k],
                        (z[k + 1] - z[k]) / abs(z[k + 1] - z[k]),
                        0.0,
                        abs(z[k + 1] - z[k]),
                        shape,
                    )
                    for k in members
                ]
                continue
            offsets = z - outline.points[0]
            sweep = float(np.angle(offsets[members + 1] / offsets[members]).sum())
            spoke, way = offsets[members[0]] / abs(offsets[members[0]]), 1 if outline.inside else -1
            start = outline.points[0] + outline.radius * spoke
            edges.append(
                (start, 1j * way * spoke, way / outline.radius, abs(sweep) * outline.radius, shape)
            )
        return [edge for edge in edges if edge[3] > 0]


def _well_inside(polygon: Any) -> complex:
    from shapely.ops import polylabel

    point = polylabel(polygon, polygon.area / polygon.length / 2)
    point = point if polygon.contains(point) else polygon.representative_point()
    # Off round numbers, where a radar or another ray may well be.
    return complex(point.x, point.y) + float(polygon.exterior.distance(point)) * (0.0137 + 0.0085j)
