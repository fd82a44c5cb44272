"""Paths that cross a jump, run along a jump or a kink, or pass where L is infinite on a wall."""

import math
import pickle

import numpy as np
import pytest
import sympy
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from benchmarks.campaign import turned_round
from benchmarks.mixed import field_of, trial
from tests.reference import problem_of, rows
from validation import check_path
from variational import Disc, Polygon, Problem, path_risk, solve, tradeoff

x, y = sympy.symbols("x y")
CORNERS = {row["name"]: row for row in rows("corners")}
LONG = pytest.mark.long


def sweep(usual, *others):
    """The first case, and the others among the long tests."""
    return [usual, *(pytest.param(*case, marks=LONG) for case in others)]


def assert_right(problem, risk, accuracy=1e-12):
    """Check a solve against a risk that is known to this accuracy."""
    path = solve(problem, effort=0)
    assert abs(path.risk / risk - 1) <= path.error + accuracy
    assert path.error <= 1e-8
    assert path.lower_bound <= risk * (1 + accuracy)
    return path


def layers(lower):
    return sympy.Piecewise((1, y > 0), (lower, True))


@pytest.mark.parametrize("name", CORNERS)
@pytest.mark.sweep
def test_each_row_matches(name):
    problem = problem_of(CORNERS[name])
    path = assert_right(problem, CORNERS[name]["risk"], 1e-9)
    assert check_path(problem, path, effort=0).passed
    assert pickle.loads(pickle.dumps(path)).risk_to(path.length) == pytest.approx(path.risk)


@pytest.mark.parametrize("name", CORNERS)
@LONG
def test_each_row_matches_when_turned_round(name):
    assert_right(turned_round(problem_of(CORNERS[name]), 0), CORNERS[name]["risk"], 1e-9)


@pytest.mark.parametrize(
    ("index", "depth"),
    sweep((1.5, 1), *((n, d) for n in (1.0001, 1.1, 10, 1e3) for d in (1e-3, 0.1, 30))),
)
def test_snells_law(index, depth):
    def risk(crossing):
        return math.hypot(crossing, 1) + index * math.hypot(2 - crossing, depth)

    least = minimize_scalar(risk, (0, 2), tol=1e-14).fun
    path = assert_right(Problem((0, 1), (2, -depth), density=layers(index)), least)
    sines = np.cos(path.heading([0, path.length]))
    assert sines[0] == pytest.approx(index * sines[1], rel=1e-4)


@pytest.mark.parametrize(
    ("cheap", "height"),
    sweep((0.5, 1), *((n, h) for n in (1e-3, 0.1, 0.9) for h in (1e-3, 0.03, 0.4))),
)
def test_a_head_wave_leaves_at_the_critical_angle(cheap, height):
    risk = 6 * cheap + 2.5 * height * math.sqrt(1 - cheap**2)
    path = assert_right(Problem((0, height), (6, 1.5 * height), density=layers(cheap)), risk)
    assert math.cos(path.heading(0)) == pytest.approx(cheap, abs=1e-4)


def test_with_a_limit_it_is_l_plus_lambda_that_refracts():
    path = solve(Problem((0, 1), (2, -1), density=layers(3), max_length=2.9), effort=0)
    crossing = brentq(lambda c: math.hypot(c, 1) + math.hypot(2 - c, 1) - 2.9, 1, 2)
    assert path.risk == pytest.approx(
        math.hypot(crossing, 1) + 3 * math.hypot(2 - crossing, 1), 1e-9
    )
    sines = np.cos(path.heading([0, path.length]))
    assert (1 + path.multiplier) * sines[0] == pytest.approx((3 + path.multiplier) * sines[1])


@pytest.mark.parametrize(
    ("dear", "radius"), sweep((5, 1), *((n, r) for n in (2, 1e3) for r in (1e-2, 0.3, 2.9)))
)
def test_round_a_dear_disc_is_as_round_an_obstacle(dear, radius):
    risk = 2 * math.sqrt(9 - radius**2) + 2 * radius * math.asin(radius / 3)
    density = sympy.Piecewise((dear, x**2 + y**2 < radius**2), (1, True))
    assert_right(Problem((-3, 0), (3, 0), density=density), risk)


