"""Drives the proof at one level of cells: has it list the routes that are left, and closes each."""

import logging
import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product

from variational.field.words import Word
from variational.proof.checker import Proof, is_proved
from variational.proof.dominance import work_of_caps
from variational.proof.graph import CellGraph
from variational.proof.listing import Listing
from variational.search.choice import Chooser
from variational.search.closing import Closer
from variational.search.drawing import listed_polyline
from variational.search.levels import Level, segments_for
from variational.search.pool import CLOSE, EXAMINE_WORK, Pool
from variational.search.witness import show_best

logger = logging.getLogger(__name__)

# The first guess at the duality gap, as a share of λl*, and how far a later one overshoots.
FIRST_GAP, GAP_GROWTH = 0.001, 1.5
# Caps are worth their extra work if the gap is below this share of the room under the ceiling.
SMALL_GAP = 0.2
# A listing may take the geometric mean of its level's work and this. Beyond that, finer cells are
# the cheaper way on. They do little to shorten a list under caps, which gets more.
LISTING_WORK, CAPPED_WORK = 1e8, 4e8
# More segments than this do little for caps. Neither caps nor segments help if the room under the
# ceiling is over the share WIDE of the risk, since it is then mostly a duality gap.
CAPPED_SEGMENTS, WIDE = 4, 0.4
# A list is given up once relaxing its routes would take this many times as much.
MOST_RELAXING = 5


