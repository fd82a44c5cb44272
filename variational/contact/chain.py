"""A path as free arcs and contacts, and how any polyline is pushed back into the region."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Points
from variational.field.curve import Curve
from variational.field.plane import as_rows
from variational.field.words import Rays
from variational.region.boundary import ENDS, Boundary, Stretch
from variational.region.passage import passes_through, probes
from variational.region.region import Region

# Near the boundary, a chord that strays from its arc is split into so many parts, so many times.
PARTS, MAX_SPLITS = 8, 8
# A junction is on the boundary only to rounding, which a grazing arc makes much of. A part that
# begins within this share of an arc from one begins at it.
HAIR = 1e-4
# An arc may poke through one wall into this many more parts that are outside.
NESTED = 8


class Arc(NamedTuple):
    """A free arc: a polyline, and once it has been relaxed, its spline's `control` and its `curve`.

    It is `settled` if that is stationary. `error` is what it adds to the error of the risk.
    """

    points: Points
    control: Floats | None = None
    curve: Curve | None = None
    settled: bool = False
    error: float = 0.0

    @property
    def length(self) -> float:
        return float(abs(np.diff(self.points)).sum())


@dataclass(frozen=True, eq=False)
class Chain:
    """`arcs[k]` leads to `contacts[k]`, and the last to the end. An outer one may be a point."""

    arcs: tuple[Arc, ...]
    contacts: tuple[Stretch, ...]

    @classmethod
    def of(cls, region: Region, parts: Iterable[Arc | Stretch]) -> "Chain":
        """Join parts that follow each other: arcs into one, and contacts with no arc between."""
        arcs: list[Arc] = []
        contacts: list[Stretch] = []
        for part in parts:
            if isinstance(part, Arc):
                joins = len(arcs) > len(contacts)
                arcs.append(
                    Arc(np.concatenate([arcs.pop().points, part.points])) if joins else part
                )
                continue
            last = contacts[-1] if contacts else None
            if last and last.ring == part.ring and arcs[-1].length <= 2 * region.boundary.grain:
                leave = last.leave + part.leave - part.enter
                way = last.way if leave == last.enter else 1 if leave > last.enter else -1
                contacts[-1] = Stretch(last.ring, last.enter, leave, way)
                arcs.pop()
            else:
                contacts.append(part)
        return cls(tuple(arcs), tuple(contacts))

    def points(self, region: Region) -> Points:
        """A polyline along it."""
        parts = [self.arcs[0].points]
        for (ring, enter, leave, _), arc in zip(self.contacts, self.arcs[1:], strict=True):
            parts += [region.boundary.walk(ring, enter, leave), arc.points]
        return np.concatenate(parts)


def chords(edges: Boundary, curve: Curve, allowed: float) -> Points:
    """Points on a curve, close enough that its chords are on its own side of the boundary."""
    pieces = len(curve.coefficients)
    bends = abs((curve.sampled(2) * curve.sampled(1).conj()).imag / abs(curve.sampled(1))).max(
        axis=1
    )
    t = np.arange(pieces + 1.0)
    z = curve.nodes
    clearance = abs(edges.nearest(z).clearance)
    for _ in range(MAX_SPLITS):
        sagitta = bends[t[:-1].astype(int)] * np.diff(t) ** 2 / 8
        near = np.minimum(clearance[:-1], clearance[1:]) < abs(np.diff(z))
        rough = np.flatnonzero(near & (sagitta > allowed / 2))
        if not len(rough):
            break
        new = t[rough, None] + np.diff(t)[rough, None] * np.arange(1, PARTS) / PARTS
        piece = new.ravel().astype(int)
        more = curve.at(piece, new.ravel() - piece)
        at = np.repeat(rough + 1, PARTS - 1)
        t, z = np.insert(t, at, new.ravel()), np.insert(z, at, more)
        clearance = np.insert(clearance, at, abs(edges.nearest(more).clearance))
    return z


def pushed_back(
    region: Region,
    rays: Rays,
    arc: Arc,
    z: Points,
    allowed: float,
    spared: tuple[bool, bool] = (False, False),
) -> list[Arc | Stretch]:
    """An arc, given by the points z, with each part that is outside moved onto the boundary.

    Parts no deeper than `allowed` stay, and so does one at its first or last point if that is
    `spared`, unless they pass through a wall. The route is kept: the way round a ring is the one
    that winds as the part did.
    """
    edges = region.boundary
    clearance = edges.nearest(z).clearance
    segment, first, last, depth = edges.outside(
        z[:-1], z[1:], np.array([clearance[:-1], clearance[1:]])
    )
    if not len(segment):
        return [arc]
    # Places are counted in vertices: an arc length would lose its digits on a far swing.
    steps, final = np.diff(z), len(z) - 1.0
    begins, ends = segment + first, segment + last
    depth = np.maximum(depth, np.where(last == 1, -clearance[segment + 1], 0))
    gaps = (begins - np.append(0, ends[:-1])) * abs(steps[segment])
    starts = np.flatnonzero((gaps > edges.grain) | (np.diff(segment, prepend=-2) > 1))
    stops = np.append(starts[1:], len(ends)) - 1

    def between(a: float, b: float) -> Points:
        at = np.concatenate([[a], np.arange(math.floor(a) + 1, math.ceil(b)), [b]])
        index = np.minimum(at.astype(int), len(steps) - 1)
        return np.asarray(np.where(at == final, z[-1], z[index] + (at - index) * steps[index]))

    def at_junction(a: float, b: float, end: int) -> bool:
        return clearance[end] <= edges.grain and Arc(between(a, b)).length <= hair

    runs: list[tuple[float, float, Stretch]] = []
    hair = HAIR * min(arc.length, 1.0)
    for a, b, deepest in zip(
        begins[starts], ends[stops], np.maximum.reduceat(depth, starts), strict=True
    ):
        at_first, at_last = at_junction(0.0, a, 0), at_junction(b, final, -1)
        minor = deepest <= allowed or (at_first and spared[0]) or (at_last and spared[1])
        if minor and not passes_through(edges, between(a, b), allowed):
            continue
        a, b = max(a, runs[-1][1]) if runs else 0.0 if at_first else a, final if at_last else b
        if not (a < b and (stretch := _along_ring(region, between(a, b)))):
            continue
        # An arc that pokes through a thin wall and comes back need not go round its end twice.
        for k in reversed(range(max(len(runs) - NESTED, 0), len(runs))):
            since, _, earlier = runs[k]
            if (earlier.ring, earlier.way) != (stretch.ring, -stretch.way):
                continue
            lobe = between(since, b)
            if (direct := _along_ring(region, lobe)) and _size(direct) < _size(earlier) + _size(
                stretch
            ):
                loop = np.concatenate([lobe, edges.walk(direct.ring, direct.leave, direct.enter)])
                if not rays.word(as_rows(np.append(loop, loop[0]))):
                    a, stretch, runs = since, direct, runs[:k]
                    break
        runs.append((a, b, stretch))
    parts: list[Arc | Stretch] = []
    done = 0.0
    for a, b, stretch in runs:
        parts += [Arc(between(done, a)), stretch]
        done = b
    return [*parts, Arc(between(done, final))] if parts else [arc]


def _size(stretch: Stretch) -> float:
    return abs(stretch.leave - stretch.enter)


def _along_ring(region: Region, z: Points) -> Stretch | None:
    """The stretch of a ring that a polyline behind it stands for."""
    edges = region.boundary
    # An end of the whole path may be where shapes touch, so its side is read a little way on.
    tips, inner = z[[0, -1]], z[[1, -2]]
    edge = edges.nearest(np.where(np.isin(tips, ENDS), probes(tips, inner, edges.grain), tips)).edge
    along = edges.projected(tips, edge)[0]
    ring, (enter, leave) = int(edges.ring[edge[0]]), (edges.u[edge] + along).tolist()
    if edges.ring[edge[1]] != ring:
        return None

    def winding(points: Points) -> float:
        offsets = points - region.centres[ring]
        return float(np.angle(offsets[1:] / offsets[:-1]).sum())

    once = 2 * math.pi if region.bounded and ring == 0 else -2 * math.pi
    turns = round((winding(z) - winding(edges.walk(ring, enter, leave))) / once)
    leave += turns * float(edges.perimeter[ring])
    return Stretch(ring, enter, leave, 1 if leave >= enter else -1)
