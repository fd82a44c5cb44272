"""Lists the routes through a plane graph that come close to its best path.

A route is a way of winding among the radars. A search that tells labels of different routes apart
lists them in order of cost + λ·weight, with work that grows like the graph and never like 2ᴺ.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete._winding import Keys, crossings
from discrete.graph import Graph
from discrete.trees import shortest_tree

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Winding:
    """Names routes. The ends of every path must lie on the x axis."""

    radars: Array
    codes: NDArray[np.uint64] = field(init=False)

    def __post_init__(self) -> None:
        # Two routes share a key only if a random 64-bit combination of small integers vanishes.
        codes = np.random.PCG64(0).random_raw(len(self.radars))
        object.__setattr__(self, "codes", codes)

    def route(self, vertices: Array) -> NDArray[np.int64]:
        """For each radar, the net turns round it that the polyline makes and the chord does not."""
        return crossings(np.ascontiguousarray(vertices), self.radars)

    def key(self, vertices: Array) -> int:
        """One number for the route of a polyline."""
        return int(self.route(vertices).view(np.uint64) @ self.codes)

    def is_knotted(self, vertices: Array) -> bool:
        """Whether the polyline goes twice round a radar and crosses itself.

        No best path crosses itself. A single turn is let pass, as it may be a mere detour's.
        """
        if abs(self.route(vertices)).max(initial=0) < 2:
            return False
        z = vertices @ np.array([1, 1j])
        # The side of each edge (row) on which each vertex (column) lies.
        side = np.sign(((z - z[:-1, None]) * np.diff(z).conj()[:, None]).imag)
        straddles = side[:, :-1] != side[:, 1:]
        return bool(np.triu(straddles & straddles.T, 2).any())


class Route(NamedTuple):
    """A route's key, and the value of its best path; calling `nodes` traces that path."""

    key: int
    value: float
    nodes: Callable[[], list[int]]


class Detours:
    """Paths valued at cost + `multiplier`·weight. `values` has the least through each node."""

    def __init__(self, graph: Graph, source: int, target: int, multiplier: float) -> None:
        self.multiplier, self._graph, self._source = multiplier, graph, source
        there, _ = shortest_tree(graph, source, cost_factor=1, weight_factor=multiplier)
        self._ahead, self._next = shortest_tree(
            graph, target, cost_factor=1, weight_factor=multiplier, reverse=True
        )
        self.values: Array = there + self._ahead

    def best(self) -> list[int]:
        """The nodes of the path of least value."""
        return self._onward(self._source)

    def routes(
        self, points: Array, winding: Winding, allowed: NDArray[np.bool_], ceiling: float, most: int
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
