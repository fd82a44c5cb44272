"""The search in a crowd: a few starts, each improved by its own detours.

If the limit is of no account, one start is enough. Otherwise the best route may only just meet it,
and be hidden at every λ. So the MLSA is run at some `longer` limits too.
"""

import math

from discrete import constrained_shortest_path
from discrete.arrays import Floats
from variational.search.constrained import constrained_paths
from variational.search.detours import try_detours
from variational.search.levels import Level
from variational.search.longer import try_longer_paths
from variational.search.pool import Pool
from variational.search.sidetracks import Source, on_cells, on_grid
from variational.search.splices import Tried, try_splices
from variational.search.start import Start

# So many whole routes that all but tie with the best are improved too.
RIVALS = 2
# A start is improved if its risk is within this factor of the best.
HOPEFUL = 1.04
# The work allowed for detours that are relaxed whole, and more for each radar.
WIDE_WORK, WIDE_RADAR_WORK = 6e8, 2e5


def in_a_crowd(pool: Pool) -> bool:
    """Whether the radars are many, and the best path known is one polyline among them alone."""
    field = pool.field
    return field.sums.crowded and field.region is None and field.subharmonic and bool(pool.ranked())


def search_grid(pool: Pool, grid: Start) -> None:
    """Search the first grid."""
    source, tried = on_grid(pool, grid), Tried()
    for vertices in try_splices(pool, source, tried)[:RIVALS]:
        _improve(pool, vertices, source, tried)
    free = constrained_shortest_path(grid.graph, 0, grid.target, math.inf)
    pool.limit_matters = free.weight > pool.max_extra
    if pool.limit_matters:
        try_longer_paths(pool, grid, lambda vertices: _improve(pool, vertices, source, tried))


def search_cells(pool: Pool, level: Level) -> None:
    """Search a level of the cells."""
    source, tried = on_cells(pool, level), Tried()
    try_splices(pool, source, tried)
    if pool.limit_matters and level.graph.segments == 1:
        for vertices in constrained_paths(level, pool):
            _improve(pool, vertices, source, tried)
        # A route that is hidden at the path's own λ shows at another, but must be relaxed whole.
        allowed, risk = WIDE_WORK + WIDE_RADAR_WORK * len(pool.field.radars), pool.risk
        rest = max(pool.budget.left - allowed, 0)
        pool.budget.switch(pool.budget.left - rest)
        try_detours(level, pool, widely=True, leaders=1)
        pool.budget.switch(pool.budget.left + rest)
        if pool.risk < risk:
            try_splices(pool, source, tried)


def _improve(pool: Pool, vertices: Floats, source: Source, tried: Tried) -> bool:
    """Improve a start in a pool of its own, where the best route cannot outshine it.

    Returns whether its route is too long.
    """
    if pool.is_settled(pool.rays.word(vertices)):
        return False
    own = Pool(pool.solver, pool.budget)
    own.risk = HOPEFUL * pool.risk
    path = own.examine(vertices, pool.multiplier)
    if own.risk < HOPEFUL * pool.risk:
        try_splices(own, source, tried)
        pool.relax(own.ranked()[0].points, own.ranked()[0].multiplier)
    return path is None or pool.is_too_long(path)
