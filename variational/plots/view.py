"""Chooses the part of the plane that a figure shows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats

# Blank space round the content, as a share of its longer side; the ends' letters need this much.
MARGIN = 0.1
# A view is never flatter or taller than these ratios of height to width, to suit a page.
FLATTEST, TALLEST = 0.5, 1.1


@dataclass(frozen=True)
class View:
    """A rectangle, by its lower left and upper right corners."""

    low: Floats
    high: Floats

    @property
    def size(self) -> Floats:
        return self.high - self.low

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        """Which of `points` lie inside."""
        return np.asarray(((self.low <= points) & (points <= self.high)).all(axis=1))


def view_of(points: Floats, radars: Floats, margin: float = MARGIN) -> View:
    """Frame `points`, and those `radars` that fit without dwarfing them."""
    low, high = points.min(axis=0), points.max(axis=0)
    side = float((high - low).max()) or _side_round_a_point(low, radars)
    near = radars[View(low - side, high + side).holds(radars)]
    shown = np.vstack([points, near])
    low, high = shown.min(axis=0), shown.max(axis=0)
    width, height = high - low + 2 * margin * max(side, float((high - low).max()))
    half = np.array([max(width, height / TALLEST), max(height, width * FLATTEST)]) / 2
    return View((low + high) / 2 - half, (low + high) / 2 + half)


def _side_round_a_point(point: Floats, radars: Floats) -> float:
    """A path of no length has no scale of its own, so take one from its surroundings."""
    distances = np.hypot(*(radars - point).T)
    if distances.size and distances.min() > 0:
        return 1.5 * float(distances.min())
    return max(1.0, 1e-3 * float(np.abs(point).max()))
