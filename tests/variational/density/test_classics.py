"""A user's own risk function, on classics with known answers."""

import math
import pickle
import re

import numpy as np
import pytest
import sympy
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from benchmarks.densities import second_variation
from tests.reference import rows
from validation import check_path
from variational import (
    NoOptimum,
    Problem,
    ProblemError,
    path_risk,
    solve,
    solve_discrete,
    solve_route,
)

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


ROWS = {row["name"]: row for row in rows("densities")}


def problem_of(name):
    row = ROWS[name]
    return Problem(row["start"], row["end"], density=sympy.sympify(row["density"]))


@pytest.mark.parametrize("name", [name for name in ROWS if name != "soap-film"])
@pytest.mark.sweep
def test_reference_rows(name):
    verdict = check_path(problem := problem_of(name), [problem.start, problem.end])
    path, risk = verdict.optimum, ROWS[name]["risk"]
    assert abs(path.risk / risk - 1) <= path.error + 1e-13 < 1e-8
    assert 0.5 * risk < path.lower_bound <= risk * (1 + 1e-13)
    assert not path.sampled_only
    assert verdict.feasible
    assert set(verdict.reasons) <= {str(check) for check in verdict.checks if check.name == "risk"}
    assert verdict.passed == (verdict.excess <= 0.01)
    gathered = path.risk_to(np.array([0, 1e-9, 0.5, 1]) * path.length)
    assert gathered[0] == 0 < gathered[1] < gathered[2] < gathered[3] == pytest.approx(path.risk)
    assert np.isfinite(path.curvature([0, path.length])).all()


def test_a_zero_that_lies_on_a_kink_is_a_zero_too():
    with pytest.raises(NoOptimum, match="where the density vanishes") as caught:
        solve(Problem((-3, 1), (3, 1), density=abs(y)), effort=0)
    assert caught.value.infimum == pytest.approx(1, rel=1e-6)


def test_past_goldschmidts_limit_there_is_no_optimum():
    with pytest.raises(NoOptimum, match="where the density vanishes") as caught:
        solve(problem_of("soap-film"))
    assert caught.value.infimum == pytest.approx(1, rel=1e-6)
    assert 0.8 < caught.value.lower_bound < 1


def test_just_short_of_that_limit_the_catenoid_wins():
    c = brentq(lambda c: c * math.cosh(0.52 / c) - 1, 0.5, 1)
    risk = solve(Problem((-0.52, 1), (0.52, 1), density=y)).risk
    assert risk == pytest.approx(c * 0.52 + c**2 * math.sinh(1.04 / c) / 2, rel=1e-10)


@pytest.mark.long
def test_keplers_orbit_is_only_locally_best():
    problem = Problem((1, 0), (0, 1), density=sympy.sqrt(2 / sympy.sqrt(x**2 + y**2) - 1))
    with pytest.raises(NoOptimum, match=r"density vanishes.*keep_in.*solve_route") as caught:
        solve(problem, effort=0)
    # Straight out to r = 2, where L is 0, and back.
    assert caught.value.infimum == pytest.approx(math.pi - 2, rel=1e-5)
    orbit = solve_route(problem, [(1, 0), (0.7, 0.7), (0, 1)])
    assert orbit.risk == pytest.approx(math.pi / 2, rel=1e-9)


def test_a_mirage_needs_a_fence():
    problem = Problem((-3, 1), (3, 1), density=sympy.exp(y))
    with pytest.raises(NoOptimum, match="keep_in") as caught:
        solve(problem, effort=0)
    assert "different max_length" not in str(caught.value)
    assert caught.value.infimum == pytest.approx(2 * math.e, rel=1e-5)


def test_a_jump_that_the_path_keeps_away_from_does_no_harm():
    assert solve(problem_of("head-wave").replace(start=(-2, 1), end=(2, 1))).risk == pytest.approx(
        6
    )


