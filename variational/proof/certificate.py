"""A lower bound on a route's risk from any one curve in it.

The metric F ds, with F = L + λ, has no positive curvature, so the curve and the route's geodesic
enclose a region that a convex plane one majorises (Reshetnyak). Let τ(s) be the curve's turning
away from the Euler–Lagrange system so far: τ′ = |θ′ − (∂F/∂normal)/F|. Projecting on the plane
curve's tangent at any s₀, every path of the route has

    ∫ F ds ≥ ∫ F cos min(|τ(s) − τ(s₀)|, π) ds along the curve.

This is at least D cos(T/2) for a total cost D and turning T < π, and it charges little for turning
where F is small. Cutting holes out keeps the curvature from being positive, and turning towards a
wall that the curve touches does not count: no path of the route can pass on that side.
"""

import math
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from discrete.arrays import Floats
from variational.field.curve import Curve
from variational.field.lobatto import ERROR_WEIGHTS, WEIGHTS
from variational.field.plane import as_rows, extra_lengths
from variational.field.risk import ARITHMETIC, Field
from variational.proof.curves import COARSE_STRAY, is_path, jumps, keeps_to_region, resolved
from variational.region.region import Region

# |τ′| has kinks, at which the rule can miss a tenth of its integral; this allows twice that.
TURNING_MARGIN = 1.25
# A curve touches a wall that is within this share of a piece's length. The gap is charged for.
TOUCHING = 1e-6


def route_bound(field: Field, curve: Curve, multiplier: float, max_extra: float) -> float:
    """A risk that a best path does not go below, if it takes this curve's route.

    Under a limit it also bounds R + λ(e − e*) for every path of the route, feasible or not.
    """
    if not field.subharmonic:  # the curvature may be positive
        return -math.inf
    if not (0 <= multiplier < math.inf and is_path(field, curve) and resolved(field, curve).all()):
        return -math.inf
    if not keeps_to_region(field, curve, COARSE_STRAY):
        return -math.inf
    z, velocity, acceleration = (curve.sampled(order) for order in range(3))
    speed = abs(velocity)
    density, by_x, by_y = field(z.ravel(), 1, exact=True).reshape(3, *z.shape)
    total = density + multiplier
    wanted = (by_y * velocity.real - by_x * velocity.imag) / total
    # The turning to the left that each node stands for, and that at the start of each piece.
    bends = ((acceleration / velocity).imag - wanted) * WEIGHTS
    kinks = np.append(0.0, np.angle(velocity[1:, 0] / velocity[:-1, -1]))
    # Bridging a jump costs at most F times its length.
    charged = float(jumps(curve) @ np.append(total[:, 0], total[-1, -1]))
    if field.region is not None:
        # A path could cut between the curve and the wall, and save F × turning × gap.
        for turning, rates, (forced, gaps) in (
            (bends, total, _along_walls(field.region, curve, bends)),
            (kinks, total[:, 0], _round_corners(field.region, curve, kinks)),
        ):
            charged += float((rates * abs(turning))[forced] @ gaps)
            turning[forced] = 0

    spread, cost = TURNING_MARGIN * abs(bends), (total * speed * WEIGHTS).ravel()
    tau = np.cumsum(spread) + (np.cumsum(abs(kinks))[:, None] - spread / 2).ravel()
    apart = np.minimum(abs(tau - (tau @ cost) / cost.sum()), np.pi)
    loss = cost @ (2 * np.sin(apart / 2) ** 2)

    # R + λe, less that loss and the errors of quadrature and rounding.
    integrand = density * speed + multiplier * extra_lengths(velocity)
    value = (integrand @ WEIGHTS).sum()
    shaken = ((np.hypot(by_x, by_y) * (1 + abs(z)) * speed) @ WEIGHTS).sum()
    value -= ARITHMETIC * value + sys.float_info.epsilon * shaken
    value -= loss + charged + abs(integrand @ ERROR_WEIGHTS).sum()
    if not math.isfinite(value):
        return -math.inf
    if not multiplier:
        return float(value)
    if max_extra == math.inf:
        return _at_any_length(field, value, multiplier)
    return float(value - multiplier * max_extra)


def _along_walls(region: Region, curve: Curve, bends: Floats) -> tuple[NDArray[np.bool_], Floats]:
    """The nodes at which a curve lies along a wall and bends towards it, and their gaps from it."""
    edges, z = region.boundary, curve.sampled(0)
    edge, along, clearance = edges.nearest(z[:, 3])
    near = TOUCHING * curve.lengths + edges.resolutions[edges.ring[edge]]
    on = abs(clearance) <= near
    clearances = edges.nearest(z[on].ravel()).clearance.reshape(-1, z.shape[1])
    on[on] = np.all(abs(clearances) <= near[on, None], axis=1)
    # The boundary runs with the wall on its right.
    on_right = (curve.sampled(1)[:, 3] / edges.direction(edge, along)).real > 0
    forced = on[:, None] & np.where(on_right[:, None], bends < 0, bends > 0)
    return forced, region.outlines.gaps(z[forced])


def _round_corners(region: Region, curve: Curve, kinks: Floats) -> tuple[NDArray[np.bool_], Floats]:
    """The kinks that have a shape's corner inside them, and their gaps from it."""
    corners, velocity = region.outlines.corners, curve.sampled(1)
    reach = TOUCHING * curve.lengths + region.boundary.resolution
    near = KDTree(as_rows(corners.places)).query_ball_point(as_rows(curve.nodes[:-1]), reach)
    piece = np.arange(len(near)).repeat([len(each) for each in near])
    corner = np.concatenate(list(near)).astype(np.int64)
    inside = corners.are_inside(corner, velocity[piece - 1, -1], velocity[piece, 0])
    piece, corner, least = piece[inside], corner[inside], np.full(len(kinks), np.inf)
    gaps = abs(curve.nodes[piece] - corners.places[corner])
    np.minimum.at(least, piece, gaps + corners.rounding[corner])
    return least < np.inf, least[least < np.inf]


def _at_any_length(field: Field, value: float, multiplier: float) -> float:
    """The bound on R from one on R + λe, whatever the limit.

    A best path visits each half-plane beyond the field's size s, which has no shapes, only once. So
    by Crofton's formula its length from the radius 2s to ρ is at most 4πρ, and what lies beyond ρ
    can be replaced by arcs of at most one turn in all. Within 2s its length is at most R over the
    least L there.
    """
    x, y, sigma, n = field.radars.T
    offsets = np.hypot(x, y)
    radii: Floats = field.size * 2.0 ** np.arange(1, 45)
    least = (sigma * (radii[0] + offsets) ** -n).sum()
    most = (sigma * (radii[:, None] - offsets) ** -n).sum(axis=1)
    outside = (2 * np.pi * radii * (most + 3 * multiplier)).min()
    return float((value - outside) * least / (least + multiplier))
