"""What a term of L beside the radars offers to the stages, and the two that a user can give.

A new kind of term is a subclass of `Term`, with a kernel for its derivatives. `term_of` chooses
it, and no stage needs to know.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from discrete.arrays import Floats, Points
from variational.density._kernels import round_down
from variational.density.intervals import Enclosure, enclose, planes_below
from variational.density.source import Source
from variational.density.tape import Tape, tape_of
from variational.field import _kernels
from variational.field.edge_integrals import along_segments
from variational.field.frame import Frame
from variational.field.plane import as_points, as_rows
from variational.raster import Raster

if TYPE_CHECKING:
    from sympy import Expr

    from variational.density.surface import Surface

# About the nanoseconds that an operation of a tape takes: at a point, and on an interval.
POINT_WORK, INTERVAL_WORK = 12, 40
# The same for a raster's spline.
SPLINE_WORK = 200
# The nodes of the midpoint rule on three parts.
SAMPLES = np.array([1, 3, 5]) / 6
# A rule on a square that is exact for cubics. One with a hole counts as HOLE times its dearest
# node.
PROBES, PROBE_WEIGHTS = (
    np.array([0, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j]),
    np.array([8, 1, 1, 1, 1]) / 12,
)
HOLE = 3.0


def _rounding(centres: Points) -> Floats:
    """How far a square's centre may have been moved, by which the square is then widened."""
    return np.asarray(4e-16 * (1 + abs(centres)))


class Term:
    """The term that is 0 everywhere. All is in the canonical frame, unless it says otherwise.

    A *switch* is a line across which the formula changes, so that the term may jump or have a kink.
    """

    # Whether log of it is subharmonic, as each radar's is. The curvature is then never positive.
    subharmonic = True
    constant = True
    # Whether `enclose` only samples it, and so proves nothing.
    sampled = False
    switches = 0
    point_work = interval_work = 0.0

    @cached_property
    def kernel(self) -> _kernels.Term:
        """Its values, derivatives and local scales at points."""
        return _kernels.Total([])

    def enclose(self, centres: Points, half_widths: Floats) -> Enclosure:
        """Bounds on it in squares."""
        return Enclosure(*np.zeros((4, len(centres))))

    def below(self, centres: Points, half_widths: Floats) -> Floats:
        """Four rows for squares: the least that it is where a path may be, and a plane below it.

        The plane is its level at the centre, and what it rises in a half-width along x and along y.
        A flat one is always right, and a tilted one gives a far tighter `lower_bound`.
        """
        rows = np.zeros((4, len(centres)))
        rows[:2] = self.enclose(centres, half_widths).least_positive
        return rows

    def along(self, starts: Points, ends: Points) -> Floats:
        """Its canonical risk along segments between the user's points."""
        return np.zeros(len(starts))

    def roughly_along(self, starts: Points, ends: Points) -> Floats:
        """The same between canonical points, from a few samples of each segment."""
        steps = ends - starts
        values = self.kernel.jet(as_rows((starts + SAMPLES[:, None] * steps).ravel()), 0)
        risks = values.reshape(len(SAMPLES), -1).mean(axis=0) * abs(steps)
        return np.where(risks >= 0, risks, np.inf)

    def roughly_in(self, centres: Points, half_widths: Floats) -> Floats:
        """About its mean in squares; infinite if no path may be at their middles and corners."""
        if self.constant:
            return np.full(len(centres), self.kernel.jet(np.zeros((1, 2)), 0)[0, 0])
        probes = centres[:, None] + half_widths[:, None] * PROBES
        values = self.kernel.jet(as_rows(probes.ravel()), 0).reshape(probes.shape)
        with np.errstate(over="ignore"):
            mean = values @ PROBE_WEIGHTS
            mean = np.where(np.isnan(mean), HOLE * np.fmax.reduce(values, axis=1), mean)
        return np.where(np.isnan(mean), np.inf, mean)

    def switch_distances(self, z: Points, width: float) -> Floats:
        """A row for each switch: how far past its line each point is, or NaN where it has none.

        Within `width` of one line, those on both its sides count.
        """
        return np.empty((0, len(z)))

    def switch_line(self, switch: int, z: complex) -> _kernels.Term:
        """A smooth function that is 0 on a switch's line near a point."""
        raise IndexError(switch)

    def branch_at(self, z: complex) -> Term:
        """The formula that holds at a point, carried on past every switch."""
        return self

    def __getstate__(self) -> dict[str, object]:
        return {
            name: value for name, value in vars(self).items() if name not in ("kernel", "source")
        }


