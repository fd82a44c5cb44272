"""The choice of route: list routes on a grid, relax each, then try the other side of near radars.

Everything here is in the canonical frame, with the length limit given as an excess over the chord.
"""

from collections.abc import Iterable

from variational.field import Field
from variational.lattice import Relaxed
from variational.search.effort import Effort
from variational.search.listing import list_routes
from variational.search.pool import SPACING, Pool
from variational.search.sides import try_other_sides

__all__ = ["EFFORT", "SPACING", "Effort", "find_routes"]

EFFORT = Effort()


def find_routes(field: Field, max_excess: float, tol: float, starts: Iterable[Relaxed]) -> Pool:
    """Search until one route stands out, or those left are within `tol` of each other.

    `starts` are the best splines under a shorter limit, if any are known.
    """
    pool = Pool(field, max_excess, EFFORT)
    for start in starts:
        pool.relax(start.control, start.multiplier)
    list_routes(pool)
    expanded: set[int] = set()
    try_other_sides(pool, expanded)
    while len(pool.contenders()) > 1 and pool.error > tol / 2:
        pool.sharpen()
        try_other_sides(pool, expanded)
    return pool
