"""The explorer's own mathematics, against the solver, closed forms and finite differences."""

import math

import numpy as np
import pytest

from validation.example import EXAMPLE
from validation.explorer import classics
from validation.explorer.activities.residual import along
from validation.explorer.bump import Bump
from validation.explorer.presets import PRESETS
from validation.explorer.rays import can_leave, ray
from validation.explorer.scene import Handle, Scene
from validation.explorer.shading import shading
from validation.explorer.workings import Workings
from variational import NoOptimum, Problem, path_risk, solve
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.plots.view import View


def field_of(name):
    return Field.of(PRESETS[name].problem)


@pytest.mark.parametrize(
    ("name", "a", "b"),
    [
        ("brachistochrone", 0, 2 - 0.6j),
        ("brachistochrone", 1 - 1j, -1 - 0.2j),
        ("brachistochrone", 0, 0.3 - 1j),
        ("brachistochrone", 0, 2),
        ("soap-film", -0.5 + 1j, 0.5 + 1j),
        ("soap-film", 0.3 + 0.7j, -0.3 + 1.3j),
        ("chain", -1 + 1j, 1 + 1.2j),
        ("chain", 1 + 0.6j, -1.1 + 1.4j),
        ("refraction", 1j, 2 - 1j),
        ("refraction", 2 - 0.3j, -1 + 1j),
        ("refraction", -0.2j, 2 - 0.3j),
        ("refraction", -1j, 2 - 1j),
        ("refraction", 1j, 2 + 0.1j),
        ("hyperbolic-plane", 1 + 0.4j, -0.5 + 1j),
        ("hyperbolic-plane", 0.4j, 1j),
    ],
)
@pytest.mark.sweep
def test_a_closed_form_is_the_solvers_path(name, a, b):
    preset = PRESETS[name]
    problem = preset.problem.replace(start=(a.real, a.imag), end=(b.real, b.imag))
    (curve,) = preset.closed_form(complex(a), complex(b), problem.max_length or math.inf)
    assert curve.value == pytest.approx(solve(problem, effort=0).risk, rel=1e-7)
    assert np.sort(curve.points[[0, -1]]) == pytest.approx(np.sort([a + 0j, b]), abs=1e-9)
    assert path_risk(problem, as_rows(curve.points.round(12))) == pytest.approx(
        curve.value, rel=1e-3
    )


def test_the_film_snaps_at_goldschmidts_limit_and_the_last_catenoid_comes_later():
    def names(half):
        return [curve.name for curve in classics.soap_film(1j - half, 1j + half, math.inf)]

    assert names(0.5276) == ["catenoid"]
    assert names(0.5278) == names(0.6627) == ["two discs", "catenoid"]
    assert names(0.6628) == ["two discs"]
    with pytest.raises(NoOptimum) as caught:
        solve(PRESETS["soap-film"].problem.replace(end=(0.7, 1)), effort=0)
    assert caught.value.infimum == pytest.approx(2 * math.pi, rel=1e-4)


@pytest.mark.parametrize("place", [None, 0.5j, 1 + 1j, 9])
def test_a_bump_is_flat_at_the_optimum_and_follows_the_gradient_on_a_line(place):
    best = solve(EXAMPLE)
    bump = Bump.near(EXAMPLE, best.points(400), place, 0.4)
    assert bump.slopes() @ (1, best.multiplier) == pytest.approx(0, abs=2e-4)
    assert abs(bump.slopes()[0]) > 0.05
    assert (bump.chart()[1] @ (1, best.multiplier)).argmin() == 12
    assert as_rows(bump.pushed(0.2))[[0, -1]].tolist() == [[*EXAMPLE.start], [*EXAMPLE.end]]

    line = Bump.near(EXAMPLE, np.array([EXAMPLE.start, EXAMPLE.end]), place, 0.4)
    slope = np.trapezoid(-0.5 / abs(line.path) ** 4 * line.shape.imag, line.path.real)
    assert line.slopes() == pytest.approx([slope, 0], rel=1e-3, abs=1e-9)


