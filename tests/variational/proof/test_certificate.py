"""The bound within a route, in metrics whose distances are known.

For one radar and n = 2, w = 1/z is an isometry onto the plane, and a radar very far off gives the
plane itself. The bound is exact for a curve whose image is convex and symmetric, so any error in
its favour shows.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
import sympy
from scipy.interpolate import make_interp_spline

from tests.variational.proof.truth import FLAT, A, B, arc, polyline
from variational import Disc, Polygon, Problem, solve_exact
from variational.field.curve import Curve, Touch
from variational.field.risk import Field
from variational.proof import certificate
from variational.proof.certificate import route_bound

RADAR = 0.2 - 0.5j
ONE = Problem(A, B, [(RADAR.real, RADAR.imag)])
LEAST = 2 / abs((1 + RADAR) * (1 - RADAR))


def bound(problem, curve, multiplier=0.0):
    """The bound in the problem's own units. Its ends are A and B."""
    field = Field.of(problem)
    unit, max_extra = field.frame.risk_unit, field.frame.max_extra(problem.max_length)
    return route_bound(field, curve, multiplier / unit, max_extra) * unit


def smooth(z):
    """The curve through points that are evenly spaced along it."""
    spline, t = make_interp_spline(np.arange(len(z)), z, 5), np.arange(len(z))
    velocity = spline(t, 1)
    curvatures = (spline(t, 2) / velocity).imag / abs(velocity)
    return Curve.through(z, np.unwrap(np.angle(velocity)), curvatures)


def flat(**shapes):
    return Problem(A, B, FLAT, **shapes)


def bent(turning):
    """The curve whose image is an arc of a circle that turns by this much."""
    first, last = 1 / (-1 - RADAR), 1 / (1 - RADAR)
    t = np.linspace(0, 1, 801)
    w = first + (last - first) * np.expm1(1j * turning * t) / np.expm1(1j * turning)
    rate = (last - first) * 1j * turning * np.exp(1j * turning * t) / np.expm1(1j * turning)
    velocity = -rate / w**2
    bend = 1j * turning - 2 * rate / w
    return Curve.through(RADAR + 1 / w, np.unwrap(np.angle(velocity)), bend.imag / abs(velocity))


@pytest.mark.parametrize("turning", [0.01, 0.3, 1.0, 2.5])
def test_without_its_margin_the_bound_is_exact(monkeypatch, turning):
    monkeypatch.setattr(certificate, "TURNING_MARGIN", 1.0)
    assert bound(ONE, bent(turning)) == pytest.approx(LEAST, rel=1e-5 * turning**2)


@pytest.mark.parametrize("turning", [0.01, 1.0, -0.5])
def test_the_margin_in_use_is_on_the_safe_side(turning):
    assert 1 - turning**2 / 8 < bound(ONE, bent(turning)) / LEAST < 1 - turning**2 / 100


@pytest.mark.parametrize("height", [1e-3, 0.3, 2.0])
@pytest.mark.parametrize("pieces", [1, 7])
def test_a_kink_counts_in_full_and_in_its_place(height, pieces):
    assert 2 - 1e-11 < bound(flat(), polyline(1j * height, pieces=pieces)) <= 2


@pytest.mark.parametrize("seed", range(5))
def test_no_curve_at_any_multiplier_bounds_the_closed_form_too_high(seed):
    rng = np.random.default_rng(seed)
    exponent, limit = rng.choice([0.5, 1, 2, 5]), rng.uniform(2.05, 3)
    problem = Problem(A, B, [(rng.uniform(-0.5, 0.5), -0.3)], exponent=exponent, max_length=limit)
    exact, bounds = solve_exact(problem, digits=16), []
    z = exact.points(200) @ [1, 1j]
    for size in 10 ** rng.uniform(-6, -1, 30):
        wave = size * np.sin(rng.integers(1, 6) * np.linspace(0, np.pi, 200))
        multiplier = float(exact.multiplier) * (1 + size * rng.normal())
        bounds.append(bound(problem, smooth(z + 1j * wave), multiplier))
    assert 0.999 * exact.risk < max(bounds) <= exact.risk


@pytest.mark.parametrize("exponent", [3, 6, 12])
def test_the_error_of_quadrature_is_taken_off(exponent):
    # The chord is radial, and so has no turning. Its one piece is as long as is trusted.
    least = (1.01 ** (1 - exponent) - 3.01 ** (1 - exponent)) / (exponent - 1)
    problem = Problem(A, B, [(-2.01, 0)], exponent=exponent)
    assert 0 < bound(problem, polyline()) <= least
    assert least * (1 - 1e-9) < bound(problem, polyline(pieces=500)) <= least


