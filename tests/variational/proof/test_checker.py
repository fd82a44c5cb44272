"""The proof's account: what it concludes from a list, and that no search can make it false."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from tests.reference import problem_of, rows
from tests.variational.proof.test_listing import dear_end, whole
from tests.variational.proof.truth import A, B, graded, polyline, proof_of, refine, work
from variational import ConvergenceError, NoOptimum, Problem, ProblemError, solve_route
from variational.field.curve import Curve, Touch
from variational.field.risk import Field
from variational.proof import checker
from variational.proof.checker import Proof, is_proved


def close(proof, monkeypatch, curve, multiplier, value):
    """Tell the account that a curve's route has this bound."""
    monkeypatch.setattr(checker, "route_bound", lambda *_: value)
    proof.note(curve, multiplier)


def two_routes():
    """A proof with a listing of the ways under and over a radar, which has not been run."""
    proof = proof_of(Problem(A, B, [(0, 0.2)], max_length=3))
    ways = {(): polyline(-1j), (1,): polyline(1j)}
    assert proof.offer(ways[(1,)])
    refine(proof, graded(proof, 0.05, 1e-3), 2)
    proof.prune(0.0)
    return proof, proof.listing(0.0), ways


@pytest.mark.parametrize("left_open", [(), (1,)])
def test_every_listed_route_must_be_closed(monkeypatch, left_open):
    proof, listing, ways = two_routes()
    assert set(values := whole(listing)) == set(ways)
    for word in ways.keys() - {left_open}:
        close(proof, monkeypatch, ways[word], 0.0, math.inf)
    proof.conclude()
    assert proof.lower_bound == pytest.approx(values[left_open], rel=1e-8)


def test_the_bound_never_passes_the_ceiling(monkeypatch):
    proof, listing, ways = two_routes()
    whole(listing)
    for curve in ways.values():
        close(proof, monkeypatch, curve, 0.0, math.inf)
    proof.conclude()
    assert proof.lower_bound == proof.ceiling


def test_a_list_that_has_not_ended_shows_nothing():
    proof, listing, _ = two_routes()
    before = proof.lower_bound
    assert not listing.run(work(), 0, 0)
    proof.conclude()
    assert proof.lower_bound == before


def test_under_caps_the_bound_is_at_most_the_gap_above_the_cheapest(monkeypatch):
    # The routes that are listed turn out to be too long, so the best is one that is not listed.
    proof = dear_end()[1]
    cheapest = (proof.lower_bound + proof.ceiling) / 2
    whole(proof.listing(0.0, 1e-3))
    monkeypatch.setattr(proof, "of_route", lambda _, at=None: math.inf if at is None else cheapest)
    proof.conclude()
    assert proof.lower_bound == pytest.approx(cheapest + 1e-3, rel=1e-12)


@pytest.mark.parametrize("multiplier", [-1.0, math.nan, math.inf])
def test_a_multiplier_that_is_no_price_is_refused(multiplier):
    with pytest.raises(ValueError, match="finite λ of 0 or more"):
        two_routes()[0].prune(multiplier)


def test_proved_means_within_tol():
    assert [is_proved(bound, 100, 0.01) for bound in (98.9, 99, math.nan)] == [False, True, False]


def wrong_curves(problem, rng):
    """The best paths of chance routes, in this problem and easier ones, and forgeries of them."""
    field, found = Field.of(problem), []
    longer = problem.max_length and problem.max_length * 1.3
    for other in (problem, problem.replace(max_length=longer, keep_in=(), keep_out=())) * 3:
        vertices = field.frame.outward(rng.uniform(-1.2, 1.2, (2, 2)) @ [1, 1j])
        with suppress(ConvergenceError, NoOptimum, ProblemError):
            solution = solve_route(other, vertices, tol=1e-5)._solution
            found.append((solution.curve, solution.multiplier))
    for curve, multiplier in found[:]:
        count, half = len(curve.coefficients), len(curve.coefficients) // 2
        found += [
            (replace(curve, touches=(Touch(0, count, rng.choice([-1, 1]), 0),)), multiplier),
            (
                Curve(curve.nodes[half:], curve.headings[half:], curve.coefficients[half:]),
                multiplier,
            ),
            (
                replace(curve, coefficients=curve.coefficients * rng.choice([0.5, 1.001])),
                multiplier,
            ),
            (Curve.polyline(curve.nodes[::-1]), -multiplier),
        ]
    corners = (rng.uniform(-1.2, 1.2, (count, 2)) @ [1, 1j] for count in (0, 1, 1, 2, 3))
    return found + [(polyline(*each, pieces=60), rng.exponential()) for each in corners]


KNOWN = [
    *rows("benchmark")[:3],
    *rows("regions")[::3],
    *(row for row in rows("claims") if row["name"] in ("touching-tips", "shared-corner")),
]


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: row["name"])
@pytest.mark.sweep
def test_a_search_that_is_wrong_on_purpose_gets_no_false_bound(row):
    problem, rng = problem_of(row), np.random.default_rng(list(row["name"].encode()))
    field, curves, bounds = Field.of(problem), wrong_curves(problem, rng), []
    least = row["risk"] / field.frame.risk_unit
    for _ in range(3):
        proof = Proof(field, field.frame.max_extra(problem.max_length), work())
        for level in range(3):
            for index in rng.choice(len(curves), len(curves) // 2):
                proof.offer(curves[index][0])
                proof.note(curves[index][0], curves[index][1] * rng.choice([1, 1, 1, 0, 3]))
            finer = graded(proof, 0.4 / 2**level, 0.01)
            if proof.split(lambda s, o, f=finer: f(s, o) & (rng.random(len(o)) < 0.97), 2e4):
                proof.join(1 + level)
            for multiplier in (0.0, abs(curves[rng.integers(len(curves))][1])):
                proof.prune(multiplier)
                gap = rng.choice([None, None, 0.0, 0.01 * least])
                if (listing := proof.listing(multiplier, gap)) is not None:
                    listing.run(work(), rng.choice([1e5, 3e7]), math.inf)
                proof.conclude()
            assert proof.ceiling > least
            bounds.append(proof.lower_bound)
    assert (
        0.3 * least
        < max(bounds)
        <= least * (1 + 2e-6 * ("best known" in row.get("source", "")) + 1e-7)
    )
