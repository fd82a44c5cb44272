"""The risk along segments and circular arcs, by bisection until the quadrature has settled."""

import math
import sys
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Indices, Points
from variational.field.edge_integrals import SMOOTH
from variational.field.lobatto import ERROR_WEIGHTS, NODES, WEIGHTS
from variational.field.plane import as_points, as_rows
from variational.field.risk import ARITHMETIC, Field
from variational.region.links import Links

# A link begins as this many pieces, and as more if they would turn by over MOST_BEND. A quintic
# then follows an arc to rounding.
FEWEST_PIECES, MOST_BEND = 16, 0.04
# A piece is at most this share of its distance from every radar.
CLEAR = 0.5
# A piece this short beside its coordinates is not split. One that is not clear is on a radar.
SHORTEST = 1e-14
# Bisection ends at this many open pieces to a link: the bounds of its density then overstate.
MOST_PIECES = 4096
# `edge_integrals` gives a density's risk along a segment to this share.
SEGMENT_ACCURACY = 5e-13


class Pieces(NamedTuple):
    """Each is the part of a `link` from `first` to `last`, in order along the links.

    Its `risk` is good to the sum of `error`, which shorter pieces would lower, and `rounding`.
    """

    link: Indices
    first: Floats
    last: Floats
    risk: Floats
    error: Floats
    rounding: Floats


def traced(field: Field, links: Links, tol: float) -> Pieces:
    """Pieces of the links, each with its risk to about the share `tol`."""
    bends = abs(links.curvature) * links.length
    counts = np.maximum(FEWEST_PIECES, np.ceil(bends / MOST_BEND)).astype(np.int64)
    link = np.repeat(np.arange(len(counts)), counts)
    rank = np.arange(len(link)) - np.repeat(np.cumsum(counts) - counts, counts)
    first, last = (links.length[link] * ((rank + k) / counts[link]) for k in (0, 1))
    done = []
    while len(link):
        size, middle = last - first, (first + last) / 2
        z = links.point(link[:, None], first[:, None] + size[:, None] * NODES)
        risk, error, rounding = _of_radars(field, z, size)
        if (arcs := links.curvature[link] != 0).any():
            more, doubt = _of_density(field, z[arcs], size[arcs])
            risk[arcs] += more
            error[arcs] += doubt
        clear = size <= CLEAR * field.nearest(z[:, 3])
        rough = ~clear | ~(error <= tol / 4 * risk + rounding)
        rough &= size > SHORTEST * (1 + abs(z[:, 3]))
        rough &= ~clear | (np.bincount(link, rough)[link] < MOST_PIECES)
        risk[~clear] = math.inf
        done.append([part[~rough] for part in (link, first, last, risk, error, rounding)])
        link = np.tile(link[rough], 2)
        first, last = np.append(first[rough], middle[rough]), np.append(middle[rough], last[rough])
    columns = [np.concatenate(column) for column in zip(*done, strict=True)]
    pieces = Pieces(*(column[np.lexsort((columns[1], columns[0]))] for column in columns))
    return _with_density(field, links, pieces)


def _of_radars(field: Field, z: Points, size: Floats) -> tuple[Floats, Floats, Floats]:
    """The risk, error and rounding of the pieces whose quadrature nodes are the rows of z."""
    with np.errstate(all="ignore"):
        values, by_x, by_y = field.sums.jet(as_rows(z.ravel()), 1, True).reshape(3, *z.shape)
        risk = values @ WEIGHTS * size
        shaken = (np.hypot(by_x, by_y) * (1 + abs(z))) @ WEIGHTS * size
        rounding = ARITHMETIC * risk + sys.float_info.epsilon * shaken
        return risk, abs(values @ ERROR_WEIGHTS) * size, rounding


def _of_density(field: Field, z: Points, size: Floats) -> tuple[Floats, Floats]:
    """The density's risk and error. Where a feature may lie unseen, only its bounds are trusted."""
    values, bounds = (
        field.density.kernel.jet(as_rows(z.ravel()), 0).reshape(z.shape),
        field.density.enclose(z[:, 3], size / 2),
    )
    with np.errstate(all="ignore"):
        risk = np.nan_to_num(values @ WEIGHTS * size, nan=np.inf, posinf=np.inf)
        doubt = np.where(
            bounds.roughness <= SMOOTH, abs(values @ ERROR_WEIGHTS), bounds.high - bounds.low
        )
        return risk, doubt * size


def _with_density(field: Field, links: Links, pieces: Pieces) -> Pieces:
    """Add the density's risk along straight pieces, which may hold jumps and singular ends."""

    def along(link: Indices, first: Floats, last: Floats) -> Floats:
        ends = (field.frame.outward(links.point(link, at)) for at in (first, last))
        return field.density.along(*map(as_points, ends))

    straight, own = links.curvature[pieces.link] == 0, np.zeros(len(pieces.link))
    own[straight] = along(*(column[straight] for column in pieces[:3]))
    # A pole may be integrable at the end of a piece, but no path passes through it.
    every = np.arange(len(links.length))
    own[straight & np.isinf(along(every, 0 * links.length, links.length))[pieces.link]] = math.inf
    return pieces._replace(
        risk=pieces.risk + own, rounding=pieces.rounding + SEGMENT_ACCURACY * own
    )
