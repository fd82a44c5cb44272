"""Refuses a density that jumps where the best path goes, and offers a smooth one.

At a jump the path has a corner, or runs along it, and the Euler–Lagrange system does not hold.
Newton's method cannot feel a jump, so the search is made with each step smoothed.
"""

import numpy as np

from variational.bvp.dead_ends import ON_A_GRID, jump_near
from variational.bvp.route import RouteSolver
from variational.contact.relax import any_relaxer
from variational.errors import ConvergenceError
from variational.field.plane import as_points
from variational.field.risk import PROBES, Field
from variational.proof.checker import Proof
from variational.search.budget import Budget
from variational.search.descents import marks, search_with_density
from variational.search.pool import Pool
from variational.search.start import grid_start

# The width of a smoothed step in half-chords. A path that it bends passes within REACH of it.
WIDTH = 1e-3
REACH = 10 * WIDTH


def refuse_jumps(solver: RouteSolver) -> None:
    """Raise `ConvergenceError` if the best path meets a jump that can be smoothed."""
    problem, field = solver.problem, solver.field
    if not field.tape.may_jump:
        return
    from variational.density.jumps import smoothed  # only a density needs SymPy

    density = smoothed(
        field.density, as_points(field.frame.outward(PROBES)), WIDTH * field.frame.unit
    )
    if density == field.density:
        return
    try:
        smooth = Field.of(problem := problem.replace(density=density))
        pool = Pool(
            RouteSolver(problem, smooth, any_relaxer(smooth), solver.tol),
            Budget.for_search(len(field.radars)),
        )
        pool.start, pool.risk, *_ = grid_start(smooth, solver.searched)
    except (ValueError, ConvergenceError):  # a branch has no value on the other side
        return
    pool.examine(pool.start, 0.0)
    search_with_density(pool, Proof(smooth, pool.max_extra, pool.budget), 0)
    for best in pool.ranked()[:1]:
        z = marks(best.points)
        # An end may lie on a jump, if the path leaves it.
        z = z[np.minimum(abs(z - 1), abs(z + 1)) > 5 * REACH]
        if jump := jump_near(field, z, REACH):
            raise ConvergenceError(
                f"the best path meets a jump in the density, where it is not smooth: {jump}. Use "
                f"{density} instead, which makes each step about {WIDTH * field.frame.unit:.1g} "
                f"wide, or {ON_A_GRID}"
            )
