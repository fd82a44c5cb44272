"""`solve` against reference values, closed forms, brute force and invariances."""

import cmath
import itertools
import math
from contextlib import suppress

import numpy as np
import pytest

from benchmarks.fields import moved, scattered
from tests.reference import problem_of, rows
from variational import (
    ConvergenceError,
    Problem,
    solve,
    solve_exact,
    solve_route,
    tradeoff,
)

REPORT = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
HARD = {row["name"] for row in rows("hard-routes")}
FIELDS = {row["name"]: row for row in rows("many-radars") + rows("benchmark") + rows("hard-routes")}


def test_the_reports_example():
    assert solve(REPORT).risk == pytest.approx(3.3256634469545886, rel=1e-12)
    free = solve(REPORT.replace(max_length=None))
    angle = math.pi / 4 + math.atan(7)
    assert free.risk == pytest.approx(3.2, rel=1e-12)
    assert free.length == pytest.approx(2 * angle / math.sin(angle), rel=1e-7)
    assert (free.multiplier, free.active, free.stationary_only) == (0, False, False)


def test_one_radar_is_solved_without_the_closed_form(monkeypatch):
    monkeypatch.setattr("mpmath.mp.clone", None)
    monkeypatch.setattr("variational.exact.solve_exact", None)
    assert solve(REPORT).risk == pytest.approx(3.3256634469545886, rel=1e-8)


@pytest.mark.parametrize("row", rows("one-radar"), ids=lambda row: row["name"])
def test_one_radar_references(row):
    path = solve(problem_of(row))
    factor = cmath.rect(300, row["exponent"])
    assert solve(moved(problem_of(row), factor, 5 * factor)).proved
    assert path.proved
    assert path.lower_bound <= float(row["risk"])
    assert abs(path.risk / float(row["risk"]) - 1) <= path.error <= 1e-8
    assert path.multiplier == pytest.approx(row["multiplier"], rel=1e-6)
    assert path.length == row["max_length"]


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.long
def test_many_radar_references_in_any_frame(name):
    row = FIELDS[name]
    rng = np.random.default_rng(list(name.encode()))
    factor = cmath.rect(10 ** rng.uniform(-3, 6), rng.uniform(0, 2 * math.pi))
    shift = abs(factor) * complex(*rng.uniform(-1e4, 1e4, 2))
    frames = problem_of(row), moved(problem_of(row), factor, shift)
    for problem in frames[name in HARD :]:  # those take seconds
        path = solve(problem)
        assert path.risk == pytest.approx(row["risk"], rel=1e-7)
        assert path.active == row["active"]
        assert path.search_complete
        assert path.proved or name in HARD


@pytest.mark.parametrize("strength", [1e-12, 1e-6, 1e6, 1e12])
def test_risk_is_proportional_to_sigma(strength):
    problem = problem_of(FIELDS["eight-4"])
    scaled = solve(problem.replace(radars=problem.radar_table * [1, 1, strength, 1]))
    path = solve(problem)
    assert scaled.risk == pytest.approx(strength * path.risk, rel=1e-12, abs=0)
    assert scaled.multiplier == pytest.approx(strength * path.multiplier, rel=1e-7, abs=0)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.sweep
def test_no_choice_of_sides_beats_the_search(seed):
    rng = np.random.default_rng(seed)
    places = np.column_stack([np.linspace(-0.6, 0.6, 4), rng.uniform(-0.12, 0.12, 4)])
    radars = np.column_stack([places, rng.uniform(0.5, 2, 4)])
    problem = Problem((-1, 0), (1, 0), radars, max_length=rng.uniform(2.3, 2.6))
    risks = []
    for sides in itertools.product((-0.05, 0.05), repeat=4):
        with suppress(ConvergenceError):
            risks.append(solve_route(problem, places + np.outer(sides, (0, 1))).risk)
    assert len(risks) > 4
    assert solve(problem).risk == pytest.approx(min(risks), rel=1e-9)


