"""Whether a path passes through a wall, decided by the way in which the boundary is joined up.

Depth cannot tell: where two shapes touch, the wall has no thickness. But a path that only grazes a
wall leaves it a short way along the boundary from where it met it. One that passes through comes
out on another ring, or on the far side of the same one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Indices, Points
from variational.region.boundary import ENDS, Boundary

# The side of a wall that a path is on is read this many resolutions along it from where they meet.
PROBE = 4
# Two such probes at one place are nearest to points of the boundary within this many resolutions.
SAME_SIDE = 5 * PROBE
# A part of a segment is sampled off its middle, where symmetry may have put a corner.
SAMPLE = 0.381966


class Excursions(NamedTuple):
    """The parts of segments that are on or behind the boundary.

    Each has its `segment`, its `length`, the `depth` and the nearest `ring` of a point within it,
    and in the two rows of `sides`, points just before it and just after.
    """

    segment: Indices
    length: Floats
    depth: Floats
    ring: Indices
    sides: Points


def probes(z: Points, towards: Points, resolutions: Floats | float) -> Points:
    """Points a little way from z, at which to read the side that a segment from there is on."""
    step = towards - z
    return np.asarray(
        z + np.exp(1j * np.angle(step)) * np.minimum(PROBE * resolutions, abs(step) / 2)
    )


def around(edges: Boundary, one: Points, two: Points) -> Floats:
    """The distance along the boundary between the places nearest to pairs of points."""
    ring, u = (row.reshape(2, -1) for row in edges.places(np.concatenate([one, two])))
    return _apart(edges, ring[0], u[0], ring[1], u[1])


def _apart(edges: Boundary, ring: Indices, u: Floats, other: Indices, v: Floats) -> Floats:
    return np.where(
        ring == other, np.minimum(abs(u - v), edges.perimeter[ring] - abs(u - v)), np.inf
    )


def two_sided(edges: Boundary, centres: Points, half_widths: Floats) -> NDArray[np.bool_]:
    """Which squares meet two separate stretches of the boundary, as across a thin wall or a gap.

    Two corners are then farther apart along the boundary than the whole way round the square.
    """
    corners = centres + half_widths * np.array([[1 + 1j], [-1 + 1j], [-1 - 1j], [1 - 1j]])
    ring, u = edges.places(corners.ravel())
    ring, u = ring.reshape(4, -1), u.reshape(4, -1)
    apart = _apart(edges, ring, u, np.roll(ring, 1, axis=0), np.roll(u, 1, axis=0))
    return np.asarray(apart.max(axis=0) > 8 * half_widths)


def excursions(edges: Boundary, a: Points, b: Points, clearances: Floats) -> Excursions:
    """Those of the segments from a to b. `clearances` has a row for each of the two."""
    segment, first, last = edges.parts(a, b, clearances - edges.resolution)
    start, step = a[segment], (b - a)[segment]
    edge, _, clearance = edges.nearest(start + step * (first + SAMPLE * (last - first)))
    ring = edges.ring[edge]
    on = (clearance <= edges.resolutions[ring]) & (step != 0)
    segment, start, step, first, last = (each[on] for each in (segment, start, step, first, last))
    probe = np.minimum(PROBE * edges.resolutions[ring[on]] / abs(step), 0.5)
    sides = start + step * np.clip([first - probe, last + probe], probe, 1 - probe)
    return Excursions(segment, abs(step) * (last - first), -clearance[on], ring[on], sides)


def blocked(edges: Boundary, z: Points, tails: Indices, heads: Indices) -> NDArray[np.bool_]:
    """Which segments between the points z go behind the boundary, or through a wall."""
    edge, _, clearance = edges.nearest(z)
    outside = clearance < -edges.resolutions[edges.ring[edge]]
    found = outside[tails] | outside[heads]
    rest = np.flatnonzero(~found)
    ends = np.array([tails[rest], heads[rest]])
    parts = excursions(edges, z[ends[0]], z[ends[1]], clearance[ends])
    owners, resolutions = rest[parts.segment], edges.resolutions[parts.ring]
    found[owners[parts.depth > resolutions]] = True
    shallow = ~found[owners]
    way_round = around(edges, *parts.sides[:, shallow])
    found[owners[shallow][way_round > (parts.length + SAME_SIDE * resolutions)[shallow]]] = True
    return np.asarray(found)


def passes_through(edges: Boundary, z: Points, allowed: float) -> bool:
    """Whether a polyline at most `allowed` behind the boundary comes out on another side."""
    length, resolution = float(abs(np.diff(z)).sum()), edges.resolution
    if length > 2 * PROBE * resolution:  # an end may be where shapes touch, and so on no side
        z = probes(z[[0, -1]], z[[1, -2]], resolution)
    elif np.isin(z[[0, -1]], ENDS).any():
        return False
    return bool(around(edges, z[:1], z[-1:])[0] > 2 * (length + allowed) + SAME_SIDE * resolution)


def sided(
    edges: Boundary, z: Points, nodes: Indices, towards: Points, ends: tuple[int, int]
) -> tuple[Indices, Indices]:
    """Give a node where shapes touch one copy for each side, so that no path crosses at it.

    Each link leaves one of the `nodes` in a straight line `towards` a point. Returns the node that
    each old and new node is a copy of, and the copy that each link leaves. The `ends` stay whole,
    since a path may leave them on any side, and a best one never comes back.
    """
    edge, _, clearance = edges.nearest(z)
    resolutions = edges.resolutions[edges.ring[edge]]
    on_wall = abs(clearance) <= resolutions
    on_wall[list(ends)] = False
    links, copies, originals = np.flatnonzero(on_wall[nodes]), nodes.copy(), np.arange(len(z))
    ring, u = edges.places(probes(z[nodes[links]], towards[links], resolutions[nodes[links]]))
    while len(links):
        # Each node keeps the links on the side of its first, and a new copy takes the others.
        _, first, which = np.unique(copies[links], return_index=True, return_inverse=True)
        apart = _apart(edges, ring, u, ring[first[which]], u[first[which]])
        other = apart > SAME_SIDE * resolutions[nodes[links]]
        links, ring, u = links[other], ring[other], u[other]
        split, which = np.unique(nodes[links], return_inverse=True)
        copies[links] = len(originals) + which
        originals = np.concatenate([originals, split])
    return originals, copies


def free_edges(
    edges: Boundary, z: Points, tails: Indices, heads: Indices, ends: tuple[int, int]
) -> tuple[Indices, Indices, Indices]:
    """A graph's edges that keep to the region: the `sided` nodes' originals, tails and heads."""
    # Two nodes within rounding of each other are one place, and an edge between them has no side.
    free = ~blocked(edges, z, tails, heads) & (
        abs(z[heads] - z[tails]) > 2 * PROBE * edges.resolution
    )
    both = np.array([tails[free], heads[free]])
    originals, copies = sided(edges, z, both.ravel(), z[both[::-1].ravel()], ends)
    return originals, copies[: both.shape[1]], copies[both.shape[1] :]
