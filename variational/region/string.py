"""The shortest way through a region, by Dijkstra's algorithm on its obstacles' tangents."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Points
from variational.region.boundary import Boundary
from variational.region.region import ENDS, Region

# A line that dips less than this angle behind an edge at its corner still touches that corner.
GRAZING = 1e-9


class Stretch(NamedTuple):
    """A stretch of a ring, from u = `enter` to `leave`. `way` is 1 if u rises, and −1 if it falls.

    At a single point, it is 1 if the obstacle is on the right.
    """

    ring: int
    enter: float
    leave: float
    way: int


class String(NamedTuple):
    """A taut path: straight from the start to each contact in turn, and on to the end."""

    length: float
    contacts: tuple[Stretch, ...]

    def points(self, edges: Boundary, bend: float = 0.2) -> Points:
        """Points along it. Between two on an arc, it turns by at most `bend`."""
        walks = (edges.walk(ring, enter, leave, bend) for ring, enter, leave, _ in self.contacts)
        return np.concatenate([ENDS[:1], *walks, ENDS[1:]])


def _tangents(edges: Boundary) -> tuple[Points, Points]:
    """The segments between ends, jutting corners and discs that touch at both their own ends."""
    corners, arcs = np.flatnonzero(edges.turn < 0), np.flatnonzero(edges.curvature < 0)
    radii = -1 / edges.curvature[arcs]
    discs = edges.start[arcs] - 1j * edges.tangent[arcs] * radii
    centres = np.concatenate([ENDS, edges.start[corners], discs.repeat(2)])
    signed = np.concatenate([np.zeros(2 + len(corners)), np.outer(radii, (1, -1)).ravel()])
    one, two = np.triu_indices(len(centres), 1)
    # The tangent t leaves c + iρt, so that the centres differ by t(ℓ − iΔρ).
    apart, rise = centres[two] - centres[one], signed[two] - signed[one]
    real = (abs(apart) > abs(rise) - edges.grain) & (abs(apart) > edges.grain)
    one, two, apart, rise = one[real], two[real], apart[real], rise[real]
    tangent = apart / (np.sqrt(np.maximum(abs(apart) ** 2 - rise**2, 0)) - 1j * rise)
    after, before = np.zeros((2, len(centres)), dtype=complex)
    after[2 : 2 + len(corners)] = edges.tangent[corners]
    before[2 : 2 + len(corners)] = edges.tangent[corners] * np.exp(-1j * edges.turn[corners])
    touching = np.ones(len(one), dtype=bool)
    for end in (one, two):
        touching &= (before[end] / tangent).imag * (after[end] / tangent).imag <= GRAZING
    a, b = (centres[end] + 1j * signed[end] * tangent for end in (one, two))
    return a[touching], b[touching]


def taut_string(
    region: Region, tie_break: Callable[[Points, Points], Floats] | None = None
) -> String:
    """The shortest path between the ends. `tie_break` adds a little to the length of segments."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    edges = region.boundary
    a, b = _tangents(edges)
    z, ends = np.unique(np.concatenate([ENDS, a, b]), return_inverse=True)
    (source, target), (tails, heads) = ends[:2], ends[2:].reshape(2, -1)
    free = ~edges.blocks(z, tails, heads) & (tails != heads)
    tails, heads = tails[free], heads[free]
    edge, along, clearance = edges.nearest(z)
    ring, u = np.where(abs(clearance) <= edges.grain, edges.ring[edge], -1), edges.u[edge] + along
    # Links are (tail, head, length, the rise of u if it follows a ring).
    links = [np.column_stack([tails, heads, abs(z[heads] - z[tails]), np.full(len(tails), np.nan)])]
    for k, perimeter in enumerate(edges.perimeter):
        nodes = np.flatnonzero(ring == k)[np.argsort(u[ring == k], kind="stable")]
        if len(nodes) > 1:
            steps = np.diff(u[nodes], append=u[nodes[0]] + perimeter)
            links.append(np.column_stack([nodes, np.roll(nodes, -1), steps, steps]))
    table = np.concatenate(links)
    table = np.concatenate([table, table[:, [1, 0, 2, 3]] * (1, 1, 1, -1)])
    tails, heads = table[:, :2].astype(np.int64).T
    weights = table[:, 2] + 1e-300 + (tie_break(z[tails], z[heads]) if tie_break else 0)
    # Of parallel links, the lightest.
    order = np.argsort(weights, kind="stable")
    kept = order[np.unique((tails * len(z) + heads)[order], return_index=True)[1]]
    graph = coo_array((weights[kept], (tails[kept], heads[kept])), shape=(len(z), len(z)))
    parents = dijkstra(graph.tocsr(), indices=source, return_predecessors=True)[1]
    nodes_on = [int(target)]
    while parents[nodes_on[-1]] >= 0:
        nodes_on.append(int(parents[nodes_on[-1]]))
    if nodes_on[-1] != source:
        return String(np.inf, ())
    keys, length, contacts = (tails * len(z) + heads)[kept], 0.0, []
    for tail, head in pairwise(nodes_on[::-1]):
        _, _, step, rise = table[kept[keys.searchsorted(tail * len(z) + head)]]
        length += step
        if np.isnan(rise) and head != target:
            heading = (z[head] - z[tail]) / edges.direction(edge[head], along[head])
            contacts.append(
                Stretch(int(ring[head]), u[head], u[head], 1 if heading.real > 0 else -1)
            )
        elif not np.isnan(rise):
            last = contacts.pop() if contacts else Stretch(int(ring[tail]), u[tail], u[tail], 1)
            leave = last.leave + rise
            contacts.append(last._replace(leave=leave, way=1 if leave >= last.enter else -1))
    return String(float(length), tuple(contacts))


@lru_cache(maxsize=16)
def shortest(region: Region) -> String:
    """The shortest path between the ends."""
    return taut_string(region)
