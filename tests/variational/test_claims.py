"""Degenerate problems on which a claim is easily false: ties, far fences and shapes that touch."""

import math
import pickle

import numpy as np
import pytest
import shapely

from benchmarks.campaign import turned_round
from benchmarks.degenerate import trial
from benchmarks.fields import moved
from benchmarks.regions import trespass
from benchmarks.typed import field_of
from discrete import Grid
from tests.reference import problem_of, rows
from validation.trespass import worst_trespass
from variational import (
    ConvergenceError,
    Disc,
    Polygon,
    Problem,
    ProblemError,
    path_risk,
    solve,
    solve_discrete,
    solve_route,
)
from variational.field.frame import Frame

CLAIMS = {row["name"]: row for row in rows("claims")}
# With a density, the bound falls short of the risk.
UNPROVED = {"soft-minimum"}
VERSIONS = {
    "as given": lambda problem: problem,
    "turned round": lambda problem: turned_round(problem, 0),
    "on a map": lambda problem: moved(problem, 96 + 28j, 5e5 + 4e6j),
}
BOX = problem_of(CLAIMS["tie-round-a-box"])
CHEQUER = [Polygon.box(0, 1, 1, 2), Polygon.box(1, 0, 2, 1)]


@pytest.mark.parametrize(
    "version", ["as given", "turned round", pytest.param("on a map", marks=pytest.mark.long)]
)
@pytest.mark.parametrize("name", CLAIMS)
@pytest.mark.sweep
def test_each_row_matches_with_a_true_bound(name, version):
    problem, least = VERSIONS[version](problem_of(CLAIMS[name])), CLAIMS[name]["risk"]
    path = solve(problem, effort=0.1 if name in UNPROVED else 1)
    assert path.risk == pytest.approx(least, rel=2e-6)
    assert 0 < path.lower_bound <= least * (1 + 1e-7)
    assert path.proved or name in UNPROVED
    assert worst_trespass(problem, path._polyline(20_000), 1e-7 * path.length) is None


@pytest.mark.parametrize("hair", [1e-14, 1e-13, 1e-12, 1e-11, 1e-9])
@pytest.mark.long
def test_just_above_the_shortest_way_the_risk_falls_as_the_root_of_the_slack(hair):
    taut = CLAIMS["tie-round-a-box"]["risk"]
    # The slope is read where rounding is of no account. It is still changing, by 0.1%.
    fall = (taut - solve(BOX.replace(max_length=14 * (1 + 1e-7))).risk) * math.sqrt(hair / 1e-7)
    path = solve(BOX.replace(max_length=14 * (1 + hair)), effort=0.3)
    assert abs(path.risk - (taut - fall)) <= path.error * taut + 0.01 * fall
    assert path.lower_bound <= taut - 0.99 * fall
    assert path.error < 1e-5


def test_strings_that_tie_are_alternatives_and_routes_of_their_own():
    best, over = solve(BOX), solve_route(BOX, [BOX.start, (-2, 5), (2, 5), BOX.end])
    assert [path.risk for path in best.alternatives] == [over.risk]
    assert over.risk == pytest.approx(25.04763414, rel=1e-9)
    assert (over.proved, over.lower_bound) == (False, best.lower_bound)
    assert [(round(c.start, 9), round(c.end, 9)) for c in best.contacts] == [(5, 9)]
    with pytest.raises(ConvergenceError, match="allows only the shortest way"):
        solve_route(BOX, [BOX.start, (-2, 5), (6, 5), (6, -5), BOX.end])


def test_a_limit_that_just_admits_a_longer_and_better_route_gives_its_string():
    problem = BOX.replace(radars=[(0, -2.5)], keep_out=Polygon.box(-2, -2, 2, 4))
    over = [problem.start, (-2, 4), (2, 4), problem.end]
    path, least = solve(problem, effort=0.3), path_risk(problem, over)
    assert (path.risk, solve_route(problem, over).risk) == pytest.approx((least, least), rel=1e-9)
    assert 0.99 * least < path.lower_bound <= least


def test_a_radar_on_every_shortest_way_is_named():
    problem = BOX.replace(radars=[(2, 4), (0, -4)])
    with pytest.raises(ProblemError, match="round the shapes, which meets a radar"):
        solve(problem)
    assert solve(problem.replace(radars=[(2, 4)]))(7)[1] == pytest.approx(-4)


@pytest.mark.parametrize("density", [2, None])
def test_in_a_uniform_field_each_route_has_its_own_string(density):
    shapes = [Polygon.box(2, -1, 3, 2), Disc(6, 0.5, 1)]
    problem = Problem((0, 0), (9, 0), density=density, keep_out=shapes)
    best = pickle.loads(pickle.dumps(solve(problem)))
    paths = (best, *best.alternatives)
    assert [path.route_word for path in paths[:4]] == [(), (1, 2), (2,), (1,)]
    assert np.all(np.diff([path.length for path in paths]) >= 0)
    for path in paths[:5]:
        # A rough polyline, relaxed, knows nothing of the visibility graph.
        again = solve_route(problem, path.points(40) + np.array([0.01, 0.02]))
        assert again.route_word == path.route_word
        assert (again.length, again.risk) == pytest.approx((path.length, path.risk), rel=1e-8)
        assert again.proved == (path is best or density is None)
    assert len(solve(problem.replace(max_length=paths[2].length)).alternatives) == 2


@pytest.mark.parametrize("reach", [1, 2, 3])
@pytest.mark.parametrize("step", [1, 0.5, 0.4])
def test_no_grid_slips_between_corners_that_touch(reach, step):
    problem = Problem((0, 0), (2, 2), density=1, keep_out=CHEQUER)
    path = solve_discrete(problem, Grid((0, 0), step, (round(2 / step),) * 2, reach))
    assert path.risk == pytest.approx(4)
    assert solve_discrete(problem).risk == pytest.approx(4)


