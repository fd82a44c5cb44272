"""A directed graph with a cost and a weight on each arc."""

from collections.abc import Hashable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discrete import _kernels, checks, foreign
from discrete.arrays import Floats, Indices
from discrete.checks import MAX_ARCS, MAX_NODES
from discrete.numbering import Numbering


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


class Graph:
    """A directed graph with a cost and a weight on each arc. Immutable.

    Loops and parallel arcs are allowed.

    Parameters
    ----------
    tails, heads : array_like of int
        The nodes at the two ends of each arc, counted from 0. Numbers that no arc uses take no
        memory.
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
        For a negative or NaN value, a bad node number, or over 50 million arcs.

    Examples
    --------
    >>> Graph([0, 1, 0], [1, 2, 2], costs=[1, 1, 5], weights=[2, 2, 1])
    <Graph of 3 nodes and 3 arcs>
    """

    __slots__ = ("_numbering", "_places", "_stars")

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        costs: ArrayLike,
        weights: ArrayLike,
        *,
        nodes: int | None = None,
    ) -> None:
        self._build(tails, heads, costs, weights, nodes, both_ways=False)

    def _build(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        costs: ArrayLike,
        weights: ArrayLike,
        nodes: int | None,
        *,
        both_ways: bool,
    ) -> None:
        most = MAX_ARCS // (1 + both_ways)
        arrays = checks.columns(most, tails=tails, heads=heads, costs=costs, weights=weights)
        allowed = MAX_NODES if nodes is None else checks.whole("nodes", nodes, 1, MAX_NODES)
        tails, tail_nodes = checks.node_numbers("tails", arrays[0], allowed)
        heads, head_nodes = checks.node_numbers("heads", arrays[1], allowed)
        amounts = checks.amounts("costs", arrays[2]), checks.amounts("weights", arrays[3])
        count = max(tail_nodes, head_nodes, 1) if nodes is None else allowed
        self._numbering, tails, heads = Numbering.of(count, tails, heads)
        size = self._numbering.places
        self._places = np.empty(len(tails) * (1 + both_ways), dtype=np.int32)
        out = Star(*_kernels.sort_arcs(size, tails, heads, *amounts, both_ways, self._places))
        back = out if both_ways else Star(*_kernels.sort_arcs(size, heads, tails, *amounts, False))
        self._stars = Stars(out, back)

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
        graph = cls.__new__(cls)
        graph._build(tails, heads, costs, weights, nodes, both_ways=True)
        return graph

    @classmethod
    def from_networkx(
        cls, graph: Any, *, cost: Hashable = "cost", weight: Hashable = "weight"
    ) -> Self:
        """Make the graph of a NetworkX graph or multigraph, directed or not.

        A search then takes and returns that graph's own nodes, and its `arcs` are positions in
        `list(graph.edges)`.

        Parameters
        ----------
        graph : networkx.Graph
            It is read once, and not kept.
        cost, weight : hashable
            The attributes that hold each edge's cost and weight. Every edge must have both.

        Returns
        -------
        Graph
            It has two arcs for each undirected edge.
        """
        labels, arcs = foreign.from_networkx(graph, cost, weight)
        build = cls if graph.is_directed() else cls.undirected
        made = build(*arcs, nodes=max(len(labels), 1))
        made._numbering = made._numbering._replace(labels=labels)
        return made

    @classmethod
    def from_sparse(cls, costs: Any, weights: Any) -> Self:
        """Make the graph with an arc from i to j for each entry (i, j) that is stored, 0 or not.

        A search's `arcs` are then positions in `costs.tocoo()`. The DIA form pads its diagonals
        with zeros, so there a 0 in both is no arc, and draws a warning; any other 0 keeps its
        place.

        Parameters
        ----------
        costs, weights : scipy.sparse array or matrix
            Square, and with the same entries stored, each once.

        Returns
        -------
        Graph
            It has a node for each row.
        """
        return cls(*foreign.from_sparse(costs, weights), nodes=max(costs.shape[0], 1))

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return self._numbering.nodes

    @property
    def arcs(self) -> int:
        """The number of directed arcs, without those dropped."""
        return len(self._stars.outward.other)

    def _arcs_along(self, places: Indices, values: Floats) -> Indices:
        """The caller's positions of a path's arcs. Of arcs that are alike, the first."""
        first, other, amounts = self._stars.outward
        begin = first[places[:-1]]
        counts = first[places[:-1] + 1] - begin
        step = np.repeat(np.arange(len(counts)), counts)
        slots = np.arange(len(step)) + (begin - (np.cumsum(counts) - counts))[step]
        fits = (other[slots] == places[1:][step]) & (amounts[slots] == values[step]).all(axis=1)
        chosen = slots[fits][np.unique(step[fits], return_index=True)[1]]
        return np.asarray(self._places[chosen], dtype=np.int64)

    def __repr__(self) -> str:
        return f"<Graph of {self.nodes:,} nodes and {self.arcs:,} arcs>"
