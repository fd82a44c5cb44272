"""Lists the routes through a plane graph that come close to its best path.

A route is a way of winding among the radars. A search that tells labels of different routes apart
lists them in order of cost + λ·weight, with work that grows like the graph and never like 2ᴺ.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from discrete.graph import Graph
from discrete.trees import shortest_tree
from variational.field._winding import Keys
from variational.field.winding import Winding


class Route(NamedTuple):
    """A route's key, and the value of its best path; calling `nodes` traces that path."""

    key: int
    value: float
    nodes: Callable[[], list[int]]


class LagrangianBound:
    """Paths valued at cost + `multiplier`·weight. `values` has the least through each node."""

    def __init__(self, graph: Graph, source: int, target: int, multiplier: float) -> None:
        self.multiplier, self._graph, self._source = multiplier, graph, source
        there, _ = shortest_tree(graph, source, cost_factor=1, weight_factor=multiplier)
        self._ahead, self._next = shortest_tree(
            graph, target, cost_factor=1, weight_factor=multiplier, reverse=True
        )
        self.values: Floats = there + self._ahead

    def best(self) -> list[int]:
        """The nodes of the path of least value."""
        return self._onward(self._source)

    def routes(
        self,
        points: Floats,
        winding: Winding,
        allowed: NDArray[np.bool_],
        ceiling: float,
        most: int,
    ) -> Iterator[Route]:
        """The routes through allowed nodes with a value up to `ceiling`, by rising value.

        Each node passes on the best `most` routes that reach it, and each of those is completed
        by the best path onward. So the first `most` routes are all listed, and beyond them
        every route that has a node to itself.
        """
        keys = Keys(points, winding.radars, winding.codes)
        ahead = np.where(allowed, self._ahead, np.inf)
        if not ahead[self._source] <= (ceiling := min(ceiling, sys.float_info.max)):
            return
        star = self._graph._stars.outward
        nodes, parents, so_far, values = keys.spread(
            star, self._source, self.multiplier, ahead, ceiling, most
        )

        def trace(label: int) -> list[int]:
            back: list[int] = []
            onward = self._onward(nodes[label])
            while (label := parents[label]) >= 0:
                # A path that turns back on itself keeps its route without the spur.
                if not back and onward[1:2] == [nodes[label]]:
                    del onward[0]
                else:
                    back.append(nodes[label])
            return back[::-1] + onward

        wholes = so_far + keys.to_root(self._next)[nodes]
        for label in np.sort(np.unique(wholes, return_index=True)[1]).tolist():
            yield Route(int(wholes[label]), values[label], partial(trace, label))

    def _onward(self, node: int) -> list[int]:
        nodes = [node]
        while (node := self._next.item(node)) >= 0:
            nodes.append(node)
        return nodes
