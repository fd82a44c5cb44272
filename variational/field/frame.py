"""The change to the canonical frame: ends at (−1, 0) and (1, 0), and risks of order one."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from discrete.arrays import Floats, Points
from variational.errors import ProblemError
from variational.problem import Problem

# e^±690 is about 1e±300, near the ends of the range of a double.
LOG_RANGE = 690.0
# Radars may lie this many half-chords away: the fourth power of a distance must stay a double.
FARTHEST = 1e60


@dataclass(frozen=True)
class Frame:
    """A user's point is `start` + (z + 1)·`half_chord` for the canonical point z = x + iy.

    A user's risk is `risk_unit` times the canonical one.
    """

    start: complex
    end: complex
    half_chord: complex
    risk_unit: float

    @classmethod
    def of(cls, problem: Problem, *, density: float = 0.0) -> "Frame":
        """The frame of a problem; `density` is a typical value of its own risk function."""
        start, end = complex(*problem.start), complex(*problem.end)
        half_chord = (end - start) / 2 or 1.0
        x, y, sigma, n = problem.radar_table[problem.radar_table[:, 2] > 0].T
        distances = abs(x + 1j * y - start) + abs(half_chord)
        if np.any(distances > FARTHEST * abs(half_chord)):
            raise ProblemError(
                f"a radar is more than {FARTHEST:g} half-chords from the start; drop it"
            )
        terms = [
            *(np.log(sigma) - n * np.log(distances)),
            *([math.log(density)] if density else []),
        ]
        size = max(terms, default=0.0)
        if max(abs(size), abs(size + math.log(abs(half_chord)))) > LOG_RANGE:
            raise ProblemError(
                f"the risk per unit length is about 1e{size / math.log(10):.0f}, beyond the range "
                "of a double; rescale sigma or change the unit of length"
            )
        return cls(start, end, half_chord, math.exp(size) * abs(half_chord))

    @property
    def unit(self) -> float:
        """The user's length of a canonical unit."""
        return abs(self.half_chord)

    @property
    def density_unit(self) -> float:
        """The user's value of a canonical L or λ of 1."""
        return self.risk_unit / self.unit

    @property
    def offset(self) -> float:
        """The size of the user's coordinates in half-chords, which sets their rounding."""
        return max(abs(self.start), abs(self.end)) / self.unit

    def inward(self, points: Floats) -> Points:
        """Canonical points from the user's rows (x, y)."""
        z = points[..., 0] + 1j * points[..., 1]
        # Measuring from the nearer end keeps the digits of what lies close to it.
        nearer_start = abs(z - self.start) <= abs(z - self.end)
        offset = z - np.where(nearer_start, self.start, self.end)
        return np.asarray(offset / self.half_chord + np.where(nearer_start, -1, 1))

    def outward(self, z: Points) -> Floats:
        """The user's rows (x, y) from canonical points; the ends come out exactly."""
        side = np.where(z.real <= 0, -1, 1)
        place = np.where(side < 0, self.start, self.end) + (z - side) * self.half_chord
        return np.stack([place.real, place.imag], axis=-1)

    def radars(self, table: Floats) -> Floats:
        """Canonical rows (x, y, sigma, exponent) from the user's."""
        z, n = self.inward(table[:, :2]), table[:, 3]
        with np.errstate(divide="ignore"):
            sigma = np.exp(
                np.log(table[:, 2]) - n * math.log(self.unit) - math.log(self.density_unit)
            )
        return np.column_stack([z.real, z.imag, sigma, n])

    def max_extra(self, max_length: float | None) -> float:
        """The canonical length that a path may have beyond the chord."""
        if max_length is None:
            return math.inf
        if max_length > 4 * self.unit:
            return max_length / self.unit - 2
        # l* − c = (l*² − c²)/(l* + c) in exact arithmetic: a limit may be a hair above the chord.
        dx = Fraction(self.end.real) - Fraction(self.start.real)
        dy = Fraction(self.end.imag) - Fraction(self.start.imag)
        squares = (Fraction(max_length) ** 2 - dx**2 - dy**2) / Fraction(self.unit) ** 2
        return max(float(squares) / (max_length / self.unit + 2), 0.0)
