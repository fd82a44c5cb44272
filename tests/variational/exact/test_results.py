"""Results as callers use them: arithmetic, printing, pickling and threads."""

import copy
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest

from tests.variational.exact.oracle import REPORT, close
from variational import ProblemError, solve_exact


@pytest.fixture(scope="module")
def truth():
    return solve_exact(REPORT, digits=22)


def test_numbers_are_mpf_and_keep_their_digits(truth):
    numbers = [truth.risk, truth.length, truth.multiplier, truth.kappa, *truth.boundaries]
    assert all(isinstance(number, mpmath.mpf) for number in numbers)
    with mpmath.workdps(40):
        expected = mpmath.mpf("3.32566344695458860611") - 3.3256634469545886
    assert expected != 0
    assert abs(truth.risk - 3.3256634469545886 - expected) < 1e-20
    assert abs(mpmath.mpf(3.3256634469545886) - truth.risk + expected) < 1e-20


def test_printing(truth):
    assert str(truth.risk) == f"{truth.risk}" == "3.32566344695458860611"
    assert f"{truth.risk:.19f} {truth.risk:8.3g}" == "3.3256634469545886061     3.33"
    assert "risk=mpf('3.32566344695458860611')" in repr(truth)
    assert f"{solve_exact(REPORT.replace(max_length=2)).multiplier:.3f}" == "inf"
    assert f"{solve_exact(REPORT.replace(max_length=9)).multiplier:.1e}" == "0.0e+00"


def test_few_digits_still_give_the_right_double():
    rough = solve_exact(REPORT, digits=3)
    assert (str(rough.risk), float(rough.risk), rough.length) == ("3.33", 3.3256634469545886, 3.2)


def test_many_digits():
    assert close(solve_exact(REPORT, digits=120).C, solve_exact(REPORT, digits=150).C, 120)


@pytest.mark.parametrize("limit", [2, 3.2, None])
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies_lose_nothing(limit, clone):
    truth = solve_exact(REPORT.replace(max_length=limit))
    before = clone(truth)
    points = truth.points(7)
    for other in (before, clone(truth)):
        assert (repr(other), other.risk) == (repr(truth), truth.risk)
        assert other.constants == truth.constants
        assert np.array_equal(other.points(7), points)


def test_the_global_precision_is_neither_read_nor_changed(truth):
    with mpmath.workprec(7):
        other = solve_exact(REPORT, digits=22)
        points = other.points(5)
        assert mpmath.mp.prec == 7
    assert (other.risk, other.constants) == (truth.risk, truth.constants)
    assert np.array_equal(points, truth.points(5))


@pytest.mark.long
def test_threads_get_the_answers_of_a_single_thread():
    def job(digits):
        truth = solve_exact(REPORT.replace(exponent=2 + digits % 2), digits=digits)
        return truth.risk, truth.multiplier, truth.points(5).tolist()

    digits, interval = [10, 21, 44, 35], sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(job, digits))
    finally:
        sys.setswitchinterval(interval)
    assert together == list(map(job, digits))


@pytest.mark.parametrize("count", [1, -5, 2.0, 10**12])
def test_bad_point_counts(truth, count):
    with pytest.raises(ProblemError, match="count is"):
        truth.points(count)


def test_two_points_are_the_ends(truth):
    assert truth.points(2).tolist() == [[-0.25, 0.25], [1.75, 0.25]]


def test_notebooks_show_the_formula_and_every_digit(truth):
    html = truth._repr_html_()
    assert all(text in html for text in ("inner", truth.formula, str(truth.C), str(truth.risk)))
