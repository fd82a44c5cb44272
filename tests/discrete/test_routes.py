import itertools
import math

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from discrete import Graph
from discrete.confocal import ConfocalGrid
from discrete.costs import edge_risks
from discrete.routes import Detours, Winding

ENDS = (-1.0, 0.0), (1.0, 0.0)


def swept(vertices, radar):
    z = vertices @ (1, 1j) - complex(*radar[:2])
    return np.angle(z[1:] / z[:-1]).sum()


@pytest.mark.parametrize("seed", range(10))
def test_crossings_count_the_turns_beyond_the_chords(seed):
    rng = np.random.default_rng(seed)
    radars = np.column_stack([rng.uniform(-2, 2, (9, 2)), np.ones((9, 2))])
    vertices = np.vstack([ENDS[0], rng.uniform(-3, 3, (12, 2)), ENDS[1]])
    turns = [(swept(np.array(ENDS), r) - swept(vertices, r)) / (2 * math.pi) for r in radars]
    route = Winding(radars).route(vertices) * np.sign(radars[:, 1])
    np.testing.assert_allclose(route, turns, atol=1e-12)


def best_by_route(points, tails, heads, values, winding):
    """Each route's least value, by SciPy's Dijkstra on a copy of the graph for each route."""
    sheets = {route: k for k, route in enumerate(itertools.product(range(-2, 3), repeat=3))}
    count, arcs = len(points), {}
    for tail, head, value in zip([*tails, *heads], [*heads, *tails], [*values] * 2, strict=True):
        change = winding.route(points[[tail, head]])
        for route, k in sheets.items():
            if (after := tuple(change + route)) in sheets:
                arcs[k * count + tail, sheets[after] * count + head] = value
    matrix = csr_array((list(arcs.values()), tuple(zip(*arcs, strict=True))))
    reached = dijkstra(matrix, indices=sheets[0, 0, 0] * count)
    return {route: reached[(k + 1) * count - 1] for route, k in sheets.items()}


def test_the_first_routes_are_listed_in_order_with_their_best_paths():
    grid = ConfocalGrid(*ENDS, extent=1.0, field=1.0, cells=12, reach=1)
    radars = np.array([(-0.4, 0.11, 1, 2), (0.45, -0.07, 1, 2), (0.05, 0.3, 0.5, 2)])
    points, (tails, heads) = grid.points(), grid.edges()
    lengths = np.hypot(*(points[heads] - points[tails]).T)
    risks, winding = edge_risks(points, tails, heads, radars), Winding(radars)
    truth = best_by_route(points, tails, heads, risks + 9 * lengths, winding)
    detours = Detours(Graph.undirected(tails, heads, risks, lengths), 0, grid.nodes - 1, 9.0)
    everywhere = np.ones(grid.nodes, dtype=bool)
    routes = list(detours.routes(points, winding, everywhere, math.inf, 8))[:8]
    assert [route.value for route in routes] == pytest.approx(sorted(truth.values())[:8])
    for route in routes:
        nodes = np.array(route.nodes())
        length = np.hypot(*np.diff(points[nodes], axis=0).T).sum()
        value = edge_risks(points, nodes[:-1], nodes[1:], radars).sum() + 9 * length
        assert route.value == pytest.approx(value)
        assert route.value == pytest.approx(truth[tuple(winding.route(points[nodes]))])
        assert route.key == winding.key(points[nodes])
    below = detours.routes(points, winding, everywhere, routes[2].value * (1 + 1e-9), 8)
    assert [route.key for route in below] == [route.key for route in routes[:3]]


@pytest.mark.parametrize(("extent", "field"), [(0.01, 1), (1, 1), (8, 1)])
def test_a_confocal_grid_fills_its_ellipse_with_distinct_nodes(extent, field):
    grid = ConfocalGrid((1, 2), (4, 6), extent, field, cells=12, reach=3)
    points, (tails, heads) = grid.points(), grid.edges()
    through = np.hypot(*(points - (1, 2)).T) + np.hypot(*(points - (4, 6)).T)
    assert (through.min(), through.max()) == pytest.approx((5, 5 * math.cosh(extent)))
    assert not KDTree(points).query_pairs(1e-9)
    assert len({*zip(tails, heads, strict=True)}) == grid.arcs / 2
    assert {*tails, *heads} == set(range(grid.nodes))


def test_a_confocal_grid_is_glued_behind_the_ends():
    grid = ConfocalGrid(*ENDS, extent=1.0, field=1.0, cells=12, reach=1)
    x, y = grid.points().T
    neighbours = np.bincount(np.concatenate(grid.edges()))
    behind = (abs(y) < 1e-12) & (abs(x) > 1.05) & (abs(x) < 1.5)
    assert behind.sum() >= 4
    assert (neighbours[behind] == 8).all()


def test_a_knot_is_two_turns_and_a_crossing():
    winding = Winding(np.array([(-1.05, 0.02, 1, 2)]))
    angles = np.linspace(0, 4.5 * math.pi, 60)
    outward = -1.05 + (0.05 + 0.05 * angles) * np.exp(-1j * angles)
    spiral = np.vstack([np.column_stack([outward.real, outward.imag]), (0, -1), ENDS[1]])
    assert abs(winding.route(spiral)[0]) == 2
    assert not winding.is_knotted(spiral)
    loop = [(-1, 1), (-2, 1), (-2, -1), (-0.5, -1.1)]
    twice = np.vstack([ENDS[0], loop, np.multiply(loop, 0.9), ENDS[1]])
    assert winding.is_knotted(twice)
    assert not winding.is_knotted(np.vstack([ENDS[0], loop, ENDS[1]]))
