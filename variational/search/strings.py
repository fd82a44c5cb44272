"""The taut strings of a visibility graph as solutions: the best, and those of other routes."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from discrete.arrays import Floats
from variational.budget import Budget
from variational.bvp.error_estimate import Solution
from variational.bvp.route import RouteSolver
from variational.bvp.taut import taut
from variational.errors import ConvergenceError, ProblemError
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.field.words import Word, reduced
from variational.proof.punctures import rays_of
from variational.proof.strings import Strings, is_taut, least_beside, reach_of
from variational.region.links import Links
from variational.region.region import Region
from variational.region.sight import END, START
from variational.region.tangents import Shortest, measured, tangents
from variational.ritz.relax import Relaxed

# Many obstacles make countless routes, so the search ends after this many steps.
MAX_STEPS = 20_000
# The chords that stand for an arc turn by this much, and so keep a radar's side to 1e-7 radii.
BEND = 1e-3
# Two links whose directions differ by less are in line: an end near a disc rounds its tangent so.
STRAIGHT = 1e-6
# A polyline that is pulled as tight as it will go is within this many half-chords of its string.
CLOSE = 0.01


def solution_of(solver: RouteSolver, string: Links, reach: float) -> Solution:
    """A string's solution. What a path within `reach` of it could save counts as its error."""
    solution = solver.optimum(taut(solver.field, string, solver.tol))
    if not reach:
        return solution
    least = float(least_beside(solver.field, string, reach, solver.tol).sum())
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
    return solution_of(solver, strings.graph.links.select(links), strings.reach)


def string_in_route(solver: RouteSolver, strings: Strings, vertices: Floats) -> Solution | None:
    """That in a canonical polyline's route; None if too many strings may come before it to list."""
    best, rays = best_string(solver, strings), rays_of(solver.field)
    if (word := rays.word(vertices)) == rays.word(as_rows(best.curve.nodes)):
        return best
    if not is_taut(solver.problem, solver.field):
        return None
    for each, string in distinct(solver.field, strings):
        if each == word:
            return solution_of(solver, string, strings.reach)
    raise ConvergenceError(
        f"max_length {solver.problem.max_length} allows only the shortest way, which does not wind "
        "as the vertices do; use a larger max_length"
    )


def solved(solver: RouteSolver, relaxed: Relaxed, budget: Budget | None = None) -> Solution:
    """The solution in a polyline's route. If the route's string takes all the limit, it is that."""
    try:
        return solver.solve(relaxed, budget=budget)
    except ConvergenceError:
        if (region := solver.field.region) is None or solver.max_extra == math.inf:
            raise
        limit = 2 + solver.max_extra
        string = _string_along(region, relaxed.points, min(limit, 2 + relaxed.extra_length))
        slack, rays = limit - string.length, rays_of(solver.field)
        if not -string.rounding <= slack <= string.clearance:
            raise
        if rays.word(as_rows(string.string.points(BEND))) != rays.word(relaxed.points):
            raise
        reach = reach_of(string, limit) if slack > string.rounding else 0.0
        if not (solution := solution_of(solver, string.string, reach)).risk < math.inf:
            raise
        return solution


def _string_along(region: Region, vertices: Floats, length: float) -> Shortest:
    """The shortest path of the visibility graph that keeps close to a polyline of this length."""
    import shapely

    graph = tangents(region, length + CLOSE)
    every = np.arange(len(graph.tails))[:, None]
    z = graph.links.point(every, graph.links.length[every] * np.linspace(0, 1, 5))
    gaps = shapely.distance(shapely.linestrings(vertices), shapely.points(z.real, z.imag))
    graph = graph.select(gaps.max(axis=1) < CLOSE)
    return measured(region, graph.links.select(graph.lightest(graph.links.length)))


def distinct(field: Field, strings: Strings) -> Iterator[tuple[Word, Links]]:
    """The feasible strings that pass no node twice, by rising weight: A* on pairs (node, word)."""
    graph, weights, links = strings.graph, strings.weights, strings.graph.links
    ahead, rest = (graph.distances(each, END) for each in (weights, links.length))
    rays, arriving = rays_of(field), links.arriving

    @cache
    def letters(link: int) -> Word:
        return rays.word(as_rows(links.select([link]).points(BEND)))

    @cache
    def onward(link: int) -> list[int]:
        """The links by which a taut path can go on: straight ahead, or round a corner."""
        assert field.region is not None
        corners, after = (
            field.region.outlines.corners,
            np.flatnonzero(graph.tails == graph.heads[link]),
        )
        here = np.flatnonzero(
            abs(corners.places - links.end[link]) <= field.region.boundary.resolution
        )
        bent = corners.are_inside(here[:, None], arriving[link], links.tangent[after]).any(axis=0)
        return list(after[bent | (abs(links.tangent[after] - arriving[link]) < STRAIGHT)].tolist())

    queue: list[tuple[float, float, float, int, Word, tuple[int, ...]]]
    queue, seen = [(0.0, 0.0, 0.0, START, (), ())], set[tuple[int, Word]]()
    while queue and len(seen) < MAX_STEPS:
        _, weight, length, node, word, path = heapq.heappop(queue)
        if (node, word) in seen:
            continue
        seen.add((node, word))
        if node == END:
            yield word, links.select(list(path))
            continue
        passed = {START, *graph.heads[list(path)].tolist()}
        for link in onward(path[-1]) if path else np.flatnonzero(graph.tails == START).tolist():
            head, more = int(graph.heads[link]), weight + weights[link]
            longer = length + links.length[link]
            feasible = more + ahead[head] < math.inf and longer + rest[head] <= strings.longest
            if feasible and head not in passed:
                label = more, longer, head, reduced(word + letters(link)), (*path, link)
                heapq.heappush(queue, (more + ahead[head], *label))
