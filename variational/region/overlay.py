"""Intersects the shapes to keep in and takes away those to keep out, with shapely.

A disc stands in as a polygon that leaves a little more room, and that touches its circle wherever
another boundary comes near. So the polygons are joined as the shapes are, and their edges are then
made arcs again. Each shape is first moved by a margin into the region, so that shapes which touch
overlap, and no path slips between them.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from discrete.arrays import Indices, Points
from variational.region.boundary import ENDS, GRAIN, MARGIN, Boundary
from variational.region.outlines import Outline, well_inside
from variational.region.passage import SAMPLE

# The sides of a disc's polygon, beside those that other shapes add.
SIDES = 96
# A boundary is near a circle within this share of its radius: four times the polygon's own error.
NEAR = 2 * (math.pi / SIDES) ** 2
# A corner is moved by at most this many margins.
SHARPEST = 10
# A plug, in margins. It is turned so that its corners miss the edges that meet at its centre.
PLUG = 2 * np.exp(0.4j) * 1j ** np.arange(4)
# A ring's grain is at least this many times its distance from its shapes.
DRIFTS = 3


def _moved(outline: Outline) -> Outline:
    growth = MARGIN * outline.rounding * (-1 if outline.inside else 1)
    if outline.radius:
        return outline._replace(radius=outline.radius + growth)
    z = outline.points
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
    return _distinct(found)


def _shared_angles(number: int, discs: Sequence[Outline], angles: Sequence[Any]) -> Any:
    """A disc's angles, with more wherever another of its kind runs close beside it.

    Otherwise the polygon of the one that is hidden there could show through that of the other.
    """
    centre, radius, found = discs[number].points[0], discs[number].radius, [angles[number]]
    for other, theirs in zip(discs, angles, strict=True):
        if other.radius and other.inside == discs[number].inside and other is not discs[number]:
            z = other.points[0] + other.radius * np.exp(1j * theirs) - centre
            near = abs(abs(z) - radius) < NEAR * radius
            found.append(theirs[near] if other.inside else np.angle(z[near & (abs(z) < radius)]))
    return _distinct(found)


def _distinct(found: Sequence[Any]) -> Any:
    angles = np.sort(np.concatenate(found) % (2 * math.pi))
    return angles[np.diff(angles, append=angles[0] + 2 * math.pi) > 1e-14]


def _polygons(outlines: Sequence[Outline]) -> list[Any]:
    ends = [Outline(np.array([end, 1.1 * end]), 0.0, False) for end in ENDS]
    angles = [_angles(one, [*outlines, *ends]) if one.radius else None for one in outlines]
    return [
        _polygon(one, _shared_angles(number, outlines, angles) if one.radius else None)
        for number, one in enumerate(outlines)
    ]


def _polygon(outline: Outline, angles: Any) -> Any:
    z = outline.points
    if outline.radius:
        scale = np.ones(1)
        if outline.inside:  # round the disc, and not within it
            half = np.diff(angles, append=angles[0] + 2 * math.pi) / 2
            angles, scale = angles + half, 1 / np.cos(half)
        z = z[0] + outline.radius * scale * np.exp(1j * angles)
    polygon = shapely.polygons(np.column_stack([z.real, z.imag]))
    return polygon if polygon.is_valid else polygon.buffer(0)


def _places(z: Any) -> Any:
    return shapely.points(z.real, z.imag)


def _ring_points(ring: Any) -> Points:
    return np.asarray(shapely.get_coordinates(ring) @ [1, 1j])


class Overlay:
    """The parts of the plane that the shapes leave. `parts` are shapely polygons."""

    def __init__(self, outlines: Sequence[Outline]) -> None:
        self._outlines = [_moved(outline) for outline in outlines]
        self._grains = GRAIN * MARGIN * np.array([outline.rounding for outline in outlines])
        self._polygons = _polygons(self._outlines)
        within, without = (
            [p for p, o in zip(self._polygons, outlines, strict=True) if o.inside == inside]
            for inside in (True, False)
        )
        rings = [shapely.get_coordinates(polygon) for polygon in self._polygons]
        self._owners = np.repeat(np.arange(len(rings)), [len(ring) - 1 for ring in rings])
        sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        self._sides = shapely.STRtree(shapely.linestrings(sides))
        size = 2 + 2 * abs(shapely.total_bounds(self._polygons)).max()
        self._far = shapely.box(-size, -size, size, size)
        whole = shapely.intersection_all(within or [self._far])
        free = shapely.difference(whole, shapely.union_all(without)) if without else whole
        self.parts = [
            part for part in shapely.get_parts(self._plugged(free)) if self._is_real(part)
        ]

    def _is_real(self, geometry: Any) -> bool:
        """Whether a part or a ring is more than a speck that rounding has left."""
        return bool(geometry.length > 10 * self._grains.min())

    def _plugged(self, free: Any) -> Any:
        """The free space with a plug wherever its rings share a point.

        On nearly degenerate input shapely snaps vertices together, and so can shrink an overlap of
        two margins to a point. To shapely, the space is open there.
        """
        z = np.concatenate(
            [[], *(_ring_points(r)[1:] for r in shapely.get_rings(shapely.get_parts(free)))]
        )
        places, counts = np.unique(z, return_counts=True)
        for place in places[counts > 1]:
            size = self._grains[self._owners[self._sides.nearest(_places(place))]] / GRAIN
            corners = place + size * PLUG
            free = free.difference(shapely.Polygon(np.column_stack([corners.real, corners.imag])))
        return free

    def parts_at(self, point: complex) -> set[int]:
        """The part that holds a point or is nearest to it; or several, if they meet there."""
        gaps = shapely.distance(self.parts, shapely.Point(point.real, point.imag))
        distances = [outline.distance(np.array([point]))[0] for outline in self._outlines]
        grain = self._grains[distances <= self._grains].max(initial=0)
        return set(np.flatnonzero(gaps <= gaps.min() + grain).tolist())

    def boundary(self, number: int) -> tuple[Boundary, Points]:
        """A part's boundary, and for each ring a point well inside it. Any outer ring is first."""
        part = shapely.geometry.polygon.orient(self.parts[number])
        bounded = not part.intersects(self._far.exterior)  # by a fence, or by obstacles all round
        rings = [part.exterior] * bounded + list(filter(self._is_real, part.interiors))
        grains = np.array([self._grain(_ring_points(ring)) for ring in rings])
        # Edges far shorter than a grain are left where shapes overlap by their margins alone.
        rings = [
            shapely.Polygon(r).simplify(g / 3).exterior for r, g in zip(rings, grains, strict=True)
        ]
        edges = [
            (*edge, k)
            for k, ring in enumerate(rings)
            for edge in self._edges(_ring_points(ring), grains[k])
        ]
        start, tangent, curvature, length, shape, ring = map(np.array, zip(*edges, strict=True))
        boundary = Boundary(start, tangent, curvature, length, ring, shape, grains, bounded)
        return boundary, np.array([well_inside(shapely.Polygon(ring)) for ring in rings])

    def _grain(self, z: Points) -> float:
        """That of a closed ring: of its shapes, or more if shapely has moved it off them."""
        places = _places(np.concatenate([z[:-1] + share * np.diff(z) for share in (0.1, 0.9)]))
        (_, sides), drifts = self._sides.query_nearest(places, return_distance=True)
        return float(max(self._grains[self._owners[sides]].max(), DRIFTS * drifts.max()))

    def _owners_of(self, z: Points, grain: float) -> Indices:
        """The shape that each side of a closed ring belongs to.

        Where a disc's polygon runs along another's edge, the disc is the tighter.
        """
        places = _places(z[:-1] + SAMPLE * np.diff(z))
        shapes = self._owners[self._sides.nearest(places)]
        which, sides = self._sides.query(places, "dwithin", distance=grain)
        # The last assignment wins, so a circle that is given twice stays one edge, of the first.
        order = np.argsort(-sides)
        which, owners = which[order], self._owners[sides[order]]
        of_disc = np.array([bool(outline.radius) for outline in self._outlines])[owners]
        shapes[which[of_disc]] = owners[of_disc]
        return np.asarray(shapes)

    def _edges(self, z: Points, grain: float) -> list[tuple[complex, complex, float, float, int]]:
        """The start, tangent, curvature, length and shape of each edge of a closed ring."""
        shapes = self._owners_of(z, grain)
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
