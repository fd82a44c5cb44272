"""The proof from end to end: it holds, it can fail, and it finds what the search missed."""

import itertools
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import crowds, fences, mixed
from benchmarks.campaign import field_of, trial
from benchmarks.densities import hills_and_valleys
from benchmarks.fields import corridors, fine_ends, scattered, walls
from benchmarks.timings.problems import crowd
from tests.reference import problem_of, rows
from tests.variational.proof.truth import A, B, small_field
from tests.variational.search.stage import pool_from
from validation.example import EIGHT_RADARS
from validation.remeasure import measure_trajectory
from variational import (
    ConvergenceError,
    NoOptimum,
    Problem,
    ProblemError,
    SearchWarning,
    budget,
    path_risk,
    solve,
    solve_discrete,
    solve_exact,
    solve_many,
    solve_route,
    tradeoff,
)
from variational.bvp.collocation import System
from variational.field.plane import as_points
from variational.proof import checker
from variational.proof.cells import ORIGIN
from variational.proof.checker import Proof
from variational.search import multipliers, proving, stages
from variational.search.drawing import listed_polyline
from variational.search.estimate import Estimate
from variational.search.levels import levels
from variational.search.pool import Pool
from variational.search.proving import Prover

EIGHT = [problem_of(row) for row in rows("benchmark")]
Z_AND_S = Problem(A, B, [(0.15, 0.4), (-0.15, -0.4)], max_length=7)


@pytest.mark.parametrize("row", rows("structured"), ids=lambda row: row["name"])
@pytest.mark.long
def test_structured_fields(row):
    problem = problem_of(row)
    path = solve(problem)
    assert path.risk == pytest.approx(row["risk"], rel=1e-6)
    assert measure_trajectory(problem, path).risk == pytest.approx(path.risk, rel=1e-6)
    assert path.lower_bound >= 0.75 * path.risk or problem.radar_table[:, 3].max() > 5


@pytest.mark.parametrize("number", range(2, 20, 4))
@pytest.mark.sweep
def test_from_a_wrong_route_the_proof_alone_finds_the_right_one(number):
    best = solve(EIGHT[number])
    pool = pool_from(EIGHT[number], best.alternatives[1].points(200))
    unit, proof = pool.field.frame.risk_unit, Proof(pool.field, pool.max_extra, pool.budget)
    assert pool.risk * unit > 1.01 * best.risk
    prover = Prover(pool, proof)
    assert any(prover.list_routes(each) and prover.close_routes() for each in levels(pool, proof))
    assert pool.best()[1].risk * unit == pytest.approx(best.risk, rel=1e-10)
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


def test_effort_narrows_the_gap_and_repeats_exactly():
    problem = walls(np.random.default_rng(1071))
    paths = [solve(problem, effort=effort) for effort in (0, 0.1, 0.1, 3)]
    bounds = [path.lower_bound for path in paths]
    assert bounds[1] == bounds[2]
    assert max(bounds[:3]) < bounds[3]
    assert [path.proved for path in paths] == [False, False, False, True]
    assert all(path.search_complete for path in paths)
    # No multiplier's tree shows this route: it lies across a wide duality gap.
    assert [path.risk for path in paths] == pytest.approx([2526.480123] * 4, rel=1e-8)


