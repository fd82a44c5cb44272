"""The choice between routes that tie or nearly do, and the work that it may take."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.campaign import field_of
from benchmarks.fields import fine_ends
from tests.variational.proof.truth import A, B
from tests.variational.search.stage import pool_from
from variational import (
    ConvergenceError,
    NoOptimum,
    Problem,
    solve,
    solve_exact,
)
from variational.bvp.collocation import System
from variational.search.choice import Chooser
from variational.search.pool import Pool


def test_a_polyline_that_cannot_be_refined_does_not_win_by_its_error():
    # The risk is that of the smooth path in a fine grid's route.
    path = solve(fine_ends(np.random.default_rng(4001331)), effort=0)
    assert path.risk == pytest.approx(3.845340586e17, rel=1e-8)


@pytest.mark.parametrize("offset", [-1e-6, 1e-6])
@pytest.mark.parametrize("stuck", [(), (1,), (-1,), (1, -1)])
def test_a_near_tie_is_decided_whichever_polylines_cannot_be_refined(offset, stuck, monkeypatch):
    problem = Problem(A, B, [(0, offset)], max_length=3)
    pool = pool_from(problem, [A, (0, 1), B])
    pool.examine(np.array([A, (0, -1), B], dtype=float), 0.0)
    # The worse route looks the better, by less than a polyline's error.
    word, worse = max(pool.paths.items(), key=lambda each: offset * each[1].points[:, 1].sum())
    pool.paths[word] = replace(worse, risk=worse.risk * (1 - 3e-5))
    assert pool.ranked()[0] is pool.paths[word]
    relax = pool.relax

    def failing(points, *arguments, **options):
        side = np.sign(points[:, 1].sum())
        return None if side in stuck else relax(points, *arguments, **options)

    monkeypatch.setattr(pool, "relax", failing)
    risk = Chooser(pool).best()[1].risk * pool.field.frame.risk_unit
    assert risk == pytest.approx(float(solve_exact(problem, digits=12).risk), rel=1e-8)


def test_a_rival_that_cannot_be_solved_is_logged_and_tried_once(monkeypatch, caplog):
    pool = pool_from(Problem(A, B, [(0, 0)], max_length=3), [A, (0, 1), B])
    pool.examine(np.array([A, (0, -1), B], dtype=float), 0.0)
    chooser, solved, below = Chooser(pool), type(pool.solver).solve, []

    def failing(solver, relaxed, budget):
        if relaxed.points[:, 1].sum() < 0:
            below.append(relaxed)
            raise ConvergenceError("planted")
        return solved(solver, relaxed, budget=budget)

    monkeypatch.setattr(pool, "relax", lambda *arguments, **options: None)
    monkeypatch.setattr(type(pool.solver), "solve", failing)
    with caplog.at_level("INFO", "variational"):
        assert chooser.best()[0] == chooser.best()[0]
    assert len(below) == caplog.text.count("planted") == 1


@pytest.mark.long
def test_routes_that_tie_however_finely_they_are_drawn_are_not_all_refined(monkeypatch):
    work, relax = [], Pool.relax

    def counted(pool, *arguments, **options):
        relaxed = relax(pool, *arguments, **options)
        work.append(relaxed.work)
        return relaxed

    monkeypatch.setattr(Pool, "relax", counted)
    solve(field_of(7102206)[1])
    assert sum(work) < 2e9


@pytest.mark.parametrize("seed", [7304236, 7305635])
@pytest.mark.long
def test_a_tie_that_cannot_be_solved_takes_little_work(seed, monkeypatch):
    """Each took Newton matrices of over two million nodes, while `solve_bvp` grew its mesh."""
    nodes, jacobians = [], System.jacobians
    monkeypatch.setattr(System, "jacobians", lambda *a: nodes.append(len(a[1])) or jacobians(*a))
    solve(field_of(seed)[1])
    assert 0 < sum(nodes) / 2 < 1e5


@pytest.mark.long
def test_the_mirror_image_of_a_costly_route_is_solved_too():
    """Each needs some 10,000 nodes, as it runs out to the horizon."""
    radars = [(x, side * y) for x, y in ((4, 1), (2, 4), (3, 3)) for side in (1, -1)]
    with pytest.raises(NoOptimum) as caught:
        solve(Problem((-2, 0), (7, 0), radars))
    assert caught.value.proved
