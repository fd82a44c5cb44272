"""Building graphs, and their trees of shortest paths."""

import math
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

import discrete
from discrete import Graph
from discrete.trees import shortest_tree


def test_counts():
    arcs = [0, 1, 1, 4], [1, 1, 2, 0], [1, 0, math.inf, 2], [1, 0, 1, 2]
    assert (Graph(*arcs).nodes, Graph(*arcs).arcs) == (5, 3)
    assert (Graph.undirected(*arcs, nodes=9).nodes, Graph.undirected(*arcs).arcs) == (9, 6)


def test_a_graph_keeps_its_own_copy():
    costs = np.array([1.0])
    graph = Graph([0], [1], costs, costs)
    costs[0] = 7
    assert shortest_tree(graph, 0, cost_factor=1, weight_factor=1)[0].tolist() == [0, 2]


@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(("nodes", "arcs"), [(1, 2), (300, 500), (40, 6000)])
def test_trees_equal_scipys(nodes, arcs, reverse, undirected):
    rng = np.random.default_rng(nodes)
    tails, heads = rng.integers(0, nodes, (2, arcs))
    costs, weights = 10 ** rng.uniform(-6, 6, (2, arcs)) * (rng.random((2, arcs)) > 0.03)
    graph = (Graph.undirected if undirected else Graph)(tails, heads, costs, weights, nodes=nodes)
    root = tails[0]
    distance, parent = shortest_tree(graph, root, cost_factor=2, weight_factor=0.5, reverse=reverse)

    step = np.full((nodes, nodes), np.inf)
    np.minimum.at(step, (heads, tails) if reverse else (tails, heads), 2 * costs + 0.5 * weights)
    step = np.minimum(step, step.T) if undirected else step
    truth = dijkstra(csgraph_from_dense(step, null_value=np.inf), indices=root)
    np.testing.assert_array_equal(distance, truth)
    inner = np.flatnonzero(parent >= 0)
    assert set(inner) == set(np.flatnonzero(np.isfinite(truth))) - {root}
    np.testing.assert_array_equal(
        distance[parent[inner]] + step[parent[inner], inner], truth[inner]
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"costs": [1, -1]}, r"costs\[1\] is -1; give 0 or more"),
        ({"weights": [math.nan, 1]}, r"weights\[0\] is nan"),
        ({"costs": ["1", "2"]}, "costs is .*; give one number per arc"),
        ({"costs": [1j, 2]}, "give one number per arc"),
        ({"costs": [[1], [2, 3]]}, "give one number per arc"),
        ({"weights": [1]}, r"weights \(1,\); give flat arrays of one length"),
        ({"tails": [0, -1]}, r"tails\[1\] is -1"),
        ({"tails": [0, 0.5]}, r"tails\[1\] is 0.5"),
        ({"tails": [0, math.nan]}, r"tails\[1\] is nan"),
        ({"heads": [1, math.inf]}, r"heads\[1\] is inf"),
        ({"heads": [1, 2**53]}, r"heads\[1\] is 9007199254740992"),
        ({"nodes": 2}, r"heads\[1\] is 2; give a whole node number from 0 to 1"),
        ({"nodes": 10**16}, "nodes is 10000000000000000"),
    ],
)
def test_bad_arcs_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        Graph(**{"tails": [0, 1], "heads": [1, 2], "costs": [1, 1], "weights": [1, 1]} | change)


def test_an_oversized_graph_is_refused_before_it_is_copied():
    endless = np.broadcast_to(0, 10**12)
    with pytest.raises(ValueError, match="more than the 50,000,000 allowed"):
        Graph(endless, endless, endless, endless)


def test_a_negative_factor_is_refused():
    with pytest.raises(ValueError, match="weight_factor is -1"):
        shortest_tree(Graph([0], [1], [1], [1]), 0, cost_factor=1, weight_factor=-1)


def test_a_checkout_without_kernels_says_what_to_do(tmp_path):
    unbuilt = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(discrete.__file__).parent, tmp_path / "discrete", ignore=unbuilt)
    # -S hides an editable install, which would lend the copy its own kernels.
    command = [sys.executable, "-S", "-c", "import discrete"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "ImportError: the compiled kernels are missing" in run.stderr
    assert "pip install -e ." in run.stderr