class UserTerm(Term):
    """A term whose `source` works in the user's coordinates, and is seen from a `frame`."""

    frame: Frame
    subharmonic = False

    @property
    def source(self) -> Source:
        raise NotImplementedError

    @cached_property
    def kernel(self) -> _kernels.Term:
        return _kernels.Formula(self.source.machine, self.frame)

    def enclose(self, centres: Points, half_widths: Floats) -> Enclosure:
        bounds = enclose(self.source, *self._outward(centres, half_widths))
        with np.errstate(over="ignore"):
            low, high, size = (bound / self.frame.density_unit for bound in bounds[:3])
        return Enclosure(round_down(low), -round_down(-high), round_down(size), bounds.roughness)

    def below(self, centres: Points, half_widths: Floats) -> Floats:
        rows = planes_below(self.source, *self._outward(centres, half_widths))
        with np.errstate(over="ignore", invalid="ignore"):
            rows /= self.frame.density_unit
            rows[0] = round_down(rows[0])
            rows[1] -= abs(rows[2:]).sum(axis=0) * 2 * _rounding(centres) / half_widths
            flat = ~((rows[0] < rows[1]) & (rows[1] < np.inf))
        rows[1, flat], rows[2:, flat] = rows[0, flat], 0
        return rows

    def _outward(self, centres: Points, half_widths: Floats) -> tuple[Points, Points, Points]:
        """Squares in the user's frame: their centres, and vectors to the middles of two sides."""
        along = np.asarray((half_widths + _rounding(centres)) * self.frame.half_chord)
        return as_points(self.frame.outward(centres)), along, 1j * along


@dataclass(eq=False)
class Interpolated(UserTerm):
    """A raster of samples."""

    raster: Raster
    frame: Frame

    def __post_init__(self) -> None:
        self.constant = self.source.constant
        self.point_work, self.interval_work = SPLINE_WORK, SPLINE_WORK

    @cached_property
    def source(self) -> Surface:
        from variational.density.surface import surface_of

        return surface_of(self.raster)

    def along(self, starts: Points, ends: Points) -> Floats:
        return self.source.along(starts, ends) / self.frame.risk_unit


@dataclass(eq=False)
class Expression(UserTerm):
    """A user's formula. It `may_vanish` on a path only if another term keeps L positive there."""

    tape: Tape
    frame: Frame
    may_vanish: bool
    constant: bool = False

    def __post_init__(self) -> None:
        self.sampled = bool(self.tape.sampled)
        self.switches, size = len(self.tape.switches), len(self.tape.operations)
        self.point_work, self.interval_work = POINT_WORK * size, INTERVAL_WORK * size

    @property
    def source(self) -> Tape:
        return self.tape

    def along(self, starts: Points, ends: Points) -> Floats:
        risks = along_segments(self.tape, starts, ends, may_vanish=self.may_vanish)
        return risks / self.frame.risk_unit

    def switch_distances(self, z: Points, width: float) -> Floats:
        (x, y), unit = self.frame.outward(z).T, self.frame.unit
        return self.tape.machine.switch_distances(x, y, self.tape.switches, width * unit) / unit

    def switch_line(self, switch: int, z: complex) -> _kernels.Term:
        line = self.tape.line_at(self.tape.switches[switch], *self.frame.outward(np.array(z)))
        return _kernels.Formula(line.machine, self.frame, signed=True)

    def branch_at(self, z: complex) -> Term:
        if not self.switches:
            return self
        tape = self.tape.branch_at(*self.frame.outward(np.array(z)))
        return Expression(tape, self.frame, self.may_vanish)


def term_of(density: Expr | Raster | None, frame: Frame, *, among_radars: bool) -> Term:
    """The term of a problem's density."""
    if density is None:
        return Term()
    if isinstance(density, Raster):
        return Interpolated(density, frame)
    return Expression(tape_of(density), frame, among_radars, bool(density.is_number))
