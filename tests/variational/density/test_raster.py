"""A raster as a density: its interpolant, its bounds, and the paths through it."""

import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad

from benchmarks.timings.maps import CLOSED_FORMS, order_of, sampled
from validation import check_path, compare
from variational import InputWarning, Problem, ProblemError, Raster, path_risk, solve, tradeoff
from variational.density.intervals import enclose, planes_below
from variational.density.surface import surface_of

RNG = np.random.default_rng(7)
X, Y = np.meshgrid(np.arange(13) + 0.5, np.arange(9) + 0.5)
SMOOTH = 2 + np.sin(X / 3) * np.cos(Y / 4)
RASTERS = {
    "smooth": SMOOTH,
    "gaps": np.where(RNG.random(X.shape) < 0.2, np.nan, SMOOTH),
    "noise": 10 ** RNG.uniform(-3, 3, X.shape),
    "zones": np.where(X + Y > 11, 100.0, 1.0),
    "road": np.where(Y == 4.5, 1.0, 10.0),
    "one row": SMOOTH[:1],
    "one cell": SMOOTH[:1, :1],
}
each_raster = pytest.mark.parametrize("values", RASTERS.values(), ids=RASTERS)
ORIGIN, STEP = -3 + 7j, 0.5


def surface(values):
    return surface_of(Raster(values, (ORIGIN.real, ORIGIN.imag), STEP))


def at(values, z, order=0):
    return surface(values).machine.jet(z.real.ravel(), z.imag.ravel(), order).reshape(-1, *z.shape)


def within(values, count, beyond=0.0):
    places = np.random.default_rng(1).uniform(-beyond, np.add(values.shape, beyond), (count, 2))
    return ORIGIN + STEP * (places @ [1j, 1])


@each_raster
def test_it_passes_through_every_sample(values):
    i, j = np.nonzero(~np.isnan(values))
    centres = ORIGIN + STEP * (j + 0.5 + 1j * (i + 0.5))
    assert at(values, centres)[0] == pytest.approx(values[i, j], rel=1e-13)


@each_raster
def test_its_derivatives_are_those_of_finite_differences(values):
    z, h = within(values, 300), 1e-7
    jets = at(values, z, 2)
    for way, rows in ((1, [1, 3, 4]), (1j, [2, 4, 5])):
        slopes = (at(values, z + h * way, 1) - at(values, z - h * way, 1)) / (2 * h)
        assert np.all(abs(slopes - jets[rows]) <= 1e-5 * abs(jets).max(axis=0))


@each_raster
def test_it_is_the_same_transposed(values):
    i, j = np.nonzero(~np.isnan(values))
    z = STEP * (j + 0.03 + 1j * (i + 0.98))
    assert at(values.T, ORIGIN + 1j * z.conj()) == pytest.approx(at(values, ORIGIN + z), rel=1e-9)


@pytest.mark.parametrize("name", ["zones", "road"])
def test_no_trench_is_dug_beside_a_jump(name):
    found = at(RASTERS[name], within(RASTERS[name], 20_000))
    assert (found.min(), found.max()) == pytest.approx((1, RASTERS[name].max()), rel=1e-12)


@each_raster
def test_its_bounds_and_planes_hold(values):
    rng, centres = np.random.default_rng(2), within(values, 3000, 1.5)
    along = STEP * 10 ** rng.uniform(-3, 1, len(centres)) * np.exp(7j * rng.random(len(centres)))
    s, t = np.meshgrid(*[np.linspace(-1, 1, 7)] * 2)
    s, t = s.reshape(-1, 1), t.reshape(-1, 1)
    found = at(values, centres + along * (s + 1j * t))[0]
    bounds = enclose(surface(values), centres, along, 1j * along)
    _, level, a, b = planes_below(surface(values), centres, along, 1j * along)
    assert np.all((bounds.low <= found) & (found <= bounds.high))
    assert not np.any(found < level + a * s + b * t)
    small = (abs(along) < 2e-3 * STEP) & ~np.isnan(level)
    assert np.median(level[small] / found[24, small]) > 0.999


@pytest.mark.parametrize("name", ["smooth", "noise", "zones"])
@pytest.mark.sweep
def test_its_integrals_are_those_of_adaptive_quadrature(name):
    values = RASTERS[name]
    z = np.append(within(values, 3), ORIGIN + STEP * np.array([0, 9 + 9j, 9, 0.5, 0.5 + 4.5j]))
    for a, b in pairwise(z):
        cuts = np.linspace(0, 1, 40)

        def density(t, a=a, b=b):
            return at(values, np.array([a + t * (b - a)]))[0, 0]

        truth = sum(quad(density, *ends, epsabs=0, epsrel=1e-10)[0] for ends in pairwise(cuts))
        found = surface(values).along(np.array([a]), np.array([b]))[0]
        assert found == pytest.approx(truth * abs(b - a), rel=1e-9)


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_the_risk_converges_at_the_fourth_order(name):
    order, errors = order_of(name)
    assert order > 4
    assert errors[-1] < 1e-8


