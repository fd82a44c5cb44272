"""The quadrature and the distances on which every verdict rests, against closed forms."""

import math

import numpy as np
import pytest
import sympy
from scipy.spatial.distance import directed_hausdorff

from validation.geometry import distances_to, hausdorff
from validation.remeasure import measure_polyline, measure_trajectory
from variational import Problem, solve

CHORD = np.array([(-1.0, 0.0), (1.0, 0.0)])


@pytest.mark.parametrize("gap", [3.0, 0.1, 1e-6])
@pytest.mark.parametrize(
    ("exponent", "primitive"),
    [
        (1, lambda t, h: math.asinh(t / h)),
        (2, lambda t, h: math.atan(t / h) / h),
        (3, lambda t, h: t / (h * h * math.hypot(t, h))),
    ],
)
def test_segment_past_a_radar(gap, exponent, primitive):
    found = measure_polyline(Problem(*CHORD, [(0.3, gap, 2)], exponent=exponent), CHORD)
    assert found.risk == pytest.approx(2 * (primitive(0.7, gap) - primitive(-1.3, gap)), rel=1e-9)
    assert found.length == 2
    assert gap <= found.clearance < 1.2 * gap


def test_density_near_its_pole():
    ends = np.array([(0, 1e-6), (0, 1)])
    problem = Problem(*ends, density=1 / sympy.Symbol("y"))
    assert measure_polyline(problem, ends).risk == pytest.approx(math.log(1e6), rel=1e-9)


def test_repeated_vertices_add_nothing():
    problem = Problem(*CHORD, [(0, 1)])
    assert measure_polyline(problem, CHORD[[0, 0, 1, 1]]).risk == pytest.approx(math.pi / 2)


def test_smooth_path_on_the_circle():
    problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)])
    angle = math.pi / 4 + math.atan(7)
    found = measure_trajectory(problem, solve(problem))
    assert found.risk == pytest.approx(3.2, rel=1e-7)
    assert found.length == pytest.approx(2 * angle / math.sin(angle), rel=1e-7)


def test_distance_to_a_polyline():
    points = np.array([(0, 2), (4, 4), (-1, 0.0)])
    assert distances_to(points, CHORD[[0, 0, 1]]) == pytest.approx([2, 5, 0])


@pytest.mark.parametrize("seed", range(3))
def test_hausdorff_against_dense_samples(seed):
    first, second = np.random.default_rng(seed).normal(size=(2, 4, 2))
    a, b = (np.linspace(v[:-1], v[1:], 1500).reshape(-1, 2) for v in (first, second))
    truth = max(directed_hausdorff(a, b)[0], directed_hausdorff(b, a)[0])
    assert hausdorff(first, second) == pytest.approx(truth, rel=0.01)
