"""The boundary value problem's Jacobians, and its recovery from poor starts."""

import numpy as np
import pytest
import sympy

from variational import ConvergenceError, Problem, solve
from variational.bvp import chain_solver, route
from variational.bvp.collocation import collocate

x, y = sympy.symbols("x y")
RADARS = [(1, 1.2, 1, 2), (0.3, 0.1, 2, 3.5)]
PROBLEM = Problem((0, 0.5), (2, 1.5), RADARS, max_length=2.6)


def differences(function, values, h=1e-6):
    steps = h * np.eye(len(values)).reshape(len(values), len(values), *[1] * (values.ndim - 1))
    return np.stack(
        [(function(values + s) - function(values - s)) / (2 * h) for s in steps], axis=1
    )


@pytest.mark.parametrize("limit", [2.24, None], ids=["active", "slack"])
@pytest.mark.parametrize(
    "density",
    [2 + sympy.sin(x * y), sympy.Piecewise((9, x + y * y / 5 > 1.3), (12 + y, True))],
    ids=["one arc", "two arcs and a joint"],
)
@pytest.mark.sweep
def test_jacobians_agree_with_finite_differences(monkeypatch, density, limit):
    systems = []
    monkeypatch.setattr(chain_solver, "collocate", lambda *a: systems.append(a[0]) or collocate(*a))
    path = solve(PROBLEM.replace(density=4 * density, max_length=limit), effort=0)
    system, t = systems[0], np.linspace(0.1, 3.9, 12)
    assert (path.active, len(system.arcs)) == (bool(limit), 1 + density.is_Piecewise)
    state, p = system.first_state(t) + 0.05 * np.cos(t), system.first_parameters()
    p = None if p is None else p + 0.03
    # At a joint, the derivatives are themselves one-sided differences.
    close = {"rtol": 1e-5, "atol": 1e-6 if density.is_Piecewise else 1e-8}
    computed = system.jacobians(t, state, p)
    by_state = differences(lambda moved: system.rates(t, moved, p), state)
    np.testing.assert_allclose(computed if p is None else computed[0], by_state, 1e-6, 1e-8)
    first, last = state[:, 0], state[:, -1]
    ends = system.end_jacobians(first, last, p)
    by_first = differences(lambda a: system.ends(a, last, p), first)
    np.testing.assert_allclose(ends[0], by_first, 1e-5, 1e-9)
    by_last = differences(lambda b: system.ends(first, b, p), last)
    np.testing.assert_allclose(ends[1], by_last, 1e-5, 1e-9)
    if p is not None:
        by_p = differences(lambda moved: system.rates(t, state, moved), p)
        np.testing.assert_allclose(computed[1], by_p, **close)
        by_p = differences(lambda moved: system.ends(first, last, moved), p)
        np.testing.assert_allclose(ends[2], by_p, 1e-5, 1e-9)


def fail_first(monkeypatch, count):
    calls = []

    def failing(*arguments):
        calls.append(None)
        if len(calls) <= count:
            raise ConvergenceError("planted")
        return collocate(*arguments)

    monkeypatch.setattr(chain_solver, "collocate", failing)


@pytest.mark.parametrize("limit", [2.6, 40])
@pytest.mark.parametrize("failures", [1, 2, 3])
def test_recovers_when_newton_fails(monkeypatch, limit, failures):
    problem = PROBLEM.replace(max_length=limit)
    expected = solve(problem)
    fail_first(monkeypatch, failures)
    path = solve(problem)
    assert path.risk == pytest.approx(expected.risk, rel=1e-10)
    assert path.length == pytest.approx(expected.length, rel=1e-6)
    assert path.active == expected.active == (limit < 3)


def test_never_returns_an_unconverged_path(monkeypatch):
    fail_first(monkeypatch, 99)
    with pytest.raises(ConvergenceError, match="no smooth path passed the checks: planted"):
        solve(PROBLEM)


def test_a_solution_in_another_route_is_refused(monkeypatch):
    other = solve(PROBLEM).alternatives[0]._solution
    monkeypatch.setattr(chain_solver, "collocate", lambda *_: ([other.curve], other.multiplier))
    with pytest.raises(ConvergenceError, match="jumped over a radar"):
        solve(PROBLEM)


def test_a_curve_that_does_not_satisfy_the_system_is_refused(monkeypatch):
    found = solve(PROBLEM)._solution
    monkeypatch.setattr(
        chain_solver, "collocate", lambda *_: ([found.curve], 1.01 * found.multiplier)
    )
    with pytest.raises(ConvergenceError):
        solve(PROBLEM)


def test_each_attempt_is_logged_with_why_it_failed(monkeypatch, caplog):
    fail_first(monkeypatch, 3)
    with caplog.at_level("INFO", logger="variational.bvp"):
        solve(PROBLEM)
    lines = [record.message.split() for record in caplog.records if "attempts" in record.name]
    assert [line[-1] for line in lines[:3]] == ["planted"] * 3
    assert int(lines[0][1]) < int(lines[1][1]) < int(lines[2][1])
    assert lines[3][:2] == ["solve_bvp", "succeeded:"]


def test_the_last_stage_is_under_a_budget(monkeypatch):
    monkeypatch.setattr(route, "SOLVE_WORK", 1e5)
    monkeypatch.setattr(route, "VERTEX_WORK", 0)
    with pytest.raises(ConvergenceError, match="its budget of work ran out"):
        solve(PROBLEM)
