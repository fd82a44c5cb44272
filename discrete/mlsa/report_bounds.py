"""The search with the report's own bounds: least cost and least weight, from both ends."""

import math

import numpy as np

from discrete.mlsa import _kernels
from discrete.mlsa.labels import set_labels
from discrete.mlsa.reduction import Reduction
from discrete.trees import Leg


def search(state: Reduction, max_labels: int) -> bool:
    """Prune until nothing changes, then set labels. Returns False if they were too few."""
    arcs = None
    while not state.solved and arcs != len(state.stars.outward.other):
        arcs = len(state.stars.outward.other)
        for multiplier in (0.0, math.inf):  # steps 1 to 4
            for reverse in (False, True):
                state.grow(multiplier, reverse=reverse)
                if state.solved:
                    return True
        _join_by_arcs(state)
        state.shrink([0.0, math.inf])  # steps 5 and 6
    return set_labels(state, max_labels)


def _join_by_arcs(state: Reduction) -> None:
    """Step 6: try the paths made of a cheapest path, one arc, and a cheapest path."""
    forward, backward = (trees[0.0] for trees in state.trees)
    first, heads, values = state.stars.outward
    tails = np.repeat(np.arange(len(first) - 1), np.diff(first))
    before = forward.sums.take(tails, axis=1)
    before += values.T
    after = backward.sums.take(heads, axis=1)
    arc, state.upper = _kernels.cheapest(before, after, state.rounding.limit, state.upper)
    if arc >= 0:
        tail, head = state.names[[tails[arc], heads[arc]]]
        middle = Leg(np.array([head]), values[[arc]])
        state.best = lambda: [forward.leg(tail), middle, backward.leg(head)]
