"""`solve` among hundreds of radars."""

import numpy as np
import pytest

from benchmarks.crowds import field_of
from benchmarks.timings.problems import crowd, polyline_totals
from tests.reference import problem_of, rows
from variational import Disc, Problem, fitted_grid, solve, solve_discrete, solve_route

# What release 962bcb7 found by relaxing every detour whole. In each, a first start is not enough.
RELAXED_WHOLE = {30: 4182.517895800995, 108: 8749.747939423389, 134: 18072.58725766374}


def test_a_route_is_found_among_radars_of_many_strengths():
    assert solve(field_of(108)[1]).risk <= RELAXED_WHOLE[108] * (1 + 1e-8)


@pytest.mark.long
@pytest.mark.parametrize("seed", [30, 134])
def test_across_a_wide_duality_gap_a_route_may_be_missed_but_is_within_the_bound(seed):
    path, known = solve(field_of(seed)[1]), RELAXED_WHOLE[seed]
    assert not path.proved
    assert 0.7 * known < path.lower_bound < known
    assert path.risk < 1.03 * known


@pytest.mark.parametrize(
    ("seed", "risk"),
    [(100063, 21878.680133958307), (100058, 2845.9024134600395)],
    ids=["past a grazed radar", "felt far along the path"],
)
@pytest.mark.sweep
def test_detours_among_radars_that_hardly_pin_the_path(seed, risk):
    # n = 1, and the risks are those of 962bcb7.
    assert solve(field_of(seed)[1]).risk <= risk * (1 + 1e-8)


@pytest.mark.long
def test_hopeless_detours_do_not_use_up_the_budget():
    path = solve(field_of(100071)[1])  # n = 1 under a tight limit
    assert path.search_complete
    assert path.risk <= 14133.592104791049 * (1 + 1e-8)


@pytest.mark.long
@pytest.mark.parametrize("row", rows("fences"), ids=lambda row: row["name"])
def test_rows_of_radars_under_a_tight_limit(row):
    path = solve(problem_of(row))
    assert path.risk <= row["risk"] * (1 + 5e-4)
    assert 0.2 * path.risk < path.lower_bound <= row["risk"]


@pytest.mark.long
@pytest.mark.parametrize(("radars", "share"), [(400, 0.95), (2000, 0.9)])
def test_the_median_bound_is_close(radars, share):
    paths = [solve(crowd(radars, seed)) for seed in (7, 8, 9)]
    assert share < np.median([path.lower_bound / path.risk for path in paths]) < 1


def test_the_risk_is_that_of_every_radar_and_beats_a_fine_grids_route():
    problem = crowd(300, 7)
    path = solve(problem, tol=1e-11, effort=0)
    coarse, fine = (polyline_totals(problem, path.points(k + 1))[0] for k in (8000, 16000))
    assert path.risk == pytest.approx(fine + (fine - coarse) / 3, rel=2e-11)
    rough = solve_discrete(problem, fitted_grid(problem, cells=90, reach=3))
    assert path.risk <= solve_route(problem, rough.vertices).risk * (1 + 1e-8)


def test_a_far_crowd_is_as_one_radar():
    places = np.random.default_rng(0).normal((0.2, 0.4), 1e-7, (100, 2))
    radars = np.vstack([places, (0.4, 0.8) - places])  # with no dipole moment
    many = solve(Problem((-1, 0), (1, 0), radars, max_length=2.5))
    one = solve(Problem((-1, 0), (1, 0), [(0.2, 0.4, 200)], max_length=2.5))
    assert many.risk == pytest.approx(one.risk, rel=1e-8)
    assert many.lower_bound <= one.risk


def test_a_crowd_with_an_obstacle():
    problem = crowd(160, 0)
    free = solve(problem, effort=0)
    centre = free(free.length / 2)
    path = solve(problem.replace(keep_out=[Disc(*centre, 0.1)]), effort=0)
    assert path.risk > free.risk
    assert np.hypot(*(path.points(2000) - centre).T).min() >= 0.1 - 1e-9
