"""Ever finer cells, each level pruned to those that a better path could touch."""

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from discrete.arrays import Floats
from variational.budget import OutOfWork
from variational.proof.checker import Proof
from variational.proof.graph import ARC_WORK, NODE_WORK, CellGraph, Trees
from variational.search.drawing import polyline, through, waste
from variational.search.multipliers import near_peak
from variational.search.pool import Pool
from variational.search.splitting import ByLoss
from variational.search.witness import show_best

logger = logging.getLogger(__name__)

# The share of L that the first cells may lose, which is little enough to show every passage. Each
# level divides it by GAIN, until it is about what the most SEGMENTS lose on a path's direction.
FIRST_LOSS, GAIN, LAST_LOSS = 0.2, 2.5, 1e-3
SEGMENTS = (3, 4, 6, 8, 12, 16, 24)
# A level has at most twice the segments of the last, since a short list is found sooner with few.
# Nor does it take so many that it costs over this many times all the work so far.
GROWTH = 3
# Whatever the effort, this many nodes keep a level within about a gigabyte.
MAX_NODES = 5e6


@dataclass(frozen=True, eq=False)
class Level:
    """A pruned graph, its `trees` at each multiplier, the `loss` aimed at and the work it took."""

    graph: CellGraph
    trees: dict[float, Trees]
    loss: float
    work: float

    def least_risk(self, multiplier: float) -> float:
        """The graph's bound on the risk at one of its multipliers."""
        value = float(self.trees[multiplier].ahead[self.graph.source])
        return self.graph.least_risk(value, multiplier)

    def best_path(self) -> Floats:
        """The canonical vertices of the graph's best path at the `tightest` multiplier."""
        return polyline(self.graph, through(self.trees[self.tightest], self.graph.source))

    @property
    def own(self) -> float:
        """The multiplier of the route that was best when the level was pruned."""
        return next(iter(self.trees))

    @property
    def tightest(self) -> float:
        """The multiplier that leaves the least room under the ceiling."""
        return max(self.trees, key=self.least_risk)


def levels(pool: Pool, proof: Proof) -> Iterator[Level]:
    """Have the proof split the cells that are left and prune them. May raise `OutOfWork`."""
    budget, loss, tightest, segments = pool.budget, FIRST_LOSS, pool.multiplier, 0
    stakes, wasted = np.full(len(proof.cells), pool.risk), np.zeros(len(proof.cells))

    def prune(multiplier: float) -> Trees:
        budget.require()
        return proof.prune(multiplier)

    while loss > LAST_LOSS:
        budget.require()
        show_best(pool, proof)
        began = budget.spent
        # Under a tight limit λ dwarfs L, but what the cells lose of L still counts in full.
        background = min(pool.multiplier, pool.risk / (2 + pool.max_extra))
        most = budget.left / (_work_per_cell(SEGMENTS[0]) + 2 * proof.cells.work_per_cell)
        splitting = ByLoss(proof.cells, loss, wasted, stakes, pool.ceiling, background)
        if not proof.split(splitting, min(most, MAX_NODES / (2 * SEGMENTS[0]))):
            raise OutOfWork
        segments = _segments(pool, len(proof.cells), loss, tightest, segments)
        budget.require(len(proof.cells) * _work_per_cell(segments))
        graph = proof.join(segments)
        level = Level(graph, near_peak(graph, prune, pool, tightest), loss, budget.spent - began)
        tightest, left = level.tightest, np.count_nonzero(graph.open)
        words = "%d of %d cells are left, with %d segments to a side, and bound %.4f of the risk"
        logger.info(words, left, len(graph.cells), segments, level.least_risk(tightest) / pool.risk)
        if not left:  # every path has an infinite risk
            return
        yield level
        own = level.trees[level.own]
        # Caps compare a cell's loss with the cost to the nearer end, and they need routes to list.
        nearer = graph.arcs.least_in_cells(np.minimum(own.behind, own.ahead))
        stakes = nearer if pool.field.subharmonic else np.full(len(nearer), pool.risk)
        shares = [waste(level.trees[each], graph.source) for each in {level.own, tightest}]
        wasted = np.clip(graph.arcs.least_in_cells(np.min(shares, axis=0)), 0, 1)
        loss /= GAIN


def segments_for(pool: Pool, loss: float, multiplier: float) -> float:
    """How many to a side lose about this share of the risk on direction. That is paid on R + λl."""
    worth = multiplier * (2 + pool.max_extra) if pool.max_extra < math.inf else 0.0
    return math.sqrt((1 + worth / pool.risk) / loss)


def _segments(pool: Pool, cells: int, loss: float, multiplier: float, last: int) -> int:
    """Enough that the loss on direction is about that on L, if they can be afforded."""
    needed = segments_for(pool, loss, multiplier)
    for fewer, more in pairwise(SEGMENTS):
        too_dear = cells * _work_per_cell(more) > GROWTH * pool.budget.spent
        if fewer >= needed or more > 2 * last or too_dear or 2 * more * cells > MAX_NODES:
            return fewer
    return SEGMENTS[-1]


def _work_per_cell(segments: int) -> float:
    """About what a cell adds to the work of building a graph and growing two trees in it."""
    nodes, arcs = 2 * segments, (4.5 * segments) ** 2
    return NODE_WORK * 4 * segments + 2 * (NODE_WORK * nodes + ARC_WORK * arcs)
