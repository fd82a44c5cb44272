"""Arc costs within a cell that are low enough for the graph to match every plane path.

A path crosses the cell from P, on a segment of its boundary, to Q on another. On a plane f below F
it costs at least κ |PQ| f(M), where M is their midpoint. Move P and Q at random to an end of their
segments, with linear weights. The moves can be coupled so that only three steps q − p occur, and
their mean is Q − P. With n the unit vector that bisects them, and ℓ = n·(q − p),

    |PQ| f(M) ≥ (the mean of ℓ) × (the mean of f(m)), for the steps' midpoints m.

That is at least the mean of ℓ f(m), if whatever a step has in length beyond another is costed at
the other's midpoint. An arc takes the least ℓ of all the triples that it is in, and the least f in
a box round all those points. docs/internals/proof.md has the steps.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Indices, Points
from variational.field.plane import as_rows
from variational.proof._kernels import understate

# Each of a cell's four sides may have smaller cells beside it.
PATTERNS = 16
CORNERS = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j])


@cache
def fractions(segments: int, graded: bool = True) -> Floats:
    """Where a side's nodes lie, from 0 to 1.

    Short steps round a corner are understated most. With Chebyshev's points the loss on a path's
    direction is at most 40%/k², where k equal segments would lose 15%/k. True lengths
    do better if they are not `graded`.
    """
    if not graded:
        return np.linspace(0, 1, segments + 1)
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, segments + 1))) / 2)


def boundary_nodes(pattern: int, segments: int, graded: bool = True) -> Points:
    """The nodes of the cell of half-width 1, anticlockwise from its bottom left corner."""
    whole = fractions(segments, graded)[:-1]
    shares = whole, np.append(whole, 1 + whole) / 2
    sides = enumerate(zip(CORNERS[:-1], np.diff(CORNERS), strict=True))
    return np.concatenate([z + step * shares[pattern >> side & 1] for side, (z, step) in sides])


def arc_table(nodes: Points, *, understated: bool = True) -> Floats:
    """For each node, five rows over the others: ℓ, and ℓ times the least and most x, and y.

    Unless `understated`, ℓ is the true length and the box is the midpoint.

    >>> arc_table(boundary_nodes(0, 1))[0, 0].round(3).tolist()
    [0.0, 1.848, 2.613, 1.848]
    """
    middles = (nodes + nodes[:, None]) / 2
    rows = abs(nodes - nodes[:, None]), middles.real, middles.real, middles.imag, middles.imag
    table: Floats = np.stack(rows, axis=1)
    if understated:
        understate(as_rows(nodes), table)
        table = np.where(np.tri(len(nodes), dtype=bool)[:, None], table.T, table)
    table[:, 1:] *= table[:, :1]
    return table


class Tables(NamedTuple):
    """The `arc_table` of every kind of cell, laid end to end in `arcs`.

    Kind `PATTERNS` + k is pattern k with a puncture inside. It has one more node, the hub, which
    is joined to the others at no cost.
    """

    arcs: Floats
    starts: Indices
    sizes: Indices


@cache
def tables(segments: int, *, understated: bool = True) -> Tables:
    """The tables for this many segments to a side."""
    rings = [boundary_nodes(k, segments, understated) for k in range(PATTERNS)]
    plain = [arc_table(z, understated=understated) for z in rings]
    hubs = [np.pad(table, ((0, 1), (0, 0), (0, 1))) for table in plain]
    sizes = np.array([len(table) for table in plain + hubs])
    arcs = np.concatenate([table.ravel() for table in plain + hubs])
    return Tables(arcs, 5 * (np.cumsum(sizes**2) - sizes**2), sizes)
