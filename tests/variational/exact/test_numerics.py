"""The root finder, the quadrature and the confirmation of digits, above all when they fail."""

import pytest

from tests.variational.exact.oracle import REPORT
from variational import ConvergenceError, solve_exact
from variational.exact.clenshaw_curtis import fixed, floating, resolve, totals
from variational.exact.elliptic import Elliptic
from variational.exact.precision import Answer, confirmed, context
from variational.exact.roots import find_root


@pytest.fixture
def ctx():
    with context().workprec(160):
        yield context()


@pytest.mark.parametrize("guess", [-500, 0, 2.9999, 800])
@pytest.mark.parametrize("slope", [1e-9, 1, 1e9])
def test_roots_are_found_from_any_guess(ctx, guess, slope):
    root, _ = find_root(lambda x: ctx.atan(x**3 - 27), ctx.mpf(guess), slope, 1e-40)
    assert abs(root - 3) < 1e-40


@pytest.mark.parametrize("function", [lambda x: 1 + 0 * x, lambda x: (x > 1) - 0.5 + 0 * x])
def test_no_root_is_an_error(ctx, function):
    with pytest.raises(ConvergenceError):
        find_root(function, ctx.zero, 1, 1e-20)


def test_quadrature_resolves_a_narrow_peak(ctx):
    def integrand(t):
        return fixed(1 / (1 + (10**6 * floating(t)) ** 2)), fixed(ctx.exp(floating(t)))

    peak, smooth = map(floating, totals(resolve(integrand, [0, fixed(1)], 110)))
    assert abs(peak * 10**6 / ctx.atan(10**6) - 1) < 1e-32
    assert abs(smooth / (ctx.e - 1) - 1) < 1e-32


def test_quadrature_of_noise_is_an_error(ctx, monkeypatch):
    monkeypatch.setattr("variational.exact.clenshaw_curtis._MAX_PANELS", 50)
    with pytest.raises(ConvergenceError):
        resolve(lambda t: (fixed(1) + (pow(t, 3, 1009) << 120),), [0, fixed(1)], 100)


def test_precision_rises_until_an_ill_conditioned_constant_settles(ctx):
    def run(bits):
        return Answer("", "", ctx.one, ctx.one, ctx.one, {"C": 1 + ctx.ldexp(1, 300 - bits)})

    assert abs(confirmed(run, 100).constants["C"] - 1) < 2.0**-100


def test_digits_that_never_settle_are_an_error(ctx):
    with pytest.raises(ConvergenceError, match="not confirmed"):
        confirmed(lambda bits: Answer("", "", ctx.one, ctx.one, ctx.mpf(bits)), 100)


@pytest.mark.long
def test_integrals_that_lose_digits_give_an_error_and_no_answer(monkeypatch):
    exact = Elliptic.length_and_risk
    monkeypatch.setattr(Elliptic, "length_and_risk", lambda self: list(map(float, exact(self))))
    monkeypatch.setattr("variational.exact.active._MARGINS", (8, 16))
    with pytest.raises(ConvergenceError):
        solve_exact(REPORT)
