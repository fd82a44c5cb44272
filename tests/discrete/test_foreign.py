"""Graphs as their owners hold them, and results in the owners' terms."""

import itertools
import math
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from discrete import Graph, Infeasible, constrained_shortest_path

LABELS = ["a", (0, 1), 7, frozenset("z"), (2, 3), -1.5]


def random_arcs(seed):
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(0, 6, (2, 22))
    costs, weights = rng.integers(0, 6, (2, 22)).astype(float)
    costs[rng.integers(22)] = np.inf
    return tails, heads, costs, weights


@pytest.mark.parametrize("build", [Graph, Graph.undirected])
@pytest.mark.parametrize("spread", [1, 10**12])
@pytest.mark.parametrize("bounds", ["lagrangian", "report"])
def test_the_arcs_are_the_callers_own(build, spread, bounds):
    solved = 0
    for seed in range(60):
        tails, heads, costs, weights = random_arcs(seed)
        tails, heads = tails * spread, heads * spread
        graph = build(tails, heads, costs, weights, nodes=5 * spread + 1)
        try:
            best = constrained_shortest_path(graph, 0, 5 * spread, 5, bounds=bounds)
        except Infeasible:
            continue
        assert (costs[best.arcs].sum(), weights[best.arcs].sum()) == (best.cost, best.weight)
        order = tuple if build is Graph else sorted
        ends = zip(tails[best.arcs], heads[best.arcs], strict=True)
        assert list(map(order, ends)) == list(map(order, itertools.pairwise(best.nodes)))
        solved += 1
    assert solved > 30


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs_against_every_simple_path(kind):
    for seed in range(25):
        theirs = kind()
        theirs.add_nodes_from(LABELS[::-1])
        for tail, head, cost, weight in zip(*random_arcs(seed), strict=True):
            theirs.add_edge(LABELS[tail], LABELS[head], toll=cost, metres=weight)
        sums = [
            [sum(theirs.edges[edge][key] for edge in path) for key in ("toll", "metres")]
            for path in nx.all_simple_edge_paths(theirs, "a", [(2, 3)])
        ]
        least = min((cost for cost, weight in sums if weight <= 5), default=math.inf)
        graph = Graph.from_networkx(theirs, cost="toll", weight="metres")
        if least == math.inf:
            with pytest.raises(Infeasible, match=r"node a to node \(2, 3\)"):
                constrained_shortest_path(graph, "a", (2, 3), 5)
            continue
        best = constrained_shortest_path(graph, "a", (2, 3), 5)
        edges = [list(theirs.edges)[arc] for arc in best.arcs]
        assert best.cost == least == sum(theirs.edges[edge]["toll"] for edge in edges)
        assert (best.nodes[0], best.nodes[-1]) == ("a", (2, 3))
        assert [set(e[:2]) for e in edges] == list(map(set, itertools.pairwise(best.nodes)))


def test_a_misspelt_attribute_or_node_is_named():
    theirs = nx.DiGraph([("a", "b", {"toll": 1, "metres": -2})])
    with pytest.raises(ValueError, match=r"\('a', 'b'\) has no 'cost', only \['toll', 'metres'\]"):
        Graph.from_networkx(theirs)
    with pytest.raises(ValueError, match=r"'metres' of the edge \('a', 'b'\) is -2"):
        Graph.from_networkx(theirs, cost="toll", weight="metres")
    graph = Graph.from_networkx(theirs, cost="toll", weight="toll")
    with pytest.raises(ValueError, match=r"target is 1; give one of the graph's nodes, \['a'"):
        constrained_shortest_path(graph, "a", 1, 5)


ENTRIES = [0, 1, 0], [2, 2, 1]


@pytest.mark.parametrize("one", ["coo", "csr", "csc"])
@pytest.mark.parametrize("two", ["coo", "csr", "csc"])
def test_sparse_matrices_keep_their_explicit_zeros(one, two):
    costs = sparse.coo_array(([5, 0, 1], ENTRIES), shape=(4, 4)).asformat(one)
    weights = sparse.coo_matrix(([0, 2, 3], ENTRIES), shape=(4, 4)).asformat(two)
    graph = Graph.from_sparse(costs, weights)
    assert (graph.nodes, graph.arcs) == (4, 3)
    for limit, used in ((4, [5]), (5, [1, 0])):
        best = constrained_shortest_path(graph, 0, 2, limit)
        assert costs.tocoo().data[best.arcs].tolist() == used


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (sparse.eye_array(3), r"\(0, 0\) is stored in weights but not in costs"),
        (sparse.eye_array(4), "give one shape"),
        (sparse.eye_array(3, 4), "a row and a column for each node"),
        (sparse.coo_array(([1, 1], ([0, 0], [1, 1])), shape=(3, 3)), "twice"),
        (np.eye(3), "give a SciPy array"),
    ],
)
def test_matrices_that_do_not_match_are_refused(weights, message):
    with pytest.raises((ValueError, TypeError), match=message):
        Graph.from_sparse(sparse.coo_array(([5, 0, 1], ENTRIES), shape=(3, 3)), weights)


def test_memory_follows_the_arcs():
    tracemalloc.start()
    graph = Graph([42_000_000, 7], [7, 42_000_001], [1, 2], [3, 4])
    best = constrained_shortest_path(graph, 42_000_000, 42_000_001, 10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (graph.nodes, best.nodes.tolist()) == (42_000_002, [42_000_000, 7, 42_000_001])
    assert peak < 200_000
    assert constrained_shortest_path(graph, 5, 5, 0).nodes.tolist() == [5]
    for ends in ((5, 6), (5, 7), (7, 8)):
        with pytest.raises(Infeasible, match="no path leads from node {} to node {}".format(*ends)):
            constrained_shortest_path(graph, *ends, 10)


@pytest.mark.parametrize("form", ["dia", "csr"])
def test_a_zero_on_a_diagonal_is_an_arc_unless_it_may_be_padding(form):
    def upper(*values):
        return sparse.dia_array(([[9, *values]], [1]), shape=(3, 3))

    path = constrained_shortest_path(
        Graph.from_sparse(upper(0, 2), upper(1, 3).asformat(form)), 0, 2, 9
    )
    assert (path.cost, path.weight) == (2, 4)
    with pytest.warns(UserWarning, match=r"\(0, 1\) is 0 in both") as caught:
        assert Graph.from_sparse(upper(0, 2), upper(0, 0)).arcs == 1
    assert [warning.filename for warning in caught] == [__file__]
