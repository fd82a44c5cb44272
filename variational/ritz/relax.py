"""Pulls a polyline into the spline of least risk near it: the Ritz method, by Newton steps.

This ranks routes at a small part of the cost of a boundary value problem, and gives that problem
a start from which Newton's method converges. It works in the canonical frame.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from discrete.arrays import Floats
from variational.field._kernels import Sums
from variational.field.curve import Curve
from variational.field.plane import as_points, extra_lengths
from variational.ritz._kernels import Spline, respace, shorten, trace
from variational.ritz.multiplier import step_to_length, step_within_limit
from variational.ritz.sliding import SlidingSpline

# Control points, or in a region a `contact.chain.Chain` of splines.
Control = Any

FEWEST_INTERVALS = 8
MOST_INTERVALS = 20_000
# Nearer to a radar than this, the rounding of coordinates swamps the shape of the path.
SMALLEST_SCALE = 1e-12
# Derivatives of the Euler–Lagrange system hold L², which must not underflow.
LEAST_DENSITY = 1e-150
# A point moves by at most this part of its distance to a radar, so it cannot jump one.
MAX_STEP = 0.5
# After moving this many local scales a spline is spaced afresh.
DRIFT = 0.2
# Enough steps and spacings to grow a loop from 1 to 1e12, or to bring it as close to a radar.
MOST_STEPS = 600
# A radar that bends the path by less than this part of a step may be crossed in that step.
FAINT = 0.1
# A spline has converged when a step would move it by less than this many local scales, and lower
# its risk by less than this share. Both are below the error of the coarsest spline.
STILL, LEAST_DECREASE = 2e-3, 1e-7
# A free path that swings out this many times the size of the field hardly feels how far it goes.
# Its spline would creep for hundreds of steps, so it stops at a decrease of FLAT of the risk.
FAR, FLAT = 1e3, 1e-9
# When steps are short the quadratic model holds. What is left to gain is taken as at most this
# many times what it predicts.
MODEL_SAFETY = 8
# A path slides off a radar in steps of 1/n local scales, so a step below this over n is not that.
SLIDING = 0.7
# Even that slide gains only 2n/(n − 1) times what the model predicts, which is this at n = 2.
# For smaller n it is no bound, but it gave up no winning detour in seeded crowds with n = 1.
SLIDE_GAIN = 4
# Intervals are spaced afresh at twice their intended length, until none is 1.5 times it.
TOO_WIDE, EVEN = 2, 1.5
# Each spacing looks about ten times closer at a radar, so this many reach SMALLEST_SCALE.
MAX_SPACINGS = 30
# A step that fails at 1/4000 of its length has a wrong direction, not a wrong length.
MAX_HALVINGS = 12
# Parts of the path too faint to show in the sum must still move, so this rounding is forgiven.
ROUNDING = 1e-12
# Curve shortening works on edges this many intervals long, for speed. It ends when no vertex moves
# by more than SMOOTH edges, or at MAX_SWEEPS, enough to smooth some ten edges at every scale.
EDGE, SMOOTH, MAX_SWEEPS = 1.5, 0.05, 100
# In a crowd a sweep costs nearly as much as a Newton step, and the gaps leave little to smooth.
CROWDED_SWEEPS = 6
# Smoothing undoes the loops that stall Newton's method, so it gets this many tries.
MAX_ROUNDS = 3
# A sweep that makes e this many times both the limit and its first value is taken back, and λ is
# raised by the factor TIGHTEN, or a power of it in a steep field.
OVERSHOOT, TIGHTEN = 1.5, 3
# Work, in the units of `proof.work`: a Newton step, a sweep, and a point beside its radars.
STEP_WORK, SWEEP_WORK, POINT_WORK = 4e4, 1e4, 400


@lru_cache(maxsize=4)
def _faintest(sums: Sums, max_extra: float) -> float:
    """About the least L within reach of a path."""
    x, y, sigma, n = sums.radars.T
    return float((sigma * (np.hypot(x, y) + 1 + max_extra / 4) ** -n).sum())


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A spline, with an estimate of the least risk in its route under the limit.

    Unless it is `converged`, the descent was given up: `risk` is then a rough value at best, though
    the spline may be `stationary` at its own λ. It has `stalled` unless it only ran out of steps.
    A chain of splines comes with its `curve`.
    """

    control: Control
    points: Floats
    risk: float
    extra_length: float
    multiplier: float
    least_density: float
    spacing: float
    stationary: bool
    converged: bool
    work: float
    passed_saddle: bool = False
    stalled: bool = False
    curve: Curve | None = None


