"""Routes are told apart by their words."""

import pytest

from tests.variational.proof.truth import A, B
from variational import (
    Problem,
    solve,
    solve_route,
)

Z_AND_S = Problem(A, B, [(0.15, 0.4), (-0.15, -0.4)], max_length=7)


def test_two_routes_with_the_same_winding_numbers_are_told_apart():
    z = solve_route(Z_AND_S, [A, (-0.3, 0.8), (0.7, 0.6), (-0.7, -0.6), (0.3, -0.8), B])
    s = solve_route(Z_AND_S, [A, (-0.3, -0.7), (0.1, -0.5), (-0.1, 0.5), (0.3, 0.7), B])
    assert z.route == s.route == (1, -1)
    assert (z.route_word, s.route_word) == ((1, -2), (-2, 1))
    assert sorted([z.risk, s.risk]) == pytest.approx([21.448, 26.726], abs=1e-3)
    best = solve(Z_AND_S)
    assert z.lower_bound == s.lower_bound == best.lower_bound
    assert not z.proved
    assert solve_route(Z_AND_S, best.points()).proved


def test_alternatives_are_told_apart_by_their_words():
    problem = Z_AND_S.replace(radars=[*Z_AND_S.radars, (0, 3, 20), (0, -3, 20)])
    best = solve(problem)
    words = [path.route_word for path in (best, *best.alternatives)]
    assert len(set(words)) == len(words)
    assert {(1, -2), (-2, 1)} <= set(words)
    assert {path.lower_bound for path in best.alternatives} == {best.lower_bound}


def test_a_word_counts_every_radar_of_the_problem():
    path = solve_route(Problem(A, B, [(0, 0.2, 0), (0, 0.3)], max_length=4), [A, (0, 1), B])
    assert (path.route_word, path.route) == ((2,), (0, 1))
