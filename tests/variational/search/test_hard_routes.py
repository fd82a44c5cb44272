"""Fields in which the best route is hard to see."""

import numpy as np
import pytest

from benchmarks.campaign import field_of, trial, turned_round
from benchmarks.fields import corridors, fine_ends, scattered, walls
from benchmarks.timings.problems import crowd
from tests.reference import problem_of, rows
from tests.variational.proof.truth import A, B
from tests.variational.search.stage import pool_from
from validation.remeasure import measure_trajectory
from variational import (
    NoOptimum,
    path_risk,
    solve,
)
from variational.field.plane import as_points
from variational.proof.checker import Proof
from variational.search.estimate import Estimate
from variational.search.levels import levels


@pytest.mark.parametrize("row", rows("structured"), ids=lambda row: row["name"])
@pytest.mark.long
def test_structured_fields(row):
    problem = problem_of(row)
    path = solve(problem)
    assert path.risk == pytest.approx(row["risk"], rel=1e-6)
    assert measure_trajectory(problem, path).risk == pytest.approx(path.risk, rel=1e-6)
    assert path.lower_bound >= 0.75 * path.risk or problem.radar_table[:, 3].max() > 5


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


def test_a_route_through_infinity_is_not_lost_for_creeping():
    with pytest.raises(NoOptimum) as caught:
        solve(corridors(np.random.default_rng(1000204)), effort=0)
    assert caught.value.infimum == pytest.approx(196.082785, rel=1e-8)


def test_a_start_that_slips_into_an_infeasible_route_is_held():
    path = solve(scattered(np.random.default_rng(2009497)))
    assert path.risk == pytest.approx(3689619.021, rel=1e-8)


def test_a_rough_polyline_is_not_given_up_for_its_own_error():
    assert solve(scattered(np.random.default_rng(7000189))).proved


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


def test_the_best_paths_within_the_limit_lead_through_no_radar():
    pool = pool_from(crowd(1000, 0), [A, (0, 0.01), B])
    level = next(levels(pool, Proof(pool.field, pool.max_extra, pool.budget)))
    paths = list(Estimate(level, pool).within_limit())
    assert paths
    for path in paths:
        assert pool.field.nearest(as_points(path)).min() > 1e-4


def test_a_path_that_is_snagged_on_two_faint_radars_is_freed_of_both():
    problem = turned_round(field_of(7404467)[1], 7404467)
    table = problem.radar_table
    # Without the faint radars the optimum is lower, and its path is still feasible with them.
    without = solve(problem.replace(radars=table[table[:, 2] > 1e-6 * table[:, 2].max()]))
    most = path_risk(problem, without.points(20_000))
    assert without.lower_bound <= solve(problem, effort=0).risk <= most < without.risk * (1 + 1e-6)
