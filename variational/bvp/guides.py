"""Evenly spaced points along a link's guide: the reference of a free arc, and a stretch's curve."""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from discrete.arrays import Floats, Points
from variational.bvp.chain import Link
from variational.errors import ConvergenceError
from variational.field.curve import Curve

# The intervals of a reference spline, in local scales, and the fewest that it has.
SPACING, FEWEST_INTERVALS = 0.4, 4
# The pieces of a stretch are this many local scales long, times the sixth root of `tol`.
PIECES = 0.6


class Guide:
    """A link's polyline, with the local scales that it has `spanned` up to each vertex."""

    def __init__(self, link: Link) -> None:
        self._link, z = link, link.points
        self._steps, self.tips = np.diff(z), (complex(z[0]), complex(z[-1]))
        lengths: Floats = np.abs(self._steps)
        self._lengths = lengths
        with np.errstate(all="ignore"):
            scales = link.field.local_scale(z[:-1] + self._steps / 2, self._steps / lengths)
            # A bend sets a scale too, but not one that comes of blending a switch.
            slope = np.hypot(*link.field(z[:-1], 1)[1:]) / link.field(z[:-1], 0)[0]
            bends = (
                abs(link.curvatures) if link.shape >= 0 else np.fmin(abs(link.curvatures), slope)
            )
            if link.line is not None:
                bends = abs(link.line.near(z[:-1]).curvature)
            scales = np.fmin(scales, 1 / bends)
        self.spanned = np.append(0, np.cumsum(lengths / _graded(scales, lengths)))
        if not self.spanned[-1] < math.inf:
            raise ConvergenceError("the density has no value beside it")

    def at(self, spanned: Floats) -> Points:
        """The points that are so many local scales along. Beyond an end they go straight on."""
        side = np.clip(self.spanned.searchsorted(spanned) - 1, 0, len(self._steps) - 1)
        u = (spanned - self.spanned[side]) / np.diff(self.spanned)[side]
        bulge = (self._link.curvatures * self._lengths)[side] * np.maximum(u * (1 - u), 0) / 2
        return np.asarray(self._link.points[side] + self._steps[side] * (u - 1j * bulge))

    @property
    def intervals(self) -> int:
        return max(FEWEST_INTERVALS, math.ceil(self.spanned[-1] / SPACING))

    def spline(self, intervals: int) -> "CubicSpline[np.complex128]":
        """The interpolant of evenly spaced points, with a parameter that counts them."""
        z = self.at(np.linspace(0, self.spanned[-1], intervals + 1))
        z[[0, -1]] = self._link.points[[0, -1]]
        return CubicSpline(np.arange(intervals + 1.0), z)

    def stretch(self, first: complex, last: complex, tol: float) -> Curve:
        """The curve along the link's line, between places near the two ends of the guide."""
        line, z = self._link.line, self._link.points
        assert line is not None
        start, stop = self._spanned_to(first, 0), self._spanned_to(last, -1)
        if not start < stop:
            raise ConvergenceError("a contact is too short to be told from none")
        count = 1 + math.floor((stop - start) / (PIECES * tol ** (1 / 6)))
        inner = self.at(np.linspace(start, stop, count + 1)[1:-1])
        nodes, tangents, curvatures = line.near(np.concatenate([[first], inner, [last]]))
        way = 1 if (self._steps[0] / line.at(z[0])[1]).real > 0 else -1
        return Curve.through(nodes, np.unwrap(np.angle(way * tangents)), way * curvatures)

    def _spanned_to(self, place: complex, end: int) -> float:
        """The local scales up to a place that is a little before or past one end."""
        reached = np.append(0, np.cumsum(self._lengths))
        tangent = self._steps[end] / self._lengths[end]
        beyond = ((place - self._link.points[end]) / tangent).real
        if 0 <= (at := reached[end] + beyond) <= reached[-1]:
            return float(np.interp(at, reached, self.spanned))
        return float(self.spanned[end] + beyond * np.diff(self.spanned)[end] / self._lengths[end])


def _graded(scales: Floats, lengths: Floats) -> Floats:
    """The greatest scales, none above those given, that change no faster than one goes along."""
    s = np.cumsum(lengths) - lengths / 2
    ahead = np.minimum.accumulate((scales + s)[::-1])[::-1] - s
    graded = np.minimum(np.minimum.accumulate(scales - s) + s, ahead)
    # On a far swing the sums lose the digits of a small scale, which is then left as it is.
    return np.where(scales > 1e-9 * s, np.clip(graded, scales.min(), scales), scales)
