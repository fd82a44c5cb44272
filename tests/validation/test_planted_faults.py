"""Each test breaks one part of a solver, and the verdict must fail for that reason."""

import dataclasses

import numpy as np
import pytest

from discrete import SearchLimit
from validation import check_path, compare, comparison, judgement, polylines, trials
from validation.example import EXAMPLE
from variational import (
    ConvergenceError,
    Problem,
    solve,
    solve_discrete,
    solve_exact,
    solve_route,
)
from variational.field import generated
from variational.grid import risks

A, B = (-1, 0), (1, 0)
# No closed form stands behind this one. Its best route passes above both radars.
FIELD = Problem(A, B, [(-0.3, -0.05), (0.4, -0.1)], max_length=2.6)
BELOW = [A, (-0.4, -0.6), (0.5, -0.6), B]
both = pytest.mark.parametrize("problem", [EXAMPLE, FIELD], ids=["one radar", "two radars"])


def why(outcome):
    assert not outcome.passed
    assert "FAILED" in str(outcome)
    assert "FAILED" in outcome._repr_html_()
    assert outcome.to_dict()["passed"] is False
    return "\n".join(outcome.reasons)


def raising(error):
    def solver(*_, **__):
        raise error

    return solver


@pytest.fixture
def wrong_sign(monkeypatch):
    """θ′ = (L_y cos θ + L_x sin θ)/(L + λ), where the truth has a minus."""
    for name, place in {"curvature": 3, "rates": 8, "jacobian": 8}.items():

        def wrong(*given, true=getattr(generated, name), place=place):  # noqa: B008
            return true(*given[:place], -given[place], *given[place + 1 :])

        monkeypatch.setattr(generated, name, wrong)


@both
def test_the_problems_pass_with_no_fault(problem):
    assert compare(problem).passed


@both
@pytest.mark.usefixtures("wrong_sign")
def test_a_wrong_sign_in_the_equations(problem):
    assert "BVP" in why(compare(problem))


@both
@pytest.mark.parametrize("factor", [2, 1.001, 0.9999])
def test_a_wrong_arc_cost(monkeypatch, problem, factor):
    # The small factors leave the grid risk within 1% and above the optimum.
    vertices = solve_discrete(problem).vertices
    true = risks.edge_risks
    monkeypatch.setattr(risks, "edge_risks", lambda *arguments: factor * true(*arguments))
    assert "quadrature along it" in why(compare(problem))
    assert "quadrature along it" in why(check_path(problem, vertices))


def test_a_grid_path_too_long(monkeypatch):
    longer = FIELD.replace(max_length=2.61)
    monkeypatch.setattr(trials, "solve_discrete", lambda _, grid: solve_discrete(longer, grid))
    assert "over the limit" in why(compare(FIELD))


def test_a_grid_path_that_stops_short(monkeypatch):
    def short(problem, grid):
        path = solve_discrete(problem, grid)
        return dataclasses.replace(path, vertices=path.vertices[:-1])

    monkeypatch.setattr(trials, "solve_discrete", short)
    assert "misses the end" in why(compare(FIELD))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"max_length": 2.6001}, "over the limit"),
        ({"end": (0.9999, 0)}, "misses the end"),
        ({"radars": FIELD.radar_table * [1, 1, 1.0001, 1]}, "quadrature along it"),
        ({"max_length": 2.5}, "BELOW"),
    ],
)
def test_a_bvp_that_solves_another_problem(monkeypatch, change, message):
    monkeypatch.setattr(comparison, "solve", lambda problem, **_: solve(problem.replace(**change)))
    assert message in why(compare(FIELD))


def test_a_bvp_slightly_off_the_closed_form(monkeypatch):
    monkeypatch.setattr(comparison, "solve", lambda p, **_: solve(p.replace(max_length=3.1999)))
    assert "more than 1e-6" in why(compare(EXAMPLE))


def test_a_closed_form_too_long(monkeypatch):
    longer = solve_exact(EXAMPLE.replace(max_length=3.200005))
    monkeypatch.setattr(comparison, "solve_exact", lambda *_, **__: longer)
    assert why(compare(EXAMPLE)).startswith("exact path: its length")


def test_a_bvp_on_the_wrong_route(monkeypatch):
    good = solve(FIELD).points(200)
    for module in (comparison, judgement, polylines):
        monkeypatch.setattr(module, "solve", lambda problem, **_: solve_route(problem, BELOW))
    assert "BELOW" in why(compare(FIELD))
    beaten = check_path(FIELD, good)
    assert beaten.feasible
    assert beaten.beats_optimum
    assert "do not trust that optimum" in why(beaten)


def test_a_wrong_route_too_near_a_tie_for_the_grid(monkeypatch):
    problem = Problem(A, B, [(0, -1e-4)], max_length=2.6)
    upper = solve(problem).points(30)
    grid = trials.fitted_grid(problem)
    path = solve_discrete(problem, grid)
    assert path.vertices[:, 1].max() > 0.5
    for module in (comparison, judgement, polylines):
        monkeypatch.setattr(
            module, "solve", lambda p, **_: solve_route(p, upper * np.array([1, -1]))
        )
    assert "holds a smooth path of lower risk" in why(compare(problem, grids=[grid]))
    assert "holds a smooth path of lower risk" in why(check_path(problem, path.vertices))


@pytest.mark.parametrize("error", [ConvergenceError("no <b>luck"), ZeroDivisionError("no <b>luck")])
@pytest.mark.parametrize("name", ["solve", "solve_exact"])
def test_a_solver_that_raises(monkeypatch, name, error):
    monkeypatch.setattr(comparison, name, raising(error))
    report = compare(EXAMPLE)
    assert f"{type(error).__name__}: no <b>luck" in why(report)
    assert "<b>" not in report._repr_html_()
    assert report.discrete is not None


def test_no_optimum_to_judge_a_path_by(monkeypatch):
    monkeypatch.setattr(polylines, "solve", raising(ConvergenceError("no luck")))
    found = check_path(FIELD, BELOW)
    assert found.passed
    assert all(part in str(found) for part in ("no reference", "ConvergenceError", "FEASIBLE"))
    assert not check_path(FIELD, BELOW[::-1]).passed
    assert found.excess is None


def test_a_search_limit_on_one_grid_is_shown_and_passed_over(monkeypatch):
    def limited(problem, grid):
        if grid.cells == trials.GRID_SIZES[0][0]:
            raise SearchLimit("too many labels")
        return solve_discrete(problem, grid)

    monkeypatch.setattr(trials, "solve_discrete", limited)
    report = compare(FIELD)
    assert report.passed
    assert report.trials[0].path is None
    assert "SearchLimit: too many labels" in str(report)


def test_a_search_limit_on_every_grid(monkeypatch):
    monkeypatch.setattr(trials, "solve_discrete", raising(SearchLimit("too many labels")))
    assert "SearchLimit" in why(compare(FIELD))
