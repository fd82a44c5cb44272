"""Pulls a polyline into the spline of least risk near it: the Ritz method, by Newton steps.

This ranks routes at a small part of the cost of a boundary value problem, and gives that problem
a start from which Newton's method converges. The ends must be (−1, 0) and (1, 0).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete._ritz import Spline
from discrete._spline import respace, trace

Array = NDArray[np.float64]

FEWEST_INTERVALS = 8
MOST_INTERVALS = 20_000
# Nearer to a radar than this, the rounding of coordinates swamps the shape of the path.
SMALLEST_SCALE = 1e-12
# Derivatives of system (9) hold L², which must not underflow.
LEAST_DENSITY = 1e-150
# A point moves by at most this part of its distance to a radar, so it cannot jump one.
STRIDE = 0.5
# After moving this many local scales a spline is spaced afresh.
DRIFT = 0.2
# Enough steps and spacings to grow a loop from 1 to 1e12, or to bring it as close to a radar.
MOST_STEPS = 600
# A radar that bends the path by less than this part of a step may be crossed in that step.
FAINT = 0.1


@dataclass(frozen=True)
class Relaxed:
    """A spline, with an estimate of the least risk in its route under the limit.

    Unless it is `settled`, the descent was given up: `risk` is then a rough value at best.
    """

    control: Array
    points: Array
    risk: float
    excess: float
    multiplier: float
    least_density: float
    spacing: float
    settled: bool


@dataclass(frozen=True)
class Relaxer:
    """The field to relax paths in.

    `spacing` is the length of a spline interval in local scales. `extra` adds to the field, as
    `_ritz.Spline` describes. With `hold_route`, not even the faintest radar is crossed.
    """

    radars: Array
    spacing: float
    extra: Callable[[Array], Array] | None = None
    hold_route: bool = False

    def fit(self, vertices: Array) -> Array | None:
        """Control points of a spline along a polyline; None if that runs through a radar."""
        # Nothing is known yet of where an extra field changes fast, so corners are kept.
        per_edge = 0.0 if self.extra is None else 2.0
        vertices = np.ascontiguousarray(vertices)
        return trace(
            vertices, self.radars, self.spacing, per_edge, FEWEST_INTERVALS, SMALLEST_SCALE
        )

    def pushes(self, relaxed: Relaxed) -> tuple[NDArray[np.intp], Array]:
        """Each radar's nearest row of `relaxed.points`, and its push there over its distance."""
        nearest, push = Spline(relaxed.control, self.radars, self.extra).pushes(relaxed.multiplier)
        return nearest + 1, push

    def relax(
        self,
        control: Array,
        max_excess: float,
        *,
        multiplier: float = 0.0,
        cutoff: float = math.inf,
        use_all: bool = False,
    ) -> Relaxed:
        """Descend from a spline, with the length at most `max_excess` above the chord.

        Gives up once the risk is sure to stay above `cutoff`. With `use_all` the length equals
        the limit, and λ may come out negative.
        """
        spline = Spline(control, self.radars, self.extra)
        # `drift` is how far the spline has moved since it was spaced evenly, which it is not yet.
        value, drift = math.inf, DRIFT
        for _ in range(MOST_STEPS):
            if spline.widest > 2 * self.spacing:
                spline, drift = self._respaced(spline), 0.0
            if not self._usable(spline):
                break
            if use_all:
                aimed = _aim_at(spline, multiplier, max_excess)
            else:
                aimed = _aim_within(spline, multiplier, max_excess, cutoff)
            if aimed is None:
                break
            multiplier, fall, balanced = aimed
            value = spline.risk + multiplier * (spline.excess - max_excess) - fall / 2
            largest, binding = spline.stride(multiplier, 0.0 if self.hold_route else FAINT)
            # The last step is taken unchecked: it leaves an error far below its own size.
            still = balanced and largest < 2e-3 and fall < 1e-7 * spline.risk
            if still and drift < DRIFT:
                return self._result(spline, spline.moved(1.0), value, multiplier, settled=True)
            # Short steps mean that the quadratic model holds. Allow eight times its fall.
            if largest < self._trusted and value - 3.5 * fall > cutoff:
                break
            if drift > DRIFT or still:
                spline, drift = self._respaced(spline), 0.0
                continue
            stepped = self._descend(spline, multiplier, min(1.0, STRIDE / (binding or STRIDE)))
            if stepped is None:
                break
            spline, part = stepped
            drift += part * max(largest, binding / 2)
        return self._result(spline, spline.control, value, multiplier, settled=False)

    def _result(
        self, spline: Spline, control: Array, risk: float, multiplier: float, *, settled: bool
    ) -> Relaxed:
        points = np.concatenate([control[:1], spline.points, control[-1:]])
        measures = risk, spline.excess, multiplier, spline.least_density
        return Relaxed(control, points, *measures, self.spacing, settled)

    @cached_property
    def _trusted(self) -> float:
        """A step this long, in local scales, is not a path sliding off a radar: that takes 1/n."""
        return 0.7 / float(self.radars[:, 3].max(initial=4.0))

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
        for _ in range(30):
            if not self._usable(spline):
                break
            intervals = max(FEWEST_INTERVALS, math.ceil(spline.span / self.spacing))
            control = respace(spline.control, spline.rate, intervals)
            spline = Spline(control, self.radars, self.extra)
            if spline.widest < 1.5 * self.spacing:
                break
        return spline

    def _descend(
        self, spline: Spline, multiplier: float, part: float
    ) -> tuple[Spline, float] | None:
        """Take this part of the step, halved until R + λe falls."""
        # Parts of the path too faint to show in the sum must still move, so rounding is forgiven.
        allowed = 1e-12 * (spline.risk + abs(multiplier) * spline.excess)
        for _ in range(12):
            trial = Spline(spline.moved(part), self.radars, self.extra)
            if trial.risk - spline.risk + multiplier * (trial.excess - spline.excess) < allowed:
                return trial, part
            part /= 2
        return None


