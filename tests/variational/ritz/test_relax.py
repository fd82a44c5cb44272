"""The descent alone, against closed forms. It passes through neither the search nor the BVP."""

import math

import numpy as np
import pytest
import sympy

from validation.trespass import worst_trespass
from variational import Disc, Polygon, Problem, path_risk
from variational.field.risk import Field
from variational.field.words import Rays
from variational.ritz.relax import SPACING, Relaxer

x, y = sympy.symbols("x y")
ONE = Problem((-1, 0), (1, 0), [(0.2, -0.5)])
CHORD, TENT = (np.array([(-1, 0), (0, height), (1, 0)], dtype=float) for height in (0, 0.4))
# With no limit the path is a circle, of risk |AB| / (ρ₁ρ₂).
FREE_RISK = 2 / (math.hypot(1.2, 0.5) * math.hypot(0.8, 0.5))


def relaxed(problem, vertices, max_extra=100, **options):
    """The polyline, and its risk in the problem's units."""
    field = Field.of(problem)
    found = Relaxer(field).from_polyline(vertices, max_extra, **options)
    return found, found.risk * field.frame.risk_unit


@pytest.mark.parametrize(
    "problem",
    [ONE, ONE.replace(radars=(), density=1 / ((x - 0.2) ** 2 + (y + 0.5) ** 2))],
    ids=["radar", "density"],
)
def test_the_risk_converges_at_fourth_order_within_the_stated_error(problem):
    spacings, errors = SPACING / 2 ** np.arange(1, 5), []
    for spacing in spacings:
        found, risk = relaxed(problem, TENT, spacing=spacing)
        assert (found.converged, found.multiplier) == (True, 0)
        errors.append(abs(risk / FREE_RISK - 1))
        assert errors[-1] < Relaxer(Field.of(problem)).error(spacing)
    assert np.polyfit(np.log(spacings), np.log(errors), 1)[0] > 3.5


def test_the_limit_is_met_and_lambda_is_the_slope():
    low, middle, high = (relaxed(ONE, TENT, e, spacing=0.05)[0] for e in (0.29, 0.3, 0.31))
    assert middle.extra_length == pytest.approx(0.3, rel=1e-4)
    assert middle.multiplier == pytest.approx((low.risk - high.risk) / 0.02, rel=1e-3)
    assert middle.compliance == pytest.approx(0.02 / (low.multiplier - high.multiplier), rel=1e-2)


def test_a_route_that_cannot_meet_the_limit_is_given_up():
    found, _ = relaxed(ONE, TENT * (1, -2), 0.1, cutoff=5)
    assert not found.converged
    assert found.risk > 5


def test_not_even_a_faint_radar_is_crossed():
    found, risk = relaxed(ONE.replace(radars=[(0.2, -0.5), (0, 0.5, 1e-9)]), TENT)
    assert found.converged
    assert risk > 1.01 * FREE_RISK


def test_a_polyline_through_a_radar_is_blocked():
    assert relaxed(ONE, np.array([(-1, 0), (0.2, -0.5), (1, 0)]))[0].status == "blocked"


def test_it_stops_at_its_budget():
    found, _ = relaxed(ONE, TENT, spacing=1e-3, max_work=1e5)
    assert found.status == "exhausted"
    assert found.work < 5e5


@pytest.mark.parametrize("seed", range(10))
def test_it_keeps_the_route_and_lowers_the_risk(seed):
    rng = np.random.default_rng(seed)
    sigmas, exponents = 10 ** rng.uniform(-4, 0, 8), np.full(8, rng.choice([1, 2, 8]))
    radars = np.column_stack([rng.uniform(-1, 1, (8, 2)), sigmas, exponents])
    rough, problem = (
        np.vstack([(-1, 0), rng.uniform(-1, 1, (6, 2)), (1, 0)]),
        ONE.replace(radars=radars),
    )
    found, risk = relaxed(problem, rough, 30.0)
    assert found.converged
    assert Rays(radars).word(found.points) == Rays(radars).word(rough)
    assert risk <= path_risk(problem, found.points) < path_risk(problem, rough)


@pytest.mark.parametrize("count", [300, 3000])
def test_close_vertices_are_thinned_out_within_their_route(count):
    arc = np.exp(1j * np.linspace(math.pi, 0, count))
    arc[[0, -1]] = -1, 1
    problem = ONE.replace(radars=[(0.2, 0.1)])
    found, risk = relaxed(problem, np.column_stack([arc.real, arc.imag]), 1.0)
    assert len(found.points) < 60
    assert risk == pytest.approx(relaxed(problem, TENT, 1.0)[1], rel=3e-4)


def test_a_zigzag_past_a_steep_radar_ends_where_a_plain_start_does():
    problem = ONE.replace(radars=[(0, 0, 1, 12)])
    zigzag = np.array([(-1, 0), (-0.3, 0.4), (-0.02, 0), (0, 0.3), (0.02, 0), (0.3, 0.4), (1, 0)])
    assert relaxed(problem, zigzag, 2.0)[1] == pytest.approx(relaxed(problem, TENT, 2.0)[1], 3e-4)


def test_it_leaves_a_saddle_at_which_the_slope_is_exactly_zero():
    problem = ONE.replace(radars=(), density=1 + 5 * sympy.exp(-10 * (x**2 + y**2)))
    found, risk = relaxed(problem, CHORD)
    assert found.converged
    assert risk < 0.6 * path_risk(problem, CHORD)


@pytest.mark.parametrize(
    ("shape", "length"),
    [
        (Disc(0, 0, 0.5), math.sqrt(3) + math.pi / 6),
        (Polygon.box(-0.2, -1, 0.2, 0.6), 2.4),
        (Polygon.box(-1e-9, -1, 1e-9, 0.75), 2.5),
    ],
    ids=["disc", "box", "thin wall"],
)
@pytest.mark.parametrize("height", [0.7, 3], ids=["through it", "far round it"])
def test_in_an_even_field_it_is_pulled_taut(shape, length, height):
    problem = ONE.replace(radars=(), density=1, keep_out=shape)
    found, risk = relaxed(problem, np.array([(-1.0, 0), (0, height), (1, 0)]))
    assert risk == pytest.approx(length, rel=1e-5)
    assert worst_trespass(problem, found.points, 2e-3) is None
