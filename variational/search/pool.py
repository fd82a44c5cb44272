"""The routes examined so far, each as a relaxed spline, and the solution of the best."""

import logging
import math
from dataclasses import replace

from discrete.arrays import Floats
from variational.bvp.error_estimate import Solution
from variational.bvp.route import RouteSolver
from variational.contact.relax import any_relaxer
from variational.errors import ConvergenceError
from variational.field.words import Rays, Word
from variational.log import progress
from variational.proof.punctures import Punctures
from variational.ritz.relax import MAX_ROUNDS, Control, Relaxed
from variational.search import strings
from variational.search.budget import Budget

logger = logging.getLogger(__name__)

# The coarsest splines give the risk of a route to within this. Each halving of their intervals
# divides that by 64 in theory, and SPLINE_GAIN is what is counted on.
SPLINE_ERROR = 1e-4
SPLINE_GAIN = 30
# Routes this close to the best are relaxed to the end; the rest only until they are out of it.
CLOSE = 0.01
# Routes are told apart to this share of the tolerance, or of FINEST_CHOICE if that is less.
NEGLIGIBLE, FINEST_CHOICE = 0.25, 1e-8
# Work: fitting and naming a spline; `solve_bvp` at a node of its mesh, and for each radar there.
EXAMINE_WORK = 5e5
MESH_WORK, MESH_TERM_WORK = 2e4, 500
# The work allowed for a last descent in a density.
LAST_WORK = 8e8
# A path that is stuck is lower than a smooth one if by more than the error of their sums.
STUCK_ERROR = 2e-5


