"""The visibility graph of a region: its tangents and arcs, which hold every shortest path.

A shortest path is straight wherever it is free. It bends only round a corner that juts out, or
along a disc, and meets either on a tangent. The links lie on the shapes as they were given, so
their lengths are exact to rounding; the region's boundary says which of them are open.
"""

import math
import sys
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Indices, Points
from discrete.graph import Graph
from discrete.trees import shortest_tree
from variational.region.boundary import ENDS
from variational.region.links import Links
from variational.region.passage import SAME_SIDE, blocked, probes, sided
from variational.region.region import Region
from variational.region.sight import END, START, candidates, least_length, lengths_from

# A point of a string is off by this share of its coordinates: the user's rounding, and our own.
ROUNDING = 4 * sys.float_info.epsilon
# A sum of lengths along the graph may lose this share.
SUM_ROUNDING = 8 * sys.float_info.epsilon


@dataclass(frozen=True, eq=False)
class Tangents:
    """Directed `links` between numbered nodes, of which the first two are the ends."""

    links: Links
    tails: Indices
    heads: Indices

    @cached_property
    def nodes(self) -> int:
        return 1 + int(max(self.tails.max(initial=END), self.heads.max(initial=END)))

    def select(self, which: np.ndarray) -> "Tangents":
        """The graph of some of the links."""
        used = np.concatenate([[START, END], self.tails[which], self.heads[which]])
        tails, heads = np.unique(used, return_inverse=True)[1][2:].reshape(2, -1)
        return Tangents(self.links.select(which), tails, heads)

    def _tree(self, weights: Floats, root: int) -> tuple[Floats, Indices]:
        graph = Graph(self.tails, self.heads, weights, np.zeros(len(weights)), nodes=self.nodes)
        return shortest_tree(graph, root, cost_factor=1, weight_factor=0, reverse=root == END)

    def distances(self, weights: Floats, root: int) -> Floats:
        """Each node's least weight from the START, or to the END."""
        return self._tree(weights, root)[0]

    def lightest(self, weights: Floats) -> Indices:
        """The links of a path of least weight; none if every path's is infinite."""
        following, node, path = self._tree(weights, END)[1], START, []
        onward = np.flatnonzero(self.heads == following[self.tails])
        # The lightest of parallel links comes last, and so is the one that is kept.
        onward = onward[np.argsort(weights[onward], kind="stable")[::-1]]
        link_from = dict(zip(self.tails[onward].tolist(), onward.tolist(), strict=True))
        while following[node] >= 0:
            path.append(link_from[node])
            node = int(following[node])
        return np.array(path, dtype=np.int64)

    def within(self, length: float) -> "Tangents":
        """The links that lie on some path of at most this length."""
        behind, ahead = (self.distances(self.links.length, root) for root in (START, END))
        return self.select(behind[self.tails] + self.links.length + ahead[self.heads] <= length)


class Shortest(NamedTuple):
    """The shortest path, of all or of one route, whose `length` is good to `rounding`.

    A limit less than `clearance` above that leaves no room for a path off the region's boundary.
    Both are 0 if the path is as short as the chord.
    """

    string: Links
    length: float
    rounding: float
    clearance: float


@lru_cache(maxsize=16)
def shortest(region: Region | None) -> Shortest:
    """The shortest path between the ends."""
    found = math.inf
    for trial in lengths_from(2.0 if region is None else least_length(region)):
        graph = tangents(region, length := min(trial, found))
        best = measured(region, graph.links.select(graph.lightest(graph.links.length)))
        if (found := best.length) <= length * (1 + SUM_ROUNDING):
            break
    return best


def measured(region: Region | None, string: Links) -> Shortest:
    """A string with its length, which is infinite if it has no links."""
    length = math.fsum(string.length) if len(string.length) else math.inf
    if region is None or length == math.inf:
        return Shortest(string, length, 0.0, 0.0)
    # A point that moves changes the length by at most that much times the turning there.
    kinks = np.append(0.0, abs(np.angle(string.tangent[1:] / string.arriving[:-1])))
    turning = kinks + abs(string.curvature) * string.length
    radii = np.divide(1, abs(string.curvature), out=0 * kinks, where=string.curvature != 0)
    sizes = region.offset + abs(string.start) + 2 * radii
    rounding = ROUNDING * float(region.offset + length + turning @ sizes)
    if length <= 2 + rounding:
        return Shortest(string, 2.0, 0.0, 0.0)
    edges = region.boundary
    resolutions = edges.resolutions[edges.places(string.start[turning > 0])[0]]
    return Shortest(
        string, length, rounding, rounding + float(resolutions.sum() + resolutions.max(initial=0))
    )