@pytest.mark.parametrize(
    ("slope", "height"),
    sweep((1, 1), *((k, h) for k in (0.3, 10, 1e3) for h in (1e-3, 0.05, 0.5))),
)
def test_along_a_kink_between_two_catenaries(slope, height):
    top = 1 + slope * height
    risk = 6 + (top * math.sqrt(top**2 - 1) - math.acosh(top)) / slope
    assert_right(Problem((-3, height), (3, height), density=1 + slope * abs(y)), risk)


@pytest.mark.parametrize("weight", sweep(1, (1e-4,), (1e-2,), (1e2,)))
def test_a_clearance_cost_that_is_infinite_on_the_obstacle(weight):
    # Clairaut: r L sin ψ = c, whose least radius lies beyond that of the least r L.
    def moment(r):
        return r * (1 + weight / (r - 1))

    def integral(f, turn):
        def rate(u):
            r = turn + u * u
            rise = (1 - weight / ((r - 1) * (turn - 1))) * (moment(r) + moment(turn))
            return 2 * f(r) / (r * math.sqrt(abs(rise)))

        # At the end of the root's bracket it is all but singular, and only its size matters.
        return 2 * quad(rate, 0, math.sqrt(far - turn), epsabs=0, epsrel=1e-11, full_output=1)[0]

    least = 1 + math.sqrt(weight)
    far = 2 * least
    turn = brentq(lambda t: integral(lambda _: moment(t), t) - 2.5, least * (1 + 1e-9), far * 0.99)
    risk = 2.5 * moment(turn) + integral(lambda r: moment(r) ** 2 - moment(turn) ** 2, turn)
    ends = (far, 0), (far * math.cos(2.5), far * math.sin(2.5))
    density = 1 + weight / (sympy.sqrt(x**2 + y**2) - 1)
    assert_right(Problem(*ends, density=density, keep_out=Disc(0, 0, 1)), risk, 1e-9)


@pytest.mark.parametrize("half", sweep(1e-4, (1e-2,), (1e-6,), (1e-8,)))
def test_over_a_thin_wall(half):
    def arc(a, b):  # in the half-plane's metric
        return math.acosh(1 + math.dist(a, b) ** 2 / (2 * a[1] * b[1]))

    problem = Problem((-1, 1), (1, 1), density=1 / y, keep_out=Polygon.box(-half, -1, half, 3))
    assert_right(problem, 2 * arc((1, 1), (half, 3)) + 2 * math.asinh(half / 3))


def test_a_jump_a_radar_an_obstacle_and_a_limit_together():
    problem = Problem((0, 1), (6, 1.5), [(3, 1, 0.05)], density=layers(0.5))
    problem = problem.replace(keep_out=Disc(4.5, -0.1, 0.3))
    low, path, high = tradeoff(problem, [6.8999, 6.9, 6.9001], effort=0)
    assert path.multiplier == pytest.approx((low.risk - high.risk) / 2e-4, rel=1e-4)
    assert [contact.name for contact in path.contacts] == ["keep_out[0]"]
    assert check_path(path.problem, path, effort=0).passed


@pytest.mark.parametrize("seed", range(12))
@LONG
def test_a_slice_of_the_mixed_campaign(seed):
    outcome = trial(seed)
    assert (outcome.faults, outcome.beaten_by) == ([], 0)


@pytest.mark.parametrize("dear", [20, 100, 10_000])
@LONG
def test_a_long_way_round_a_very_dear_disc(dear):
    density = sympy.Piecewise((dear, x**2 + y**2 < 0.81), (1, True))
    far = math.hypot(1, 0.1)
    arc = math.pi - math.atan(0.1) - math.acos(0.9 / far) - math.acos(0.9)
    risk = math.sqrt(far**2 - 0.81) + math.sqrt(0.19) + 0.9 * arc
    assert_right(Problem((-1, 0.1), (1, 0), density=density), risk)


def test_a_path_that_leaves_a_corner_at_a_small_angle_to_a_jump_does_not_run_along_it():
    path = solve(field_of(1_100_044)[1], effort=0)
    assert path.error <= 1e-8
    assert path.lower_bound <= path.risk <= path_risk(path.problem, path)
