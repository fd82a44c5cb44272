"""The search with a density: descend from many starts, since a route may hold many local minima.

The starts are the best paths through nodes of the cell graph, at the true lengths of its arcs. A
node is passed over if some path that was tried already comes close to it.
"""

import logging
import math

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Indices, Points
from variational.field.plane import as_points, as_rows
from variational.proof.cells import ORIGIN
from variational.proof.checker import Proof, is_proved
from variational.proof.graph import MARGIN, CellGraph, Trees
from variational.ritz.relax import COARSE_ERROR
from variational.search.constrained import try_constrained
from variational.search.drawing import polyline, through
from variational.search.levels import Level, levels
from variational.search.pool import Pool

logger = logging.getLogger(__name__)

# The search proper takes the first number of levels of cells. As far as the effort allows it goes
# on to the second, which loses about 6% of L. Further levels only raise the bound.
SEARCH_LEVELS, EXPLORED_LEVELS = 2, 4
# The work allowed beyond the search proper, at an effort of 1.
PROOF_WORK = 6e8
# With this many segments to a side, the graph's error is about 1%.
SEGMENTS = 3
# A node is of interest if the best path through it is within this share of the best.
WINDOW = 0.03
# And if it is this many local scales from every path so far, or this many half-chords if less.
APART, FARTHEST = 0.5, 0.1
# The best path's cells are this much cheaper, so that each start differs from it in one place.
DISCOUNT = 0.02
# The most starts at one multiplier that are best among so many rings of cells, and the most others.
MOST_STARTS, RINGS, BLIND_STARTS = 12, 2, 4
# The other multipliers are this many times higher and lower.
SPREAD = 3
# A start is within this many limits in length.
OVERLONG = 1.15
# Points at which a path is remembered, beside its own.
MARKS = 100


def search_with_density(pool: Pool, proof: Proof, effort: float) -> bool:
    """Add local minima to the pool, and raise the proof's bound. Returns whether no cap was met."""
    explorer, complete = _Explorer(pool), False
    for number, level in enumerate(levels(pool, proof), 1):
        pool.report(proof.lower_bound)
        if number <= EXPLORED_LEVELS:
            # This path follows a valley too narrow for the cells' typical values to show.
            explorer.descend(level.best_path(), level.tightest)
            if level.graph.segments == 1:
                try_constrained(level, pool)
            if number >= SEARCH_LEVELS:
                explorer.explore(level)
        if number == SEARCH_LEVELS:
            complete = pool.budget.switch(PROOF_WORK * effort) > 0
        if is_proved(proof.lower_bound, pool.risk, pool.solver.tol):
            complete = True
            break
    logger.info("%d starts have been tried", explorer.starts)
    return complete


def marks(vertices: Floats) -> Points:
    """Points along a polyline, close both in length and among its vertices."""
    z = as_points(vertices)
    s = np.concatenate([[0], np.cumsum(abs(np.diff(z)))])
    at = np.union1d(
        np.linspace(0, s[-1], MARKS),
        np.interp(np.arange(0, len(s) - 1, 0.5), np.arange(len(s)), s),
    )
    return np.asarray(np.interp(at, s, z.real) + 1j * np.interp(at, s, z.imag))


