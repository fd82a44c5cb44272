"""Pulls a polyline into the one of least risk near it, in the canonical frame.

This ranks routes at a small part of the cost of a boundary value problem. It also finds where the
path meets walls, jumps and kinks, and gives that problem a start from which it converges.
"""

import math
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from discrete.arrays import Floats, Indices
from variational.field._kernels import Barrier, Sums, Term, Total
from variational.field.curve import Curve
from variational.field.plane import as_points, as_rows, extra_lengths
from variational.field.risk import Field
from variational.region._kernels import Edges
from variational.region.boundary import ENDS
from variational.ritz._kernels import Descent
from variational.ritz.entry import admitted

# The sides of the coarsest polylines, in local scales, and the share of the risk that may then be
# wrong. That falls as the fourth power of the spacing.
SPACING, COARSE_ERROR, ORDER = 0.15, 3e-4, 4
# Jumps and kinks are blended over this many half-chords. It falls as the square of the spacing.
COARSE_WIDTH = 1e-4
# The widths on the way there.
WIDTHS = (COARSE_WIDTH * 4.0 ** np.arange(4, -1, -1)).tolist()
# A descent has converged when a step would gain less than FTOL of its own error, and be shorter
# than XTOL local scales.
FTOL, XTOL = 3e-4, 2e-3
# A path swings far out if its e is this many times the size of the field.
FAR = 1e3
# Enough to grow a loop from 1 to 1e13 in a steep field, or to bring it as close to a radar.
MAX_ITERATIONS = 1000
# An end piece's length in half-chords; and in units in the last place of the user's coordinates, if
# more.
END_PIECE, END_PIECE_PLACES = 1e-8, 1e6
# Work, in the units of `proof.work`: a call, a vertex beside L there, and an unknown of a solve.
CALL_WORK, VERTEX_WORK, SOLVE_WORK = 4e4, 250, 25

# L is on its way to a zero once it is below this share of its size at the ends.
VANISHED = 0.02

# "flat": its risk has converged, but not its shape. "stationary": at a λ that puts the risk above
# the cutoff, with the limit unmet. "abandoned": seen to end above the cutoff. "vanishing": running
# to where L is 0. "exhausted": out of work. "stuck": no step gains. "blocked": the first polyline
# meets a place where L is of no use.
Status = Literal[
    "converged", "flat", "stationary", "abandoned", "vanishing", "exhausted", "stuck", "blocked"
]


