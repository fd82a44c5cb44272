"""The Euler–Lagrange system as a boundary value problem for the offset from a spline.

Offsets are counted in the spline's own interval lengths, so every unknown is of order one whether
the path passes 1e-6 from a radar or swings out to 1e9, and `solve_bvp`'s tolerance means the same
everywhere. `symbolic.generate` has the formulas.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_bvp

from discrete.arrays import Floats, Points
from variational.errors import ConvergenceError
from variational.field import generated
from variational.field.curve import Curve, clamped_spline
from variational.field.plane import as_points, extra_lengths
from variational.field.risk import Field
from variational.ritz.relax import Relaxed

# The end conditions are linear, so Newton's method meets them to rounding.
END_TOLERANCE = 1e-12
# `solve_bvp` may refine a mesh this much. One that needs more has no solution near its start.
MESH_GROWTH, SPARE_NODES = 4, 500
# Beyond half an interval's length, an offset may leave the strip in which offsets are a chart.
MAX_OFFSET = 0.5
# L is kept for the nodes and midpoints of the last three iterates, which `solve_bvp` revisits.
REMEMBERED = 6


class Reference(NamedTuple):
    """The spline z₀ at some parameters: z₀, z₀′, and z₀″/z₀′."""

    position: Points
    velocity: Points
    bend: Points


class System:
    """The functions that `solve_bvp` calls, in scaled unknowns.

    With `extra_length` given the state is (η, θ, e), and λ is a parameter. Otherwise λ is
    `fixed`, and the state is (η, θ).
    """

    def __init__(
        self, field: Field, guess: Relaxed, extra_length: float | None, fixed: float = 0.0
    ) -> None:
        self.guess, self._fixed = guess, fixed
        self.field, self.active = field, extra_length is not None
        self.intervals = len(guess.control) - 3
        self._spline = clamped_spline(guess.control)
        # Near the chord, offsets and headings shrink like √e.
        amplitude = 1.0 if extra_length is None else min(1.0, math.sqrt(extra_length))
        self.scale: Floats = np.array(
            [amplitude, amplitude] if extra_length is None else [amplitude, amplitude, extra_length]
        )[:, None]
        self.multiplier_scale = guess.least_density + max(guess.multiplier, 0)
        self._references: dict[bytes, Reference] = {}
        self._fields: dict[tuple[bytes, bytes], Floats] = {}

    def reference(self, t: Floats) -> Reference:
        """The reference spline at `t`."""
        if (key := t.tobytes()) not in self._references:
            position, velocity, acceleration = (as_points(self._spline(t, k)) for k in range(3))
            self._references[key] = Reference(position, velocity, acceleration / velocity)
        return self._references[key]

    def position(self, t: Floats, state: Floats) -> Points:
        """z = z₀ + i z₀′ η."""
        reference = self.reference(t)
        return np.asarray(reference.position + 1j * reference.velocity * self.scale[0] * state[0])

    def multiplier(self, parameters: Floats | None) -> float:
        """λ."""
        return self._fixed if parameters is None else float(self.multiplier_scale * parameters[0])

    def density(self, t: Floats, state: Floats, order: int) -> Floats:
        """L and its derivatives on the path. `solve_bvp` asks for the same points many times."""
        key = t.tobytes(), state[0].tobytes()
        rows = 3 * order
        if len(self._fields.get(key, ())) < rows:
            if len(self._fields) >= REMEMBERED:
                del self._fields[next(iter(self._fields))]
            # The first two sets of points, nodes and midpoints, are sure to need a Jacobian.
            order = 2 if len(self._fields) < 2 else order
            self._fields[key] = self.field(self.position(t, state), order)
        return self._fields[key][:rows]

    def _arguments(self, t: Floats, state: Floats, p: Floats | None, order: int) -> list[object]:
        _, velocity, bend = self.reference(t)
        geometry = velocity.real, velocity.imag, bend.real, bend.imag
        eta, theta = state[:2] * self.scale[:2]
        return [eta, theta, self.multiplier(p), *geometry, *self.density(t, state, order)]

    def rates(self, t: Floats, state: Floats, p: Floats | None = None) -> Floats:
        """The derivative of the state by t."""
        rates = generated.rates(*self._arguments(t, state, p, 1))
        return np.divide(rates[: len(state)], self.scale)

    def jacobians(
        self, t: Floats, state: Floats, p: Floats | None = None
    ) -> Floats | tuple[Floats, Floats]:
        """The derivatives of `rates` by the state, and by the parameter if there is one."""
        size = len(state)
        entries = generated.jacobian(*self._arguments(t, state, p, 2))
        table = np.empty((size, 3, len(t)))
        for index, entry in enumerate(entries[: 3 * size]):
            table[divmod(index, 3)] = entry
        table /= self.scale[:, None]
        by_state = np.zeros((size, size, len(t)))
        by_state[:, :2] = table[:, :2] * self.scale[:2]
        return by_state if p is None else (by_state, table[:, 2:] * self.multiplier_scale)

    def ends(self, first: Floats, last: Floats, p: Floats | None = None) -> Floats:
        """No offset at either end; and with λ unknown, e runs from 0 to its limit."""
        return np.array([first[0], last[0], *(() if p is None else (first[2], last[2] - 1))])

    def end_jacobians(
        self, first: Floats, last: Floats, p: Floats | None = None
    ) -> tuple[Floats, ...]:
        """The derivatives of `ends` by the first state, the last, and the parameter."""
        by_first, by_last = np.zeros((2, 2 * len(first) - 2, len(first)))
        by_first[0, 0] = by_last[1, 0] = 1
        if p is None:
            return by_first, by_last
        by_first[2, 2] = by_last[3, 2] = 1
        return by_first, by_last, np.zeros((4, 1))

    def first_state(self, t: Floats) -> Floats:
        """The state of the reference spline itself."""
        velocity = self.reference(t).velocity
        versine = extra_lengths(velocity)
        gathered = np.concatenate([[0], np.cumsum((versine[1:] + versine[:-1]) / 2 * np.diff(t))])
        state = np.array([0 * t, np.unwrap(np.angle(velocity)), gathered])
        return np.asarray(state[: len(self.scale)] / self.scale)


def collocate(system: System, splits: int, residual: float) -> tuple[Curve, float]:
    """Solve for the curve and λ near a system's spline, with each of its intervals split."""
    guess = system.guess
    t = np.arange(system.intervals * splits + 1) / splits
    # These have other shapes with a parameter than without, which the stubs cannot express.
    shaped: dict[str, Any] = {
        "p": [guess.multiplier / system.multiplier_scale] if system.active else None,
        "fun_jac": system.jacobians,
        "bc_jac": system.end_jacobians,
    }
    # Newton may try points that overflow; the checks that follow refuse whatever comes of them.
    with np.errstate(all="ignore"):
        result = solve_bvp(
            system.rates,
            system.ends,
            t,
            system.first_state(t),
            tol=residual,
            bc_tol=END_TOLERANCE,
            max_nodes=MESH_GROWTH * len(t) + SPARE_NODES,
            **shaped,
        )
    if result.status != 0 or not np.isfinite(result.rms_residuals).all():
        raise ConvergenceError(f"solve_bvp stopped: {result.message.rstrip('.')}")
    if not abs(result.y[0] * system.scale[0]).max() < MAX_OFFSET:
        raise ConvergenceError("solve_bvp strayed from its start")
    multiplier, headings = system.multiplier(result.p), result.y[1] * system.scale[1]
    density = system.density(result.x, result.y, 1)
    if not (density[0] + multiplier).min() > 0:
        raise ConvergenceError("solve_bvp made L + λ negative")
    (curvatures,) = generated.curvature(headings, multiplier, *density)
    nodes = system.position(result.x, result.y)
    nodes[[0, -1]] = as_points(guess.control)[[0, -1]]
    return Curve.through(nodes, headings, curvatures), multiplier
