"""Lengths of polylines, and distances between them."""

import numpy as np

from discrete.arrays import Floats
from variational.problem import Problem

# Points at which a path is sampled for a distance: enough for the two digits that are shown.
SAMPLES = 400
# Pairs of a point and a segment handled at once; keeps the work arrays to a few megabytes.
BLOCK = 200_000


def resolution(problem: Problem) -> float:
    """The distance that rounding to doubles can move a point near the ends, with some to spare."""
    return 2 * problem.rounding


def segment_lengths(vertices: Floats) -> Floats:
    return np.asarray(np.hypot(*np.diff(vertices, axis=0).T))


def distances_to(points: Floats, vertices: Floats) -> Floats:
    """The distance from each of `points` to the polyline."""
    tails, steps = vertices[:-1] @ [1, 1j], np.diff(vertices, axis=0) @ [1, 1j]
    inverse = np.divide(1, steps, out=np.zeros_like(steps), where=steps != 0)
    nearest = []
    for block in np.array_split(points @ [1, 1j], 1 + len(points) * len(steps) // BLOCK):
        offsets = block[:, None] - tails
        along = np.clip((offsets * inverse).real, 0, 1)
        nearest.append(np.abs(offsets - along * steps).min(axis=1))
    return np.concatenate(nearest)


def hausdorff(first: Floats, second: Floats) -> float:
    """The furthest that a point of either polyline lies from the other."""
    pairs = ((first, second), (second, first))
    return max(float(distances_to(_filled(one), other).max()) for one, other in pairs)


def _filled(vertices: Floats) -> Floats:
    """The furthest point may lie inside a long segment, so add points between the vertices."""
    breaks = np.concatenate([[0], np.cumsum(segment_lengths(vertices))])
    s = np.union1d(breaks, np.linspace(0, breaks[-1], SAMPLES))
    return np.column_stack([np.interp(s, breaks, column) for column in vertices.T])