@pytest.mark.parametrize("exponent", [2, 4, 8])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sweep
def test_the_best_gap_in_a_wall_finer_than_the_grid(seed, exponent):
    heights = np.linspace(-0.8, 0.8, 41)
    rng = np.random.default_rng(seed)
    sigmas, gap = rng.uniform(1.2, 1.3, 41), rng.integers(10, 30)
    sigmas[gap : gap + 2] = 1
    wall = np.column_stack([0.013 + 0.1 * heights, heights, sigmas])
    problem = Problem((-1, 0), (1, 0), wall, exponent=exponent, max_length=2.4)
    middle = wall[gap : gap + 2, :2].mean(axis=0)
    assert solve(problem).risk <= solve_route(problem, [middle, middle]).risk * (1 + 1e-9)


@pytest.mark.parametrize("gap", [1, 5, 8])
@pytest.mark.long
def test_the_best_way_out_of_a_ring_smaller_than_a_cell(gap):
    angles = np.linspace(-3, 3, 11)
    ring = np.column_stack([0.003 * np.cos(angles) - 1, 0.003 * np.sin(angles), np.full(11, 99.0)])
    ring[gap : gap + 2, 2] *= 0.9
    problem = Problem((-1, 0), (1, 0), ring, exponent=8, max_length=3)
    risks = []
    for angle in (angles[1:] + angles[:-1]) / 2:
        way = 0.006 * np.exp(1j * np.linspace(angle, 0, 12)) - 1
        risks.append(solve_route(problem, np.column_stack([way.real, way.imag]), tol=1e-4).risk)
    assert solve(problem).risk <= min(risks) * (1 + 1e-8)


def test_a_near_tie_is_kept_as_an_alternative():
    path = solve(problem_of(FIELDS["near-tie-110a"]))
    risks = [other.risk for other in path.alternatives]
    assert risks == sorted(risks)
    assert risks[0] / path.risk - 1 == pytest.approx(1e-4, rel=0.1)
    assert (
        len({path.route_word, *(other.route_word for other in path.alternatives)}) == len(risks) + 1
    )


@pytest.mark.parametrize("tol", [1e-2, 1e-5, 1e-10, 1e-12])
def test_tol_bounds_the_estimate_and_the_estimate_bounds_the_error(tol):
    problem = REPORT.replace(exponent=4, max_length=2.3)
    path = solve(problem, tol=tol)
    assert abs(path.risk / float(solve_exact(problem, digits=18).risk) - 1) <= path.error <= tol


def test_each_radar_may_have_its_own_exponent():
    radars = [(0, 0.2, 1, 4), (0.5, -0.4, 2)]
    mixed = solve(Problem((-1, 0), (1, 0), radars, exponent=1, max_length=2.5))
    x, y = mixed.points(20_001).T
    density = np.hypot(x, y - 0.2) ** -4 + 2 / np.hypot(x - 0.5, y + 0.4)
    assert np.trapezoid(density, dx=mixed.length / 20_000) == pytest.approx(mixed.risk, rel=1e-7)


def test_tradeoff_equals_solve_at_each_limit_in_the_order_given():
    problem = problem_of(FIELDS["eight-7"])
    limits = [2.6, 2.0, None, 2.05, 3.5, 2.2, 2.6]
    curve = tradeoff(problem, limits)
    assert len({path.route for path in curve}) > 1
    for limit, path in zip(limits, curve, strict=True):
        alone = solve(problem.replace(max_length=limit))
        assert path.problem == alone.problem
        assert path.risk == pytest.approx(alone.risk, rel=1e-10)


def test_the_multiplier_is_the_slope_of_the_tradeoff():
    low, middle, high = tradeoff(
        scattered(np.random.default_rng(3)).replace(exponent=2), [2.0199, 2.02, 2.0201]
    )
    assert (low.risk - high.risk) / 2e-4 == pytest.approx(middle.multiplier, rel=1e-4)
