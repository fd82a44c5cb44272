"""The curves on which a path is held or has a corner: walls, jumps and kinks, as level sets."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Points
from variational.errors import ConvergenceError
from variational.field._kernels import Term
from variational.field.plane import as_rows

# Newton's method starts within a small share of a line's radius, so this many steps reach rounding.
NEWTON_STEPS = 5
# Two lines that meet at a smaller angle are one.
PARALLEL = 1e-3


class Local(NamedTuple):
    """Points of a line, with its tangent and curvature there. Its function rises to the left."""

    z: Points
    tangent: Points
    curvature: Floats


@dataclass(frozen=True, eq=False)
class Line:
    """The curve that lies `offset` to the left of where a function g is 0.

    `jet` gives the rows g, g_x, g_y, g_xx, g_xy, g_yy.
    """

    jet: Callable[[Points], Floats]
    offset: float = 0.0

    @classmethod
    def of_term(cls, term: Term) -> "Line":
        return cls(lambda z: term.jet(as_rows(z), 2))

    @classmethod
    def circle(cls, start: complex, tangent: complex, curvature: float) -> "Line":
        """That through a point, or a straight line: g = Im w − κ|w|²/2 in the point's own frame."""

        def jet(z: Points) -> Floats:
            w, bend = (z - start) / tangent, np.full(len(z), -curvature)
            slope = tangent * (1j - curvature * w)
            height = w.imag - curvature * abs(w) ** 2 / 2
            return np.array([height, slope.real, slope.imag, bend, 0 * bend, bend])

        return cls(jet)

    def near(self, z: Points) -> Local:
        """The points of the line that are nearest to these."""
        with np.errstate(all="ignore"):
            for _ in range(NEWTON_STEPS):
                g, by_x, by_y, xx, xy, yy = self.jet(z)
                slope = by_x + 1j * by_y
                step = g / slope.conj()
                z = z - step
                if not abs(step).max() > 1e-15:
                    break
            tangent = -1j * slope / abs(slope)
            x, y = tangent.real, tangent.imag
            curvature = -(xx * x * x + 2 * xy * x * y + yy * y * y) / abs(slope)
        if not np.isfinite(z + curvature).all():
            raise ConvergenceError("it meets a jump or a kink where that has no direction")
        return Local(z + 1j * self.offset * tangent, tangent, curvature)

    def at(self, z: complex) -> tuple[complex, complex, float]:
        """`near` for one point."""
        (place,), (tangent,), (curvature,) = self.near(np.array([z]))
        return complex(place), complex(tangent), float(curvature)

    def meeting(self, other: "Line", z: complex) -> complex | None:
        """Where it crosses another line near a point; None if they are parallel there."""
        for _ in range(NEWTON_STEPS):
            (one, first, _), (two, second, _) = self.at(z), other.at(z)
            if abs(sine := (first / second).imag) < PARALLEL:
                return None
            z = one + first * ((two - one) / second).imag / sine
        return z
