"""The proof from end to end: it holds, it can fail, and it finds what the search missed."""

import itertools
import math
import pickle

import numpy as np
import pytest

from benchmarks.campaign import field_of
from tests.reference import problem_of, rows
from tests.variational.proof.truth import A, B, small_field
from tests.variational.search.stage import pool_from
from validation.example import EIGHT_RADARS
from variational import (
    ConvergenceError,
    NoOptimum,
    Problem,
    path_risk,
    solve,
    solve_discrete,
    solve_exact,
)
from variational.proof import checker
from variational.proof.cells import ORIGIN
from variational.proof.checker import Proof
from variational.search import multipliers, proving
from variational.search.choice import Chooser
from variational.search.drawing import listed_polyline
from variational.search.levels import levels
from variational.search.proving import Prover

EIGHT = [problem_of(row) for row in rows("benchmark")]


@pytest.mark.parametrize("number", range(2, 20, 4))
@pytest.mark.sweep
def test_from_a_wrong_route_the_proof_alone_finds_the_right_one(number):
    best = solve(EIGHT[number])
    pool = pool_from(EIGHT[number], best.alternatives[1].points(200))
    unit, proof = pool.field.frame.risk_unit, Proof(pool.field, pool.max_extra, pool.budget)
    assert pool.risk * unit > 1.01 * best.risk
    prover = Prover(pool, proof, chooser := Chooser(pool))
    assert any(prover.list_routes(each) and prover.close_routes() for each in levels(pool, proof))
    assert chooser.best()[1].risk * unit == pytest.approx(best.risk, rel=1e-10)
    assert proof.lower_bound * unit <= rows("benchmark")[number]["risk"] * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_a_listed_word_is_drawn_in_its_own_route(seed):
    pool = pool_from(small_field(seed)[1], [A, (0, 1.1), B])
    proof = Proof(pool.field, pool.max_extra, pool.budget, within=1.2)
    level = next(levels(pool, proof))
    listing = proof.listing(level.own)
    assert listing.run(pool.budget, 3e9, math.inf)
    drawn = [pool.rays.word(listed_polyline(listing, word)) == word for word in listing.values]
    assert sum(drawn) >= 0.9 * len(drawn) > 0


def test_finer_levels_close_in_on_the_optimum_from_below():
    problem = Problem(A, B, [(0.1, -0.4), (-0.5, 0.9, 0.3)])
    pool = pool_from(problem, solve(problem).points(30))
    stages = itertools.islice(levels(pool, Proof(pool.field, math.inf, pool.budget)), 6)
    shares = [level.least_risk(0.0) / pool.risk for level in stages]
    assert shares == sorted(shares)
    assert 0.96 < shares[-1] < 1


def test_caps_prove_a_field_in_which_one_dear_stretch_makes_the_list_endless(monkeypatch):
    radars = np.vstack([(-1.01, 0.004), np.random.default_rng(3).uniform(-0.8, 0.8, (10, 2))])
    problem = Problem(A, B, radars, exponent=4, max_length=6)
    assert solve(problem).proved
    monkeypatch.setattr(proving, "SMALL_GAP", 0)
    assert not solve(problem, effort=0.3).proved


@pytest.mark.parametrize("offset", [(0, 0), (0.25, 0.125), (0.25, 0.1), (-0.3, -0.25)])
@pytest.mark.parametrize("exponent", [1, 2])
def test_a_radar_on_a_node_or_a_side_of_a_cell(offset, exponent):
    problem = Problem(A, B, [ORIGIN + offset], exponent=exponent, max_length=3)
    path = solve(problem)
    assert path.proved
    assert path.risk == pytest.approx(float(solve_exact(problem, digits=12).risk), rel=1e-9)
    assert path.alternatives[0].risk > path.risk


def test_a_bound_above_the_risk_is_an_error(monkeypatch):
    true = checker.route_bound
    monkeypatch.setattr(checker, "route_bound", lambda *arguments: true(*arguments) * (1 + 1e-6))
    with pytest.raises(ConvergenceError, match="below the lower bound"):
        solve(EIGHT[0])


@pytest.mark.parametrize("effort", [0, 0.01, 1])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.sweep
def test_no_polyline_or_grid_path_is_below_the_bound(seed, effort):
    rng, problem = small_field(seed, count=7)
    path = solve(problem, effort=effort)
    assert 0 < path.lower_bound <= path.risk
    assert path.proved == (path.lower_bound >= path.risk * (1 - 1e-8))
    assert solve_discrete(problem).risk >= path.lower_bound
    for size in 10 ** rng.uniform(-5, 0, 50):
        vertices = path.points(rng.choice([4, 30, 3000]))
        t = np.linspace(0, math.pi, len(vertices))[1:-1, None]
        vertices[1:-1] += size * rng.normal(size=2) * np.sin(rng.integers(1, 4) * t)
        if np.hypot(*np.diff(vertices, axis=0).T).sum() <= problem.max_length:
            assert path_risk(problem, vertices) >= path.lower_bound


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.sweep
def test_no_exact_solution_is_below_the_bound(seed):
    rng = np.random.default_rng([seed, 7])
    limit = None if seed % 4 == 0 else 2 + 10 ** rng.uniform(-5, 3)
    exponent = rng.choice([0.3, 1, 2, 5]) if seed % 2 else rng.uniform(0.2, 9)
    problem = Problem(A, B, [rng.normal(size=2)], exponent=exponent, max_length=limit)
    try:
        truth, found = float(solve_exact(problem, digits=16).risk), solve(problem)
    except NoOptimum as exact:
        with pytest.raises(NoOptimum) as caught:
            solve(problem)
        truth, found = exact.infimum, pickle.loads(pickle.dumps(caught.value))
    assert found.proved
    assert truth * (1 - 1e-8) <= found.lower_bound <= truth


@pytest.mark.parametrize("tol", [1e-3, 1e-11])
def test_the_proof_is_as_fine_as_tol(tol):
    for problem in EIGHT[:4]:
        path = solve(problem, tol=tol)
        assert path.proved
        assert path.lower_bound >= path.risk * (1 - tol)


def test_cells_that_one_multiplier_closes_raise_the_bound_at_another(monkeypatch):
    problem = field_of(7100221)[1]
    monkeypatch.setattr(Prover, "list_routes", lambda *_: False)  # the graph's bound alone
    bound = solve(problem).lower_bound
    monkeypatch.setattr("variational.search.levels.near_peak", multipliers._kelley)
    assert solve(problem).lower_bound < 0.99 * bound


def test_a_short_list_under_a_wide_duality_gap_is_made_on_few_segments():
    assert solve(EIGHT_RADARS).proved