class Pool:
    """`splines` has one for each word examined. `risk` is the least so far, as splines give it.

    `start` is the first grid's path, and `shown` the last spline that the proof was offered.
    Unless the `limit_matters`, a grid's best path with no limit is within it.
    The routes are those among the field's `near` radars, of up to `within` times the least risk.
    """

    def __init__(
        self, solver: RouteSolver, budget: Budget, *, within: float = 1.0, stage: str | None = None
    ) -> None:
        self._within, self._stage = within, stage
        self._reported = math.inf, 0.0
        self.solver, self.budget, self.field = solver, budget, solver.field.near
        self.max_extra = solver.bounded_extra
        self.punctures = Punctures(self.field.radars, self.max_extra, self.field.region)
        self.rays = Rays(self.punctures.radar_places)
        self.relaxer = any_relaxer(self.field)
        self.risk, self.limit_matters = math.inf, True
        self.splines: dict[Word, Relaxed] = {}
        self.start: Floats | None = None
        self.shown: Relaxed | None = None
        self._least_density = math.inf
        self._examined, self._examining = 0, 0.0
        self._stuck: Relaxed | None = None
        self._tried: set[Word] = set()
        self._blunt: set[Relaxed] = set()  # those that could not be made finer
        self._solutions: dict[Word, Solution] = {}
        self._failures: dict[Relaxed, ConvergenceError] = {}

    @property
    def ceiling(self) -> float:
        """A risk that every path of interest is below."""
        return self._within * self.risk * (1 + SPLINE_ERROR)

    @property
    def floor(self) -> float:
        """The least multiplier worth using; 0 unless L is next to nothing somewhere on the path.

        At this λ, the whole limit is worth a small part of the tolerance. Where L is lower still,
        a path's shape does not matter, and λ spares the work of finding it.
        """
        floor = NEGLIGIBLE * min(self.solver.tol, FINEST_CHOICE) * self.risk / (2 + self.max_extra)
        return floor if floor > self._least_density else 0.0

    @property
    def multiplier(self) -> float:
        """The λ of the best route."""
        return max([self.floor, *(best.multiplier for best in self.ranked()[:1])])

    @property
    def typical_work(self) -> float:
        """The mean work of examining a polyline."""
        return self._examining / self._examined if self._examined else EXAMINE_WORK

    @property
    def stuck(self) -> list[Relaxed]:
        """The lowest spline in a density that could not be made stationary, if there is one."""
        return [self._stuck] if self._stuck else []

    @property
    def _least_smooth(self) -> float:
        return min((spline.risk for spline in self.ranked()), default=math.inf)

    def report(self, lower_bound: float = 0.0) -> None:
        """Log the best risk and bound so far, if either is new and the pool is a named `stage`."""
        now = self.risk, max(lower_bound, self._reported[1])
        if self._stage is not None and now != self._reported:
            self._reported, unit = now, self.field.frame.risk_unit
            words = "%sbest risk so far %.5g, lower bound %.5g"
            progress.info(words, self._stage, now[0] * unit, min(now) * unit)

    def is_settled(self, word: Word) -> bool:
        """Whether a route has been relaxed to the end, or far enough to be out of the running."""
        return word in self._tried

    def is_too_long(self, spline: Relaxed) -> bool:
        """Whether a spline was given up while it was still over the limit."""
        return not spline.converged and spline.extra_length > self.solver.searched

    def ranked(self) -> list[Relaxed]:
        """The splines that have converged, by rising risk."""
        return sorted((s for s in self.splines.values() if s.converged), key=lambda s: s.risk)

    def examine(
        self, vertices: Floats, multiplier: float, *, hold_route: bool = False, smooth: bool = True
    ) -> Relaxed | None:
        """Relax a polyline, unless its route is known. Unless held, it may cross a faint radar."""
        word = self.rays.word(vertices)
        # With a density, a route may hold many local minima.
        if self.field.density is None and word in (self.splines if hold_route else self._tried):
            return None
        multiplier = max(multiplier, self.floor)
        work = 0.0
        if smooth:
            vertices, work = self.relaxer.smoothed(vertices, multiplier, self.solver.searched)
        self.budget.spent += work + EXAMINE_WORK
        if (control := self.relaxer.fit(vertices)) is None:
            return None
        relaxed = self.relax(control, multiplier, hold_route=hold_route)
        # Slipping over a radar lowers R + λl. That is no gain if the new route is too long.
        if self.is_too_long(relaxed) and self.rays.word(relaxed.points) != word:
            relaxed = self.relax(control, multiplier, hold_route=True)
        if relaxed.work > self.budget.share and relaxed.risk < self.risk:
            relaxed = self._resumed(relaxed)
        self._examined += 1
        self._examining += work + EXAMINE_WORK + relaxed.work
        # A start that led nowhere says nothing about its route: another start may do better.
        if relaxed.converged or self.risk < relaxed.risk < math.inf:
            self._tried.add(word)
        return relaxed

    def _resumed(self, spline: Relaxed) -> Relaxed:
        """Go on with a spline that ran out of work while it looked better than the best."""
        for _ in range(MAX_ROUNDS):
            points, work = self.relaxer.smoothed(
                spline.points, spline.multiplier, self.solver.searched
            )
            self.budget.spent += work
            if self.budget.left <= 0 or (control := self.relaxer.fit(points)) is None:
                break
            spline = self.relax(control, spline.multiplier)
            if spline.converged or not spline.risk < self.risk:
                break
        return spline

    def relax(
        self,
        control: Control,
        multiplier: float,
        *,
        hold_route: bool = False,
        spacing: float | None = None,
    ) -> Relaxed:
        """Relax a spline, and file it under the route that it ends in.

        With a `spacing` of its own it is a second look, and is not given up early.
        """
        relaxer = replace(
            self.relaxer, hold_route=hold_route, spacing=spacing or self.relaxer.spacing
        )
        relaxed = relaxer.relax(
            control,
            self.solver.searched,
            multiplier=multiplier,
            cutoff=self._within * self.risk * (1 + CLOSE),
            hasty=spacing is None,
            least_multiplier=self.floor,
            max_work=self.budget.share,
        )
        self.budget.spent += relaxed.work
        word = self.rays.word(relaxed.points)
        known = self.splines.get(word)
        if relaxed.converged:
            self._tried.add(word)
            self.risk = min(self.risk, relaxed.risk)
            self._least_density = min(self._least_density, relaxed.least_density)
        elif self.field.density is not None and relaxed.extra_length <= self.solver.searched * (
            1 + SPLINE_ERROR
        ):
            self._stuck = min(self._stuck or relaxed, relaxed, key=lambda spline: spline.risk)
            self.risk = min(self.risk, relaxed.risk * (1 + SPLINE_ERROR))
        if relaxed.risk < math.inf and (known is None or _is_better(relaxed, known)):
            self.splines[word] = relaxed
        self.report()
        return relaxed

    def error(self, spline: Relaxed) -> float:
        """The share of a spline's risk that may be wrong."""
        return float(SPLINE_ERROR / SPLINE_GAIN ** math.log2(self.relaxer.spacing / spline.spacing))

    def best(self, lower_bound: float = 0.0) -> tuple[Word, Solution]:
        """The best route known, and its solution.

        Splines too close to call are refined until one stands out, or they tie within `tol`.
        One that cannot be refined is no match for a finer one, so their solutions are compared.
        """
        if self._stuck and self._stuck.risk < (1 + CLOSE) * self._least_smooth:
            # It may get below every smooth path, so go on with it, or else say what stops it.
            self.budget.share = max(self.budget.share, LAST_WORK)
            last = self.relax(
                self._stuck.control, self._stuck.multiplier, spacing=self.relaxer.spacing
            )
            last, self._stuck = min(last, self._stuck, key=lambda spline: spline.risk), None
            if last.risk < (1 - STUCK_ERROR) * self._least_smooth:
                return self.rays.word(last.points), self.solver.solve(last, lower_bound)
        close = self._closest()
        # A loop in a cheap place may be lost in the tolerance, so a tie goes to the simplest word.
        tied = sorted(close, key=lambda s: len(self.rays.word(s.points)))
        rivals = [s for s in tied if s not in self._blunt][:1]
        rivals += [s for s in tied if s in self._blunt]
        solved = []
        for spline in (s for s in rivals if s not in self._failures):
            try:
                solved.append(self._solved(spline))
            except ConvergenceError as error:
                logger.info("a route that may be the best has no solution: %s", error)
                self._failures[spline] = error
        if not solved:
            raise self._failures[rivals[0]]
        word, solution = min(solved, key=lambda each: self.solver.infimum(each[1]))
        doubt = max(map(self.error, close)) if len(close) > 1 else 0.0
        return word, replace(
            solution, error=max(solution.error, min(doubt, NEGLIGIBLE * self.solver.tol))
        )

    def _closest(self) -> list[Relaxed]:
        """The splines that may be the best: one, or some that tie, and any that are `_blunt`."""
        while ranked := self.ranked():
            top = min(s.risk * (1 + self.error(s)) for s in ranked)
            close = [s for s in ranked if s.risk * (1 - self.error(s)) <= top]
            rough = [s for s in close if self.error(s) > NEGLIGIBLE * self.solver.tol]
            rough = [s for s in rough if s not in self._blunt]
            if len(close) == 1 or not rough:
                return close
            self._sharpen(max(rough, key=self.error))
        raise self.solver.failure("no grid path could be relaxed into a smooth curve")

    def _sharpen(self, spline: Relaxed) -> None:
        """Relax a spline on intervals half as long, or note that this does not replace it."""
        self.relax(spline.control, spline.multiplier, hold_route=True, spacing=spline.spacing / 2)
        if spline in self.splines.values():
            self._blunt.add(spline)

    def _solved(self, spline: Relaxed) -> tuple[Word, Solution]:
        word = self.rays.word(spline.points)
        if word not in self._solutions:
            logger.info("solving the route %s, the best of %d", word, len(self.splines))
            if self.floor:  # the spline may have been held at that, and not at its own λ
                relaxer = replace(self.relaxer, hold_route=True)
                spline = relaxer.from_polyline(spline.points, self.solver.searched) or spline
                self.budget.spent += spline.work
            self._solutions[word] = solution = strings.solved(self.solver, spline)
            per_node = MESH_WORK + MESH_TERM_WORK * self.field.terms
            self.budget.spent += per_node * len(solution.curve.nodes)
        return word, self._solutions[word]


def _is_better(new: Relaxed, old: Relaxed) -> bool:
    """Whether a spline says more about its route than another."""
    if new.converged and old.converged:
        # With a density, a route may hold several local minima.
        return (new.spacing, new.risk) < (old.spacing, old.risk)
    return not old.converged
