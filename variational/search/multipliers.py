"""Chooses the multipliers at which a graph is pruned: those that give it the highest bound."""

import math
from collections.abc import Callable

from variational.proof.graph import CellGraph, Trees
from variational.search.drawing import through
from variational.search.pool import Pool

# Until the best λ is bracketed, each is STEP times the last. A round tries at most this many, and
# no more once the next could close less than WORTHWHILE of the gap.
STEP, MAX_MULTIPLIERS, WORTHWHILE = 3, 6, 0.1


def near_peak(
    graph: CellGraph, prune: Callable[[float], Trees], pool: Pool, hint: float
) -> dict[float, Trees]:
    """The trees at the best route's λ, and at others that close in on the highest bound.

    Pruning at a high λ closes the cells of a route that is cheap but too long, and at a low one
    those of a route that is short but dear. If that cuts the path that set the bound, the bound has
    risen, and is sought again. So a duality gap can be closed, which no one λ does.
    """
    while True:
        trees = _kelley(graph, prune, pool, hint)
        if len(trees) == 1 or not graph.open.any():
            return trees
        hint = max(trees, key=lambda m: graph.least_risk(trees[m].ahead[graph.source], m))
        if graph.open_nodes[through(trees[hint], graph.source)].all():
            return trees


def _kelley(
    graph: CellGraph, prune: Callable[[float], Trees], pool: Pool, hint: float
) -> dict[float, Trees]:
    """One round of multipliers.

    The bound is concave in λ, and its slope is what the graph's best path has beyond the limit. So
    the next λ is where the tangents from the two sides meet (Kelley's method). Until there are two
    it is the `hint`, if that lies the right way, or else a step on.
    """
    limit, risk = 2 + pool.max_extra, pool.risk
    if limit == math.inf:
        return {0.0: prune(0.0)}
    trees: dict[float, Trees] = {}
    # The tangents on each side of the peak, as (value at λ = 0, slope).
    multiplier, rising, falling, best = pool.multiplier, None, None, -math.inf
    while multiplier not in trees and len(trees) < MAX_MULTIPLIERS:
        trees[multiplier] = last = prune(multiplier)
        if not graph.open.any():
            break
        bound = graph.least_risk(float(last.ahead[graph.source]), multiplier)
        length = graph.arcs.length(through(last, graph.source), graph.cells.squares[:, 2])
        slope, best = length - limit, max(best, bound)
        if slope > 0:
            rising = bound - slope * multiplier, slope
        else:
            falling = bound - slope * multiplier, slope
        if rising and falling:
            multiplier = farthest = max((falling[0] - rising[0]) / (rising[1] - falling[1]), 0.0)
        elif rising:
            # The peak is seldom far beyond R/√e*, and hardly ever beyond R/e*.
            step = STEP * multiplier + risk / math.sqrt(pool.max_extra) / 2
            multiplier = hint if hint > multiplier else step
            farthest = max(multiplier, risk / pool.max_extra)
        else:
            multiplier, farthest = hint if hint < multiplier else multiplier / STEP, 0.0
        hoped = min(value + rate * farthest for value, rate in filter(None, (rising, falling)))
        if not hoped - best > WORTHWHILE * abs(risk - best):
            break
    return trees
