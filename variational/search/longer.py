"""The MLSA on a grid, at limits a little longer than the true one.

A grid overstates lengths, so at the true limit it is biased against a route that uses all of it.
"""

import math
from collections.abc import Callable
from contextlib import suppress

from discrete import Infeasible, SearchLimit, constrained_shortest_path
from discrete.arrays import Floats
from variational.proof.graph import ARC_WORK
from variational.search.pool import Pool
from variational.search.start import MAX_LABELS, Start

# A grid path is longer than the curve that it stands for by up to about the first of these.
ALLOWANCES = (0.03, 0.015, 0.008, 0.003)
# The longest grid path whose route meets the limit is then sought in so many halvings.
HALVINGS = 3
# Each may cost this share more than the grid's best: the first, unless that takes too many labels.
LOOSE_GAPS = (3e-3, 0.03, 0.99)
# The work of the MLSA on a grid, in looks at each arc.
PASSES = 20


def try_longer_paths(
    pool: Pool, grid: Start, examine: Callable[[Floats], bool], max_labels: int = MAX_LABELS
) -> None:
    """Examine the grid's best paths at longer limits, and close in on the last that is feasible.

    `examine` returns whether a path's route is too long.
    """
    # Under a tight limit the grid's cells are squashed, and its error shrinks with e.
    scale, ends = min(2 + pool.max_extra, 10 * pool.max_extra), (0, grid.target)
    feasible, too_long = pool.max_extra, math.inf
    tried: list[tuple[float, float]] = []  # each path is the best from its length to its limit
    for allowance in (*ALLOWANCES, *[None] * HALVINGS):
        limit = pool.max_extra + allowance * scale if allowance else (feasible + too_long) / 2
        known = any(length <= limit <= longest for length, longest in tried)
        if known or limit == math.inf or pool.budget.left <= 0:
            continue
        for gap in LOOSE_GAPS:
            pool.budget.spent += PASSES * ARC_WORK * grid.graph.arcs
            with suppress(Infeasible, SearchLimit):
                path = constrained_shortest_path(
                    grid.graph, *ends, limit, max_labels=max_labels, gap=gap
                )
                break
        else:
            return
        tried.append((path.weight, limit))
        if examine(grid.points[path.nodes]):
            too_long = min(too_long, path.weight)
        else:
            feasible = max(feasible, limit)
