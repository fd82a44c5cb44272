"""The Modified Label Setting Algorithm: the cheapest path within a limit on its weight."""

import math
import reprlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from discrete import checks
from discrete.arrays import Floats, Indices
from discrete.errors import Infeasible, SearchLimit
from discrete.graph import Graph
from discrete.mlsa import lagrangian_bounds, report_bounds
from discrete.mlsa.reduction import Reduction
from discrete.trees import Leg, shortest_tree

# A label takes 56 bytes, and up to twice that while its arrays are being enlarged.
MAX_LABELS = 10_000_000


@dataclass(frozen=True)
class SearchStats:
    """The work that a search did.

    Attributes
    ----------
    nodes_pruned, arcs_pruned : int
        Those ruled out by bounds: the whole graph, if bounds alone prove a path best.
    labels : int
        The labels made, those later dominated included.
    trees : int
        The runs of Dijkstra's algorithm.
    nodes_settled : int
        In all those runs together.

    Examples
    --------
    >>> from discrete import Graph, constrained_shortest_path
    >>> graph = Graph([0, 1, 0], [1, 2, 2], costs=[1, 1, 5], weights=[2, 2, 1])
    >>> constrained_shortest_path(graph, 0, 2, max_weight=4).stats.labels
    0
    """

    nodes_pruned: int
    arcs_pruned: int
    labels: int
    trees: int
    nodes_settled: int


@dataclass(frozen=True, eq=False)
class ConstrainedPath:
    """The result of `constrained_shortest_path`.

    Attributes
    ----------
    nodes : ndarray
        From source to target, with no node twice. They are NetworkX's own if the graph was.
    arcs : ndarray of int
        The position of each arc, or undirected edge, in the arrays that the graph was made from.
    cost, weight : float
        The sums over its arcs.
    stats : SearchStats
        The work done.

    Examples
    --------
    >>> from discrete import Graph, constrained_shortest_path
    >>> graph = Graph([0, 1, 0], [1, 2, 2], costs=[1, 1, 5], weights=[2, 2, 1])
    >>> constrained_shortest_path(graph, 0, 2, max_weight=4).nodes
    array([0, 1, 2])
    """

    nodes: NDArray[Any]
    cost: float
    weight: float
    stats: SearchStats
    arcs: Indices = field(default_factory=lambda: np.empty(0, dtype=np.int64))


def constrained_shortest_path(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    max_weight: float,
    *,
    bounds: Literal["lagrangian", "report"] = "lagrangian",
    max_labels: int = MAX_LABELS,
    gap: float = 0.0,
) -> ConstrainedPath:
    """Find the path of least cost within a limit on its weight, by the MLSA.

    Parameters
    ----------
    graph : Graph
        The arcs, with their costs and weights.
    source, target : int or hashable
        The ends of the path: numbers, or the nodes of the NetworkX graph that `graph` came from.
    max_weight : float
        The limit, which holds up to the rounding of a sum. It may be infinite.
    bounds : {"lagrangian", "report"}
        How to prune. The report's bounds alone give the same result, more slowly.
    max_labels : int
        The most labels to hold at once; each takes about 100 bytes.
    gap : float
        Accept any path that no other undercuts by more than this share of its cost.

    Returns
    -------
    ConstrainedPath
        The best path.

    Raises
    ------
    Infeasible
        If no path is within the limit.
    SearchLimit
        If the search needs more than `max_labels`.
    ValueError
        If an argument is out of range.

    Examples
    --------
    >>> graph = Graph([0, 1, 0], [1, 2, 2], costs=[1, 1, 5], weights=[2, 2, 1])
    >>> best = constrained_shortest_path(graph, 0, 2, max_weight=3)
    >>> best.nodes, best.arcs, best.cost, best.weight
    (array([0, 2]), array([2]), 5.0, 1.0)
    """
    if not isinstance(graph, Graph):
        raise TypeError(f"graph is {reprlib.repr(graph)}; give a discrete.Graph")
    ends = graph._numbering.ends(source, target)
    limit = checks.real("max_weight", max_weight, low=0, finite=False)
    max_labels = checks.whole("max_labels", max_labels, 1, 2**31 - 1)
    if bounds not in ("lagrangian", "report"):
        raise ValueError(f"bounds is {reprlib.repr(bounds)}; give 'lagrangian' or 'report'")
    if (gap := checks.real("gap", gap, low=0)) >= 1:
        raise ValueError(
            f"gap is {gap:g}; give a share of the cost below 1, or 0 for the best path"
        )

    state = Reduction(graph._stars, *ends, limit, gap)
    method = lagrangian_bounds if bounds == "lagrangian" else report_bounds
    with np.errstate(over="ignore"):  # a bound that overflows prunes, as it should
        finished = method.search(state, max_labels)
    if not finished:
        raise SearchLimit(
            f"the search reached max_labels, {max_labels:,}, before it could prove a path best; "
            "raise max_labels (each takes about 100 bytes) or use a smaller graph"
        )
    if state.best is None:
        raise _no_path(graph, source, target, limit)
    nodes, arcs = (0, 0) if state.solved else state.size()
    stats = SearchStats(
        graph.nodes - nodes, graph.arcs - arcs, state.labels, state.grown, state.settled
    )
    places, values = _assemble(ends[0], state.best())
    cost, weight = map(math.fsum, values.T.tolist())
    path = graph._numbering.path(source, places[1:])
    return ConstrainedPath(path, cost, weight, stats, graph._arcs_along(places, values))


def _assemble(source: int, legs: list[Leg]) -> tuple[Indices, Floats]:
    """Put the legs end to end. Two legs may cross, in a loop of no cost: cut such loops out."""
    nodes = np.concatenate([[source], *(leg.nodes for leg in legs)])
    values = np.concatenate([leg.values for leg in legs])
    visits = nodes.tolist()
    last_visit = {node: place for place, node in enumerate(visits)}
    if len(last_visit) < len(visits):
        places = [last_visit[source]]
        while places[-1] < len(values):
            places.append(last_visit[visits[places[-1] + 1]])
        nodes, values = nodes[places], values[places[:-1]]
    return nodes, values


def _no_path(graph: Graph, source: Hashable, target: Hashable, limit: float) -> Exception:
    root, far = graph._numbering.ends(source, target)
    least = float(shortest_tree(graph, root, cost_factor=0, weight_factor=1)[0][far])
    if least == math.inf:
        return Infeasible(f"no path leads from node {source} to node {target}; check the arcs")
    if least <= limit:
        return OverflowError("every feasible path costs more than a double holds; scale costs down")
    return Infeasible(
        f"the lightest path from node {source} to node {target} weighs {least}, more than "
        f"max_weight {limit}; use at least {least}"
    )
