"""Problems at the edges that still have answers."""

import math
import pickle
import re

import numpy as np
import pytest

from variational import ConvergenceError, NoOptimum, Problem, solve, solve_exact

A, B = (-1, 0), (1, 0)


def assert_exact(problem):
    path, truth = solve(problem), solve_exact(problem, digits=16)
    assert abs(path.risk / float(truth.risk) - 1) <= path.error <= 1e-8
    assert path.length == pytest.approx(float(truth.length), rel=1e-6)
    return path, truth


@pytest.mark.parametrize("radars", [[], [(0, 0, 0)], [(-1, 0, 0)]])
def test_nothing_to_avoid(radars):
    path = solve(Problem(A, B, radars, max_length=3))
    assert (path.risk, path.length, path.multiplier, path.alternatives) == (0, 2, 0, ())
    np.testing.assert_allclose(path.points(5), np.linspace(A, B, 5), atol=1e-14)
    assert path.risk_to(1) == path.curvature(1) == path.shares.sum() == 0


def test_a_radar_without_strength_is_absent():
    radars = [(0, 0.3, 1), (0.4, -0.5, 2)]
    with_it = solve(Problem(A, B, [(0.1, 0, 0), *radars], max_length=2.4))
    assert with_it.risk == solve(Problem(A, B, radars, max_length=2.4)).risk


def test_coincident_radars_add_up():
    twins = solve(Problem(A, B, [(0, 0.1, 1), (0, 0.1, 2)], max_length=2.4))
    one = solve_exact(Problem(A, B, [(0, 0.1, 3)], max_length=2.4))
    assert twins.risk == pytest.approx(float(one.risk), rel=1e-10)


@pytest.mark.parametrize("limit", [None, 0, 5])
def test_start_is_end(limit):
    path = solve(Problem((3, 4), (3, 4), [(0, 0)], max_length=limit))
    assert (path.risk, path.length, path.multiplier) == (0, 0, 0)
    assert path.points(3).tolist() == [[3, 4]] * 3
    assert path.sigma_gradient.tolist() == [0]
    assert path.heading(0) == path.curvature(0) == path.risk_to(0) == 0


def test_limit_equal_to_the_chord():
    held = solve(Problem(A, B, [(0, 1)], max_length=2))
    assert held.risk == pytest.approx(math.pi / 2, rel=1e-10)
    assert (held.length, held.multiplier, held.active, held.curvature(1)) == (2, math.inf, True, 0)
    balanced = solve(Problem(A, B, [(0, 1), (0, -1)], max_length=2))
    assert (balanced.multiplier, balanced.active) == (0, False)


@pytest.mark.parametrize("hair", [5e-16, 1e-12, 1e-6])
def test_limit_a_hair_above_the_chord(hair):
    path, truth = assert_exact(Problem((0.1, 0.2), (1.3, 1.8), [(0, 1)], max_length=2 + hair))
    assert path.multiplier == pytest.approx(float(truth.multiplier), rel=1e-6)


@pytest.mark.parametrize("change", [-1e-4, -1e-6, -1e-10, 0, 1e-10, 1e-6, 1e-4])
def test_limit_only_just_active_or_slack(change):
    free = Problem(A, B, [(0, 0.3)])
    limit = float(solve_exact(free).length) * (1 + change)
    path, _ = assert_exact(free.replace(max_length=limit))
    assert path.length <= limit
    assert path.multiplier >= 0
    if abs(change) >= 1e-6:
        assert path.active == (change < 0)


@pytest.mark.parametrize("exponent", [0.5, 1, 2, 8])
@pytest.mark.parametrize("radar", [(0.3, 0), (-0.998, 0), (1.002, 0), (1, 0.002)])
@pytest.mark.sweep
def test_radar_on_the_chord_or_by_an_end(radar, exponent):
    assert_exact(Problem(A, B, [radar], exponent=exponent, max_length=2.5))


@pytest.mark.parametrize("exponent", [0.5, 1, 4])
def test_a_faint_radar_on_the_path_costs_next_to_nothing(exponent):
    gate = Problem(A, B, [(0, 1), (0, -1)], exponent=exponent, max_length=3)
    path = solve(gate.replace(radars=[*gate.radars, (0, 0, 1e-12)]))
    assert 0 < path.risk / solve(gate).risk - 1 < 1e-4
    assert path(path.length / 2)[1] != 0


@pytest.mark.parametrize(("exponent", "height"), [(1, 0), (2, 0.3), (2, 0), (4, 0.3), (8, 0)])
@pytest.mark.sweep
def test_a_vast_limit(exponent, height):
    assert_exact(Problem(A, B, [(0, height)], exponent=exponent, max_length=1e9))


def test_a_limit_too_vast_to_use_up():
    path = solve(Problem(A, B, [(0, 0)], exponent=4, max_length=1e300))
    assert path.risk == pytest.approx(2 / 3, rel=1e-12)


@pytest.mark.parametrize("height", [1e-2, 1e-4])
@pytest.mark.sweep
def test_no_limit_swings_far_outside_the_field(height):
    path, _ = assert_exact(Problem(A, B, [(0.2, height)]))
    assert path.length > 3 / height - 1


@pytest.mark.parametrize("exponent", [2, 2.1, 4, 8])
@pytest.mark.sweep
def test_no_optimum_gives_the_infimum(exponent):
    with pytest.raises(NoOptimum, match="set max_length") as caught:
        solve(Problem(A, B, [(0.5, 0)], exponent=exponent))
    infimum = (1.5 ** (1 - exponent) + 0.5 ** (1 - exponent)) / (exponent - 1)
    assert pickle.loads(pickle.dumps(caught.value)).infimum == pytest.approx(infimum, rel=1e-9)


def test_a_remote_radar_does_not_stretch_the_search():
    with pytest.raises(NoOptimum, match=r"length of 1.0e\+03") as caught:
        solve(Problem(A, B, [(0, 0), (1e30, 1e29)], exponent=8))
    assert caught.value.infimum == pytest.approx(2 / 7, rel=1e-9)


def test_an_accuracy_that_rounding_forbids_is_refused():
    problem = Problem(A, B, [(-1 + 1e-9, 0)], max_length=2.5)
    with pytest.raises(ConvergenceError, match="use a tol of at least"):
        solve(problem)
    path = solve(problem, tol=1e-5)
    assert abs(path.risk / float(solve_exact(problem).risk) - 1) <= path.error


@pytest.mark.parametrize("distance", [1e8, 1e9, 1e12])
def test_an_end_far_from_one_beside_a_radar_is_refused_before_any_search(distance, monkeypatch):
    monkeypatch.setattr("variational.search.stages.levels", None)
    with pytest.raises(ConvergenceError, match="tol"):
        solve(Problem((1, 0.3), (distance, 0), [(0, 0)], max_length=1.5 * distance))


def test_such_an_end_solves_at_the_tolerance_that_is_advised():
    problem = Problem((1, 0.3), (1e8, 0), [(0, 0)], max_length=1.5e8)
    with pytest.raises(ConvergenceError) as caught:
        solve(problem)
    tol = float(re.search(r"tol\D*([\d.]+e-\d+)", str(caught.value))[1])
    # Inverted in the radar, the path is a straight line from 1/z to all but the origin.
    assert solve(problem, tol=tol).risk == pytest.approx(abs(1 / (1 + 0.3j) - 1e-8), rel=tol)
