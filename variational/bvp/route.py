"""The best path of one route, under a limit of any size: tight, vast, or absent."""

import math
import sys
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from variational.budget import Budget
from variational.bvp.attempts import solved
from variational.bvp.continuation import resized
from variational.bvp.diagnosis import ON_A_GRID, cause_of_failure, destination
from variational.bvp.error_estimate import Solution
from variational.bvp.refinement import ORDER, Task
from variational.bvp.zeros import Extrapolation, past_the_barrier
from variational.digits import rounded_down
from variational.errors import ConvergenceError, NoOptimum
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.field.tracing import traced
from variational.problem import Problem
from variational.proof.checker import is_proved
from variational.region.boundary import ENDS
from variational.region.tangents import shortest
from variational.ritz.relax import SPACING, Relaxed, Relaxer

# The work allowed for solving a route, and more for each vertex of its polyline at the usual `tol`.
SOLVE_WORK, VERTEX_WORK = 3e9, 2e6
# Routes are compared with the limit cut to at most this many times the size of the field.
HORIZON = 1e7
# No path is drawn longer than this many times the size: the rest of its risk is below rounding.
LONGEST = 1e13
# Nor so long that L falls by more than this many powers of ten, since L² must not underflow.
DECADES_OF_DECAY = 130
# Short of the horizon, routes are compared where this many digits of the risk are settled, and at
# no less than NEAREST_HORIZON sizes, where λ is too small to weaken the bound on the route.
SETTLED_DIGITS = 12
NEAREST_HORIZON = 1000
# The rounding part of the error varies with the mesh, so the tol advised is this many times it.
ROOM_FOR_ROUNDING = 4
USUAL_TOL = 1e-8
# The risk falls as the root of the slack in the limit. Within this many clearances of the shortest
# way round the shapes, their rounding may move it by over USUAL_TOL, and `error` then says so.
ALL_BUT_TAUT = 1e5
# With less than this many half-chords to spare, a radar on the shortest way is named in a failure.
SQUEEZED = 1e-4
# An infimum is given only if it is known to this share.
ROUGHEST_INFIMUM = 1e-4


def _too_near(rounding: float) -> ConvergenceError:
    return ConvergenceError(
        f"rounding of coordinates limits the accuracy of this risk to about {rounding:.0e}, as the "
        "path passes very near a radar or a sharp feature, compared with the distance between the "
        f"ends; use a tol of at least {ROOM_FOR_ROUNDING * rounding:.0e}"
    )


