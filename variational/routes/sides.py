"""Passes each near radar on its other side, which a grid may be too coarse to judge."""

import math

import numpy as np

from discrete.arrays import Floats
from variational.field.plane import as_points, as_rows
from variational.routes.pool import Pool

# Without its own push a radar would be on the path's other side if push/distance > 1/(1 + n).
# That is a linear estimate, so a quarter of the push is enough to be tried.
PUSH = 0.25


def try_other_sides(pool: Pool, expanded: set[int]) -> None:
    """Try the neighbours of the leading routes, until those are all in `expanded`."""
    while fresh := [route for route in pool.leaders() if pool.key(route) not in expanded]:
        route, bound = fresh[0], pool.bound
        nearest, push = pool.relaxer.pushes(route)
        push *= 1 + PUSH * pool.field.radars[:, 3]
        for radar in np.argsort(-push)[: np.count_nonzero(push > PUSH)]:
            place = complex(*pool.field.radars[radar, :2])
            tent = _other_side(route.points, place, nearest[radar], pool.max_extra)
            pool.examine(tent, route.multiplier)
            if pool.bound < bound * (1 - pool.error):
                break  # the better route's neighbours come first
        else:
            expanded.add(pool.key(route))


def _other_side(points: Floats, radar: complex, nearest: int, max_extra: float) -> Floats:
    """The polyline, with a tent over the radar in place of the part nearest to it."""
    z = as_points(points).copy()
    offset = radar - z[nearest]
    along = np.concatenate([[0], np.cumsum(abs(np.diff(z)))])
    # A tight limit allows only gentle slopes.
    width = 1.5 * abs(offset) / min(1.0, 3 * math.sqrt(max_extra))
    keep = abs(along - along[nearest]) > width
    keep[[0, nearest, -1]] = True
    z[nearest] += 1.7 * offset
    return as_rows(z[keep])
