"""Lists the routes through a plane graph that come close to its best path.

A route is a way of winding among the radars. For a multiplier λ, two shortest-path trees give the
best path through every node under cost + λ·weight. Those paths fall into far fewer routes than
there are nodes, and never into 2ᴺ.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from discrete._winding import crossings, tree_keys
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


class Detours:
    """The best path through each node under cost + `multiplier`·weight; `values` are their sums."""

    def __init__(self, graph: Graph, source: int, target: int, multiplier: float) -> None:
        self.multiplier = multiplier
        there, before = shortest_tree(graph, source, cost_factor=1, weight_factor=multiplier)
        back, after = shortest_tree(
            graph, target, cost_factor=1, weight_factor=multiplier, reverse=True
        )
        self.values: Array = there + back
        self._before, self._after = before.astype(np.int64), after.astype(np.int64)

    def routes(
        self, points: Array, winding: Winding, allowed: NDArray[np.bool_]
    ) -> Iterator[tuple[int, int]]:
        """The key and the best node of each route through the allowed nodes, best route first."""
        nodes = np.flatnonzero(allowed & np.isfinite(self.values))
        nodes = nodes[np.argsort(self.values[nodes], kind="stable")].astype(np.int64)
        there, back = (
            tree_keys(points, parents, nodes, winding.radars, winding.codes)
            for parents in (self._before, self._after)
        )
        keys = there - back
        for first in np.sort(np.unique(keys, return_index=True)[1]):
            yield int(keys[first]), int(nodes[first])

    def path(self, node: int) -> list[int]:
        """The nodes of the best path through `node`."""
        there, back = _to_root(self._before, node), _to_root(self._after, node)
        # A path that turns back on itself at `node` keeps its route without the spur.
        while min(len(there), len(back)) > 1 and there[1] == back[1]:
            there, back = there[1:], back[1:]
        return there[:0:-1] + back


def _to_root(parents: NDArray[np.int64], node: int) -> list[int]:
    nodes = [node]
    while (node := parents.item(node)) >= 0:
        nodes.append(node)
    return nodes
