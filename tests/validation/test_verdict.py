import json
import math
import pickle

import numpy as np
import pytest
import sympy

from validation import check_path
from validation.example import EXAMPLE, square_grid
from variational import Problem, ProblemError, solve, solve_discrete, solve_exact

A, B = (-1, 0), (1, 0)
OPTIMUM = 3.3256634469545886
CHORD = np.array([EXAMPLE.start, EXAMPLE.end])


@pytest.fixture(scope="module")
def best():
    return solve_exact(EXAMPLE).points(400)


def failed(verdict):
    return [check.name for check in verdict.checks if not check.passed]


def test_the_straight_line_is_feasible_but_far_from_best():
    verdict = check_path(EXAMPLE, CHORD)
    risk = 4 * (math.atan(7) + math.atan(1))
    assert verdict.feasible
    assert failed(verdict) == ["risk"]
    assert not verdict
    assert (verdict.risk, verdict.length) == pytest.approx((risk, 2), rel=1e-12)
    assert verdict.excess == pytest.approx(risk / OPTIMUM - 1, rel=1e-7)
    assert (verdict.route_excess, verdict.shape_excess) == (0, verdict.excess)


def test_the_tolerance_decides_the_reports_grid_path():
    vertices = solve_discrete(EXAMPLE, square_grid(42)).vertices
    assert failed(check_path(EXAMPLE, vertices)) == ["risk"]
    assert check_path(EXAMPLE, vertices.tolist(), tolerance=0.011).passed


@pytest.mark.parametrize(
    "store", [np.array, np.float32, lambda v: v.round(6), lambda v: v.repeat(2, 0)]
)
def test_the_optimum_passes_as_people_store_it(best, store):
    verdict = check_path(EXAMPLE, store(best))
    assert verdict.passed, verdict.reasons
    assert 0 <= verdict.excess < 1e-4
    assert verdict.distance < 1e-4


def test_the_rounding_allowance_is_stated_and_can_be_set(best):
    problem = EXAMPLE.replace(end=(1.7504, 0.25))
    strict = check_path(problem, best.round(3))
    assert not strict.feasible
    assert "misses the end by 0.0004 (rounding allowance 2e-06)" in strict.reasons[0]
    assert check_path(problem, best.round(3), rounding=1e-3).passed


def test_a_path_too_long_fails():
    verdict = check_path(EXAMPLE, solve_exact(EXAMPLE.replace(max_length=3.2002)).points(2000))
    assert verdict.excess < 0
    assert not verdict.feasible
    assert failed(verdict) == ["length"]


@pytest.mark.parametrize(
    ("part", "message"),
    [(np.s_[:-1], "misses the end"), (np.s_[1:], "misses the start"), (np.s_[::-1], "reverse it")],
)
def test_a_path_that_misses_an_end_fails(best, part, message):
    verdict = check_path(EXAMPLE, best[part])
    assert not verdict.feasible
    (reason,) = verdict.reasons
    assert message in reason


@pytest.mark.parametrize("middle", [[(0, 0)], [(0.1, -0.1)]], ids=["vertex", "segment"])
def test_a_path_through_a_radar_fails(middle):
    verdict = check_path(EXAMPLE, [EXAMPLE.start, *middle, EXAMPLE.end])
    assert not verdict.feasible
    assert verdict.risk == verdict.excess == math.inf
    assert verdict.reasons == ("clearance: passes through radars[0] at (0, 0)",)


def test_a_path_where_the_density_is_negative_fails():
    problem = Problem((-1, 1), (1, 1), density=1 / sympy.Symbol("y"))
    verdict = check_path(problem, [(-1, 1), (0, -1), (1, 1)])
    assert failed(verdict) == ["clearance"]
    assert "density" in verdict.reasons[0]


def test_risk_bought_within_the_allowance_is_told_from_beating_the_optimum():
    longer = solve_exact(EXAMPLE.replace(max_length=3.21)).points(400)
    verdict = check_path(EXAMPLE, longer, rounding=0.01)
    assert verdict.excess < -1e-4
    assert verdict.passed
    assert not verdict.beats_optimum
    assert "by its use of the rounding allowance" in str(verdict)


