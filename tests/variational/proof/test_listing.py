"""The list of routes and its caps, against polylines, closed forms and a plain Dijkstra."""

import heapq
import itertools
import math
from collections import defaultdict

import numpy as np
import pytest

from tests.variational.proof.truth import (
    A,
    B,
    cost,
    crosses_itself,
    down_to,
    edges,
    flat,
    graded,
    polyline,
    proof_of,
    refine,
    small_field,
    work,
)
from variational import Disc, Problem
from variational.field.plane import as_points, as_rows
from variational.field.words import Rays, reduced
from variational.proof._kernels import tilted
from variational.proof.cells import ORIGIN
from variational.proof.dominance import caps
from variational.proof.graph import CellGraph
from variational.proof.listing import Listing


def whole(listing):
    assert listing.run(work(), 3e9, math.inf)
    return listing.values


def word_of(proof, curve):
    return Rays(proof.punctures.radar_places).word(as_rows(curve.nodes))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.sweep
def test_every_simple_polyline_is_matched_in_its_route_at_no_more_cost(seed):
    rng, problem = small_field(seed)
    proof, multiplier = proof_of(problem), [0.0, 1.0][seed % 2]
    corners = (rng.uniform((-1.2, -1), (1.2, 1), (rng.integers(1, 5), 2)) for _ in range(300))
    paths = [polyline(*each @ [1, 1j]) for each in corners]
    paths = [
        p for p in paths if p.lengths.sum() <= problem.max_length and not crosses_itself(p.nodes)
    ]
    costs = np.array([cost(problem, path, multiplier) for path in paths])
    graph, ceiling = (
        refine(proof, graded(proof, 0.1, 1e-3), [1, 2, 4][seed % 3]),
        1.3 * costs.min(),
    )
    trees = graph.trees(tilted(graph.cells.least, graph.cells.bounds.planes, multiplier), ceiling)
    values = whole(Listing(graph, trees, ceiling, None, optimal=False))
    for path, value in zip(paths, costs, strict=True):
        assert value >= ceiling or values[word_of(proof, path)] <= value


def by_dijkstra(graph, rays, longest):
    """The least cost of each word, at the true lengths of the arcs."""
    z, arcs = as_points(graph.points + ORIGIN), defaultdict(list)
    letter_of = dict(
        enumerate(
            np.cumsum(~np.isin(np.arange(len(graph.cells.places)), graph.cells.punctures.ends))
        )
    )
    ends = graph.source, graph.target
    for tail, head, cell in edges(graph).T.tolist():
        for a, b in ((tail, head), (head, tail)):
            if b in ends or a in ends:
                arcs[a] += [(b, 0.0, rays.word(as_rows(z[[a, b]])))] * (
                    b != ends[0] and a != ends[1]
                )
            elif graph.hub_of[b]:
                there, back = rays.word(as_rows(z[[a, b]])), rays.word(as_rows(z[[b, a]]))
                letter = letter_of[graph.hub_of[b] - 1]
                arcs[a] += [(a, 0.0, (*there, sign * letter, *back)) for sign in (1, -1)]
            else:
                price = graph.cells.least[cell] * abs(z[b] - z[a])
                arcs[a].append((b, price, rays.word(as_rows(z[[a, b]]))))
    queue, settled = [(0.0, graph.source, ())], {}
    while queue:
        value, node, word = heapq.heappop(queue)
        if (node, word) not in settled:
            settled[node, word] = value
            for head, price, letters in arcs[node]:
                if len(onward := reduced(word + letters) if letters else word) <= longest:
                    heapq.heappush(queue, (value + price, head, onward))
    return {word: value for (node, word), value in settled.items() if node == graph.target}


@pytest.mark.parametrize("radars", [[(-0.4, 0.2), (0.5, -0.3, 2)], [(-0.4, 0.1, 3), (0.3, 0.4)]])
def test_the_costs_listed_are_a_plain_dijkstras_up_to_the_very_last(radars):
    proof = proof_of(Problem(A, B, radars, max_length=2.6))
    cells = refine(proof, down_to(0.1), 1).cells
    graph = CellGraph(cells, 1, work(), understated=False)
    truth = by_dijkstra(graph, Rays(proof.punctures.radar_places), 3)
    letters = [k + 1 if y > 0 else -k - 1 for k, (_, y, *_) in enumerate(radars)]
    # The words of the paths that never turn back.
    for word in (w for count in range(3) for w in itertools.combinations(letters, count)):
        ceiling = truth[word] * (1 + 1e-9)
        values = whole(
            Listing(graph, graph.trees(flat(cells.least), ceiling), ceiling, None, optimal=False)
        )
        assert values[word] == pytest.approx(truth[word], rel=1e-12)
        assert all(truth.get(each, 0) <= value * (1 + 1e-12) for each, value in values.items())


