"""A user's own risk function, on classics with known answers."""

import math
import pickle

import numpy as np
import pytest
import sympy
from scipy.optimize import brentq

from variational import ConvergenceError, Problem, ProblemError, path_risk, solve, solve_discrete

x, y = sympy.symbols("x y")


def test_geodesics_of_the_half_plane_are_arcs():
    problem = Problem((-1, 1), (2, 0.5), density=1 / y)
    path = solve(problem)
    assert path.risk == pytest.approx(math.acosh(1 + (3**2 + 0.5**2) / (2 * 1 * 0.5)), rel=1e-10)
    centre = (0.375, 0)
    np.testing.assert_allclose(np.hypot(*(path.points() - centre).T), math.hypot(1.375, 1), 1e-7)
    assert path.stationary_only
    assert 0 < solve_discrete(problem).risk / path.risk - 1 < 0.01
    assert pickle.loads(pickle.dumps(path)).curvature(1) == pytest.approx(-1 / math.hypot(1.375, 1))


@pytest.mark.parametrize("first", [0.5, 0.05])
def test_the_brachistochrone_is_a_cycloid(first):
    def cycloid(angle):
        return np.stack([angle - np.sin(angle), np.cos(angle) - 1], axis=-1)

    path = solve(Problem(cycloid(first), cycloid(4.0), density=1 / sympy.sqrt(-2 * y)))
    assert path.risk == pytest.approx(4 - first, rel=1e-10)
    angles = np.linspace(first, 4, 20)[:-1]
    s = 4 * (math.cos(first / 2) - np.cos(angles / 2))
    np.testing.assert_allclose(path(s), cycloid(angles), atol=1e-7)


def test_a_chain_of_given_length_is_a_catenary():
    a = brentq(lambda a: 2 * a * math.sinh(1 / a) - 2.02, 1, 10)
    path = solve(Problem((-1, 2), (1, 2), density=y, max_length=2.02))
    xs, ys = path.points().T
    np.testing.assert_allclose(ys, 2 + a * (np.cosh(xs / a) - math.cosh(1 / a)), atol=1e-8)


def test_a_density_adds_to_the_radars_whatever_its_symbols_assume():
    px, py = sympy.symbols("x y", positive=True)
    both = Problem((-1, 0.3), (1, -0.1), [(0, 0.2), (0.5, -0.4, 2)], max_length=2.4)
    split = both.replace(radars=[(0, 0.2)], density=2 / ((px - 0.5) ** 2 + (py + 0.4) ** 2))
    path = solve(split)
    assert path.risk == pytest.approx(solve(both).risk, rel=1e-10)
    assert path.shares[0] == pytest.approx(solve(both).shares[0], rel=1e-7)


def test_a_constant_density_gives_the_chord():
    assert solve(Problem((0, 0), (3, 4), density=2)).risk == pytest.approx(10, rel=1e-12)


@pytest.mark.parametrize("density", [1 / y**2, 1 / abs(y), y**2 - 0.01, sympy.sqrt(y**2 - 0.01)])
def test_a_polyline_may_not_cross_a_pole_or_a_gap(density):
    problem = Problem((0, 1), (0.3, -0.7), density=density)
    assert path_risk(problem, [problem.start, problem.end]) == math.inf


def test_a_polyline_may_cross_a_jump():
    problem = Problem((0, 1), (0, -0.7), density=sympy.Piecewise((1, y > 0), (2, True)))
    assert path_risk(problem, [problem.start, problem.end]) == pytest.approx(2.4, rel=1e-8)


def test_an_end_where_the_density_fails():
    with pytest.raises(ProblemError, match="not positive at the end"):
        solve(Problem((0, 1), (1, -1), density=1 / y))


def test_no_smooth_solution_raises():
    # Goldschmidt: two rings this far apart are spanned by no catenoid.
    with pytest.raises(ConvergenceError, match="density is smooth and positive"):
        solve(Problem((-1, 1), (1, 1), density=y))
