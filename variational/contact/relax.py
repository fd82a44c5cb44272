"""The Ritz method in a region: a chain of splines, with the interface of a single one."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from discrete.arrays import Floats
from variational.contact.chain import Arc, Chain, pushed_back
from variational.contact.settle import Accuracy, Settler, is_tiny
from variational.field.curve import Curve
from variational.field.plane import as_points, as_rows, extra_lengths
from variational.field.risk import Field
from variational.field.words import Rays
from variational.region.region import Region
from variational.ritz.field import SPACING, relaxer_for
from variational.ritz.relax import Control, Relaxed, Relaxer

# An arc takes this many Newton steps or sweeps between tests of the boundary, so it goes little
# past it.
STEPS, SWEEPS = 8, 4
# Each arc of a chain may take this many times the work of a single spline.
CHAIN_WORK = 2
# A polyline is smoothed first if it turns by this angle anywhere, or its spline has stalled.
CORNER = 0.5
# An arc may be a spur if its ends are within this share of both its length and a half-chord.
SPUR = 0.05
# At the coarsest spacing: a spline's error in position and in heading, and the miss of the limit
# that costs no more than they do. They fall as these powers of the spacing.
DEPTH, ANGLE, SHARE = (1e-5, 4), (3e-3, 3), (2e-4, 3)


@dataclass(frozen=True, kw_only=True)
class ChainRelaxer(Relaxer):
    """A `Relaxer` of chains, which holds the route. `coarsest` is its first spacing."""

    field: Field
    region: Region
    coarsest: float

    @cached_property
    def free(self) -> Relaxer:
        """The relaxer of the arcs. To it a hole is a radar of no strength, not to be crossed."""
        anchors = np.column_stack(
            [as_rows(self.region.anchors), np.tile((0.0, 2.0), (len(self.region.anchors), 1))]
        )
        field = replace(self.field, radars=np.vstack([self.field.radars, anchors]))
        relaxer = relaxer_for(field, SPACING, hold_route=True)
        return replace(relaxer, spacing=self.spacing, most_steps=STEPS, most_sweeps=SWEEPS)

    @cached_property
    def rays(self) -> Rays:
        """Those of the holes, and of the radars that a path can go round."""
        z = as_points(self.field.radars[:, :2])
        return Rays(as_rows(np.concatenate([z[self.region.holds(z)], self.region.anchors])))

    def smoothed(
        self, vertices: Floats, multiplier: float, max_extra: float
    ) -> tuple[Floats, float]:
        """The polyline as it is: each arc is smoothed in its turn."""
        return vertices, 0.0

    def fit(self, vertices: Floats) -> Control:
        """The chain of a polyline, pushed into the region within its route."""
        z = as_points(vertices)
        return Chain.of(
            self.region, pushed_back(self.region, self.rays, Arc(z), z, self.region.boundary.grain)
        )

    def relax_arc(self, arc: Arc, multiplier: float) -> tuple[Arc | None, float]:
        """Take a few steps with one arc, at a fixed λ."""
        if arc.control is None and self._is_spur(arc):
            arc = Arc(arc.points[[0, -1]])
            if is_tiny(self.field, arc):
                return arc, 0.0
        control, work, longest = arc.control, 0.0, 4 * (2 + arc.length)
        if control is None:
            vertices, steps = as_rows(arc.points), np.diff(arc.points)
            steps = steps[abs(steps) > self.region.boundary.grain]
            if arc.curve is not None or (abs(np.angle(steps[1:] / steps[:-1])) > CORNER).any():
                vertices, work = self.free.smoothed(vertices, multiplier, longest)
            if (control := self.free.fit(vertices)) is None:
                return None, work
        spline = self.free.relax(
            control, longest, multiplier=multiplier, least_multiplier=multiplier
        )
        work += spline.work
        if not np.isfinite(spline.control).all() or not spline.extra_length < math.inf:
            return None, work
        curve = Curve.of_spline(as_points(spline.control))
        z = np.append(curve.sampled(0)[:, :-1:3], curve.nodes[-1])
        z[[0, -1]] = arc.points[[0, -1]]
        # Newton's method stalls on a loop, which smoothing undoes.
        return Arc(z, None if spline.stalled else spline.control, curve, spline.converged), work

    def _is_spur(self, arc: Arc) -> bool:
        """Whether an arc goes out and back round nothing, which no spline can be shrunk from."""
        z = arc.points
        closed = as_rows(np.append(z, z[0]))
        narrow = abs(z[-1] - z[0]) < SPUR * min(arc.length, 1.0)
        return narrow and not self.rays.word(closed)

    def relax(
        self,
        control: Control,
        max_extra: float,
        *,
        multiplier: float = 0.0,
        cutoff: float = math.inf,
        use_all: bool = False,
        hasty: bool = True,
        least_multiplier: float = 0.0,
        max_work: float = math.inf,
    ) -> Relaxed:
        """Settle a chain under the limit, as `Relaxer.relax` does a spline."""
        fineness = self.spacing / self.coarsest
        depth, angle, share = (size * fineness**power for size, power in (DEPTH, ANGLE, SHARE))
        accuracy = Accuracy(depth, angle, share, self.spacing / 2)
        settler = Settler(
            self.field, self.region, self.rays, self.relax_arc, accuracy, CHAIN_WORK * max_work
        )
        found = settler.within_limit(control, max_extra, multiplier, least_multiplier, cutoff)
        over = found.extra_length - max_extra if found.multiplier else 0.0
        z = found.chain.points(self.region)
        if found.curve is None and self.field.density is not None:
            # It may be stuck below every smooth path, so what it has reached must be known.
            extra, over = float(extra_lengths(np.diff(z)).sum()), 0.0
            found = found._replace(
                risk=float(self.field.along(z[:-1], z[1:]).sum()), extra_length=extra
            )
        return Relaxed(
            found.chain,
            as_rows(z),
            found.risk + found.multiplier * over,
            found.extra_length,
            found.multiplier,
            found.least_density,
            self.spacing,
            found.stationary,
            found.stationary and found.met,
            settler.work,
            curve=found.curve,
        )


def any_relaxer(field: Field, *, hold_route: bool = False) -> Relaxer:
    """The relaxer of the coarsest splines in a field, within its region if it has one."""
    plain = relaxer_for(field, SPACING, hold_route=hold_route)
    if field.region is None:
        return plain
    return ChainRelaxer(
        field.sums,
        plain.spacing,
        True,
        field.sum_work,
        field=field,
        region=field.region,
        coarsest=plain.spacing,
    )