def test_an_allowance_cannot_buy_more_than_the_tolerance():
    verdict = check_path(EXAMPLE, solve_exact(EXAMPLE.replace(max_length=5)).points(99), rounding=1)
    assert verdict.feasible
    assert failed(verdict) == ["risk"]


def test_the_excess_splits_into_route_and_shape():
    # The long way round one radar, for exponent 1, is a logarithmic spiral too: R = |Δ log z|.
    problem = Problem((1, 0), (0, 2), [(0, 0)], exponent=1)
    short, long = (math.hypot(math.log(2), turn * math.pi) for turn in (0.5, 1.5))
    verdict = check_path(problem, [(1, 0), (0, -1), (-1, 0), (0, 2)])
    assert verdict.route_excess == pytest.approx(long / short - 1, rel=1e-7)
    assert verdict.shape_excess == pytest.approx((verdict.risk - long) / short, rel=1e-6)
    assert "another route" in str(verdict)
    assert len(verdict.plot().axes[0].get_legend().get_texts()) == 4


def test_a_route_with_no_best_path_is_not_split():
    problem = Problem((1, 0), (0, 2), [(0, 0)])
    verdict = check_path(problem, [(1, 0), (0, -1), (-1, 0), (0, 2)])
    assert verdict.optimal_risk == pytest.approx(math.sqrt(5) / 2)
    assert verdict.route_excess is verdict.shape_excess is None
    assert "Your route has no best path" in str(verdict)


def test_either_mirror_image_passes():
    problem = Problem(A, B, [(0.2, 0)], max_length=2.6)
    for side in (1, -1):
        verdict = check_path(problem, solve_exact(problem).points(300) * [1, side])
        assert verdict.passed
        assert abs(verdict.route_excess) < 1e-7
        assert verdict.distance < 1e-3


def test_either_way_round_a_bump_of_density_passes():
    x, y = sympy.symbols("x y")
    problem = Problem(A, B, density=1 + 20 * sympy.exp(-8 * (x**2 + y**2)))
    best = solve(problem).points(300)
    for side in (1, -1):
        verdict = check_path(problem, best * [1, side])
        assert verdict.passed
        assert verdict.distance < 1e-3
    through = check_path(problem, [A, B])
    assert through.excess > 1
    # With no radar there is one route, so the saddle's whole excess is from its shape.
    assert (through.route_excess, through.shape_excess) == pytest.approx(
        (0, through.excess), abs=1e-7
    )


def test_with_no_optimum_the_excess_is_over_the_infimum():
    problem = Problem(A, B, [(0, 0)], exponent=4)
    verdict = check_path(problem, [A, (-100, 0), (0, 100), (100, 0), B])
    assert verdict.optimum is None
    assert verdict.optimal_risk == pytest.approx(2 / 3)
    assert verdict.passed
    assert "infimum" in str(verdict)
    assert not check_path(problem, [A, (0, 1), B]).passed


def test_problems_of_no_risk():
    assert check_path(Problem(A, B), [A, (0, 5), B]).passed
    still = Problem(A, A, [(0, 0)])
    assert check_path(still, [A, A]).passed
    assert failed(check_path(still, [A, (-1, 1), A])) == ["risk"]


def test_it_shows_and_travels():
    verdict = check_path(EXAMPLE, CHORD)
    for shown in (str(verdict), verdict._repr_html_()):
        assert all(part in shown for part in ("FAILED", "8.857", "166%", "rounding allowance"))
    assert json.loads(json.dumps(verdict.to_dict()))["feasible"] is True
    assert pickle.loads(pickle.dumps(verdict)).to_dict() == verdict.to_dict()


@pytest.mark.parametrize(
    ("vertices", "options", "message"),
    [
        ([(0, 1)], {}, "shape"),
        ([(0, 1), (math.nan, 0)], {}, r"vertices\[1\]"),
        ("mine.csv", {}, "vertices"),
        (CHORD, {"rounding": -1}, "rounding is -1"),
        (CHORD, {"tolerance": "1%"}, "tolerance"),
    ],
)
def test_bad_input_is_refused(vertices, options, message):
    with pytest.raises(ProblemError, match=message):
        check_path(EXAMPLE, vertices, **options)
