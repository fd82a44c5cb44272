"""The search for the best route, and as much of its proof as the effort allows."""

import logging
from collections.abc import Iterable
from contextlib import suppress

from variational.budget import OutOfWork
from variational.proof.checker import Proof
from variational.ritz.relax import Relaxed
from variational.search.choice import Chooser
from variational.search.detours import try_best_paths
from variational.search.levels import levels
from variational.search.pool import Pool
from variational.search.proving import Prover
from variational.search.start import grid_start

logger = logging.getLogger(__name__)

# The work allowed beyond the search proper, at an effort of 1.
PROOF_WORK = 1.2e9


def search(
    pool: Pool, proof: Proof, chooser: Chooser, starts: Iterable[Relaxed], effort: float
) -> bool:
    """Add the best route to the pool, and have the proof bound all others.

    The search proper ends with the routes of the first level of cells. Returns whether it got
    that far. The `effort` only says how much further to go: past that point, or past the search's
    own budget if that ends first.
    """
    budget, prover, complete = pool.budget, Prover(pool, proof, chooser), False
    budget.allowed += (further := effort * PROOF_WORK)
    with suppress(OutOfWork):
        pool.start, pool.risk = grid_start(pool.field, pool.solver.searched)
        logger.info("grid path: risk %.6g", pool.risk * pool.field.frame.risk_unit)
        for start in starts:
            pool.relax(start.points, start.multiplier)
        pool.examine(pool.start, 0.0)
        pool.solver.check_ends(pool.risk)
        if pool.field.subharmonic and not len(pool.field.radars):
            return True
        for level in levels(pool, proof):
            pool.examine(level.best_path(), level.tightest)
            if not prover.list_routes(level):
                try_best_paths(level, pool)
            if not complete and (pool.ranked() or pool.stuck):
                complete, budget.allowed = True, min(budget.allowed, budget.spent + further)
            if prover.close_routes():
                break
    return complete
