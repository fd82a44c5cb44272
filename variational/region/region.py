"""The connected part of the plane that holds both ends, and in which a path must stay."""

import sys
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from discrete.arrays import Floats, Indices, Points
from variational.errors import ProblemError
from variational.region.boundary import GRAIN, Boundary
from variational.shapes import Disc, Shape

# Each shape is moved into the region by this share of its coordinates: a few dozen roundings.
MARGIN = 32 * sys.float_info.epsilon
# In half-chords. Beyond this, a shape's own rounding would reach a billionth of the chord.
FARTHEST = 1e6
ENDS = np.array([-1 + 0j, 1 + 0j])


@dataclass(frozen=True, eq=False)
class Region:
    """`centres` has a point within each ring. If `bounded`, ring 0 is the outer one."""

    boundary: Boundary
    centres: Points

    @property
    def bounded(self) -> bool:
        return self.boundary.bounded

    @property
    def anchors(self) -> Points:
        """A point in each hole, which stands for it in the words of routes."""
        return self.centres[int(self.bounded) :]

    @cached_property
    def least_depth(self) -> float:
        """How far the shallowest anchor is behind the boundary."""
        return float(-self.boundary.nearest(self.anchors).clearance.max(initial=-np.inf))

    @property
    def first_shapes(self) -> Indices:
        """The first of the shapes round each hole."""
        firsts = np.minimum.reduceat(self.boundary.shape, self.boundary.firsts[:-1])
        return firsts[int(self.bounded) :]

    @property
    def margin(self) -> float:
        """How far the boundary may be from the shapes' own."""
        return self.boundary.grain / GRAIN

    @cached_property
    def outlines(self) -> list[Points]:
        """Points round each ring."""
        return [self.boundary.walk(k, 0.0, u) for k, u in enumerate(self.boundary.perimeter)]

    @cached_property
    def size(self) -> float:
        """The radius of a circle about the origin that holds every ring."""
        return 1.01 * max(float(abs(outline).max()) for outline in self.outlines)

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
        return np.asarray(self.boundary.nearest(z).clearance > self.boundary.grain)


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
    from variational.region.overlay import Outline, Overlay  # and with them shapely

    first, half = complex(*start), (complex(*end) - complex(*start)) / 2 or 1.0
    outlines, margins = [], []
    for number, shape in enumerate(keep_in + keep_out):
        rows = [(shape.x, shape.y)] if isinstance(shape, Disc) else shape.vertices
        points = np.array(rows) @ [1, 1j]
        radius = shape.radius / abs(half) if isinstance(shape, Disc) else 0.0
        outlines.append(Outline((points - first) / half - 1, radius, number < len(keep_in)))
        reach = float(abs(outlines[-1].points).max()) + radius
        margins.append(MARGIN * (1 + reach + abs(first / half) / 8))
        width = radius or float(abs(outlines[-1].points - outlines[-1].points[0]).max())
        if not (reach <= FARTHEST and width > 100 * GRAIN * margins[-1]):
            raise ProblemError(
                f"{shape_name(number, len(keep_in))} reaches over {FARTHEST:g} half-chords "
                "from the ends, or is too small for a double to resolve; clip it, or drop it"
            )
    overlay = Overlay(outlines, margins)
    parts = [overlay.part_at(z) for z in ENDS[: 1 + (start != end)]]
    if parts[0] is None:
        raise ProblemError(
            "keep_in and keep_out leave no room at all; the path keeps in all of keep_in"
        )
    regions = {part: Region(*overlay.boundary(part)) for part in set(parts) if part is not None}
    for name, place, part, z in zip(("start", "end"), (start, end), parts, ENDS, strict=False):
        edges = regions[part or 0].boundary
        edge, _, clearance = edges.nearest(np.array([z]))
        if clearance[0] < -edges.grain:
            number = int(edges.shape[edge[0]])
            raise ProblemError(
                f"{name} {place} is {'outside' if number < len(keep_in) else 'inside'} "
                f"{shape_name(number, len(keep_in))}, by {-clearance[0] * abs(half):.3g}; move the "
                f"{name} or the shape"
            )
    if len(regions) > 1:
        raise ProblemError(
            "keep_in and keep_out cut the start off from the end; open a gap between the shapes, "
            "since no path passes where they touch"
        )
    return regions[parts[0]]
