"""Shapes as users hold them, and shortest paths among very many."""

import math

import numpy as np
import pytest
import shapely

from benchmarks.maps import field_of, occupancy, on_map, shortest_on, trial
from benchmarks.timings.maps import star
from benchmarks.visibility import Visibility
from validation import check_path
from variational import (
    Disc,
    Polygon,
    Problem,
    ProblemError,
    Raster,
    fitted_grid,
    solve,
    solve_discrete,
)
from variational.plots import plot_paths

A, B = (0, 0), (11, 0)
WALL = shapely.box(4, -6, 7, 3)  # the way round it is 13
HALL = shapely.box(-1, -9, 12, 9)
FAR = shapely.box(20, 20, 21, 21)


@pytest.mark.parametrize(
    "shapes",
    [
        {"keep_out": WALL},
        {"keep_out": shapely.force_3d(WALL, 5)},
        {"keep_out": [WALL.exterior]},
        {"keep_out": shapely.LineString(WALL.exterior)},
        {"keep_out": WALL.exterior.xy},
        {"keep_out": [WALL.exterior.xy]},
        {"keep_out": Polygon(WALL.exterior.xy)},
        {"keep_out": Polygon(shapely.force_3d(WALL.exterior, 5))},
        {"keep_out": np.array([FAR, WALL])},
        {"keep_out": (FAR | WALL).geoms},
        {"keep_out": FAR | WALL},
        {"keep_out": shapely.GeometryCollection([WALL, shapely.box(5, -7, 6, 0), FAR])},
        {"keep_out": shapely.geometry.mapping(FAR | WALL)},
        {"keep_out": WALL - shapely.box(5, -1, 6, 1)},
        {"keep_out": HALL.buffer(1) - (HALL - WALL)},
        {"keep_in": HALL - WALL},
        {"keep_in": FAR | (HALL - WALL)},
        {"keep_in": Polygon(HALL.exterior.coords, holes=[WALL.exterior.coords])},
        {"keep_out": Raster([[True], [True], [True]], (4, -6), 3)},
        {"keep_out": Raster([[0, 1], [0, 1], [0, 1]], (1, -6), 3)},
        {"keep_in": Raster([[True, True, False, True, True], [True] * 5], (-2, 0), 3)},
    ],
)
@pytest.mark.sweep
def test_every_form_of_a_wall_gives_the_way_round_it(shapes):
    problem = Problem(A, B, density=1, **shapes)
    path = solve(problem)
    assert (path.risk, path.proved) == (pytest.approx(13, rel=1e-14), True)
    assert check_path(problem, path).passed
    assert not check_path(problem, [A, (4, 2.9), (7, 2.9), B]).feasible


@pytest.mark.parametrize(
    ("shapes", "message"),
    [
        ({"keep_out": shapely.Point(5, 5)}, r"keep_out\[0\]: .*Point, which has no inside"),
        ({"keep_out": [FAR, shapely.LineString([(5, 5), (6, 6)])]}, r"keep_out\[1\]: .*no inside"),
        ({"keep_out": shapely.Polygon()}, "is empty"),
        ({"keep_out": shapely.Polygon([(0, 5), (1, 6), (1, 5), (0, 6)])}, r"itself at \(0.5, 5.5"),
        ({"keep_out": FAR | shapely.box(10, -2, 13, 2)}, r"end .* inside keep_out\[0\], by 1;"),
        (
            {"keep_in": HALL - shapely.box(4, -10, 7, 10)},
            r"walls of keep_in\[0\] cut the start off",
        ),
        ({"keep_in": Raster([[False]])}, "no true cell"),
    ],
)
def test_bad_shapes_name_their_cause(shapes, message):
    with pytest.raises(ProblemError, match=message):
        Problem(A, B, **shapes)


def test_a_raster_of_no_obstacles_is_none():
    problem = Problem(A, B, [(5, 1)], max_length=12, keep_out=Raster([[False]]))
    path = solve(problem)
    assert path.risk == solve(problem.replace(keep_out=())).risk
    assert check_path(problem, path).passed
    assert plot_paths(problem, {"best": path}).axes


