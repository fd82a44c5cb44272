"""The graph of the cells, which understates every path, and the pruning that this allows."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Indices, Points
from variational.field.plane import as_points, as_rows
from variational.routes import _kernels
from variational.routes._kernels import Arcs, Words, branch, sums_from_root
from variational.routes.budget import Budget
from variational.routes.cells import CALL_WORK, ORIGIN, Cells
from variational.routes.punctures import ANY
from variational.routes.understated import PATTERNS, tables

# The bound's margin for rounding: a sum of a million positive terms loses less than this.
MARGIN = 1e-9
# Work: an arc looked at, and a node set up or settled.
ARC_WORK, NODE_WORK = 3, 90
# A path is led round a radar at no more than this part of the way to the next.
CLEARANCE = 0.45


def work_per_cell(segments: int, multipliers: int) -> float:
    """About what a cell adds to the work of building a graph and pruning it."""
    nodes, arcs = 2 * segments, (4.5 * segments) ** 2
    return NODE_WORK * 4 * segments + 2 * multipliers * (NODE_WORK * nodes + ARC_WORK * arcs)


def way_through(previous: NDArray[np.int32], following: NDArray[np.int32], node: int) -> list[int]:
    """The nodes from one tree's root to the other's by way of a node, without any spur to it."""
    there, back = branch(previous, node), branch(following, node)
    spur = 0
    while there[spur + 1 : spur + 2] == back[spur + 1 : spur + 2] != []:
        spur += 1
    return there[:spur:-1] + back[spur:]


class Trees(NamedTuple):
    """The shortest paths from the start and to the end, at the `rates` of the cells."""

    rates: Floats
    behind: Floats
    ahead: Floats
    previous: NDArray[np.int32]
    following: NDArray[np.int32]

    def through(self, node: int) -> list[int]:
        """The nodes of the best path through a node."""
        return way_through(self.previous, self.following, node)

    def waste(self, source: int) -> Floats:
        """What the best path through each node adds to the best of all, over its detour's own cost.

        It is near 0 on a rival of the best path, and near 1 on a spur out and back.
        """
        main = np.zeros(len(self.ahead), dtype=bool)
        main[self.through(source)] = True
        # The cost of each node's two paths from where they leave the main one.
        before, after = (
            costs - sums_from_root(np.where(main, np.int32(-1), up), np.where(main, costs, 0.0))
            for up, costs in ((self.previous, self.behind), (self.following, self.ahead))
        )
        own, added = before + after, self.behind + self.ahead - self.ahead[source]
        waste = np.where(main, 0.0, np.inf)
        np.divide(added, own, out=waste, where=(own > 0) & (own < np.inf))
        return waste


class CellGraph:
    """Nodes on the cells' boundaries, with `segments` to a side, and a hub at each puncture.

    Every plane path through `open` cells is matched by a graph path with the same word, through
    the same cells, that costs no more at the rate L + λ. Unless `understated`, the arcs have their
    true lengths instead, which bounds nothing but judges better.
    """

    def __init__(
        self, cells: Cells, segments: int, budget: Budget, *, understated: bool = True
    ) -> None:
        self.cells, self.segments, self._budget = cells, segments, budget
        kinds, members, points = _kernels.number_nodes(cells.squares, cells.parents, segments)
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
        self.arcs = Arcs(starts, members, table.lengths, table.starts[kinds], len(self.points))
        self.open = np.ones(len(cells), dtype=bool)
        budget.spent += CALL_WORK + NODE_WORK * len(members)

    @property
    def separates(self) -> bool:
        """Whether every open cell has one puncture at most, as the words require."""
        return not self.open[self._crowded].any()

    def words(self, *, optimal: bool) -> Words:
        """An empty trie for the words of simple paths, and if `optimal` of best ones alone."""
        punctures = self.cells.punctures
        most = punctures.most if optimal else np.full_like(punctures.most, ANY)
        x, y = self.cells.places.T
        column = np.where(self.hub_of, self.hub_of - 1, x.searchsorted(self.points[:, 0]))
        max_extra = self.cells.max_extra if optimal else math.inf
        nodes = self.points[:, 1].copy(), column.astype(np.int32), self.hub_of
        return Words(punctures, most, max_extra, (x.copy(), y.copy()), *nodes)

    def trees(self, density: Floats, ceiling: float) -> Trees:
        """The trees at this cost per unit length, over the nodes of paths below `ceiling`."""
        # A rate of 0 would make the missing arcs of a hub's cell NaN, and not infinite.
        rates = np.where(self.open, np.maximum(density * self.cells.squares[:, 2], 1e-300), np.inf)
        before = self.arcs.scanned
        ahead = np.full(len(self.points), min(ceiling, 1e300))
        following = self.arcs.grow(self.target, rates, ahead)
        behind = min(ceiling, 1e300) - ahead
        previous = self.arcs.grow(self.source, rates, behind)
        self._budget.spent += CALL_WORK + ARC_WORK * (self.arcs.scanned - before)
        self._budget.spent += 2 * NODE_WORK * len(self.points)
        return Trees(rates, behind, ahead, previous, following)

    def edges(self) -> tuple[Indices, Indices, Indices, Floats]:
        """The tail, head, cell and true length of each edge in an open cell."""
        tails, heads, cells = self.arcs.edges(np.where(self.open, 0.0, np.inf))
        z = as_points(self.points)
        return tails, heads, cells, abs(z[heads] - z[tails])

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
        trees = self.trees(self.cells.least + multiplier, self.ceiling(risk, multiplier))
        self.open &= self.arcs.least_in_cells(trees.behind) < math.inf
        return trees

    def polyline(self, nodes: list[int], turns: Mapping[int, int] | None = None) -> Floats:
        """The canonical vertices of a path from start to end."""
        vertices = self.vertices(nodes, turns)
        vertices[0], vertices[-1] = (-1, 0), (1, 0)
        return vertices

    def vertices(self, nodes: list[int], turns: Mapping[int, int] | None = None) -> Floats:
        """Those of any path. `turns` has the clockwise turns at a hub, by its place in the path."""
        z, parts, done = as_points(self.points)[nodes], [], 0
        for k in (np.flatnonzero(self.hub_of[nodes[1:-1]]) + 1).tolist():
            puncture, turn = self.hub_of[nodes[k]] - 1, (turns or {}).get(k, 0)
            parts += [z[done:k], self._round(puncture, z[k - 1], z[k + 1], turn)]
            done = k + 1
        return np.asarray(as_rows(np.concatenate([*parts, z[done:]])) + ORIGIN)

    def _round(self, puncture: int, entry: complex, leave: complex, turns: int) -> Points:
        """Points that lead round a puncture, crossing its ray clockwise `turns` times."""
        punctures, centre = self.cells.punctures, complex(*self.cells.places[puncture])
        ray = 1j if punctures.up[puncture] else -1j
        offsets = np.array([entry, leave]) - centre
        first, last = np.angle(ray / offsets) % (2 * np.pi)  # clockwise from the ray
        sweep = last - first + 2 * np.pi * turns
        if puncture in punctures.ends or abs(sweep) < np.pi / 2:
            return np.empty(0, dtype=complex)
        radius = min(*abs(offsets), CLEARANCE * punctures.gaps[puncture])
        angles = np.linspace(first, first + sweep, 2 + int(abs(sweep)))
        return np.asarray(centre + radius * ray * np.exp(-1j * angles))
