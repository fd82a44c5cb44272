"""Caps on the cost of the first and the last part of a best path.

Where one stretch gathers nearly all the risk, the graph's error there exceeds the cost of any
detour elsewhere, and the words under the ceiling are countless. But each part of the cheapest path
is itself cheapest. So its cost from the start to a node, or from there to the end, is no more than
that of any true path, however the dear stretch is understated.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from discrete.costs import edge_risks
from variational.proof._kernels import sums_from_root
from variational.proof.cells import ORIGIN
from variational.proof.graph import MARGIN, NODE_WORK, CellGraph
from variational.proof.understated import fractions

# The work of an edge's exact risk, for each radar.
EDGE_WORK = 15


class Caps(NamedTuple):
    """The most that the graph's match of the cheapest path can cost up to, and from, each node."""

    before: Floats
    after: Floats

    def raised(self, gap: float) -> "Caps":
        """The caps for any path that costs at most `gap` more than the cheapest."""
        return Caps(self.before + gap, self.after + gap)


def caps(graph: CellGraph, multiplier: float) -> Caps:
    """The caps on ∫ (L + λ) ds, for the cheapest path through the open cells."""
    cells = graph.cells
    planes = np.pad(cells.bounds.mean[:, None] + multiplier, ((0, 0), (0, 2)))
    holders = cells.locate(cells.punctures.radar_places)
    planes[holders[holders >= 0], 0] = math.inf  # a hub is no place for a true path
    trees = graph.trees(planes, math.inf)
    # The true path meets the boundary within a segment of the node, and so does its match.
    longest = np.diff(fractions(graph.segments)).max()
    near = 2 * (cells.most() + multiplier) * 2 * cells.squares[:, 2] * longest
    slack = graph.arcs.most_at_nodes(np.where(graph.open, near, 0.0))
    slack[graph.hub_of > 0] = math.inf
    before, after = (
        _true_costs(graph, parents, root, multiplier) * (1 + MARGIN) + slack
        for parents, root in ((trees.previous, graph.source), (trees.following, graph.target))
    )
    return Caps(before, after)


def work_of_caps(graph: CellGraph) -> float:
    """About what their true paths take, which sum every radar."""
    return 2 * len(graph.points) * (2 * NODE_WORK + EDGE_WORK * len(graph.cells.field.radars))


def _true_costs(
    graph: CellGraph, parents: NDArray[np.int32], root: int, multiplier: float
) -> Floats:
    """The true cost of each node's path in a tree; infinite off the tree."""
    points, heads = graph.points + ORIGIN, np.flatnonzero(parents >= 0)
    arcs = np.full(len(points), math.inf)
    arcs[heads] = edge_risks(points, parents[heads], heads, graph.cells.field.radars)
    arcs[heads] += multiplier * np.hypot(*(points[heads] - points[parents[heads]]).T)
    arcs[root] = 0
    return sums_from_root(parents, arcs)
