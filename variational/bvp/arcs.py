"""A free arc as the offset from a spline z₀: z = z₀ + i z₀′ η, with the heading θ."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from discrete.arrays import Floats, Points
from variational.bvp.guides import Guide
from variational.errors import ConvergenceError
from variational.field import generated
from variational.field.curve import Curve
from variational.field.plane import extra_lengths
from variational.field.risk import Field

# Beyond half an interval's length, an offset may leave the strip in which offsets are a chart.
MAX_OFFSET = 0.5
# The move of an end dies away over this many intervals.
CARRIED = 3

# The moves of the two ends from their `places`.
Shifts = tuple[complex, complex]


class Reference(NamedTuple):
    """The spline z₀ at some parameters: z₀, z₀′, and z₀″/z₀′."""

    position: Points
    velocity: Points
    bend: Points


class Arc:
    """Its ends are at `places`, which a joint that slides moves."""

    def __init__(self, field: Field, guide: Guide, intervals: int, places: Shifts) -> None:
        self.field, self.intervals, self.places = field, intervals, places
        self._spline = guide.spline(intervals)
        knots = self._spline(np.arange(intervals + 1.0))
        self._tips = guide.tips
        self.least_density = float(np.nanmin(field(knots[1:-1], 0)))
        self.end_intervals = abs(np.diff(knots))[[0, -1]]
        self._samples: dict[bytes, tuple[Points, Reference]] = {}
        self._last: tuple[Floats, Floats] | None = None

    def reference(self, t: Floats, shifts: Shifts) -> Reference:
        """The spline, with each end moved by a multiple of (1 − t/CARRIED)³ as far as that is 0."""
        if (key := t.tobytes()) not in self._samples:
            rows = np.array([self._spline(t, order) for order in range(3)])
            self._samples[key] = rows, Reference(rows[0], rows[1], rows[2] / rows[1])
        rows, unmoved = self._samples[key]
        if self.places == self._tips and not any(shifts):
            return unmoved
        for end, way in ((0, -1), (1, 1)):
            if move := (self.places[end] - self._tips[end]) + shifts[end]:
                u, rate = (
                    np.maximum(1 + way * (t - end * self.intervals) / CARRIED, 0),
                    way / CARRIED,
                )
                rows = rows + move * np.array([u**3, 3 * rate * u**2, 6 * rate**2 * u])
        return Reference(rows[0], rows[1], rows[2] / rows[1])

    def _arguments(
        self, t: Floats, state: Floats, shifts: Shifts, multiplier: float, order: int
    ) -> list[object]:
        position, velocity, bend = self.reference(t, shifts)
        density = self.field(position + 1j * velocity * state[0], order)
        geometry = velocity.real, velocity.imag, bend.real, bend.imag
        return [state[0], state[1], multiplier, *geometry, *density]

    def rates(self, t: Floats, state: Floats, shifts: Shifts, multiplier: float) -> Floats:
        """The derivatives by t of the state: η, θ and perhaps e."""
        rates = generated.rates(*self._arguments(t, state, shifts, multiplier, 1))
        return np.array(rates[: len(state)])

    def jacobian(self, t: Floats, state: Floats, shifts: Shifts, multiplier: float) -> Floats:
        """Those of each rate by η, θ and λ."""
        entries = generated.jacobian(*self._arguments(t, state, shifts, multiplier, 2))
        table = np.empty((len(state), 3, len(t)))
        for index, entry in enumerate(entries[: 3 * len(state)]):
            table[divmod(index, 3)] = entry
        return table

    def state(self, t: Floats, size: int) -> Floats:
        """So many rows of the last solution, or else of the spline's own state."""
        if self._last is not None and len(self._last[1]) == size:
            known, state = self._last
            return state if np.array_equal(known, t) else CubicSpline(known, state, axis=1)(t)
        velocity = self.reference(t, (0j, 0j)).velocity
        versine = extra_lengths(velocity)
        gathered = np.concatenate([[0], np.cumsum((versine[1:] + versine[:-1]) / 2 * np.diff(t))])
        return np.array([0 * t, np.unwrap(np.angle(velocity)), gathered])[:size]

    def solved(self, t: Floats, state: Floats, shifts: Shifts, multiplier: float) -> Curve:
        """The curve of a solution. The next is sought from there."""
        position, velocity, _ = self.reference(t, shifts)
        moves = abs(np.subtract(self.places, self._tips) + shifts) / self.end_intervals
        if not max(abs(state[0]).max(), moves.max() / CARRIED) < MAX_OFFSET:
            raise ConvergenceError("solve_bvp strayed from its start")
        nodes = position + 1j * velocity * state[0]
        density = self.field(nodes, 1)
        if not (density[0] + multiplier).min() > 0:
            raise ConvergenceError("solve_bvp made L + λ negative")
        (curvatures,) = generated.curvature(state[1], multiplier, *density)
        nodes[[0, -1]], self._last = np.add(self.places, shifts), (t, state)
        return Curve.through(nodes, state[1], curvatures)
