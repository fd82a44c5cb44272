"""The region's boundary: rings of straight and circular edges, with the region on their left.

A place on a ring is its arc length u, which may run on round and round.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from discrete.arrays import Floats, Indices, Points
from variational.region._kernels import Edges
from variational.region.links import on_arc

ENDS = np.array([-1 + 0j, 1 + 0j])
# The most pairs of a segment and an edge that are handled at a time, if a segment has √n of them.
BLOCK = 500_000
# Between two points that stand for an arc, it turns by this much.
BEND = 0.2
# A crossing this far beyond an edge's end, in its lengths, still counts.
OVERHANG = 1e-9
# Each shape is moved into the region by a margin of this many times its rounding, so that shapes
# which touch overlap. Places this many margins apart are one: that is the resolution.
MARGIN, RESOLUTION = 8, 30


class Span(NamedTuple):
    """Part of an edge, from `first` to `last` along it. Its ring's u is `offset` more."""

    edge: int
    first: float
    last: float
    offset: float


class Nearest(NamedTuple):
    """The edge nearest each point, the distance along it, and the clearance, negative outside."""

    edge: Indices
    along: Floats
    clearance: Floats


@dataclass(frozen=True, eq=False)
class Boundary:
    """One entry for each edge, ring by ring.

    `shape` is the number of its outline. Places on a ring that are closer
    than its entry in `resolutions` are one. If `bounded`, ring 0 is the outer one.
    """

    start: Points
    tangent: Points
    curvature: Floats
    length: Floats
    ring: Indices
    shape: Indices
    resolutions: Floats
    bounded: bool

    @cached_property
    def resolution(self) -> float:
        """The coarsest of the `resolutions`."""
        return float(self.resolutions.max())

    @cached_property
    def firsts(self) -> Indices:
        """Each ring's first edge, and then the number of edges."""
        return np.flatnonzero(np.diff(self.ring, prepend=-1, append=-1))

    @cached_property
    def perimeter(self) -> Floats:
        return np.add.reduceat(self.length, self.firsts[:-1])

    @cached_property
    def u(self) -> Floats:
        """Where each edge starts on its ring."""
        parts = np.split(self.length, self.firsts[1:-1])
        return np.concatenate([np.cumsum(part) - part for part in parts])

    @cached_property
    def previous(self) -> Indices:
        before = np.arange(len(self.ring)) - 1
        before[self.firsts[:-1]] = self.firsts[1:] - 1
        return before

    @cached_property
    def turn(self) -> Floats:
        """The angle at each edge's start. A path can bend only round a negative one."""
        arriving = self.direction(self.previous, self.length[self.previous])
        return np.asarray(np.angle(self.tangent / arriving))

    @cached_property
    def _turn_after(self) -> Floats:
        return np.asarray(self.turn[np.argsort(self.previous)])

    @cached_property
    def _reach(self) -> float:
        return float((abs(self.start) + self.length).max())

    def point(self, edge: Any, along: Any) -> Points:
        return on_arc(self.start[edge], self.tangent[edge], self.curvature[edge], along)

    def direction(self, edge: Any, along: Any) -> Points:
        return np.asarray(self.tangent[edge] * np.exp(1j * self.curvature[edge] * along))

    def edge_at(self, ring: int, u: float, way: int) -> tuple[int, float]:
        """The edge on which one goes on from u, forwards or back, and the distance along it."""
        first, stop = self.firsts[ring : ring + 2]
        perimeter = self.perimeter[ring]
        probe = (u + way * (self.resolution + 1e-15 * (perimeter + abs(u)))) % perimeter
        edge = int(first + self.u[first:stop].searchsorted(probe, side="right") - 1)
        along = (u - probe + perimeter / 2) % perimeter - perimeter / 2 + probe - self.u[edge]
        return edge, float(min(max(along, 0), self.length[edge]))

    def place(self, ring: int, u: float) -> complex:
        return complex(self.point(*self.edge_at(ring, u, 1)))

    def spans(self, ring: int, u: float, stop: float) -> Iterator[Span]:
        """The parts of edges on the way from u to `stop`."""
        way = 1 if stop > u else -1
        while (left := way * (stop - u)) > self.resolution:
            edge, along = self.edge_at(ring, u, way)
            step = way * min(left, self.length[edge] - along if way > 0 else along)
            yield Span(edge, along, along + step, u - along)
            u += step

    def walk(self, ring: int, u: float, stop: float, bend: float = BEND) -> Points:
        """Points from u to `stop`: the corners, and one for each `bend` that an arc turns."""
        parts = [np.array([self.place(ring, u)])]
        for edge, first, last, _ in self.spans(ring, u, stop):
            count = 1 + math.floor(abs(self.curvature[edge] * (last - first)) / bend)
            parts.append(self.point(edge, np.linspace(first, last, count + 1)[1:]))
        return np.concatenate(parts)

    def projected(self, z: Points, edge: Indices) -> tuple[Floats, Floats]:
        """The nearest place along each edge, and the distance to it."""
        w, k, length = (
            (z - self.start[edge]) / self.tangent[edge],
            self.curvature[edge],
            self.length[edge],
        )
        along = w.real
        if k.any():
            size = np.where(k == 0, 1.0, abs(k))
            # The angle round the centre, within half a turn of the edge's middle.
            angle = np.arctan2(size * w.real, 1 - k * w.imag) - size * length / 2
            along = np.where(
                k == 0, along, ((angle + np.pi) % (2 * np.pi) - np.pi) / size + length / 2
            )
        along = np.clip(along, 0, length)
        near = self.point(edge, along) if k.any() else self.start[edge] + self.tangent[edge] * along
        return along, np.abs(z - near)

    @cached_property
    def kernel(self) -> Edges:
        """The edges as the kernels take them."""
        return Edges(self)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "kernel"}

    def nearest(self, z: Points) -> Nearest:
        edge = self.kernel.nearest(np.column_stack([z.real, z.imag]))
        along, distance = self.projected(z, edge)
        side = ((z - self.point(edge, along)) / self.direction(edge, along)).imag
        # A point that is nearest to a sharp corner is in the region if the corner juts into it.
        turn = self.turn[edge] * (along == 0) + self._turn_after[edge] * (
            along == self.length[edge]
        )
        side = np.where(abs(turn) > 1, -turn, side)
        # From afar, rounding cannot tell which side of a thin shape is the nearer.
        side[abs(z) > self._reach] = -1 if self.bounded else 1
        return Nearest(edge, along, distance * np.sign(side))

    def places(self, z: Points) -> tuple[Indices, Floats]:
        """The ring and the u of the place nearest to each point."""
        edge, along, _ = self.nearest(z)
        return self.ring[edge], self.u[edge] + along

    def crossings(self, a: Points, b: Points) -> tuple[Indices, Floats]:
        """Each segment that meets an edge or an arc's circle, and the part of its way there."""
        found: list[tuple[Indices, Floats]] = [(np.empty(0, dtype=np.int64), np.empty(0))]
        size = BLOCK // (1 + math.isqrt(len(self.ring)))
        for first in range(0, len(a), size):
            ends = np.column_stack([a[first : first + size], b[first : first + size]])
            segment, edge = self.kernel.beside(ends.astype(complex).view(float))
            segment, k, tangent = segment + first, self.curvature[edge], self.tangent[edge]
            w, d = (a[segment] - self.start[edge]) / tangent, (b[segment] - a[segment]) / tangent
            # On the edge, k|w + td|²/2 = Im(w + td).
            square, linear = k * abs(d) ** 2 / 2, k * (w * d.conj()).real - d.imag
            constant = k * abs(w) ** 2 / 2 - w.imag
            with np.errstate(all="ignore"):
                q = -(linear + np.copysign(np.sqrt(linear**2 - 4 * square * constant), linear)) / 2
                for t in (constant / q, q / square):
                    on_edge = abs((w + t * d).real / self.length[edge] - 0.5) <= 0.5 + OVERHANG
                    met = (t > 0) & (t < 1) & (on_edge | (k != 0))
                    found.append((segment[met], t[met]))
        return np.concatenate([s for s, _ in found]), np.concatenate([t for _, t in found])

    def parts(self, a: Points, b: Points, clearances: Floats) -> tuple[Indices, Floats, Floats]:
        """The parts, in order, into which the boundary cuts the segments that may meet it.

        `clearances` has a row for the points a, and one for b. Returns each part's segment, and the
        shares of its way at which it begins and ends.
        """
        near = np.flatnonzero(clearances.sum(axis=0) <= abs(b - a))
        which, t = self.crossings(a[near], b[near])
        segment = np.concatenate([near[which], near, near])
        t = np.concatenate([t, np.zeros(len(near)), np.ones(len(near))])
        order = np.lexsort((t, segment))
        segment, t = segment[order], t[order]
        part = np.flatnonzero(np.diff(segment) == 0)
        return segment[part], t[part], t[part + 1]

    def outside(
        self, a: Points, b: Points, clearances: Floats
    ) -> tuple[Indices, Floats, Floats, Floats]:
        """Those `parts` that lie outside the region, and how far out the middle of each is."""
        segment, first, last = self.parts(a, b, clearances)
        depth = -self.nearest(a[segment] + (b - a)[segment] * (first + last) / 2).clearance
        out = (depth > 0) & (first < last)
        return segment[out], first[out], last[out], depth[out]
