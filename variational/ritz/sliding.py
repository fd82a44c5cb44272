"""A spline in a field with a density, and the exact second variation of its risk.

Moving a path along its normals by more than the width of a sharp layer would take its fine
intervals out of the layer. So each control point moves in the direction that crosses the features
least, and slides along such a layer.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline

from discrete.arrays import Floats, Points
from variational.field.plane import as_points, as_rows, extra_lengths
from variational.field.risk import Field, squared_in

_NODES, _WEIGHTS = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1]), np.array([5, 8, 5]) / 18
# An interval is at most this many times its distance from a much shorter one.
GRADING = 1.0
# Damping resists a strain of the spline this much, beside a move of one scale across a feature.
STRAIN = 1.0


@lru_cache(maxsize=64)
def _basis(intervals: int) -> Floats:
    """The four B-splines of each interval and their slopes at its Gauss points: (2, m, 3, 4)."""
    knots = np.clip(np.arange(-3.0, intervals + 4), 0, intervals)
    first = np.arange(intervals)[:, None]
    # Splines four apart share no interval, so four sums of them tell them all apart.
    combs = BSpline.construct_fast(knots, np.eye(4)[np.arange(intervals + 3) % 4], 3)
    values = np.array([combs(first + _NODES, order) for order in (0, 1)])
    return np.take_along_axis(values, ((first + np.arange(4)) % 4)[None, :, None], axis=3)


class Variations(NamedTuple):
    """Gradients and banded Hessians of R and e by the steps, and the damping's own matrix."""

    risk_slope: Floats
    length_slope: Floats
    risk_band: Floats
    length_band: Floats
    damping: Floats


