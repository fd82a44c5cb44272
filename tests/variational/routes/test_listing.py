"""The cell graph and its words, against polylines that know nothing of either."""

import itertools
import math
from unittest.mock import Mock

import numpy as np
import pytest

from tests.variational.routes.stage import A, B, crosses_itself, level_of, pool_from, small_field
from variational import Problem, path_risk, solve
from variational.field.words import Rays
from variational.routes.budget import Budget
from variational.routes.cells import Cells
from variational.routes.dominance import caps
from variational.routes.graph import CellGraph
from variational.routes.listing import Listing
from variational.routes.understated import tables

OVER = [A, (0, 1.1), B]


def length(vertices):
    return np.hypot(*np.diff(vertices, axis=0).T).sum()


def whole_graph(pool, segments, loss=0.5):
    """A graph from which nothing has been pruned."""
    cells = Cells(pool.field, pool.punctures, pool.max_extra, pool.budget)
    alike = np.ones(len(cells))
    assert cells.refine(loss * alike, pool.risk * alike, math.inf, 0.0, math.inf)
    return CellGraph(cells, segments, pool.budget)


@pytest.mark.parametrize("seed", range(6))
def test_every_simple_polyline_is_matched_in_its_route_at_no_more_cost(seed):
    rng, problem = small_field(seed)
    pool, multiplier = pool_from(problem, OVER), [0.0, 1.0][seed % 2]
    graph, unit = whole_graph(pool, [1, 2, 4][seed % 3]), pool.field.frame.risk_unit
    best = solve(problem)
    ceiling = 1.1 * (best.risk / unit + multiplier * best.length)
    trees = graph.trees(graph.cells.least + multiplier, ceiling)
    listing = Listing(graph, trees, ceiling, None, optimal=False)
    assert listing.run(Budget(math.inf), 3e9, math.inf)
    paths = [p.points(60) for p in (best, *best.alternatives[:5])]
    for _ in range(300):
        corners = rng.uniform((-1.2, -1), (1.2, 1), (rng.integers(1, 5), 2))
        paths.append(np.vstack([A, corners, B]))
    matched = set()
    for vertices in paths:
        cost = path_risk(problem, vertices) / unit + multiplier * length(vertices)
        feasible = length(vertices) <= problem.max_length
        if cost < ceiling and feasible and not crosses_itself(vertices):
            matched.add(word := pool.rays.word(vertices))
            assert listing.values[word] <= cost
    assert matched
    drawn = [pool.rays.word(listing.polyline(word)) == word for word in listing.values]
    assert sum(drawn) >= 0.9 * len(drawn)


def test_a_graph_that_overstates_by_a_few_percent_is_caught(monkeypatch):
    # Far from the radar L is nearly even, so all that the graph loses is on direction.
    problem = Problem(A, B, [(0, 300)], max_length=2.1)
    pool, true = pool_from(problem, [A, B]), tables(1)
    for factor, holds in ((1, True), (1.1, False)):
        planted = true._replace(lengths=true.lengths * factor)
        monkeypatch.setattr("variational.routes.graph.tables", Mock(return_value=planted))
        graph = whole_graph(pool, 1, loss=0.05)
        assert (graph.trees(graph.cells.least, math.inf).ahead[graph.source] < pool.risk) == holds


def test_finer_cells_close_in_on_the_optimum_from_below():
    problem = Problem(A, B, [(0.1, -0.4), (-0.5, 0.9, 0.3)])
    pool = pool_from(problem, solve(problem).points(30))
    shares = [level_of(pool, k).least_risk(0.0) / pool.risk for k in (0, 2, 5)]
    assert shares == sorted(shares)
    assert 0.96 < shares[-1] < 1


@pytest.mark.parametrize("seed", range(4))
def test_pruning_keeps_every_cell_of_the_best_path(seed):
    _, problem = small_field(seed)
    level = level_of(pool_from(problem, OVER), 2)
    cells = level.graph.cells.locate(solve(problem).points(2000))
    assert np.all(cells >= 0)
    assert level.graph.open[cells].all()
    assert not level.graph.open.all()


def words_of(radars):
    pool = pool_from(Problem(A, B, radars, max_length=50), [A, (0, 3), B])
    graph = whole_graph(pool, 1)
    return graph.words(optimal=False), Rays(pool.punctures.places)


def without_turns_at_the_ends(word, start, end):
    word = list(itertools.dropwhile(lambda letter: abs(letter) == start, word))
    while word and abs(word[-1]) == end:
        word.pop()
    return tuple(word)


def test_the_words_allowed_are_those_of_paths_that_do_not_cross_themselves():
    rng = np.random.default_rng(0)
    words, rays = words_of([(-0.3, 0.4), (0.4, -0.3)])
    # The ends are moved off their own rays, to the side on which the rays count them.
    ends, simple = np.array([(-1 - 1e-9, -1e-9), (1 - 1e-9, -1e-9)]), set()
    for _ in range(250):
        vertices = ends
        for _ in range(40):  # grow a simple polyline, a corner at a time
            k = rng.integers(1, len(vertices))
            longer = np.insert(vertices, k, rng.uniform((-2, -1.3), (2, 1.3)), 0)
            if not crosses_itself(longer):
                vertices = longer
                simple.add(without_turns_at_the_ends(rays.word(vertices), 1, 4))
    assert all(words.allows(word) for word in simple)
    letters = [-4, -3, -2, -1, 1, 2, 3, 4]
    pairs = {word for word in itertools.product(letters, repeat=2) if sum(word)}
    pairs = {word for word in pairs if without_turns_at_the_ends(word, 1, 4) == word}
    assert {word for word in pairs if words.allows(word)} == pairs & simple != pairs


def test_caps_end_a_list_that_one_dear_stretch_makes_endless():
    rng = np.random.default_rng(3)
    radars = np.vstack([(-1.01, 0.004), rng.uniform(-0.8, 0.8, (10, 2))])
    problem = Problem(A, B, radars, exponent=4, max_length=6)
    best = solve(problem)
    pool = pool_from(problem, best.points(20_000))
    level = level_of(pool, 2)
    graph, mu = level.graph, level.own
    ends = []
    for limits in (None, caps(graph, mu)):
        ceiling = graph.ceiling(pool.ceiling, mu)
        listing = Listing(graph, level.trees[mu], ceiling, limits, optimal=False)
        ends.append(listing.run(Budget(math.inf), 3e8, math.inf))
    assert ends == [False, True]
    assert pool.rays.word(best.points(20_000)) in listing.values
