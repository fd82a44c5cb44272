import math

import numpy as np
import pytest
from scipy.interpolate import BSpline

from variational.field._kernels import Sums
from variational.ritz._kernels import Spline
from variational.ritz.relax import Relaxer

RADAR = np.array([(0.2, -0.5, 1.0, 2.0)])
TENT = np.array([(-1, 0), (0, 0.4), (1, 0)], dtype=float)
# With no limit the path is a circle, of risk |AB| / (ρ₁ρ₂).
FREE_RISK = 2 / (math.hypot(1.2, 0.5) * math.hypot(0.8, 0.5))


def test_points_lie_on_scipys_spline():
    control = np.random.default_rng(0).normal(size=(12, 2))
    t = (np.arange(9)[:, None] + 0.5 + np.array([-1, 0, 1]) * math.sqrt(0.15)).ravel()
    expected = BSpline(np.clip(np.arange(-3, 13), 0, 9), control, 3)(t)
    np.testing.assert_allclose(Spline(control, Sums(RADAR)).points, expected, atol=1e-14)


def test_risk_converges_at_sixth_order():
    spacings, errors = [0.4, 0.2, 0.1], []
    for spacing in spacings:
        relaxer = Relaxer(Sums(RADAR), spacing)
        relaxed = relaxer.relax(relaxer.fit(TENT), 100)
        assert (relaxed.converged, relaxed.multiplier) == (True, 0)
        errors.append(abs(relaxed.risk / FREE_RISK - 1))
    assert np.polyfit(np.log(spacings), np.log(errors), 1)[0] > 5


def test_the_limit_is_met_and_lambda_is_the_slope():
    relaxer = Relaxer(Sums(RADAR), 0.2)
    low, middle, high = (relaxer.relax(relaxer.fit(TENT), e) for e in (0.29, 0.3, 0.31))
    assert middle.extra_length == pytest.approx(0.3, rel=1e-2)
    assert middle.multiplier == pytest.approx((low.risk - high.risk) / 0.02, rel=1e-3)


def test_a_route_that_cannot_meet_the_limit_is_given_up():
    relaxer = Relaxer(Sums(RADAR), 0.4)
    relaxed = relaxer.relax(relaxer.fit(TENT * (1, -2)), 0.1, cutoff=5)
    assert not relaxed.converged
    assert relaxed.risk > 5


@pytest.mark.parametrize("hold_route", [True, False])
def test_a_faint_radar_is_crossed_unless_the_route_is_held(hold_route):
    radars = np.vstack([RADAR, (0, 0.5, 1e-9, 2)])
    relaxer = Relaxer(Sums(radars), 0.4, hold_route=hold_route)
    relaxed = relaxer.relax(relaxer.fit(TENT), 100)
    assert relaxed.converged
    assert (relaxed.risk > 1.01 * FREE_RISK) == hold_route


def test_a_polyline_through_a_radar_has_no_spline():
    assert Relaxer(Sums(RADAR), 0.4).fit(np.array([(-1, 0), (0.2, -0.5), (1, 0)])) is None
