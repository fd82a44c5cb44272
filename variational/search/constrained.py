"""The MLSA on the cell graph, which finds routes that no multiplier's tree shows.

Across a duality gap the best route is not the cheapest at any λ: at a low one, routes that are too
long hide it, and at a high one, routes that are too dear.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from discrete import Graph, Infeasible, SearchLimit, constrained_shortest_path
from discrete.arrays import Floats
from variational.field.plane import as_points
from variational.search.drawing import polyline
from variational.search.levels import Level
from variational.search.pool import Pool
from variational.search.start import GAPS

# A zigzag of arcs is up to 8% longer than the curve that it stands for, and a route at the edge of
# feasibility is missed either way. So the limit is tried with most of that, and with little.
ALLOWANCES = (1.06, 1.01)
MAX_LABELS = 30_000
# Work: an edge put in the graph, a node settled by a tree, and a label.
EDGE_WORK, NODE_WORK, LABEL_WORK = 100, 200, 500


def try_constrained(level: Level, pool: Pool) -> None:
    """Relax the `constrained_paths`."""
    for vertices in constrained_paths(level, pool):
        pool.examine(vertices, pool.multiplier)


def constrained_paths(level: Level, pool: Pool) -> Iterator[Floats]:
    """The cheapest graph paths that are about within the limit."""
    if pool.max_extra == math.inf or pool.budget.left <= 0:
        return
    graph, z = level.graph, as_points(level.graph.points)
    tails, heads, cells = graph.arcs.edges(np.where(graph.open, 0.0, np.inf))
    lengths = abs(z[heads] - z[tails])
    arcs = Graph.undirected(tails, heads, level.typical[cells] * lengths, lengths)
    pool.budget.spent += EDGE_WORK * len(tails)
    taken = math.inf
    for limit in ((2 + pool.max_extra) * allowance for allowance in ALLOWANCES):
        if taken <= limit or pool.budget.left <= 0:
            continue
        pool.budget.spent += LABEL_WORK * MAX_LABELS
        with suppress(Infeasible, SearchLimit):
            path = constrained_shortest_path(
                arcs, graph.source, graph.target, limit, max_labels=MAX_LABELS, gap=GAPS[0]
            )
            pool.budget.spent += NODE_WORK * path.stats.nodes_settled
            pool.budget.spent -= LABEL_WORK * max(MAX_LABELS - path.stats.labels, 0)
            taken = path.weight
            yield polyline(graph, path.nodes.tolist())