@pytest.mark.parametrize(
    "problem",
    [
        fine_ends(np.random.default_rng(5)),
        crowds.field_of(16)[1],
        hills_and_valleys(np.random.default_rng(2)),
        pytest.param(fences.field_of(3)[1], marks=pytest.mark.long),
        pytest.param(mixed.field_of(4)[1], marks=pytest.mark.long),
    ],
    ids=["fine ends", "a crowd", "hills", "fences", "mixed"],
)
@pytest.mark.long
def test_more_effort_takes_the_same_steps_and_then_more(problem, monkeypatch):
    paths, steps, relax = [], [], Pool.relax

    def recorded(pool, points, *arguments, **options):
        steps[-1].append(points.tobytes())
        return relax(pool, points, *arguments, **options)

    def search(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(Pool, "relax", recorded)
            return stages.search(*arguments)

    monkeypatch.setattr("variational.solver.search", search)
    for effort in (0, 0.03, 0.2, 0.5):
        steps.append([])
        paths.append(solve(problem, effort=effort))
    for less, more in itertools.pairwise(paths):
        assert more.risk <= less.risk * (1 + 1e-8)
        assert more.lower_bound >= less.lower_bound
    assert paths[-1].lower_bound > paths[0].lower_bound
    assert all(more[: len(less)] == less for less, more in itertools.pairwise(steps))


def test_a_route_three_detours_away_is_found_without_a_proof():
    path = solve(fine_ends(np.random.default_rng(103556)), effort=0.3)
    assert path.risk == pytest.approx(399.6442314, rel=1e-8)


@pytest.mark.parametrize(
    ("family", "seed", "risk"),
    [
        (walls, 1002078, 35269.15818),
        (scattered, 5000070, 2850186.69),
    ],
)
def test_a_route_hidden_by_longer_ones_is_found_without_a_proof(family, seed, risk):
    assert solve(family(np.random.default_rng(seed)), effort=1e-3).risk <= risk * (1 + 1e-8)


def test_a_route_that_saves_less_than_the_graph_can_see_is_not_claimed_away():
    # One end holds nearly all the risk, and a long way round elsewhere saves 9e-5 of it.
    path, known = solve(scattered(np.random.default_rng(1000194)), effort=0.3), 255954524.8
    assert path.lower_bound <= known * (1 + 1e-9)
    assert path.risk < known * (1 + 1e-4)


def test_a_polyline_that_cannot_be_refined_does_not_win_by_its_error():
    # The risk is that of the smooth path in a fine grid's route.
    path = solve(fine_ends(np.random.default_rng(4001331)), effort=0)
    assert path.risk == pytest.approx(3.845340586e17, rel=1e-8)


@pytest.mark.parametrize("offset", [-1e-6, 1e-6])
@pytest.mark.parametrize("stuck", [(), (1,), (-1,), (1, -1)])
def test_a_near_tie_is_decided_whichever_polylines_cannot_be_refined(offset, stuck, monkeypatch):
    problem = Problem(A, B, [(0, offset)], max_length=3)
    pool = pool_from(problem, [A, (0, 1), B])
    pool.examine(np.array([A, (0, -1), B], dtype=float), 0.0)
    # The worse route looks the better, by less than a polyline's error.
    word, worse = max(pool.paths.items(), key=lambda each: offset * each[1].points[:, 1].sum())
    pool.paths[word] = replace(worse, risk=worse.risk * (1 - 3e-5))
    assert pool.ranked()[0] is pool.paths[word]
    relax = pool.relax

    def failing(points, *arguments, **options):
        side = np.sign(points[:, 1].sum())
        return None if side in stuck else relax(points, *arguments, **options)

    monkeypatch.setattr(pool, "relax", failing)
    risk = pool.best()[1].risk * pool.field.frame.risk_unit
    assert risk == pytest.approx(float(solve_exact(problem, digits=12).risk), rel=1e-8)


def test_a_rival_that_cannot_be_solved_is_logged_and_tried_once(monkeypatch, caplog):
    pool = pool_from(Problem(A, B, [(0, 0)], max_length=3), [A, (0, 1), B])
    pool.examine(np.array([A, (0, -1), B], dtype=float), 0.0)
    solved, below = type(pool.solver).solve, []

    def failing(solver, relaxed, budget):
        if relaxed.points[:, 1].sum() < 0:
            below.append(relaxed)
            raise ConvergenceError("planted")
        return solved(solver, relaxed, budget=budget)

    monkeypatch.setattr(pool, "relax", lambda *arguments, **options: None)
    monkeypatch.setattr(type(pool.solver), "solve", failing)
    with caplog.at_level("INFO", "variational"):
        assert pool.best()[0] == pool.best()[0]
    assert len(below) == caplog.text.count("planted") == 1


def test_a_route_through_infinity_is_not_lost_for_creeping():
    with pytest.raises(NoOptimum) as caught:
        solve(corridors(np.random.default_rng(1000204)), effort=0)
    assert caught.value.infimum == pytest.approx(196.082785, rel=1e-8)


def test_a_start_that_slips_into_an_infeasible_route_is_held():
    path = solve(scattered(np.random.default_rng(2009497)))
    assert path.risk == pytest.approx(3689619.021, rel=1e-8)


def test_a_rough_polyline_is_not_given_up_for_its_own_error():
    assert solve(scattered(np.random.default_rng(7000189))).proved


def test_effort_reaches_every_entry_point():
    for effort in (0, 1):
        (swept,) = tradeoff(EIGHT[0], [2.6], effort=effort)
        (batched,) = solve_many(EIGHT[:1], effort=effort)
        assert swept.proved == batched.proved == bool(effort)


@pytest.mark.parametrize("effort", [-1, math.nan, math.inf, "1", True, None])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(ProblemError, match="effort is"):
        solve(EIGHT[0], effort=effort)


@pytest.mark.parametrize("tol", [1e-3, 1e-11])
def test_the_proof_is_as_fine_as_tol(tol):
    for problem in EIGHT[:4]:
        path = solve(problem, tol=tol)
        assert path.proved
        assert path.lower_bound >= path.risk * (1 - tol)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(budget, "SEARCH_WORK", 2e7)
    monkeypatch.setattr(budget, "RADAR_WORK", 0)
    monkeypatch.setattr(budget, "SHARE", 10)
    monkeypatch.setattr(stages, "PROOF_WORK", 0)
    with pytest.warns(SearchWarning, match="another route may be better"):
        path = solve(problem_of(rows("structured")[2]))
    assert not path.search_complete
    assert not path.proved


def test_two_routes_with_the_same_winding_numbers_are_told_apart():
    z = solve_route(Z_AND_S, [A, (-0.3, 0.8), (0.7, 0.6), (-0.7, -0.6), (0.3, -0.8), B])
    s = solve_route(Z_AND_S, [A, (-0.3, -0.7), (0.1, -0.5), (-0.1, 0.5), (0.3, 0.7), B])
    assert z.route == s.route == (1, -1)
    assert (z.route_word, s.route_word) == ((1, -2), (-2, 1))
    assert sorted([z.risk, s.risk]) == pytest.approx([21.448, 26.726], abs=1e-3)
    best = solve(Z_AND_S)
    assert z.lower_bound == s.lower_bound == best.lower_bound
    assert not z.proved
    assert solve_route(Z_AND_S, best.points()).proved


def test_alternatives_are_told_apart_by_their_words():
    problem = Z_AND_S.replace(radars=[*Z_AND_S.radars, (0, 3, 20), (0, -3, 20)])
    best = solve(problem)
    words = [path.route_word for path in (best, *best.alternatives)]
    assert len(set(words)) == len(words)
    assert {(1, -2), (-2, 1)} <= set(words)
    assert {path.lower_bound for path in best.alternatives} == {best.lower_bound}


def test_a_word_counts_every_radar_of_the_problem():
    path = solve_route(Problem(A, B, [(0, 0.2, 0), (0, 0.3)], max_length=4), [A, (0, 1), B])
    assert (path.route_word, path.route) == ((2,), (0, 1))


@pytest.mark.parametrize("seed", range(25, 33))
@pytest.mark.long
def test_a_slice_of_the_campaign(seed):
    outcome = trial(seed)
    assert (outcome.faults, outcome.beaten_by) == ([], 0)


@pytest.mark.parametrize(("seed", "risk"), [(7100165, 7604.344613778), (7103503, 40069.54354144)])
@pytest.mark.long
def test_a_wide_duality_gap_hides_no_route(seed, risk):
    """Each risk is that of the campaign's best rival."""
    assert solve(field_of(seed)[1]).risk == pytest.approx(risk, rel=1e-8)


@pytest.mark.parametrize(("seed", "risk"), [(7200861, 5.430707936e12), (7203386, 862588.593026)])
def test_a_path_that_is_snagged_on_a_weak_radar_cuts_across_it(seed, risk):
    assert solve(field_of(seed)[1], effort=0).risk == pytest.approx(risk, rel=1e-8)


def test_cells_that_one_multiplier_closes_raise_the_bound_at_another(monkeypatch):
    problem = field_of(7100221)[1]
    monkeypatch.setattr(Prover, "list_routes", lambda *_: False)  # the graph's bound alone
    bound = solve(problem).lower_bound
    monkeypatch.setattr("variational.search.levels.near_peak", multipliers._kelley)
    assert solve(problem).lower_bound < 0.99 * bound


def test_a_short_list_under_a_wide_duality_gap_is_made_on_few_segments():
    assert solve(EIGHT_RADARS).proved


def test_the_best_paths_within_the_limit_lead_through_no_radar():
    pool = pool_from(crowd(1000, 0), [A, (0, 0.01), B])
    level = next(levels(pool, Proof(pool.field, pool.max_extra, pool.budget)))
    paths = list(Estimate(level, pool).within_limit())
    assert paths
    for path in paths:
        assert pool.field.nearest(as_points(path)).min() > 1e-4


@pytest.mark.long
def test_routes_that_tie_however_finely_they_are_drawn_are_not_all_refined(monkeypatch):
    work, relax = [], Pool.relax

    def counted(pool, *arguments, **options):
        relaxed = relax(pool, *arguments, **options)
        work.append(relaxed.work)
        return relaxed

    monkeypatch.setattr(Pool, "relax", counted)
    solve(field_of(7102206)[1])
    assert sum(work) < 2e9


@pytest.mark.parametrize("seed", [7304236, 7305635])
@pytest.mark.long
def test_a_tie_that_cannot_be_solved_takes_little_work(seed, monkeypatch):
    """Each took Newton matrices of over two million nodes, while `solve_bvp` grew its mesh."""
    nodes, jacobians = [], System.jacobians
    monkeypatch.setattr(System, "jacobians", lambda *a: nodes.append(len(a[1])) or jacobians(*a))
    solve(field_of(seed)[1])
    assert 0 < sum(nodes) / 2 < 1e5