def test_a_piece_too_long_for_its_quadrature_gives_no_bound():
    assert bound(ONE, polyline()) == -math.inf
    assert bound(flat(), arc(0, 1, math.pi, 0, pieces=1)) == -math.inf


@pytest.mark.parametrize(("limit", "share"), [(6, -math.inf), (30, 0.1), (100, 0.5)])
def test_a_curve_at_a_multiplier_bounds_paths_of_any_length(limit, share):
    # With no limit the infimum is 2/3, by way of infinity. This curve is the best of its length.
    problem = Problem(A, B, [(0, 0)], exponent=4)
    exact = solve_exact(problem.replace(max_length=limit), digits=16)
    curve = smooth(exact.points(20 * limit) @ [1, 1j])
    assert share < bound(problem, curve, float(exact.multiplier)) / (2 / 3) < 1


def over_the_disc(radius):
    """The string over a circle about the origin, and its length."""
    angle = math.acos(radius)
    top = arc(0, radius, math.pi - angle, angle)
    legs = [Curve.polyline(np.array(z)) for z in ((-1, top.nodes[0]), (top.nodes[-1], 1))]
    length = 2 * math.sqrt(1 - radius**2) + radius * (math.pi - 2 * angle)
    return Curve.joined([legs[0], top, legs[1]], ()), length


@pytest.mark.parametrize("gap", [0, 4e-9])
def test_turning_along_a_disc_is_forgiven_but_any_gap_is_charged(gap):
    least = over_the_disc(0.5)[1]
    found = bound(flat(keep_out=Disc(0, 0, 0.5)), over_the_disc(0.5 + gap)[0])
    assert least - 1e-11 < found <= least


@pytest.mark.parametrize("width", [1, 0.1, 1e-4])
@pytest.mark.parametrize("gap", [0, 1e-13, 1e-7])
def test_so_is_a_kink_at_a_corner_however_sharp(width, gap):
    problem = flat(keep_out=Polygon([(0, 2), (-width, -1), (width, -1)]))
    assert (
        2 * math.sqrt(5) - 1e-11 - gap
        < bound(problem, polyline(1j * (2 + gap)))
        <= 2 * math.sqrt(5)
    )


def test_turning_away_from_a_wall_is_not_forgiven():
    # Along the inside of a fence, into a nook of one, and out to the tip of an obstacle.
    tip = Polygon([(0, 1), (1, 3), (-1, 3)])
    for problem, curve in (
        (flat(keep_in=Disc(0, 0, 1)), arc(0, 1, math.pi, 0)),
        (flat(keep_in=Polygon([(0, 1), (-2, -1), (2, -1)])), polyline(1j)),
        (flat(keep_out=tip), polyline(1j)),
    ):
        assert 1 < bound(problem, curve) <= 2


def test_a_contact_that_the_curve_only_claims_is_not_forgiven():
    claimed = replace(over_the_disc(0.5)[0], touches=(Touch(1, 101, 1, 0),))
    assert 1.8 < bound(flat(keep_out=Disc(0, 0, 0.4)), claimed) <= over_the_disc(0.4)[1]


def test_a_curve_that_trespasses_gives_no_bound():
    # Above the radar it would be charged for a dearer route than any that the region has.
    problem = Problem(A, B, [(0, 0.5)], keep_in=Polygon.box(-2, -2, 2, 0.3))
    curve = arc(0, 1, math.pi, 0)
    assert bound(problem.replace(keep_in=()), curve) > 0
    assert bound(problem, curve) == -math.inf


@pytest.mark.parametrize("jump", [1e-9, 1e-7, 0.1])
def test_a_curve_that_jumps_back_gains_nothing_by_it(jump):
    parts = [Curve.polyline(np.array(z, dtype=complex)) for z in ((-1, jump), (0, 1))]
    assert bound(flat(), Curve.joined(parts, ())) <= 2


def test_there_is_no_bound_where_the_curvature_may_be_positive():
    # The chord over the top of a hill is stationary, but not the best.
    x, y = sympy.symbols("x y")
    hill = Problem(A, B, FLAT, density=9 * sympy.exp(-9 * (x**2 + y**2)))
    assert bound(hill, polyline(pieces=50)) == -math.inf


@pytest.mark.parametrize("multiplier", [-0.5, math.nan, math.inf])
def test_nor_at_a_multiplier_that_is_no_price(multiplier):
    assert bound(flat(max_length=3), polyline(), multiplier) == -math.inf
