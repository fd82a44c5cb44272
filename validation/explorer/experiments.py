"""The mathematics of two demonstrations: a bump pushed into a path, and a shot at the end."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from discrete.arrays import Floats, Points
from variational.errors import ProblemError
from variational.field.generated import curvature
from variational.field.plane import as_points, as_rows
from variational.field.risk import Field
from variational.grid.risks import path_risk
from variational.problem import Problem

# So many points leave a polyline along the optimum stationary to about 1e-4 of its risk per chord.
POINTS = 400
# A bump reaches this share of the path's length to each side, and at most the second in height.
HALF_WIDTH, HIGHEST = 0.2, 0.08
# The heights at which its cost is charted; the slope is taken over this share of the highest.
HEIGHTS, SLOPE_STEP = 25, 1e-3
# A shot stops this many half-chords from a radar.
CRASH = 1e-3


@dataclass(frozen=True, eq=False)
class Bump:
    """The paths z(s) + h (1 − u²)³ n, with u from −1 to 1 over a stretch whose normal is n."""

    problem: Problem
    path: Points
    shape: Points
    centre: complex
    normal: complex
    highest: float

    @classmethod
    def near(cls, problem: Problem, vertices: Floats, place: complex | None) -> "Bump":
        """A bump where a polyline is nearest to `place`, or else a third of the way along it."""
        z = as_points(vertices)
        at_vertices = np.append(0, np.cumsum(abs(np.diff(z))))
        s = np.union1d(at_vertices, np.linspace(0, at_vertices[-1], POINTS))
        z, half = np.interp(s, at_vertices, z), HALF_WIDTH * s[-1]
        middle = s[-1] / 3 if place is None else s[abs(z - place).argmin()]
        middle = min(max(middle, half), s[-1] - half)
        before, centre, after = np.interp(middle + half * np.array([-0.2, 0, 0.2]), s, z)
        normal = 1j * np.exp(1j * np.angle(after - before))
        with np.errstate(all="ignore"):
            profile = np.fmax(1 - ((s - middle) / half) ** 2, 0) ** 3
        return cls(problem, z, profile * normal, centre, normal, HIGHEST * s[-1])

    def height_at(self, z: complex) -> float:
        """The height that brings the top of the bump level with z."""
        return float(np.clip(((z - self.centre) / self.normal).real, -self.highest, self.highest))

    def pushed(self, height: float) -> Floats:
        return as_rows(self.path + height * self.shape)

    def change(self, height: float) -> Floats:
        """How much the risk and the length grow."""
        z = self.path + height * self.shape
        with np.errstate(invalid="ignore"):
            return np.subtract(self._measured(z), self._unpushed)

    @cached_property
    def _unpushed(self) -> Floats:
        return self._measured(self.path)

    def _measured(self, z: Points) -> Floats:
        return np.array([path_risk(self.problem, as_rows(z)), abs(np.diff(z)).sum()])

    @cached_property
    def chart(self) -> tuple[Floats, Floats]:
        """Heights, and a row of `change` for each."""
        heights = np.linspace(-self.highest, self.highest, HEIGHTS)
        return heights, np.array([self.change(height) for height in heights])

    @cached_property
    def slopes(self) -> Floats:
        """The first variations of the risk and the length."""
        step = SLOPE_STEP * self.highest
        with np.errstate(invalid="ignore"):
            return (self.change(step) - self.change(-step)) / (2 * step)


class Shot(NamedTuple):
    """A solution from the start, and by how much it misses the end."""

    points: Floats
    miss: float


def shoot(problem: Problem, heading: float, multiplier: float, longest: float) -> Shot:
    """Integrate the heading form from the start, ignoring any shapes.

    With λ > 0 and a limit, the shot must end at the end. Otherwise it need only pass through it.
    """
    field = Field.of(problem)
    frame = field.frame

    def clearance(state: Floats) -> float:
        return min(float(field.nearest(np.array([complex(*state[:2])]))[0]), 1)

    def rates(_: float, state: Floats) -> Floats:
        x, y, theta, _s = state
        jet = field(np.array([complex(x, y)]), 1)[:, 0]
        (turn,) = curvature(theta, multiplier / frame.density_unit, *jet)
        # Slowing down near a radar keeps a step from jumping over it.
        return np.asarray(clearance(state) * np.array([np.cos(theta), np.sin(theta), turn, 1]))

    def goes_on(_: float, state: Floats) -> float:
        return min(clearance(state) - CRASH, float(longest / frame.unit - state[3]))

    goes_on.terminal = True  # type: ignore[attr-defined]
    first = np.array([-1, 0, heading - np.angle(frame.half_chord), 0])
    with np.errstate(all="ignore"):
        if not np.isfinite(rates(0, first)).all():
            raise ProblemError(
                "L is infinite at the start, so every solution leaves it the same way; move A a "
                "little"
            )
        span = 0, (1 + longest / frame.unit) / CRASH
        run = solve_ivp(rates, span, first, dense_output=True, events=goes_on, rtol=1e-6, atol=1e-8)
    assert run.sol is not None
    x, y, *_ = run.sol(np.linspace(0, run.t[-1], 4 * POINTS)) if len(run.t) > 1 else first[:, None]
    points = frame.outward(x + 1j * y)
    if multiplier and problem.max_length is not None:
        return Shot(points, math.dist(points[-1], problem.end))
    return Shot(points, float(np.hypot(*(points - problem.end).T).min()))
