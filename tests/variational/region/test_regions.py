"""Paths within a region and round obstacles, against closed forms and visibility graphs."""

import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pytest
import shapely
import sympy
from scipy.optimize import brentq

from benchmarks.regions import field_of, trespass, trial
from tests.reference import problem_of, rows
from validation import check_path, compare
from variational import (
    Disc,
    NoOptimum,
    Polygon,
    Problem,
    ProblemError,
    fitted_grid,
    path_risk,
    solve,
    solve_discrete,
    solve_route,
    tradeoff,
)

A, B = (-1, 0), (1, 0)
ROWS = rows("regions")
RADARS = [(0.1, 0.3), (-0.3, -0.5, 2)]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
@pytest.mark.sweep
def test_reference_rows_are_proved_and_a_grid_agrees(row):
    report = compare(problem := problem_of(row))
    assert report.passed, report.reasons
    path = report.variational
    accuracy = path.error if row["source"] == "inversion" else 2e-6
    assert path.risk == pytest.approx(row["risk"], rel=accuracy)
    assert path.proved
    assert trespass(problem, path.points(5000)) < 1e-11
    assert path.contacts
    for contact in path.contacts:
        shape, on = contact.shape, path(np.linspace(contact.start, contact.end, 5))
        if isinstance(shape, Disc):
            gaps = np.hypot(*(on - (shape.x, shape.y)).T) - shape.radius
        else:
            gaps = shapely.distance(shapely.LinearRing(shape.vertices), shapely.points(on))
        assert abs(gaps).max() < 1e-11


def visibility_length(start, end, polygons):
    """The shortest way among polygons, by brute force."""
    solid = shapely.union_all(polygons).buffer(-1e-9)
    shapely.prepare(solid)
    nodes = [start, end, *map(tuple, shapely.get_coordinates(polygons))]
    pairs = list(itertools.combinations(set(nodes), 2))
    free = itertools.compress(pairs, ~shapely.intersects(solid, shapely.linestrings(pairs)))
    graph = nx.Graph((a, b, {"weight": math.dist(a, b)}) for a, b in free)
    return nx.shortest_path_length(graph, start, end, "weight")


def as_shapely(shape, outwards):
    if isinstance(shape, Polygon):
        return shapely.Polygon(shape.vertices)
    radius = shape.radius / (math.cos(math.pi / 32) if outwards else 1)
    return shapely.Point(shape.x, shape.y).buffer(radius, quad_segs=8)


@pytest.mark.parametrize("seed", range(16))
def test_a_constant_density_gives_the_taut_string(seed):
    shapes = field_of(seed)[1].keep_out
    low, high = (visibility_length(A, B, [as_shapely(s, k) for s in shapes]) for k in (0, 1))
    for start, end in ((A, B), (B, A)):
        path = solve(Problem(start, end, density=3, keep_out=shapes))
        assert low * (1 - 1e-10) <= path.risk / 3 <= high * (1 + 1e-10)
        assert path.proved


@pytest.mark.parametrize("mirror", [1, -1])
def test_the_string_weaves_between_discs_either_way(mirror):
    discs = [Disc(-1, 0.2 * mirror, 0.5), Disc(1, -0.2 * mirror, 0.5)]
    length = solve(Problem((-2, 0), (2, 0), keep_out=discs)).length
    assert length == pytest.approx(
        visibility_length((-2, 0), (2, 0), [as_shapely(d, 0) for d in discs]), rel=2e-3
    )


