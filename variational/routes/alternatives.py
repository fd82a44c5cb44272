"""The runners-up: splines in the routes that come next after the best."""

import math
from collections.abc import Sequence

from variational.bvp.route import RouteSolver
from variational.ritz.relax import Relaxed
from variational.routes.budget import Budget
from variational.routes.levels import levels
from variational.routes.listing import Listing
from variational.routes.pool import Pool

# A route is of interest if its risk is at most this many times the best.
WITHIN = 10.0
# The graph orders routes only roughly, and some cannot meet the limit, so more are relaxed.
SURPLUS = 3
# Enough to list some hundreds of words.
LISTING_WORK = 3e8


def runners_up(solver: RouteSolver, known: Sequence[Relaxed], count: int) -> list[Relaxed]:
    """About the `count` best splines of distinct routes, given the best and any others `known`."""
    pool = Pool(solver, Budget.for_search(len(solver.field.radars)), within=WITHIN)
    for spline in known:
        pool.relax(spline.control, spline.multiplier, hold_route=True)
    if not pool.ranked() or not len(pool.field.radars):
        return []
    level = next((level for level in levels(pool) if level.resolved), None)
    if level is not None and level.graph.separates:
        ceiling = level.graph.ceiling(pool.ceiling, level.own)
        listing = Listing(level.graph, level.trees[level.own], ceiling, None, optimal=True)
        listing.run(pool.budget, LISTING_WORK, math.inf)
        for word in sorted(listing.values, key=listing.values.__getitem__)[: SURPLUS * count]:
            if pool.budget.left > 0:
                pool.examine(listing.polyline(word), level.own, hold_route=True)
    return pool.ranked()[:count]
