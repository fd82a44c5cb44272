import itertools
import math

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from discrete import Graph
from discrete.costs import edge_risks
from variational.field.winding import Winding
from variational.grid.confocal import ConfocalGrid
from variational.routes.lagrangian import LagrangianBound

ENDS = (-1.0, 0.0), (1.0, 0.0)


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
    detours = LagrangianBound(
        Graph.undirected(tails, heads, risks, lengths), 0, grid.nodes - 1, 9.0
    )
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
