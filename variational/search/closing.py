"""Closes routes one by one: relaxes a polyline in each until it shows that none is better."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from variational.field.words import Word
from variational.proof.checker import Proof
from variational.ritz.relax import SPACING, Relaxed
from variational.search.pool import Pool

# A bound's loss goes as this power of a polyline's sides. A finer one aims SAFETY times past
# the predicted need, and is finer by a factor within these bounds.
ORDER, SAFETY, LEAST_STEP, MOST_STEP = 4, 1.3, 1.5, 6
# This many halvings bring the loss from 1e-3 to rounding.
MAX_HALVINGS = 8
# A route that is this many limits long at a fixed λ is plainly cheaper there than the best.
OVERLONG = 4


class Closer:
    """Hands the proof ever better curves in the routes of a pool."""

    def __init__(self, pool: Pool, proof: Proof) -> None:
        self._pool, self._proof = pool, proof
        self._given_up: set[tuple[Word, float | None]] = set()

    def close(self, word: Word, goal: float) -> None:
        """Try to lift a route's bound to `goal`, each polyline at its own λ."""
        pool = self._pool

        def relax(path: Relaxed, spacing: float) -> Relaxed:
            return pool.relax(path.points, path.multiplier, spacing=spacing)

        self._lift(word, None, goal, relax)

    def close_at(self, word: Word, multiplier: float, goal: float) -> None:
        """Try to lift a route's bound at a fixed λ to `goal`."""
        pool = self._pool
        if pool.max_extra == math.inf:
            self.close(word, goal)
            return
        longest = OVERLONG * (2 + pool.max_extra)
        # A polyline's value is R + λ(e − its own limit).
        shift = multiplier * (longest - pool.max_extra)

        def relax(path: Relaxed, spacing: float) -> Relaxed:
            relaxed = pool.relaxer.relax(
                path.points,
                longest,
                multiplier=multiplier,
                lowest=multiplier,
                spacing=spacing,
                max_work=pool.budget.share,
            )
            pool.budget.spent += relaxed.work
            return replace(relaxed, risk=relaxed.risk + shift)

        self._lift(word, multiplier, goal, relax)

    def _lift(
        self,
        word: Word,
        multiplier: float | None,
        goal: float,
        relax: Callable[[Relaxed, float], Relaxed],
    ) -> None:
        """Bound a route by ever finer polylines, until that reaches the goal or shows it cannot."""
        pool, path = self._pool, self._pool.paths.get(word)
        bound = partial(self._proof.of_route, word, multiplier)
        if path is None or (word, multiplier) in self._given_up:
            return
        finest = SPACING / 2**MAX_HALVINGS
        # The pool's polyline may have been given up early, or be for another multiplier.
        finished = path.converged and multiplier in (None, path.multiplier)
        lost = math.inf
        while bound() < goal:
            pool.budget.require()
            own = max(path.multiplier, 0.0) if multiplier is None else multiplier
            self._proof.note(pool.relaxer.curve(path), own)
            if bound() >= goal or (finished and path.risk * (1 + pool.error(path)) < goal):
                return
            spacing = path.spacing
            if finished:
                # If a finer polyline does not lose much less, its coarseness is not the cause.
                lost, before = path.risk - bound(), lost
                if not (path.stationary and path.spacing > finest and lost < before / 2):
                    break
                room = max(path.risk - goal, pool.solver.tol * goal / 2)
                spacing /= min(
                    max(SAFETY * (max(lost, 0) / room) ** (1 / ORDER), LEAST_STEP), MOST_STEP
                )
            path, finished = relax(path, spacing), True
            if not path.risk < math.inf:
                break
        else:
            return
        self._given_up.add((word, multiplier))
