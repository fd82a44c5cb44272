"""Turns a relaxed spline into a solution that has passed every check, or raises."""

import math
from dataclasses import dataclass, replace

import numpy as np

from variational.errors import ConvergenceError
from variational.field import Field
from variational.frame import as_points, as_rows
from variational.lattice import Relaxed, Relaxer, Winding
from variational.smooth.audit import Solution, audit
from variational.smooth.bvp import collocate
from variational.smooth.curve import Curve

# λ/L this close to 0 has no sign that the mesh can tell. Calling it 0 costs only its square.
NO_SIGN = 1e-8
# A true solution strays from system (9) by about 1e-5 on the coarsest mesh.
MOST_RESIDUAL = 1e-3
MOST_NODES = 400_000
# A spline that swings out this many times the size of the field is no guide to its free length.
FAR = 1e3


@dataclass(frozen=True)
class Polisher:
    """Solves system (9) in the route of a spline, with the length at most `max_excess` over 2."""

    field: Field
    relaxer: Relaxer
    max_excess: float
    tol: float

    def polish(self, guess: Relaxed) -> Solution:
        """Try the spline itself, then finer ones, then continuation in the length."""
        relaxer = replace(self.relaxer, hold_route=True)
        if guess.multiplier <= 0 and guess.excess > FAR * self.field.size:
            return self._continued(guess)
        for _ in range(2):
            try:
                return self._active_or_slack(guess)
            except ConvergenceError:
                relaxer = replace(relaxer, spacing=relaxer.spacing / 2)
                guess = relaxer.relax(guess.control, self.max_excess, multiplier=guess.multiplier)
        try:
            return self._active_or_slack(guess)
        except ConvergenceError:
            return self._continued(guess)

    def _active_or_slack(self, guess: Relaxed) -> Solution:
        """Try the case that the spline suggests, and the other if λ < 0 or the path is too long."""
        if guess.multiplier <= 0:
            free = self._accurate(guess, None)
            if free.excess <= self.max_excess:
                return free
        held = self._accurate(guess, self.max_excess)
        if held.multiplier >= -NO_SIGN * held.least_density:
            return replace(held, multiplier=max(held.multiplier, 0.0))
        if guess.multiplier > 0:
            free = self._accurate(guess, None)
            if free.excess <= self.max_excess:
                return free
        raise ConvergenceError("the limit came out neither active nor slack")

    def _continued(self, guess: Relaxed) -> Solution:
        """Prescribe the length, and move it until λ = 0 or it meets the limit.

        This is well posed where the free length is not: a path that swings very far out hardly
        feels how far. λ/L is then linear in 1/length, which the secant method is given.
        """
        excess, previous = min(guess.excess, self.max_excess), None
        for _ in range(25):
            if not 0 < excess < math.inf:
                break
            guess = self.resized(guess, excess, use_all=True)
            held = self._accurate(guess, excess)
            tilt, inverse = held.multiplier / held.least_density, 1 / excess
            if excess == self.max_excess and tilt >= -NO_SIGN:
                return replace(held, multiplier=max(held.multiplier, 0.0))
            if previous is None or previous[0] == tilt:
                proposal = inverse * (0.9 if tilt > 0 else 1.1)
            else:
                proposal = inverse - tilt * (inverse - previous[1]) / (tilt - previous[0])
                if abs(tilt) < NO_SIGN and abs(proposal / inverse - 1) < 0.01:
                    return replace(held, multiplier=0.0, active=False)
            previous = tilt, inverse
            excess = min(1 / min(max(proposal, inverse / 30), 3 * inverse), self.max_excess)
        raise ConvergenceError("continuation in the length did not reach λ = 0 or the limit")

    def resized(self, guess: Relaxed, excess: float, *, use_all: bool = False) -> Relaxed:
        """Relax a spline under another limit.

        Far from every radar a path is a loop on two straight legs, and has the same shape at any
        size. Scaling the loop spares hundreds of Newton steps.
        """
        relaxer, control = replace(self.relaxer, hold_route=True), guess.control
        z, multiplier = as_points(guess.points), guess.multiplier
        depth = np.log(np.maximum(abs(z) / self.field.size, 1))
        if depth.max() > 2.5 and (factor := excess / guess.excess) > 0.3:
            part = np.clip((depth / depth.max() - 0.3) / 0.4, 0, 1)
            if (scaled := relaxer.fit(as_rows(z * factor**part))) is not None:
                control, multiplier = scaled, 0.0
        return relaxer.relax(control, excess, multiplier=multiplier, use_all=use_all)

    def _accurate(self, guess: Relaxed, excess: float | None) -> Solution:
        """Refine the mesh until the measured error is within the tolerance."""
        if not guess.risk < math.inf:
            raise ConvergenceError("the first guess could not be relaxed into a smooth curve")
        # Collocation is of fourth order. For 1e-8 an interval of the first spline needs 5 nodes, or
        # 8 to meet a limit. Another 60 in all cost little, and spare a short spline a second try.
        nodes = (5 if excess is None else 8) + 60 / len(guess.control)
        nodes = max(4, nodes * (1e-8 / self.tol) ** 0.25)
        # The length of a far swing is as many times more sensitive as it is longer.
        if excess is None or guess.multiplier < 1e-3 * guess.least_density:
            nodes *= min(max(guess.excess / 3, 1), 1e4) ** 0.25
        residual = 0.02 / nodes**3  # just above what that mesh gives, so it is seldom split again
        for _ in range(5):
            splits = math.ceil(nodes * guess.spacing / self.relaxer.spacing)
            if splits * len(guess.control) > MOST_NODES:
                break
            curve, multiplier = collocate(self.field, guess, excess, splits, residual)
            solution = audit(self.field, curve, multiplier, excess)
            if not solution.error < 1e-3:
                raise ConvergenceError("the solution does not satisfy system (9)")
            if _good_enough(solution, self.tol) and solution.residual < MOST_RESIDUAL:
                winding = Winding(self.field.radars)
                if winding.key(as_rows(curve.nodes)) != winding.key(guess.points):
                    raise ConvergenceError("the solution jumped over a radar")
                return solution
            nodes *= min(max(1.3 * (solution.error / self.tol) ** 0.25, 1.5), 4)
            # This also sets when Newton's method stops, which may be the cause of the error.
            residual = min(residual / 10, 0.02 / nodes**3)
        raise ConvergenceError(f"a finer mesh did not bring the error within tol = {self.tol:g}")

    def straight(self) -> Solution:
        """The chord itself, measured. It need not satisfy system (9)."""
        control = self.relaxer.fit(np.array([(-1.0, 0.0), (1.0, 0.0)]))
        if control is None:
            raise ConvergenceError("the chord passes within rounding of a radar")
        x = as_points(control).real
        for _ in range(10):
            curve = Curve.through(x.astype(complex), 0 * x, 0 * x)
            solution = audit(self.field, curve, None, None)
            if _good_enough(solution, self.tol):
                return solution
            x = np.interp(np.arange(2 * len(x) - 1) / 2, np.arange(len(x)), x)
        raise ConvergenceError(f"the risk of the chord did not settle within tol = {self.tol:g}")


def _good_enough(solution: Solution, tol: float) -> bool:
    """Whether the error is within `tol`, or within the rounding that no mesh can remove."""
    return solution.error <= max(tol - solution.rounding, min(solution.rounding, tol))
