"""The runners-up: the best paths of the routes that come next after the best."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from variational.budget import Budget, OutOfWork
from variational.bvp.error_estimate import Solution
from variational.bvp.route import RouteSolver
from variational.errors import ConvergenceError, NoOptimum
from variational.field.plane import as_rows
from variational.proof.checker import Proof
from variational.proof.punctures import places_of
from variational.proof.strings import Strings, strings_within
from variational.region.tangents import shortest
from variational.ritz.relax import Relaxed
from variational.search.drawing import listed_polyline
from variational.search.levels import levels
from variational.search.pool import Pool
from variational.search.strings import distinct, solution_of, solved

# A route is of interest if its risk is at most this many times the best.
WITHIN = 10.0
# Strings are sought up to these times the shortest in turn, since a map has a great many.
LONGER = (1.01, 1.1, 2.0, WITHIN)
# The graph orders routes only roughly, and some cannot meet the limit, so more are relaxed.
SURPLUS = 3
# Enough to list some hundreds of words.
LISTING_WORK = 3e8


def runners_up(solver: RouteSolver, known: Sequence[Relaxed], count: int) -> Iterator[Solution]:
    """The solutions of about the `count` best routes, given a polyline of the best or more."""
    pool = Pool(solver, Budget.for_search(len(solver.field.radars)), within=WITHIN)
    for path in known:
        pool.relax(path.points, path.multiplier)
    if not pool.ranked() or not len(places_of(pool.field.radars, pool.field.region)):
        return
    proof = Proof(solver.field, pool.max_extra, pool.budget, within=WITHIN)
    with suppress(OutOfWork):
        level = next(levels(pool, proof), None)
        if level is not None and (listing := proof.listing(level.own)) is not None:
            listing.run(pool.budget, LISTING_WORK, math.inf)
            for word in sorted(listing.values, key=listing.values.__getitem__)[: SURPLUS * count]:
                pool.budget.require()
                pool.examine(listed_polyline(listing, word), level.own)
    for path in pool.ranked()[:count]:
        with suppress(ConvergenceError, NoOptimum):
            yield solver.optimum(solved(solver, path))


def other_strings(solver: RouteSolver, strings: Strings, count: int) -> Iterator[Solution]:
    """The solutions of the `count` best routes whose strings do not cross themselves."""
    if solver.field.region is None:
        return
    import shapely

    field, least = solver.field, math.inf
    riskless = field.is_uniform and solver.problem.density is None  # then any route is as good
    for times in (*LONGER, *[math.inf] * riskless) if field.is_uniform else LONGER[-1:]:
        longest = min(strings.longest, times * shortest(field.region).length)
        if field.is_uniform:  # the best string's graph holds no other
            graph = strings_within(field, longest)
            strings = strings._replace(graph=graph, weights=graph.links.length)
        found = (string for _, string in distinct(field, strings._replace(longest=longest)))
        simple = (s for s in found if shapely.linestrings(as_rows(s.points())).is_simple)
        if len(best := list(islice(simple, count))) == count:
            break
    for string in best:
        with suppress(ConvergenceError):
            solution = solution_of(solver, string, strings.reach)
            if solution.risk > WITHIN * (least := min(least, solution.risk)):
                return
            yield solution
