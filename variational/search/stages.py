"""The search for the best route, and as much of its proof as the effort allows."""

import logging
import math
from collections.abc import Iterable

from discrete.arrays import Floats
from variational.proof.checker import Proof
from variational.ritz.relax import Relaxed
from variational.search.constrained import try_constrained
from variational.search.crowd import in_a_crowd, search_cells, search_grid
from variational.search.descents import search_with_density
from variational.search.detours import try_detours
from variational.search.levels import Level, levels
from variational.search.longer import try_longer_paths
from variational.search.pool import Pool
from variational.search.proving import MOST_PUNCTURES, Prover
from variational.search.start import grid_start

logger = logging.getLogger(__name__)

# The work allowed for the proof at an effort of 1.
PROOF_WORK = 1.5e9
# A wide search starts from this many of the best routes, at more multipliers and on a finer grid.
LEADERS = 3
# Its work goes as the square of the radars, so an effort of 1 pays for it among up to this many.
CROWD = 100
# Where no proof is in reach, finer cells only raise the bound a little, so they get this share.
HOPELESS = 0.05
# Each longer limit on the fine grid gets this many labels, which take under a tenth of a second.
FINE_LABELS = 50_000


def begin(pool: Pool, starts: Iterable[Relaxed]) -> None:
    """Put in the pool the first polylines: any `starts`, and that of the grid's best path."""
    grid = grid_start(pool.field, pool.solver.searched)
    pool.start, pool.risk = grid.vertices, grid.risk
    logger.info("grid path: risk %.6g", pool.risk * pool.field.frame.risk_unit)
    for start in starts:
        pool.relax(start.points, start.multiplier)
    pool.examine(grid.vertices, 0.0)
    pool.solver.check_ends(pool.risk)
    if in_a_crowd(pool):
        search_grid(pool, grid)


def search(pool: Pool, proof: Proof, effort: float) -> bool:
    """Add the best route to the pool, and have the proof bound all others.

    The search proper ends with the detours of the first level that is resolved, within the pool's
    own budget. All else is the proof's work, which may find a better route still. Returns false if
    a cap cut the search short.
    """
    if not pool.field.subharmonic:
        return search_with_density(pool, proof, effort)
    if not len(pool.field.radars):
        return True
    prover, budget, stages = Prover(pool, proof), pool.budget, levels(pool, proof)
    for_proof = PROOF_WORK * effort
    widely = effort > 0 and len(pool.field.radars) <= CROWD * max(1.0, math.sqrt(effort))
    for level in stages:
        pool.examine(level.best_path(), level.tightest)
        for_search = budget.switch(for_proof)
        if prover.attempt(level):
            return True
        for_proof = budget.switch(for_search)
        if level.resolved:
            _look_round(level, pool, widely=widely, leaders=LEADERS if widely else 1)
            if pool.ranked():
                break
    else:
        return False
    if widely and pool.max_extra < math.inf:
        _try_fine_grid(pool)
    if level.punctures_left(pool.ceiling) > MOST_PUNCTURES:
        for_proof *= HOPELESS
    complete = budget.switch(for_proof) > 0
    for level in stages:
        if prover.attempt(level):
            return True
        _look_round(level, pool, widely=widely, leaders=1)
    return complete


def _try_fine_grid(pool: Pool) -> None:
    """Examine the best paths of a fine grid, at the limit and a little beyond it."""

    def examine(vertices: Floats) -> bool:
        relaxed = pool.examine(vertices, pool.multiplier)
        relaxed = relaxed or pool.paths.get(pool.rays.word(vertices))
        return relaxed is not None and pool.is_too_long(relaxed)

    grid = grid_start(pool.field, pool.max_extra, fine=True)
    examine(grid.vertices)
    try_longer_paths(pool, grid, examine, FINE_LABELS)


def _look_round(level: Level, pool: Pool, *, widely: bool, leaders: int) -> None:
    """Examine the routes that look best at a level."""
    if in_a_crowd(pool):
        search_cells(pool, level)
    else:
        if level.graph.segments == 1:  # with more, the graph is too large to write out
            try_constrained(level, pool)
        try_detours(level, pool, widely=widely, leaders=leaders)
    logger.info("%d routes have been examined", len(pool.paths))
