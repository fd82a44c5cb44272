"""The connected part of the plane that holds both ends, and in which a path must stay."""

import sys
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from discrete.arrays import Floats, Indices, Points
from variational.errors import ProblemError
from variational.region.boundary import ENDS, GRAIN, MARGIN, Boundary
from variational.region.outlines import Outline, Outlines
from variational.region.passage import PROBE, SAME_SIDE, around
from variational.shapes import Disc, Shape

# The change of frame rounds a shape by this share of its coordinates.
ROUNDING = 4 * sys.float_info.epsilon
# In half-chords. Beyond this, a shape's own rounding would reach a billionth of the chord.
FARTHEST = 1e6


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

    @property
    def first_shapes(self) -> Indices:
        """The first of the shapes round each anchor."""
        firsts = np.minimum.reduceat(self.boundary.shape, self.boundary.firsts[:-1])
        return np.append(firsts[int(self.bounded) :], self._parted).astype(np.int64)

    @cached_property
    def _parted(self) -> list[int]:
        """The obstacles that touch another shape at an end of the path.

        A path may leave such an end on either side, so its word must tell them apart.
        """
        edges, found = self.boundary, set()
        for end, grain in zip(ENDS, edges.grains[edges.places(ENDS)[0]], strict=True):
            touching = [
                number
                for number, outline in enumerate(self.outlines.each)
                if not outline.inside and outline.distance(np.array([end]))[0] <= grain
            ]
            circle = end + PROBE * grain * np.exp(2j * np.pi * np.arange(16) / 16)
            if touching and around(edges, circle, np.roll(circle, 1)).max() > SAME_SIDE * grain:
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
        return [self.boundary.walk(k, 0.0, u) for k, u in enumerate(self.boundary.perimeter)]

    @cached_property
    def size(self) -> float:
        """The radius of a circle about the origin that holds every ring."""
        return 1.01 * max(float(abs(ring).max()) for ring in self.rings)

    @cached_property
    def thickness(self) -> Floats:
        """For each edge, about how far one must go behind it to be in the region again."""
        edges = self.boundary
        every = np.arange(len(edges.ring))
        middles, reach = edges.point(every, edges.length / 2), 2 * self.size
        which, t = edges.crossings(
            middles, middles - 1j * reach * edges.direction(every, edges.length / 2)
        )
        least, far = np.ones(len(every)), t * reach > edges.grain
        np.minimum.at(least, which[far], t[far])
        return np.asarray(least * reach)

    def holds(self, z: Points) -> np.ndarray:
        """Which points are inside the region and off its boundary."""
        edge, _, clearance = self.boundary.nearest(z)
        return np.asarray(clearance > self.boundary.grains[self.boundary.ring[edge]])


def shape_name(number: int, keep_in: int) -> str:
    """The name of a shape, given how many are to be kept in."""
    return f"keep_in[{number}]" if number < keep_in else f"keep_out[{number - keep_in}]"


@lru_cache(maxsize=16)
def region_of(
    start: tuple[float, float],
    end: tuple[float, float],
    keep_in: tuple[Shape, ...],
    keep_out: tuple[Shape, ...],
) -> Region:
    """The region of a problem. Raises `ProblemError` unless a path can join its ends."""
    from variational.region.overlay import Overlay  # and with it shapely

    first, half = complex(*start), (complex(*end) - complex(*start)) / 2 or 1.0
    outlines = Outlines(
        tuple(
            _outline(shape, number, len(keep_in), first, half)
            for number, shape in enumerate(keep_in + keep_out)
        )
    )
    overlay = Overlay(outlines.each)
    if not overlay.parts:
        raise ProblemError(
            "keep_in and keep_out leave no room at all; the path keeps in all of keep_in"
        )
    parts = [overlay.parts_at(z) for z in ENDS[: 1 + (start != end)]]
    shared = set.intersection(*parts)
    boundaries = {part: overlay.boundary(part) for part in {min(shared or each) for each in parts}}
    for name, place, each, z in zip(("start", "end"), (start, end), parts, ENDS, strict=False):
        edges = boundaries[min(shared or each)][0]
        edge, _, clearance = edges.nearest(np.array([z]))
        if clearance[0] < -edges.grains[edges.ring[edge[0]]]:
            number = int(edges.shape[edge[0]])
            raise ProblemError(
                f"{name} {place} is {'outside' if number < len(keep_in) else 'inside'} "
                f"{shape_name(number, len(keep_in))}, by {-clearance[0] * abs(half):.3g}; move the "
                f"{name} or the shape"
            )
    if not shared:
        raise ProblemError(
            "keep_in and keep_out cut the start off from the end; open a gap between the shapes, "
            "since no path passes where they touch"
        )
    if len(shared) > 1 and start != end:
        raise ProblemError(
            f"start {start} and end {end} both lie where shapes touch, between parts of the plane "
            "that are cut off from each other; move one of them into the part that you mean"
        )
    return Region(*boundaries[min(shared)], outlines, abs(first / half) + 2)


def _outline(shape: Shape, number: int, keep_in: int, first: complex, half: complex) -> Outline:
    """A shape in the canonical frame of the start `first` and the half-chord `half`."""
    import shapely

    rows = [(shape.x, shape.y)] if isinstance(shape, Disc) else shape.vertices
    z = (np.array(rows) @ [1, 1j] - first) / half - 1
    radius = shape.radius / abs(half) if isinstance(shape, Disc) else 0.0
    reach = float(abs(z).max()) + radius
    rounding = ROUNDING * (1 + reach + abs(first / half) / 8)
    width = radius or float(abs(z - z[0]).max())
    if not (reach <= FARTHEST and width > 100 * GRAIN * MARGIN * rounding):
        raise ProblemError(
            f"{shape_name(number, keep_in)} reaches over {FARTHEST:g} half-chords from the ends, "
            "or is too small for a double to resolve; clip it, or drop it"
        )
    clockwise = not radius and not shapely.is_ccw(shapely.linearrings(rows))
    return Outline(z[::-1] if clockwise else z, radius, number < keep_in, rounding)
