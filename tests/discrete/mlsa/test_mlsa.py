"""The search against brute force and dynamic programming, and on awkward graphs."""

import _thread
import math
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.timings import graphs
from discrete import Graph, Infeasible, SearchLimit, constrained_shortest_path
from discrete.grid import lattice_edges
from tests.discrete.truth import assert_is_path, brute_force, by_whole_weights

both_bounds = pytest.mark.parametrize("bounds", ["lagrangian", "report"])


def graph_of(arcs, nodes=None):
    return Graph(*np.reshape(arcs, (-1, 4)).T, nodes=nodes)


def check_against_brute_force(arcs, nodes, source, target, limit, bounds):
    """The answer lies between the optima for the limit itself and for a limit a rounding higher."""
    strict = brute_force(arcs, source, target, Fraction(limit))
    loose = brute_force(arcs, source, target, Fraction(limit) * (1 + Fraction(nodes * 2e-15)))
    try:
        best = constrained_shortest_path(
            graph_of(arcs, nodes), source, target, limit, bounds=bounds
        )
    except Infeasible:
        assert strict is None
        return None
    assert_is_path(best, arcs, source, target)
    assert best.weight <= limit * (1 + nodes * 2e-15)
    assert float(loose) <= best.cost
    assert strict is None or best.cost <= float(strict) * (1 + 5e-15)
    return best


@st.composite
def small_problems(draw):
    nodes = draw(st.integers(1, 7))
    node = st.integers(0, nodes - 1)
    amount = draw(
        st.sampled_from(
            [
                st.integers(0, 4),
                st.integers(0, 30).map(lambda tenths: tenths / 10),
                st.floats(1e-3, 10) | st.just(0.0),
            ]
        )
    )
    arcs = draw(
        st.lists(st.tuples(node, node, amount, amount), min_size=2 * nodes - 2, max_size=24)
    )
    return arcs, nodes, draw(node), draw(node), draw(amount) + draw(amount)


@both_bounds
@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(problem=small_problems())
@pytest.mark.sweep
def test_equals_brute_force_on_any_small_graph(problem, bounds):
    check_against_brute_force(*problem, bounds)


AMOUNTS = {
    "whole, many zero": lambda u: np.floor(5 * u) * (u > 0.3),
    "tenths": lambda u: np.round(3 * u, 1),
    "real": lambda u: u,
    "sixty orders": lambda u: 10 ** (60 * u - 30),
    "tiny": lambda u: 1e-290 * u,
    "huge": lambda u: 1e290 * u,
}


def trade_off(rng, cost_kind, weight_kind):
    """A chain with parallel arcs, short cuts and ways back, on which lighter arcs cost more."""
    nodes = int(rng.integers(4, 8))
    tails = np.r_[np.arange(nodes - 1).repeat(2), rng.integers(0, nodes, 6)]
    heads = np.r_[np.arange(1, nodes).repeat(2), rng.integers(0, nodes, 6)]
    u = rng.random(len(tails))
    costs = AMOUNTS[cost_kind](1 - 0.8 * u - 0.2 * rng.random(len(u)))
    weights = AMOUNTS[weight_kind](u)
    # The limit is the weight of some path, so that the optimum often lies right on it.
    limit = float(weights[2 * np.arange(nodes - 1) + rng.integers(0, 2, nodes - 1)].sum())
    arcs = list(zip(*(a.tolist() for a in (tails, heads, costs, weights)), strict=True))
    return arcs, nodes, 0, nodes - 1, limit


@both_bounds
@pytest.mark.parametrize("cost_kind", AMOUNTS)
@pytest.mark.sweep
def test_equals_brute_force_where_cost_trades_against_weight(cost_kind, bounds):
    rng = np.random.default_rng(1)
    found = [
        check_against_brute_force(*trade_off(rng, cost_kind, weight_kind), bounds)
        for weight_kind in [*AMOUNTS] * 20
    ]
    assert any(best.stats.labels for best in found)


