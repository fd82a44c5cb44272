"""The Ritz method with a density, where the second variation may be negative.

Newton's steps are damped (Levenberg–Marquardt) until their model is convex and they are short. A
spline has converged only where no damping is needed, which is Jacobi's condition. From a saddle it
steps along the direction of negative curvature.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from discrete.arrays import Floats, Points
from variational.field.plane import as_points, as_rows
from variational.field.risk import Field
from variational.ritz._kernels import respace
from variational.ritz.augmented import Penalty, QuadraticModel
from variational.ritz.relax import (
    EVEN,
    FAR,
    FEWEST_INTERVALS,
    LEAST_DENSITY,
    MAX_SPACINGS,
    MAX_STEP,
    MODEL_SAFETY,
    MOST_INTERVALS,
    ROUNDING,
    SMALLEST_SCALE,
    STILL,
    TOO_WIDE,
    Relaxed,
    Relaxer,
)
from variational.ritz.sliding import SlidingSpline, graded
from variational.ritz.stubs import stub_risk, trimmed, untrimmed

# Damping starts at this, changes by a factor, and gives up here. At 1 it matches the features.
LEAST_DAMPING, DAMPING_STEP, MOST_DAMPING = 1e-10, 4.0, 1e12
# ρ makes λ rise by this many times λ + L if e is twice the limit. It grows by that factor too.
PENALTY = 10.0
# λ is updated once a step is this short, and the limit is met when e is within this share of it.
SETTLING, LENGTH_ACCURACY = 0.1, 1e-5
# A spline has converged when a step would lower its value by less than this share.
LEAST_DECREASE = 1e-10
# It is given up if its value falls by less than this share in so many steps.
STALLED, STALL_STEPS = 1e-13, 12
# Or, in haste, if L has fallen to this share of its mean beside a zero.
NEAR_ZERO = 1e-3
# Work: a spline, and a point of it, each for every operation of the density and beside them.
SPLINE_WORK, OPERATION_WORK, POINT_WORK, POINT_OPERATION_WORK = 9e5, 2e4, 1500, 40


@dataclass(frozen=True, kw_only=True)
class DensityRelaxer(Relaxer):
    """A `Relaxer` for a field with a density. No step crosses a radar."""

    field: Field

    def fit(self, vertices: Floats) -> Floats | None:
        """Control points of a spline along a polyline; None if that meets a place without L."""
        z = as_points(vertices)
        # A path on cells that reach over the edge of the density's domain may have a vertex there.
        inside = ~np.isnan(self.field.user_density(z[1:-1], 0)[0])
        z = trimmed(self.field, np.concatenate([z[:1], z[1:-1][inside], z[-1:]]))
        z = z[np.append(True, np.diff(z) != 0)]
        for _ in range(2 * MAX_SPACINGS):
            steps = np.diff(z)
            middles = z[:-1] + steps / 2
            with np.errstate(all="ignore"):
                scales = graded(self.field.local_scale(middles, steps / abs(steps)), middles)
            counts = abs(steps) / (self.spacing * scales)
            if not (scales.min() > SMALLEST_SCALE and counts.sum() < MOST_INTERVALS):
                return None
            if counts.max() < 1:
                break
            z = np.insert(z, np.flatnonzero(counts >= 1) + 1, middles[counts >= 1])
        marks = np.concatenate([[0], np.cumsum(counts)])
        intervals = max(FEWEST_INTERVALS, math.ceil(marks[-1]))
        # A control point belongs at the mean of its three inner knots.
        knots = np.clip(np.arange(-2.0, intervals + 3), 0, intervals)
        wanted = np.convolve(knots, np.ones(3) / 3, "valid") * (marks[-1] / intervals)
        control: Points = np.interp(wanted, marks, z.real) + 1j * np.interp(wanted, marks, z.imag)
        control[[0, -1]] = z[[0, -1]]
        return as_rows(control)

    def smoothed(
        self, vertices: Floats, multiplier: float, max_extra: float
    ) -> tuple[Floats, float]:
        """The polyline as it is: damping lets each part of a spline move at its own pace."""
        return vertices, 0.0

    def relax(
        self,
        control: Floats,
        max_extra: float,
        *,
        multiplier: float = 0.0,
        cutoff: float = math.inf,
        use_all: bool = False,
        hasty: bool = True,
        least_multiplier: float = 0.0,
        max_work: float = math.inf,
    ) -> Relaxed:
        """Descend from a spline to a local minimum, as `Relaxer.relax` does."""
        run = _Descent(
            self, control, max_extra, multiplier, -math.inf if use_all else least_multiplier
        )
        stubs = stub_risk(self.field, control)
        converged = run.finish(cutoff - stubs if hasty else math.inf, max_work)
        spline, pull = run.spline, run.limit.pull(run.spline)
        risk = spline.risk + stubs + pull * (spline.extra_length - max_extra) * converged
        first, last = as_rows(untrimmed(self.field, as_points(control)[[0, -1]]))
        points = np.concatenate([[first], spline.points, [last]])
        measures = risk, spline.extra_length, pull, spline.least_density, self.spacing
        return Relaxed(
            spline.control, points, *measures, converged, converged, run.work, run.saddle
        )


class _Descent:
    """One run. `_expected` is the decrease that is left, as far as Newton's model can tell."""

    def __init__(
        self,
        relaxer: DensityRelaxer,
        control: Floats,
        max_extra: float,
        multiplier: float,
        lowest: float,
    ) -> None:
        self._relaxer, self.work, self._expected, self.saddle = relaxer, 0.0, math.inf, False
        self._damping, self._miss, self._stiffness = 0.0, math.inf, PENALTY
        self.spline = self._spline(control)
        self._respace(EVEN)
        self.limit = Penalty(max_extra, max(multiplier, lowest), 1.0, lowest)
        self._set_multiplier(self.limit.multiplier)

    @property
    def usable(self) -> bool:
        spline = self.spline
        return (
            spline.risk < math.inf
            and spline.least_density > LEAST_DENSITY
            and spline.least_scale > SMALLEST_SCALE
            and spline.span < MOST_INTERVALS * self._relaxer.spacing
        )

    def _spline(self, control: Floats) -> SlidingSpline:
        field, points = self._relaxer.field, 3 * len(control)
        self.work += SPLINE_WORK + points * (POINT_WORK + 10 * field.sum_work)
        self.work += len(field.tape.operations) * (OPERATION_WORK + points * POINT_OPERATION_WORK)
        return SlidingSpline(control, field)

    def _respace(self, widest: float = TOO_WIDE) -> None:
        """Make the intervals equal again in local scales, if they are far from it."""
        spacing = self._relaxer.spacing
        for _ in range(MAX_SPACINGS):
            spline = self.spline
            if not self.usable:
                return
            intervals = max(FEWEST_INTERVALS, math.ceil(spline.span / spacing))
            crowded = spline.rate.min() * TOO_WIDE**2 < spline.span / intervals
            if spline.widest < widest * spacing and not (crowded and widest == TOO_WIDE):
                return
            even = self._spline(respace(spline.control, spline.rate, intervals))
            if not even.risk < math.inf:
                return
            self.spline, widest = even, EVEN

    def _set_multiplier(self, multiplier: float) -> None:
        spline = self.spline
        # Far out, it is the L there that λ competes with.
        mean = spline.risk / (2 + self.limit.max_extra)
        size = abs(multiplier) + (spline.least_density if spline.extra_length > FAR else mean)
        penalty = self._stiffness * size / self.limit.max_extra
        self.limit = self.limit._replace(multiplier=multiplier, weight=max(penalty, 1e-300))

    def finish(self, cutoff: float, max_work: float) -> bool:
        """Descend until the spline converges, stalls, or will stay above `cutoff`."""
        values: list[float] = []
        while len(values) < self._relaxer.most_steps and self.usable and self.work <= max_work:
            values.append(value := self.limit.value(self.spline))
            if len(values) > STALL_STEPS and abs(values[-1 - STALL_STEPS] / value - 1) < STALLED:
                break
            state = self._advance()
            free = not (self.limit.pull(self.spline) or self.limit.lowest)
            decrease = value - self.limit.value(self.spline)
            if state == "converged" or (free and self._relaxer.is_flat(self.spline, decrease)):
                return True
            if state == "stuck" or value - MODEL_SAFETY * self._expected > cutoff:
                break
            # The way down to a zero of L is long, and what is left of it gains little.
            looking = cutoff < math.inf and len(values) % STALL_STEPS == 0
            if looking and self.spline.by_zero(NEAR_ZERO).any():
                break
        return False

    def _advance(self) -> Literal["moving", "converged", "stuck"]:
        spline, limit = self.spline, self.limit
        model, value = QuadraticModel(spline, limit), limit.value(spline)
        rounding = ROUNDING * (spline.risk + abs(limit.pull(spline)) * spline.extra_length)
        newton = model.solve(0.0, -model.slope)
        reach = math.inf if newton is None else spline.reach(newton)
        self._expected = math.inf
        if newton is not None and reach < SETTLING:
            self._expected = decrease = float(-newton @ model.slope)
            still = decrease < rounding * (LEAST_DECREASE / ROUNDING if reach < STILL else 1)
            if still and limit.miss(spline) < LENGTH_ACCURACY:
                self._try(newton, value + rounding)
                return "converged"
        if reach < MAX_STEP:
            self._damping = 0.0
        if not self._descend(model, value, rounding, convex=newton is not None):
            return "stuck"
        if reach < SETTLING:
            self._update_multiplier()
        self._respace()
        return "moving"

    def _try(self, step: Floats, ceiling: float) -> bool:
        trial = self._spline(self.spline.moved(step))
        if better := trial.risk < math.inf and self.limit.value(trial) < ceiling:
            self.spline = trial
        return better

    def _descend(
        self, model: QuadraticModel, value: float, rounding: float, *, convex: bool
    ) -> bool:
        """Take the least damped step that is short and goes down."""
        damping = self._damping / DAMPING_STEP**2
        damping = damping if damping > LEAST_DAMPING else 0.0
        while damping < MOST_DAMPING:
            step = model.solve(damping, -model.slope)
            if step is not None and (reach := self.spline.reach(step)) < MAX_STEP:
                self._damping = damping
                if not convex and reach < SETTLING:
                    self.saddle = True
                    plain = value + float(step @ model.slope) / 2 - rounding
                    if self._leave_saddle(model, damping, plain, step):
                        return True
                # Within a scale, a tail such as exp(−d²) can still rise like a wall.
                if any(self._try(step / DAMPING_STEP**k, value + rounding) for k in range(3)):
                    return True
                damping *= DAMPING_STEP**2
            damping = max(DAMPING_STEP * damping, LEAST_DAMPING)
        return False

    def _leave_saddle(
        self, model: QuadraticModel, damping: float, ceiling: float, step: Floats
    ) -> bool:
        direction = model.downhill(damping)
        direction *= MAX_STEP / self.spline.reach(direction)
        return any(self._try(step + direction / 8**k, ceiling) for k in range(3))

    def _update_multiplier(self) -> None:
        pull, miss = self.limit.pull(self.spline), self.limit.miss(self.spline)
        if miss > max(self._miss / 4, LENGTH_ACCURACY):
            self._stiffness *= PENALTY
        self._miss = miss
        self._set_multiplier(pull)
