"""The state of a search: a shrinking graph, trees on it, and the best path so far.

Call a path *better* if it is feasible and cheaper than the best so far. Two things stay true:
every better path lies among the live nodes, and no tree's distance exceeds what the tree measures
along any better path's part between that node and the root.
"""

import math
import sys
from collections.abc import Callable

import numpy as np

from discrete._kernels import grow, surviving_arcs
from discrete.arrays import Floats
from discrete.graph import Stars
from discrete.mlsa import _kernels
from discrete.mlsa.rounding import Rounding
from discrete.trees import Leg, Tree, factors


class Reduction:
    """Prunes a graph without losing any better path."""

    def __init__(self, stars: Stars, source: int, target: int, limit: float, gap: float) -> None:
        self.stars, nodes = stars, len(stars.outward.first) - 1
        self.roots = (source, target)
        self.rounding = Rounding.of(limit, nodes, gap)
        self.names = np.arange(nodes, dtype=np.int64)
        self.live = np.ones(nodes, dtype=bool)
        self.trees: tuple[dict[float, Tree], dict[float, Tree]] = ({}, {})  # [reverse][λ]
        self.upper = math.inf
        self.best: Callable[[], list[Leg]] | None = None  # traced only if it is never beaten
        self.lower = 0.0
        self.grown = 0
        self.settled = 0
        self.labels = 0

    @property
    def solved(self) -> bool:
        """Whether no better path is left."""
        ends = self.live[self.roots[0]] and self.live[self.roots[1]]
        return not ends or self.lower >= self.upper * self.rounding.tie

    def size(self) -> tuple[int, int]:
        """Count the live nodes and the arcs between them."""
        first, heads, _ = self.stars.outward
        between = self.live.repeat(np.diff(first)) & self.live[heads]
        return int(self.live.sum()), int(between.sum())

    def ceiling(self, multiplier: float) -> float:
        """Return a value above cost + multiplier·weight on every better path."""
        if multiplier == math.inf:
            return min(self.rounding.loose_limit, sys.float_info.max)
        weight = multiplier * self.rounding.loose_limit if multiplier else 0.0
        return min(self.upper * self.rounding.tie + weight, sys.float_info.max)

    def facing(self, reverse: bool) -> list[Tree]:
        """Return the trees to the target, or else those from the source, oldest first."""
        return list(self.trees[reverse].values())

    def estimate(self, multiplier: float, reverse: bool) -> Floats:
        """Bound the distances of a tree not yet grown, from the nearest on either side of it.

        A distance is the least of functions linear in λ, so it is concave: above its chords.
        """
        trees = self.trees[reverse]
        if multiplier in trees:
            return trees[multiplier].distance
        bound = np.zeros(len(self.live))
        if multiplier == math.inf:
            return bound
        low = max((m for m in trees if m < multiplier), default=0.0)
        high = min((m for m in trees if m > multiplier), default=math.inf)
        share = (multiplier - low) / (high - low)
        for m, factor in ((low, 1 - share), (high, share if high < math.inf else multiplier - low)):
            if m in trees and factor > 0:
                bound += factor * trees[m].distance
        return bound

    def grow(self, multiplier: float, *, reverse: bool, stop: bool = False) -> Tree:
        """Grow a tree over the nodes that a better path could use, and prune the others.

        With `stop` it ends on reaching the far end, and prunes nothing.
        """
        root, far = self.roots[reverse], self.roots[not reverse]
        distance = self.ceiling(multiplier) - self.estimate(multiplier, not reverse)
        distance[~self.live] = 0
        star = self.stars[reverse]
        links, sums, size = grow(star, root, *factors(multiplier), distance, far if stop else -1)
        tree = Tree(distance, sums, multiplier, reverse, star, links, self.names)
        self.live &= distance < math.inf
        self.grown += 1
        self.settled += size
        self.trees[reverse].pop(multiplier, None)
        self.trees[reverse][multiplier] = tree
        cost, weight = self.whole_path(tree)
        if weight <= self.rounding.limit and cost < self.upper:
            name = self.names[far]
            self.upper, self.best = cost, lambda: [tree.leg(name)]
        if multiplier < math.inf:
            spent = multiplier * self.rounding.loose_limit if multiplier else 0.0
            self.lower = max(self.lower, float(distance[far]) - spent)
        return tree

    def whole_path(self, tree: Tree) -> tuple[float, float]:
        """Return the cost and weight of the tree's path between source and target."""
        cost, weight = tree.sums[:, self.roots[not tree.reverse]].tolist()
        return cost, weight

    def join(self, one: Tree, two: Tree) -> None:
        """Try the paths that follow one tree to a node, and the opposite tree from there."""
        node, self.upper = _kernels.cheapest(one.sums, two.sums, self.rounding.limit, self.upper)
        if node >= 0:
            name, pair = self.names[node], (two, one) if one.reverse else (one, two)
            self.best = lambda: [tree.leg(name) for tree in pair]

    def shrink(self, multipliers: list[float]) -> None:
        """Rebuild the graph from the nodes and arcs that pass the test of each multiplier."""
        tests = [
            (self.ceiling(m) - self.estimate(m, False), self.estimate(m, True)) for m in multipliers
        ]
        for room, rest in tests:
            self.live &= rest < room
        if self.solved:
            return
        kept = np.flatnonzero(self.live)
        arcs = surviving_arcs(
            self.stars.outward,
            kept,
            np.array([factors(m) for m in multipliers]),
            np.array([room[kept] for room, _ in tests]),
            np.array([rest[kept] for _, rest in tests]),
        )
        self.stars = Stars.of(len(kept), *arcs)
        source, target = kept.searchsorted(self.roots).tolist()
        self.roots = (source, target)
        self.names = self.names[kept]
        self.live = self.live[kept]
        for trees in self.trees:
            trees.update({m: tree.restricted(kept) for m, tree in trees.items()})