def rough_lattice(rng, side):
    """A directed lattice with whole weights, whose cheap arcs tend to be heavy."""
    ends = lattice_edges((side, side), 1)
    tails, heads = np.concatenate(ends), np.concatenate(ends[::-1])
    weights = rng.integers(1, 12, len(tails))
    hills = np.exp(2 * np.sin(rng.uniform(0.1, 0.5) * (tails % side)) * np.sin(tails // side / 3))
    return (
        tails,
        heads,
        (12 - weights + rng.random(len(tails))) ** rng.uniform(0.5, 3) * hills,
        weights,
    )


@pytest.mark.parametrize(
    ("bounds", "first_try"), [("report", None), ("lagrangian", None), ("lagrangian", 1)]
)
@pytest.mark.sweep
def test_equals_dynamic_programming_on_larger_graphs(bounds, first_try, monkeypatch):
    if first_try:  # too few labels, which sends these small graphs through every round of trees
        monkeypatch.setattr("discrete.mlsa.lagrangian_bounds.LABELS_AT_LEAST", first_try)
    rng = np.random.default_rng(2)
    trees = []
    for _ in range(20):
        side = int(rng.integers(8, 26))
        arrays, target, limit = (
            rough_lattice(rng, side),
            side**2 - 1,
            int(side * rng.uniform(6, 12)),
        )
        best = constrained_shortest_path(Graph(*arrays), 0, target, limit, bounds=bounds)
        assert best.cost == pytest.approx(by_whole_weights(*arrays, 0, target, limit), rel=1e-14)
        assert_is_path(best, zip(*(a.tolist() for a in arrays), strict=True), 0, target)
        trees.append(best.stats.trees)
    assert max(trees) > (20 if first_try else 4)


@both_bounds
class TestAwkwardGraphs:
    def test_source_is_target(self, bounds):
        best = constrained_shortest_path(Graph([], [], [], []), 0, 0, 0, bounds=bounds)
        assert (best.nodes.tolist(), best.cost, best.weight) == ([0], 0, 0)

    def test_cycles_of_no_cost_and_no_weight(self, bounds):
        cycles = [(1, 2, 0, 0), (2, 1, 0, 0), (2, 2, 0, 0), (1, 0, 0, 0)]
        arcs = [*cycles, (0, 1, 1, 5), (0, 1, 4, 1), (2, 3, 1, 5), (2, 3, 3, 2)]
        best = constrained_shortest_path(graph_of(arcs), 0, 3, 7, bounds=bounds)
        assert (best.nodes.tolist(), best.cost, best.weight) == ([0, 1, 2, 3], 4, 7)

    def test_weight_equals_the_limit_up_to_rounding(self, bounds):
        graph = graph_of([(0, 1, 1, 0.1), (1, 2, 1, 0.2), (0, 2, 9, 0.25)])
        assert 0.1 + 0.2 > 0.3
        assert constrained_shortest_path(graph, 0, 2, 0.3, bounds=bounds).cost == 2
        assert constrained_shortest_path(graph, 0, 2, 0.3 - 1e-14, bounds=bounds).cost == 9

    def test_a_long_path_fits_its_weight_however_that_was_summed(self, bounds):
        steps = np.arange(20_000)
        weights = np.full(len(steps), 0.7)
        graph = Graph(steps, steps + 1, weights, weights)
        limits = {weights.cumsum()[-1], weights.sum(), math.fsum(weights)}
        assert len(limits) > 1
        for limit in limits:
            assert (
                len(constrained_shortest_path(graph, 0, 20_000, limit, bounds=bounds).nodes)
                == 20_001
            )

    def test_large_whole_numbers_are_exact(self, bounds):
        big = 10**13
        arcs = [(0, 1, 0, big + 1), (0, 1, big + 1, big - 1), (0, 1, big, big)]
        assert constrained_shortest_path(graph_of(arcs), 0, 1, big, bounds=bounds).cost == big

    def test_limits_of_zero_and_infinity(self, bounds):
        graph = graph_of([(0, 1, 1, 1e-300), (0, 1, 2, 0), (0, 1, 0, 1e300)])
        assert constrained_shortest_path(graph, 0, 1, 0, bounds=bounds).cost == 2
        assert constrained_shortest_path(graph, 0, 1, math.inf, bounds=bounds).cost == 0

    @pytest.mark.parametrize("swamp", [1e6, 1e15, 1e40])
    @pytest.mark.parametrize("first", [False, True])
    def test_one_unavoidable_arc_swamps_the_rest(self, bounds, swamp, first):
        tails, heads, costs, weights = rough_lattice(np.random.default_rng(3), 20)
        ends, extra = ((400, 399), (400, 0)) if first else ((0, 400), (399, 400))
        arrays = map(np.append, (tails, heads, costs, weights), (*extra, swamp, 0))
        best = constrained_shortest_path(Graph(*arrays), *ends, 150, bounds=bounds)
        rest = by_whole_weights(tails, heads, costs, weights, 0, 399, 150)
        assert best.cost == pytest.approx(swamp + rest, rel=1e-14)

    def test_too_heavy(self, bounds):
        with pytest.raises(Infeasible, match=r"weighs 3\.0, more than max_weight 2\.5"):
            constrained_shortest_path(
                graph_of([(0, 1, 1, 3), (0, 1, 0, 4)]), 0, 1, 2.5, bounds=bounds
            )

    def test_not_connected(self, bounds):
        graph = graph_of([(1, 0, 1, 1), (0, 1, math.inf, 1), (0, 1, 1, math.inf)])
        with pytest.raises(Infeasible, match="no path leads from node 0 to node 1"):
            constrained_shortest_path(graph, 0, 1, math.inf, bounds=bounds)

    def test_a_cost_beyond_the_range_of_a_double_is_not_called_infeasible(self, bounds):
        graph = graph_of([(0, 1, 1e308, 1), (1, 2, 1e308, 1)])
        with pytest.raises(OverflowError, match="scale costs down"):
            constrained_shortest_path(graph, 0, 2, 5, bounds=bounds)


def subset_sum(items):
    """Each item goes to the cost or to the weight, so that no label dominates another."""
    sizes = 1 + np.random.default_rng(4).random(items)
    tails = np.arange(items).repeat(2)
    costs = np.column_stack([sizes, 0 * sizes])
    graph = Graph(tails, tails + 1, costs.ravel(), costs[:, ::-1].ravel())
    return graph, 0, items, sizes.sum() / 2


@both_bounds
def test_the_label_cap_raises(bounds):
    with pytest.raises(SearchLimit, match="max_labels, 2,000,"):
        constrained_shortest_path(*subset_sum(40), bounds=bounds, max_labels=2000)


def test_ctrl_c_stops_a_search_while_other_threads_run():
    problem = subset_sum(40)
    # A job in the background starts with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as stopped:
            constrained_shortest_path(*problem)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert "LabelSearch.run" in stopped.traceback[-1].name


def test_results_repeat_in_threads_and_after_pickling():
    graph = Graph(*rough_lattice(np.random.default_rng(5), 25))
    with ThreadPoolExecutor(3) as pool:
        graphs = [graph, graph, graph, pickle.loads(pickle.dumps(graph))]
        found = list(pool.map(lambda g: constrained_shortest_path(g, 0, 624, 200), graphs))
    found.append(pickle.loads(pickle.dumps(found[0])))
    assert len({(tuple(best.nodes), best.cost, best.weight, best.stats) for best in found}) == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"source": -1}, "source is -1; give a whole number from 0 to 1"),
        ({"target": 2}, "target is 2"),
        ({"target": 0.5}, "target is 0.5"),
        ({"max_weight": -1}, "max_weight is -1; give a number, 0 or more"),
        ({"max_weight": math.nan}, "max_weight is nan"),
        ({"max_weight": None}, "max_weight is None"),
        ({"max_weight": "3"}, "max_weight is '3'"),
        ({"bounds": "best"}, "bounds is 'best'; give 'lagrangian' or 'report'"),
        ({"max_labels": 0}, "max_labels is 0"),
    ],
)
def test_bad_arguments_are_refused(change, message):
    arguments = {"source": 0, "target": 1, "max_weight": 1} | change
    with pytest.raises(ValueError, match=message):
        constrained_shortest_path(Graph([0], [1], [1], [1]), **arguments)


