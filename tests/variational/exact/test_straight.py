"""Problems whose answer is the segment, and those that are refused."""

import math

import numpy as np
import pytest
import sympy
from mpmath import mp, mpf

from tests.variational.exact.oracle import REPORT, close
from variational import Problem, ProblemError, Radar, solve_exact
from variational.exact import MAX_DIGITS, applies


@pytest.mark.parametrize("n", [0.5, 1.25, 2, 3.7, 24])
@pytest.mark.parametrize("radar", [(0.5, 0.25), (0.5, 1e-30), (-3, 1), (5, 1e-9), (3e15, 1e15)])
@pytest.mark.sweep
def test_taut_risk_matches_the_hypergeometric_form(n, radar):
    truth = solve_exact(Problem((0, 0), (2, 0), [(*radar, 3)], exponent=n, max_length=2))
    assert (truth.branch, truth.length, truth.multiplier) == ("segment", 2, mp.inf)
    with mp.workdps(300):
        x, h = map(mpf, radar)
        low, high = (t * mp.hyp2f1(0.5, n / 2, 1.5, -((t / h) ** 2)) for t in (-x, 2 - x))
        assert close(truth.risk, 3 * (high - low) / h**n, 30)


def test_a_limit_between_the_rounded_chord_and_the_true_one_is_taut():
    # Subtracting these ends rounds both sides of the triangle down by almost half a unit.
    for side in np.linspace(1.3, 1.4, 50):
        problem = Problem((-1.1e-16, -1.1e-16), (side, side), [(5, 0)])
        limit = math.nextafter(problem.chord, math.inf)
        with mp.workdps(50):
            if limit < (mpf(side) + 1.1e-16) * mp.sqrt(2):
                break
    else:
        pytest.fail("no such ends were drawn")
    assert solve_exact(problem.replace(max_length=limit)).branch == "segment"


@pytest.mark.parametrize("n", [0.5, 2])
def test_a_radar_on_the_only_path_is_refused(n):
    with pytest.raises(ProblemError, match="radar lies on it; raise max_length"):
        solve_exact(Problem((-1, -1), (2, 2), [(0, 0)], exponent=n, max_length=math.hypot(3, 3)))


@pytest.mark.parametrize("limit", [None, 5, 9])
@pytest.mark.parametrize(("n", "risk"), [(2, "0.1"), (3, "0.015")])
def test_a_radar_in_line_beyond_the_ends(limit, n, risk):
    truth = solve_exact(Problem((7, 9), (4, 5), [(1, 1)], exponent=n, max_length=limit))
    assert (truth.branch, truth.length, truth.multiplier) == ("radial", 5, 0)
    assert close(truth.risk, risk, 30)
    assert truth.points(3).tolist() == [[7, 9], [5.5, 7], [4, 5]]
    assert (truth.kappa, truth.a, truth.C, truth.boundaries) == (None,) * 4


@pytest.mark.parametrize("limit", [None, 0, 3])
def test_start_equal_to_end(limit):
    truth = solve_exact(Problem((1, 2), (1, 2), [(0, 0)], max_length=limit))
    assert (truth.risk, truth.length, truth.multiplier) == (0, 0, 0)
    assert truth.points(3).tolist() == [[1, 2]] * 3


@pytest.mark.parametrize("radars", [[], [(0, 0, 0), (1, 0.25, 0)]])
@pytest.mark.parametrize("limit", [None, 2, 3])
def test_no_radar(radars, limit):
    problem = REPORT.replace(radars=radars, max_length=limit)
    truth = solve_exact(problem)
    assert applies(problem)
    assert (truth.branch, truth.risk, truth.length, truth.multiplier) == ("segment", 0, 2, 0)


def test_coincident_radars_merge_and_keep_their_own_exponent():
    radars = [Radar(0, 0, 0.25, 2), Radar(4, 4, 0), Radar(-0.0, 0, 0.75, 2)]
    problem = REPORT.replace(radars=radars, exponent=7)
    assert applies(problem)
    assert solve_exact(problem).risk == solve_exact(REPORT).risk


@pytest.mark.parametrize(
    "changes",
    [
        {"radars": [(0, 0), (1, 1)]},
        {"radars": [(0, 0, 1, 2), (0, 0, 1, 4)]},
        {"density": 1 + sympy.Symbol("x") ** 2},
    ],
)
def test_other_fields_are_sent_to_solve(changes):
    problem = REPORT.replace(**changes)
    assert not applies(problem)
    with pytest.raises(ProblemError, match="use solve"):
        solve_exact(problem)


@pytest.mark.parametrize("digits", [0, -1, MAX_DIGITS + 1, 10**30, 2.5, "30", True, None])
def test_bad_digits(digits):
    with pytest.raises(ProblemError, match=r"digits is .* from 1 to 1,000"):
        solve_exact(REPORT, digits=digits)


def test_something_other_than_a_problem():
    with pytest.raises(ProblemError, match="give a Problem"):
        solve_exact("field.toml")