class _Explorer:
    def __init__(self, pool: Pool) -> None:
        self._pool, self.starts = pool, 0
        self._seen: list[Points] = []

    def descend(self, vertices: Floats, multiplier: float) -> Points:
        """Relax a start. Returns points of it and of what it became."""
        self.starts += 1
        relaxed = self._pool.examine(vertices, multiplier)
        paths = (
            [vertices]
            if relaxed is None or relaxed.risk == math.inf
            else [vertices, relaxed.points]
        )
        self._seen.append(np.concatenate([marks(path) for path in paths]))
        return self._seen[-1]

    def explore(self, level: Level) -> None:
        """Try starts on a level's cells, and again from each better path that they lead to."""
        pool, pruned = self._pool, level.graph
        graph = CellGraph(pruned.cells, SEGMENTS, pool.budget, understated=False)
        graph.open = pruned.open
        risk = math.inf
        while pool.risk < risk * (1 - COARSE_ERROR) and pool.budget.left > 0:
            if risk < math.inf:  # what was tried from the last path may do better from this one
                self._seen.clear()
            risk, own, discount = pool.risk, pool.multiplier, np.ones(len(graph.cells))
            for best in pool.ranked()[:1]:
                self._seen.append(marks(best.points))
                crossed = graph.cells.locate(as_rows(self._seen[-1]))
                discount[crossed[crossed >= 0]] = 1 - DISCOUNT
            others = [SPREAD * own + 0.1 * risk / (2 + pool.max_extra), own / SPREAD]
            for multiplier in dict.fromkeys([own, *others] if pool.max_extra < math.inf else [0.0]):
                self._try_nodes(graph, (level.typical + multiplier) * discount, multiplier)

    def _try_nodes(self, graph: CellGraph, density: Floats, multiplier: float) -> None:
        pool, trees = self._pool, graph.trees(density, math.inf)
        values = trees.behind + trees.ahead
        best = values[graph.source]
        if multiplier == pool.multiplier:  # the graph's best may be too long, and far below ours
            best = max(best, min(pool.risk, 2 * best) + graph.worth_of_limit(multiplier))
        near = np.flatnonzero((values <= (1 + WINDOW) * best) & (values < math.inf))
        near = near[np.argsort(values[near], kind="stable")]
        # All along a locally best path, the value is the least of the cells round about.
        lowest = values
        with np.errstate(divide="ignore"):
            for _ in range(RINGS):
                lowest = 1 / graph.arcs.most_at_nodes(1 / graph.arcs.least_in_cells(lowest))
        floors = near[values[near] <= lowest[near] * (1 + MARGIN)]
        self._try_apart(graph, trees, floors, multiplier, APART, MOST_STARTS)
        # The graph's error hides a minimum that is only a little deeper than the ground between.
        self._try_apart(graph, trees, near, multiplier, math.inf, BLIND_STARTS)

    def _try_apart(
        self,
        graph: CellGraph,
        trees: Trees,
        nodes: Indices,
        multiplier: float,
        apart: float,
        most: int,
    ) -> None:
        """Descend from the best path through each node in turn, unless one has come near it."""
        pool = self._pool
        if not len(nodes):
            return
        z = as_points(graph.points[nodes] + ORIGIN)
        widths = graph.arcs.most_at_nodes(graph.cells.squares[:, 2].copy())[nodes]

        def gaps(others: Points) -> Floats:
            tree = KDTree(as_rows(others), compact_nodes=False, balanced_tree=False)
            return np.asarray(
                tree.query(as_rows(z), eps=0.2, distance_upper_bound=1.5 * radii.max())[0]
            )

        radii = FARTHEST * (1 + abs(z) / 2)
        if apart < math.inf:
            graph.cells.charge(10 * len(nodes))
            scales = pool.field(z, 3)[6::2].sum(axis=0) ** -0.5
            radii = np.minimum(radii, np.maximum(apart * scales, 2 * widths))
        # One node in each square of about half its radius stands for the rest.
        side = 2.0 ** np.floor(np.log2(radii / 2))
        squares = (np.floor(z.real / side) + 0.5 + 1j * (np.floor(z.imag / side) + 0.5)) * side
        kept = np.sort(np.unique(squares, return_index=True)[1])
        nodes, z, radii = nodes[kept], z[kept], radii[kept]
        left, tried = gaps(np.concatenate([[-1, 1], *self._seen])) > radii, 0
        while left.any() and tried < most and pool.budget.left > 0:
            first = int(left.argmax())
            vertices = polyline(graph, through(trees, int(nodes[first])))
            if abs(np.diff(as_points(vertices))).sum() <= OVERLONG * (2 + pool.max_extra):
                left &= gaps(self.descend(vertices, multiplier)) > radii
                tried += 1
            else:
                graph.cells.charge(len(z))
                left &= gaps(marks(vertices)) > radii
            left &= abs(z - z[first]) > radii[first]
