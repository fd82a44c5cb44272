import json
import math
import pickle

import pytest
import sympy

from discrete import Grid
from tests.reference import problem_of, rows
from validation import compare, ties
from validation.example import EXAMPLE, compare_example, square_grid
from validation.geometry import hausdorff
from variational import Problem, ProblemError, solve

A, B = (-1, 0), (1, 0)
Y = sympy.Symbol("y")
SLICE = [*rows("one-radar")[::7], *rows("many-radars")[::6], *rows("benchmark")[::7]]


@pytest.fixture(scope="module")
def example():
    return compare_example()


def test_the_reports_grid_misses_one_percent_and_a_wider_stencil_meets_it(example):
    own, wider = example.trials
    assert example.passed
    assert example.reasons == ()
    assert float(example.exact.risk) == pytest.approx(3.3256634469545886, rel=1e-15)
    assert example.variational.risk == pytest.approx(3.3256634469545886, rel=1e-8)
    assert own.path.risk == pytest.approx(3.3597973724, abs=1e-9)
    assert own.excess == pytest.approx(0.010264, abs=1e-6)
    assert 0 < wider.excess == example.excess < 0.01
    assert example.discrete is wider.path
    assert example.exact_distance < 1e-5 < example.distance < 0.1


@pytest.mark.parametrize("row", SLICE, ids=lambda row: row["name"])
@pytest.mark.sweep
def test_reference_problems_pass(row):
    report = compare(problem_of(row))
    assert report.passed, report.reasons
    assert 1 - 1e-7 <= report.discrete.risk / float(row["risk"]) <= 1.01
    assert (report.exact is None) == (len(row["radars"]) > 1)


@pytest.mark.parametrize(
    ("problem", "risk"),
    [
        pytest.param(Problem(A, B, max_length=3), 0, id="no radars"),
        pytest.param(Problem(A, B, [(0, 0, 0)]), 0, id="silent radar"),
        pytest.param(Problem(A, A, [(0, 1)], max_length=1), 0, id="start = end"),
        pytest.param(Problem(A, B, [(0, 1)], max_length=2), math.pi / 2, id="limit = chord"),
        pytest.param(EXAMPLE.replace(max_length=None), 3.2, id="no limit"),
        pytest.param(EXAMPLE.replace(max_length=1e9), 3.2, id="vast limit"),
        pytest.param(Problem(A, B, [(3, 0)]), 0.25, id="radar in line"),
        pytest.param(Problem((-1, 1), (1, 1), density=1 / Y), math.acosh(3), id="density"),
        pytest.param(
            Problem((5e6 - 0.25, 0.25), (5e6 + 1.75, 0.25), [(5e6, 0, 1e-9)], max_length=3.2),
            3.3256634469545886e-9,
            id="map coordinates",
        ),
    ],
)
def test_edge_problems_pass(problem, risk):
    report = compare(problem)
    assert report.passed, report.reasons
    assert report.variational.risk == pytest.approx(risk, rel=1e-7, abs=0)
    assert risk * (1 - 1e-7) <= report.discrete.risk <= risk * 1.01
    assert ("stationary" in str(report)) == (problem.density is not None)


def test_no_optimum_fails_with_its_reason():
    report = compare(EXAMPLE.replace(exponent=4, max_length=None))
    assert not report.passed
    assert not report
    assert report.variational is report.exact is report.discrete is None
    assert all("NoOptimum" in reason for reason in report.reasons)


def test_a_tighter_tolerance_climbs_the_ladder():
    report = compare(EXAMPLE, tolerance=3e-3)
    *coarse, last = report.trials
    assert report.passed
    assert coarse
    assert all(trial.excess > 3e-3 >= last.excess for trial in coarse)
    assert all(trial.label in str(report) for trial in report.trials)


@pytest.mark.parametrize(("max_arcs", "tried"), [(60_000, True), (10, False)])
def test_the_cap_is_kept_and_named(max_arcs, tried):
    report = compare(EXAMPLE, tolerance=1e-5, max_arcs=max_arcs)
    (reason,) = report.reasons
    assert f"cap of {max_arcs:,} arcs" in reason
    assert bool(report.trials) == tried
    assert all(trial.grid.arcs <= max_arcs for trial in report.trials)


def test_the_reports_grid_alone_fails():
    (reason,) = compare(EXAMPLE, grids=[square_grid(42)]).reasons
    assert "1.03%, more than 1%" in reason


def test_distance_allows_for_a_mirror_image():
    problem = Problem(A, B, [(0.2, 0)], max_length=2.6)
    halves = [Grid((-1, bottom), 0.04, (50, 25), reach=5) for bottom in (0, -1)]
    reports = [compare(problem, grids=[half]) for half in halves]
    assert all(report.passed for report in reports)
    assert reports[0].distance == pytest.approx(reports[1].distance, rel=0.01)
    assert max(report.distance for report in reports) < 0.05
    assert max(report.exact_distance for report in reports) < 1e-5
    assert sum(report.tie is not None for report in reports) == 1


def test_a_worse_route_is_no_tie():
    best = solve(Problem(A, B, [(0, -0.2)], max_length=3))
    below = best.points(50) * [1, -1]
    nearest, distance = ties.nearest_optimum(best, below, 0.01)
    assert nearest is best
    assert distance == pytest.approx(hausdorff(below, best.points(2000)), rel=5e-3)


def test_it_shows_and_travels(example):
    for shown in (str(example), example._repr_html_()):
        assert all(part in shown for part in ("PASSED", "3.32566345", "1.03%", "32 neighbours"))
    document = json.loads(json.dumps(example.to_dict()))
    assert document["passed"] is True
    assert [grid["reach"] for grid in document["grids"]] == [2, 3]
    assert pickle.loads(pickle.dumps(example)).to_dict() == example.to_dict()
    assert len(example.plot().axes[0].get_legend().get_texts()) == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tolerance": -0.1}, "tolerance is -0.1"),
        ({"tolerance": math.nan}, "tolerance is nan"),
        ({"max_arcs": 0}, "max_arcs is 0"),
        ({"grids": []}, "one or more"),
        ({"grids": [42]}, "one or more"),
        ({"grids": [Grid((0, 0), 1, (3, 3))]}, r"grids\[0\]"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ProblemError, match=message):
        compare(EXAMPLE, **options)


def test_bad_problems_are_refused():
    with pytest.raises(ProblemError, match="Problem"):
        compare("field.toml")
    with pytest.raises(ProblemError, match="radar"):
        compare(Problem(A, B, [(0, 0)], max_length=2))


def test_radars_at_one_place_have_the_closed_form_of_their_sum():
    found = compare(Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0), (0, 0, 2)], max_length=3.2))
    assert found.passed
    assert float(found.exact.risk) == pytest.approx(3 * 3.3256634469545886, rel=1e-15)
