"""Ever finer cells, each level pruned to those that a better path could touch."""

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discrete.arrays import Floats
from variational.proof.checker import Proof
from variational.proof.graph import ARC_WORK, NODE_WORK, CellGraph, Trees
from variational.search.drawing import polyline, through, waste
from variational.search.pool import Pool
from variational.search.splitting import ByLoss, typical
from variational.search.witness import show_best

logger = logging.getLogger(__name__)

# The share of L that the first cells may lose, for n ≤ 2. Each level halves it. Coarser cells
# prune nothing, and finer ones waste work on what these would have pruned.
FIRST_LOSS = 0.5
# Below this, the loss on a path's direction is all that is left.
LAST_LOSS = 1e-3
# Cells that lose no more than this show every passage between radars.
RESOLVED = 0.5
# With k segments to a cell's side, the graph loses about 15%/k on a path's direction, and 8% at
# most. Each pair is a loss on L, and the k that keeps the two losses alike above it.
SEGMENTS = ((0.2, 1), (0.1, 2), (0.02, 4), (0.0, 8))
# Whatever the effort, this many nodes keep a level within about a gigabyte.
MAX_NODES = 5e6
# While every path through a cell wastes over this share of its detour, it may lose LAG times more.
WASTEFUL, LAG = 0.6, 3.0
# Multipliers differ by this factor, and a level tries at most this many.
STEP, MAX_MULTIPLIERS = 3, 6


@dataclass(frozen=True, eq=False)
class Level:
    """A pruned graph, the `trees` at each multiplier, and the work that it took."""

    graph: CellGraph
    trees: dict[float, Trees]
    resolved: bool
    work: float

    @cached_property
    def typical(self) -> Floats:
        """About the mean of L in each cell."""
        return typical(self.graph.cells.field, self.graph.cells.bounds)

    def least_risk(self, multiplier: float) -> float:
        """The graph's bound on the risk at one of its multipliers."""
        value = float(self.trees[multiplier].ahead[self.graph.source])
        return self.graph.least_risk(value, multiplier)

    def best_path(self) -> Floats:
        """The canonical vertices of the graph's best path at the `tightest` multiplier."""
        return polyline(self.graph, through(self.trees[self.tightest], self.graph.source))

    def punctures_left(self, risk: float) -> int:
        """How many punctures a path of less risk could pass on either side, as far as is known."""
        trees, hubs = self.trees[multiplier := self.tightest], np.flatnonzero(self.graph.hub_of)
        values = trees.behind[hubs] + trees.ahead[hubs]
        return int(np.count_nonzero(values < self.graph.ceiling(risk, multiplier)))

    @property
    def own(self) -> float:
        """The multiplier of the route that was best when the level was pruned."""
        return next(iter(self.trees))

    @property
    def tightest(self) -> float:
        """The multiplier that leaves the least room under the ceiling."""
        return max(self.trees, key=self.least_risk)


def levels(pool: Pool, proof: Proof) -> Iterator[Level]:
    """Have the proof split the cells that are left and prune them, while the budget allows."""
    budget = pool.budget
    loss = FIRST_LOSS * max(1.0, float(pool.field.radars[:, 3].max(initial=0)) / 2)
    stakes, lag = np.full(len(proof.cells), pool.risk), np.ones(len(proof.cells))
    while budget.left > 0 and loss > LAST_LOSS:
        show_best(pool, proof)
        began = budget.spent
        own, trees_expected = (0.0, 1) if pool.max_extra == math.inf else (pool.multiplier, 3)
        segments = next(count for above, count in SEGMENTS if loss >= above)
        per_cell = _work_per_cell(segments, trees_expected) + 2 * proof.cells.work_per_cell
        most = min(budget.left / per_cell, MAX_NODES / (2 * segments))
        # Under a tight limit λ dwarfs L, but what the cells lose of L still counts in full.
        background = min(own, pool.risk / (2 + pool.max_extra))
        splitting = ByLoss(proof.cells, loss * lag, stakes, pool.ceiling, background)
        if (graph := proof.refine(splitting, segments, most)) is None:
            return
        trees = _prune(proof, graph, pool, own)
        level = Level(graph, trees, loss <= RESOLVED, budget.spent - began)
        share, left = level.least_risk(level.tightest) / pool.risk, np.count_nonzero(graph.open)
        logger.info(
            "%d of %d cells are left, and bound %.3f of the risk", left, len(graph.cells), share
        )
        if not left:  # every path has an infinite risk
            return
        yield level
        # What `dominance` compares a cell's loss with: the cost to the nearer end.
        nearer = np.minimum(trees[level.own].behind, trees[level.own].ahead)
        stakes = graph.arcs.least_in_cells(nearer)
        if not pool.field.subharmonic:
            stakes[:] = pool.risk
        wasted = np.min(
            [waste(trees[each], graph.source) for each in {own, level.tightest}], axis=0
        )
        wasteful = graph.arcs.least_in_cells(wasted) > WASTEFUL
        lag = np.where(wasteful & level.resolved, LAG, 1.0)
        loss /= 2


def _work_per_cell(segments: int, multipliers: int) -> float:
    """About what a cell adds to the work of building a graph and pruning it."""
    nodes, arcs = 2 * segments, (4.5 * segments) ** 2
    return NODE_WORK * 4 * segments + 2 * multipliers * (NODE_WORK * nodes + ARC_WORK * arcs)


def _prune(proof: Proof, graph: CellGraph, pool: Pool, own: float) -> dict[float, Trees]:
    """Prune at the best route's λ, on either side of it, and onward while the bound rises."""
    level = Level(graph, {own: proof.prune(own)}, False, 0.0)
    if pool.max_extra == math.inf:
        return level.trees
    risk = min(pool.risk, proof.ceiling)
    mean = own + (risk if risk < math.inf else 1.0) / (2 + pool.max_extra)  # of L + λ on the path
    pending = [own + mean / 2, own / STEP]
    while pending and len(level.trees) < MAX_MULTIPLIERS and graph.open.any():
        if (multiplier := pending.pop(0)) not in level.trees:
            level.trees[multiplier] = proof.prune(multiplier)
        # The bound is concave in λ, so its peak lies beyond the best λ only if that is outermost.
        if not pending and (best := level.tightest) == max(level.trees):
            pending.append(best * STEP)
        elif not pending and 0 < best == min(level.trees):
            pending.append(best / STEP if len(level.trees) < MAX_MULTIPLIERS - 1 else 0.0)
    return level.trees
