"""The search with Lagrangian bounds, from trees of least cost + λ·weight.

For every λ ≥ 0, a feasible path costs at least the least cost + λ·weight, less λ·limit. Trees grow
from each end in turn, so that each is confined by those before it. Any choice of λ is sound: what
is decided here affects the speed alone.
"""

import math

import numpy as np

from discrete.mlsa._kernels import Bracket
from discrete.mlsa.labels import set_labels
from discrete.mlsa.reduction import Reduction

# A limit within this many times the least weight puts enough nodes out of reach (on a grid, those
# outside an ellipse) to pay for a second tree of least weight.
TIGHT = 3
# Three or four trees usually find the best λ. Costs spread over many orders of magnitude take more.
MAX_ASCENT = 30
# The ascent ends when it could close no more than this share of the gap between the bounds.
ASCENT_GAIN = 0.2
# Multiples of the best λ, for when paths of different kinds leave a gap that no one λ closes. The
# high one of a pair prunes cheap paths that are too heavy, and the low one light paths too dear.
FAN = ((4.0, 0.25), (2.0, 0.5), (math.inf, 0.0), (1.4, 0.7), (16.0, 0.0625))
# Before each pair the labels get a try. The first is cheap beside the trees so far, whose work is
# counted in nodes settled, and each later one is twice as long.
LABELS_AT_LEAST = 500
LABELS_PER_NODE = 0.003
# Rebuilding the graph costs about two trees, and pays once it would be this much smaller.
SHRINK_AT = 0.2
# λ·limit stays below this, so that sums of such terms do not overflow.
HUGE = 1e300


def search(state: Reduction, max_labels: int) -> bool:
    """Prune and set labels in turn, until one ends the search. False if the labels are too few."""
    limit = state.rounding.limit
    light = state.whole_path(state.grow(math.inf, reverse=True))
    if limit < TIGHT * light[1]:
        _grow(state, math.inf, reverse=False)
    if state.solved:
        return True
    cheapest, lightest = state.grow(0.0, reverse=False, stop=True), state.trees[True][math.inf]
    if state.solved:
        return True
    state.join(cheapest, lightest)
    bracket = Bracket(light, state.whole_path(cheapest), limit)
    bracket.tighten(cheapest.sums, lightest.sums)
    best = _ascend(state, bracket)

    labels = int(LABELS_AT_LEAST + LABELS_PER_NODE * state.settled)
    for turn, multiples in enumerate(FAN):
        if set_labels(state, min(labels << turn, max_labels)):
            return True
        # High, low, low, high: each λ gets a tree from either end, and each join mixes the two.
        pair = _multipliers(state, best, multiples)
        for place, multiplier in enumerate(pair + pair[::-1]):
            _grow(state, multiplier, reverse=place % 2 == 1)
    return set_labels(state, max_labels)


def _usable(state: Reduction, multiplier: float) -> bool:
    return multiplier > 0 and multiplier * state.rounding.loose_limit < HUGE


def _multipliers(state: Reduction, best: float, multiples: tuple[float, ...]) -> list[float]:
    """Scale the best λ. Cost alone and weight alone serve even if the ascent found none."""
    plain = [multiple for multiple in multiples if multiple in (0, math.inf)]
    return plain + [best * multiple for multiple in multiples if _usable(state, best * multiple)]


def _ascend(state: Reduction, bracket: Bracket) -> float:
    """Raise the lower bound by the secant rule. Returns the last λ tried, or 0 if none was."""
    multiplier = 0.0
    for turn in range(MAX_ASCENT):
        if state.solved or not _usable(state, bracket.multiplier):
            break
        multiplier, reverse = bracket.multiplier, turn % 2 == 1
        _grow(state, multiplier, reverse=reverse, bracket=bracket)
        near = bracket.cost - state.lower <= ASCENT_GAIN * (state.upper - state.lower)
        # Labels need trees to the target, so it ends on one.
        if reverse and (near or bracket.multiplier == multiplier):
            break
    return multiplier


def _grow(
    state: Reduction, multiplier: float, *, reverse: bool, bracket: Bracket | None = None
) -> None:
    """Grow a tree, join it to the last from the other end, and rebuild the graph if that pays."""
    if state.solved:
        return
    other, tree = state.facing(not reverse)[-1], state.grow(multiplier, reverse=reverse)
    state.join(other, tree)
    if bracket:
        bracket.tighten(other.sums, tree.sums)
    if np.count_nonzero(state.live) < SHRINK_AT * len(state.live):
        state.shrink([other.multiplier, multiplier])
