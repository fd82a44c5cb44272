"""Lengths of polylines, and distances between them."""

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Points
from variational.field.plane import as_points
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


def _distances(z: Points, tails: Points, heads: Points) -> Floats:
    """The distances from points to segments, broadcast together."""
    steps, offsets = heads - tails, z - tails
    along = np.divide(offsets, steps, out=np.zeros_like(offsets), where=steps != 0).real
    return np.asarray(abs(offsets - np.clip(along, 0, 1) * steps))


def distances_to(points: Floats, vertices: Floats) -> Floats:
    """The distance from each of `points` to the polyline."""
    line, count = as_points(vertices), 1 + len(points) * len(vertices) // BLOCK
    blocks = np.array_split(as_points(points)[:, None], min(count, len(points) or 1))
    return np.concatenate([_distances(z, line[:-1], line[1:]).min(axis=1) for z in blocks])


def hausdorff(first: Floats, second: Floats) -> float:
    """The furthest that a point of either polyline lies from the other."""
    one, two = _filled(first), _filled(second)
    return max(_furthest(one, two), _furthest(two, one))


def _furthest(points: Floats, vertices: Floats) -> float:
    """The greatest distance from a point to the polyline.

    The two segments at a point's nearest vertex bound its distance from above. Only the points
    whose bounds exceed the greatest distance so far are held against every segment.
    """
    z, line = as_points(points), as_points(vertices)
    k = np.asarray(KDTree(vertices, balanced_tree=False).query(points)[1])
    sides = (line[np.clip(k + side, 0, len(line) - 1)] for side in (-1, 1))
    bounds, furthest = np.minimum(*(_distances(z, line[k], side) for side in sides)), 0.0
    left, count = np.arange(len(z)), 1 + BLOCK // len(line)
    while len(left := left[bounds[left] > furthest * (1 + 1e-9)]) and len(line) > 1:
        block = left[np.argpartition(-bounds[left], min(count, len(left)) - 1)[:count]]
        bounds[block] = distances_to(points[block], vertices)
        furthest = max(furthest, float(bounds[block].max()))
    return furthest if len(line) > 1 else float(bounds.max())


def _filled(vertices: Floats) -> Floats:
    """The furthest point may lie inside a long segment, so add points between the vertices."""
    breaks = np.concatenate([[0], np.cumsum(segment_lengths(vertices))])
    s = np.union1d(breaks, np.linspace(0, breaks[-1], SAMPLES))
    return np.column_stack([np.interp(s, breaks, column) for column in vertices.T])
