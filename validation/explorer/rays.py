"""Extremals as initial value problems: the heading form, with Jacobi's equation beside it."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from discrete.arrays import Floats, Points
from variational.bvp.lines import Line
from variational.field.generated import curvature
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.ritz.relax import COARSE_WIDTH

# A ray stops about this many half-chords from a place where L is infinite or 0.
CRASH = 1e-4
# A ray goes on from this far beyond a jump, and crosses at most so many.
BEYOND, MOST_JUMPS = 1e-9, 20
# Among radars neighbouring rays part ten thousand times over, and must still end to a pixel.
RTOL = 1e-9
# No step is longer than this, or it might pass over a narrow feature. Each is drawn in parts.
LONGEST_STEP, PARTS = 0.25, 12


@dataclass(frozen=True, eq=False)
class Ray:
    """At each point: the arc length, the risk, and the gap to a ray aimed a little to the left.

    The gap is J/F, per radian. It is true up to the first jump.
    """

    points: Points
    s: Floats
    risks: Floats
    gaps: Floats

    def at(self, s: float) -> complex:
        return complex(np.interp(s, self.s, self.points))

    def nearest(self, target: complex) -> tuple[float, float]:
        """The arc length of its nearest approach, and how far to its left the target then lies."""
        steps = np.diff(self.points)
        with np.errstate(all="ignore"):
            own = np.nan_to_num((target - self.points[:-1]) / steps)
        along = np.clip(own.real, 0, 1)
        misses = abs(self.points[:-1] + along * steps - target)
        k = int(misses.argmin())
        s = self.s[k] + along[k] * (self.s[k + 1] - self.s[k])
        return float(s), math.copysign(misses[k], own[k].imag)

    @property
    def conjugate(self) -> float:
        """The arc length of the first point conjugate to its start, or infinity."""
        if not len(past := np.flatnonzero(self.gaps < 0)):
            return math.inf
        pair = [past[0], past[0] - 1]
        return float(np.interp(0, self.gaps[pair], self.s[pair]))


def can_leave(field: Field, origin: complex) -> bool:
    """Whether rays leave a point in every direction. Where L is infinite, all leave it one way."""
    return bool(np.isfinite(field(field.frame.inward(_row(origin)), 1)).all())


def ray(field: Field, origin: complex, heading: float, multiplier: float, longest: float) -> Ray:
    """The extremal of R + λl from a point, in the user's frame. It knows nothing of shapes."""
    frame = field.frame
    (z,), price = frame.inward(_row(origin)), multiplier / frame.density_unit
    # x, y, θ, s, R, J and J′/F.
    state = np.array([z.real, z.imag, heading - cmath.phase(frame.half_chord), 0, 0, 0, 1])
    pieces = []
    for _ in range(MOST_JUMPS):
        piece, switch = _smooth_piece(field, price, state, longest / frame.unit)
        pieces.append(piece)
        if switch is None or (onward := _refracted(field, price, piece[:, -1], switch)) is None:
            break
        state = onward
    x, y, _, s, risks, apart, _ = np.hstack(pieces)
    with np.errstate(all="ignore"):
        gaps = apart / (field(x + 1j * y, 0)[0] + price) * frame.unit
    points = as_points(frame.outward(x + 1j * y))
    return Ray(points, s * frame.unit, risks * frame.risk_unit, gaps)


def _row(z: complex) -> Floats:
    return np.array([[z.real, z.imag]])


def _place(state: Floats) -> Points:
    return np.array([complex(state[0], state[1])])


def _smooth_piece(
    field: Field, price: float, first: Floats, longest: float
) -> tuple[Floats, int | None]:
    """States up to the end, or up to a jump; and then which switch of the density that is."""
    smooth = field.branch_at(complex(*first[:2]))

    def rates(_: float, state: Floats) -> Floats:
        _, _, theta, _, _, apart, opening = state
        density, by_x, by_y, xx, _, yy = smooth(_place(state), 2)[:, 0]
        total = density + price or 1.0  # with no risk at all, rays are straight
        steepness = math.hypot(by_x, by_y) / total
        (turn,) = curvature(theta, total - density, density, by_x, by_y)
        # Jacobi's equation, (J′/F)′ = −F K J, with −F²K = Δ log F.
        pull = ((xx + yy) / total - steepness**2) / total
        change = np.cos(theta), np.sin(theta), turn, 1, density, total * opening, pull * apart
        # A ray slows down where L is steep, so that no step jumps over a radar.
        return np.asarray(np.nan_to_num(np.array(change) / (1 + abs(steepness)) * (total > 0)))

    def crossing(switch: int) -> Callable[[float, Floats], float]:
        return lambda _, state: float(
            np.nan_to_num(field.density.switch_distances(_place(state), COARSE_WIDTH)[switch, 0])
        )

    events: list[Any] = [
        lambda t, state: min(rates(t, state)[3] - CRASH, longest - state[3]),
        *map(crossing, range(field.density.switches)),
    ]
    for event in events:
        event.terminal = True
    with np.errstate(all="ignore"):
        if not events[0](0, first) > 0:
            return np.column_stack([first, first]), None
        run = solve_ivp(
            rates,
            (0, longest / CRASH),
            first,
            "DOP853",
            dense_output=True,
            events=events,
            rtol=RTOL,
            atol=RTOL,
            max_step=LONGEST_STEP * max(1, longest / 10),
        )
    assert run.sol is not None
    assert run.t_events is not None
    steps = np.linspace(0, len(run.t) - 1, PARTS * len(run.t))
    met = (k for k, times in enumerate(run.t_events[1:]) if len(times))
    return run.sol(np.interp(steps, np.arange(len(run.t)), run.t)), next(met, None)


def _refracted(field: Field, price: float, state: Floats, switch: int) -> Floats | None:
    """Snell's law: F times the tangent's part along the jump is kept. Failing that, it reflects."""
    z = complex(*state[:2])
    z, tangent, _ = Line.of_term(field.density.switch_line(switch, z)).at(z)
    own = cmath.rect(1, state[2]) / tangent
    side = math.copysign(1, own.imag)
    before, after = field(z + 1j * tangent * side * BEYOND * np.array([-1, 1]), 0)[0] + price
    if not 0 < after < math.inf:
        return None
    if abs(along := own.real * before / after) >= 1:
        along, side = own.real, -side
    z += 1j * tangent * side * BEYOND
    heading = cmath.phase(tangent * complex(along, side * math.sqrt(1 - along**2)))
    return np.array([z.real, z.imag, heading, *state[3:]])
