"""Published and independently computed optima: the report's grids, larger fields, OR-Library."""

import os
from pathlib import Path

import numpy as np
import pytest

from discrete import Graph, Grid, constrained_shortest_path
from discrete.costs import edge_risks
from tests.reference import rows

# Beasley and Christofides, Networks 19 (1989): the problems with one resource.
ORLIB = {1: 131, 2: 131, 3: 2, 4: 2, 9: 420, 10: 420, 11: 6, 12: 6, 17: 652, 18: 652, 19: 6, 20: 6}


def search(grid, radars, start, end, limit, **options):
    points, (tails, heads) = grid.points(), grid.edges()
    lengths = np.hypot(*(points[heads] - points[tails]).T)
    graph = Graph.undirected(tails, heads, edge_risks(points, tails, heads, radars), lengths)
    ends = grid.node_at(start), grid.node_at(end)
    return graph, constrained_shortest_path(graph, *ends, limit, **options)


def report_example(cells, limit=3.2, **options):
    grid = Grid(origin=(-0.3, 0.05), step=2.1 / cells, cells=(cells, cells))
    return grid, *search(grid, [(0, 0, 1, 2)], (-0.25, 0.25), (1.75, 0.25), limit, **options)


@pytest.mark.parametrize("bounds", ["lagrangian", "report"])
@pytest.mark.parametrize(
    ("cells", "arcs", "risk", "length"),
    [
        (42, 28_056, 3.3597973724, 3.1959611632),
        (84, 112_560, 3.3571981873, 3.1988024253),
        (168, 450_912, 3.3567874518, 3.1996086140),
    ],
)
def test_the_reports_example(cells, arcs, risk, length, bounds):
    grid, graph, best = report_example(cells, bounds=bounds)
    assert grid.arcs == graph.arcs == arcs
    assert (best.cost, best.weight) == pytest.approx((risk, length), abs=1e-10)


@pytest.mark.parametrize("seed", range(12))
def test_steep_fields_take_few_labels(seed):
    """With n = 8 and a radar beside one end, costs span over twenty orders of magnitude."""
    rng = np.random.default_rng(seed)
    places = np.r_[rng.uniform(-1, 1, (8, 2)), [((-1) ** seed + 1e-3, 1e-3)]]
    question = Grid((-1.3, -1.3), 0.05, (52, 52)), np.c_[places, [(1, 8)] * 9], (-1, 0), (1, 0), 2.3
    ours, reports = (search(*question, bounds=bounds)[1] for bounds in ("lagrangian", "report"))
    assert ours.cost == pytest.approx(reports.cost, rel=1e-14)
    assert ours.stats.labels < 10_000


def test_lagrangian_bounds_prune_more_with_less_work():
    _, graph, ours = report_example(84)
    reports = report_example(84, bounds="report")[2]
    assert 0 < reports.stats.nodes_pruned < ours.stats.nodes_pruned < graph.nodes
    assert 0 < reports.stats.arcs_pruned < ours.stats.arcs_pruned < graph.arcs
    assert 0 < ours.stats.labels < reports.stats.labels / 20
    assert ours.stats.nodes_settled < 3.5 * graph.nodes < reports.stats.nodes_settled


@pytest.mark.parametrize("bounds", ["lagrangian", "report"])
@pytest.mark.parametrize("cells", [42, 84])
def test_a_limit_equal_to_the_chord_gives_the_straight_line(cells, bounds):
    best = report_example(cells, limit=2, bounds=bounds)[2]
    assert best.cost == pytest.approx(4 * (np.arctan(7) + np.arctan(1)), rel=1e-12)


@pytest.mark.parametrize(
    ("name", "risk"),
    [
        ("eight-1", 52.8738828935),
        ("eight-4", 69.6285940841),
        ("eight-7", 63.6195697940),
        ("eight-13", 58.0261274222),
    ],
)
def test_fields_with_a_duality_gap(name, risk):
    (row,) = (row for row in rows("benchmark") if row["name"] == name)
    grid = Grid(origin=(-1.3, -1.3), step=0.02, cells=(130, 130))
    radars = [(*radar, row["exponent"]) for radar in row["radars"]]
    _, best = search(grid, radars, row["start"], row["end"], row["max_length"])
    assert best.cost == pytest.approx(risk, abs=1e-10)
    assert best.weight <= row["max_length"]


@pytest.mark.skipif("ORLIB_DIR" not in os.environ, reason="set ORLIB_DIR to the rcsp*.txt folder")
@pytest.mark.parametrize("bounds", ["lagrangian", "report"])
@pytest.mark.parametrize(("number", "optimum"), ORLIB.items())
def test_or_library(number, optimum, bounds):
    text = Path(os.environ["ORLIB_DIR"], f"rcsp{number}.txt").read_text(encoding="ascii")
    nodes, arcs, _, _, limit, *rest = map(int, text.split())
    tails, heads, costs, weights = np.reshape(rest[nodes:], (arcs, 4)).T
    graph = Graph(tails - 1, heads - 1, costs, weights, nodes=nodes)
    best = constrained_shortest_path(graph, 0, nodes - 1, limit, bounds=bounds)
    assert best.cost == optimum
    assert best.weight <= limit
