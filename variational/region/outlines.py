"""The shapes exactly as given, in the canonical frame."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Indices, Points

# A point within a shape is put off round numbers, where a radar or another ray may well be.
OFF_CENTRE = 0.0137 + 0.0085j


def well_inside(polygon: Any) -> complex:
    """A point deep within a shapely polygon."""
    from shapely.ops import polylabel

    point = polylabel(polygon, polygon.area / polygon.length / 2)
    point = point if polygon.contains(point) else polygon.representative_point()
    depth, centre = float(polygon.exterior.distance(point)), polygon.centroid
    # Along a rectangle many points are as deep, and rounding must not choose a route's name.
    if polygon.contains(centre) and polygon.exterior.distance(centre) > 0.999 * depth:
        point = centre
    return complex(point.x, point.y) + depth * OFF_CENTRE


class Outline(NamedTuple):
    """A polygon, anticlockwise; or with a `radius`, a disc round its one point.

    Rounding may have moved it by up to `rounding`. It is a ring of the problem's `constraint`.
    """

    points: Points
    radius: float
    inside: bool  # whether the path keeps in it
    rounding: float = 0.0
    constraint: int = 0

    def well_inside(self) -> complex:
        """A point deep within the shape."""
        if self.radius:
            return complex(self.points[0] + self.radius * OFF_CENTRE)
        import shapely

        return well_inside(shapely.Polygon(np.column_stack([self.points.real, self.points.imag])))


class Corners(NamedTuple):
    """Vertices that jut out of a wall, each with the directions of its two edges away from it.

    The wall lies anticlockwise from `one` to `two`, and spans less than half a turn.
    """

    places: Points
    one: Points
    two: Points
    rounding: Floats

    @property
    def inwards(self) -> Points:
        """The direction into the middle of each corner."""
        return np.asarray(self.one * np.exp(0.5j * abs(np.angle(self.two / self.one))))

    @property
    def pinched(self) -> NDArray[np.bool_]:
        """Which are tip to tip with another, so that no path can bend round them."""
        order, found = np.argsort(self.places), np.zeros(len(self.places), dtype=bool)
        inwards, spreads = self.inwards, abs(np.angle(self.two / self.one)) / 2
        for own, other in ((order[1:], order[:-1]), (order[:-1], order[1:])):
            opposite = abs(np.angle(-inwards[own] / inwards[other])) < spreads[other]
            found[own] |= opposite & (self.places[own] == self.places[other])
        return found

    def are_inside(self, which: Any, arriving: Any, leaving: Any) -> NDArray[np.bool_]:
        """Whether corners lie inside the bend of a path that has these directions at them."""
        inwards, side = self.inwards[which], np.sign((leaving / arriving).imag)
        return np.asarray(
            (side * (inwards / leaving).imag > 0) & (side * (inwards / arriving).imag > 0)
        )


@dataclass(frozen=True, eq=False)
class Outlines:
    """Those of all the shapes, in the problem's order."""

    each: tuple[Outline, ...]

    @cached_property
    def _polygons(self) -> tuple[Points, Indices, Indices]:
        """Every vertex, the number of the next one round its polygon, and that of its outline."""
        points = [outline.points[: 0 if outline.radius else None] for outline in self.each]
        counts = np.array([len(each) for each in points])
        after = np.arange(counts.sum()) + 1
        after[counts.cumsum()[counts > 0] - 1] -= counts[counts > 0]
        return np.concatenate(points), after, np.arange(len(counts)).repeat(counts)

    @cached_property
    def _discs(self) -> tuple[Indices, Points, Floats]:
        """The number, the centre and the radius of each."""
        numbers = np.flatnonzero([outline.radius for outline in self.each])
        centres = np.array([self.each[k].points[0] for k in numbers], dtype=complex)
        return numbers, centres, np.array([self.each[k].radius for k in numbers])

    @cached_property
    def _roundings(self) -> Floats:
        return np.array([outline.rounding for outline in self.each])

    @cached_property
    def sides(self) -> Points:
        """A row for each side of a polygon: its two ends, and the end of the next."""
        z, after, _ = self._polygons
        return np.column_stack([z, z[after], z[after][after]])

    @cached_property
    def corners(self) -> Corners:
        """The only vertices that a best path can bend round."""
        z, after, owners = self._polygons
        inside = np.array([outline.inside for outline in self.each])[owners]
        onward, back = (np.exp(1j * np.angle(z[k] - z)) for k in (after, np.argsort(after)))
        one, two = np.where(inside, back, onward), np.where(inside, onward, back)
        juts = (two / one).imag > 0
        return Corners(z[juts], one[juts], two[juts], self._roundings[owners[juts]])

    def distances(self, z: complex) -> Floats:
        """The distance of a point from each outline, on either side."""
        (a, b, _), (numbers, centres, radii) = self.sides.T, self._discs
        found, step = np.full(len(self.each), np.inf), np.where(a == b, 1, b - a)
        along = np.clip(((z - a) / step).real, 0, 1)
        np.minimum.at(found, self._polygons[2], abs(z - a - along * (b - a)))
        found[numbers] = abs(abs(z - centres) - radii)
        return found

    @cached_property
    def _tree(self) -> Any:
        import shapely

        ends = self.sides[:, :2]
        return shapely.STRtree(shapely.linestrings(ends.real, ends.imag))

    def gaps(self, z: Points) -> Floats:
        """A distance within which each point is sure to have some outline."""
        import shapely

        gaps, (numbers, centres, radii) = np.full(len(z), np.inf), self._discs
        if len(self.sides):
            (_, side), distance = self._tree.query_nearest(
                shapely.points(z.real, z.imag), return_distance=True, all_matches=False
            )
            gaps = distance + self._roundings[self._polygons[2][side]]
        to_discs = abs(abs(z[:, None] - centres) - radii) + self._roundings[numbers]
        return np.asarray(np.minimum(gaps, to_discs.min(axis=1, initial=np.inf)))
