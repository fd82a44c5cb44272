"""Refines the mesh of a solution until its measured error is within the tolerance."""

import logging
import math
from dataclasses import dataclass

from variational.budget import Budget
from variational.bvp.chain import chain_of
from variational.bvp.chain_solver import ChainSolver, Mesh
from variational.bvp.error_estimate import Solution, measure
from variational.bvp.trespass import check_route
from variational.errors import ConvergenceError
from variational.field.curve import Curve
from variational.field.risk import Field
from variational.ritz.relax import FAR, Relaxed, Relaxer

logger = logging.getLogger(__name__)

# Collocation is of fourth order, so the error falls as this power of the number of nodes.
ORDER = 4
# Nodes to an interval of the first spline that give an error of REFERENCE_TOL, as measured.
# Meeting a limit takes more, since a miss of the length counts in full.
REFERENCE_TOL = 1e-8
NODES_IF_SLACK, NODES_IF_ACTIVE = 5, 7
# This many more in all cost little, and spare a short spline a second mesh.
SPARE_NODES = 60
# With fewer to an interval, the error estimate is not yet in its asymptotic range.
FEWEST_NODES = 4
# A path is all but free if λ is below this share of L. Its length is then the more sensitive the
# farther it swings out: in proportion to e from SWING on, until rounding takes over.
NEARLY_FREE = 1e-3
SWING, MAX_SENSITIVITY = 3, 1e4
# With k nodes to an interval, `solve_bvp` gets this over k³ as its tolerance. A looser one stops
# its Newton steps before the limit is met, and a tighter one has it add nodes.
RESIDUAL = 0.002
# It accepts none below this.
LEAST_RESIDUAL = 2.3e-14
# A new mesh aims this far past the predicted need, and grows by a factor within these bounds.
SAFETY, LEAST_GROWTH, MOST_GROWTH = 1.3, 1.5, 4
# Five meshes can lower the error by 4¹⁶, so an error that outlasts them is not the mesh's.
MAX_MESHES = 5
# A chain with contacts meets the limit to this share of `tol`.
LIMIT_SHARE = 0.1
# On the coarsest mesh a true solution has an error and a residual of about 1e-5.
NOT_A_SOLUTION = 1e-3


@dataclass(frozen=True)
class Task:
    """A boundary value problem: a field, a length of at most 2 + `max_extra`, and a tolerance."""

    field: Field
    relaxer: Relaxer
    max_extra: float
    tol: float
    budget: Budget


def refine(task: Task, guess: Relaxed, extra_length: float | None) -> Solution:
    """Solve near a polyline, with e equal to `extra_length`, or free if that is None."""
    chain = chain_of(task.relaxer, task.field, guess)
    solver = ChainSolver(
        chain, _first_mesh(guess, extra_length is not None, task.tol), task.tol, task.budget
    )
    multiplier, before, grazed = guess.multiplier, math.inf, False
    for _ in range(MAX_MESHES):
        if extra_length is None:
            curves, multiplier = solver.at(0.0), 0.0
        else:
            curves, multiplier = _with_length(task, solver, guess, extra_length, multiplier)
        solution = measure(task.field, chain, curves, multiplier, extra_length)
        logger.debug("%d nodes give the error %.1e", len(solution.curve.nodes), solution.error)
        # An error that a finer mesh does not halve is that of a wrong contact.
        if not solution.error < min(NOT_A_SOLUTION, before / 2):
            raise ConvergenceError("the solution does not satisfy the Euler–Lagrange system")
        needed, before = SAFETY * (solution.error / task.tol) ** (1 / ORDER), solution.error
        if _accurate(solution, task.tol) and solution.residual < NOT_A_SOLUTION:
            if check_route(task.field, guess.points, solution.curve):
                return solution
            if grazed:
                raise ConvergenceError("the solution goes behind a wall")
            # An arc that just grazes a corner needs a finer mesh for its place than for its risk.
            grazed, needed, before = True, math.inf, math.inf
        growth, (nodes, spare, residual) = min(max(needed, LEAST_GROWTH), MOST_GROWTH), solver.mesh
        # This also sets when Newton's method stops, which may be the cause: so gain a digit.
        residual = max(residual / max(10, growth**3), LEAST_RESIDUAL)
        solver.mesh = Mesh(growth * nodes, growth * spare, residual)
    raise ConvergenceError(f"a finer mesh did not bring the error within tol = {task.tol:g}")


def _with_length(
    task: Task, solver: ChainSolver, guess: Relaxed, extra_length: float, multiplier: float
) -> tuple[list[Curve], float]:
    if not solver.groups:
        raise ConvergenceError("it has no free arc with which to meet the limit")
    alone = len(solver.groups) == 1 and not any(link.line for link in solver.chain.links)
    if alone or extra_length > FAR * task.field.size:
        return solver.by_longest(extra_length, multiplier)
    price = max(multiplier, guess.risk / (2 + extra_length))
    allowed = LIMIT_SHARE * task.tol * guess.risk / price
    return solver.by_secant(extra_length, multiplier, guess.compliance, allowed)


def _first_mesh(guess: Relaxed, active: bool, tol: float) -> Mesh:
    """That which is expected to meet `tol`."""
    factor = (REFERENCE_TOL / tol) ** (1 / ORDER)
    if not active or guess.multiplier < NEARLY_FREE * guess.least_density:
        factor *= min(max(guess.extra_length / SWING, 1), MAX_SENSITIVITY) ** (1 / ORDER)
    nodes = max(FEWEST_NODES, factor * (NODES_IF_ACTIVE if active else NODES_IF_SLACK))
    return Mesh(nodes, factor * SPARE_NODES, max(RESIDUAL / (nodes + factor) ** 3, LEAST_RESIDUAL))


def _accurate(solution: Solution, tol: float) -> bool:
    """Whether the error is within `tol`, or within the rounding that no mesh can remove."""
    return solution.error <= max(tol - solution.rounding, solution.rounding)
