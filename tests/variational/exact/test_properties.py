"""Seeded random problems, and nearly degenerate ones, against independent truth."""

import math

import numpy as np
import pytest
from mpmath import mp

from tests.variational.exact.oracle import REPORT, clairaut, close, polar
from variational import NoOptimum, Problem, solve_exact


def random_problem(seed):
    """Any place, units, σ and exponent, with an active limit."""
    rng = np.random.default_rng(seed)
    unit = 10 ** rng.uniform(-3, 6)
    start, end, radar = unit * (rng.uniform(-3, 3, (3, 2)) + rng.uniform(-100, 100, 2))
    n = 2 if seed % 2 else math.exp(rng.uniform(math.log(0.3), math.log(24)))
    problem = Problem(start, end, [(*radar, 10 ** rng.uniform(-6, 6))], exponent=n)
    try:
        longest = float(solve_exact(problem, digits=1).length)
    except NoOptimum:
        longest = 5 * problem.chord
    share = rng.uniform(0.05, 1) ** 2
    return problem.replace(max_length=problem.chord + share * (longest - problem.chord))


def check_digits(problem, fine_digits):
    """Thirty digits of every number start a finer answer, whose constants solve the problem."""
    truth, finer = solve_exact(problem), solve_exact(problem, digits=fine_digits)
    assert (truth.branch, truth.formula) == (finer.branch, finer.formula)
    assert all(close(truth.constants[k], value, 31) for k, value in finer.constants.items())
    assert close(truth.risk, finer.risk, 31)
    assert close(truth.multiplier, finer.multiplier, 31)
    with mp.workdps(fine_digits + 10):
        angle, length, risk = clairaut(finer)
        assert close(angle, polar(problem).angle, 29)
    assert close(length, problem.max_length, 29)
    assert close(risk, truth.risk, 29)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.sweep
def test_fifty_digits_extend_thirty_and_match_quadrature(seed):
    check_digits(random_problem(seed), 50)


def above_chord(problem):
    return problem.replace(max_length=math.nextafter(problem.chord, math.inf))


def below_free_length(problem):
    free = solve_exact(problem.replace(max_length=None)).length
    return problem.replace(max_length=math.nextafter(float(free), 0))


IN_LINE = Problem((-1, 0), (2, 0), [(0, 0)], max_length=4)
HARD = {
    "a hair above the chord": lambda: above_chord(REPORT),
    "a hair below the free length": lambda: below_free_length(REPORT),
    "the same for n near 1": lambda: below_free_length(REPORT.replace(exponent=1 + 2**-52)),
    "grazing the radar": lambda: above_chord(IN_LINE.replace(exponent=0.5)),
    "almost radial": lambda: above_chord(Problem((1, 1e-6), (3, 0), [(0, 0)])),
    "far away": lambda: above_chord(Problem((0, 0), (1, 0), [(0.3, 1e6)], exponent=4)),
    "at an end": lambda: Problem((1e-14, 1e-14), (-1, 0.5), [(0, 0)], max_length=1.5),
    "in line and vast": lambda: IN_LINE.replace(max_length=1e9),
    "turning at an end": lambda: below_free_length(Problem((1, 0), (1, 1), [(0, 0)])),
    "almost equal radii": lambda: Problem((0.6, 0.8), (-1, 0), [(0, 0)], exponent=3, max_length=2),
}


@pytest.mark.parametrize("name", HARD)
@pytest.mark.long
def test_nearly_degenerate(name):
    check_digits(HARD[name](), 70)


@pytest.mark.parametrize("n", [0.5, 1, 2, 2.25])
@pytest.mark.sweep
def test_either_side_of_the_free_length(n):
    free = solve_exact(REPORT.replace(exponent=n, max_length=None), digits=50)
    tight = solve_exact(below_free_length(free.problem), digits=50)
    loose = solve_exact(free.problem.replace(max_length=float(free.length) * (1 + 2**-52)))
    assert loose.multiplier == 0 < tight.multiplier
    with mp.workdps(60):
        # λ falls linearly to 0, so the risk above the free path's is a triangle's area.
        excess = tight.multiplier * (free.length - tight.length) / 2
        assert close(tight.risk - free.risk, excess, 12)


@pytest.mark.parametrize("n", [0.5, 2, 24])
@pytest.mark.sweep
def test_risk_falls_as_the_root_of_the_first_extra_length(n):
    taut = solve_exact(REPORT.replace(exponent=n, max_length=2))
    truth = solve_exact(above_chord(taut.problem), digits=16)
    with mp.workdps(40):
        assert close(taut.risk - truth.risk, 2 * truth.multiplier * (truth.length - 2), 5)


