"""A polyline fails only if every path within the rounding of its vertices does."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

from validation import check_path
from validation.cone_program import estimates
from validation.example import EXAMPLE
from validation.feasibility import feasibility
from variational import Problem, solve
from variational.files import read_path

INPUTS = Path(__file__).parents[1] / "inputs"


def length(vertices):
    return np.hypot(*np.diff(vertices, axis=0).T).sum()


def length_passes(vertices, limit, rounding):
    problem = Problem((0, 0), (0, 0), max_length=limit)
    return feasibility(problem, vertices, 0.0, rounding)[1].passed


def last(*arguments):
    *_, estimate = estimates(*arguments)
    return estimate


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.sweep
def test_the_least_value_is_that_of_a_general_solver(seed):
    rng = np.random.default_rng(seed)
    points = np.cumsum(rng.normal(size=(7, 2)) @ [1, 1j] + 1)
    w, g = rng.uniform(0.2, 3, 6), rng.normal(size=(7, 2)) @ [1, 1j] * (seed % 2)

    def value(flat):
        z = flat[:7] + 1j * flat[7:]
        return w @ np.hypot(abs(np.diff(points + 0.3 * z)), 1e-6) + 0.3 * (g.conj() * z).real.sum()

    discs = {"type": "ineq", "fun": lambda flat: 1 - flat[:7] ** 2 - flat[7:] ** 2}
    truth = minimize(
        value, np.zeros(14), constraints=discs, tol=1e-12, options={"maxiter": 999}
    ).fun
    found = last(points, 0.3, w, g)
    assert found.bound <= found.value
    assert (found.bound, found.value) == pytest.approx((truth, truth), abs=3e-5)
    assert abs(found.points - points).max() <= 0.3 * (1 + 1e-12)


@pytest.mark.parametrize("count", [50, 5000])
@pytest.mark.parametrize("reach", [1e-9, 1e-3])
def test_a_zigzag_is_pulled_straight_and_a_circle_inwards(count, reach):
    x = np.linspace(0, 1, count)
    zigzag = last(x + 0.9j * reach * (-1) ** np.arange(count) * (x % 1 > 0), reach)
    assert 1 - 2.01 * reach < zigzag.bound < zigzag.value < 1 - reach
    # A closed polygon's ends are free, so it can lose 2δ more than the inner polygon does.
    circle = last(np.exp(2j * np.pi * x), reach)
    inner = (1 - reach) * 2 * (count - 1) * np.sin(np.pi / (count - 1))
    assert inner - 2.1 * reach < circle.bound - 1e-14 < circle.value < inner + 1e-3 * reach
    for found in (zigzag, circle):
        assert found.value - found.bound < 2e-4 * reach * count


def random_curve(rng):
    t = np.linspace(0, 1, int(10 ** rng.uniform(0.5, 3.5)))
    waves = rng.normal(size=(3, 2)) * rng.choice([0, 0.03, 0.3])
    return np.outer(t, rng.normal(size=2) + 2) + np.sin(np.pi * np.outer(t, [1, 2, 5])) @ waves


def disguised(vertices, rounding, rng):
    """The path with every vertex moved by up to `rounding`, in the ways that add most length."""
    yield (vertices / (rounding * 2**0.5)).round() * rounding * 2**0.5
    side = (-1.0) ** np.arange(len(vertices))[:, None] * [0.6, -0.8]
    yield vertices + rounding * side
    dwelling = vertices.repeat(1 + 300 * (rng.random(len(vertices)) < 3 / len(vertices)), axis=0)
    angles = rng.uniform(0, 2 * np.pi, len(dwelling))
    yield dwelling + rounding * np.column_stack([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.sweep
def test_rounding_never_fails_a_feasible_path_nor_passes_a_long_one(seed):
    rng = np.random.default_rng(seed)
    vertices, rounding = random_curve(rng), 10 ** rng.uniform(-7, -2)
    # Length is convex in the vertices, so moving each by 2δ saves no more than this.
    tangents = np.diff(vertices, axis=0) / np.hypot(*np.diff(vertices, axis=0).T)[:, None]
    saving = 2 * rounding * (2 + length(tangents))
    for shown in disguised(vertices, rounding, rng):
        assert length_passes(shown, length(vertices), rounding * (1 + 1e-6))
        assert not length_passes(shown, length(vertices) - 1.01 * saving, rounding)


@pytest.mark.parametrize(
    ("name", "problem", "rounding"),
    [
        ("int-grid-182.csv", Problem.load(INPUTS / "int-grid.toml"), 0.5),
        ("over-limit-3dp.csv", EXAMPLE, 1e-3),
        ("dwell-default.csv", EXAMPLE, None),
    ],
)
def test_samples_that_are_too_long(name, problem, rounding):
    verdict = check_path(problem, read_path(INPUTS / name), rounding=rounding)
    assert not verdict.feasible
    (reason,) = verdict.reasons
    assert reason.startswith("length")
    assert "--rounding" not in reason


def hint(verdict):
    return float(re.search(r"--rounding (\S+)", verdict.reasons[0])[1])


def test_the_sample_with_four_decimals_is_told_its_rounding():
    vertices = read_path(INPUTS / "optimum-4dp.csv")
    rounding = hint(check_path(EXAMPLE, vertices))
    assert 0.5e-4 * 2**0.5 <= rounding <= 1e-4
    assert check_path(EXAMPLE, vertices, rounding=rounding).passed


PROBLEMS = [
    EXAMPLE,
    EXAMPLE.replace(max_length=None),
    EXAMPLE.replace(max_length=2.05),
    Problem((-1, 0), (1, 0), [(0, 0.3), (0.5, -0.4, 2), (-0.4, -0.2)], exponent=4, max_length=2.6),
]


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize(
    "store", [lambda v: v.round(2), lambda v: v.round(3), np.vectorize(lambda v: float(f"{v:.3g}"))]
)
@pytest.mark.sweep
def test_the_optimum_passes_at_the_rounding_that_it_is_told(problem, store):
    vertices = store(solve(problem).points(3000))
    first = check_path(problem, vertices)
    assert first.excess > 0.01
    verdict = check_path(problem, vertices, rounding=hint(first))
    assert verdict.passed, verdict.reasons


def test_zigzags_excuse_no_risk_that_the_path_itself_has():
    worse = solve(EXAMPLE.replace(max_length=2.9))
    share = worse.risk / solve(EXAMPLE).risk - 1
    for shown in disguised(worse.points(2000), 1e-3, np.random.default_rng(0)):
        assert not check_path(EXAMPLE, shown, rounding=1e-3, tolerance=0.7 * share).passed
        assert check_path(EXAMPLE, shown, rounding=1e-3, tolerance=1.1 * share).passed
