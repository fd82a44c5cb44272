"""The shapes exactly as given, in the canonical frame."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Points

# A point within a shape is put off round numbers, where a radar or another ray may well be.
OFF_CENTRE = 0.0137 + 0.0085j


def well_inside(polygon: Any) -> complex:
    """A point deep within a shapely polygon."""
    from shapely.ops import polylabel

    point = polylabel(polygon, polygon.area / polygon.length / 2)
    point = point if polygon.contains(point) else polygon.representative_point()
    return complex(point.x, point.y) + float(polygon.exterior.distance(point)) * OFF_CENTRE


class Outline(NamedTuple):
    """A polygon, anticlockwise; or with a `radius`, a disc round its one point.

    Rounding may have moved it by up to `rounding`.
    """

    points: Points
    radius: float
    inside: bool  # whether the path keeps in it
    rounding: float = 0.0

    def distance(self, z: Points) -> Floats:
        """The distance of points from the outline, on either side."""
        if self.radius:
            return np.asarray(abs(abs(z - self.points[0]) - self.radius))
        import shapely

        ring = shapely.linearrings(self.points.real, self.points.imag)
        return np.asarray(shapely.distance(ring, shapely.points(z.real, z.imag)))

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

    def are_inside(self, which: Any, arriving: Any, leaving: Any) -> NDArray[np.bool_]:
        """Whether corners lie inside the bend of a path that has these directions at them."""
        inwards, side = self.inwards[which], np.sign((leaving / arriving).imag)
        return np.asarray(
            (side * (inwards / leaving).imag > 0) & (side * (inwards / arriving).imag > 0)
        )


@dataclass(frozen=True, eq=False)
class Outlines:
    """The shapes to keep in, and then those to keep out."""

    each: tuple[Outline, ...]

    @cached_property
    def corners(self) -> Corners:
        """The only vertices that a best path can bend round."""
        found = [(*np.empty((3, 0), dtype=complex), np.empty(0))]
        for points, radius, inside, rounding in self.each:
            if not radius:
                z = points[::-1] if inside else points  # with the wall on the left
                one, two = (np.exp(1j * np.angle(np.roll(z, k) - z)) for k in (-1, 1))
                juts = (two / one).imag > 0
                found.append((z[juts], one[juts], two[juts], np.full(juts.sum(), rounding)))
        return Corners(*map(np.concatenate, zip(*found, strict=True)))

    @cached_property
    def _sides(self) -> tuple[Any, Floats]:
        """A tree of the polygons' sides, and the rounding of each."""
        import shapely

        polygons = [outline for outline in self.each if not outline.radius]
        ends = np.concatenate([np.c_[p.points, np.roll(p.points, 1)] for p in polygons])
        rounding = np.concatenate([np.full(len(p.points), p.rounding) for p in polygons])
        return shapely.STRtree(shapely.linestrings(ends.real, ends.imag)), rounding

    def gaps(self, z: Points) -> Floats:
        """A distance within which each point is sure to have some outline."""
        import shapely

        gaps, discs = np.full(len(z), np.inf), [each for each in self.each if each.radius]
        if len(discs) < len(self.each):
            tree, rounding = self._sides
            (_, side), distance = tree.query_nearest(
                shapely.points(z.real, z.imag), return_distance=True, all_matches=False
            )
            gaps = distance + rounding[side]
        for disc in discs:
            gaps = np.minimum(gaps, disc.distance(z) + disc.rounding)
        return gaps
