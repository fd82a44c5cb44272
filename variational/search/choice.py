"""Chooses the best route of a pool. Polylines too close to call are refined, and then solved."""

import logging
import math
from dataclasses import replace

from variational.budget import SEARCH_WORK, Budget
from variational.bvp.error_estimate import Solution
from variational.errors import ConvergenceError, NoOptimum
from variational.field.words import Word
from variational.ritz.relax import COARSE_ERROR, SPACING, Relaxed
from variational.search import strings
from variational.search.pool import CLOSE, Pool

logger = logging.getLogger(__name__)

# Polylines are refined to sides this short. In all, that may take the work of so many relaxations.
FINE_SPACING, REFINEMENTS = SPACING / 4, 4
# Work: `solve_bvp` at a node of its mesh, and for each radar there.
MESH_WORK, MESH_TERM_WORK = 2e4, 500
# The work allowed for solving all the routes that still tie with the first, beyond what that took.
TIE_WORK = 6e8

Choice = tuple[Word, Solution]


class Chooser:
    """It is asked again as the pool grows, so it keeps the `solutions` that it has found."""

    def __init__(self, pool: Pool) -> None:
        self._pool, self._solver = pool, pool.solver
        self.solutions: dict[Word, Solution] = {}
        self._refined: dict[Word, float] = {}  # the work that each route's refinement took
        self._starts: set[Relaxed] = set()  # the polylines that solutions were sought from
        self._failures: dict[Relaxed, ConvergenceError] = {}
        self._ties = pool.solver.budget(TIE_WORK)

    def best(self, lower_bound: float = 0.0) -> Choice:
        """The best route known, and its solution.

        The pool's `stuck` polyline may yet get below every smooth path. So it is solved too, or
        else the error says what stops it.
        """
        pool = self._pool
        stuck, pool.stuck = pool.stuck, None
        found = [self._best_converged()] if pool.ranked() or stuck is None else []
        least = min((solution.risk for _, solution in found), default=math.inf)
        if stuck and (stuck.status == "vanishing" or stuck.risk < (1 + CLOSE) * least):
            try:
                found.append((pool.word(stuck), self._solver.solve(stuck, lower_bound)))
            except NoOptimum as error:
                if error.infimum < least * pool.field.frame.risk_unit:
                    raise
            except ConvergenceError:
                if stuck.risk < (1 - COARSE_ERROR) * least:
                    raise
        return min(found, key=lambda each: each[1].risk)

    def _best_converged(self) -> Choice:
        """The first contender that can be solved has a budget of its own. The rest share one."""
        contenders, infimum = self._contenders(), self._solver.infimum
        untried = (each for each in contenders if each not in self._failures)
        if (first := next(filter(None, map(self._attempt, untried)), None)) is None:
            raise self._failures[contenders[0]]
        solved = [first]
        for polyline in untried:
            affordable = self._ties.left > 0 or self._pool.word(polyline) in self.solutions
            if affordable and (other := self._attempt(polyline, self._ties)):
                solved.append(other)
        # A loop in a cheap place may be lost in the tolerance, so a tie goes to the simplest word.
        least = min(infimum(solution) for _, solution in solved)
        tied = [each for each in solved if infimum(each[1]) <= least * (1 + self._pool.negligible)]
        word, solution = min(tied, key=lambda each: len(each[0]))
        return word, replace(solution, error=max(solution.error, infimum(solution) / least - 1))

    def _contenders(self) -> list[Relaxed]:
        """The polylines that may be the best, the simplest word first."""
        pool = self._pool
        while ranked := pool.ranked():
            top = min(path.risk * (1 + pool.error(path)) for path in ranked)
            words = {path: word for word, path in pool.paths.items()}
            close = {words[p]: p for p in ranked if p.risk * (1 - pool.error(p)) <= top}
            rough = [w for w in close if close[w].spacing > FINE_SPACING and w not in self._refined]
            # Routes that differ only where L is next to nothing tie however finely they are drawn.
            spent = sum(self._refined.values()) > REFINEMENTS * pool.budget.share
            if len(close) == 1 or not rough or spent:
                return [close[word] for word in sorted(close, key=len)]
            path, before = close[rough[0]], pool.budget.spent
            pool.relax(path.points, path.multiplier, spacing=FINE_SPACING)
            self._refined[rough[0]] = pool.budget.spent - before
        raise self._solver.failure("no grid path could be relaxed into a smooth curve")

    def _attempt(self, polyline: Relaxed, shared: Budget | None = None) -> Choice | None:
        """A polyline's route and its solution, if it has one. Any `shared` budget pays for it."""
        word = self._pool.word(polyline)
        known = self.solutions.get(word)
        lower = known is not None and known.risk > polyline.risk * (1 + self._pool.error(polyline))
        if known is None or (lower and polyline not in self._starts):
            self._starts.add(polyline)
            logger.info("solving the route %s, the best of %d", word, len(self._pool.paths))
            try:
                self.solutions[word] = self._solved(polyline, shared)
            except ConvergenceError as error:
                logger.info("a route that may be the best has no solution: %s", error)
                if shared is None or shared.left > 0:  # or else it may yet be solved, as the first
                    self._failures[polyline] = error
                return None
        return word, self.solutions[word]

    def _solved(self, polyline: Relaxed, shared: Budget | None) -> Solution:
        pool = self._pool
        if pool.floor:  # the polyline may have been held at that, and not at its own λ
            polyline = pool.relaxer.relax(
                polyline.points, self._solver.searched, max_work=SEARCH_WORK
            )
            pool.budget.spent += polyline.work
            if shared is not None:
                shared.spent += polyline.work
        budget = shared or self._solver.budget_for(polyline)
        solution = strings.solved(self._solver, polyline, budget)
        if shared is None:  # its mirror image, if it has one, will take as much
            self._ties.allowed += budget.spent
        per_node = MESH_WORK + MESH_TERM_WORK * pool.field.terms
        pool.budget.spent += per_node * len(solution.curve.nodes)
        return solution
