"""n = 2: the Jacobi formulas, and the boundaries between them."""

import math

import pytest
from mpmath import mp

from tests.variational.exact.oracle import REPORT, close, polar, radius
from variational import Problem, solve_exact

ENDS = [((-0.25, 0.25), (1.75, 0.25)), ((-3, -1), (0.5, -1.5)), ((2, 1), (-1, -0.5))]


def limits(problem):
    """One limit on each branch."""
    low, high = map(float, solve_exact(problem.replace(max_length=problem.chord * 9)).boundaries)
    return {"outer": (problem.chord + low) / 2, "crossing": (low + high) / 2, "inner": high * 1.01}


@pytest.mark.parametrize("branch", ["outer", "crossing", "inner"])
@pytest.mark.parametrize("ends", [*ENDS, *(pair[::-1] for pair in ENDS)])
@pytest.mark.sweep
def test_formula_meets_the_ends_and_satisfies_system_9(ends, branch):
    start, end = ((x + 8, y - 4) for x, y in ends)
    problem = Problem(start, end, [(8, -4, 2.5)])
    truth = solve_exact(problem.replace(max_length=limits(problem)[branch]))
    assert truth.branch == branch
    with mp.workdps(40):
        where, rho = polar(problem), radius(truth)
        assert all(close(rho(p), r, 28) for p, r in zip(where.psi, where.rho, strict=True))
        # Across the path, (9) says that curvature × (L + λ) is the normal derivative of L.
        r, slope, bend = mp.diffs(rho, (where.psi[0] + 2 * where.psi[1]) / 3, 2)
        speed = mp.hypot(r, slope)
        curvature = (r**2 + 2 * slope**2 - r * bend) / speed**3
        assert close(curvature * (2.5 / r**2 + truth.multiplier), 5 / (r**2 * speed), 27)


def test_the_reports_boundaries():
    assert [f"{limit:.3f}" for limit in solve_exact(REPORT).boundaries] == ["2.085", "3.156"]


@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize(
    ("which", "names"), [(0, ["outer", "crossing"]), (1, ["crossing", "inner"])]
)
@pytest.mark.sweep
def test_risk_is_continuous_and_convex_across_a_boundary(ends, which, names):
    problem = Problem(*ends, [(0, 0)], max_length=99)
    boundary = solve_exact(problem).boundaries[which]
    below = float(boundary) if float(boundary) < boundary else math.nextafter(float(boundary), 0)
    left, right = (
        solve_exact(problem.replace(max_length=limit), digits=45)
        for limit in (below, math.nextafter(below, math.inf))
    )
    assert [left.branch, right.branch] == names
    with mp.workdps(60):
        slope = (left.risk - right.risk) / (right.length - left.length)
        assert right.multiplier < slope < left.multiplier
        assert close(slope, (left.multiplier + right.multiplier) / 2, 24)
        assert 0 < 1 - left.kappa < 1e-6
        assert 0 < 1 - right.kappa < 1e-6
    # Few digits must not blur the side.
    assert [solve_exact(s.problem, digits=1).branch for s in (left, right)] == names


def test_with_equal_radii_the_boundaries_meet_in_an_arc_round_the_radar():
    problem = Problem((-1, 0), (1, 0), [(0, 0)], max_length=math.pi)
    truth = solve_exact(problem)
    with mp.workdps(40):
        assert all(close(boundary, mp.pi, 30) for boundary in truth.boundaries)
        assert close(truth.risk, 2 * mp.pi - math.pi, 30)
    assert truth.branch == "outer"
    assert solve_exact(problem.replace(max_length=math.nextafter(math.pi, 4))).branch == "inner"