@dataclass(frozen=True)
class RouteSolver:
    """Solves from polylines under a problem's own limit, in the canonical frame."""

    problem: Problem
    field: Field
    tol: float

    @cached_property
    def relaxer(self) -> Relaxer:
        return Relaxer(self.field)

    @property
    def _decay(self) -> float:
        """L falls like this power of the distance, far from all radars; 0 if that is unknown."""
        known = self.field.subharmonic and len(self.field.radars)
        return float(self.field.radars[:, 3].min()) if known else 0.0

    @cached_property
    def max_extra(self) -> float:
        return self.field.frame.max_extra(self.problem.max_length)

    @cached_property
    def searched(self) -> float:
        """The e at which routes are compared. Going farther saves next to none of the risk."""
        # A loop out to the distance r costs r^(1 − n) more than one through infinity.
        far = 10 ** (SETTLED_DIGITS / max(self._decay - 1, 1))
        return min(self.max_extra, self.field.size * min(max(far, NEAREST_HORIZON), HORIZON))

    @property
    def bounded_extra(self) -> float:
        """The e that the proof allows. Beyond the horizon, a limit is as good as none."""
        return self.max_extra if self.max_extra == self.searched else math.inf

    def budget(self, usual: float) -> Budget:
        """So much work at the usual `tol`, and more for the finer mesh of a tighter one."""
        return Budget(usual * max(1, USUAL_TOL / self.tol) ** (1 / ORDER))

    def budget_for(self, guess: Relaxed) -> Budget:
        """The work allowed for solving a polyline's route."""
        return self.budget(SOLVE_WORK + VERTEX_WORK * len(guess.points) * guess.spacing / SPACING)

    def solve(
        self, guess: Relaxed, lower_bound: float = 0.0, budget: Budget | None = None
    ) -> Solution:
        """The solution in the route of a polyline that was relaxed at the limit `searched`."""
        budget = budget or self.budget_for(guess)
        task = Task(self.field, self.relaxer, self.searched, self.tol, budget)
        try:
            if guess.status == "vanishing":
                if (found := past_the_barrier(task, guess)).error < ROUGHEST_INFIMUM:
                    raise self._vanishes(found, lower_bound)
                guess = found.path if found.error == math.inf else guess
            solution = solved(task, guess)
            if solution.active and self.searched < self.max_extra and not self._endless:
                longest = min(LONGEST, 10 ** (DECADES_OF_DECAY / max(self._decay, 1)))
                task = replace(task, max_extra=min(self.max_extra, self.field.size * longest))
                longer = resized(task, guess, task.max_extra)
                solution = solved(task, replace(longer, status="exhausted"))
        except ConvergenceError as error:
            if cause := cause_of_failure(self.field, guess):
                raise ConvergenceError(f"the best path {cause}, or {ON_A_GRID}") from None
            raise self.failure(str(error)) from None
        return solution

    def optimum(self, solution: Solution, lower_bound: float = 0.0) -> Solution:
        """The solution, unless it shows that there is no best path or that `tol` is too tight."""
        if lower_bound > solution.risk * (1 + solution.error + solution.rounding):
            raise self.failure("its risk is below the lower bound, so one of the two is wrong")
        if solution.active and self.max_extra == math.inf:
            raise self._no_optimum(solution, lower_bound)
        if solution.error + solution.rounding > self.tol and not self._all_but_taut:
            raise _too_near(solution.rounding)
        return solution

    def check_ends(self, risk: float) -> None:
        """Refuse at once if rounding beside the ends forbids `tol` to any path below this risk.

        On its way out L falls below risk/2, and coordinates there are rounded as 2 is.
        """
        falls = np.maximum(self.field.sums.jet(as_rows(ENDS), 0, True)[0] - risk / 2, 0)
        rounding = 2 * sys.float_info.epsilon * float(falls.sum()) / risk
        # With no limit there may be no optimum, which is worth saying at a tight `tol` too.
        tol = self.tol if self.max_extra < math.inf else max(self.tol, USUAL_TOL)
        if self.field.subharmonic and rounding > 1.1 * tol:
            raise _too_near(rounding)

    def infimum(self, solution: Solution) -> float:
        """A solution's risk; or, if no limit holds it back, the risk that longer paths approach."""
        if not (solution.active and self.max_extra == math.inf):
            return solution.risk
        # R − R∞ goes as l^(1 − n), and its slope is −λ.
        length = 2 + solution.extra_length
        return solution.risk - solution.multiplier * length / max(self._decay - 1, 1)

    def failure(self, cause: str) -> ConvergenceError:
        """The error for a solve that found no answer, with what the user can do."""
        other = "a slightly different max_length" if self.max_extra < math.inf else "a max_length"
        advice = f"Try a looser tol or {other}, or {ON_A_GRID}"
        least = shortest(self.field.region)
        spare, radars = self.max_extra - (least.length - 2), self.field.radars_alone
        if spare < SQUEEZED and np.isinf(traced(radars, least.string, USUAL_TOL).risk).any():
            advice = (
                "The shortest way passes through a radar, and the limit leaves only "
                f"{spare * self.field.frame.unit:.1g} for going round it; use a larger max_length"
            )
        return ConvergenceError(f"no smooth path passed the checks: {cause}. {advice}")

    @property
    def _all_but_taut(self) -> bool:
        """Whether the limit is so near the shortest way round that its rounding moves the risk."""
        least = shortest(self.field.region)
        return 0 < 2 + self.max_extra - least.length < ALL_BUT_TAUT * least.clearance

    @property
    def _endless(self) -> bool:
        """Whether a path that still wants to be longer at the horizon always will."""
        return self.max_extra == math.inf and (self._decay >= 2 or not self.field.subharmonic)

    def _vanishes(self, found: Extrapolation, lower_bound: float) -> NoOptimum:
        unit, digits = self.field.frame.risk_unit, math.floor(-math.log10(2 * found.error))
        shorter = "a shorter" if self.max_extra < math.inf else "a"
        return NoOptimum(
            "there is no best path: the risk falls towards the infimum "
            f"{found.infimum * unit:.{digits}g} as the path {destination(self.field, found.path)}. "
            f"Hold it back with keep_in or {shorter} max_length; or, for a path that is only "
            "locally best, such as an orbit or a ray, give solve_route a polyline near it",
            found.infimum * unit,
            min(lower_bound, found.infimum) * unit,
        )

    def _no_optimum(self, solution: Solution, lower_bound: float) -> NoOptimum:
        frame = self.field.frame
        infimum = self.infimum(solution) * frame.risk_unit
        least = min(lower_bound * frame.risk_unit, infimum)
        proved = is_proved(least, infimum, self.tol)
        doubt = f" (not proved: another route may go as low as {rounded_down(least, 9)})"
        return NoOptimum(
            "with no max_length there is no best path: the risk is still falling at a length of "
            f"{(2 + solution.extra_length) * frame.unit:.1e}, towards the infimum {infimum:.9g}"
            f"{'' if proved or least <= 0 else doubt}; set max_length, or fence the path in "
            "with keep_in",
            infimum,
            least,
            proved,
        )
