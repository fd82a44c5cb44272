"""The choice of route: list routes on a grid, relax each, then try the other side of near radars.

Everything here is in the canonical frame, with the limit given as an extra length.
"""

from collections.abc import Iterable

from variational.field.risk import Field
from variational.ritz.relax import Relaxed
from variational.routes.effort import Effort
from variational.routes.listing import list_routes
from variational.routes.pool import SPACING, Pool
from variational.routes.sides import try_other_sides

__all__ = ["EFFORT", "SPACING", "Effort", "find_routes"]

EFFORT = Effort()


def find_routes(field: Field, max_extra: float, tol: float, starts: Iterable[Relaxed]) -> Pool:
    """Search until one route stands out, or those left are within `tol` of each other.

    `starts` are the best splines under a shorter limit, if any are known.
    """
    pool = Pool(field, max_extra, EFFORT)
    for start in starts:
        pool.relax(start.control, start.multiplier)
    list_routes(pool)
    expanded: set[int] = set()
    try_other_sides(pool, expanded)
    while len(pool.contenders()) > 1 and pool.error > tol / 2:
        pool.sharpen()
        try_other_sides(pool, expanded)
    return pool