def test_refraction_a_millionth_wide_obeys_snells_law():
    def risk(crossing):
        return math.hypot(crossing, 1) + 1.5 * math.hypot(2 - crossing, 1)

    path = solve(Problem((0, 1), (2, -1), density=1 + 0.5 / (1 + sympy.exp(2e6 * y))))
    assert path.risk == pytest.approx(minimize_scalar(risk, (0, 2)).fun, rel=1e-7)
    assert math.cos(path.heading(0)) == pytest.approx(1.5 * math.cos(path.heading(path.length)))


def test_a_whole_arch_of_the_cycloid_from_rest_to_rest():
    problem = Problem((0.2, 1.3), (2.2, 1.3), density=1 / sympy.sqrt(2 * 9.81 * (1.3 - y)))
    path = solve(problem)
    assert abs(path.risk / math.sqrt(4 * math.pi / 9.81) - 1) <= path.error
    assert path.points(2).tolist() == [[0.2, 1.3], [2.2, 1.3]]


@pytest.mark.parametrize("height", [0.31, 7.7, 130.1])
def test_its_error_holds_wherever_the_pole_is_rounded(height):
    path = solve(
        Problem((0.2, height), (2.2, height), density=1 / sympy.sqrt(height - y)), effort=0
    )
    assert abs(path.risk / math.sqrt(8 * math.pi) - 1) <= path.error


def test_a_pole_at_an_end_sets_no_direction_of_its_own():
    # w = 2√z makes the density 1/√|z − A| constant.
    problem = Problem((0, 0), (0.3, 1), density=(x**2 + y**2) ** -0.25)
    assert solve(problem).risk == pytest.approx(2 * 1.09**0.25, rel=1e-8)
    assert path_risk(problem, [(0, 0), (0, 4)]) == pytest.approx(4, rel=1e-10)
    with pytest.raises(ProblemError, match="not integrable"):
        solve(problem.replace(density=1 / y))


def test_floats_keep_their_digits_at_map_coordinates():
    edge = 5432100.123456789
    path = solve(Problem((4.999e5, edge + 100), (5.001e5, edge + 100), density=1 / (y - edge)))
    assert abs(path.risk / math.acosh(3) - 1) <= path.error < 1e-9


def test_a_path_may_cross_a_kink():
    def across(f):
        return sum(quad(lambda v: f(1 + abs(math.log(v))), *part)[0] for part in ((0.5, 1), (1, 2)))

    c = brentq(lambda c: across(lambda n: c / math.sqrt(n * n - c * c)) - 1, 0, 0.99)
    path = solve(Problem((0, 0.5), (1, 2), density=1 + abs(sympy.log(y))), effort=0)
    assert path.risk == pytest.approx(c + across(lambda n: math.sqrt(n * n - c * c)), rel=1e-9)


def test_a_start_on_a_saddle_is_descended_from():
    path = solve_route(problem_of("hill"), [(-1, 0), (1, 0)])
    assert path.risk == pytest.approx(ROWS["hill"]["risk"], rel=1e-10)


def test_the_campaigns_test_for_a_saddle_can_fail():
    problem = problem_of("hill")
    assert second_variation(solve(problem.replace(max_length=2.0))) < -0.01
    assert second_variation(solve(problem)) > 0.01


def test_a_function_without_bounds_is_said_to_be_sampled():
    problem = Problem((0, 0), (1, 0), density=2 + sympy.gamma(2 + x))
    verdict = check_path(problem, [(0, 0), (1, 0)], effort=0)
    assert (verdict.optimum.sampled_only, verdict.optimum.lower_bound) == (True, 0)
    assert "only sampled" in str(verdict)


@pytest.mark.long
def test_a_failure_names_its_cause_and_fails_no_path():
    path = [(-2, 0.5), (2, 0.5)]
    verdict = check_path(Problem(*path, density=1 + sympy.sqrt(y)), path, effort=0)
    assert verdict.passed
    assert verdict.excess is None
    assert re.search("no reference.*edge of the density's domain.*solve_discr", verdict.notes[-1])
