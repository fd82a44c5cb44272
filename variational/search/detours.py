"""The search: the best path through each node, wherever it leaves the best route cheaply.

This proves nothing. It finds a good route early, and is all there is to go on where a proof is out
of reach: there, costs differ so much that a choice in the cheap part of a path is lost in the
graph's error on the dear part. So a detour is judged against its own cost, not the whole path's.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from discrete.arrays import Floats, Indices
from variational.field.plane import as_points
from variational.field.words import Word
from variational.proof.cells import Mask
from variational.proof.graph import CellGraph, Trees
from variational.ritz.relax import Relaxed
from variational.search.drawing import polyline, through, waste
from variational.search.levels import Level
from variational.search.pool import CLOSE, Pool

# The best route's cells are made this much cheaper, which is more than the graph's error. The trees
# then follow that route, and each other path through them is one detour from it.
DISCOUNT = 0.15
# A detour is tried unless it adds over this share of its own cost: the discount and that error.
PROMISING = 0.3
# Over a long detour the errors average out, to below this share of the whole path's cost for n = 2.
MOST_ADDED = 0.05
# Points between two of a polyline's, to find every cell that it crosses.
DENSIFY = 8
# The other multipliers tried are this many times higher and lower.
SPREAD = 3
# A graph path is on average this many times as long as the curve that it stands for.
ZIGZAG = 1.04
# They are always tried if the cheap parts of the path cost less than this share of its risk.
SMALL_STAKE = 0.1
# Failed detours are tried again from a better route if they are no more than this many.
MOST_RETRIED = 50

# The letters that a detour adds to a word, and those that it takes away, each with its count.
Change = tuple[frozenset[tuple[int, int]], frozenset[tuple[int, int]]]


def try_detours(level: Level, pool: Pool, *, widely: bool, leaders: int) -> None:
    """Relax the promising detours from the best route, going on from any that is better.

    They are sought at its own λ, and if `widely` at others too. The best route may be several
    detours away, so the first few `leaders` are started from, if they are close to the best.
    """
    failed: set[Change] = set()
    rank = 0
    while rank < leaders and pool.budget.left > 0:
        start = pool.ranked()[rank : rank + 1]
        if rank and not any(path.risk <= pool.risk * (1 + CLOSE) for path in start):
            return
        improved = _improve(level, pool, start, failed, widely=widely and not rank)
        rank = 0 if improved else rank + 1
        # A detour that failed may succeed beside another, which frees some length. But that is
        # rare, and in a crowded field too many have failed to try them all again.
        if len(failed) <= MOST_RETRIED:
            failed.clear()


def _improve(
    level: Level, pool: Pool, start: list[Relaxed], failed: set[Change], *, widely: bool
) -> bool:
    """Try detours from the polyline in `start`, if any, until one beats the best route."""
    graph, own, least, base = level.graph, pool.multiplier, 0.0, Counter[int]()
    risk = min((best.risk for best in pool.ranked()), default=math.inf)
    crossed = np.zeros(len(graph.cells), dtype=bool)
    for best in start:
        crossed = crossed_cells(graph, best)
        own, least = max(best.multiplier, pool.floor), best.least_density
        base = Counter(pool.rays.word(best.points))
    # Across a duality gap, a better route shows at a λ above or below the best route's own.
    # `constrained` finds those too, unless all that is at stake is lost in its tolerance.
    at_stake = (own + least) * (2 + pool.max_extra)
    spread = at_stake < (math.inf if widely else SMALL_STAKE * pool.risk)
    others = [SPREAD * own + least, own / SPREAD] if spread else []
    if spread and start:
        others += _bracket(level, pool, crossed, others[0])
    for multiplier in dict.fromkeys(max(trial, pool.floor) for trial in (own, *others)):
        for word, nodes in _new_routes(level, pool, multiplier, crossed):
            change = (
                frozenset((Counter(word) - base).items()),
                frozenset((base - Counter(word)).items()),
            )
            if pool.budget.left <= 0:
                return False
            if change in failed:
                continue
            pool.examine(polyline(graph, nodes()), multiplier)
            if any(best.risk < risk * (1 - pool.solver.tol) for best in pool.ranked()[:1]):
                return True
            if any(change):
                failed.add(change)
    return False


def _bracket(level: Level, pool: Pool, crossed: Mask, low: float) -> list[float]:
    """Multipliers above `low`, about that at which the graph's best path comes within the limit.

    Below them, routes that are too long hide the detours of those that are not. There are none if
    the path is within the limit already.
    """

    def too_long(multiplier: float) -> bool:
        trees = _trees(level, multiplier, crossed)
        z = as_points(level.graph.points)[through(trees, level.graph.source)]
        return bool(abs(np.diff(z)).sum() > ZIGZAG * (2 + pool.max_extra))

    high = SPREAD * (low + pool.risk / (2 + pool.max_extra))
    if not too_long(low):
        return []
    while high > SPREAD * low and pool.budget.left > 0:
        middle = math.sqrt(low) * math.sqrt(high)
        low, high = (middle, high) if too_long(middle) else (low, middle)
    return [low, high, SPREAD * high]


def crossed_cells(graph: CellGraph, path: Relaxed) -> Mask:
    """Which cells a polyline passes through."""
    steps = np.arange(len(path.points))
    dense = np.arange(0, steps[-1], 1 / DENSIFY)
    held = graph.cells.locate(np.column_stack([np.interp(dense, steps, x) for x in path.points.T]))
    return np.bincount(held[held >= 0], minlength=len(graph.cells)) > 0


def _trees(level: Level, multiplier: float, crossed: Mask) -> Trees:
    discount = np.where(crossed, 1 - DISCOUNT, 1.0)
    return level.graph.trees((level.typical + multiplier) * discount, math.inf)


def promising(
    level: Level, pool: Pool, multiplier: float, crossed: Mask
) -> tuple[Trees, Indices, Floats]:
    """Trees that favour the `crossed` cells, and the nodes whose best paths are promising detours.

    The cheapest come first, and the last array has each detour's own cost.
    """
    graph, trees = level.graph, _trees(level, multiplier, crossed)
    values = trees.behind + trees.ahead
    wasted, added = waste(trees, graph.source), values - values[graph.source]
    # What a detour adds without the discount is (added − DISCOUNT·own)/(1 − DISCOUNT).
    allowed = MOST_ADDED * (1 - DISCOUNT) * values[graph.source] * pool.field.steepness
    with np.errstate(invalid="ignore"):
        hopeful = (wasted <= PROMISING) & (added * (wasted - DISCOUNT) <= allowed * wasted)
        nodes = np.flatnonzero(hopeful & (values < math.inf))
    nodes = nodes[np.argsort(values[nodes], kind="stable")]
    return trees, nodes, np.maximum(added[nodes], 0) / np.maximum(wasted[nodes], 1e-9)


def by_words(graph: CellGraph, trees: Trees, nodes: Indices) -> dict[int, Callable[[], list[int]]]:
    """The first node for each pair of words to it and from it, with a function for its letters."""
    words, (there, back) = graph.words(optimal=False), np.full((2, len(trees.ahead)), -1)
    there[graph.source] = back[graph.target] = 0
    words.in_tree(trees.previous, nodes, there)
    words.in_tree(trees.following, nodes, back)
    nodes = nodes[np.sort(np.unique(there[nodes] << 32 | back[nodes], return_index=True)[1])]
    return {node: partial(words.joined, there[node], back[node]) for node in nodes.tolist()}


def _new_routes(
    level: Level, pool: Pool, multiplier: float, crossed: Mask
) -> Iterator[tuple[Word, Callable[[], list[int]]]]:
    """The promising paths, once for each new word."""
    trees, nodes, _ = promising(level, pool, multiplier, crossed)
    seen = set()
    for node, letters in by_words(level.graph, trees, nodes).items():
        if (word := pool.punctures.route(letters())) not in seen and not pool.is_settled(word):
            seen.add(word)
            yield word, partial(through, trees, node)
