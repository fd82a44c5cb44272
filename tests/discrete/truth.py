"""Slow and plain solvers of the constrained shortest path problem, to hold the MLSA against."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np


def brute_force(arcs, source, target, limit):
    """The least cost over all simple paths, in exact arithmetic; None if none is feasible."""

    def costs(node, seen, cost, weight):
        if node == target:
            yield cost
            return
        for tail, head, c, w in arcs:
            if tail == node and head not in seen and weight + Fraction(w) <= limit:
                yield from costs(head, seen | {head}, cost + Fraction(c), weight + Fraction(w))

    return min(costs(source, {source}, 0, 0), default=None)


def by_whole_weights(tails, heads, costs, weights, source, target, limit):
    """Dynamic programming over weights of 1 or more: least[w, v] is the least cost within w."""
    least = np.full((limit + 1, max(tails.max(), heads.max()) + 1), np.inf)
    least[:, source] = 0
    for room in range(1, limit + 1):
        fits = weights <= room
        reached = least[room - weights[fits], tails[fits]] + costs[fits]
        np.minimum.at(least[room], heads[fits], reached)
    return least[limit, target]


def assert_is_path(best, arcs, source, target):
    """The nodes are a simple path, and some choice among parallel arcs gives the stated sums."""
    nodes = best.nodes.tolist()
    assert (nodes[0], nodes[-1]) == (source, target)
    assert len(set(nodes)) == len(nodes)
    between = {}
    for tail, head, cost, weight in arcs:
        between.setdefault((tail, head), []).append((cost, weight))
    sums = {(0, 0)}
    for step in pairwise(nodes):
        sums = {(c + Fraction(dc), w + Fraction(dw)) for c, w in sums for dc, dw in between[step]}
    assert (best.cost, best.weight) in {(float(c), float(w)) for c, w in sums}
    assert math.isfinite(best.cost)
