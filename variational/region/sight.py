"""The tangents that a path of a given length may use, before any is checked against the walls.

They are those between the ends, the corners and the discs. Leaving out only what is surely blocked
gives a graph whose distances are lower bounds, and so say which tangents are worth checking.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Points
from discrete.graph import Graph
from discrete.trees import shortest_tree
from variational.region._kernels import Sight
from variational.region.boundary import ENDS
from variational.region.region import Region

START, END = 0, 1
# A tangent is surely blocked by a wall that reaches this many resolutions past it on both sides.
SURELY = 100
# A bound on a length allows for this share of rounding. Beside a disc, a tangent's length is a
# square root of it.
ROUNDING = 1e-6
# A path is first sought among those up to this share longer than it is known to be. The work grows
# with the share, so all the tries together take little more than the last.
FIRST_SLACK, GROWTH, LAST_SLACK = 1e-3, 4, 1e3


class Candidates(NamedTuple):
    """Segments from `a` to `b`, and the discs that they may join."""

    a: Points
    b: Points
    centres: Points
    radii: Floats


class Sites(NamedTuple):
    """An end or a corner is a disc of radius 0. The sign of a radius says which way round it is."""

    centres: Points
    radii: Floats
    sight: Sight


@lru_cache(maxsize=4)
def _sites(region: Region) -> Sites:
    edges, outlines, corners = region.boundary, region.outlines, region.outlines.corners
    exposed = (edges.nearest(corners.places).clearance >= -edges.resolution) & ~corners.pinched
    discs = [outline for outline in outlines.each if outline.radius and not outline.inside]
    z = np.array([disc.points[0] for disc in discs], dtype=complex)
    r = np.array([disc.radius for disc in discs])
    centres = np.concatenate([ENDS, corners.places[exposed], z, z])
    radii, headings, spreads = np.zeros((3, len(centres)))
    radii[len(centres) - 2 * len(r) :] = np.append(r, -r)
    headings[2:][: exposed.sum()] = np.angle(corners.inwards[exposed])
    spreads[2:][: exposed.sum()] = abs(np.angle(corners.two / corners.one))[exposed] / 2
    # Two diameters stand for a disc.
    diameters = [z[:, None] + r[:, None] * way * np.array([-1, 1, 1]) for way in (1, 1j)]
    walls = np.concatenate([outlines.sides, *diameters])
    rows = np.column_stack([centres.real, centres.imag, radii, headings, spreads])
    return Sites(centres, radii, Sight(rows, walls.view(float), SURELY * edges.resolution))


def lengths_from(least: float) -> Iterator[float]:
    """Ever greater lengths at which to look for a path, up to infinity."""
    slack = FIRST_SLACK
    while slack < LAST_SLACK:
        yield least * (1 + slack)
        slack *= GROWTH
    yield math.inf


def least_length(region: Region) -> float:
    """About the least that the shortest path can be, before any tangent is checked."""
    for length in lengths_from(2.0):
        if (least := 2 + float(_sites(region).sight.tangents(length - 2, True)[3][END])) <= length:
            break
    return least


def candidates(region: Region, length: float) -> Candidates:
    """Every tangent of every taut path that is no longer than `length`, among some others."""
    centres, radii, sight = _sites(region)
    extra = length * (1 + ROUNDING) - 2 + SURELY * region.boundary.resolution
    one, two, extras, behind = sight.tangents(extra)
    used, nodes = np.unique(np.concatenate([[START, END], one, two]), return_inverse=True)
    tails, heads = nodes[2:].reshape(2, -1)
    graph = Graph(tails, heads, extras, np.zeros(len(one)), nodes=len(used))
    ahead = np.full(len(centres), math.inf)
    ahead[used] = shortest_tree(graph, END, cost_factor=1, weight_factor=0, reverse=True)[0]
    discs = (behind + ahead <= extra) & (ahead < math.inf) & (radii != 0)
    circles = np.unique(np.c_[centres[discs], abs(radii[discs])], axis=0)
    # The tangent t leaves c + iρt, so that the centres differ by t(ℓ − iΔρ).
    apart, rise = centres[two] - centres[one], radii[two] - radii[one]
    real = (abs(apart) > abs(rise) - region.boundary.resolution) & (apart != 0)
    real &= behind[one] + extras + ahead[two] <= extra
    one, two, apart, rise = one[real], two[real], apart[real], rise[real]
    tangent = apart / (np.sqrt(np.maximum(abs(apart) ** 2 - rise**2, 0)) - 1j * rise)
    tangent /= abs(tangent)
    a, b = (centres[end] + 1j * radii[end] * tangent for end in (one, two))
    return Candidates(a, b, circles[:, 0], circles[:, 1].real)
