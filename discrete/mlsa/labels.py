"""The second stage of the search: label setting on what pruning has left."""

import math

import numpy as np

from discrete.mlsa import _kernels
from discrete.mlsa.reduction import Reduction
from discrete.trees import Leg


def set_labels(state: Reduction, most: int) -> bool:
    """Look for better paths with up to `most` labels. Returns whether that was enough.

    It needs the tree of least weight to the target. The best path met is kept in either case.
    """
    if state.solved:
        return True
    trees = sorted(state.facing(True), key=lambda tree: tree.multiplier, reverse=True)
    ahead = np.column_stack([tree.distance for tree in trees])
    ahead[~state.live, 0] = math.inf
    star = state.stars.outward
    search = _kernels.LabelSearch(
        star,
        *state.roots,
        state.rounding,
        state.upper,
        np.array([tree.multiplier for tree in trees]),
        ahead,
        np.array([tree.sums for tree in trees]),
    )
    finished = search.run(most)
    state.labels += search.made
    arcs = search.best_arcs()
    if arcs is not None:
        legs = [Leg(state.names[star.other[arcs]], star.values[arcs])]
        if search.best_tree >= 0:
            end = legs[0].nodes[-1] if len(arcs) else state.names[state.roots[0]]
            legs.append(trees[search.best_tree].leg(end))
        state.upper, state.best = search.upper, lambda: legs
    return finished