def test_the_field_is_of_the_fourth_order_up_to_the_edges_of_its_data():
    def error(cells):
        x, y = np.meshgrid(*[(np.arange(cells) + 0.5) / cells] * 2)
        values = np.where((x > 0.5) & (y > 0.5), np.nan, 2 + np.sin(3 * x + 1) * np.cos(2 * y - 1))
        x, y = np.random.default_rng(0).random((2, 20_000))
        found = surface_of(Raster(values, step=1 / cells)).machine.jet(x, y, 0)[0]
        return abs(found - 2 - np.sin(3 * x + 1) * np.cos(2 * y - 1))[(x < 0.5) | (y < 0.5)].max()

    assert error(80) < error(20) / 4**4


def test_a_raster_adds_to_radars_and_goes_all_the_way_through():
    problem = sampled("1/y", 60)[0].replace(radars=[(0, 1.5, 0.05)], max_length=2.1)
    path, formula = solve(problem), solve(problem.replace(density="1/y"), effort=0)
    assert 0.99 * formula.risk < path.lower_bound < formula.risk == pytest.approx(path.risk, 1e-8)
    assert tradeoff(problem, [2.1], effort=0)[0].risk == pytest.approx(path.risk, rel=1e-8)
    assert check_path(problem, path, effort=0).passed
    assert compare(problem, effort=0).passed
    assert pickle.loads(pickle.dumps(path)).risk_to(path.length) == pytest.approx(path.risk)


def test_the_path_keeps_to_the_cells_with_data():
    values = np.ma.masked_array(np.full((3, 3), 2.0), mask=[[0, 1, 0], [0, 1, 0], [0, 0, 0]])
    problem = Problem((0.5, 0.5), (2.5, 0.5), density=Raster(values))
    path = solve(problem)
    assert (path.risk, path.proved) == (pytest.approx(2 + 4 * math.hypot(0.5, 1.5)), True)
    assert [contact.name for contact in path.contacts] == ["density"]
    assert path_risk(problem, [(0.5, 0.5), (1.5, -1), (2.5, 0.5)]) == math.inf
    verdict = check_path(problem, [(0.5, 0.5), (1.1, 1.9), (1.9, 1.9), (2.5, 0.5)])
    assert "leaves the density's cells with data by 0.1" in str(verdict.reasons)


def test_a_path_that_would_leave_the_raster_runs_along_its_edge():
    y = (np.arange(30)[:, None] + 0.5) / 50 + 0.6 + np.zeros(150)
    path = solve(Problem((-1, 1), (1, 1), density=Raster(1 / y, (-1.5, 0.6), 0.02)), effort=0)
    truth = 2 * math.acosh(1.2) + 2 * (1 - math.sqrt(0.44)) / 1.2  # two circles and a line
    assert path.risk == pytest.approx(truth, rel=1e-8)


def test_zones_draw_one_warning_and_a_road_keeps_its_cost_along_its_middle():
    with pytest.warns(InputWarning, match=r"jumps .* cell at \(0.5, 2.5\).* smoothed") as caught:
        problem = Problem((0.5, 4.5), (12.5, 4.5), density=Raster(RASTERS["road"]))
    assert len(caught) == 1
    assert tradeoff(problem, [13], effort=0)[0].risk == pytest.approx(12, rel=1e-9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Raster([1, 2, 3]), "rows of equal length"),
        (lambda: Raster([[1, 2], [3]]), "rows of equal length"),
        (lambda: Raster([["1"]]), "rows of equal length"),
        (lambda: Raster([[1]], step=0), "step is 0"),
        (lambda: Raster([[1]], (1e9, 0), 1e-9), "step is 1e-09"),
        (lambda: Raster(np.broadcast_to(1.0, (10**5, 10**5))), "100,000 × 100,000 cells"),
        (
            lambda: Problem((0, 0), (1, 1), density=Raster([[1, 0]])),
            r"is 0 in the cell at \(1.5, 0.5",
        ),
        (lambda: Problem((0, 0), (1, 1), density=Raster([[True]])), "in keep_out instead"),
        (lambda: Problem((0, 0), (1, 1), density=Raster([[np.inf]])), "no cell with data"),
        (lambda: Problem((0, 0), (1, 1), density=np.ones((2, 2))), r"or a Raster\(values"),
        (lambda: Problem((0, 0), (3, 1), density=Raster([[1]])), "end .* outside the density's"),
        (lambda: Problem((0, 0), (3, 1), density=Raster([[1, np.nan, 1]])), "cut the start off"),
        (lambda: Problem((0, 0), (3, 1), keep_out=Raster([[0, 100]])), "such as values > 50"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ProblemError, match=message):
        make()


def test_a_raster_is_a_value():
    values = SMOOTH.copy()
    raster = Raster(values)
    values[0, 0] = 9
    assert raster == Raster(SMOOTH) == pickle.loads(pickle.dumps(raster)) != Raster(values)
    assert len({raster, Raster(SMOOTH), Raster(SMOOTH, step=2), Raster(SMOOTH, (1, 0))}) == 3
    assert not pickle.loads(pickle.dumps(raster)).values.flags.writeable
