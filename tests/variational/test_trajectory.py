"""A trajectory's methods, against integrators and differences that know nothing of the solver."""

import math
import pickle

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from variational import Problem, ProblemError, solve

RADARS = [(11.0, 21.2, 1.0), (9.6, 22.1, 2.0), (10.1, 20.4, 0.5)]


@pytest.fixture(scope="module", params=[4.4, 9.0], ids=["active", "slack"])
def path(request):
    problem = Problem((12, 19.5), (9, 22.5), RADARS, exponent=4, max_length=request.param)
    if request.param > 5:
        problem = problem.replace(radars=[*RADARS, (7, 18, 90), (14, 24, 80)])
    path = solve(problem)
    assert path.active == (request.param < 5)
    return path


def density(problem, x, y):
    return sum(r.sigma / math.hypot(x - r.x, y - r.y) ** 4 for r in problem.radars)


def test_risk_survives_reintegration(path):
    def gathered(end):
        return quad(lambda s: density(path.problem, *path(s)), 0, end, epsrel=1e-10, limit=500)[0]

    assert gathered(path.length) == pytest.approx(path.risk, rel=1e-8)
    assert gathered(1.7) == pytest.approx(path.risk_to(1.7), rel=1e-8)
    np.testing.assert_allclose(path.risk_to([0, path.length]), [0, path.risk], rtol=1e-13)


def test_shooting_system_9_from_the_start_reaches_the_end(path):
    def rates(s, state, h=1e-5):
        x, y, theta = state
        cos, sin = math.cos(theta), math.sin(theta)
        left, right = (density(path.problem, x - k * sin, y + k * cos) for k in (h, -h))
        return cos, sin, (left - right) / (2 * h) / (density(path.problem, x, y) + path.multiplier)

    first = [*path.problem.start, path.heading(0)]
    shot = solve_ivp(rates, (0, path.length), first, "DOP853", rtol=1e-11, atol=1e-11)
    np.testing.assert_allclose(shot.y[:2].T, path(shot.t), atol=1e-4)


def test_points_are_equally_spaced_and_end_exactly(path):
    points = path.points(20_001)
    assert (tuple(points[0]), tuple(points[-1])) == (path.problem.start, path.problem.end)
    np.testing.assert_allclose(
        np.hypot(*np.diff(points, axis=0).T), path.length / 20_000, rtol=1e-7
    )


def test_heading_and_curvature_are_derivatives(path):
    s, h = np.linspace(0.01, path.length - 0.01, 50), 1e-4
    tangent = np.column_stack([np.cos(path.heading(s)), np.sin(path.heading(s))])
    np.testing.assert_allclose((path(s + h) - path(s - h)) / (2 * h), tangent, atol=1e-7)
    turning = (path.heading(s + h) - path.heading(s - h)) / (2 * h)
    np.testing.assert_allclose(turning, path.curvature(s), atol=1e-4)  # a cubic's accuracy
    assert abs(path.heading(0)) <= math.pi


def test_shapes_follow_the_argument(path):
    assert path(1.0).shape == (2,)
    assert path(np.ones((3, 4))).shape == (3, 4, 2)
    for method in (path.heading, path.curvature, path.risk_to):
        assert isinstance(method(1), float)
        assert method(np.ones((3, 4))).shape == (3, 4)
        assert method([]).shape == (0,)


@pytest.mark.parametrize("s", [-0.1, 99, math.nan, "1", [0, 99], [[1], [1, 2]]])
def test_no_silent_extrapolation(path, s):
    with pytest.raises(ProblemError, match="give arc lengths from 0 to"):
        path(s)


def test_sensitivities_agree_with_finite_differences(path):
    table, h = path.problem.radar_table, 1e-5
    computed = np.column_stack([path.position_gradient, path.sigma_gradient])
    for index in np.ndindex(3, 3):
        step = np.zeros(table.shape)
        step[index] = h
        up, down = (solve(path.problem.replace(radars=table + k * step)).risk for k in (1, -1))
        assert computed[index] == pytest.approx((up - down) / (2 * h), rel=1e-6, abs=1e-8)
    assert path.shares.sum() == pytest.approx(1, rel=1e-8)


def test_the_sensitivity_to_an_absent_radar_beside_the_path():
    path = solve(Problem((-1, 0), (1, 0), [(0, 1e-6, 0), (0, 0, 0)]))
    assert path.sigma_gradient[0] == pytest.approx(2e6 * math.atan(1e6), rel=1e-8)
    assert path.sigma_gradient[1] == math.inf
    assert not path.position_gradient.any()


def test_route_counts_clockwise_turns():
    over = solve(Problem((-1, 0), (1, 0), [(0, 0.1), (0, -0.2, 9), (0, 5)], max_length=3))
    under = solve(Problem((-1, 0), (1, 0), [(0, -0.1), (0, 0.2, 9), (0, 5)], max_length=3))
    assert (over.route, under.route) == ((1, 0, 0), (-1, 0, 0))


def test_pickles_with_its_alternatives(path):
    copy = pickle.loads(pickle.dumps(path))
    np.testing.assert_array_equal(copy.points(9), path.points(9))
    assert [p.risk for p in copy.alternatives] == [p.risk for p in path.alternatives] != []
