"""Verdicts say whether their reference is proved, and otherwise give the excess as a range."""

import pytest
import sympy

from validation import check_path, compare
from variational import Problem, solve

PROBLEM = Problem((-1, 0), (1, 0), [(-0.3, -0.1), (0.4, 0.05)], max_length=2.8)


@pytest.fixture(params=["check_path", "compare"])
def judge(request):
    if request.param == "compare":
        return compare
    return lambda problem, **options: check_path(problem, solve(problem).points(12), **options)


def test_against_a_proved_reference_the_excess_is_one_figure(judge):
    outcome = judge(PROBLEM)
    assert outcome.proved
    assert outcome.excess_range == (outcome.excess, outcome.excess)
    assert "The reference is proved optimal." in outcome.notes
    assert outcome.to_dict()["proved"] is True


def test_against_an_unproved_one_it_is_a_range(judge):
    outcome, rough = judge(PROBLEM, effort=0), solve(PROBLEM, effort=0)
    least, most = outcome.excess_range
    assert not outcome.proved
    assert least == outcome.excess
    assert (1 + most) * rough.lower_bound == pytest.approx((1 + least) * rough.risk)
    assert any("% to " in check.detail and "not proved" in check.detail for check in outcome.checks)
    assert any("may be as low as" in note for note in outcome.notes)


def test_a_density_that_is_only_sampled_has_no_upper_end():
    problem = Problem((-1, 1), (1, 1), density=sympy.gamma(1 + sympy.Symbol("y") ** 2))
    verdict = check_path(problem, [(-1, 1), (0, 1.4), (1, 1)])
    assert verdict.excess_range[1] == float("inf")
    assert "or more" in str(verdict)


def test_the_closed_form_is_a_proof():
    assert compare(PROBLEM.replace(radars=[(0, 0.3)]), effort=0).proved
