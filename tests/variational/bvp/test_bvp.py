"""The boundary value problem's Jacobians, and its recovery from poor starts."""

import numpy as np
import pytest
import sympy

from variational import ConvergenceError, Problem, solve
from variational.bvp import refinement
from variational.bvp.collocation import System
from variational.bvp.strategies import STRATEGIES
from variational.field.risk import Field
from variational.ritz.field import relaxer_for

x, y = sympy.symbols("x y")
RADARS = [(1, 1.2, 1, 2), (0.3, 0.1, 2, 3.5)]
PROBLEM = Problem((0, 0.5), (2, 1.5), RADARS, max_length=2.6)


def differences(function, values, h=1e-6):
    steps = h * np.eye(len(values)).reshape(len(values), len(values), *[1] * (values.ndim - 1))
    return np.stack(
        [(function(values + s) - function(values - s)) / (2 * h) for s in steps], axis=1
    )


@pytest.mark.parametrize("extra_length", [0.3, None], ids=["active", "slack"])
def test_jacobians_agree_with_finite_differences(extra_length):
    field = Field.of(PROBLEM.replace(density=2 + sympy.sin(x * y)))
    relaxer = relaxer_for(field, 0.4)
    guess = relaxer.relax(relaxer.fit(np.array([(-1, 0), (0, 0.6), (1, 0)])), 0.3)
    system, t = System(field, guess, extra_length), np.linspace(0.1, 7.9, 12)
    state = system.first_state(t) + 0.05 * np.cos(t)
    p = None if extra_length is None else np.array([0.7])
    computed = system.jacobians(t, state, p)
    by_state = differences(lambda moved: system.rates(t, moved, p), state)
    np.testing.assert_allclose(computed if p is None else computed[0], by_state, 1e-6, 1e-8)
    first, last = state[:, 0], state[:, -1]
    ends = system.end_jacobians(first, last, p)
    np.testing.assert_allclose(ends[0], differences(lambda a: system.ends(a, last, p), first), 1e-8)
    np.testing.assert_allclose(ends[1], differences(lambda b: system.ends(first, b, p), last), 1e-8)
    if p is not None:
        by_p = differences(lambda moved: system.rates(t, state, moved), p)
        np.testing.assert_allclose(computed[1], by_p, 1e-6, 1e-8)
        np.testing.assert_array_equal(
            ends[2], differences(lambda q: system.ends(first, last, q), p)
        )


def fail_first(monkeypatch, count):
    real, calls = refinement.collocate, []

    def failing(*arguments):
        calls.append(None)
        if len(calls) <= count:
            raise ConvergenceError("planted")
        return real(*arguments)

    monkeypatch.setattr(refinement, "collocate", failing)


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
    monkeypatch.setattr(refinement, "collocate", lambda *_: (other.curve, other.multiplier))
    with pytest.raises(ConvergenceError, match="jumped over a radar"):
        solve(PROBLEM)


def test_a_curve_that_does_not_satisfy_the_system_is_refused(monkeypatch):
    found = solve(PROBLEM)._solution
    monkeypatch.setattr(refinement, "collocate", lambda *_: (found.curve, 1.01 * found.multiplier))
    with pytest.raises(ConvergenceError):
        solve(PROBLEM)


def test_each_strategy_is_logged_with_why_it_failed(monkeypatch, caplog):
    fail_first(monkeypatch, 3)
    with caplog.at_level("INFO", logger="variational.bvp"):
        solve(PROBLEM)
    lines = [record.message for record in caplog.records if "strategies" in record.name]
    assert lines[:3] == [f"{strategy.name} failed: planted" for strategy in STRATEGIES[:3]]
    assert lines[3].startswith("continuation in the length succeeded")
