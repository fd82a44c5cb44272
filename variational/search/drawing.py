"""Paths of the cell graph as polylines, for the search to relax."""

from itertools import pairwise

import numpy as np

from discrete.arrays import Floats, Points
from variational.field.plane import as_points, as_rows
from variational.field.words import Word
from variational.proof._kernels import branch, sums_from_root
from variational.proof.cells import ORIGIN
from variational.proof.graph import CellGraph, Trees
from variational.proof.listing import Listing

# A path is led round a radar at no more than this part of the way to the next.
CLEARANCE = 0.45
# A radar on a line between cells counts as lying above it and to its right. So a path is drawn
# this many of the narrowest cell's half-widths down and to the left, which is clear of the radar.
SIDESTEP = -1e-3


def through(trees: Trees, node: int) -> list[int]:
    """The nodes of the best path through a node, less any part that it retraces."""
    there, back = branch(trees.previous, node), branch(trees.following, node)
    shared = 0
    while there[shared + 1 : shared + 2] == back[shared + 1 : shared + 2] != []:
        shared += 1
    return there[:shared:-1] + back[shared:]


def waste(trees: Trees, source: int) -> Floats:
    """What the best path through each node adds to the best of all, over its detour's own cost.

    It is near 0 on a rival of the best path, and near 1 on a way that only goes out and back.
    """
    main = np.zeros(len(trees.ahead), dtype=bool)
    main[through(trees, source)] = True
    # The cost of each node's two paths from where they leave the main one.
    before, after = (
        costs - sums_from_root(np.where(main, np.int32(-1), up), np.where(main, costs, 0.0))
        for up, costs in ((trees.previous, trees.behind), (trees.following, trees.ahead))
    )
    own, added = before + after, trees.behind + trees.ahead - trees.ahead[source]
    shares = np.where(main, 0.0, np.inf)
    np.divide(added, own, out=shares, where=(own > 0) & (own < np.inf))
    return shares


def vertices(graph: CellGraph, nodes: list[int]) -> Floats:
    """The canonical vertices of a path."""
    return np.asarray(graph.points[nodes] + SIDESTEP * graph.narrowest + ORIGIN)


def polyline(graph: CellGraph, nodes: list[int]) -> Floats:
    """Those of a path from start to end."""
    drawn = vertices(graph, nodes)
    drawn[0], drawn[-1] = (-1, 0), (1, 0)
    return drawn


def listed_polyline(listing: Listing, word: Word) -> Floats:
    """Those of the cheapest path that a listing found with a word.

    Where it steps through a puncture's cell, it is led round the puncture as its letters say.
    """
    graph, steps = listing.graph, listing.path(word)
    z = as_points(polyline(graph, [node for node, _ in steps]))
    beside, points = [graph.arcs.hubs_beside(node) for node, _ in steps], [z[0]]
    for k, ((_, before), (_, after)) in enumerate(pairwise(steps)):
        for hub in beside[k] & beside[k + 1]:
            if hub in (graph.source, graph.target):
                continue
            letter = int(graph.hub_of[hub])
            turns = after.count(letter) - after.count(-letter)
            turns -= before.count(letter) - before.count(-letter)
            points += list(_round(graph, letter - 1, z[k], z[k + 1], turns))
        points.append(z[k + 1])
    return as_rows(np.array(points))


def _round(graph: CellGraph, puncture: int, entry: complex, leave: complex, turns: int) -> Points:
    """Points that lead round a puncture, crossing its ray clockwise `turns` times."""
    punctures, centre = graph.cells.punctures, complex(*graph.cells.punctures.places[puncture])
    ray = 1j if punctures.up[puncture] else -1j
    offsets = np.array([entry, leave]) - centre
    first, last = np.angle(ray * offsets.conj()) % (2 * np.pi)  # clockwise from the ray
    sweep = last - first + 2 * np.pi * turns
    if abs(sweep) < np.pi / 2:
        return np.empty(0, dtype=complex)
    radius = min(*abs(offsets), CLEARANCE * punctures.gaps[puncture])
    angles = np.linspace(first, first + sweep, 2 + int(abs(sweep)))
    return np.asarray(centre + radius * ray * np.exp(-1j * angles))
