"""What "within the limit" and "cheaper" mean in floating point.

Labels count weight in whole quanta of four units in the last place of the limit. Each arc's weight
is rounded down and forgiven one quantum more. Such sums are exact, so feasibility does not depend
on the order of addition, and any path whose weights add up to the limit in floating point, in any
order, is feasible. A feasible path of k arcs exceeds the limit by less than k·2e-15 of it.
"""

import math
from typing import NamedTuple, Self


class Rounding(NamedTuple):
    """The allowances of one search."""

    limit: float
    loose_limit: float  # above the weight of every feasible path, however summed: for bounds
    quantum: float
    # A path must cost less than this share of the best known. Where one huge arc swamps the others,
    # countless paths cost the same to the last few bits, and no bound could tell them apart.
    tie: float

    @classmethod
    def of(cls, limit: float, nodes: int, gap: float) -> Self:
        """Return the allowances for a graph whose paths have fewer than `nodes` arcs."""
        quantum = 4 * math.ulp(limit)
        # Each arc is forgiven under two quanta, and loses under two more to rounding in the bounds.
        return cls(limit, limit + 4 * quantum * (nodes + 1), quantum, 1 - max(gap, 2.0**-49))