@pytest.mark.parametrize("bounds", ["lagrangian", "report"])
def test_a_gap_bounds_the_loss_and_saves_labels(bounds):
    # Each stage is cheap or light at nearly the same rate: a knapsack that is hard to prove.
    rng = np.random.default_rng(0)
    sizes = rng.uniform(1, 2, 14)
    stages, none = np.tile(np.arange(14), 2), np.zeros(14)
    graph = Graph(stages, stages + 1, np.r_[sizes * 1.001**sizes, none], np.r_[none, sizes])
    exact = constrained_shortest_path(graph, 0, 14, 10, bounds=bounds)
    near = constrained_shortest_path(graph, 0, 14, 10, bounds=bounds, gap=0.3)
    assert near.weight <= 10
    assert near.cost * 0.7 <= exact.cost <= near.cost
    assert near.stats.labels < exact.stats.labels
    with pytest.raises(ValueError, match="gap is 1; give a share"):
        constrained_shortest_path(graph, 0, 14, 10, gap=1)


@both_bounds
def test_a_subset_sum_whose_nodes_hold_thousands_of_labels(bounds):
    instance, optimum = graphs.subset_sum(17)
    best = instance.search(instance.graph(), bounds=bounds)
    assert best.stats.labels > 30_000
    assert best.cost == pytest.approx(optimum, rel=1e-14)