def test_a_path_may_cross_a_forbidden_ray_if_it_crosses_back():
    problem = Problem(A, B, [(0, 0.5)], max_length=9)
    proof = proof_of(problem)
    graph = refine(proof, down_to(0.06), 1)
    proof.punctures.most[1] = 0
    z = graph.cells.bounds.centres
    # A corridor leads over the radar, back, and then under it.
    corridor = polyline(1j, 0.6 + 1j, 0.6 + 2j, -2 + 2j, -2 - 1j, -1j, pieces=80).nodes
    graph.open &= abs(z[:, None] - corridor).min(axis=1) < 0.1
    trees = graph.trees(flat(graph.cells.least), math.inf)
    ceiling = trees.ahead[graph.source] * (1 + 1e-9)
    assert list(whole(Listing(graph, trees, ceiling, None, optimal=True))) == [()]


def test_a_list_that_has_dropped_labels_for_want_of_memory_never_ends(monkeypatch):
    proof = proof_of(Problem(A, B, [(0, -0.5)], max_length=3))
    graph = refine(proof, down_to(0.1), 1)
    trees = graph.trees(flat(graph.cells.least), math.inf)
    ceiling = 30 * trees.ahead[graph.source]
    assert len(whole(Listing(graph, trees, ceiling, None, optimal=True))) > 1
    monkeypatch.setattr("variational.proof.listing.MAX_MEMORY", 1)
    assert not Listing(graph, trees, ceiling, None, optimal=True).run(work(), 3e9, math.inf)


def test_nothing_is_listed_while_a_cell_holds_two_radars():
    problem = Problem(A, B, [(0.1, 0.03, 1e-4), (0.11, 0.04, 1e-4), (0, 9)], max_length=2.5)
    proof, between = proof_of(problem), polyline(0.1 + 0.04j, 0.11 + 0.03j)
    assert proof.offer(between)
    for width, listed in ((0.1, False), (0.002, True)):

        def near(squares, _, width=width):
            return (squares.rows[:, 2] > width) & (abs(squares.centres - 0.1 - 0.03j) < 0.2)

        refine(proof, near, 1)
        proof.prune(0.0)
        listing = proof.listing(0.0)
        assert (listing is not None) == listed
    assert word_of(proof, between) in whole(listing)


@pytest.mark.parametrize("segments", [1, 4])
def test_a_cap_allows_for_the_way_to_a_node_from_either_side(segments):
    # With one radar and n = 2, the least cost between two points is the distance of their inverses.
    radar = 0.3 - 2.5j
    proof = proof_of(Problem(A, B, [(radar.real, radar.imag)], max_length=2.6))
    graph = refine(proof, down_to(0.03), segments)
    z, (tails, heads, cells) = (
        as_points(graph.points + ORIGIN),
        edges(graph),
    )
    longest = math.sin(math.pi / segments) / 2 if segments > 1 else 1  # of Chebyshev's segments
    beside = abs(z[tails] - z[heads]) < 2.001 * graph.cells.squares[cells, 2] * longest
    w = 1 / (z - radar) / proof.field.frame.risk_unit
    for cap, end in zip(caps(graph, 0.0), (graph.source, graph.target), strict=True):
        for node, other in itertools.permutations((tails[beside], heads[beside])):
            assert np.all(cap[node] >= abs(w[other] - w[end]) + abs(w[node] - w[other]))
        assert np.median(cap / np.maximum(abs(w - w[end]), 1e-9)) < 1.4


def dear_end():
    """A proof in which the end holds most of the risk, and the two ways past a radar before it."""
    problem = Problem(A, B, [(-0.4, 0.4), (1.02, 0), (-0.6, 1.2)], max_length=4)
    ways = [polyline(-0.5 - 0.4j, 0.6), polyline(-0.8 + 0.7j, -0.1 + 0.8j, 0.6)]
    proof = proof_of(problem)
    assert proof.offer(ways[1])
    refine(proof, graded(proof, 0.02, 1e-4), 2)
    proof.prune(0.0)
    return problem, proof, ways


@pytest.mark.sweep
def test_caps_keep_the_cheapest_route_and_raised_by_a_gap_any_within_it():
    problem, proof, (under, over) = dear_end()
    assert word_of(proof, over) in whole(proof.listing(0.0))
    capped = whole(proof.listing(0.0, 0.0))
    assert [word_of(proof, way) in capped for way in (under, over)] == [True, False]
    gap = cost(problem, over) - proof.lower_bound
    assert word_of(proof, over) in whole(proof.listing(0.0, gap))


def test_with_no_limit_nothing_is_listed_at_a_price_on_length():
    proof = proof_of(Problem(A, B, [(0, 0.8)]))
    refine(proof, graded(proof, 0.3, 0.01), 1)
    for multiplier in (0.0, 1.0):
        proof.prune(multiplier)
        assert (proof.listing(multiplier, 0.0) is None) == bool(multiplier)


def test_there_are_no_caps_among_shapes():
    # A tree's path may cut through a shape, and so cost less than any true one.
    proof = proof_of(Problem(A, B, [(0, 0.8)], keep_out=Disc(0, 0, 0.2), max_length=3))
    refine(proof, down_to(0.05), 1)
    proof.prune(0.0)
    assert proof.listing(0.0) is not None
    assert proof.listing(0.0, 0.1) is None
