"""A directed graph with a cost and a weight on each arc."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discrete import _kernels, checks
from discrete.arrays import Floats, Indices
from discrete.checks import MAX_ARCS, MAX_NODES


class Star(NamedTuple):
    """Arcs sorted by one end: those at node v are numbered first[v] to first[v + 1] − 1."""

    first: NDArray[np.int32]
    other: NDArray[np.int32]  # each arc's other end
    values: Floats  # each arc's (cost, weight)


class Stars(NamedTuple):
    """The arcs out of each node and into it, so that `stars[reverse]` picks a direction."""

    outward: Star
    inward: Star

    @classmethod
    def of(cls, nodes: int, tails: Indices, heads: Indices, costs: Floats, weights: Floats) -> Self:
        """Sort checked arcs both ways."""
        return cls(
            Star(*_kernels.sort_arcs(nodes, tails, heads, costs, weights, False)),
            Star(*_kernels.sort_arcs(nodes, heads, tails, costs, weights, False)),
        )


def _checked(
    tails: ArrayLike,
    heads: ArrayLike,
    costs: ArrayLike,
    weights: ArrayLike,
    nodes: int | None,
    most: int,
) -> tuple[int, Indices, Indices, Floats, Floats]:
    arrays = checks.columns(most, tails=tails, heads=heads, costs=costs, weights=weights)
    allowed = MAX_NODES if nodes is None else checks.whole("nodes", nodes, 1, MAX_NODES)
    tails, tail_nodes = checks.node_numbers("tails", arrays[0], allowed)
    heads, head_nodes = checks.node_numbers("heads", arrays[1], allowed)
    count = max(tail_nodes, head_nodes, 1) if nodes is None else allowed
    return (
        count,
        tails,
        heads,
        checks.amounts("costs", arrays[2]),
        checks.amounts("weights", arrays[3]),
    )


class Graph:
    """A directed graph with a cost and a weight on each arc. Immutable.

    Loops and parallel arcs are allowed.

    Parameters
    ----------
    tails, heads : array_like of int
        The nodes at the two ends of each arc, counted from 0.
    costs, weights : array_like of float
        0 or more. An infinite one drops the arc.
    nodes : int, optional
        The number of nodes. The default is one more than the highest named.

    Attributes
    ----------
    arcs : int
        The number of arcs, without those dropped.

    Raises
    ------
    ValueError
        For a negative or NaN value, a bad node number, or over 50 million arcs or nodes.

    Examples
    --------
    >>> Graph([0, 1, 0], [1, 2, 2], costs=[1, 1, 5], weights=[2, 2, 1])
    <Graph of 3 nodes and 3 arcs>
    """

    __slots__ = ("_stars",)

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        costs: ArrayLike,
        weights: ArrayLike,
        *,
        nodes: int | None = None,
    ) -> None:
        self._stars = Stars.of(*_checked(tails, heads, costs, weights, nodes, MAX_ARCS))

    @classmethod
    def undirected(
        cls,
        tails: ArrayLike,
        heads: ArrayLike,
        costs: ArrayLike,
        weights: ArrayLike,
        *,
        nodes: int | None = None,
    ) -> Self:
        """Make the graph with an arc each way along every edge, in half the usual memory.

        Parameters
        ----------
        tails, heads : array_like of int
            The nodes at the two ends of each edge, counted from 0.
        costs, weights : array_like of float
            0 or more. An infinite one drops the edge.
        nodes : int, optional
            The number of nodes. The default is one more than the highest named.

        Returns
        -------
        Graph
            It has two arcs for each edge.
        """
        edges = _checked(tails, heads, costs, weights, nodes, MAX_ARCS // 2)
        star = Star(*_kernels.sort_arcs(*edges, True))
        graph = cls.__new__(cls)
        graph._stars = Stars(star, star)
        return graph

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return len(self._stars.outward.first) - 1

    @property
    def arcs(self) -> int:
        """The number of directed arcs, without those dropped."""
        return len(self._stars.outward.other)

    def __repr__(self) -> str:
        return f"<Graph of {self.nodes:,} nodes and {self.arcs:,} arcs>"
