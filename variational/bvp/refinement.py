"""Refines the mesh of a solution until its measured error is within the tolerance."""

import logging
import math
from dataclasses import dataclass

import numpy as np

from variational.bvp.collocation import System, collocate
from variational.bvp.error_estimate import Solution, measure
from variational.errors import ConvergenceError
from variational.field.plane import as_points, as_rows, extra_lengths
from variational.field.risk import Field
from variational.field.words import Rays
from variational.ritz.relax import Relaxed, Relaxer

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
# `solve_bvp` takes about a gigabyte here.
MAX_NODES = 400_000
# On the coarsest mesh a true solution has an error and a residual of about 1e-5.
NOT_A_SOLUTION = 1e-3


@dataclass(frozen=True)
class Task:
    """A boundary value problem: a field, a length of at most 2 + `max_extra`, and a tolerance.

    Where the length is free, λ is `multiplier`: 0, but for an arc that is part of a longer path.
    """

    field: Field
    relaxer: Relaxer
    max_extra: float
    tol: float
    multiplier: float = 0.0


def refine(task: Task, guess: Relaxed, extra_length: float | None) -> Solution:
    """Solve near a spline, with e equal to `extra_length`, or free if that is None."""
    if not guess.risk < math.inf:
        raise ConvergenceError("the first guess could not be relaxed into a smooth curve")
    nodes = _first_nodes(guess, extra_length is not None, task.tol)
    residual = RESIDUAL / nodes**3
    for _ in range(MAX_MESHES):
        splits = math.ceil(nodes * guess.spacing / task.relaxer.spacing)
        if splits * len(guess.control) > MAX_NODES:
            break
        curve, multiplier = collocate(
            System(task.field, guess, extra_length, task.multiplier),
            splits,
            max(residual, LEAST_RESIDUAL),
        )
        solution = measure(task.field, curve, multiplier, extra_length)
        logger.debug("a mesh of %d nodes has the error %.1e", len(curve.nodes), solution.error)
        if not solution.error < NOT_A_SOLUTION:
            raise ConvergenceError("the solution does not satisfy the Euler–Lagrange system")
        if _accurate(solution, task.tol) and solution.residual < NOT_A_SOLUTION:
            rays = Rays(task.field.radars)
            if rays.word(as_rows(curve.nodes)) != rays.word(guess.points):
                raise ConvergenceError("the solution jumped over a radar")
            return solution
        needed = SAFETY * (solution.error / task.tol) ** (1 / ORDER)
        nodes *= min(max(needed, LEAST_GROWTH), MOST_GROWTH)
        # This also sets when Newton's method stops, which may be the cause: so gain a digit.
        residual = min(residual / 10, RESIDUAL / nodes**3)
    raise ConvergenceError(f"a finer mesh did not bring the error within tol = {task.tol:g}")


def _first_nodes(guess: Relaxed, active: bool, tol: float) -> float:
    """The nodes to an interval that are expected to meet `tol`."""
    nodes = (NODES_IF_ACTIVE if active else NODES_IF_SLACK) + SPARE_NODES / len(guess.control)
    nodes = max(FEWEST_NODES, nodes * (REFERENCE_TOL / tol) ** (1 / ORDER))
    if not active or guess.multiplier < NEARLY_FREE * guess.least_density:
        swing = guess.extra_length - extra_lengths(np.diff(as_points(guess.control)[[0, -1]]))[0]
        nodes *= min(max(swing / SWING, 1), MAX_SENSITIVITY) ** (1 / ORDER)
    return float(nodes)


def _accurate(solution: Solution, tol: float) -> bool:
    """Whether the error is within `tol`, or within the rounding that no mesh can remove."""
    return solution.error <= max(tol - solution.rounding, solution.rounding)
