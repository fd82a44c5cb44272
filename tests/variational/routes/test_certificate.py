"""The lemma within a route, against a metric in which distances are known.

For one radar and n = 2, w = 1/z is an isometry onto the plane. The bound is then exact for a curve
whose image is convex and symmetric, so any error in its favour shows.
"""

import numpy as np
import pytest

from tests.variational.routes.stage import A, B, pool_from, small_field
from variational import Problem, solve, solve_route
from variational.field.curve import Curve
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.routes import certificate
from variational.routes.certificate import route_bound

RADAR = 0.2 - 0.5j
FIELD = Field.of(Problem(A, B, [(RADAR.real, RADAR.imag)]))
LEAST = 2 / abs((1 + RADAR) * (1 - RADAR)) / FIELD.frame.risk_unit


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
@pytest.mark.parametrize(("margin", "holds"), [(1.0, True), (0.95, False)])
def test_the_bound_is_sharp_and_a_planted_error_is_caught(monkeypatch, turning, margin, holds):
    monkeypatch.setattr(certificate, "TURNING_MARGIN", margin)
    excess = route_bound(FIELD, bent(turning), 0.0, np.inf) / LEAST - 1
    assert (abs(excess) < 1e-5 * turning**2) == holds
    assert holds or excess > 0


@pytest.mark.parametrize("turning", [0.01, 1.0, -0.5])
def test_the_margin_in_use_is_on_the_safe_side(turning):
    assert 1 - turning**2 / 8 < route_bound(FIELD, bent(turning), 0.0, np.inf) / LEAST < 1


@pytest.mark.parametrize("seed", range(12))
def test_no_curve_at_any_multiplier_bounds_its_route_too_high(seed):
    rng, problem = small_field(seed)
    vertices = solve(problem).points(40) if seed % 2 else [A, (0, rng.choice([-1, 1])), B]
    pool = pool_from(problem, vertices)
    (spline,) = pool.ranked()
    least = solve_route(problem, spline.points).risk / pool.field.frame.risk_unit
    bounds = []
    for size in 10 ** rng.uniform(-5, -1.5, 30):
        control = as_points(spline.control).copy()
        t = np.linspace(0, np.pi, len(control))[1:-1]
        control[1:-1] += 1j * (control[2:] - control[:-2]) * size * np.sin(rng.integers(1, 6) * t)
        multiplier = spline.multiplier * rng.uniform(0.9, 1.1)
        bounds.append(route_bound(pool.field, Curve.of_spline(control), multiplier, pool.max_extra))
    assert 0.98 * least < max(bounds) <= least


@pytest.mark.parametrize("exponent", [2, 3, 8])
@pytest.mark.parametrize("limit", [10, 1e3])
def test_a_curve_under_a_limit_bounds_paths_of_any_length(exponent, limit):
    problem = Problem(A, B, [(0.5, 0)], exponent=exponent, max_length=limit)
    path = solve(problem)
    bound = route_bound(path._field, path._curve, path._solution.multiplier, np.inf)
    infimum = (1.5 ** (1 - exponent) + 0.5 ** (1 - exponent)) / (exponent - 1)
    assert bound * path._frame.risk_unit < infimum
    assert limit < 100 or bound * path._frame.risk_unit > 0.9 * infimum


def test_a_piece_too_long_for_its_quadrature_gives_no_bound():
    chord = Curve.through(np.array([-1, 1], dtype=complex), np.zeros(2), np.zeros(2))
    assert route_bound(FIELD, chord, 0.0, 1.0) == -np.inf