class Settings(NamedTuple):
    """What the kernel takes."""

    spacing: float
    width: float
    offset: float  # the size of the user's coordinates
    end_pieces: list[float]
    rough: bool  # whether the polyline is far from a solution
    ftol: float
    xtol: float
    far: float
    point_work: float
    solve_work: float
    max_work: float


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A polyline, and as `risk` an estimate of the least R near it under the limit.

    Unless it is `stationary`, that is rough at best. `compliance` is −de/dλ.

    `corners` has for each vertex at a jutting corner the edge that starts there, counted from 1 and
    negative if it is on the left; and 0 for the others. `walls` has for each side the edge of the
    boundary that it is pressed against, or −1, and `curvatures` that of the arc it stands for.
    """

    points: Floats
    corners: Indices
    walls: Indices
    curvatures: Floats
    risk: float
    extra_length: float
    multiplier: float
    compliance: float
    least_density: float
    spacing: float
    status: Status
    work: float

    @property
    def converged(self) -> bool:
        return self.status in ("converged", "flat")

    @property
    def stationary(self) -> bool:
        return self.converged or self.status == "stationary"


@dataclass(frozen=True)
class Relaxer:
    """The descent in a field and its region. It keeps a polyline in its route.

    With a `barrier` ε, it descends in L + ε²/L.
    """

    field: Field
    barrier: float = 0.0

    @cached_property
    def end_pieces(self) -> Floats:
        """For each end, the length of a straight piece that stands for the path there, or 0.

        It is needed where L is infinite or changes faster than a mesh can follow, as at the start
        of the brachistochrone from rest. A path leaves such an end all but straight.
        """
        length = max(END_PIECE, END_PIECE_PLACES * sys.float_info.epsilon * self.field.frame.offset)
        bounds = self.field.density.enclose(ENDS, np.full(2, length))
        return np.asarray(length * (~(bounds.high < 2 * bounds.low) & np.isinf(bounds.roughness)))

    @cached_property
    def vanished(self) -> float:
        """The L below which a polyline may be running into a zero. A radar leaves none."""
        if self.barrier or len(self.field.radars):
            return 0.0
        return VANISHED * float(np.fmin.reduce(self.field(ENDS, 0)[0], initial=1.0))

    @cached_property
    def _kernels(self) -> tuple[Term, Edges]:
        term = Barrier(self.field.kernel, self.barrier) if self.barrier else self.field.kernel
        if (region := self.field.region) is None:
            return term, Edges()
        # A disc's centre sets a local scale as a radar does, so that sides follow its arc.
        edges = region.boundary
        discs = edges.curvature < 0
        centres = edges.start[discs] + 1j * edges.tangent[discs] / edges.curvature[discs]
        centres = np.unique(centres.round(12))
        rows = np.column_stack([as_rows(centres), np.tile((0.0, 2.0), (len(centres), 1))])
        return Total([term, *[Sums(rows)] * bool(len(rows))]), edges.kernel

    def __getstate__(self) -> dict[str, object]:
        return {"field": self.field, "barrier": self.barrier}

    def width(self, spacing: float) -> float:
        """The distance over which a polyline of this spacing sees a jump or a kink blended."""
        return COARSE_WIDTH * (spacing / SPACING) ** 2 if self.field.density.switches else 0.0

    def error(self, spacing: float) -> float:
        """The share of a converged polyline's risk that may be wrong."""
        return float(COARSE_ERROR * (spacing / SPACING) ** ORDER + 10 * self.width(spacing))

    def from_polyline(self, vertices: Floats, max_extra: float, **options: Any) -> Relaxed:
        """Descend from any polyline between the ends, even one that leaves the region.

        A contact moves along a jump or a kink by little more than the blend's width a step, so that
        starts wide and is narrowed. If the polyline ends up worse than it began, a wide blend has
        hidden a narrow zone, and the descent is made again without one.
        """
        points = admitted(self.field, vertices)
        beyond = np.all(abs(as_points(points)[:, None] - ENDS) >= self.end_pieces, axis=1)
        beyond[[0, -1]] = True
        points = points[beyond]  # or an end piece would be left too short
        if not self.field.density.switches:
            return self.relax(points, max_extra, rough=True, **options)
        field, z, work = self.field, as_points(points), 0.0
        sides, extra = (z[:-1], z[1:]), extra_lengths(np.diff(z)).sum()
        sampled = (field.radars_alone.along(*sides) + field.density.roughly_along(*sides)).sum()
        for widest in (0, len(WIDTHS) // 2, len(WIDTHS) - 1):
            start, own = points, dict(options)
            for width in WIDTHS[widest:]:
                own["stop_early"] = options.get("stop_early", False) and width == WIDTHS[-1]
                found = self.relax(start, max_extra, rough=True, width=width, **own)
                work += found.work
                if found.status != "blocked":
                    start, own["multiplier"] = found.points, found.multiplier
            risk = found.risk / (1 + self.error(SPACING))
            risk -= found.multiplier * max(extra - max_extra, 0)
            # The exact integral is slow along a kink, so it only confirms what samples show.
            if not (risk > sampled and risk > field.along(*sides).sum()):
                break
        return replace(found, work=work)

    def relax(
        self,
        points: Floats,
        max_extra: float,
        *,
        multiplier: float = 0.0,
        lowest: float = 0.0,
        cutoff: float = math.inf,
        stop_early: bool = False,
        rough: bool = False,
        spacing: float = SPACING,
        width: float | None = None,
        max_work: float = math.inf,
    ) -> Relaxed:
        """Descend from a polyline in the region, with e at most `max_extra`.

        λ starts at `multiplier`, and is at least `lowest`. The limit is left unmet once λ is high
        enough to show that the risk is above `cutoff`; and to `stop_early` is to give up then.
        """
        field, width = self.field, width or self.width(spacing)
        at_ends = as_points(points[[0, -1]]) == ENDS
        settings = Settings(
            spacing,
            width,
            1 + field.frame.offset,
            (self.end_pieces * at_ends).tolist(),
            rough,
            FTOL * (COARSE_ERROR * (spacing / SPACING) ** ORDER + width),
            XTOL,
            FAR * field.size,
            VERTEX_WORK + field.point_work,
            SOLVE_WORK,
            max_work,
        )
        descent, vanished = Descent(points, *self._kernels, settings), self.vanished
        while True:
            status = descent.run(
                max_extra, multiplier, lowest, cutoff, stop_early, vanished, MAX_ITERATIONS
            )
            table, (risk, extra_length, multiplier, compliance) = descent.table(), descent.results
            # A blend lifts a zero that lies on a kink, so a polyline may even converge there.
            if status == "blocked" or not descent.least_density < self.vanished:
                break
            # Out to the horizon the descent can follow an L that falls as a power, but no other.
            z, unheld = table[0] + 1j * table[1], extra_length < settings.far < max_extra
            died_away = unheld and descent.least_density < sys.float_info.epsilon
            if died_away or field.vanishes_near(z[1 + field(z[1:-1], 0).argmin()]):
                status = "vanishing" if status == "converged" else status
                break
            if status != "vanishing":
                break
            vanished = VANISHED * descent.least_density
        if status in ("converged", "flat", "stationary") and multiplier:
            risk += multiplier * (extra_length - max_extra)
        elif status == "abandoned":
            risk = descent.value
        return Relaxed(
            table[:2].T.copy(),
            table[2].astype(np.int64),
            table[3, :-1].astype(np.int64),
            table[4, :-1],
            risk if risk >= 0 and descent.value < math.inf else math.inf,
            extra_length,
            multiplier,
            compliance,
            descent.least_density,
            spacing,
            status,
            CALL_WORK + descent.work,
        )

    def curve(self, path: Relaxed) -> Curve:
        """The curve that a polyline stands for. Its free pieces bend as the field has them."""
        z = as_points(path.points)
        with np.errstate(all="ignore"):
            density, by_x, by_y = self.field(z, 1)
            pull = (by_x + 1j * by_y) / (density + path.multiplier)
        steps, pull = np.diff(z), np.where(np.isfinite(pull), pull, 0)
        lengths = abs(steps)
        tangents, own = steps / lengths, path.curvatures
        half = np.exp(0.5j * own * lengths)
        free = (np.array([pull[:-1] * half, pull[1:] / half]) / tangents).imag
        first, last = np.clip(np.where(path.walls < 0, free, own) * lengths, -1, 1)
        turns = np.arcsin(np.array([-2 * first - last, first + 2 * last]) / 6)
        return Curve.of_pieces(z, np.angle(tangents) + turns, np.array([first, last]) / lengths)
