"""Drives the proof at one level of cells: has it list the routes that are left, and closes each."""

import logging
import math
from collections.abc import Callable, Iterable
from itertools import product

from variational.field.words import Word
from variational.proof.checker import Proof, is_proved
from variational.proof.graph import CellGraph
from variational.proof.listing import Listing
from variational.search.closing import Closer
from variational.search.drawing import listed_polyline
from variational.search.levels import Level
from variational.search.pool import CLOSE, Pool
from variational.search.witness import show_best

logger = logging.getLogger(__name__)

# The first guess at the duality gap, as a share of λl*, and how far a later one overshoots.
FIRST_GAP, GAP_GROWTH = 0.001, 1.5
# Caps are worth their extra work if the gap is below this share of the room under the ceiling.
SMALL_GAP = 0.2
# A listing, and then its closing, may take this many times the work of their level, and this more.
# Beyond that, finer cells are the cheaper way on.
LISTING_SHARE, LISTING_WORK = 5, 4e7
# Closing a route takes about this many times the work of first relaxing one.
CLOSING = 1.5
# A list that is still this share of the last is not worth another level.
STAGNANT = 0.4
# Of a list that is too long, the first words are relaxed all the same, with this share of the work
# that it took. They may hold a better route, several detours away from the best known.
FIRST_WORDS = 0.25
# Each puncture under the ceiling about doubles the words. With more than this, no list ever ends.
MOST_PUNCTURES = 150


class Prover:
    """Finds the evidence that a proof needs, within the pool's budget."""

    def __init__(self, pool: Pool, proof: Proof) -> None:
        self._pool, self._proof, self._closer = pool, proof, Closer(pool, proof)
        self._gap, self._new_words, self._first = 0.0, math.inf, True
        self._noted: set[Word] = set()

    def attempt(self, level: Level) -> bool:
        """List and close the routes that a level leaves. True if the best is proved."""
        pool = self._pool
        pool.report(self._proof.lower_bound)
        # The first level's cells are not yet split with caps in mind.
        with_caps, self._first = not self._first, False
        if not (level.graph.separates and pool.ranked() and pool.budget.left > 0):
            return False
        if level.punctures_left(pool.ceiling) > MOST_PUNCTURES:
            return False
        show_best(pool, self._proof)
        work = LISTING_SHARE * level.work + LISTING_WORK
        room = pool.ceiling - level.least_risk(level.tightest)
        # Under a tight limit the room is mostly the graph's loss on λl, which no cap removes.
        # There are no caps among shapes, and in a crowd they take longer than all else.
        with_caps &= pool.field.region is None and not pool.field.sums.crowded
        with_caps &= level.graph.worth_of_limit(level.own) < pool.risk
        if with_caps and self._likely_gap(level.graph, level.own) < SMALL_GAP * room:
            self._under_caps(level.graph, level.own, work, SMALL_GAP * room)
        else:
            self._under_ceiling(level.graph, level.tightest, work)
        pool.report(self._proof.lower_bound)
        return self._proved()

    def _under_ceiling(self, graph: CellGraph, multiplier: float, work: float) -> None:
        """Close every route that the graph puts below the best known."""
        listing = self._proof.listing(multiplier)
        if listing is None or not self._list(listing, multiplier, work):
            return
        least = {w: graph.least_risk(value, multiplier) for w, value in listing.values.items()}
        self._close(
            (word for word in least if least[word] < self._pool.ceiling), self._closer.close
        )
        self._proof.conclude()

    def _under_caps(self, graph: CellGraph, multiplier: float, work: float, widest: float) -> None:
        """The same under caps, which are raised until they allow for the duality gap."""
        pool, proof = self._pool, self._proof
        while (gap := self._likely_gap(graph, multiplier)) < widest:
            listing = proof.listing(multiplier, gap)
            if listing is None or not self._list(listing, multiplier, work):
                return

            def close_at(word: Word, goal: float, gap: float = gap) -> None:
                self._closer.close_at(word, multiplier, min(goal, self._most_risk() - gap))

            words = list(listing.values)
            self._close(words, close_at)
            proof.conclude()
            cheapest = min((proof.of_route(word, multiplier) for word in words), default=math.inf)
            needed = self._most_risk() - cheapest
            if not self._proved() and needed <= gap:
                self._close(words, self._closer.close)
                proof.conclude()
            # With no limit there is no gap, and an infinite one is a route that has no bound.
            wider = gap < needed < math.inf and pool.max_extra < math.inf
            if self._proved() or not wider or pool.budget.left <= 0:
                break
            logger.info("the duality gap is up to %.1e of the risk", needed / pool.risk)
            self._gap = GAP_GROWTH * needed

    def _likely_gap(self, graph: CellGraph, multiplier: float) -> float:
        return max(self._gap, FIRST_GAP * graph.worth_of_limit(multiplier))

    def _list(self, listing: Listing, multiplier: float, work: float) -> bool:
        """Run a listing, and if it ends, put a polyline in each of its routes."""
        pool = self._pool
        each, began = CLOSING * pool.typical_work, pool.budget.spent
        ended = listing.run(pool.budget, min(work, pool.budget.left), pool.budget.left / each / 2)
        logger.info("%s%d words are left", "" if ended else "over ", len(listing.values))
        if ended:
            new, before = sum(word not in pool.paths for word in listing.values), self._new_words
            self._new_words = new
            # Finer cells are the cheaper way on only as long as they keep cutting the list.
            ended = new * each <= work or new > STAGNANT * before
        stop = math.inf if ended else pool.budget.spent + FIRST_WORDS * (pool.budget.spent - began)
        for word in sorted(listing.values, key=listing.values.__getitem__):
            if word not in pool.paths and pool.budget.spent < min(stop, pool.budget.allowed):
                pool.examine(listed_polyline(listing, word), multiplier)
        return ended

    def _close(self, words: Iterable[Word], close: Callable[[Word, float], None]) -> None:
        """Close each route. One that turns out better becomes the best, which lowers the goal.

        All are first bounded roughly, so that a budget that ends on near ties leaves a small gap.
        """
        goal, risk = self._goal(), self._pool.risk
        for share, word in product((1 - CLOSE, 1), words):
            close(word, share * goal)
            if self._pool.risk < risk and self._proof.of_route(word) < goal:
                goal, risk = self._goal(), self._pool.risk
                close(word, share * goal)

    def _goal(self) -> float:
        """The bound that proves the best path known."""
        best = self._pool.best()[1]
        for word, solution in self._pool.solutions.items():
            if word not in self._noted:
                self._noted.add(word)
                self._proof.note(solution.curve, solution.multiplier)
        return self._pool.solver.infimum(best) * (1 - self._pool.solver.tol)

    def _most_risk(self) -> float:
        best = self._pool.best()[1]
        return best.risk * (1 + best.error + best.rounding)

    def _proved(self) -> bool:
        # Far below the best polyline, there is no need to solve for the exact goal.
        bound, pool = self._proof.lower_bound, self._pool
        return is_proved(bound, pool.risk, CLOSE + pool.solver.tol) and bound >= self._goal()
