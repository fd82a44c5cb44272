"""The risk per unit length, L = Σ σᵢ/dᵢⁿ plus a user's density, and its derivatives."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from discrete.arrays import Floats, Points
from discrete.costs import edge_risks
from variational.density.intervals import enclose
from variational.density.source import source_of
from variational.density.tape import tape_of
from variational.errors import ProblemError
from variational.field import _kernels
from variational.field._kernels import Sums
from variational.field.edge_integrals import along_segments
from variational.field.frame import Frame
from variational.field.plane import as_points, as_rows
from variational.field.terms import Term, term_of
from variational.problem import Problem

if TYPE_CHECKING:
    from sympy import Expr

    from variational.raster import Raster
    from variational.region.region import Region

# Canonical risks are of order one or more, so this is lost in their rounding.
NEGLIGIBLE = 1e-15
# The change of frame passes σ through a logarithm, and sums add their own rounding.
ARITHMETIC = 2e-13
# The work of a term whose exponent the kernels have a formula for, and of any other.
QUICK_TERM, POWER_TERM = 4, 25
# The tree code takes as long as this many terms.
CROWDED_TERMS = 60
# Steps from the middle of the chord, in half-chords, at which a density's size is judged.
PROBES = np.array([-1, -0.55, 0.1, 0.45, 1, 0.5j, -0.5j])
# These steps do not overshoot the zero of a square root, and close in on one of up to sixth order
# by the last share.
ZERO_STEPS, DAMPING, SHRUNK = 120, 0.45, 1e-4


def density_at(density: Expr | Raster, x: Floats, y: Floats) -> Floats:
    """A density's values, as NaN where it is undefined, infinite or negative."""
    values = source_of(density).machine.jet(x.ravel(), y.ravel(), 0)[0].reshape(x.shape)
    return np.where((values >= 0) & (values < np.inf), values, np.nan)


def values_at(problem: Problem, x: ArrayLike, y: ArrayLike) -> Floats:
    """L at the user's points: infinite on a radar, NaN where a density is undefined or negative.

    >>> float(values_at(Problem((1, 0), (0, 1), [(0, 0)]), 2, 0))
    0.25
    """
    xs, ys = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    table = problem.radar_table
    points = np.column_stack([xs.ravel(), ys.ravel()])
    total = Sums(table[table[:, 2] > 0]).jet(points, 0, True)[0]
    if problem.density is not None:
        total += density_at(problem.density, xs.ravel(), ys.ravel())
    return np.asarray(total).reshape(xs.shape)