@pytest.mark.parametrize("seed", range(20))
def test_a_raster_is_the_union_of_its_cells(seed):
    cells = np.random.default_rng(seed).random((9, 12)) < (seed + 1) / 21
    i, j = np.nonzero(cells)
    boxes = shapely.union_all(shapely.box(3 + j / 2, i / 2, 3.5 + j / 2, i / 2 + 0.5))
    geometry = Raster(cells, (3, 0), 0.5)._geometry
    assert geometry.is_valid
    assert geometry.equals(boxes)


@pytest.mark.parametrize("inside", [True, False])
def test_no_path_passes_between_cells_that_touch_at_a_corner(inside):
    cells = np.eye(4, dtype=bool)[::-1] & (np.arange(4) > 0)
    shapes = {"keep_in": Raster(~cells)} if inside else {"keep_out": Raster(cells)}
    problem = Problem((1.5, 1.5), (2.5, 2.5), density=1, **shapes)
    assert solve(problem).risk == pytest.approx(2 + 2 * math.sqrt(0.5))
    assert "through a wall at (2, 2)" in str(check_path(problem, [(1.5, 1.5), (2.5, 2.5)]).reasons)


def test_the_parts_of_one_shape_have_letters_of_their_own():
    both = shapely.box(3, -1, 4, 2) | shapely.box(7, -1, 8, 2)
    path = solve(Problem(A, B, density=1, keep_out=[both, FAR]))
    words = {path.route_word, *(other.route_word for other in path.alternatives)}
    assert {(), (1,), (3,), (1, 3)} < words


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.sweep
def test_a_grid_gives_the_length_of_an_independent_visibility_graph(seed):
    cells, ends = occupancy(np.random.default_rng(seed), 48)
    path = solve(on_map(cells, ends, np.array([-3.2, 1.05]), 0.05, density=1))
    assert path.risk == pytest.approx(0.05 * shortest_on(cells, ends), rel=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_no_shadow_hides_a_tangent_that_brute_force_takes(seed):
    rng = np.random.default_rng(seed)
    places = np.argwhere(np.ones((4, 4))) * 2.5 + rng.uniform(-0.7, 0.7, (16, 2)) + (2, -4)
    shapes = [
        Disc(*place, 1) if k % 4 == seed % 4 else Polygon(place + rng.normal(0, 1, (3, 2)))
        for k, place in enumerate(places)
    ]
    problem = Problem((-3, 0), (14, 0), density=1, keep_out=shapes)
    truth = Visibility(problem).shortest()  # which is a little long round a disc
    assert truth * (1 - 1e-3) < solve(problem).risk < truth * (1 + 1e-12)


def test_a_star_of_thousands_of_spikes_is_passed_as_its_circle_is():
    path = solve(Problem((-2, 0), (2, 0), density=1, keep_out=star(2400)))
    assert path.risk == pytest.approx(2 * math.sqrt(3) + math.pi / 3, rel=1e-6)


def test_shapes_are_merged_before_they_are_counted(monkeypatch):
    monkeypatch.setattr("variational.geometries.MAX_SHAPES", 10)
    cells = [shapely.box(x, y, x + 1, y + 1) for x in range(4, 7) for y in range(-6, 3)]
    problem = Problem(A, B, density=1, keep_out=[*cells, Disc(9, 9, 1)])
    assert (len(problem.keep_out), len(problem.keep_out[0].vertices)) == (2, 4)
    assert solve(problem).risk == pytest.approx(13)
    with pytest.raises(ProblemError, match=r"more than the 10 parts .* after merging"):
        Problem(A, B, keep_out=[cell.buffer(-0.1) for cell in cells])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.long
def test_a_slice_of_the_campaign(seed):
    assert trial(seed).faults == []


@pytest.mark.parametrize("seed", [3100045, 3100144, 3100315], ids=["rooms", "noise", "more noise"])
def test_the_search_is_not_led_through_walls_or_corners_that_touch(seed):
    """The routes are too many to list, and the cheapest of the proof's graph slip through."""
    problem = field_of(seed)[1]
    rough = solve_discrete(problem, fitted_grid(problem, cells=30, reach=3), max_labels=100_000)
    assert solve(problem).risk < rough.risk
