"""A path as a chain of links, read off a relaxed polyline. With no contact it is one free arc.

A link is a free arc, a stretch along a wall, a jump or a kink, or a straight end piece at a
singular end. A joint between two links is fixed, as at a corner, or slides along a line until the
path meets the condition of Weierstrass and Erdmann there.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Points
from variational.bvp.lines import Line
from variational.errors import ConvergenceError
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.ritz.relax import Relaxed, Relaxer

# In the widths over which a switch is blended: a vertex is at its line within NEAR, and things that
# happen within CLUSTER happen at one joint.
NEAR, CLUSTER = 1.5, 5
# In √width: a path runs along a line if it stays there for LONG, and has not left it if it parts by
# an angle under LIFT. What the blend alone causes goes as the width, so a finer one tells them
# apart.
LONG, LIFT = 0.05, 0.1
# Two formulas that differ by less than this share at a line meet in a kink, and not in a jump.
CONTINUOUS = 1e-7
# A stretch along a jump keeps this many roundings of the coordinates to the cheaper side.
MARGIN = 200


class Side(NamedTuple):
    """A formula that holds beside a link. If `way` is 1, what lies to the right bears any push."""

    field: Field
    way: int = 0


@dataclass(frozen=True, eq=False)
class Link:
    """`points` are a guide, and `curvatures` those of the arcs between them.

    A stretch has its `line`, and the number of a wall's `shape`. A kink has two `sides`.
    """

    points: Points
    curvatures: Floats
    sides: tuple[Side, ...]
    line: Line | None = None
    shape: int = -1
    end_piece: bool = False

    @property
    def field(self) -> Field:
        return self.sides[0].field

    @property
    def free(self) -> bool:
        return self.line is None and not self.end_piece


class Joint(NamedTuple):
    """A place, and any `line` that it slides on.

    At a wall's corner it has the `shape`, and the `way`: 1 if the wall is on the right, so that
    the path may turn right. A `way` of 0 allows no kink, and None any. `doubt` is how far from the
    place the true corner may be.
    """

    place: complex
    line: Line | None = None
    way: int | None = None
    shape: int = -1
    doubt: float = 0.0


class Chain(NamedTuple):
    """Link k leads from joint k to the next."""

    links: list[Link]
    joints: list[Joint]


def chain_of(relaxer: Relaxer, field: Field, path: Relaxed) -> Chain:
    """The links and joints of a polyline."""
    reading = _Reading(field, path, relaxer.width(path.spacing), relaxer.end_pieces)
    clusters = list(reading.clusters())
    links = [reading.link(one[-1], two[0]) for one, two in pairwise(clusters)]
    inner = [
        reading.joint(cluster, *pair)
        for cluster, pair in zip(clusters[1:-1], pairwise(links), strict=True)
    ]
    return Chain(links, [Joint(reading.z[0]), *inner, Joint(reading.z[-1])])


def _runs_of(mask: NDArray[np.bool_]) -> list[list[int]]:
    """Where each run of true values starts and stops."""
    return list(np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist())


class _Reading:
    """`held` has for each side the switch that it runs along, or −1; `events` are vertices."""

    def __init__(self, field: Field, path: Relaxed, width: float, end_pieces: Floats) -> None:
        self.field, self.path, self.width, self.z = field, path, width, as_points(path.points)
        self.last = last = len(self.z) - 1
        self.lengths = abs(np.diff(self.z))
        self.margin = MARGIN * sys.float_info.epsilon * (2 + field.frame.offset)
        self.end_pieces = set(compress((0, last - 1), end_pieces))
        self.distances = field.density.switch_distances(self.z, width)
        self.held, self.events = np.full(last, -1), set[int]()
        passed = [run for k in range(len(self.distances)) for run in self._runs(k)]
        self.held[path.walls >= 0] = -1
        for switch, first, stop in passed:
            self._note_passing(switch, first, stop)

    def _runs(self, switch: int) -> Iterator[tuple[int, int, int]]:
        """Mark the sides that a switch holds. Yields the other runs of vertices at its line."""
        distances = self.distances[switch]
        near = abs(distances) < NEAR * self.width
        # Nothing pulls a path onto a straight jump, so it may lift by what costs under its error.
        for first, stop in _runs_of(~near):
            if first and stop <= self.last:
                lift = LIFT * math.sqrt(self.width) * self.lengths[first - 1 : stop].sum()
                peak = first + int(abs(distances[first:stop]).argmax())
                off = abs(distances[peak]) - lift
                near[first:stop] = off < NEAR * self.width or (
                    off < CLUSTER * self.width and self._cannot_return(switch, peak)
                )
        for first, stop in _runs_of(near):
            lengths = self.lengths[first : stop - 1]
            # A path that only crosses, however obliquely, never runs parallel to the line.
            slopes = np.diff(distances[first:stop]) / lengths
            parallel = slopes.min(initial=1) * slopes.max(initial=-1) < 0
            parallel |= abs(slopes).min(initial=1) * lengths.sum() < self.width / 2
            if parallel and lengths.sum() > LONG * math.sqrt(self.width):
                self.held[first : stop - 1] = switch
            else:
                yield switch, first, stop

    def _cannot_return(self, switch: int, k: int) -> bool:
        """Whether an extremal beside a line bends away from it at a vertex.

        A bump with its peak there is then no free arc, but the descent's recoil from a high jump.
        """
        line = Line.of_term(self.field.density.switch_line(switch, self.z[k]))
        _, tangent, curvature = line.at(self.z[k])
        density, by_x, by_y = self.field(self.z[k : k + 1], 1)[:, 0]
        free = (complex(by_x, by_y) / tangent).imag / (density + self.path.multiplier)
        return bool((free - curvature) * self.distances[switch, k] > 0)

    def _note_passing(self, switch: int, first: int, stop: int) -> None:
        """Make an event of crossing a switch's line, or of passing where another meets it."""
        distances = self.distances[switch]
        nearest = first + int(abs(distances[first:stop]).argmin())
        one, two = distances[max(first - 1, 0)], distances[min(stop, self.last)]
        if any(abs(distances[end]) <= self.margin for end in {0, self.last} & {first, stop - 1}):
            return
        if one * two < 0 or self._meeting(self._lines(nearest, nearest), self.z[nearest]):
            self.events.add(min(max(nearest, 1), self.last - 1))

    def clusters(self) -> Iterator[list[int]]:
        """The vertices at each joint, the ends included."""
        changes = (np.diff(self.path.walls) != 0) | (np.diff(self.held) != 0)
        changes |= self.path.corners[1:-1] != 0
        end_pieces = {max(side, 1) for side in self.end_pieces}
        marks = sorted({*(np.flatnonzero(changes) + 1).tolist(), *self.events, *end_pieces})
        cluster = [0]
        for k in marks:
            fixed = {k, cluster[-1]} & {0, *end_pieces} or self.path.corners[[k, cluster[-1]]].all()
            if fixed or self.lengths[cluster[-1] : k].sum() > CLUSTER * self.width:
                yield cluster
                cluster = []
            cluster.append(k)
        yield from (cluster, [self.last])

    def link(self, first: int, last: int) -> Link:
        """That between two vertices."""
        points, curvatures = self.z[first : last + 1], self.path.curvatures[first:last]
        reached = np.cumsum(self.lengths[first:last])
        side = first + int(reached.searchsorted(reached[-1] / 2))
        middle, step = (self.z[side] + self.z[side + 1]) / 2, self.z[side + 1] - self.z[side]
        link = Link(points, curvatures, (Side(self.field.branch_at(middle)),))
        if side in self.end_pieces and last == first + 1:
            return replace(link, sides=(Side(self.field),), end_piece=True)
        if (edge := int(self.path.walls[side])) >= 0:
            line, shape = self._wall(edge)
            place, tangent, _ = line.at(middle)
            inside = Side(self.field.branch_at(place + 1j * tangent * self.margin))
            way = 1 if (step / tangent).real > 0 else -1
            return replace(link, sides=(inside._replace(way=way),), line=line, shape=shape)
        if (switch := int(self.held[side])) >= 0:
            return self._along_switch(link, switch, middle, step)
        return link

    def _along_switch(self, link: Link, switch: int, middle: complex, step: complex) -> Link:
        line = Line.of_term(self.field.density.switch_line(switch, middle))
        place, tangent, _ = line.at(middle)
        way = 1 if (step / tangent).real > 0 else -1
        left, right = (
            Side(self.field.branch_at(place + 1j * sign * tangent * self.margin), sign * way)
            for sign in (1, -1)
        )
        one, two = (float(side.field(np.array([place]), 0)[0, 0]) for side in (left, right))
        if abs(one - two) <= CONTINUOUS * min(one, two):
            return replace(link, sides=(left, right), line=line)
        cheaper, offset = (
            (left, self.margin) if one < two or math.isnan(two) else (right, -self.margin)
        )
        return replace(link, sides=(cheaper,), line=replace(line, offset=offset))

    def _wall(self, edge: int) -> tuple[Line, int]:
        assert self.field.region is not None
        edges = self.field.region.boundary
        circle = Line.circle(edges.start[edge], edges.tangent[edge], edges.curvature[edge])
        return circle, int(edges.shape[edge])

    def _lines(self, first: int, last: int) -> list[Line]:
        """Those of the switches that are near some vertices."""
        near = abs(self.distances[:, first : last + 1]) < NEAR * self.width
        return [
            Line.of_term(self.field.density.switch_line(k, self.z[first + int(near[k].argmax())]))
            for k in np.flatnonzero(near.any(axis=1)).tolist()
        ]

    def _meeting(self, lines: list[Line], z: complex) -> list[complex]:
        """Where the first of some lines meets another near a point, if it does."""
        found = (lines[0].meeting(other, z) for other in lines[1:])
        return [w for w in found if w is not None and abs(w - z) < 4 * CLUSTER * self.width][:1]

    def joint(self, cluster: list[int], before: Link, after: Link) -> Joint:
        """That at some vertices, between two links."""
        z, region = complex(self.z[cluster[len(cluster) // 2]]), self.field.region
        if corners := [int(self.path.corners[k]) for k in cluster if self.path.corners[k]]:
            assert region is not None
            edge, way = abs(corners[0]) - 1, 1 if corners[0] > 0 else -1
            return Joint(region.boundary.start[edge], None, way, int(region.boundary.shape[edge]))
        if before.end_piece or after.end_piece:
            end = self.z[0 if before.end_piece else -1]
            circle = Line.circle(z, 1j * (z - end) / abs(z - end), 1 / abs(z - end))
            held = before.line or after.line
            return Joint(held.at(z)[0]) if held else Joint(z, circle)
        if (
            min(before.shape, after.shape) >= 0
            and len({*self.path.walls[[cluster[0] - 1, cluster[-1]]]}) > 1
        ):
            assert region is not None
            onward = before.sides[0].way > 0
            edge = self.path.walls[cluster[-1] if onward else cluster[0] - 1]
            return Joint(region.boundary.start[edge], None, 0)
        lines = [link.line for link in (before, after) if link.line]
        lines += self._lines(cluster[0], cluster[-1])
        if lines and region is not None:  # a wall may hold a joint back from sliding along a jump
            edges, _, clearances = region.boundary.nearest(self.z[cluster[0] - 1 : cluster[-1] + 2])
            lines += [self._wall(k)[0] for k in edges[clearances <= region.boundary.resolution][:1]]
        if not lines:
            raise ConvergenceError("a contact is too short to be told from none")
        for place in self._meeting(lines, z):
            return Joint(place, doubt=self.width)
        return Joint(lines[0].at(z)[0], lines[0] if before.free or after.free else None)