class SlidingSpline:
    """The same measures as the kernel's `Spline` has, with local scales along the path."""

    def __init__(self, control: Floats, field: Field) -> None:
        self._field = field
        self.control, self._z = control, as_points(control)
        count = len(control) - 3
        self._value, self._slope = _basis(count)
        self._window = np.arange(count)[:, None] + np.arange(4)
        offsets = (self._z[self._window] - self._z[:count, None])[:, None]
        z = self._z[:count, None] + (self._value * offsets).sum(axis=2)
        self._velocity = (self._slope * offsets).sum(axis=2)
        self.points, self._speed = as_rows(z.ravel()), abs(self._velocity)
        self._jet, self._metric = (r.reshape(-1, count, 3) for r in field.with_metric(z.ravel()))
        self._ds = _WEIGHTS * self._speed
        with np.errstate(all="ignore"):
            self._tangent = self._velocity / self._speed
            self.risks = (self._ds * self._jet[0]).ravel()
            self.extra_length = float((extra_lengths(self._velocity) @ _WEIGHTS).sum())
            along = np.sqrt(squared_in(self._metric, self._tangent).ravel())
            self.scales = graded(1 / np.fmax(along, self._bends()), z.ravel())
            self.rate = self._speed.ravel() / self.scales
        self.densities = self._jet[0].ravel()
        self.span = float((self.rate.reshape(-1, 3) @ _WEIGHTS).sum())
        valid = np.isfinite(self._jet).all() and self.span < np.inf
        self.risk = float(self.risks.sum()) if valid else np.inf
        self.widest, self.least_scale = float(self.rate.max()), float(self.scales.min())
        self.least_density = float(self.densities.min())

    def _bends(self) -> Floats:
        """The curvature, as far as L accounts for it: the rest is a corner that will not last."""
        tangent, ds = self._tangent.ravel(), self._ds.ravel()
        actual = abs(np.gradient(np.unwrap(np.angle(tangent)))) / ds
        density, by_x, by_y = self._jet[:3].reshape(3, -1)
        return np.asarray(
            np.minimum(actual, abs(by_y * tangent.real - by_x * tangent.imag) / density)
        )

    def by_zero(self, share: float) -> NDArray[np.bool_]:
        """Which points have less than this share of the mean L, and a zero of L close by."""
        low = self.densities < share * self.risk / (2 + self.extra_length)
        if low.any():
            reach = 4 * self._metric[::2].sum(axis=0).ravel()[low] ** -0.5
            low[low] = self._field.density_in(as_points(self.points)[low], reach).low <= 0
        return np.asarray(low & (not len(self._field.radars)))

    @property
    def slant(self) -> Floats:
        """1 − |cos| of the angle between the path and ∇L, at each point."""
        gradient = self._jet[1] + 1j * self._jet[2]
        return np.asarray(1 - abs(np.cos(np.angle(gradient * self._tangent.conj()))).ravel())

    def _gathered(self, terms: Floats) -> Floats:
        """Sum terms (m, 3, 4) into the control points."""
        sums = np.bincount(self._window.ravel(), terms.sum(axis=1).ravel())
        return np.asarray(sums, dtype=np.float64)

    @cached_property
    def directions(self) -> Points:
        """Each control point's move for a unit step: the normal, plus what keeps δᵀMδ least."""
        chords = np.gradient(self._z)
        tangent = chords / abs(chords)
        metric = np.array([self._gathered(row[..., None] * self._value) for row in self._metric])
        slide = -squared_in(metric, tangent, 1j * tangent) / squared_in(metric, tangent)
        # Where the path turns back from a feature, sliding cannot bring it nearer or farther.
        crossing = np.sign(squared_in(self._metric, self._tangent, 1j * self._tangent)).sum(axis=1)
        slide[
            abs(np.convolve(crossing, np.ones(4)))
            < np.convolve(np.full(len(crossing), 3), np.ones(4))
        ] = 0
        return np.asarray((1j + slide) * tangent / np.hypot(1, slide))

    @cached_property
    def variations(self) -> Variations:
        """For the move δ = Σ stepⱼ·Bⱼ·directionⱼ, with t and n the unit tangent and normal:

        δR = ∫ (∇L·δ) ds + L t·dδ,   δ²R = ∫ δᵀ∇²L δ ds + 2 (∇L·δ) t·dδ + L (n·dδ)²/ds.
        """
        d, value, slope = self.directions[self._window][:, None], self._value, self._slope
        ds, weights = self._ds[..., None], _WEIGHTS[:, None]
        density, by_x, by_y = self._jet[:3, ..., None]
        turned = d * self._tangent[..., None].conj()
        rise, stretch = (by_x * d.real + by_y * d.imag) * value, turned.real * slope
        swing = turned.imag * slope
        versine = extra_lengths(self._tangent)[..., None]
        lengthening = (self._tangent.imag[..., None] * d.imag - versine * d.real) * slope

        def pairs(one: Floats, two: Floats) -> Floats:
            return np.asarray(np.einsum("kqa,kqb->kab", one, two))

        def form(rows: Floats) -> Floats:
            x, y, (xx, xy, yy) = value * d.real, value * d.imag, rows[..., None] * ds
            return pairs(x, xx * x + xy * y) + pairs(y, xy * x + yy * y)

        mixed, stiffness = pairs(weights * rise, stretch), weights * swing / self._speed[..., None]
        second = (
            form(self._jet[3:]) + mixed + mixed.swapaxes(1, 2) + pairs(density * stiffness, swing)
        )
        strain = pairs(weights * stretch / self._speed[..., None] * density, stretch)
        damping = form(self._metric * self._jet[0]) + STRAIN * (
            strain + pairs(density * stiffness, swing)
        )
        return Variations(
            self._gathered(ds * rise + weights * density * stretch),
            self._gathered(weights * lengthening),
            *map(_banded, (second, pairs(stiffness, swing), damping)),
        )

    def reach(self, step: Floats) -> float:
        """How far a step goes: in the features' scales, or in the polygon's edges."""
        move = step * self.directions
        at_points = (self._value * move[self._window][:, None]).sum(axis=2)
        strain = np.diff(move) / np.diff(self._z)
        fold = max(-strain.real.min(), 0.7 * abs(strain.imag).max())
        return float(max(np.sqrt(squared_in(self._metric, at_points).max()), fold))

    def moved(self, step: Floats) -> Floats:
        """The control points after a step."""
        return as_rows(self._z + step * self.directions)


def _banded(blocks: Floats) -> Floats:
    """Assemble the intervals' 4×4 blocks, with A[j, j + d] at [j, d]."""
    band = np.zeros((len(blocks) + 3, 4))
    for a in range(4):
        band[a : a + len(blocks), : 4 - a] += blocks[:, a, a:]
    return band


def graded(scales: Floats, z: Points) -> Floats:
    """The greatest scales, none above those given, that change no faster than `GRADING` along z."""
    s = GRADING * np.concatenate([[0], np.cumsum(abs(np.diff(z)))])
    ahead = np.minimum.accumulate((scales + s)[::-1])[::-1] - s
    return np.asarray(
        np.clip(np.minimum(np.minimum.accumulate(scales - s) + s, ahead), scales.min(), scales)
    )