class Aim(NamedTuple):
    """The λ of the Newton step that is left in a spline, and twice the fall that it predicts."""

    multiplier: float
    fall: float
    balanced: bool  # whether the step meets the limit, or λ = 0 and it stays within


def _aim_at(spline: Spline, multiplier: float, excess: float) -> Aim | None:
    aimed = spline.aim_at(multiplier, excess)
    return None if aimed is None else Aim(*aimed, balanced=True)


def _aim_within(spline: Spline, multiplier: float, max_excess: float, cutoff: float) -> Aim | None:
    # λ rises without end in a route that cannot meet the limit. It waits while it is high enough
    # to show that, so that the descent can finish the proof.
    ceiling = math.inf if cutoff == math.inf else 8 * (multiplier + spline.least_density)
    if spline.risk + multiplier * (spline.excess - max_excess) > 1.2 * cutoff:
        ceiling = multiplier
    # A trust region: far out, where L is tiny, nothing but λ keeps the step in bounds.
    target = min(max(max_excess, spline.excess / 2), 1.5 * spline.excess + 1)
    aim = _balance(spline, max(multiplier, 0.0), target, max(ceiling, 0.0))
    if aim is not None and target != max_excess and aim.multiplier > 0:
        return aim._replace(balanced=False)
    return aim


def _balance(spline: Spline, proposal: float, target: float, ceiling: float) -> Aim | None:
    """Find the λ from 0 to `ceiling` whose step brings e to `target`.

    e is close to a power of L + λ both for a tight limit and for a vast one, so Newton's method
    runs on their logarithms, within a bracket.
    """
    base = spline.least_density
    low, high = 0.0, math.inf
    for _ in range(15):
        multiplier = proposal
        if (prediction := spline.aim(multiplier)) is None:
            return None
        fall, excess, response = prediction
        total = base + multiplier
        if excess <= target and multiplier == 0:
            return Aim(multiplier, fall, balanced=True)
        if excess > target and multiplier >= ceiling:
            break
        change = -3.0
        if excess > 0 and response < 0:
            change = math.log(target / excess) * excess / (response * total)
        if abs(change) < 1e-4 and abs(excess / target - 1) < 1e-3:
            return Aim(multiplier, fall, balanced=True)
        low, high = (total, high) if excess > target else (low, total)
        total *= math.exp(min(max(change, -3.0), 3.0))
        if not low < total < high and low > 0 and high < math.inf:
            total = math.sqrt(low) * math.sqrt(high)
        proposal = min(max(total - base, 0.0), ceiling)
    return Aim(multiplier, fall, balanced=False)
