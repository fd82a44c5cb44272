"""The connected part of the plane that holds both ends, and in which a path must stay."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain, count

import numpy as np

from discrete.arrays import Floats, Indices, Points
from variational.errors import ProblemError
from variational.region.boundary import BEND, ENDS, Boundary
from variational.region.outlines import Outlines
from variational.region.passage import PROBE, SAME_SIDE, around
from variational.shapes import Constraint

# A ray that meets nothing is tried again this many times as long.
LONGER = 8


@dataclass(frozen=True, eq=False)
class Region:
    """The `boundary` that the shapes' `outlines` leave. If `bounded`, ring 0 is the outer one.

    `centres` has a point within each ring. `offset` is the size of the user's coordinates.
    """

    boundary: Boundary
    centres: Points
    outlines: Outlines
    offset: float

    @property
    def bounded(self) -> bool:
        return self.boundary.bounded

    @cached_property
    def anchors(self) -> Points:
        """A point in each hole, which stands for it in the words of routes."""
        inner = [self.outlines.each[number].well_inside() for number in self._parted]
        return np.concatenate([self.centres[int(self.bounded) :], inner])

    def obstacle_numbers(self, keep_in: int, keep_out: int) -> Indices:
        """The number of each anchor's obstacle, from 0, in a problem with so many of each shape.

        It is that of the first shape round the anchor. Further parts and holes are counted on.
        """
        unused, further, numbers = set(range(keep_out)), count(keep_out), []
        for outline in self.outlines.each:
            own = outline.constraint - keep_in
            numbers.append(-1 if outline.inside else own if own in unused else next(further))
            unused.discard(numbers[-1])
        firsts = np.minimum.reduceat(self.boundary.shape, self.boundary.firsts[:-1])
        return np.array([numbers[k] for k in (*firsts[int(self.bounded) :], *self._parted)], int)

    @cached_property
    def _parted(self) -> list[int]:
        """The obstacles that touch another shape at an end of the path.

        A path may leave such an end on either side, so its word must tell them apart.
        """
        edges, found = self.boundary, set()
        for end, resolution in zip(ENDS, edges.resolutions[edges.places(ENDS)[0]], strict=True):
            near = np.flatnonzero(self.outlines.distances(end) <= resolution).tolist()
            touching = [number for number in near if not self.outlines.each[number].inside]
            circle = end + PROBE * resolution * np.exp(2j * np.pi * np.arange(16) / 16)
            if (
                touching
                and around(edges, circle, np.roll(circle, 1)).max() > SAME_SIDE * resolution
            ):
                found.update(touching)
        return sorted(found)

    @cached_property
    def depths(self) -> Floats:
        """How far behind each ring its shallowest anchor is."""
        edge, _, clearance = self.boundary.nearest(self.anchors)
        depths = np.full(len(self.centres), np.inf)
        np.minimum.at(depths, self.boundary.ring[edge], -clearance)
        return depths

    @cached_property
    def rings(self) -> list[Points]:
        """Points round each ring."""
        edges = self.boundary
        counts = 1 + np.floor(abs(edges.curvature) * edges.length / BEND).astype(np.int64)
        edge, stops = np.arange(len(counts)).repeat(counts), counts.cumsum()
        share = 1 + (np.arange(len(edge)) - stops[edge]) / counts[edge]
        return np.split(
            edges.point(edge, share * edges.length[edge]), stops[edges.firsts[1:-1] - 1]
        )

    @cached_property
    def size(self) -> float:
        """The radius of a circle about the origin that holds every ring."""
        return 1.01 * float(abs(np.concatenate(self.rings)).max())

    @cached_property
    def thickness(self) -> Floats:
        """For each edge, about how far one must go behind it to be in the region again."""
        edges = self.boundary
        left, found = np.arange(len(edges.ring)), np.full(len(edges.ring), 2 * self.size)
        reach = edges.length / 2  # short rays first, since a long one crosses much of a map
        while len(left):
            reach[left] = np.minimum(LONGER * reach[left], 2 * self.size)
            middles, ways = (
                f(left, edges.length[left] / 2) for f in (edges.point, edges.direction)
            )
            which, t = edges.crossings(middles, middles - 1j * reach[left] * ways)
            depths = t * reach[left[which]]
            np.minimum.at(
                found, left[which][depths > edges.resolution], depths[depths > edges.resolution]
            )
            left = left[reach[left] < found[left]]
        return found

    def holds(self, z: Points) -> np.ndarray:
        """Which points are inside the region and off its boundary."""
        edge, _, clearance = self.boundary.nearest(z)
        return np.asarray(clearance > self.boundary.resolutions[self.boundary.ring[edge]])

    def allows(self, z: Points) -> np.ndarray:
        """Which are inside it or on its boundary."""
        edge, _, clearance = self.boundary.nearest(z)
        return np.asarray(clearance >= -self.boundary.resolutions[self.boundary.ring[edge]])


@lru_cache(maxsize=16)
def region_of(
    start: tuple[float, float], end: tuple[float, float], constraints: tuple[Constraint, ...]
) -> Region | None:
    """The region of a problem. Raises `ProblemError` unless a path can join its ends."""
    from variational.region import rings  # and with them shapely
    from variational.region.overlay import Overlay

    first, half = complex(*start), (complex(*end) - complex(*start)) / 2 or 1.0
    each = (rings.outlines_of(one, k, start, end) for k, one in enumerate(constraints))
    if not (outlines := Outlines(tuple(chain.from_iterable(each)))).each:
        return None
    overlay = Overlay(outlines.each)
    if not overlay.parts:
        raise ProblemError(
            "keep_in and keep_out leave no room at all; the path keeps in all of keep_in"
        )
    parts = [overlay.parts_at(z) for z in ENDS[: 1 + (start != end)]]
    shared = set.intersection(*parts)
    boundaries = {part: overlay.boundary(part) for part in {min(shared or each) for each in parts}}
    for name, place, own, z in zip(("start", "end"), (start, end), parts, ENDS, strict=False):
        edges = boundaries[min(shared or own)][0]
        edge, _, clearance = edges.nearest(np.array([z]))
        if clearance[0] < -edges.resolutions[edges.ring[edge[0]]]:
            constraint = constraints[outlines.each[edges.shape[edge[0]]].constraint]
            raise rings.misplaced(name, place, constraint, -clearance[0] * abs(half))
    if not shared:
        raise rings.cut_off("keep_in and keep_out")
    if len(shared) > 1 and start != end:
        raise rings.on_two_sides(start, end)
    return Region(*boundaries[min(shared)], outlines, abs(first / half) + 2)
