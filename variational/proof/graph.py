"""The graph of the cells, which understates every path, and the pruning that this allows."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from variational.proof import _kernels
from variational.proof._kernels import Arcs, Words
from variational.proof.cells import Cells
from variational.proof.punctures import ANY
from variational.proof.understated import PATTERNS, fractions, tables
from variational.proof.work import CALL_WORK, Work

# The bound's margin for rounding: a sum of a million positive terms loses less than this.
MARGIN = 1e-9
# Work: an arc looked at, and a node set up or settled.
ARC_WORK, NODE_WORK = 3, 90


class Trees(NamedTuple):
    """The shortest paths from the start and to the end, at the `rates` of the cells."""

    rates: Floats
    behind: Floats
    ahead: Floats
    previous: NDArray[np.int32]
    following: NDArray[np.int32]


class CellGraph:
    """Nodes on the cells' boundaries, with `segments` to a side, and a hub at each puncture.

    Every plane path through `open` cells is matched by a graph path with the same word, through
    the same cells, that costs no more at the rate L + λ. Unless `understated`, the arcs have their
    true lengths instead, which bounds nothing but judges better.
    """

    def __init__(
        self, cells: Cells, segments: int, work: Work, *, understated: bool = True
    ) -> None:
        self.cells, self.segments, self._work = cells, segments, work
        kinds, members, points = _kernels.number_nodes(
            cells.squares, cells.parents, fractions(segments, understated)
        )
        table, holders = (
            tables(segments, understated=understated),
            _kernels.locate(cells.squares, cells.places),
        )
        # The ends come first, so that they have hubs even in a cell too small to split.
        order = np.concatenate([cells.punctures.ends, np.flatnonzero(holders >= 0)])
        hub_cells, first = np.unique(holders[order], return_index=True)
        owners, hubs = order[first], len(points) + np.arange(len(first))
        self._crowded = np.flatnonzero(np.bincount(holders[holders >= 0]) > 1)
        members = np.insert(members, np.cumsum(table.sizes[kinds])[hub_cells], hubs)
        kinds[hub_cells] += PATTERNS
        starts = np.concatenate([[0], np.cumsum(table.sizes[kinds])]).astype(np.int32)
        self.points = np.concatenate([points, cells.places[owners]])
        self.hub_of = np.zeros(len(self.points), dtype=np.int32)
        self.hub_of[hubs] = owners + 1
        self.source, self.target = (int(hubs[owners == end][0]) for end in cells.punctures.ends)
        self.arcs = Arcs(
            starts, members, table.arcs, table.starts[kinds], len(self.points), len(hubs)
        )
        self.narrowest = float(cells.squares[:, 2].min())
        self.open = np.ones(len(cells), dtype=bool)
        work.spent += CALL_WORK + NODE_WORK * len(members)

    @property
    def separates(self) -> bool:
        """Whether every open cell has one puncture at most, as the words require."""
        return not self.open[self._crowded].any()

    @property
    def open_nodes(self) -> NDArray[np.bool_]:
        """Which nodes belong to an open cell."""
        return self.arcs.most_at_nodes(self.open.astype(float)) > 0

    def words(self, *, optimal: bool) -> Words:
        """An empty trie for the words of simple paths, and if `optimal` of best ones alone."""
        punctures = self.cells.punctures
        most = punctures.most if optimal else np.full_like(punctures.most, ANY)
        x, y = self.cells.places.T
        column = np.where(self.hub_of, self.hub_of - 1, x.searchsorted(self.points[:, 0]))
        max_extra = self.cells.max_extra if optimal else math.inf
        nodes = self.points[:, 1].copy(), column.astype(np.int32), self.hub_of
        return Words(punctures, most, max_extra, (x.copy(), y.copy()), *nodes)

    def trees(self, planes: Floats, ceiling: float, at_nodes: Floats | None = None) -> Trees:
        """The trees at a cost per unit length of a plane in each cell, below `ceiling`."""
        rates = planes * self.cells.squares[:, 2:]
        rates[~self.open, 0] = np.inf
        before = self.arcs.scanned
        ahead = np.full(len(self.points), min(ceiling, 1e300))
        following = self.arcs.grow(self.target, rates, ahead, at_nodes)
        behind = min(ceiling, 1e300) - ahead
        previous = self.arcs.grow(self.source, rates, behind, at_nodes)
        self._work.spent += CALL_WORK + ARC_WORK * (self.arcs.scanned - before)
        self._work.spent += 2 * NODE_WORK * len(self.points)
        return Trees(rates, behind, ahead, previous, following)

    def ceiling(self, risk: float, multiplier: float) -> float:
        """Every feasible path of less risk has ∫ (L + λ) ds below this."""
        return (risk + self.worth_of_limit(multiplier)) / (1 - MARGIN)

    def least_risk(self, value: float, multiplier: float) -> float:
        """The least risk of a feasible path whose match in the graph costs at least `value`."""
        return value * (1 - MARGIN) - self.worth_of_limit(multiplier)

    def worth_of_limit(self, multiplier: float) -> float:
        """λl*, which is 0 at λ = 0 even with no limit."""
        return multiplier * (2 + self.cells.max_extra) if multiplier else 0.0

    def prune(self, risk: float, multiplier: float) -> Trees:
        """Close the cells that no feasible path of less risk can touch, as judged at this λ."""
        planes = _kernels.tilted(self.cells.least, self.cells.bounds.planes, multiplier)
        trees = self.trees(planes, self.ceiling(risk, multiplier))
        self.close_unreached(trees)
        return trees

    def close_unreached(self, trees: Trees) -> None:
        """Close the cells that have no node in the trees."""
        self.open &= self.arcs.least_in_cells(trees.behind) < math.inf
