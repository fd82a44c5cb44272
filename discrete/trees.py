"""Trees of shortest paths for a blend of cost and weight."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from discrete import _kernels, checks
from discrete.arrays import Floats, Indices
from discrete.graph import Graph, Star


def factors(multiplier: float) -> tuple[float, float]:
    """The factors of cost and weight in cost + λ·weight. λ = inf stands for weight alone."""
    return (0.0, 1.0) if multiplier == math.inf else (1.0, multiplier)


class Leg(NamedTuple):
    """Part of a path: the node after each arc, and the arc's (cost, weight)."""

    nodes: Indices
    values: Floats


class Tree(NamedTuple):
    """Paths of least cost + multiplier·weight from a root, or with `reverse` to it.

    The first two arrays follow the graph as it shrinks. The rest describe the graph that the tree
    grew on, as its paths may pass through nodes that were pruned later.
    """

    distance: Floats  # a lower bound, where the tree has no path
    sums: Floats  # the costs and the weights of the paths; inf where there is none
    multiplier: float
    reverse: bool
    star: Star
    links: NDArray[np.int32]
    names: Indices  # the caller's number for each node, rising

    def restricted(self, kept: Indices) -> Self:
        """Return the tree as seen from the graph of the `kept` nodes."""
        return self._replace(distance=self.distance[kept], sums=self.sums.take(kept, axis=1))

    def leg(self, name: int) -> Leg:
        """Return the path between the root and a node, in the order of travel."""
        node = int(self.names.searchsorted(name))
        arcs = _kernels.branch(self.links, node)
        if self.reverse:
            return Leg(self.names[self.links[self.star.other[arcs], 0]], self.star.values[arcs])
        return Leg(self.names[self.star.other[arcs[::-1]]], self.star.values[arcs[::-1]])


def shortest_tree(
    graph: Graph, root: int, *, cost_factor: float, weight_factor: float, reverse: bool = False
) -> tuple[Floats, Indices]:
    """Return each node's least cost_factor·cost + weight_factor·weight from `root`, and its parent.

    With `reverse` the paths run to the root, and a node's parent is the next on its path. The
    root's parent is −1. So is that of a node that no path reaches, whose distance is inf. Nodes go
    by their places in the graph's `Numbering`.

    >>> graph = Graph([0, 1, 0], [1, 2, 2], costs=[1, 1, 5], weights=[2, 2, 1])
    >>> shortest_tree(graph, 0, cost_factor=1, weight_factor=0.5)
    (array([0., 2., 4.]), array([-1,  0,  1]))
    """
    distance = np.full(graph._numbering.places, np.inf)
    links, _, _ = _kernels.grow(
        graph._stars[bool(reverse)],
        checks.whole("root", root, 0, len(distance) - 1),
        checks.real("cost_factor", cost_factor, low=0),
        checks.real("weight_factor", weight_factor, low=0),
        distance,
        -1,
    )
    return distance, links[:, 0].astype(np.int64)
