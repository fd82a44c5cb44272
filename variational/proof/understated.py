"""Arc lengths within a cell that are short enough for the graph to match every plane path.

A path crosses the cell from P, on a segment of its boundary, to Q on another. Move each of them at
random to an end of its segment, with linear weights. The two moves can be coupled so that only
three of the four steps q − p occur, and their mean is Q − P. For any unit vector n,

    |Q − P| ≥ n·(Q − P) = the mean of n·(q − p).

So an arc may have the length n·(q − p), with n the bisector of its three steps; it takes the least
over all the triples that it is in. With nodes at the corners alone, that is cos 22.5° of the truth.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Indices, Points

# Each of a cell's four sides may have smaller cells beside it.
PATTERNS = 16
CORNERS = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j])


def boundary_nodes(pattern: int, segments: int) -> Points:
    """The nodes of the cell of half-width 1, anticlockwise from its bottom left corner."""
    counts = [segments << (pattern >> side & 1) for side in range(4)]
    sides = zip(CORNERS[:-1], np.diff(CORNERS), counts, strict=True)
    return np.concatenate([z + step * np.arange(count) / count for z, step, count in sides])


def understated_lengths(nodes: Points) -> Floats:
    """The length to give each arc between the nodes, in order, round a convex cell.

    >>> understated_lengths(boundary_nodes(0, 1))[0].round(3).tolist()
    [0.0, 1.848, 2.613, 1.848]
    """
    # For segments i and j, the steps from an end of the one to an end of the other, in a ring.
    shifts = ((0, 0), (1, 0), (1, 1), (0, 1))
    steps = nodes - nodes[:, None]
    ring = np.array([np.roll(steps, (-i, -j), (0, 1)) for i, j in shifts])
    # Triple k leaves out step k. Triples 0 and 2 make up one coupling, and 1 and 3 the other.
    triples = np.array([np.delete(np.arange(4), k) for k in range(4)])
    mean = ring[triples].sum(axis=1, keepdims=True)
    size = abs(ring[triples])
    angles = np.where(size > 0, np.angle(ring[triples] * mean.conj()), 0.0)
    low, high = angles.min(axis=1, keepdims=True), angles.max(axis=1, keepdims=True)
    # Opposite steps have no mean direction; they arise only in the coupling that is not taken.
    spread = np.where(mean == 0, np.pi, high - low)[:, 0]
    odd = np.maximum(spread[1], spread[3]) < np.maximum(spread[0], spread[2])
    allowed = size * np.cos(angles - (low + high) / 2)
    lengths = abs(steps)
    for k, triple in enumerate(triples):
        for values, corner in zip(allowed[k], triple, strict=True):
            taken = np.where(odd == k % 2, values, np.inf)
            lengths = np.minimum(lengths, np.roll(taken, shifts[corner], (0, 1)))
    return np.asarray(np.minimum(lengths, lengths.T))


class Tables(NamedTuple):
    """The arc lengths of every kind of cell, as square tables laid end to end in `lengths`.

    Kind `PATTERNS` + k is pattern k with a puncture inside. It has one more node, the hub, and its
    only arcs join that to the others at no cost.
    """

    lengths: Floats
    starts: Indices
    sizes: Indices


@cache
def tables(segments: int, *, understated: bool = True) -> Tables:
    """The tables for this many segments to a side; of true lengths unless `understated`."""
    rings = [boundary_nodes(k, segments) for k in range(PATTERNS)]
    plain = [understated_lengths(z) if understated else abs(z - z[:, None]) for z in rings]
    hubs = [np.pad(np.full_like(table, np.inf), (0, 1)) for table in plain]
    sizes = np.array([len(table) for table in plain + hubs])
    lengths = np.concatenate([table.ravel() for table in plain + hubs])
    return Tables(lengths.astype(np.float64), np.cumsum(sizes**2) - sizes**2, sizes)