def test_the_residual_is_the_gradient_of_the_risk():
    problem = Problem((-1, 0), (1, 0), [(0.2, -1)])
    field, price = Field.of(problem), 0.7
    z, normals, residual = along(field, price, np.array([-1, -0.4 + 0.4j, 0.3j, 0.6 + 0.1j, 1]))
    s = np.append(0, np.cumsum(abs(np.diff(z))))
    push = np.sin(2 * np.pi * s / s[-1]) ** 3

    def cost(size):
        moved = z + size * push * normals
        risk = path_risk(problem, as_rows(moved)) / field.frame.risk_unit
        return risk + price * abs(np.diff(moved)).sum()

    slope = (cost(1e-5) - cost(-1e-5)) / 2e-5
    assert np.trapezoid(residual * push, s) == pytest.approx(slope, rel=1e-3)


def test_a_ray_hits_with_the_optimal_heading_and_price_alone():
    problem = Problem((3, 1), (2, 5), [(2, 2, 4), (4, 4, 2)], exponent=3, max_length=4.5)
    best, field = solve(problem), Field.of(problem)
    hit, turned, dear = (
        ray(field, 3 + 1j, best.heading(0) + turn, times * best.multiplier, 4.5)
        for turn, times in ((0, 1), (0.05, 1), (0, 2))
    )
    assert (hit.points[-1], hit.risks[-1]) == pytest.approx((2 + 5j, best.risk), rel=1e-5)
    assert min(abs(turned.points[-1] - 2 - 5j), abs(dear.points[-1] - 2 - 5j)) > 0.05


def test_a_ray_stops_at_a_radar_and_at_the_edge_of_a_density():
    assert abs(ray(field_of("example"), -0.25 + 0.25j, -math.pi / 4, 0, 3.2).points[-1]) < 1e-3
    arc = ray(field_of("hyperbolic-plane"), -1 + 0.4j, 0, 0, 5)
    assert abs(arc.points + 1) == pytest.approx(0.4, abs=1e-6)
    assert arc.conjugate == math.inf
    assert not can_leave(field_of("brachistochrone"), 0j)


def test_with_no_risk_a_ray_is_straight():
    assert ray(Field.of(Problem((0, 0), (1, 0))), 0j, 1, 0, 2).points[-1] == pytest.approx(
        2 * np.exp(1j)
    )


def test_a_ray_obeys_snells_law_and_is_reflected_past_the_critical_angle():
    def heading(origin, first):
        return np.angle(np.diff(ray(field_of("refraction"), origin, first, 0, 4).points)[-1])

    assert 1.5 * math.cos(heading(1j, -0.6)) == pytest.approx(math.cos(0.6))
    assert math.cos(heading(-1j, 1.2)) == pytest.approx(1.5 * math.cos(1.2))
    assert heading(-1j, 0.6) == pytest.approx(-0.6)


def test_on_a_sphere_the_conjugate_point_is_the_antipode():
    sphere = Field.of(Problem((-2, 0), (1, 1), density="2/(1 + x^2 + y^2)"))
    one, other = (ray(sphere, -2 + 0j, heading, 0, 6) for heading in (0.5, 0.5 + 1e-5))
    assert one.at(one.conjugate) == pytest.approx(0.5, abs=1e-3)
    tangent = (one.at(1.01) - one.at(0.99)) / 0.02
    gap = ((other.at(1) - one.at(1)) / tangent).imag / 1e-5
    assert np.interp(1, one.s, one.gaps) == pytest.approx(gap, rel=1e-2)


@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.sweep
def test_a_sketch_that_follows_a_drag_is_the_best_path_to_four_digits(name):
    before = Workings(Scene.of(PRESETS[name].problem))
    before.kept("best", lambda: solve(before.problem(), effort=0))
    work = Workings(before.scene.moved(Handle("end"), complex(*before.scene.end) - 0.02), before)
    best, sketch = solve(work.problem(), effort=0), work.sketch()
    assert (sketch.risk, sketch.length) == pytest.approx((best.risk, best.length), rel=1e-3)
    assert sketch.points[[0, -1]].tolist() == [[*work.scene.start], [*work.scene.end]]


def test_an_impossible_scene_still_has_its_contours():
    scene = Scene.of(EXAMPLE).moved(Handle("start"), 0j)
    view = View(np.array([-1.0, -1.0]), np.array([2.0, 2.0]))
    contours = shading(scene, view, fine=True).contours
    levels = -2 * np.log2(np.hypot(*contours[np.isfinite(contours[:, 0])].T))
    assert levels == pytest.approx(np.round(levels), abs=0.02)
