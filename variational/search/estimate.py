"""The cells' graph at its best estimate of each cost, and the paths that are best in it.

The proof's graph understates, and by more in one passage than in another. This one has true
lengths, and takes L at the two ends of each arc. It bounds nothing, but it judges far better.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from discrete import Graph, Infeasible, SearchLimit, constrained_shortest_path
from discrete.arrays import Floats
from variational.field.plane import as_points
from variational.proof.cells import HIGHEST, ORIGIN, Cells, Mask
from variational.proof.graph import NODE_WORK, CellGraph, Trees
from variational.region.passage import two_sided
from variational.search.drawing import polyline
from variational.search.levels import Level
from variational.search.multipliers import near_peak
from variational.search.pool import Pool

# The fewest and the most segments to a side. With k, a path zigzags by about ZIGZAG/k² of its
# length.
FEWEST, MOST, ZIGZAG = 4, 8, 0.1
# The graph's error on the risk is below this share of what the level's cells may lose.
ERROR = 0.2
# The MLSA is run at this many limits. Near ties abound, so it stops within GAP of the best.
LIMITS, GAP, MAX_LABELS, LABEL_WORK = 4, 5e-3, 100_000, 500


def _passable(cells: Cells) -> Mask:
    """The cells in which no arc can pass through a wall, even where two shapes only touch."""
    passable = cells.least < math.inf
    if (region := cells.field.region) is not None:
        met = cells.bounds.wall >= 0
        passable[met] &= ~two_sided(
            region.boundary, cells.bounds.centres[met], cells.squares[met, 2]
        )
    return passable


class Estimate:
    """The `graph` of a level's open cells, and its `trees` at each multiplier.

    Only the nodes of paths that may be better than the pool's best are in a tree.
    """

    def __init__(self, level: Level, pool: Pool) -> None:
        cells, segments = level.graph.cells, min(max(level.graph.segments, FEWEST), MOST)
        self._pool, self._error, self._zigzag = pool, ERROR * level.loss, ZIGZAG / segments**2
        self.graph = graph = CellGraph(cells, segments, pool.budget, understated=False)
        graph.open = level.graph.open & _passable(cells)
        # The trapezoid rule gives each end of an arc the weight ½.
        self._weights = np.tile((0.5, 0.0, 0.0), (len(cells), 1))
        used = graph.open_nodes & (graph.hub_of == 0)
        self._density = np.zeros(len(used))
        values = pool.field(as_points(graph.points[used] + ORIGIN), 0)[0]
        self._density[used] = np.fmin(values, HIGHEST)
        pool.budget.spent += len(values) * pool.field.point_work
        trees = near_peak(graph, self._prune, pool, level.tightest)
        self.trees = {
            key: each for key, each in trees.items() if each.ahead[graph.source] < math.inf
        }

    def _prune(self, multiplier: float) -> Trees:
        graph = self.graph
        ceiling = self._pool.risk * (1 + self._error)
        ceiling += graph.worth_of_limit(multiplier) * (1 + 2 * self._zigzag)
        trees = graph.trees(self._weights, ceiling, self._density + multiplier)
        graph.close_unreached(trees)
        return trees

    def within_limit(self) -> Iterator[Floats]:
        """The MLSA's best paths along the arcs of all the trees.

        Across a duality gap the best route is the cheapest at no λ: at a low one, routes that are
        too long hide it, and at a high one, routes that are too dear. A route that only just meets
        the limit zigzags over it, so limits that are a little longer are tried too.
        """
        graph, budget, taken = self.graph, self._pool.budget, math.inf
        if len(self.trees) < 2:
            return
        arcs = self._union()
        for limit in (2 + self._pool.max_extra) * np.linspace(1 + self._zigzag, 1, LIMITS):
            if limit < taken:
                budget.spent += LABEL_WORK * MAX_LABELS
                with suppress(Infeasible, SearchLimit):
                    path = constrained_shortest_path(
                        arcs, graph.source, graph.target, limit, max_labels=MAX_LABELS, gap=GAP
                    )
                    budget.spent += 2 * NODE_WORK * path.stats.nodes_settled
                    budget.spent -= LABEL_WORK * max(MAX_LABELS - path.stats.labels, 0)
                    taken = path.weight
                    yield polyline(graph, path.nodes.tolist())

    def _union(self) -> Graph:
        """The trees' arcs between the nodes that are in all of them, with risks and lengths."""
        kept = np.all([trees.behind < math.inf for trees in self.trees.values()], axis=0)
        # One tree's arc into a radar's hub and another's out of it would lead through the radar.
        kept[self.graph.hub_of > 0] = False
        kept[[self.graph.source, self.graph.target]] = True
        z, parts = as_points(self.graph.points), []
        for multiplier, trees in self.trees.items():
            both = (trees.previous, trees.behind, 1), (trees.following, trees.ahead, -1)
            for parents, costs, forward in both:
                nodes = np.flatnonzero(kept & (parents >= 0) & kept[parents])
                above = parents[nodes].astype(np.int64)
                lengths = abs(z[nodes] - z[above])
                risks = np.maximum(costs[nodes] - costs[above] - multiplier * lengths, 0)
                parts.append((*(above, nodes)[::forward], risks, lengths))
        tails, heads, risks, lengths = map(np.concatenate, zip(*parts, strict=True))
        self._pool.budget.spent += 3 * NODE_WORK * len(tails)
        each = np.unique(tails << 32 | heads, return_index=True)[1]
        return Graph(tails[each], heads[each], risks[each], lengths[each], nodes=len(z))
