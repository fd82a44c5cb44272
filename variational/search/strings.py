"""The taut strings of a visibility graph as solutions: the best, and those of other routes."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from discrete.arrays import Floats
from variational.bvp.error_estimate import Solution
from variational.bvp.route import RouteSolver
from variational.bvp.taut import taut
from variational.errors import ConvergenceError, ProblemError
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.field.words import Rays, Word, reduced
from variational.proof.punctures import Punctures
from variational.proof.strings import Strings, is_taut, least_beside
from variational.region.links import Links
from variational.region.tangents import END, START

# Loops round a tiny obstacle make countless routes, so the search ends after this many steps.
MAX_STEPS = 20_000
# The chords that stand for an arc turn by this much, and so keep a radar's side to 1e-7 radii.
BEND = 1e-3


def solution_of(solver: RouteSolver, strings: Strings, string: Links) -> Solution:
    """A string's solution. Any risk that a little slack could save counts as its error."""
    solution = solver.optimum(taut(solver.field, string, solver.tol))
    if not strings.reach:
        return solution
    least = float(least_beside(solver.field, string, strings.reach, solver.tol).sum())
    return replace(solution, error=max(solution.error, 1 - least / solution.risk))


def best_string(solver: RouteSolver, strings: Strings) -> Solution:
    """The solution of the best."""
    links = strings.graph.lightest(strings.weights)
    if not len(links):
        way = "straight line" if solver.field.region is None else "shortest way round the shapes"
        raise ProblemError(
            f"max_length {solver.problem.max_length} allows only the {way}, which meets a radar "
            "or a place where the density is not positive; use a larger max_length"
        )
    return solution_of(solver, strings, strings.graph.links.select(links))


def string_in_route(solver: RouteSolver, strings: Strings, vertices: Floats) -> Solution | None:
    """That in a canonical polyline's route; None if too many strings may come before it to list."""
    best, rays = best_string(solver, strings), rays_of(solver.field)
    if (word := rays.word(vertices)) == rays.word(as_rows(best.curve.nodes)):
        return best
    if not is_taut(solver.problem, solver.field):
        return None
    for each, string in distinct(strings, rays):
        if each == word:
            return solution_of(solver, strings, string)
    raise ConvergenceError(
        f"max_length {solver.problem.max_length} allows only the shortest way, which does not wind "
        "as the vertices do; use a larger max_length"
    )


def rays_of(field: Field) -> Rays:
    """The rays of the holes, and of the radars that a path can go round."""
    return Rays(Punctures(field.radars, math.inf, field.region).radar_places)


def distinct(strings: Strings, rays: Rays) -> Iterator[tuple[Word, Links]]:
    """The lightest feasible path of each word, in rising order, by A* on pairs (node, word)."""
    graph, weights, longest = strings.graph, strings.weights, strings.longest
    ahead, rest = (graph.distances(each, END) for each in (weights, graph.links.length))

    @cache
    def letters(link: int) -> Word:
        return rays.word(as_rows(graph.links.select([link]).points(BEND)))

    queue: list[tuple[float, float, float, int, Word, tuple[int, ...]]]
    queue, seen = [(0.0, 0.0, 0.0, START, (), ())], set[tuple[int, Word]]()
    while queue and len(seen) < MAX_STEPS:
        _, weight, length, node, word, path = heapq.heappop(queue)
        if (node, word) in seen:
            continue
        seen.add((node, word))
        if node == END:
            yield word, graph.links.select(list(path))
            continue
        for link in np.flatnonzero(graph.tails == node).tolist():
            head, more = int(graph.heads[link]), weight + weights[link]
            longer = length + graph.links.length[link]
            if head != START and more + ahead[head] < math.inf and longer + rest[head] <= longest:
                onward = reduced(word + letters(link)), (*path, link)
                heapq.heappush(queue, (more + ahead[head], more, longer, head, *onward))
