"""Relaxes what the graph says is best, where the routes that are left are too many to list.

That is its best path at each λ, its best within the limit, and then detours from the best path
known. A *plateau* is a run of arcs that the tree from the start shares with the tree to the end.
The path along it is the best of its own valley, and so is worth relaxing.
"""

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Indices
from variational.field.plane import as_points
from variational.proof._kernels import sums_from_root
from variational.proof.cells import ORIGIN, Mask
from variational.proof.graph import NODE_WORK, CellGraph, Trees
from variational.proof.work import CALL_WORK
from variational.search.drawing import polyline, through, vertices, waste
from variational.search.estimate import Estimate
from variational.search.levels import Level
from variational.search.pool import Pool

# A detour is tried unless it wastes over this share of its own cost.
PROMISING = 0.3
# A plateau is at least this share of its detour. A shorter one is a bulge in another path.
PLATEAU = 0.03
# A plateau that is within this many local scales of a path is in the same valley.
APART = 0.5
# The detours may take as much work as their level did, or this if it is more.
DETOUR_WORK = 4e8
# A polyline is followed at this many points to a side.
DENSIFY = 4


def try_best_paths(level: Level, pool: Pool) -> None:
    """Add to the pool the routes that look best among a level's cells."""
    pool.budget.require()
    estimate = Estimate(level, pool)
    _try_cheapest(estimate, pool)
    _try_within_limit(estimate, pool)
    _try_detours(estimate, pool, pool.budget.spent + max(level.work, DETOUR_WORK))


def _try_cheapest(estimate: Estimate, pool: Pool) -> None:
    for multiplier, trees in estimate.trees.items():
        pool.examine(polyline(estimate.graph, through(trees, estimate.graph.source)), multiplier)


def _try_within_limit(estimate: Estimate, pool: Pool) -> None:
    for path in estimate.within_limit():
        pool.examine(path, pool.multiplier)


def _try_detours(estimate: Estimate, pool: Pool, stop: float) -> None:
    """Relax a path through each plateau, the least wasteful first, until the work is `stop`."""
    graph = estimate.graph
    found = sorted(
        (wasted, multiplier, node)
        for multiplier, trees in estimate.trees.items()
        for node, wasted in zip(*_plateaus(trees, graph.source), strict=True)
    )
    places = graph.points[[node for *_, node in found]] + ORIGIN
    radii = APART * pool.field(as_points(places), 3)[6::2].sum(axis=0) ** -0.5
    left = np.ones(len(found), dtype=bool)

    def strike_out(path: Floats) -> None:
        left[left] = KDTree(_dense(path)).query(places[left])[0] > radii[left]
        pool.budget.spent += 2 * CALL_WORK + 3 * NODE_WORK * len(left)

    best, beside = None, np.zeros(0, dtype=bool)
    for k, (_, multiplier, node) in enumerate(found):
        if pool.ranked() and pool.ranked()[0] is not best:
            best = pool.ranked()[0]
            beside = _beside(graph, best.points)
            strike_out(best.points)
        if left[k] and pool.budget.spent < stop:
            pool.budget.require()
            nodes = np.array(through(estimate.trees[multiplier], node))
            whole = polyline(graph, nodes.tolist())
            if best is None:
                pool.examine(whole, multiplier)
            elif not beside[node]:
                pool.examine(_spliced(graph, best.points, beside, nodes, node), pool.multiplier)
            strike_out(whole)


def _plateaus(trees: Trees, source: int) -> tuple[Indices, Floats]:
    """The last node of each promising plateau, and the share of its detour that is wasted."""
    _, behind, ahead, previous, following = trees
    wasted = waste(trees, source)
    shared = (previous >= 0) & (following[previous] == np.arange(len(previous)))
    ends = np.flatnonzero(shared & (wasted > 0) & (wasted <= PROMISING))
    ends = ends[previous[following[ends]] != ends]
    starts = sums_from_root(np.where(shared, previous, np.int32(-1)), np.where(shared, 0.0, behind))
    own = (behind[ends] + ahead[ends] - ahead[source]) / wasted[ends]
    ends = ends[behind[ends] - starts[ends] >= PLATEAU * own]
    return ends, wasted[ends]


def _spliced(graph: CellGraph, path: Floats, beside: Mask, nodes: Indices, node: int) -> Floats:
    """A polyline, with the part of a graph path that leaves it on the way through a node.

    So each detour is judged with all the better ones that were taken before it.
    """
    at, meets = np.argmax(nodes == node), np.flatnonzero(beside[nodes])
    leaves, returns = meets[meets <= at].max(), meets[meets > at].min()
    detour = vertices(graph, nodes[leaves : returns + 1].tolist())
    first, last = abs(as_points(path) - as_points(detour[[0, -1]])[:, None]).argmin(axis=1)
    return np.concatenate([path[: first + 1], detour[1:-1], path[max(last, 1) :]])


def _dense(path: Floats) -> Floats:
    steps = np.arange(len(path))
    shares = np.arange(0, steps[-1], 1 / DENSIFY)
    return np.column_stack([np.interp(shares, steps, x) for x in path.T])


def _beside(graph: CellGraph, path: Floats) -> Mask:
    """The nodes of the cells that a polyline passes through."""
    held = graph.cells.locate(_dense(path))
    crossed = np.bincount(held[held >= 0], minlength=len(graph.cells))
    beside = graph.arcs.most_at_nodes(crossed.astype(float)) > 0
    beside[[graph.source, graph.target]] = True
    return beside
