import math

import numpy as np
import pytest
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


def test_detours_are_paths_of_the_value_and_route_they_claim():
    grid = ConfocalGrid(*ENDS, extent=1.0, field=1.0, cells=20, reach=2)
    radars = np.array([(-0.4, 0.11, 1, 2), (0.45, -0.07, 1, 2)])
    points, (tails, heads) = grid.points(), grid.edges()
    lengths = np.hypot(*(points[heads] - points[tails]).T)
    graph = Graph.undirected(tails, heads, edge_risks(points, tails, heads, radars), lengths)
    detours, winding, found = Detours(graph, 0, grid.nodes - 1, 9.0), Winding(radars), {}
    for key, node in detours.routes(points, winding, np.ones(grid.nodes, dtype=bool)):
        nodes = np.array(detours.path(node))
        length = np.hypot(*np.diff(points[nodes], axis=0).T).sum()
        value = edge_risks(points, nodes[:-1], nodes[1:], radars).sum() + 9 * length
        assert value == pytest.approx(detours.values[node])
        assert key == winding.key(points[nodes])
        found[tuple(winding.route(points[nodes]))] = value
    assert {(0, 0), (1, 0), (0, 1)} <= set(found)
    assert list(found.values()) == sorted(found.values())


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