class Prover:
    """Finds the evidence that a proof needs, within the pool's budget."""

    def __init__(self, pool: Pool, proof: Proof, chooser: Chooser) -> None:
        self._pool, self._proof, self._chooser = pool, proof, chooser
        self._closer, self._gap, self._first = Closer(pool, proof), 0.0, True
        self._noted: set[Word] = set()
        self._closing: Callable[[], None] | None = None  # what closes the routes last listed

    def list_routes(self, level: Level) -> bool:
        """Relax a polyline in every route that a level leaves, unless they are too many."""
        pool, self._closing = self._pool, None
        first, self._first = self._first, False
        if not (pool.field.subharmonic and level.graph.separates and pool.ranked()):
            return False
        show_best(pool, self._proof)
        room = pool.ceiling - level.least_risk(level.tightest)
        # The first level's cells are not yet split with caps in mind.
        if not first and self._caps_pay(level, room):
            self._list_under_caps(level, room)
        else:
            self._list_under_ceiling(level, room)
        return self._closing is not None

    def close_routes(self) -> bool:
        """Close the routes that were last listed, if any were. True if the best is proved."""
        pool, proof = self._pool, self._proof
        pool.report(proof.lower_bound)
        pool.budget.require()
        if self._closing is None:
            return is_proved(proof.lower_bound, pool.risk, pool.solver.tol)
        try:
            self._closing()
        finally:  # even if the work runs out, the routes that were closed count
            proof.conclude()
            pool.report(proof.lower_bound)
        return self._proved()

    def _caps_pay(self, level: Level, room: float) -> bool:
        """Whether caps would take away much of the `room` between the bound and the ceiling."""
        pool, graph = self._pool, level.graph
        return (
            pool.field.region is None
            # Under a tight limit the room is mostly the graph's loss on λl, which no cap removes.
            and graph.worth_of_limit(level.own) < pool.risk
            and self._likely_gap(graph, level.own) < SMALL_GAP * room
            and not room > WIDE * pool.risk
            and work_of_caps(graph) < math.sqrt(level.work * CAPPED_WORK)
        )

    def _list_under_caps(self, level: Level, room: float) -> None:
        work, gap = math.sqrt(level.work * CAPPED_WORK), self._likely_gap(level.graph, level.own)
        self._rejoin(level.graph, CAPPED_SEGMENTS, level.own)
        if listing := self._list(level.own, gap, work):
            widest = SMALL_GAP * room
            self._closing = partial(self._close_under_caps, listing, level.own, work, widest)

    def _list_under_ceiling(self, level: Level, room: float) -> None:
        pool, multiplier = self._pool, level.tightest
        # Segments that lose far less than the room would hardly shorten the list.
        share = max(room / pool.risk, level.loss)
        enough = 1 if room > WIDE * pool.risk else math.ceil(segments_for(pool, share, multiplier))
        if 2 * enough <= level.graph.segments:  # or the new graph costs more than it saves
            self._rejoin(level.graph, enough, multiplier)
        if listing := self._list(multiplier, None, math.sqrt(level.work * LISTING_WORK)):
            self._closing = partial(self._close_under_ceiling, listing, multiplier)

    def _close_under_ceiling(self, listing: Listing, multiplier: float) -> None:
        """Close every route that the graph puts below the best known."""
        least = {w: listing.graph.least_risk(v, multiplier) for w, v in listing.values.items()}
        self._close(
            (word for word in least if least[word] < self._pool.ceiling), self._closer.close
        )

    def _close_under_caps(
        self, listing: Listing | None, multiplier: float, work: float, widest: float
    ) -> None:
        """The same under caps, which are raised until they allow for the duality gap."""
        pool, proof = self._pool, self._proof
        while listing is not None:
            gap, words = self._likely_gap(listing.graph, multiplier), list(listing.values)

            def close_at(word: Word, goal: float, gap: float = gap) -> None:
                self._closer.close_at(word, multiplier, min(goal, self._most_risk() - gap))

            self._close(words, close_at)
            proof.conclude()
            cheapest = min((proof.of_route(word, multiplier) for word in words), default=math.inf)
            needed = self._most_risk() - cheapest
            if not self._proved() and needed <= gap:
                self._close(words, self._closer.close)
                proof.conclude()
            # With no limit there is no gap, and an infinite one is a route that has no bound.
            if self._proved() or not (gap < needed < math.inf and pool.max_extra < math.inf):
                break
            logger.info("the duality gap is up to %.1e of the risk", needed / pool.risk)
            self._gap = GAP_GROWTH * needed
            listing = self._list(multiplier, self._gap, work) if self._gap < widest else None

    def _rejoin(self, graph: CellGraph, segments: int, multiplier: float) -> None:
        """List on a graph with at most so many segments, whose work goes as their square."""
        if segments < graph.segments:
            self._proof.join(segments)
            self._proof.prune(multiplier)

    def _likely_gap(self, graph: CellGraph, multiplier: float) -> float:
        return max(self._gap, FIRST_GAP * graph.worth_of_limit(multiplier))

    def _list(self, multiplier: float, gap: float | None, work: float) -> Listing | None:
        """Run a listing, and if it ends, put a polyline in each of its routes and return it."""
        pool = self._pool
        if (listing := self._proof.listing(multiplier, gap)) is None:
            return None
        # Expect a route for each ray that may be crossed. In a crowd that is far too many.
        if listing.rays * EXAMINE_WORK > work:
            return None
        most = MOST_RELAXING * work / pool.typical_work
        ended = listing.run(pool.budget, min(work, pool.budget.left), most)
        logger.info("%s%d words are left", "" if ended else "over ", len(listing.values))
        pool.budget.require()
        if not ended:
            return None
        for word in sorted(listing.values, key=listing.values.__getitem__):
            if word not in pool.paths:
                pool.budget.require()
                pool.examine(listed_polyline(listing, word), multiplier)
        return listing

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
        best = self._chooser.best()[1]
        for word, solution in self._chooser.solutions.items():
            if word not in self._noted:
                self._noted.add(word)
                self._proof.note(solution.curve, solution.multiplier)
        return self._pool.solver.infimum(best) * (1 - self._pool.solver.tol)

    def _most_risk(self) -> float:
        best = self._chooser.best()[1]
        return best.risk * (1 + best.error + best.rounding)

    def _proved(self) -> bool:
        # Far below the best polyline, there is no need to solve for the exact goal.
        bound, pool = self._proof.lower_bound, self._pool
        return is_proved(bound, pool.risk, CLOSE + pool.solver.tol) and bound >= self._goal()
