"""Checks that a solution keeps to the route and the region, of which the system knows nothing."""

import numpy as np

from discrete.arrays import Floats, Points
from variational.errors import ConvergenceError
from variational.field.curve import Curve
from variational.field.plane import as_points, as_rows
from variational.field.risk import Field
from variational.field.words import Rays
from variational.proof.curves import SOLUTION_STRAY, keeps_to_region
from variational.region.boundary import Boundary

# A free arc may be this many half-chords behind the boundary.
DEPTH = 1e-11
# Near the boundary, a chord that strays from its arc is split into so many parts, so many times.
PARTS, MAX_SPLITS = 8, 8


def check_route(field: Field, guess: Floats, curve: Curve) -> bool:
    """Raise `ConvergenceError` unless a curve is in the region, and in a polyline's route.

    Returns false instead if it is behind a wall by so little that its mesh may be the cause.
    """
    rays = Rays(field.radars)
    if field.region is not None:
        depth = _depth(field.region.boundary, curve)
        if depth > max(DEPTH, field.region.boundary.resolution):
            if depth < SOLUTION_STRAY:
                return False
            raise ConvergenceError("the solution goes behind a wall")
        if not keeps_to_region(field, curve, SOLUTION_STRAY):
            raise ConvergenceError("the solution does not keep to the shapes")
        rays = Rays(field.radars[field.region.holds(as_points(field.radars[:, :2]))])
    if rays.word(as_rows(curve.nodes)) != rays.word(guess):
        raise ConvergenceError("the solution jumped over a radar")
    return True


def _depth(edges: Boundary, curve: Curve) -> float:
    """How far behind the boundary the free pieces go, to within half of DEPTH."""
    piece = np.flatnonzero(curve.ways[0] == 0)
    sagittas = abs((curve.sampled(2) * curve.sampled(1).conj()).imag / abs(curve.sampled(1))) / 8
    sagittas, first, width, deepest = sagittas.max(axis=1), np.zeros(len(piece)), 1.0, 0.0
    for _ in range(MAX_SPLITS):
        z: Points = curve.at(np.array([piece, piece]), np.array([first, first + width]))
        clearances = edges.nearest(z.ravel()).clearance.reshape(2, -1)
        near = clearances.sum(axis=0) <= 2 * abs(z[1] - z[0])
        fine = near & (sagittas[piece] * width**2 <= max(DEPTH, edges.resolution) / 2)
        a, b = z[:, fine]
        depths = edges.outside(a, b, clearances[:, fine])[3] if fine.any() else np.zeros(0)
        deepest = max(deepest, depths.max(initial=0), -clearances.min(initial=0))
        if deepest > max(DEPTH, edges.resolution) or not (rough := near & ~fine).any():
            break
        width /= PARTS
        piece = piece[rough].repeat(PARTS)
        first = (first[rough, None] + width * np.arange(PARTS)).ravel()
    return deepest