def test_a_grid_path_may_turn_where_shapes_touch_if_it_keeps_to_its_side():
    shapes = [Polygon([(0, 0), (-1, -4), (0, -4)]), Polygon([(0, 0), (1, -4), (2, -4)])]
    problem = Problem((-1, -1), (1, -1), density=1, keep_out=shapes)
    path = solve_discrete(problem, Grid((-1, -1), 1, (2, 2), 1))
    assert path.vertices.tolist() == [[-1, -1], [0, 0], [1, -1]]
    assert solve(problem).risk == pytest.approx(2 * math.sqrt(2))


@pytest.mark.parametrize("radar", [(-1, 0), (3, 4)])
@pytest.mark.sweep
def test_an_end_where_shapes_touch_is_left_on_the_better_side(radar):
    problem = Problem((1, 1), (3, -1), [radar], keep_out=CHEQUER, max_length=6)
    sides = [solve(problem.replace(start=(1 + k, 1 + k))).risk for k in (1e-7, -1e-7)]
    path = solve(problem)
    assert path.risk == pytest.approx(min(sides), rel=1e-6)
    assert path.proved
    assert abs(sides[0] / sides[1] - 1) > 0.1


def test_two_such_ends_between_parts_that_are_cut_off_are_refused():
    diamond, fence = Polygon([(-1, 0), (0, -0.5), (1, 0), (0, 0.2)]), Polygon.box(-1, -1, 1, 1)
    with pytest.raises(ProblemError, match="both lie where shapes touch"):
        Problem((-1, 0), (1, 0), keep_in=fence, keep_out=diamond)


def test_obstacles_all_round_the_ends_are_a_fence():
    walls = [
        Polygon.box(*box)
        for box in ((-3, 1, 3, 2), (-3, -2, 3, -1), (-3, -1, -2, 1), (2, -1, 3, 1))
    ]
    open_field = Problem((-1, 0), (1, 0), [(0, 0.1)], exponent=4)
    fenced = solve(open_field.replace(keep_in=Polygon.box(-2, -1, 2, 1)))
    walled = solve(open_field.replace(keep_out=walls))
    assert (walled.risk, walled.proved) == (pytest.approx(fenced.risk, rel=1e-9), True)


def test_a_limit_holds_a_path_that_swings_far_out_to_an_end_on_a_wall():
    problem = field_of(911_530)[1]
    path = solve(problem, effort=0)
    assert path.length == pytest.approx(problem.max_length, rel=1e-9)
    assert 0.97 < path.risk / solve_discrete(problem).risk < 1


def test_an_arc_that_exactly_grazes_a_corner():
    # With no limit the path is a circle through the radar, and this one passes through (5, 1).
    diamond = Polygon([(3, 1), (4, 0), (5, 1), (4, 2)])
    path = solve_route(Problem((4, 0), (5, 5), [(0, 6)], keep_out=diamond), [(6, 1)] * 2)
    assert path.risk == pytest.approx(math.sqrt(26) / math.sqrt(52 * 26), rel=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_a_disc_that_touches_another_from_within_stays_hidden(seed):
    shapes = [Disc(0, 2, 2), Polygon.box(0, 3, 2, 4), Disc(4, 0, 2)]
    outer = Problem((-1, 0), (6, 4), density=1, keep_out=shapes)
    both = turned_round(outer.replace(keep_out=[*shapes, Disc(0, 1, 1)]), seed)
    assert solve(both).risk == pytest.approx(solve(outer).risk, rel=1e-12)


@pytest.mark.parametrize("seed", [591, 669, 1497, *range(3, 120, 6)])
def test_the_boundary_is_that_of_the_shapes_and_no_two_rings_touch(seed):
    problem = field_of(seed)[1]
    frame, region = Frame.of(problem), problem._region
    points = np.random.default_rng(seed).uniform(-2, 8, (1500, 2))
    held = points[region.holds(frame.inward(points))]
    assert trespass(problem, held) <= 0
    edges = region.boundary
    ends = edges.point(edges.previous, edges.length[edges.previous])
    assert abs(ends - edges.start).max() < 1e-9
    nodes = [shapely.multipoints(np.c_[z.real, z.imag]) for z in region.rings]
    gaps = shapely.distance(np.array(nodes)[:, None], nodes)
    assert np.all(gaps + np.eye(len(nodes)) > 1e-9)


@pytest.mark.parametrize(
    "seed", [2, 38, 94, 178, 437, 452, 527, 1379, 1415, 900_245, 911_169, 921_129]
)
@pytest.mark.long
def test_a_slice_of_the_campaign(seed):
    outcome = trial(seed)
    assert (outcome.faults, outcome.beaten_by) == ([], 0)


def test_a_contact_that_slides_past_the_end_of_its_edge_is_put_at_the_corner():
    cells = [(0, 2), (1, 0), (1, 3), (2, 3), (4, 2), (5, 2), (6, 5)]
    problem = Problem(
        (0, 0),
        (7, 7),
        [(2, 2.5), (6, 4.5), (2.5, 3)],
        max_length=13,
        keep_in=Polygon.box(0, 0, 7, 7),
        keep_out=[Polygon.box(x, y, x + 1, y + 1) for x, y in cells],
    )
    path = solve(problem, effort=0)
    assert path.risk == pytest.approx(path_risk(problem.replace(keep_out=()), path), rel=1e-5)
    assert min(np.hypot(*(path.points(100_001) - (4, 2)).T)) < 1e-4
