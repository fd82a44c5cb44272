"""Intersects the shapes to keep in and takes away those to keep out, with shapely.

It joins the polygons that stand in for them, and then makes the edges of discs arcs again.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from discrete.arrays import Floats, Indices, Points
from variational.region.boundary import MARGIN, RESOLUTION, Boundary
from variational.region.outlines import Outline, Outlines, well_inside
from variational.region.passage import SAMPLE
from variational.region.stand_ins import moved, polygons_of

# A plug, in margins. It is turned so that its corners miss the edges that meet at its centre.
PLUG = 2 * np.exp(0.4j) * 1j ** np.arange(4)
# A ring's resolution is at least this many times its distance from its shapes.
DRIFTS = 3


def _places(z: Any) -> Any:
    return shapely.points(z.real, z.imag)


def _sides_of(rings: Any) -> tuple[Points, Points, Indices]:
    """The two ends of every side of some closed lines, and the line that it belongs to."""
    rows, ring = shapely.get_coordinates(rings, return_index=True)
    z, joined = rows @ [1, 1j], np.diff(ring) == 0
    return z[:-1][joined], z[1:][joined], ring[1:][joined]


class Overlay:
    """The parts of the plane that the shapes leave. `parts` are shapely polygons."""

    def __init__(self, outlines: Sequence[Outline]) -> None:
        self._outlines = [moved(outline) for outline in outlines]
        self._resolutions = (
            RESOLUTION * MARGIN * np.array([outline.rounding for outline in outlines])
        )
        self._polygons = polygons_of(self._outlines)
        within, without = (
            [p for p, o in zip(self._polygons, outlines, strict=True) if o.inside == inside]
            for inside in (True, False)
        )
        a, b, self._owners = _sides_of(self._polygons)
        self._sides = shapely.STRtree(
            shapely.linestrings(np.c_[a.real, b.real], np.c_[a.imag, b.imag])
        )
        self._middles, self._firsts = np.unique((a + b) / 2, return_index=True)
        size = 2 + 2 * abs(shapely.total_bounds(self._polygons)).max()
        self._far = shapely.box(-size, -size, size, size)
        whole = shapely.intersection_all(within or [self._far])
        free = (
            shapely.difference(whole, shapely.disjoint_subset_union_all(without))
            if without
            else whole
        )
        self.parts = [
            part for part in shapely.get_parts(self._plugged(free)) if self._is_real(part)
        ]

    def _is_real(self, geometry: Any) -> bool:
        """Whether a part or a ring is more than a speck that rounding has left."""
        return bool(geometry.length > 10 * self._resolutions.min())

    def _plugged(self, free: Any) -> Any:
        """The free space with a plug wherever its rings share a point.

        On nearly degenerate input shapely snaps vertices together, and so can shrink an overlap of
        two margins to a point. To shapely, the space is open there.
        """
        z = _sides_of(shapely.get_rings(shapely.get_parts(free)))[0]
        places, counts = np.unique(z, return_counts=True)
        for place in places[counts > 1]:
            size = self._resolutions[self._owners[self._sides.nearest(_places(place))]] / RESOLUTION
            corners = place + size * PLUG
            free = free.difference(shapely.Polygon(np.column_stack([corners.real, corners.imag])))
        return free

    def parts_at(self, point: complex) -> set[int]:
        """The part that holds a point or is nearest to it; or several, if they meet there."""
        gaps = shapely.distance(self.parts, shapely.Point(point.real, point.imag))
        distances = Outlines(tuple(self._outlines)).distances(point)
        resolution = self._resolutions[distances <= self._resolutions].max(initial=0)
        return set(np.flatnonzero(gaps <= gaps.min() + resolution).tolist())

    def boundary(self, number: int) -> tuple[Boundary, Points]:
        """A part's boundary, and for each ring a point well inside it. Any outer ring is first."""
        part = shapely.geometry.polygon.orient(self.parts[number])
        bounded = not part.intersects(self._far.exterior)  # by a fence, or by obstacles all round
        inner = shapely.get_rings(part)[1:]
        rings = np.array([part.exterior] * bounded + list(filter(self._is_real, inner)))
        resolutions = self._resolutions_of(rings)
        filled = _simplified(shapely.polygons(rings), resolutions / 3)
        a, b, ring = _sides_of(filled)
        shapes = self._owners_of(a, b, ring, resolutions)
        edges = [
            (*edge, k)
            for k, own in enumerate(np.split(np.arange(len(a)), np.flatnonzero(np.diff(ring)) + 1))
            for edge in self._edges(a[own], b[own], shapes[own])
        ]
        start, tangent, curvature, length, shape, ring = map(np.array, zip(*edges, strict=True))
        boundary = Boundary(start, tangent, curvature, length, ring, shape, resolutions, bounded)
        return boundary, np.array([well_inside(polygon) for polygon in filled])

    def _whole_sides(self, a: Points, b: Points) -> Indices:
        """For each side that has come through uncut, the first shape that has it; or else −1."""
        middles = (a + b) / 2
        place = np.minimum(self._middles.searchsorted(middles), len(self._middles) - 1)
        return np.where(self._middles[place] == middles, self._owners[self._firsts[place]], -1)

    def _resolutions_of(self, rings: Any) -> Floats:
        """That of each ring: of its shapes, or more if shapely has moved it off them."""
        a, b, ring = _sides_of(rings)
        resolutions, shapes = np.zeros(len(rings)), self._whole_sides(a, b)
        cut = np.flatnonzero(shapes < 0)
        np.maximum.at(resolutions, ring[shapes >= 0], self._resolutions[shapes[shapes >= 0]])
        for share in (0.1, 0.9):
            places = _places(a[cut] + share * (b - a)[cut])
            (which, sides), drifts = self._sides.query_nearest(places, return_distance=True)
            needed = np.maximum(self._resolutions[self._owners[sides]], DRIFTS * drifts)
            np.maximum.at(resolutions, ring[cut[which]], needed)
        return resolutions

    def _owners_of(self, a: Points, b: Points, ring: Indices, resolutions: Floats) -> Indices:
        """The shape that each side belongs to.

        Where a disc's polygon runs along another's edge, the disc is the tighter.
        """
        shapes, z = self._whole_sides(a, b), a + SAMPLE * (b - a)
        shapes[shapes < 0] = self._owners[self._sides.nearest(_places(z[shapes < 0]))]
        is_disc = np.array([bool(outline.radius) for outline in self._outlines])
        changes = ring[1:][(np.diff(shapes) != 0) & (np.diff(ring) == 0)]
        mixed = np.flatnonzero(np.isin(ring, changes) & is_disc.any())
        which, sides = self._sides.query(
            _places(z[mixed]), "dwithin", distance=resolutions[ring[mixed]]
        )
        # The last assignment wins, so a circle that is given twice stays one edge, of the first.
        order = np.argsort(-sides)
        which, owners = mixed[which[order]], self._owners[sides[order]]
        shapes[which[is_disc[owners]]] = owners[is_disc[owners]]
        return shapes

    def _edges(
        self, a: Points, b: Points, shapes: Indices
    ) -> list[tuple[complex, complex, float, float, int]]:
        """The start, tangent, curvature, length and shape of each edge of a ring of sides."""
        turned = np.roll(np.arange(len(shapes)), -int((shapes != np.roll(shapes, 1)).argmax()))
        edges: list[Any] = []
        for shape, group in groupby(turned.tolist(), key=shapes.__getitem__):
            members, outline = list(group), self._outlines[shape]
            if not outline.radius:
                sides = zip(a[members].tolist(), (b[members] - a[members]).tolist(), strict=True)
                edges += [(z, step / abs(step), 0.0, abs(step), shape) for z, step in sides if step]
                continue
            first, last = a[members] - outline.points[0], b[members] - outline.points[0]
            sweep = float(np.angle(last / first).sum())
            spoke, way = first[0] / abs(first[0]), 1 if outline.inside else -1
            start = outline.points[0] + outline.radius * spoke
            edges.append(
                (start, 1j * way * spoke, way / outline.radius, abs(sweep) * outline.radius, shape)
            )
        return [edge for edge in edges if edge[3] > 0]


def _simplified(polygons: Any, tolerances: Floats) -> Any:
    """Without the far shorter edges that are left where shapes overlap by their margins alone."""
    a, b, ring = _sides_of(polygons)
    after = np.arange(len(a)) + 1
    after[np.diff(ring, append=-1) != 0] = np.flatnonzero(np.diff(ring, prepend=-1))
    height = abs(((b - a).conj() * (b[after] - a)).imag)
    # Simplifying can take the square of the vertices, so only the rings that need it have it.
    flat = np.unique(ring[height <= tolerances[ring] * (abs(b - a) + abs(b - a)[after])])
    polygons[flat] = shapely.simplify(polygons[flat], tolerances[flat])
    return polygons
