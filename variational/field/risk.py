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
from variational.density._kernels import round_down
from variational.density.intervals import Enclosure, enclose
from variational.density.tape import Tape, tape_of
from variational.errors import ProblemError
from variational.field._kernels import Formula, Sums, Term, Total
from variational.field.edge_integrals import along_segments
from variational.field.frame import Frame
from variational.field.plane import as_points, as_rows
from variational.problem import Problem

if TYPE_CHECKING:
    import sympy

    from variational.region.region import Region

# Canonical risks are of order one or more, so this is lost in their rounding.
NEGLIGIBLE = 1e-15
# The change of frame passes σ through a logarithm, and sums add their own rounding.
ARITHMETIC = 2e-13
# The work of a term whose exponent the kernels have a formula for, and of any other.
QUICK_TERM, POWER_TERM = 4, 25
# The tree code takes as long as this many terms.
CROWDED_TERMS = 60
# A kink or a cusp in a density is resolved to this many half-chords.
BLUR = 1e-4
# Steps from the middle of the chord, in half-chords, at which a density's size is judged.
PROBES = np.array([-1, -0.55, 0.1, 0.45, 1, 0.5j, -0.5j])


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
    points = np.column_stack([xs.ravel(), ys.ravel()])
    total = Sums(table[table[:, 2] > 0]).jet(points, 0, True)[0]
    if problem.density is not None:
        total += _allowed(tape_of(problem.density).jet(xs.ravel(), ys.ravel(), 0))[0]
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
        each = np.where((self.radars[:, 3:] == (1, 2, 3, 4)).any(axis=1), QUICK_TERM, POWER_TERM)
        return float(each.sum() * self.terms / max(len(each), 1))

    @cached_property
    def sums(self) -> Sums:
        """The radars, as the kernels take them."""
        return Sums(self.radars)

    @property
    def terms(self) -> int:
        """About how many radars' terms take as long as L does at a point."""
        return CROWDED_TERMS if self.sums.crowded else len(self.radars)

    @property
    def is_uniform(self) -> bool:
        """Whether L is the same everywhere, so that the shortest path is the best."""
        return not len(self.radars) and (self.density is None or bool(self.density.is_number))

    @property
    def sampled(self) -> bool:
        """Whether the density calls a function that has no bounds, and so is only sampled."""
        return self.density is not None and bool(self.tape.sampled)

    @property
    def tape(self) -> Tape:
        """The density, compiled."""
        return tape_of(self.density)

    def local_scale(self, z: Points, direction: Points) -> Floats:
        """How far one can go from each point, in a unit direction, before L is another shape.

        Among radars it is the distance to the nearest, and at most the chord plus the distance out.
        """
        scale = np.minimum(2 + abs(z), self.nearest(z))
        if self.density is None:
            return scale
        return np.asarray(np.fmin(scale, squared_in(self.with_metric(z)[1], direction) ** -0.5))

    def nearest(self, z: Points) -> Floats:
        """The distance from each point to the nearest radar."""
        return self.sums.nearest(as_rows(z))

    def __call__(self, z: Points, order: int, *, exact: bool = False) -> Floats:
        """Rows L, then L_x, L_y and L_xx, L_xy, L_yy up to `order`, at the points `z`.

        The far radars of a crowd are interpolated, unless it is to be `exact`.
        """
        return self.kernel.jet(as_rows(z), order, exact)

    @cached_property
    def kernel(self) -> Term:
        own = [] if self.density is None else [Formula(self.tape.machine, self.frame)]
        return Total([self.sums, *own])

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "kernel"}

    def user_density(self, z: Points, order: int) -> Floats:
        """The same rows for the user's density alone."""
        return Formula(self.tape.machine, self.frame).jet(as_rows(z), order)

    def with_metric(self, z: Points) -> tuple[Floats, Floats]:
        """L's rows to order 2, and those of the metric of its features."""
        rows = self.kernel.jet(as_rows(z), 3)
        return rows[:6], rows[6:]

    def density_in(self, centres: Points, half_widths: Floats) -> Enclosure:
        """Bounds on the density in canonical squares."""
        # The squares are widened by the rounding of their centres.
        along = (half_widths + 4e-16 * (1 + abs(centres))) * self.frame.half_chord
        bounds = enclose(self.tape, as_points(self.frame.outward(centres)), along, 1j * along)
        with np.errstate(over="ignore"):
            low, high, size = (bound / self.frame.density_unit for bound in bounds[:3])
            return Enclosure(
                round_down(low), -round_down(-high), round_down(size), bounds.roughness
            )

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
