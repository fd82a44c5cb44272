"""What the proof checks of a curve before it takes a ceiling or a bound from it."""

import math

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Points
from discrete.costs import edge_risks
from variational.field.curve import Curve
from variational.field.lobatto import ERROR_WEIGHTS, WEIGHTS
from variational.field.plane import as_points, as_rows, extra_lengths
from variational.field.risk import Field
from variational.region.boundary import ENDS
from variational.region.passage import SAME_SIDE, around, excursions, probes

# Quadrature is trusted on a piece no longer than its distance from every radar, and whose heading
# changes by less than this between nodes.
MOST_BEND = 0.5
# Pieces may fail to meet by this share of their coordinates, or of their distance from a radar.
LARGEST_JUMP = 1e-6
# A coarse curve may stray this many half-chords behind the boundary, and a solution the second.
COARSE_STRAY, SOLUTION_STRAY = 1e-4, 1e-8


def samples(curve: Curve) -> Points:
    """The quadrature nodes in order, each once."""
    return np.append(curve.sampled(0)[:, :-1], curve.nodes[-1])


def jumps(curve: Curve) -> Floats:
    """The gap before each piece, and that between the last piece and the end."""
    gaps = np.concatenate([curve.nodes[:-1], ENDS[1:]])
    gaps[0] -= ENDS[0]
    gaps[1:] -= curve.nodes[:-1] + curve.coefficients.sum(axis=1)
    return np.asarray(abs(gaps))


def is_path(field: Field, curve: Curve) -> bool:
    """Whether a curve leads from the start to the end, up to rounding."""
    if not (np.isfinite(curve.coefficients).all() and np.isfinite(curve.nodes).all()):
        return False
    scale = np.minimum(1 + abs(curve.nodes), 1e3 * field.nearest(curve.nodes))
    return bool(np.all(jumps(curve) <= LARGEST_JUMP * scale))


def resolved(field: Field, curve: Curve) -> NDArray[np.bool_]:
    """The pieces on which quadrature is trusted."""
    velocity = curve.sampled(1)
    turn = velocity[:, 1:] * velocity[:, :-1].conj()
    smooth = np.all(turn.real > math.cos(MOST_BEND) * abs(turn), axis=1)
    return np.asarray(smooth & (curve.lengths < field.nearest(curve.sampled(0)[:, 3])))


def keeps_to_region(field: Field, curve: Curve, allowed: float) -> bool:
    """Whether a curve stays in the region, but for strays that could be pushed straight back.

    The chords between its `samples` stand for it. Each part of one that is behind the boundary must
    have the boundary close beside it all the way: within `allowed` and the chord's own sagitta, and
    too close for a radar or a hole's anchor to lie between.
    """
    if (region := field.region) is None:
        return True
    edges, z = region.boundary, samples(curve)
    edge, _, clearance = edges.nearest(z)
    velocity = curve.sampled(1)
    bends = abs(np.angle(velocity[:, 1:] * velocity[:, :-1].conj())).ravel()
    # The sagitta is an eighth of this, which leaves room for the estimate of a stray below.
    room = allowed + abs(np.diff(z)) * bends
    parts = excursions(edges, z[:-1], z[1:], np.array([clearance[:-1], clearance[1:]]))
    # A wall can also be crossed at the very vertex between two chords.
    k = 1 + np.flatnonzero(clearance[1:-1] <= edges.resolution)
    rings = edges.ring[edge[k]]
    across = around(
        edges, *(probes(z[k], z[k + side], edges.resolutions[rings]) for side in (-1, 1))
    )
    chord, ring = np.append(parts.segment, k), np.append(parts.ring, rings)
    length, depth = np.append(parts.length, np.zeros(len(k))), np.append(parts.depth, -clearance[k])
    # A stretch of boundary of length D between places ℓ apart lies within an ellipse about them.
    resolutions = edges.resolutions[ring]
    boundary = np.maximum(
        np.append(around(edges, *parts.sides), across) - SAME_SIDE * resolutions, length
    )
    stray = np.maximum(depth - resolutions, 0) + np.sqrt(boundary**2 - length**2) / 2
    clear = np.minimum(region.depths[ring], field.nearest(z[chord]) / 2) / 2
    return bool(np.all(stray <= np.minimum(room[chord], clear)))


def feasible_risk(field: Field, curve: Curve, max_extra: float) -> float:
    """The risk of a curve if it is a feasible path that can be measured, and otherwise infinity."""
    if not is_path(field, curve):
        return math.inf
    z, velocity = curve.sampled(0), curve.sampled(1)
    trusted, straight = resolved(field, curve), ~curve.coefficients[:, 2:].any(axis=1)
    extra = float((extra_lengths(velocity) @ WEIGHTS).sum())
    if not (np.all(trusted | straight) and extra <= max_extra):
        return math.inf
    if not keeps_to_region(field, curve, COARSE_STRAY):
        return math.inf
    rates = field.sums.jet(as_rows(z[trusted].ravel()), 0, False).reshape(-1, len(WEIGHTS))
    rates = rates * abs(velocity[trusted])
    risk = float((rates @ WEIGHTS + abs(rates @ ERROR_WEIGHTS)).sum())
    if len(long := np.flatnonzero(~trusted)):
        risk += float(edge_risks(as_rows(curve.nodes), long, long + 1, field.radars).sum())
    # Any other term is taken along chords, where no feature can lie unseen.
    places = as_points(field.frame.outward(curve.nodes if straight.all() else samples(curve)))
    risk += float(field.density.along(places[:-1], places[1:]).sum())
    return risk if risk >= 0 else math.inf
