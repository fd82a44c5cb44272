"""A bump pushed into a path, and what it does to the risk and the length."""

from dataclasses import dataclass

import numpy as np

from discrete.arrays import Floats, Points
from variational.field.plane import arc_lengths, as_points, as_rows
from variational.grid.risks import path_risk
from variational.problem import Problem

# So many points leave a polyline along the optimum stationary to about 1e-4 of its risk per chord.
POINTS = 400
# A bump is at most this share of its own width high.
HIGHEST = 0.2
# The heights at which its cost is charted; the slope is taken over this share of the highest.
HEIGHTS, SLOPE_STEP = 25, 1e-3


@dataclass(frozen=True, eq=False)
class Bump:
    """The paths z(s) + h cos(πu/2)ᵖ n, with u from −1 to 1 over a stretch whose normal is n.

    The power p falls from 2 to 1 as the stretch grows to the whole path. So a bump leaves the path
    smoothly, and the widest is the bow that a second variation is first negative for.
    """

    problem: Problem
    path: Points
    shape: Points
    centre: complex
    normal: complex
    highest: float

    @classmethod
    def near(
        cls, problem: Problem, vertices: Floats, place: complex | None, width: float
    ) -> "Bump":
        """One over the share `width` of a polyline: near `place`, or a third of the way along."""
        z = as_points(vertices)
        at_vertices = arc_lengths(z)
        s = np.union1d(at_vertices, np.linspace(0, at_vertices[-1], POINTS))
        z, half = np.interp(s, at_vertices, z), width * s[-1] / 2
        middle = s[-1] / 3 if place is None else s[abs(z - place).argmin()]
        middle = min(max(middle, half), s[-1] - half)
        before, centre, after = np.interp(middle + half * np.array([-0.2, 0, 0.2]), s, z)
        normal, u = 1j * np.exp(1j * np.angle(after - before)), abs(s - middle) / half
        profile = np.sin(np.pi / 2 * np.fmax(1 - u, 0)) ** (2 - width)
        profile[[0, -1]] = 0
        return cls(problem, z, profile * normal, centre, normal, 2 * HIGHEST * half)

    def pushed(self, height: float) -> Points:
        return self.path + height * self.shape

    def measured(self, height: float) -> Floats:
        """The risk and the length."""
        z = self.pushed(height)
        return np.array([path_risk(self.problem, as_rows(z)), abs(np.diff(z)).sum()])

    def chart(self) -> tuple[Floats, Floats]:
        """Heights with 0 in the middle, and a row of `measured` for each."""
        heights = np.linspace(-self.highest, self.highest, HEIGHTS)
        return heights, np.array([self.measured(height) for height in heights])

    def slopes(self) -> Floats:
        """The first variations of the risk and the length."""
        step = SLOPE_STEP * self.highest
        with np.errstate(invalid="ignore"):
            return (self.measured(step) - self.measured(-step)) / (2 * step)
