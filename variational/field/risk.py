"""The risk per unit length, L = Σ σᵢ/dᵢⁿ plus a user's density, and its derivatives."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from discrete.arrays import Floats
from discrete.costs import edge_risks
from variational.density import jets
from variational.density.intervals import Enclosure, enclose
from variational.density.tape import Tape, tape_of
from variational.errors import ProblemError
from variational.field import derivatives
from variational.field.edge_integrals import along_segments
from variational.field.frame import Frame
from variational.field.plane import Points, as_points, as_rows
from variational.problem import Problem

if TYPE_CHECKING:
    import sympy

    from variational.region.region import Region

# Pairs of a radar and a point handled at a time, so that the temporaries stay in the cache.
BLOCK = 8_192
# Canonical risks are of order one or more, so this is lost in their rounding.
NEGLIGIBLE = 1e-15
# The work of a term whose exponent the kernels have a formula for, and of any other.
QUICK_TERM, POWER_TERM = 4, 25
# A kink or a cusp in a density is resolved to this many half-chords. The risk across it is then
# integrated to about the square of that.
BLUR = 1e-4
# Steps from the middle of the chord, in half-chords, at which a density's size is judged.
PROBES = np.array([-1, -0.55, 0.1, 0.45, 1, 0.5j, -0.5j])


def radar_terms(
    radars: Floats, z: Points, order: int
) -> Iterator[tuple[slice, slice, list[Floats]]]:
    """Yield slices of `radars` and of `z`, with those radars' terms and derivatives there."""
    jet = derivatives.radar_jet(order)
    x, y = z.real.copy(), z.imag.copy()
    exponents = radars[:, 3]
    # NumPy raises to a single power faster than to an array of them.
    alike = len(radars) > 0 and (exponents == exponents[0]).all()
    height = max(1, BLOCK // max(1, min(len(z), BLOCK)))
    for top in range(0, len(radars), height):
        rows = slice(top, top + height)
        a, b, sigma, n = radars[rows].T[:, :, None]
        for left in range(0, len(z), BLOCK):
            part = slice(left, left + BLOCK)
            yield rows, part, jet(x[part] - a, y[part] - b, sigma, float(n[0, 0]) if alike else n)


def _radar_sum(radars: Floats, z: Points, order: int) -> Floats:
    total = np.zeros(((1, 3, 6)[order], len(z)))
    for _, part, terms in radar_terms(radars, z, order):
        for row, term in enumerate(terms):
            total[row, part] += np.add.reduce(term)
    return total


def nearest_distance(radars: Floats, z: Points) -> Floats:
    """The distance from each point to the nearest radar."""
    squares = np.full(len(z), np.inf)
    places = as_points(radars[:, :2])[:, None]
    height = max(1, BLOCK // max(1, len(z)))
    for top in range(0, len(places), height):
        offsets = z - places[top : top + height]
        squares = np.minimum(squares, (offsets.real**2 + offsets.imag**2).min(axis=0))
    return np.asarray(np.sqrt(squares))


def _allowed(jet: Floats) -> Floats:
    """A density's jet, as NaN where no path may be: where it is undefined, infinite or negative."""
    return np.where((jet[0] >= 0) & (jet[0] < np.inf), jet, np.nan)


def risk_density(problem: Problem, x: ArrayLike, y: ArrayLike) -> Floats:
    """L at the user's points: infinite on a radar, NaN where a density is undefined or negative.

    >>> float(risk_density(Problem((1, 0), (0, 1), [(0, 0)]), 2, 0))
    0.25
    """
    xs, ys = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    table = problem.radar_table
    with np.errstate(divide="ignore", over="ignore"):
        total = _radar_sum(table[table[:, 2] > 0], (xs + 1j * ys).ravel(), 0)[0]
    if problem.density is not None:
        total += _allowed(jets.jet(tape_of(problem.density), xs.ravel(), ys.ravel(), 0))[0]
    return np.asarray(total).reshape(xs.shape)


@dataclass(frozen=True)
class Field:
    """A problem's L in the canonical frame. `radars` has the rows with σ > 0 only."""

    frame: Frame
    radars: Floats
    density: sympy.Expr | None
    region: Region | None = None

    @classmethod
    def of(cls, problem: Problem) -> Field:
        """The field of a problem. Raises `ProblemError` if an end is where no path may be."""
        frame = Frame.of(problem, density=0.0 if problem.density is None else _typical(problem))
        radars = frame.radars(problem.radar_table)
        return cls(frame, radars[radars[:, 2] > 0], problem.density, problem._region)

    @cached_property
    def near(self) -> Field:
        """The field without any radar so far off that even passing it costs nothing."""
        z, (sigma, n) = as_points(self.radars[:, :2]), self.radars[:, 2:].T
        passing = np.log(sigma) + (1 - n) * np.log(np.maximum(abs(z), 1))
        kept = (abs(z) < 3) | (passing > math.log(NEGLIGIBLE))
        return self if kept.all() else replace(self, radars=self.radars[kept])

    @cached_property
    def places(self) -> Points:
        """Where the `near` radars are."""
        return as_points(self.near.radars[:, :2])

    @cached_property
    def size(self) -> float:
        """The radius of a circle about the origin round the ends, those `places` and any shapes."""
        return float(abs(self.places).max(initial=max(1.0, self.region.size if self.region else 0)))

    @cached_property
    def sum_work(self) -> float:
        """About the nanoseconds that a kernel takes to sum the radars at a point."""
        return float(sum(QUICK_TERM if n in (1, 2, 4) else POWER_TERM for n in self.radars[:, 3]))

    @property
    def is_uniform(self) -> bool:
        """Whether L is the same everywhere, so that the shortest path is the best."""
        return not len(self.radars) and (self.density is None or bool(self.density.is_number))

    @property
    def tape(self) -> Tape:
        """The density, compiled."""
        return tape_of(self.density)

    def local_scale(self, z: Points, direction: Points) -> Floats:
        """How far one can go from each point, in a unit direction, before L is another shape.

        Among radars it is the distance to the nearest, and at most the chord plus the distance out.
        """
        scale = np.minimum(2 + abs(z), nearest_distance(self.radars, z))
        if self.density is None:
            return scale
        return np.asarray(np.fmin(scale, squared_in(self.with_metric(z)[1], direction) ** -0.5))

    def __call__(self, z: Points, order: int) -> Floats:
        """Rows L, then L_x, L_y and L_xx, L_xy, L_yy up to `order`, at the points `z`."""
        total = _radar_sum(self.radars, z, order)
        return total if self.density is None else total + self.user_density(z, order)

    def user_density(self, z: Points, order: int) -> Floats:
        """The same rows for the user's density alone."""
        x, y = self.frame.outward(z).T
        return self._inward(jets.jet(self.tape, x, y, order))

    def with_metric(self, z: Points) -> tuple[Floats, Floats]:
        """L's rows to order 2, and those of the metric of its features (see `density.jets`)."""
        x, y = self.frame.outward(z).T
        own, metric = jets.jet_and_metric(self.tape, x, y, BLUR * self.frame.unit)
        with np.errstate(all="ignore"):
            total = self._inward(own) + _radar_sum(self.radars, z, 2)
            metric = (self._by_pairs @ metric + jets.feature_metric(total, total[0])) / 2
            metric[::2] += np.minimum(2 + abs(z), nearest_distance(self.radars, z)) ** -2.0
            # A scale along a feature is lost in the rounding of one that is 3e7 times finer.
            metric[::2] += 1e-15 * (metric[0] + metric[2])
        return total, metric

    def density_in(self, centres: Points, half_widths: Floats) -> Enclosure:
        """Bounds on the density in canonical squares."""
        # The squares are widened by the rounding of their centres.
        along = (half_widths + 4e-16 * (1 + abs(centres))) * self.frame.half_chord
        bounds = enclose(self.tape, as_points(self.frame.outward(centres)), along, 1j * along)
        with np.errstate(over="ignore"):
            low, high, size = (bound / self.frame.density_unit for bound in bounds[:3])
        return Enclosure(low, high, size, bounds.roughness)

    def density_along(self, starts: Points, ends: Points) -> Floats:
        """The canonical risk that the density adds to segments between the user's points."""
        # Where there are radars L is positive, even if a bump of density has underflowed to 0.
        risks = along_segments(self.tape, starts, ends, may_vanish=len(self.radars) > 0)
        return risks / self.frame.risk_unit

    def along(self, starts: Points, ends: Points) -> Floats:
        """The risks of segments between canonical points."""
        both, tails = np.concatenate([starts, ends]), np.arange(len(starts))
        risks = edge_risks(as_rows(both), tails, tails + len(starts), self.radars)
        if self.density is None:
            return risks
        return risks + self.density_along(*as_points(self.frame.outward(both)).reshape(2, -1))

    def _inward(self, jet: Floats) -> Floats:
        """The chain rule for x = uξ − vη, y = vξ + uη."""
        u, v = self.frame.half_chord.real, self.frame.half_chord.imag
        with np.errstate(all="ignore"):
            jet = _allowed(jet) / self.frame.density_unit
            if len(jet) > 1:
                jet[1:3] = np.array([[u, v], [-v, u]]) @ jet[1:3]
            if len(jet) > 3:
                jet[3:] = self._by_pairs @ jet[3:]
        return jet

    @cached_property
    def _by_pairs(self) -> Floats:
        u, v = self.frame.half_chord.real, self.frame.half_chord.imag
        uu, uv, vv = u * u, u * v, v * v
        return np.array([[uu, 2 * uv, vv], [-uv, uu - vv, uv], [vv, -2 * uv, uu]])


def squared_in(form: Floats, one: Points, two: Points | None = None) -> Floats:
    """oneᵀ·form·two for a symmetric form with the rows xx, xy, yy. `two` is `one` if not given."""
    two = one if two is None else two
    xx, xy, yy = form
    mixed = one.real * two.imag + one.imag * two.real
    return np.asarray(xx * one.real * two.real + xy * mixed + yy * one.imag * two.imag)


def _typical(problem: Problem) -> float:
    """The size of L near the chord. Raises `ProblemError` if no path can leave an end."""
    tape, ends = tape_of(problem.density), np.array([problem.start, problem.end]) @ [1, 1j]
    for name, end in zip(("start", "end"), ends, strict=True):
        place = float(end.real), float(end.imag)
        if risk_density(problem, *place) > 0:
            continue
        steps = end + 1e-6 * (problem.chord or 1.0) * np.exp(0.25j * np.pi * np.arange(8))
        if not np.isposinf(enclose(tape, np.array([end]), np.array(0j)).high[0]):
            cause = "undefined or not positive"
        elif np.isinf(along_segments(tape, np.full(8, end), steps, may_vanish=False)).all():
            cause = "infinite, and not integrable,"
        else:
            continue
        raise ProblemError(
            f"density {problem.density} is {cause} at the {name} {place}; move the {name} to where "
            "it is finite and positive"
        )
    probes = ends.mean() + PROBES * (ends[1] - ends[0]) / 2
    values = risk_density(problem, probes.real, probes.imag)
    values = values[(values > 0) & (values < np.inf)]
    return float(np.median(values)) if len(values) else 1.0
