"""The routes examined so far, each as a relaxed polyline."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats
from variational.budget import Budget
from variational.bvp.route import RouteSolver
from variational.field.plane import as_points, as_rows
from variational.field.words import Word
from variational.log import progress
from variational.proof.punctures import rays_of
from variational.region.boundary import ENDS
from variational.ritz.relax import COARSE_ERROR, SPACING, Relaxed, Relaxer

# Routes this close to the best are relaxed to the end; the rest only until they are out of it.
CLOSE = 0.01
# Routes are told apart to this share of the tolerance, or of FINEST_CHOICE if that is less.
NEGLIGIBLE, FINEST_CHOICE = 0.25, 1e-8
# The work of fitting a polyline and naming its route.
EXAMINE_WORK = 5e5
# A polyline is snagged on a radar that is this many times nearer than either end.
SNAGGED = 1e5


class Pool:
    """`paths` has one for each word examined. `risk` is the least so far, as polylines give it.

    `start` is the first grid's path, and `shown` the last polyline that the proof was offered.
    `stuck` is the lowest polyline in a density that could not be made stationary.
    The routes are those among the field's `near` radars, of up to `within` times the least risk.
    """

    def __init__(
        self, solver: RouteSolver, budget: Budget, *, within: float = 1.0, stage: str | None = None
    ) -> None:
        self._within, self._stage = within, stage
        self._reported = math.inf, 0.0
        self.solver, self.budget, self.field = solver, budget, solver.field.near
        self.max_extra = solver.bounded_extra
        self.rays = rays_of(self.field)
        self.relaxer = solver.relaxer if self.field is solver.field else Relaxer(self.field)
        # The boundary is a little off the shapes, so a string that just meets the limit is over it.
        self._leeway = 0.0 if self.field.region is None else self.field.region.boundary.resolution
        self.risk = math.inf
        self.paths: dict[Word, Relaxed] = {}
        self._ranked: list[Relaxed] | None = None
        self.start: Floats | None = None
        self.shown: Relaxed | None = None
        self._least_density = math.inf
        self._examined, self._examining = 0, 0.0
        self.stuck: Relaxed | None = None
        self._tried: set[Word] = set()

    @property
    def ceiling(self) -> float:
        """A risk that every path of interest is below."""
        return self._within * self.risk * (1 + COARSE_ERROR)

    @property
    def negligible(self) -> float:
        """The share of the risk within which two routes tie."""
        return NEGLIGIBLE * min(self.solver.tol, FINEST_CHOICE)

    @property
    def floor(self) -> float:
        """The least multiplier worth using; 0 unless L is next to nothing somewhere on the path.

        At this λ, the whole limit is worth a small part of the tolerance. Where L is lower still,
        a path's shape does not matter, and λ spares the work of finding it.
        """
        floor = self.negligible * self.risk / (2 + self.max_extra)
        return floor if floor > self._least_density else 0.0

    @property
    def multiplier(self) -> float:
        """The λ of the best route."""
        return max([self.floor, *(best.multiplier for best in self.ranked()[:1])])

    @property
    def typical_work(self) -> float:
        """The mean work of examining a polyline."""
        return self._examining / self._examined if self._examined else EXAMINE_WORK

    def report(self, lower_bound: float = 0.0) -> None:
        """Log the best risk and bound so far, if either is new and the pool is a named `stage`."""
        now = self.risk, max(lower_bound, self._reported[1])
        if self._stage is not None and now != self._reported:
            self._reported, unit = now, self.field.frame.risk_unit
            words = "%sbest risk so far %.5g, lower bound %.5g"
            progress.info(words, self._stage, now[0] * unit, min(now) * unit)

    def ranked(self) -> list[Relaxed]:
        """The polylines that have converged, by rising risk."""
        if self._ranked is None:
            converged = (path for path in self.paths.values() if path.converged)
            self._ranked = sorted(converged, key=lambda path: path.risk)
        return self._ranked

    def examine(self, vertices: Floats, multiplier: float) -> Relaxed | None:
        """Relax any polyline, unless its route is known or it has none."""
        word = self.rays.word(vertices)
        # Where the curvature may be positive, a route may hold many local minima.
        if self.field.subharmonic and word in self._tried:
            return None
        self.budget.spent += EXAMINE_WORK
        relaxed = self.relax(vertices, multiplier, fresh=True)
        if relaxed.status == "blocked":
            return None
        while relaxed.status == "exhausted" and relaxed.risk < self.risk:
            self.budget.require()
            before, relaxed = relaxed, self.relax(relaxed.points, relaxed.multiplier)
            if not relaxed.risk < before.risk * (1 - COARSE_ERROR):
                break
        self._examined += 1
        self._examining += EXAMINE_WORK + relaxed.work
        # A start that led nowhere says nothing about its route: another start may do better.
        if relaxed.converged or self.risk < relaxed.risk < math.inf:
            self._tried.add(word)
        if relaxed.converged and relaxed.risk == self.risk:
            self._unsnag(relaxed)
        return relaxed

    def _unsnag(self, path: Relaxed) -> None:
        """If a polyline is snagged on radars, examine the one that it becomes without them.

        To bend round a radar that is too weak to keep it at a distance only makes a path longer.
        Nor does a descent get away from one, as its steps shrink with the distance.
        """
        z = as_points(path.points)
        held = z[SNAGGED * self.field.nearest(z) < abs(z[:, None] - ENDS).min(axis=1)]
        if len(held):
            weak = KDTree(self.field.radars[:, :2]).query(as_rows(held))[1]
            others = replace(self.field, radars=np.delete(self.field.radars, weak, axis=0))
            freed = Relaxer(others).relax(
                path.points,
                self.solver.searched,
                multiplier=path.multiplier,
                lowest=self.floor,
                rough=True,
                max_work=self.budget.share,
            )
            self.budget.spent += freed.work
            self.examine(freed.points, freed.multiplier)

    def relax(
        self,
        points: Floats,
        multiplier: float,
        *,
        spacing: float | None = None,
        fresh: bool = False,
    ) -> Relaxed:
        """Relax a polyline, and file it under its route. Unless `fresh`, it was relaxed before.

        With a `spacing` of its own it is a second look, and is not given up early.
        """
        relaxed = (self.relaxer.from_polyline if fresh else self.relaxer.relax)(
            points,
            self.solver.searched + self._leeway,
            multiplier=multiplier,
            lowest=self.floor,
            cutoff=self._within * self.risk * (1 + CLOSE),
            stop_early=spacing is None,
            spacing=spacing or SPACING,
            max_work=self.budget.share * SPACING / (spacing or SPACING),
        )
        self.budget.spent += relaxed.work
        word = self.word(relaxed)
        known = self.paths.get(word)
        feasible = relaxed.extra_length <= self.solver.searched * (1 + COARSE_ERROR)
        if relaxed.converged:
            self._tried.add(word)
            self.risk = min(self.risk, relaxed.risk)
            self._least_density = min(self._least_density, relaxed.least_density)
        elif not self.field.subharmonic and feasible and relaxed.status != "abandoned":
            self.stuck = min(self.stuck or relaxed, relaxed, key=lambda polyline: polyline.risk)
            self.risk = min(self.risk, relaxed.risk * (1 + COARSE_ERROR))
        if relaxed.risk < math.inf and (known is None or _is_better(relaxed, known)):
            self.paths[word], self._ranked = relaxed, None
        self.report()
        return relaxed

    def word(self, polyline: Relaxed) -> Word:
        """The name of a polyline's route."""
        return self.rays.word(polyline.points)

    def error(self, polyline: Relaxed) -> float:
        """The share of a polyline's risk that may be wrong."""
        return self.relaxer.error(polyline.spacing)


def _is_better(new: Relaxed, old: Relaxed) -> bool:
    """Whether a polyline says more about its route than another."""
    if new.converged and old.converged:
        # With a density, a route may hold several local minima.
        return (new.spacing, new.risk) < (old.spacing, old.risk)
    return not old.converged
