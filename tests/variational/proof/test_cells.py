"""The cells and their graph, against dense sampling, polylines and closed forms."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from tests.variational.proof.truth import (
    FLAT,
    A,
    B,
    cost,
    down_to,
    edges,
    graded,
    polyline,
    proof_of,
    refine,
    small_field,
)
from variational import Disc, Polygon, Problem, solve_exact
from variational.field.plane import as_points, as_rows
from variational.proof.understated import arc_table, boundary_nodes

x, y = sympy.symbols("x y")


@pytest.mark.parametrize("seed", range(4))
def test_every_feasible_point_is_in_a_cell_whose_bounds_hold_there(seed):
    rng, problem = small_field(seed)
    obstacle = Polygon([(0, 0.2), (0.05, 0.9), (-0.7, 0.5)])
    problem = problem.replace(keep_out=obstacle, keep_in=Disc(0, 0, 1.7)) if seed % 2 else problem
    proof = proof_of(problem.replace(density=2 + sympy.sin(9 * x * y)) if seed > 1 else problem)
    cells = refine(proof, lambda s, _: rng.random(len(s.rows)) < 0.2, 1).cells
    z = rng.uniform(-3, 3, (30_000, 2)) @ [1, 1j]
    z = z[abs(z - 1) + abs(z + 1) <= problem.max_length]
    z = z if proof.field.region is None else z[proof.field.region.holds(z)]
    held, values = cells.locate(as_rows(z)), proof.field(z, 0)[0]
    assert np.all(held >= 0)
    assert np.all(cells.least[held] <= values)
    level, *rises = cells.bounds.planes[held].T
    offsets = (z - cells.bounds.centres[held]) / cells.squares[held, 2]
    assert np.all(level + rises[0] * offsets.real + rises[1] * offsets.imag <= values)
    assert seed > 1 or np.all(values <= cells.most()[held])


@pytest.mark.parametrize("segments", [1, 2, 4])
@pytest.mark.parametrize("exponent", [0.5, 2, 4])
def test_the_graph_closes_in_on_the_closed_form_from_below(segments, exponent):
    problem = Problem(A, B, [(0.1, -0.6)], exponent=exponent, max_length=2.2)
    exact, proof = solve_exact(problem, digits=12), proof_of(problem)
    unit = proof.field.frame.risk_unit
    refine(proof, down_to(0.004), segments)
    proof.prune(float(exact.multiplier) / unit)
    # The graph's loss is a share of R + λl.
    lost = (exact.risk - proof.lower_bound * unit) / (exact.risk + exact.multiplier * exact.length)
    assert 0 < lost < 0.12 / segments


@pytest.mark.parametrize("turn", [0, 0.4, math.pi / 2, 4])
@pytest.mark.sweep
def test_the_loss_in_the_hyperbolic_plane_is_of_second_order(turn):
    # A geodesic between points at the height h, a distance 2 apart, has the length 2 arsinh(1/h).
    across = math.cos(turn) * y + math.sin(turn) * x
    heights = 1.5 - math.sin(turn), 1.5 + math.sin(turn)
    exact = math.acosh(1 + 4 / (2 * heights[0] * heights[1]))
    problem, losses = Problem(A, B, density=1 / (1.5 + across), max_length=2.5), []
    for segments in (4, 8, 16):
        proof = proof_of(problem)
        refine(proof, graded(proof, 0.6 / segments, 1e-5), segments)
        proof.prune(0.0)
        losses.append(1 - proof.lower_bound * proof.field.frame.risk_unit / exact)
    assert 0 < 3 * losses[2] < losses[1] < losses[0] / 3
    assert losses[2] < 0.005


@pytest.mark.parametrize("rises", [(0.5, 0.2), (-0.3, -0.4)])
def test_the_trees_cost_each_arc_at_the_lowest_corner_of_its_box(rises):
    graph = refine(proof_of(Problem(A, B, FLAT, max_length=2.5)), down_to(1), 2)
    nodes, z, squares = boundary_nodes(0, 2), as_points(graph.points), graph.cells.squares
    length, left, right, bottom, top = np.moveaxis(arc_table(nodes), 1, 0)
    table = length + np.minimum(rises[0] * left, rises[0] * right)
    table += np.minimum(rises[1] * bottom, rises[1] * top)
    costs = np.full((len(z), len(z)), np.inf)
    for tail, head, cell in edges(graph).T:
        centre, width = complex(*squares[cell, :2]), squares[cell, 2]
        p, q = (abs(nodes - (z[k] - centre) / width).argmin() for k in (tail, head))
        own = 0 if graph.hub_of[[tail, head]].any() else width * table[p, q]
        costs[tail, head] = min(costs[tail, head], own)
    truth = dijkstra(csgraph_from_dense(costs, np.inf), directed=False, indices=graph.source)
    trees = graph.trees(np.tile((1.0, *rises), (len(squares), 1)), math.inf)
    assert trees.behind[graph.target] == pytest.approx(truth[graph.target], rel=1e-12)


@pytest.mark.parametrize("slope", [0.2, 0.41, 0.7])
def test_the_graph_is_below_a_straight_path_in_any_direction(slope):
    # The peak leaves one best path, a slanting one, and L is even: all that is lost is direction.
    peak = Polygon([(0, slope), (-0.02, -9), (0.02, -9)])
    proof = proof_of(Problem(A, B, FLAT, keep_out=peak, max_length=2.6))
    refine(proof, lambda s, _: s.rows[:, 2] > np.where(s.wall >= 0, 1e-4, 0.004), 1)
    proof.prune(0.0)
    assert 2 * math.hypot(1, slope) * 0.88 < proof.lower_bound < 2 * math.hypot(1, slope)


@pytest.mark.parametrize("multiplier", [0, 0.3, 3, 100])
def test_pruning_keeps_every_cell_of_every_path_below_the_ceiling(multiplier):
    rng, problem = small_field(1)
    problem = problem.replace(max_length=2.5)
    proof = proof_of(problem)
    paths = [polyline(complex(*rng.uniform(-0.8, 0.8, 2)), pieces=200) for _ in range(200)]
    paths = sorted((p for p in paths if p.lengths.sum() < 2.5), key=lambda p: cost(problem, p))
    assert proof.offer(paths[8])
    graph = refine(proof, down_to(0.01), 2)
    proof.prune(multiplier)
    held = graph.cells.locate(as_rows(np.concatenate([path.nodes for path in paths[:9]])))
    assert np.all((held >= 0) & graph.open[held])
    assert multiplier > 3 or not graph.open.all()


def test_a_path_that_leaves_the_tree_is_bounded_too():
    # The wall reaches far beyond the tree, and the best path goes round it.
    wall = (abs(x) < 0.5 + abs(y) / 2) & (abs(y) < 5000)
    problem = Problem(A, B, density=sympy.Piecewise((1e9, wall), (1, True)))
    proof = proof_of(problem)
    refine(proof, graded(proof, 0.05, 0.01), 1)
    proof.prune(0.0)
    round_it = cost(problem, polyline(-2600 + 5001j, 2600 + 5001j))
    assert round_it / 20 < proof.lower_bound < round_it


def test_the_margin_covers_the_rounding_of_a_million_arcs():
    graph = refine(proof_of(Problem(A, B, FLAT, max_length=3)), down_to(1), 1)
    summed, true = np.cumsum(np.full(10**6, 0.1))[-1], Fraction(0.1) * 10**6
    assert graph.least_risk(summed, 0.0) <= true < summed < graph.ceiling(float(true), 0.0)


def test_a_density_that_is_only_sampled_gives_no_bound():
    for density, bounded in ((2 + sympy.cos(x), True), (2 + sympy.besselj(0, x), False)):
        proof = proof_of(Problem(A, B, density=density, max_length=3))
        refine(proof, down_to(0.1), 1)
        proof.prune(0.0)
        assert (proof.lower_bound > 0) == bounded
