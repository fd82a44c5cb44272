"""The limit on length as an augmented Lagrangian, R + (max(0, λ + ρ(e − e*))² − λ²)/2ρ.

With a density R need not be convex in e, and then no λ alone leads to the limit.
"""

from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats
from variational.ritz._kernels import solve_band
from variational.ritz.sliding import SlidingSpline

# Inverse iteration takes this many steps to find the negative direction.
INVERSE_STEPS = 8


class Penalty(NamedTuple):
    """The augmented Lagrangian's e*, λ and ρ. λ is at least `lowest`."""

    max_extra: float
    multiplier: float
    weight: float
    lowest: float

    def pull(self, spline: SlidingSpline) -> float:
        """The λ that acts on a spline."""
        return max(
            self.lowest, self.multiplier + self.weight * (spline.extra_length - self.max_extra)
        )

    def miss(self, spline: SlidingSpline) -> float:
        """The share by which a spline is over the limit, or under it while λ still acts."""
        return abs(self.pull(spline) - self.multiplier) / (self.weight * self.max_extra)

    def value(self, spline: SlidingSpline) -> float:
        pull = self.pull(spline)
        over = spline.extra_length - self.max_extra
        return spline.risk + pull * over - (pull - self.multiplier) ** 2 / (2 * self.weight)


class QuadraticModel:
    """The quadratic model of the augmented Lagrangian at a spline."""

    def __init__(self, spline: SlidingSpline, limit: Penalty) -> None:
        terms, pull = spline.variations, limit.pull(spline)
        self.slope = terms.risk_slope + pull * terms.length_slope
        self._band = terms.risk_band + pull * terms.length_band
        self._damping = terms.damping + max(pull, 0) * terms.length_band
        self._length_slope = terms.length_slope
        self._penalty = limit.weight if pull > limit.lowest else 0.0

    def solve(self, damping: float, load: Floats) -> Floats | None:
        """(H + ρaaᵀ + damping·D)⁻¹·load, or None if that matrix is not positive."""
        a, both = self._length_slope, np.array([load, self._length_slope])
        negatives = solve_band(self._band + damping * self._damping, both)
        # The term of rank one can mend one negative direction: that of a change of length.
        response = 1 + self._penalty * (a @ both[1])
        if not ((negatives == 0 and response > 0) or (negatives == 1 and response < 0)):
            return None
        return np.asarray(both[0] - both[1] * (self._penalty * (a @ both[0]) / response))

    def downhill(self, damping: float) -> Floats:
        """The direction of most negative curvature, given a damping that just outweighs it."""
        direction = np.cos(np.arange(len(self.slope))) + 2
        for _ in range(INVERSE_STEPS):
            solved = self.solve(damping, self._damping[:, 0] * direction)
            direction = direction if solved is None else solved / abs(solved).max()
        return direction if direction @ self.slope <= 0 else -direction