@lru_cache(maxsize=4)
def tangents(region: Region | None, length: float) -> Tangents:
    """A part of the visibility graph that holds every taut path of at most this length."""
    if region is None:
        return Tangents(Links.straight(ENDS[:1], ENDS[1:]), np.array([START]), np.array([END]))
    edges, (a, b, centres, radii) = region.boundary, candidates(region, length)
    z, numbers = np.unique(np.concatenate([a, b]), return_inverse=True)
    free = ~blocked(edges, z, *numbers.reshape(2, -1))
    z, numbers = _merged(region, np.concatenate([ENDS, a[free], b[free]]))
    ends = np.unique(np.sort(numbers[2:].reshape(2, -1), axis=0), axis=1)
    ends = ends[:, ends[0] != ends[1]]
    arcs, arc_ends = _arcs(region, z, centres, radii)
    links = Links.joined(Links.straight(*z[ends]), arcs)
    links, ends = Links.joined(links, links.reversed()), np.hstack([ends, arc_ends])
    towards = links.start + links.tangent * links.length
    tails = sided(edges, z, ends.ravel(), towards, (START, END))[1]
    return Tangents(links, tails, np.roll(tails, ends.shape[1]))


def _merged(region: Region, z: Points) -> tuple[Points, Indices]:
    """The points that differ by more than rounding, in order, and the number of each among them."""
    places, first, which = np.unique(z, return_index=True, return_inverse=True)
    tree = KDTree(np.column_stack([places.real, places.imag]))
    resolution = region.boundary.resolutions.min()
    one, two = tree.query_pairs(resolution, output_type="ndarray").T
    while (first[one] != first[two]).any():
        for here, there in ((one, two), (two, one)):
            np.minimum.at(first, here, first[there])
    kept, numbers = np.unique(first[which], return_inverse=True)
    return z[kept], numbers


def _arcs(region: Region, z: Points, centres: Points, radii: Floats) -> tuple[Links, Indices]:
    """The open arcs from each node on a disc to the next clockwise, and their tails and heads."""
    edges = region.boundary
    resolutions = edges.resolutions[edges.places(z)[0]]
    parts, ends = [Links.straight(z[:0], z[:0])], [np.empty((2, 0), dtype=np.int64)]
    for centre, radius in zip(centres, radii, strict=True):
        tails = np.flatnonzero(abs(abs(z - centre) - radius) <= resolutions)
        tails = tails[np.argsort(-np.angle(z[tails] - centre))]
        heads = np.roll(tails, -1)
        spokes = np.exp(1j * np.angle(z[tails] - centre))
        lengths = radius * (np.angle(spokes / np.roll(spokes, -1)) % (2 * np.pi))
        curvatures = np.full(len(tails), -1 / radius)
        parts.append(Links(z[tails], z[heads], -1j * spokes, curvatures, lengths))
        ends.append(np.array([tails, heads]))
    arcs, both = Links.joined(*parts), np.hstack(ends)
    # An arc is open if the boundary, which runs clockwise round a hole, takes no longer than it.
    (ring, u), (other, v) = (
        edges.places(probes(way.start, way.start + way.tangent * way.length, resolutions[both[0]]))
        for way in (arcs, arcs.reversed())
    )
    perimeter, allowed = edges.perimeter[ring], SAME_SIDE * resolutions[both[0]]
    miss = (v - u - arcs.length + perimeter / 2) % perimeter - perimeter / 2
    middles = edges.nearest(arcs.point(slice(None), arcs.length / 2)).clearance
    is_open = (
        (ring == other) & (abs(miss) <= allowed) & (middles >= -allowed) & (both[0] != both[1])
    )
    return arcs.select(is_open), both[:, is_open]
