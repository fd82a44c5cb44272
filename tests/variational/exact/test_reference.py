"""Known values: the reference cases, the report's example, and closed forms."""

import math

import pytest
from mpmath import mp, mpf

from tests.reference import problem_of, rows
from tests.variational.exact.oracle import REPORT, close, polar, radius
from variational import NoOptimum, Problem, solve_exact


@pytest.mark.parametrize("row", rows("one-radar"), ids=lambda row: row["name"])
@pytest.mark.sweep
def test_reference_case(row):
    truth = solve_exact(problem_of(row), digits=25)
    assert close(truth.risk, row["risk"], 20)
    assert float(truth.multiplier) == pytest.approx(row["multiplier"], rel=1e-11)
    assert truth.length == row["max_length"]
    assert truth.branch == row.get("branch", "clairaut")


def test_the_reports_example():
    truth = solve_exact(REPORT)
    assert float(truth.risk) == 3.3256634469545886
    assert f"{truth.kappa:.6f} {truth.a:.6f} {truth.C:.4f}" == "0.737800 0.941362 2.2380"
    with mp.workdps(40):
        assert close(truth.multiplier, truth.kappa * (truth.a / (1 + truth.kappa)) ** 2, 30)


@pytest.mark.parametrize("limit", [None, 5.6, 1e9])
def test_the_reports_circle(limit):
    truth = solve_exact(REPORT.replace(max_length=limit), digits=40)
    assert (truth.branch, truth.kappa, truth.multiplier) == ("circle", 0, 0)
    assert close(truth.risk, "3.2", 40)
    with mp.workdps(50):
        angle = mp.pi / 4 + mp.atan(7)
        assert close(truth.length, 2 * angle / mp.sin(angle), 40)
        assert close(truth.a, mp.sin(angle) / 2, 40)
    assert abs(solve_exact(REPORT.replace(max_length=5.5357)).C - truth.C) < 1e-4


def test_a_circle_whose_phase_is_exactly_zero():
    assert solve_exact(Problem((-1, 1), (1, 1), [(0, 0)])).C == 0


def test_exponent_one_gives_a_spiral():
    truth = solve_exact(Problem((1, 0), (0, 2), [(0, 0, 3)], exponent=1))
    with mp.workdps(40):
        diagonal = mp.hypot(mp.ln(2), mp.pi / 2)
        assert close(truth.risk, 3 * diagonal, 30)
        assert close(truth.length, diagonal / mp.ln(2), 30)


def test_a_limit_exactly_equal_to_the_free_length():
    # For n = 3/2 the ends map to the legs of a 3-4-5 triangle, and the free length is 70.
    problem = Problem((9, 0), (-16, 0), [(0, 0)], exponent=1.5, max_length=70)
    truth = solve_exact(problem)
    assert (truth.branch, truth.multiplier) == ("conformal", 0)
    assert close(truth.length, 70, 30)
    assert solve_exact(problem.replace(max_length=math.nextafter(70, 0))).multiplier > 0


@pytest.mark.parametrize("n", [0.01, 0.5, 1 - 2**-53, 1, 1 + 2**-52, 1.5, 2, 2.4])
@pytest.mark.parametrize("start", [(-0.25, 0.25), (3, -1), (-0.25, 1.75)])
@pytest.mark.sweep
def test_slack_formula_gives_the_ends_length_and_risk(n, start):
    truth = solve_exact(REPORT.replace(start=start, exponent=n, max_length=None), digits=45)
    with mp.workdps(45):
        ends, rho = polar(truth.problem), radius(truth)
        assert all(close(rho(p), r, 25) for p, r in zip(ends.psi, ends.rho, strict=True))

    def both(psi):  # ds = ρ^(2−n) dΨ/a and dR = ρ^(−n) ds, as one complex number
        with mp.workdps(45):
            r = rho(psi)
            return mp.mpc(r ** (2 - mpf(n)), r ** (2 - 2 * mpf(n))) / truth.a

    with mp.workdps(22):
        total = mp.quad(both, mp.linspace(*sorted(ends.psi), 5), method="gauss-legendre")
    assert close(truth.length, total.real, 19)
    assert close(truth.risk, total.imag, 19)


@pytest.mark.parametrize(
    ("end", "n", "infimum"),
    [((-2, 0), 2, 3 / 2), ((0, 2), 3, 5 / 8), ((1, 1), 5, 5 / 16), ((-1, 1), 3, 3 / 4)],
)
@pytest.mark.sweep
def test_no_optimum_from_the_critical_angle_on(end, n, infimum):
    problem = Problem((1, 0), end, [(0, 0, 4)], exponent=n)
    with pytest.raises(NoOptimum, match="set max_length") as caught:
        solve_exact(problem)
    assert caught.value.infimum == 4 * infimum
    assert 0 < solve_exact(problem.replace(max_length=1e3), digits=5).risk - 4 * infimum < 1e-4


def test_an_optimum_exists_a_hair_inside_the_critical_angle():
    truth = solve_exact(Problem((1, 0), (-2, 1e-200), [(0, 0)]))
    with mp.workdps(40):
        assert close(truth.length, 6 * mp.pi / mpf(1e-200), 30)
    assert solve_exact(Problem((1, 0), (0, 2), [(0, 0)], exponent=3 - 2**-51)).length > 1e7


def test_a_vast_limit_approaches_the_infimum_from_above():
    truth = solve_exact(Problem((1, 0), (-2, 0), [(0, 0)], max_length=1e9))
    with mp.workdps(40):
        # Nearly a circle of length l, whose image in w misses the origin by h = π/l. That adds
        # h²(ρ₁ + ρ₂)/2 to the risk.
        excess = 1.5 * (mp.pi / 1e9) ** 2
        assert close(truth.risk - 1.5, excess, 8)
        assert close(truth.multiplier, 2 * excess / 1e9, 8)


def test_the_printed_phase_belongs_to_an_angle_measured_from_the_y_axis():
    truth = solve_exact(REPORT)
    assert round(float(truth.C + mp.pi / 2 / (1 + truth.kappa)), 4) == 3.1419
