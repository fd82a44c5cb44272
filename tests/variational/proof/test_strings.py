"""The exact arguments for a uniform L and a taut limit, against brute force and closed forms."""

import math

import numpy as np
import pytest
import sympy
from scipy.integrate import quad

from benchmarks.campaign import turned_round
from benchmarks.typed import occupancy, touching
from benchmarks.visibility import Visibility
from tests.variational.proof.truth import A, B
from variational import Disc, Polygon, Problem, ProblemError, path_risk
from variational.field.risk import Field
from variational.proof.strings import among_strings

x, y = sympy.symbols("x y")
BOX = Problem((-5, 0), (5, 0), [(4.7, 0.6), (-2.4, -2.6)], keep_out=Polygon.box(-2, -4, 2, 4))


def bound(problem):
    field = Field.of(problem)
    return among_strings(problem, field, 1e-10).lower_bound * field.frame.risk_unit


def typed(seed):
    """A problem among polygons at whole numbers, with its visibility graph."""
    rng = np.random.default_rng(seed)
    while True:
        try:
            problem = (occupancy if seed % 2 else touching)(rng)
        except ProblemError:
            continue
        if all(isinstance(shape, Polygon) for shape in problem.keep_in + problem.keep_out):
            radars = rng.uniform(-1, 8, (3, 2))
            problem = problem.replace(radars=radars, density=None, max_length=None)
            return problem, Visibility(problem)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.sweep
def test_among_polygons_that_touch_the_bounds_are_a_visibility_graphs(seed):
    problem, graph = typed(seed)
    shortest = graph.shortest()
    for version, least in (
        (problem.replace(radars=(), density=3), 3 * shortest),
        (problem.replace(max_length=shortest), graph.least_risk(shortest)),
    ):
        turned = turned_round(version, seed)
        if shortest == pytest.approx(problem.chord):  # which a limit must not exceed by rounding
            turned = turned.replace(max_length=turned.chord)
        for each in (version, turned):
            assert least * (1 - 1e-9) < bound(each) <= least * (1 + 1e-13)


@pytest.mark.parametrize(
    ("shapes", "least"),
    [
        ([Disc(0, 0, 0.5)], math.sqrt(3) + math.pi / 6),
        ([Disc(0, 0, 0.5)] * 2, math.sqrt(3) + math.pi / 6),
        ([Disc(0, 0, 1)], math.pi),
        # A spike touches the short way round the disc, so the string must take the long one.
        (
            [Disc(0, -0.75, 1.25), Polygon([(0.35, 0.45), (0.4, 9), (0.3, 9)])],
            1.25 * (2 * math.pi - 2 * math.atan(4 / 3)),
        ),
        ([Disc(0, -0.75, 1.25), Disc(0, 5.5, 5)], 1.25 * (2 * math.pi - 2 * math.atan(4 / 3))),
        # So does a thin wall that pierces it, away from every node and from the middle of the arc.
        (
            [Disc(0, -0.75, 1.25), Polygon.box(0.3, 0, 0.31, 9)],
            1.25 * (2 * math.pi - 2 * math.atan(4 / 3)),
        ),
        ([Polygon.box(0, -1, 1e-13, 1)], 2 * math.sqrt(2)),
    ],
)
def test_the_shortest_way_in_closed_form(shapes, least):
    assert least * (1 - 1e-12) < bound(Problem(A, B, density=1, keep_out=shapes)) <= least


@pytest.mark.parametrize(
    "density", [None, 2 + sympy.sin(3 * x) * y, sympy.Piecewise((9, y > 0.7), (1, True))]
)
def test_arcs_that_tie_are_judged_along_themselves(density):
    # Their chords are the same, and the radar near that is far from the lower arc.
    problem = Problem(A, B, [(0.3, 0.1), (0, -3, 5)], density=density, keep_out=Disc(0, 0, 1))
    own = sympy.lambdify((x, y), density or 0)

    def rate(angle):
        z = np.exp(1j * angle)
        return abs(z - 0.3 - 0.1j) ** -2 + 5 * abs(z + 3j) ** -2 + own(z.real, z.imag)

    jumps = [math.asin(0.7), math.pi - math.asin(0.7)]
    least = min(quad(rate, 0, math.pi, points=jumps)[0], quad(rate, -math.pi, 0)[0])
    assert least * (1 - 1e-9) < bound(problem.replace(max_length=math.pi)) <= least * (1 + 1e-13)


@pytest.mark.parametrize("hair", [2e-13, 1e-12, 4e-12])
@pytest.mark.parametrize("as_density", [False, True])
def test_a_hair_of_slack_is_allowed_for(hair, as_density):
    # The last leg, from (2, −4), is bent by a triangle that uses up half the slack.
    problem = BOX.replace(max_length=14 + hair)
    apex = 3.5 - 2j + (0.8 - 0.6j) * math.sqrt(2.5 * hair / 2)
    corners = np.array([-5, -2 - 4j, 2 - 4j, apex, 5])
    vertices = np.column_stack([corners.real, corners.imag])
    bent = path_risk(problem, vertices)
    assert bent < path_risk(problem, vertices[[0, 1, 2, 4]]) * (1 - 1e-8)
    if as_density:
        terms = (1 / ((x - r.x) ** 2 + (y - r.y) ** 2) for r in problem.radars)
        problem = problem.replace(radars=(), density=sum(terms))
    assert bent * (1 - (3e-3 if as_density else 3e-5)) < bound(problem) < bent


def test_a_far_fence_does_not_make_a_limit_taut():
    for shapes, least in (((), 2.0), (Disc(0, 0, 0.5), math.sqrt(3) + math.pi / 6)):
        problem = Problem(A, B, [(0, 0.6)], keep_in=Disc(0, 0, 9e5), keep_out=shapes)
        assert problem.replace(max_length=least).taut
        loose = problem.replace(max_length=least + 1e-9)
        assert not loose.taut
        assert among_strings(loose, Field.of(loose), 1e-8) is None


def test_a_sampled_density_gives_no_bound():
    assert bound(Problem(A, B, density=2 + sympy.besselj(0, x), max_length=2)) == 0
