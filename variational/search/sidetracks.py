"""Where a crowd's detours come from: the long ones from the first grid, the short from the cells.

A long detour has many choices of its own, which only a graph with little error gets right. The grid
is one, but it is even, so only the cells see what is finer than the usual gap. Finer still is
the way past a radar that the path grazes, which is drawn directly.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from discrete.arrays import Floats, Indices
from discrete.trees import shortest_tree
from variational.field.plane import as_points
from variational.proof._kernels import sums_from_root
from variational.proof.cells import Mask
from variational.proof.graph import ARC_WORK, Trees
from variational.proof.work import CALL_WORK
from variational.ritz.relax import Relaxed
from variational.search import drawing
from variational.search.detours import by_words, crossed_cells, promising
from variational.search.levels import Level
from variational.search.pool import Pool
from variational.search.start import Start

# The grid's error differs between two ways by less than this share of their cost, for n = 2, over
# one gap. It averages out as the root of the number of gaps.
GRID_ERROR = 0.12
# A way of its own shares this part of its cost between the two trees. Less is a bulge in another.
PLATEAU = 0.03
# The grid offers at most this many ways, or this many over the number of radars if that is more.
MOST_WAYS, WAYS_WORK = 80, 200_000
# A node is on the path if it is nearer to that than this share of its distance from any radar.
BESIDE = 0.5
# A detour is short if it costs no more than this many gaps.
SHORT = 6
# Of the others, the cells offer this many over the number of radars, from so many of their nodes.
LONG_WORK, LONG_NODES = 30_000, 20_000
# The path grazes a radar that it passes within this share of the way to the radar's neighbour.
GRAZED = 0.2


class Sidetracks(NamedTuple):
    """Each of `nodes` has a way from the path and one back to it, given by each node's parent.

    `vertices` makes a polyline of a list of nodes.
    """

    nodes: list[int]
    previous: NDArray[np.int32]
    following: NDArray[np.int32]
    vertices: Callable[[list[int]], Floats]

    @classmethod
    def of(
        cls, nodes: Indices, trees: Trees, on_path: Mask, vertices: Callable[[list[int]], Floats]
    ) -> "Sidetracks":
        there, back = (np.where(on_path, np.int32(-1), up) for up in trees[-2:])
        return cls(nodes[~on_path[nodes]].tolist(), there, back, vertices)

    def polylines(self) -> Iterator[Floats]:
        """The way through each node."""
        for node in self.nodes:
            yield self.vertices(drawing.way_through(self.previous, self.following, node))


Source = Callable[[Relaxed], Sidetracks]


def on_grid(pool: Pool, grid: Start) -> Source:
    """The ways of the first grid."""
    points, graph, gaps = grid.points, grid.graph, math.sqrt(len(pool.field.radars))
    most = max(MOST_WAYS, WAYS_WORK // len(pool.field.radars))
    reach = BESIDE * pool.field.nearest(as_points(points))

    @cache
    def near_best(multiplier: float) -> tuple[Trees, Indices, Indices]:
        """The trees; one node of each way that may be the best; and the nodes of the best."""
        (behind, previous), (ahead, following) = (
            shortest_tree(graph, root, cost_factor=1, weight_factor=multiplier, reverse=bool(root))
            for root in (0, grid.target)
        )
        pool.budget.spent += CALL_WORK + 10 * ARC_WORK * graph.arcs
        trees = Trees(np.empty(0), behind, ahead, previous.astype("i4"), following.astype("i4"))
        # The weights are extra lengths, so λ times the advance along the chord is left out.
        whole = ahead[0] + 2 * multiplier
        added = behind + ahead - ahead[0]
        with np.errstate(all="ignore"):
            own = np.fmin(added / drawing.waste(trees, 0), ahead[0]) * whole / ahead[0]
            allowed = GRID_ERROR * pool.field.steepness * whole / gaps
            doubt = added / (allowed * np.sqrt(gaps * own / whole))
            near = np.flatnonzero(doubt <= 1)
        # On a plateau, each node's arc in the one tree is in the other too.
        shared = (previous >= 0) & (following[previous] == np.arange(len(points)))
        up = np.where(shared, trees.previous, np.int32(-1))
        plateau = behind - sums_from_root(up, np.where(shared, 0.0, behind))
        ends = near[~shared[following[near]] | (previous[following[near]] != near)]
        ends = ends[plateau[ends] * whole / ahead[0] >= PLATEAU * own[ends]]
        return (
            trees,
            ends[np.argsort(doubt[ends], kind="stable")][:most],
            np.array(drawing.through(trees, 0)),
        )

    def sidetracks(best: Relaxed) -> Sidetracks:
        with np.errstate(invalid="ignore"):
            trees, nodes, main = near_best(max(best.multiplier, pool.floor))
        bound = float(np.quantile(reach, 0.99))
        on_path = KDTree(best.points).query(points, distance_upper_bound=bound)[0] < reach
        on_path[[0, grid.target]] = True
        # The grid's best way may itself leave the path, in several places.
        leaves = main[1:][on_path[main[:-1]]]
        return Sidetracks.of(np.append(leaves, nodes), trees, on_path, points.__getitem__)

    return sidetracks


def on_cells(pool: Pool, level: Level) -> Source:
    """The ways of the cells' graph."""
    graph, count = level.graph, len(pool.field.radars)

    def sidetracks(best: Relaxed) -> Sidetracks:
        crossed = crossed_cells(graph, best)
        on_path = graph.arcs.most_at_nodes(crossed.astype(float)) > 0
        on_path[[graph.source, graph.target]] = True
        trees, nodes, own = promising(level, pool, max(best.multiplier, pool.floor), crossed)
        short = own <= SHORT * trees.ahead[graph.source] / math.sqrt(count)
        # Naming every long way would take longer than all else.
        off = ~on_path[nodes] & (short | (np.cumsum(~short) <= LONG_NODES))
        distinct = np.fromiter(by_words(graph, trees, nodes[off]), dtype=np.int64)
        is_short = np.isin(distinct, nodes[short])
        kept = distinct[is_short | (np.cumsum(~is_short) <= max(LONG_WORK // count, 1))]
        return Sidetracks.of(kept, trees, on_path, partial(drawing.vertices, graph))

    return sidetracks


def past_grazed(pool: Pool, knots: Floats) -> Iterator[Floats]:
    """A way past the other side of each radar that the path grazes. No graph is fine enough."""
    places, reach = pool.punctures.places, GRAZED * pool.punctures.gaps
    found = KDTree(knots).query(places, distance_upper_bound=reach.max())
    (distances, nearest), last = map(np.asarray, found), len(knots) - 1
    for radar in np.flatnonzero((distances > 0) & (distances < reach)):
        place, k = places[radar], nearest[radar]
        clear = np.flatnonzero(np.hypot(*(knots - place).T) > 2 * distances[radar])
        before, after = clear[clear < k].max(initial=0), clear[clear > k].min(initial=last)
        yield np.array([knots[before], 2 * place - knots[k], knots[after]])
