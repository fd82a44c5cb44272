"""A lower bound on a route's risk from any one curve in it.

The metric F ds, with F = L + λ, has no positive curvature, so the curve and the route's geodesic
enclose a region that a convex plane one majorises (Reshetnyak). Let τ(s) be the curve's turning
away from the Euler–Lagrange system so far: τ′ = |θ′ − (∂F/∂normal)/F|. Projecting on the plane
curve's tangent at any s₀, every path of the route has

    ∫ F ds ≥ ∫ F cos min(|τ(s) − τ(s₀)|, π) ds along the curve.

This is at least D cos(T/2) for a total cost D and turning T < π, and it charges little for turning
where F is small. Cutting holes out keeps the curvature from being positive, and turning towards a
hole along its boundary does not count: no path of the route can pass on that side.
"""

import math
import sys

import numpy as np

from discrete.arrays import Floats
from variational.bvp.error_estimate import ARITHMETIC
from variational.field.curve import Curve
from variational.field.lobatto import ERROR_WEIGHTS, WEIGHTS
from variational.field.plane import extra_lengths
from variational.field.risk import Field

# |τ′| has kinks, at which the rule can miss a tenth of its integral; this allows twice that.
TURNING_MARGIN = 1.25
# Quadrature is trusted on a piece no longer than its distance from every radar, and whose heading
# changes by less than this between nodes.
MOST_BEND = 0.5


def route_bound(field: Field, curve: Curve, multiplier: float, max_extra: float) -> float:
    """A risk that a best path does not go below, if it takes this curve's route."""
    z, velocity, acceleration = (curve.sampled(order) for order in range(3))
    speed = abs(velocity)
    smooth = (velocity[:, 1:] * velocity[:, :-1].conj()).real
    if not (
        np.all(smooth > math.cos(MOST_BEND) * speed[:, 1:] * speed[:, :-1])
        and np.all(curve.lengths < field.nearest(z[:, 3]))
    ):
        return -math.inf
    density, by_x, by_y = field(z.ravel(), 1, exact=True).reshape(3, *z.shape)
    total = density + multiplier
    wanted = (by_y * velocity.real - by_x * velocity.imag) / total
    spread = TURNING_MARGIN * curve.unforced((acceleration / velocity).imag - wanted) * WEIGHTS
    spread[:, 0] += curve.kinks
    turning = spread.ravel()
    tau, cost = np.cumsum(turning) - turning / 2, (total * speed * WEIGHTS).ravel()
    apart = np.minimum(abs(tau - (tau @ cost) / cost.sum()), np.pi)
    loss = cost @ (2 * np.sin(apart / 2) ** 2)

    # R + λe, less that loss and the errors of quadrature and rounding.
    integrand = density * speed + multiplier * extra_lengths(velocity)
    value = (integrand @ WEIGHTS).sum()
    shaken = ((np.hypot(by_x, by_y) * (1 + abs(z)) * speed) @ WEIGHTS).sum()
    value -= loss + abs(integrand @ ERROR_WEIGHTS).sum()
    value -= ARITHMETIC * value + sys.float_info.epsilon * shaken
    if field.region is not None:  # the boundary was moved into the region by a margin
        bent = abs(np.diff(np.unwrap(curve.headings))).sum() + len(curve.touches)
        value -= field.region.margin * bent * total.max() * bool(curve.touches)
    if not multiplier:
        return float(value)
    if max_extra == math.inf:
        return _at_any_length(field, value, multiplier)
    return float(value - multiplier * max_extra)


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
