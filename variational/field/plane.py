"""Points of the plane as complex numbers, and the length that a step wastes."""

import numpy as np

from discrete.arrays import Floats, Points


def as_rows(z: Points) -> Floats:
    """Rows (x, y) from complex points."""
    return np.array(z, dtype=np.complex128).reshape(-1, 1).view(np.float64)


def as_points(rows: Floats) -> Points:
    """Complex points from rows (x, y)."""
    return np.ascontiguousarray(rows).view(np.complex128)[:, 0]


def arc_lengths(z: Points) -> Floats:
    """The length along a polyline up to each of its vertices."""
    return np.append(0, np.cumsum(abs(np.diff(z))))


def extra_lengths(steps: Points) -> Floats:
    """|step| − Re(step), without the cancellation that a step nearly along the x axis suffers."""
    total = abs(steps) + abs(steps.real)
    return np.divide(steps.imag**2, total, out=total, where=steps.real > 0)
