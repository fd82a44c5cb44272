"""Makes any polyline one that the descent can start from, within its route."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Points
from variational.field.plane import as_points, as_rows
from variational.field.risk import Field
from variational.region.boundary import ENDS
from variational.region.passage import passes_through, probes
from variational.region.region import Region

# The chords that stand for an arc of the boundary turn by this much.
BEND = 0.05
# A vertex within this many half-chords of a zero or a pole is on it, but for a margin.
TOO_CLOSE = 1e-11
# It is lifted by this share of its sides, which is well over their sagitta.
LIFT = 0.1


def admitted(field: Field, vertices: Floats) -> Floats:
    """A polyline pushed back into the region, with no vertex at which a mesh cannot be laid."""
    z = as_points(vertices)
    if (region := field.region) is not None:
        z = pushed_back(region, z)
        # The density may have a pole or a zero all along a wall, so such vertices are lifted off.
        k = np.flatnonzero(~_is_usable(field, z))
        edge, along, _ = region.boundary.nearest(z[k])
        sides = np.minimum(abs(z[k] - z[k - 1]), abs(z[k + 1] - z[k]))
        lifted = z[k] + 1j * LIFT * sides * region.boundary.direction(edge, along)
        z[k] = np.where(region.holds(lifted), lifted, z[k])
    usable = _is_usable(field, z)
    # With those vertices left in, the descent says that the route is blocked.
    jumps = region is not None and not usable.all() and _jumps_a_wall(region, z[usable])
    return as_rows(z if jumps else z[usable])


def _jumps_a_wall(region: Region, z: Points) -> bool:
    """Whether a side goes into a wall, and comes out far along the boundary."""
    edges = region.boundary
    side, first, last, _ = edges.outside(z[:-1], z[1:], np.zeros((2, len(z) - 1)))
    parts = z[side, None] + np.diff(z)[side, None] * np.column_stack([first, last])
    return any(passes_through(edges, part, edges.resolution) for part in parts)


def _is_usable(field: Field, z: Points) -> NDArray[np.bool_]:
    """The ends; and the vertices where the density has a value, and no zero or pole is at hand."""
    value, by_x, by_y = field.density.kernel.jet(as_rows(z), 1)
    usable = value >= TOO_CLOSE * np.fmax(np.hypot(by_x, by_y), 0)
    usable[[0, -1]] = True
    return np.asarray(usable)


def pushed_back(region: Region, z: Points) -> Points:
    """A polyline with each part that is outside the region moved onto the boundary.

    The route is kept: the way round a ring is the one that winds as the part did.
    """
    z = z[np.diff(z, prepend=np.nan) != 0]
    steps, done, parts = np.diff(z), 0.0, []

    def between(first: float, last: float) -> Points:
        at = np.concatenate([[first], np.arange(math.floor(first) + 1, math.ceil(last)), [last]])
        index = np.minimum(at.astype(int), len(steps) - 1)
        return np.asarray(np.where(at == len(steps), z[-1], z[index] + (at - index) * steps[index]))

    for first, last, depth in _outside(region, z):
        part, resolution = between(first, last), region.boundary.resolution
        if depth > resolution or passes_through(region.boundary, part, resolution):
            parts += [between(done, first), _along_ring(region, part)]
            done = last
    return np.concatenate([*parts, between(done, len(steps))]) if parts else z


def _outside(region: Region, z: Points) -> Iterator[tuple[float, float, float]]:
    """Where each part that is outside begins and ends, and how deep it goes.

    Places are counted in vertices, since an arc length would lose its digits on a far swing.
    """
    edges = region.boundary
    clearance = edges.nearest(z).clearance
    both = np.array([clearance[:-1], clearance[1:]]) - edges.resolution
    segment, first, last, depth = edges.outside(z[:-1], z[1:], both)
    if not len(segment):
        return
    begins, ends = segment + first, segment + last
    depth = np.maximum(depth, np.where(last == 1, -clearance[segment + 1], 0))
    gaps = (begins - np.append(0, ends[:-1])) * abs(np.diff(z)[segment])
    starts = np.flatnonzero((gaps > edges.resolution) | (np.diff(segment, prepend=-2) > 1))
    stops = np.append(starts[1:], len(ends)) - 1
    yield from zip(begins[starts], ends[stops], np.maximum.reduceat(depth, starts), strict=True)


def _along_ring(region: Region, z: Points) -> Points:
    """The stretch of a ring that a polyline behind it stands for."""
    edges = region.boundary
    # An end of the whole path may be where shapes touch, so its side is read a little way on.
    tips, inner = z[[0, -1]], z[[1, -2]]
    edge = edges.nearest(
        np.where(np.isin(tips, ENDS), probes(tips, inner, edges.resolution), tips)
    ).edge
    ring = int(edges.ring[edge[0]])
    if edges.ring[edge[1]] != ring:
        return z
    enter, leave = (edges.u[edge] + edges.projected(tips, edge)[0]).tolist()

    def winding(points: Points) -> float:
        offsets = points - region.centres[ring]
        return float(np.angle(offsets[1:] / offsets[:-1]).sum())

    once = 2 * math.pi if region.bounded and ring == 0 else -2 * math.pi
    turns = round((winding(z) - winding(edges.walk(ring, enter, leave))) / once)
    return edges.walk(ring, enter, leave + turns * float(edges.perimeter[ring]), BEND)
