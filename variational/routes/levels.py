"""Ever finer cells, each level pruned to those that a better path could touch."""

import logging
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats
from variational.routes.cells import Cells
from variational.routes.graph import CellGraph, Trees, work_per_cell
from variational.routes.pool import Pool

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


class Level(NamedTuple):
    """A pruned graph, the `trees` at each multiplier, and the work that it took."""

    graph: CellGraph
    trees: dict[float, Trees]
    resolved: bool
    work: float

    def least_risk(self, multiplier: float) -> float:
        """The graph's bound on the risk at one of its multipliers."""
        value = float(self.trees[multiplier].ahead[self.graph.source])
        return self.graph.least_risk(value, multiplier)

    def best_path(self) -> Floats:
        """The canonical vertices of the graph's best path at the `tightest` multiplier."""
        return self.graph.polyline(self.trees[self.tightest].through(self.graph.source))

    def punctures_left(self, risk: float) -> int:
        """How many punctures a path of less risk could pass on either side, as far as is known."""
        trees, hubs = self.trees[multiplier := self.tightest], np.flatnonzero(self.graph.hub_of)
        through = trees.behind[hubs] + trees.ahead[hubs]
        return int(np.count_nonzero(through < self.graph.ceiling(risk, multiplier)))

    @property
    def own(self) -> float:
        """The multiplier of the route that was best when the level was pruned."""
        return next(iter(self.trees))

    @property
    def tightest(self) -> float:
        """The multiplier that leaves the least room under the ceiling."""
        return max(self.trees, key=self.least_risk)


def levels(pool: Pool) -> Iterator[Level]:
    """Split the cells that are left and prune them, for as long as the budget allows."""
    budget, cells = pool.budget, Cells(pool.field, pool.punctures, pool.max_extra, pool.budget)
    loss = FIRST_LOSS * max(1.0, float(pool.field.radars[:, 3].max(initial=0)) / 2)
    stakes, lag = np.full(len(cells), pool.risk), np.ones(len(cells))
    while budget.left > 0 and loss > LAST_LOSS:
        began = budget.spent
        own, trees_expected = (0.0, 1) if pool.max_extra == math.inf else (pool.multiplier, 3)
        segments = next(count for above, count in SEGMENTS if loss >= above)
        per_cell = work_per_cell(segments, trees_expected) + 2 * cells.work_per_cell
        most = min(budget.left / per_cell, MAX_NODES / (2 * segments))
        # Under a tight limit λ dwarfs L, but what the cells lose of L still counts in full.
        background = min(own, pool.risk / (2 + pool.max_extra))
        if not cells.refine(loss * lag, stakes, pool.ceiling, background, most):
            return
        graph = CellGraph(cells, segments, budget)
        trees = _prune(graph, pool, own)
        level = Level(graph, trees, loss <= RESOLVED, budget.spent - began)
        share = level.least_risk(level.tightest) / pool.risk
        left = np.count_nonzero(graph.open)
        logger.info("%d of %d cells are left, and bound %.3f of the risk", left, len(cells), share)
        if not left:  # the ceiling is too low, which the error of a spline could cause
            return
        yield level
        # What `dominance` compares a cell's loss with: the cost to the nearer end.
        nearer = np.minimum(trees[level.own].behind, trees[level.own].ahead)
        stakes = graph.arcs.least_in_cells(nearer)
        waste = np.min(
            [trees[trial].waste(graph.source) for trial in {own, level.tightest}], axis=0
        )
        lag = np.where(
            graph.arcs.least_in_cells(waste) > WASTEFUL, LAG if level.resolved else 1.0, 1.0
        )[graph.open]
        stakes = stakes[graph.open] if pool.field.density is None else np.full(left, pool.risk)
        cells.keep(graph.open)
        loss /= 2


def _prune(graph: CellGraph, pool: Pool, own: float) -> dict[float, Trees]:
    """Prune at the best route's λ, on either side of it, and onward while the bound rises."""
    level = Level(graph, {own: graph.prune(pool.ceiling, own)}, False, 0.0)
    if pool.max_extra == math.inf:
        return level.trees
    mean = own + pool.risk / (2 + pool.max_extra)  # of L + λ along the path
    pending = [own + mean / 2, own / STEP]
    while pending and len(level.trees) < MAX_MULTIPLIERS and graph.open.any():
        if (multiplier := pending.pop(0)) not in level.trees:
            level.trees[multiplier] = graph.prune(pool.ceiling, multiplier)
        # The bound is concave in λ, so its peak lies beyond the best λ only if that is outermost.
        if not pending and (best := level.tightest) == max(level.trees):
            pending.append(best * STEP)
        elif not pending and 0 < best == min(level.trees):
            pending.append(best / STEP if len(level.trees) < MAX_MULTIPLIERS - 1 else 0.0)
    return level.trees