def test_the_search_finds_the_string_too_if_it_does_not_know_that_l_is_constant():
    shapes, far = field_of(5)[1].keep_out, [(0, 1e9, 1e9, 1)]
    path = solve(Problem(A, B, far, keep_out=shapes))
    assert path.risk == pytest.approx(solve(Problem(A, B, keep_out=shapes)).length, rel=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_one_radar_agrees_with_the_inversion(seed):
    # w = 1/z makes the risk a length, and a disc another disc: here one that is in the way.
    rng = np.random.default_rng(seed)
    a, b = complex(*rng.uniform(0.5, 1, 2)), complex(*rng.uniform(0.5, 1, 2) * (-1, 1))
    radius = rng.uniform(0.1, 0.25)
    centre = (a + b) / 2 + radius * rng.uniform(-0.8, 0.8) * 1j * (b - a) / abs(b - a)
    angle = abs(np.angle((a - centre) / (b - centre)))
    tangents = [math.sqrt(abs(w - centre) ** 2 - radius**2) for w in (a, b)]
    wrapped = angle - sum(math.atan2(t, radius) for t in tangents)
    power = abs(centre) ** 2 - radius**2
    disc = Disc(centre.real / power, -centre.imag / power, radius / power)
    ends = [((1 / w).real, (1 / w).imag) for w in (a, b)]
    path = solve(Problem(*ends, [(0, 0)], keep_out=disc))
    assert abs(path.risk / (sum(tangents) + radius * wrapped) - 1) <= path.error
    (contact,) = path.contacts
    middle = (contact.start + contact.end) / 2
    assert abs(path.curvature(middle)) == pytest.approx(1 / disc.radius)
    for s in (contact.start, contact.end):
        assert path.heading(s - 1e-9) == pytest.approx(path.heading(s + 1e-9), abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_a_shape_that_is_not_touched_changes_nothing(seed):
    free = field_of(seed)[1].replace(keep_in=(), keep_out=(), max_length=2.5)
    before = solve(free)
    line = shapely.LineString(before.points())
    centre = np.random.default_rng(seed).uniform(-1, 1, 2)
    disc = Disc(*centre, 0.99 * line.distance(shapely.Point(centre)))
    after = solve(
        free.replace(
            keep_out=disc, keep_in=Polygon.box(*np.add(line.bounds, [-0.01, -0.01, 0.01, 0.01]))
        )
    )
    assert (after.risk, after.multiplier) == pytest.approx(
        (before.risk, before.multiplier), rel=1e-6
    )
    assert after.risk == pytest.approx(before.risk, rel=before.error + after.error)
    assert (after.contacts, after.route) == ((), before.route)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.long
def test_the_risk_never_falls_as_an_obstacle_grows(seed):
    free = field_of(seed)[1].replace(keep_in=(), keep_out=(), max_length=2.6)
    centre = np.add((best := solve(free))(best.length / 2), (0.003, 0.002))
    outline = np.array([(1, 0), (0.2, 0.3), (-0.4, 1), (-1, -0.2), (0.3, -0.8)])
    for grown in (lambda r: Disc(*centre, r), lambda r: Polygon(centre + r * outline)):
        risks = [
            best.risk,
            *(solve(free.replace(keep_out=grown(r))).risk for r in (0.02, 0.1, 0.3)),
        ]
        assert (np.diff(risks) >= -1e-9 * best.risk).all()
        assert risks[-1] > best.risk * (1 + 1e-6)


@pytest.mark.parametrize("seed", [42, 55, 119, 179, 200_401])
def test_thin_walls_cups_and_nooks(seed):
    outcome = trial(seed)
    assert (outcome.faults, outcome.beaten_by) == ([], 0)


def test_a_junction_slides_back_from_where_the_boundary_stops_pushing():
    problem = field_of(100_320)[1]
    rough = solve_discrete(problem, fitted_grid(problem, cells=32, reach=3))
    assert solve_route(problem, rough).risk == pytest.approx(solve(problem).risk, rel=1e-8)


def test_sensitivities_and_the_multiplier_are_derivatives():
    problem, h = problem_of(ROWS[5]), 1e-5
    path, table = solve(problem, effort=0), problem.radar_table
    assert path.contacts
    low, high = tradeoff(problem, [problem.max_length - h, problem.max_length + h], effort=0)
    assert (low.risk - high.risk) / (2 * h) == pytest.approx(path.multiplier, rel=1e-4)
    step = np.zeros_like(table)
    step[1, :3] = 1, -2, 3
    low, high = (solve_route(problem.replace(radars=table + k * step), path).risk for k in (-h, h))
    slope = path.position_gradient[1] @ (1, -2) + 3 * path.sigma_gradient[1]
    assert (high - low) / (2 * h) == pytest.approx(slope, rel=1e-4)


def test_an_obstacle_makes_two_routes_with_words_of_their_own():
    problem = Problem(A, B, [(0, 3)], keep_out=[Disc(5, 5, 1), Disc(0, 0.05, 0.3)], max_length=2.15)
    best, over = solve(problem), solve_route(problem, [A, (0, 0.5), B])
    assert (best.route_word, over.route_word, over.route) == ((), (3,), (0,))
    assert best.alternatives[0].risk == pytest.approx(over.risk)
    assert pickle.loads(pickle.dumps(over)).contacts == over.contacts


def test_a_bounded_region_always_has_an_optimum():
    problem = Problem(A, B, [(0, 0)], exponent=4, keep_out=Disc(0, 0, 0.3))
    with pytest.raises(NoOptimum) as caught:
        solve(problem)
    assert caught.value.infimum == pytest.approx(2 / 3)
    # w = z⁻³/3 makes the way out, round and back a string round a disc of the radius r.
    r = 30.0**-3
    wrapped = 3 * math.pi - 2 * math.acos(r)
    path = solve(problem.replace(keep_in=Disc(0, 0, 30)))
    assert path.risk == pytest.approx((2 * math.sqrt(1 - r * r) + r * wrapped) / 3, rel=1e-10)


def test_ends_on_the_boundary_and_a_path_all_along_it():
    path = solve(Problem(A, B, [(0, 0.5)], keep_in=Polygon.box(-1, 0, 1, 1)))
    assert path.risk == pytest.approx(4 * math.atan(2), rel=1e-10)
    assert [(c.name, c.start, c.end) for c in path.contacts] == [("keep_in[0]", 0, path.length)]
    assert path.points(2).tolist() == [[-1, 0], [1, 0]]


def test_the_limit_that_an_error_names_gives_the_less_risky_string():
    problem = Problem(A, B, [(0, -0.8)], keep_out=Disc(0, 0, 0.5))
    with pytest.raises(ProblemError, match=r"shortest way round the shapes \(2.25564958") as caught:
        problem.replace(max_length=2.2)
    least = float(str(caught.value).split()[-1])
    assert least == pytest.approx(math.sqrt(3) + math.pi / 6, rel=1e-12)
    taut, nearly = tradeoff(problem, [least, least + 1e-8])
    assert taut(taut.length / 2) == pytest.approx((0, 0.5))
    assert (taut.multiplier, taut.risk) == (
        math.inf,
        pytest.approx(path_risk(problem, taut), rel=1e-6),
    )
    assert 0 < 1 - nearly.risk / taut.risk < 1e-4


@pytest.mark.long
def test_a_brachistochrone_from_rest_onto_a_floor():
    # Half an arch reaches the floor level, and the rest of the way is along it and up again.
    floor, y = 0.6, sympy.Symbol("y")
    angle = brentq(lambda t: floor / 2 * (1 - math.cos(t)) - 0.5, 0, math.pi)
    across = floor / 2 * (2 * math.pi - angle + math.sin(angle))
    risk = math.sqrt(floor) * (2 * math.pi - angle) + (2 - across) / math.sqrt(floor)
    problem = Problem(
        (0, 0), (2, 0.5), density=1 / sympy.sqrt(y), keep_in=Polygon.box(-1, -1, 3, floor)
    )
    path = solve(problem, effort=0)
    assert abs(path.risk / risk - 1) <= path.error


def test_a_verdict_names_the_segment_the_shape_and_the_depth():
    problem = Problem(A, B, RADARS, keep_in=Polygon.box(-1, -1, 1, 1), keep_out=Disc(0, 0.8, 0.1))
    for vertices, reason in (
        (
            [A, (-0.5, 0.87), (0.5, 0.87), B],
            "segment 1 (vertices[1] to [2]) enters keep_out[0] by 0.03",
        ),
        ([A, (-1, 0.95), (1.25, 0.95), B], "leaves keep_in[0] by 0.25, and is the worst of 2"),
    ):
        verdict = check_path(problem, vertices, effort=0)
        assert not verdict.feasible
        assert reason in verdict.reasons[0]
    assert check_path(problem, verdict.optimum, effort=0).passed
    grazing = check_path(problem, verdict.optimum.points(3000).round(3), rounding=1e-3, effort=0)
    assert grazing.passed, grazing.reasons


def test_with_no_risk_even_a_far_longer_route_is_an_alternative():
    path = solve(Problem((0, 0), (1, 0), keep_out=[Polygon.box(0.4, -0.1, 0.6, 20)]))
    assert [other.length for other in path.alternatives] == pytest.approx([0.2 + 2 * 400.16**0.5])