@pytest.mark.parametrize("seed", range(10, 18))
@pytest.mark.sweep
def test_the_multiplier_is_the_slope_of_the_risk(seed):
    problem = random_problem(seed)
    limit = problem.max_length
    left = solve_exact(problem, digits=40)
    right = solve_exact(problem.replace(max_length=limit * (1 + 1e-14)), digits=40)
    with mp.workdps(50):
        slope = (left.risk - right.risk) / (right.length - left.length)
        assert right.multiplier < slope < left.multiplier
        assert close(slope, (left.multiplier + right.multiplier) / 2, 17)


@pytest.mark.parametrize("n", [0.5, 2, 4])
@pytest.mark.sweep
def test_reversing_mirroring_and_scaling(n):
    truth = solve_exact(REPORT.replace(exponent=n, max_length=2.0625))
    moved = Problem((1032, 1080), (1032, 1016), [(1024, 1024, 3)], exponent=n, max_length=66)
    other = solve_exact(moved)
    with mp.workdps(40):
        assert close(other.risk, 3 * truth.risk * mp.mpf(32) ** (1 - n), 30)
        assert close(other.multiplier, 3 * truth.multiplier / mp.mpf(32) ** n, 30)
    assert np.allclose(other.points(9), 1024 + 32 * truth.points(9)[::-1, ::-1], 0, 1e-12)


def check_points(problem):
    """The points are equally spaced, carry the risk, and bend as (9) requires."""
    truth, radar, n = solve_exact(problem, digits=16), problem.radars[0], problem.exponent
    points = truth.points(4001)
    assert (tuple(points[0]), tuple(points[-1])) == (problem.start, problem.end)
    z = (points - (radar.x, radar.y)) @ (1, 1j)
    steps, step = np.diff(z), float(truth.length) / 4000
    assert np.allclose(abs(steps), step, rtol=1e-4, atol=0)
    density = radar.sigma / abs(z) ** n
    weights = np.r_[1, np.tile((4, 2), 2000)[:-1], 1] * step / 3
    assert weights @ density == pytest.approx(float(truth.risk), rel=1e-5)
    # d/ds((L + λ) z′) = ∇L
    index = radar.sigma / abs(z[1:] / 2 + z[:-1] / 2) ** n + float(truth.multiplier)
    gradient = (-n * density / z.conj())[1:-1]
    residual = np.diff(index * steps / step) / step - gradient
    assert abs(residual).max() < 1e-3 * abs(gradient).max()
    constants = {name: float(value) for name, value in truth.constants.items()}
    if "phi" in constants:
        heading = 4 * z[1] - 3 * z[0] - z[2]
        assert abs(np.angle(heading / z[0])) == pytest.approx(constants["phi"], abs=1e-4)
    if truth.branch == "clairaut":
        assert constants["mu"] * radar.sigma == pytest.approx(float(truth.multiplier), 1e-14, 0)
        turns = [abs(z)[i] for i in (abs(z).argmin(), abs(z).argmax()) if 0 < i < 4000]
        assert turns == pytest.approx([constants["rho_turn"]] if "rho_turn" in constants else [])


@pytest.mark.parametrize("seed", range(20, 40))
@pytest.mark.sweep
def test_points_of_active_paths(seed):
    check_points(random_problem(seed))


@pytest.mark.parametrize("n", [0.5, 1, 1 + 1e-12, 2, 2.2])
@pytest.mark.parametrize("start", [(-0.25, 0.25), (-0.25, 1.75), (1, -9)])
def test_points_of_slack_paths(n, start):
    check_points(REPORT.replace(start=start, exponent=n, max_length=None))


def test_points_lie_on_the_circle_to_rounding():
    points = solve_exact(REPORT.replace(max_length=None)).points(1001) @ (1, 1j)
    centre = 0.75 + 1j
    turns = np.linspace(0, 2 * (math.pi / 4 + math.atan(7)), 1001)
    assert abs(points - centre - (points[0] - centre) * np.exp(-1j * turns)).max() < 2e-14


def test_points_stay_accurate_when_the_radar_is_far_away():
    points = solve_exact(Problem((-1, 0), (1, 0), [(0, -1e12)])).points(5)
    assert np.allclose(points[:, 0], np.linspace(-1, 1, 5), 0, 1e-14)
    assert np.allclose(points[:, 1], (1 - points[:, 0] ** 2) / 1e12, 0, 1e-15)


def test_of_two_mirror_images_the_clockwise_one_is_returned():
    assert solve_exact(IN_LINE).points(3)[1, 1] > 0
    assert solve_exact(IN_LINE.replace(start=(2, 0), end=(-1, 0))).points(3)[1, 1] < 0
