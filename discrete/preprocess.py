"""Which trees to grow before the labels: the report's four, or Lagrangian ones."""

import math

import numpy as np

from discrete import _trees
from discrete.reduction import Reduction
from discrete.trees import Leg, Tree


def report_bounds(state: Reduction) -> None:
    """The report's preprocessing: prune by least cost and least weight until nothing changes."""
    while True:
        arcs = len(state.stars.outward.other)
        state.trees.clear()
        for multiplier, reverse in ((0.0, False), (0.0, True), (math.inf, False), (math.inf, True)):
            state.grow(multiplier, reverse=reverse)
            if state.solved:
                return
        _join_by_arcs(state, *state.trees[:2])
        state.shrink([0.0, math.inf])
        if state.solved or len(state.stars.outward.other) == arcs:
            return


def _join_by_arcs(state: Reduction, forward: Tree, backward: Tree) -> None:
    """Step 6: try the paths that follow one tree, a single arc, and the other tree."""
    first, heads, values = state.stars.outward
    tails = np.repeat(np.arange(len(first) - 1), np.diff(first))
    with np.errstate(over="ignore"):
        before = forward.sums.take(tails, axis=1) + values.T
    after = backward.sums.take(heads, axis=1)
    arc, state.upper = _trees.cheapest_join(before, after, state.rounding.limit, state.upper)
    if arc >= 0:
        tail, head = state.names[[tails[arc], heads[arc]]]
        middle = Leg(np.array([head]), values[[arc]])
        state.best = lambda: [forward.leg(tail), middle, backward.leg(head)]


def lagrangian_bounds(state: Reduction) -> None:
    """Prune by trees of cost + λ·weight."""
    limit = state.rounding.limit
    tree = state.grow(0.0, reverse=False, stop=True)
    if state.solved:
        return
    heavy = tree.sums[:, state.roots[1]].tolist()
    tree = state.grow(math.inf, reverse=True)
    light = tree.sums[:, state.roots[0]].tolist()
    for _ in range(8):
        if state.solved:
            return
        m = (light[0] - heavy[0]) / (heavy[1] - light[1]) if heavy[1] > light[1] else 0
        if not 0 < m * limit < 1e300:
            break
        last, tree = tree, state.grow(m, reverse=not tree.reverse)
        state.join(last, tree)
        path = tree.sums[:, state.roots[not tree.reverse]].tolist()
        if path in (light, heavy):
            break
        light, heavy = (path, heavy) if path[1] <= limit else (light, path)
    if not state.solved:
        state.grow(0.0, reverse=True)