@dataclass(frozen=True)
class Field:
    """A problem's L in the canonical frame: `radars`, the rows with σ > 0, and one more term."""

    frame: Frame
    radars: Floats
    density: Term
    region: Region | None = None

    @classmethod
    def of(cls, problem: Problem) -> Field:
        """The field of a problem. Raises `ProblemError` if an end is where no path may be."""
        frame = Frame.of(problem, density=0.0 if problem.density is None else _typical(problem))
        radars = frame.radars(problem.radar_table)
        radars = radars[radars[:, 2] > 0]
        density = term_of(problem.density, frame, among_radars=len(radars) > 0)
        return cls(frame, radars, density, problem._region)

    @property
    def radars_alone(self) -> Field:
        return replace(self, density=Term())

    def branch_at(self, z: complex) -> Field:
        """The smooth field that agrees with this one round a point."""
        branch = self.density.branch_at(z)
        return self if branch is self.density else replace(self, density=branch)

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
        each = np.where((self.radars[:, 3:] == (1, 2, 3, 4)).any(axis=1), QUICK_TERM, POWER_TERM)
        return float(each.sum() * self.terms / max(len(each), 1))

    @cached_property
    def sums(self) -> Sums:
        """The radars, as the kernels take them."""
        return Sums(self.radars)

    @property
    def point_work(self) -> float:
        """The same for all of L."""
        return self.sum_work + self.density.point_work

    @property
    def terms(self) -> int:
        """About how many radars' terms take as long as their sum does at a point."""
        return CROWDED_TERMS if self.sums.crowded else len(self.radars)

    @property
    def steepness(self) -> float:
        """How many times faster the radars' L changes than for n = 2, and at least 1."""
        return float(self.radars[:, 3].max(initial=2.0)) / 2

    @property
    def is_uniform(self) -> bool:
        """Whether L is the same everywhere, so that the shortest path is the best."""
        return not len(self.radars) and self.density.constant

    @property
    def subharmonic(self) -> bool:
        """Whether log L is, so that the curvature is never positive and a route has one minimum."""
        return self.density.subharmonic

    @cached_property
    def kernel(self) -> _kernels.Term:
        """All of L, as the kernels take it."""
        return _kernels.Total([self.sums, self.density.kernel])

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "kernel"}

    def __call__(self, z: Points, order: int, *, exact: bool = False) -> Floats:
        """Rows L, then L_x, L_y and L_xx, L_xy, L_yy up to `order`, at the points `z`.

        Order 3 adds the rows M_xx, M_xy, M_yy of the metric in which a local scale is 1. The far
        radars of a crowd are interpolated, unless it is to be `exact`.
        """
        return self.kernel.jet(as_rows(z), order, exact)

    def local_scale(self, z: Points, direction: Points) -> Floats:
        """How far one can go from each point, in a unit direction, before L is another shape.

        Among radars it is about the distance to the nearest, or the chord plus the distance out.
        """
        (xx, xy, yy), x, y = self(z, 3)[6:], direction.real, direction.imag
        return np.asarray((xx * x * x + 2 * xy * x * y + yy * y * y) ** -0.5)

    def nearest(self, z: Points) -> Floats:
        """The distance from each point to the nearest radar."""
        return self.sums.nearest(as_rows(z))

    def vanishes_near(self, z: complex) -> bool:
        """Whether a damped Newton's method leads from a point to a zero of L in the region."""
        values, steps = list[float](), list[complex]()
        for _ in range(ZERO_STEPS):
            density, by_x, by_y = self(np.array([z]), 1)[:, 0].tolist()
            if density == 0 and not values:
                return True
            if not (density > 0 and 0 < math.hypot(by_x, by_y) < math.inf):
                break
            values.append(density)
            steps.append(DAMPING * density / complex(by_x, -by_y))
            # Where L only dies away, as e⁻ʸ does, the steps stay as long.
            if max(values[-1] / values[0], abs(steps[-1] / steps[0])) < SHRUNK:
                return self.region is None or bool(self.region.holds(np.array([z]))[0])
            z -= steps[-1]
        return False

    def along(self, starts: Points, ends: Points) -> Floats:
        """The risks of segments between canonical points."""
        both, tails = np.concatenate([starts, ends]), np.arange(len(starts))
        risks = edge_risks(as_rows(both), tails, tails + len(starts), self.radars)
        return risks + self.density.along(*as_points(self.frame.outward(both)).reshape(2, -1))

    def rounding_of(self, z: Points, slope: Points) -> Floats:
        """How much L may change where it has this slope, as points are rounded; in units of ε."""
        if self.density.constant:
            return np.asarray(abs(slope) * (1 + abs(z)))
        # A formula sees the user's coordinates, each with its own rounding.
        turned = slope * self.frame.half_chord / self.frame.unit**2
        x, y = np.moveaxis(abs(self.frame.outward(z)), -1, 0)
        canonical = abs(slope.real * z.real) + abs(slope.imag * z.imag)
        return np.asarray(canonical + abs(turned.real) * x + abs(turned.imag) * y)


def _typical(problem: Problem) -> float:
    """The size of L near the chord. Raises `ProblemError` if no path can leave an end."""
    ends = np.array([problem.start, problem.end]) @ [1, 1j]
    for name, end in zip(("start", "end"), ends, strict=True):
        place = float(end.real), float(end.imag)
        if values_at(problem, *place) > 0:
            continue
        tape = tape_of(problem.density)  # a raster is positive everywhere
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
    values = values_at(problem, probes.real, probes.imag)
    values = values[(values > 0) & (values < np.inf)]
    return float(np.median(values)) if len(values) else 1.0
