"""Limits of every size: equal to the chord, vast, or absent."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from variational.errors import ConvergenceError, NoOptimum
from variational.field import Field
from variational.lattice import Relaxed, Relaxer
from variational.problem import Problem
from variational.smooth.audit import Solution
from variational.smooth.polish import Polisher

# Routes are compared with the limit cut to at most this many times the size of the field.
HORIZON = 1e7
# No path is drawn longer than this many times the size: the rest of its risk is below rounding.
LONGEST = 1e13


@dataclass(frozen=True)
class Limit:
    """Polishes splines under a problem's own limit, in the canonical frame."""

    problem: Problem
    field: Field
    relaxer: Relaxer
    tol: float

    @property
    def _decay(self) -> float:
        """L falls like this power of the distance, far from all radars; 0 if that is unknown."""
        known = self.field.density is None and len(self.field.radars)
        return float(self.field.radars[:, 3].min()) if known else 0.0

    @cached_property
    def _given(self) -> float:
        return self.field.frame.max_excess(self.problem.max_length)

    @cached_property
    def searched(self) -> float:
        """The excess at which routes are compared. Going farther saves under 1e-12 of the risk."""
        # A loop out to the distance r costs r^(1 − n) more than one through infinity.
        far = 10 ** (12 / max(self._decay - 1, 1))
        return min(self._given, self.field.size * min(max(far, 100), HORIZON))

    def polish(self, guess: Relaxed) -> Solution:
        """The solution in the route of a spline that was relaxed at the excess `searched`."""
        try:
            solution = self._at(self.searched).polish(guess)
            if solution.active and self.searched < self._given and not self._endless:
                # L² must not underflow out there.
                longest = self.field.size * min(LONGEST, 10 ** (130 / max(self._decay, 1)))
                polisher = self._at(min(self._given, longest))
                solution = polisher.polish(polisher.resized(guess, polisher.max_excess))
        except ConvergenceError as error:
            raise self.failure(str(error)) from None
        return solution

    def optimum(self, solution: Solution) -> Solution:
        """The solution, unless it shows that there is no best path or that `tol` is too tight."""
        if solution.active and self._given == math.inf:
            raise self._no_optimum(solution)
        if solution.error + solution.rounding > self.tol:
            raise ConvergenceError(
                f"rounding of coordinates limits the accuracy of this risk to about "
                f"{solution.rounding:.0e}, as the path passes very near a radar; use a tol of at "
                f"least {4 * solution.rounding:.0e}"
            )
        return solution

    def straight(self) -> Solution:
        """The chord, with λ = 0 if it solves system (9) and λ = ∞ if only the limit holds it."""
        if not self.problem.chord:
            return Solution.point()
        solution = self.optimum(self._at(0.0).straight())
        z = solution.curve.sampled(0).ravel()
        density, along, across = self.field(z, 1)
        # Sideways pulls that cancel leave a rounding error of the size of any one of them.
        pull = np.hypot(along, density / self.field.local_scale(z))
        held = bool(np.any(abs(across) > 1e-13 * pull))
        return replace(solution, multiplier=math.inf if held else 0.0, active=held)

    def failure(self, cause: str) -> ConvergenceError:
        """The error for a solve that found no answer, with what the user can do."""
        advice = "Try a looser tol or a slightly different max_length"
        if self.field.density is not None:
            advice = "Check that the density is smooth and positive, or set a shorter max_length"
        return ConvergenceError(f"no smooth path passed the checks: {cause}. {advice}")

    def _at(self, max_excess: float) -> Polisher:
        return Polisher(self.field, self.relaxer, max_excess, self.tol)

    @property
    def _endless(self) -> bool:
        """Whether a path that still wants to be longer at the horizon always will."""
        return self._given == math.inf and (self._decay >= 2 or self.field.density is not None)

    def _no_optimum(self, solution: Solution) -> Exception:
        frame, length = self.field.frame, 2 + solution.excess
        falling = f"the risk is still falling at a length of {length * frame.unit:.1e}"
        # R − R∞ goes as l^(1 − n), and its slope is −λ.
        rest = solution.multiplier * length / max(self._decay - 1, 1)
        infimum = (solution.risk - rest) * frame.risk_unit
        return NoOptimum(
            f"with no max_length there is no best path: {falling}, towards the infimum "
            f"{infimum:.9g}; set max_length",
            infimum,
        )