@dataclass(frozen=True)
class Relaxer:
    """The field to relax paths in.

    `spacing` is the length of a spline interval in local scales. With `hold_route`, not even the
    faintest radar is crossed. `sum_work` is that of summing the radars at a point. A descent that
    looks set to end above the risk `hopeless` is given up, however long its steps still are.
    """

    sums: Sums
    spacing: float
    hold_route: bool = False
    sum_work: float = 0.0
    most_steps: int = MOST_STEPS
    most_sweeps: int = MAX_SWEEPS
    hopeless: float = math.inf

    @property
    def radars(self) -> Floats:
        return self.sums.radars

    def fit(self, vertices: Floats) -> Control:
        """Control points of a spline along a polyline; None if that runs through a radar."""
        vertices = np.ascontiguousarray(vertices)
        return trace(vertices, self.sums, self.spacing, FEWEST_INTERVALS, SMALLEST_SCALE)

    def smoothed(
        self, vertices: Floats, multiplier: float, max_extra: float
    ) -> tuple[Floats, float]:
        """A polyline in the same route without its zigzags and hairpins, and the work done.

        Newton's method moves the whole curve by what its worst point allows, and in a steep field
        blows each corner up into a loop. Curve shortening moves each vertex at its own pace.
        """
        if not len(self.radars):
            return vertices, 0.0
        # Where L is far below this, the path is farther out than the limit lets it be.
        multiplier = max(multiplier, _faintest(self.sums, max_extra))
        spacing, work = min(0.5, EDGE * self.spacing), 0.0
        longest = 2 + OVERSHOOT * max(max_extra, extra_lengths(np.diff(as_points(vertices))).sum())
        for _ in range(CROWDED_SWEEPS if self.sums.crowded else self.most_sweeps):
            swept = shorten(vertices, self.sums, multiplier, spacing, SMALLEST_SCALE)
            work += SWEEP_WORK + len(vertices) * (POINT_WORK + self.sum_work) / 2
            if swept is None:
                break
            if swept[1] > longest:
                multiplier *= TIGHTEN**self.steepness
                continue
            vertices, _, largest = swept
            if largest < SMOOTH:
                break
        return vertices, work

    def from_polyline(self, vertices: Floats, max_extra: float) -> Relaxed | None:
        """Relax a polyline to the end, smoothing it again after a stall. None without a spline."""
        relaxed, work = None, 0.0
        for _ in range(MAX_ROUNDS):
            vertices, smoothing = self.smoothed(vertices, 0.0, max_extra)
            if (control := self.fit(vertices)) is None:
                break
            relaxed = self.relax(control, max_extra)
            vertices, work = relaxed.points, work + smoothing + relaxed.work
            if relaxed.converged or not relaxed.risk < math.inf:
                break
        return relaxed and replace(relaxed, work=work)

    def relax(
        self,
        control: Control,
        max_extra: float,
        *,
        multiplier: float = 0.0,
        cutoff: float = math.inf,
        use_all: bool = False,
        hasty: bool = True,
        least_multiplier: float = 0.0,
        max_work: float = math.inf,
    ) -> Relaxed:
        """Descend from a spline, with the length at most `max_extra` above the chord.

        Gives up after `max_work`, or once the risk is sure to stay above `cutoff`: as soon as
        Newton's model says so if `hasty`, and otherwise when the spline is stationary at a λ that
        shows it. λ is at least `least_multiplier`; but with `use_all` the length equals the limit,
        and λ may come out negative.
        """
        spline = Spline(control, self.sums)
        # `drift` is how far the spline has moved since it was spaced evenly, which it is not yet.
        value, drift, work = math.inf, DRIFT, 0.0
        for _ in range(self.most_steps):
            work += STEP_WORK + len(spline.rate) * (POINT_WORK + self.sum_work)
            if spline.widest > TOO_WIDE * self.spacing:
                spline, drift = self._respaced(spline), 0.0
            if not self._usable(spline) or work > max_work:
                break
            if use_all:
                step = step_to_length(spline, multiplier, max_extra)
            else:
                step = step_within_limit(
                    spline, multiplier, max_extra, cutoff, least_multiplier, self.steepness
                )
            if step is None:
                break
            multiplier, decrease, meets_limit = step
            value = spline.risk + multiplier * (spline.extra_length - max_extra) - decrease / 2
            largest, binding = spline.step_size(multiplier, 0.0 if self.hold_route else FAINT)
            # The last step is taken unchecked: it leaves an error far below its own size.
            still = largest < STILL and decrease < LEAST_DECREASE * spline.risk
            if meets_limit and not multiplier and not use_all and self.is_flat(spline, decrease):
                return self._result(spline, spline.control, value, multiplier, True, True, work)
            if still and drift < DRIFT and (meets_limit or value > cutoff):
                return self._result(
                    spline, spline.moved(1.0), value, multiplier, True, meets_limit, work
                )
            if (
                hasty
                and largest < self._trusted
                and value - (MODEL_SAFETY - 1) * decrease / 2 > cutoff
            ):
                break
            if value - (SLIDE_GAIN - 1) * decrease / 2 > self.hopeless:
                break
            if drift > DRIFT or (still and drift == DRIFT):
                spline, drift = self._respaced(spline), 0.0
                continue
            descent = self._descend(spline, multiplier, min(1.0, MAX_STEP / (binding or MAX_STEP)))
            if descent is None:
                break
            spline, part = descent
            drift += part * max(largest, binding / 2)
        else:
            return self._result(spline, spline.control, value, multiplier, False, False, work)
        given_up = self._result(spline, spline.control, value, multiplier, False, False, work)
        return replace(given_up, stalled=True)

    def _result(
        self,
        spline: Spline,
        control: Floats,
        risk: float,
        multiplier: float,
        stationary: bool,
        converged: bool,
        work: float,
    ) -> Relaxed:
        points = np.concatenate([control[:1], spline.points, control[-1:]])
        measures = risk, spline.extra_length, multiplier, spline.least_density
        return Relaxed(control, points, *measures, self.spacing, stationary, converged, work)

    @cached_property
    def steepness(self) -> float:
        """How many times faster L changes than for n = 2, and at least 1."""
        return float(self.radars[:, 3].max(initial=2.0)) / 2

    @cached_property
    def _trusted(self) -> float:
        """A step this long, in local scales, is short enough for the quadratic model."""
        return SLIDING / float(self.radars[:, 3].max(initial=4.0))

    def is_flat(self, spline: Spline | SlidingSpline, decrease: float) -> bool:
        """Whether a free spline swings so far out that its risk has settled, if not its length."""
        return decrease < FLAT * spline.risk and spline.extra_length > FAR * self._size

    @cached_property
    def _size(self) -> float:
        return float(np.hypot(*self.radars[:, :2].T).max(initial=1.0))

    def _usable(self, spline: Spline) -> bool:
        return (
            spline.risk < math.inf
            and spline.least_density > LEAST_DENSITY
            and spline.least_scale > SMALLEST_SCALE
            and spline.span < MOST_INTERVALS * self.spacing
        )

    def _respaced(self, spline: Spline) -> Spline:
        """The same curve with equal intervals, measured in local scales."""
        # Each pass looks closer at a radar that fell between the last pass's Gauss points.
        for _ in range(MAX_SPACINGS):
            if not self._usable(spline):
                break
            intervals = max(FEWEST_INTERVALS, math.ceil(spline.span / self.spacing))
            control = respace(spline.control, spline.rate, intervals)
            spline = Spline(control, self.sums)
            if spline.widest < EVEN * self.spacing:
                break
        return spline

    def _descend(
        self, spline: Spline, multiplier: float, part: float
    ) -> tuple[Spline, float] | None:
        """Take this part of the step, halved until R + λe falls."""
        allowed = ROUNDING * (spline.risk + abs(multiplier) * spline.extra_length)
        for _ in range(MAX_HALVINGS):
            trial = Spline(spline.moved(part), self.sums)
            longer = trial.extra_length - spline.extra_length
            if trial.risk - spline.risk + multiplier * longer < allowed:
                return trial, part
            part /= 2
        return None
