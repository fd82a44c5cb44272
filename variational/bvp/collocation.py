"""The Euler–Lagrange system as a boundary value problem for the offsets from splines.

Offsets are counted in a spline's own interval lengths, so every unknown is of order one whether
the path passes 1e-6 from a radar or swings out to 1e9, and `solve_bvp`'s tolerance means the same
everywhere. `symbolic.generate` has the formulas.

Arcs that meet on a jump or a kink are solved together, side by side in one state. A joint that
slides adds a parameter, which carries the ends of the splines with it, and a condition.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import solve_bvp

from discrete.arrays import Floats
from variational.bvp.arcs import Arc
from variational.bvp.joints import Slider
from variational.errors import ConvergenceError
from variational.field.curve import Curve

# The conditions on offsets and lengths are linear, so Newton's method meets them to rounding. Those
# at joints are angles that cost only their squares, and may be this many times less exact.
END_TOLERANCE, JOINT_WEIGHT = 1e-12, 1e-3
# `solve_bvp` may refine a mesh this much. One that needs more has no solution near its start.
MESH_GROWTH, SPARE_NODES = 4, 500
# The step of the finite differences at a joint, in the scaled unknowns.
STEP = 1e-6


class System:
    """The functions that `solve_bvp` calls, in scaled unknowns.

    `sliders[k]` is the joint before `arcs[k]`, or None if that is fixed. Each arc has the state
    (η, θ), and λ is `multiplier`. But if `extra_length` is given they have (η, θ, e), and λ is the
    last parameter, which makes their e add up to that.
    """

    def __init__(
        self,
        arcs: list[Arc],
        sliders: list[Slider | None],
        multiplier: float,
        extra_length: float | None = None,
    ) -> None:
        self.arcs, self.sliders, self._multiplier = arcs, sliders, multiplier
        self.active = extra_length is not None
        self._sliding = [k for k, slider in enumerate(sliders) if slider]
        # Near the chord, offsets and headings shrink like √e.
        amplitude = 1.0 if extra_length is None else min(1.0, math.sqrt(extra_length))
        scale = [amplitude, amplitude] + ([] if extra_length is None else [extra_length])
        self._scale, self._size = np.array(scale)[:, None], len(scale)
        self._multiplier_scale = min(arc.least_density for arc in arcs) + max(multiplier, 0)
        self._last: dict[bytes, tuple[bytes, Floats]] = {}

    def multiplier(self, p: Floats | None) -> float:
        """λ."""
        return (
            float(self._multiplier_scale * p[-1])
            if self.active and p is not None
            else self._multiplier
        )

    def slides(self, p: Floats | None) -> list[float]:
        """How far each joint has slid."""
        slides = [0.0] * len(self.sliders)
        for k, slide in zip(self._sliding, () if p is None else p, strict=False):
            slides[k] = float(slide)
        return slides

    def shifts(self, p: Floats | None) -> list[tuple[complex, complex]]:
        """The moves of each arc's two ends."""
        if not self._sliding:
            return [(0j, 0j)] * len(self.arcs)
        pairs = zip(self.sliders, self.slides(p), strict=True)
        return list(pairwise(slider.move(slide) if slider else 0j for slider, slide in pairs))

    def states(self, state: Floats) -> Floats:
        """Each arc's part of the state, no longer scaled."""
        return np.asarray(state.reshape(len(self.arcs), self._size, -1) * self._scale)

    def rates(self, t: Floats, state: Floats, p: Floats | None = None) -> Floats:
        """The derivative of the state by t."""
        # `solve_bvp` asks twice for its first and last iterates, at the nodes and the midpoints.
        key, values = t.tobytes(), state.tobytes() + (b"" if p is None else p.tobytes())
        if key not in self._last or self._last[key][0] != values:
            parts = zip(self.arcs, self.states(state), self.shifts(p), strict=True)
            rates = [arc.rates(t, own, ends, self.multiplier(p)) for arc, own, ends in parts]
            self._last[key] = values, (np.array(rates) / self._scale).reshape(state.shape)
        return self._last[key][1]

    def jacobians(
        self, t: Floats, state: Floats, p: Floats | None = None
    ) -> Floats | tuple[Floats, Floats]:
        """The derivatives of `rates` by the state, and by the parameters if there are any."""
        size, multiplier = self._size, self.multiplier(p)
        by_state = np.zeros((len(state), len(state), len(t)))
        by_p = np.zeros((len(state), 0 if p is None else len(p), len(t)))
        parts = zip(self.arcs, self.states(state), self.shifts(p), strict=True)
        for k, (arc, own, ends) in enumerate(parts):
            rows = slice(size * k, size * (k + 1))
            table = arc.jacobian(t, own, ends, multiplier) / self._scale[:, None]
            by_state[rows, size * k : size * k + 2] = table[:, :2] * self._scale[:2]
            if self.active:
                by_p[rows, -1] = table[:, 2] * self._multiplier_scale
            for column, joint in enumerate(self._sliding):
                if joint in (k, k + 1) and p is not None:
                    moved = self.shifts(p + STEP * (np.arange(len(p)) == column))[k]
                    one, two = (arc.rates(t, own, each, multiplier) for each in (ends, moved))
                    by_p[rows, column] = (two - one) / (STEP * self._scale)
        return by_state if p is None else (by_state, by_p)

    def _linear(self, first: Floats, last: Floats) -> list[Floats]:
        """No offset at any end; and with λ unknown, each e starts from 0."""
        size = self._size
        lengths = [first[2::size], last[2::size].sum(axis=0, keepdims=True)] if self.active else []
        return [first[::size], last[::size], *lengths]

    def _at_joint(self, column: int, first: Floats, last: Floats, p: Floats) -> float:
        k, size = self._sliding[column], self._size
        slider, amplitude = self.sliders[k], float(self._scale[1, 0])
        assert slider is not None
        arriving = amplitude * last[size * (k - 1) + 1] if k else None
        leaving = amplitude * first[size * k + 1] if k < len(self.arcs) else None
        return JOINT_WEIGHT * slider.condition(p[column], arriving, leaving, self.multiplier(p))

    def ends(self, first: Floats, last: Floats, p: Floats | None = None) -> Floats:
        """The conditions at the ends of the arcs, and then those at the joints."""
        linear = np.concatenate(self._linear(first, last))
        linear[-1] -= self.active
        if p is None:
            return linear
        joints = (self._at_joint(column, first, last, p) for column in range(len(self._sliding)))
        return np.append(linear, list(joints))

    def end_jacobians(
        self, first: Floats, last: Floats, p: Floats | None = None
    ) -> tuple[Floats, ...]:
        """The derivatives of `ends` by the first state, the last, and any parameters."""
        count, values = len(first), np.concatenate([first, last, () if p is None else p])
        unit = np.eye(len(values))
        rows = self._linear(unit[:count], unit[count : 2 * count])
        for column, k in enumerate(self._sliding):
            row, before = np.zeros((1, len(values))), self._at_joint(column, first, last, p)  # type: ignore[arg-type]
            headings = [count + self._size * (k - 1) + 1] * (k > 0)
            headings += [self._size * k + 1] * (k < len(self.arcs))
            for index in {*headings, 2 * count + column, len(values) - 1}:
                moved = np.split(values + STEP * unit[index], [count, 2 * count])
                row[0, index] = (self._at_joint(column, *moved) - before) / STEP
            rows.append(row)
        parts = np.split(np.concatenate(rows), [count, 2 * count], axis=1)
        return tuple(parts[: 2 if p is None else 3])

    def first_state(self, t: Floats) -> Floats:
        """The state that the arcs were last in, or that of their splines."""
        states = [arc.state(t, self._size) / self._scale for arc in self.arcs]
        return np.concatenate(states)

    def first_parameters(self) -> Floats | None:
        guess = [0.0] * len(self._sliding) + [
            self._multiplier / self._multiplier_scale
        ] * self.active
        return np.array(guess) if guess else None


def collocate(
    system: System, splits: int, residual: float, charge: Callable[[float], None]
) -> tuple[list[Curve], float]:
    """Solve for the arcs' curves and λ, with each interval split. The joints and arcs are moved.

    `charge` is told the nodes of each Newton matrix before it is factored, and may raise.
    """
    t = np.arange(system.arcs[0].intervals * splits + 1) / splits

    def jacobians(at: Floats, *unknowns: Floats) -> Floats | tuple[Floats, Floats]:
        charge(len(at) / 2)  # it is called for the nodes, and again for the midpoints
        return system.jacobians(at, *unknowns)

    # These have other shapes with a parameter than without, which the stubs cannot express.
    shaped: dict[str, Any] = {
        "p": system.first_parameters(),
        "fun_jac": jacobians,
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
    multiplier, shifts = system.multiplier(result.p), system.shifts(result.p)
    parts = zip(system.arcs, system.states(result.y), shifts, strict=True)
    curves = [arc.solved(result.x, own, ends, multiplier) for arc, own, ends in parts]
    for slider, slide in zip(system.sliders, system.slides(result.p), strict=True):
        if slider:
            slider.slide(slide)
    return curves, multiplier
