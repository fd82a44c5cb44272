"""The rules for a best path's word, against brute force."""

import itertools
import math

import numpy as np
import pytest
import shapely

from tests.variational.proof.truth import (
    FLAT,
    A,
    B,
    cost,
    crosses_itself,
    down_to,
    polyline,
    proof_of,
    refine,
)
from variational import Polygon, Problem
from variational.field.plane import as_rows
from variational.field.words import Rays, reduced
from variational.region.tangents import shortest


def rules(problem, *, optimal):
    """The trie of words, and the punctures."""
    proof = proof_of(problem)
    return refine(proof, down_to(math.inf), 1).words(optimal=optimal), proof.punctures


def word_of(punctures, z):
    """A polyline's word among all punctures, less any turns on the spot at its ends."""
    start, end = (number + 1 for number in punctures.ends)
    # Each end is moved off its own ray, to the side on which the rays count it.
    z = np.concatenate([z[:1] - 1e-9 - 1e-9j, z[1:-1], z[-1:] - 1e-9 - 1e-9j])
    word = list(
        itertools.dropwhile(lambda k: abs(k) == start, Rays(punctures.places).word(as_rows(z)))
    )
    while word and abs(word[-1]) == end:
        word.pop()
    return tuple(word)


def can_be_drawn(word, punctures):
    """Whether some order of the crossings along each ray gives a path that does not cross itself.

    Cut along the rays, the plane is a disc, and the path is a set of chords of it.
    """
    on_ray = {
        k: [i for i, letter in enumerate(word) if abs(letter) == k] for k in set(map(abs, word))
    }
    start, end = ((punctures.rank[k], 0) for k in punctures.ends)
    for orders in itertools.product(*map(itertools.permutations, on_ray.values())):
        height = {i: 1 + h for order in orders for h, i in enumerate(order)}
        # Round the disc, one comes down a ray's first side to its puncture and goes up the other.
        stops = [start]
        for i, letter in enumerate(word):
            rank, side = punctures.rank[abs(letter) - 1], np.sign(letter)
            stops += [(rank, -side * height[i]), (rank, side * height[i])]
        chords = [sorted(pair) for pair in zip(stops[::2], [*stops[1::2], end], strict=True)]
        if not any(a < c < b < d for (a, b), (c, d) in itertools.permutations(chords, 2)):
            return True
    return False


@pytest.mark.parametrize(
    ("radars", "longest"),
    [([(0.1, 0.4)], 6), ([(2, -0.4)], 6), ([(-0.3, 0.4), (0.4, -0.3)], 5), ([(-2, 1), (0, 2)], 5)],
)
@pytest.mark.sweep
def test_the_words_allowed_are_exactly_those_that_can_be_drawn(radars, longest):
    words, punctures = rules(Problem(A, B, radars, max_length=50), optimal=False)
    start, end = (number + 1 for number in punctures.ends)
    letters = [sign * (k + 1) for k in range(len(punctures.places)) for sign in (1, -1)]
    layer, drawn = [()], 0
    for _ in range(longest):
        layer = [
            (*w, k) for w in layer for k in letters if w[-1:] != (-k,) and (w or abs(k) != start)
        ]
        for word in (word for word in layer if abs(word[-1]) != end):
            # Brute force is slow, so of the words that are refused it tries a seeded share.
            if (allowed := words.allows(word)) or len(word) < 5 or hash(word) % 4 == 0:
                assert allowed == can_be_drawn(word, punctures), word
                drawn += allowed
    assert drawn > 10


def test_every_polyline_that_does_not_cross_itself_is_allowed():
    rng = np.random.default_rng(0)
    problem = Problem(A, B, [(-0.3, 0.4), (0.4, -0.3)], max_length=50)
    (words, punctures), seen = rules(problem, optimal=False), set()
    for _ in range(100):
        z = np.array([-1, 1], dtype=complex)
        for _ in range(40):  # grow a simple polyline, a corner at a time
            longer = np.insert(
                z, rng.integers(1, len(z)), rng.uniform((-2, -1.3), (2, 1.3)) @ [1, 1j]
            )
            if not crosses_itself(longer):
                seen.add(word_of(punctures, z := longer))
    assert len(seen) > 10
    assert all(words.allows(word) for word in seen)


@pytest.mark.parametrize("turns", [1.6, 2.6, 3.6])
def test_a_spiral_may_circle_all_the_punctures_but_the_end(turns):
    angles = np.linspace(0, 2 * np.pi * turns, 400)
    z = np.append(-1 + np.linspace(0, 1.5, 400) * np.exp(1j * angles), [-1 - 1.7j, 1])
    words, punctures = rules(Problem(A, B, [(-0.98, 0.3)], max_length=50), optimal=False)
    assert not crosses_itself(z)
    assert words.allows(word_of(punctures, z))


@pytest.mark.parametrize(("far", "back"), [(0.5, -0.5), (0.2, 0.1), (0.9, -0.99)])
def test_the_limit_allows_a_word_that_doubles_back_just_if_there_is_length_for_it(far, back):
    # A flat Z: over a radar at `far`, back between the two, and under one at `back`.
    z = np.array([-1, far + 1e-5 + 3e-4j, far + 2e-5, back - 2e-5, back - 1e-5 - 3e-4j, 1])
    radars, length = [(far, 5e-5), (back, -5e-5), (0, 5), (0, -5)], abs(np.diff(z)).sum()
    assert not crosses_itself(z)
    for limit, allowed in ((length, True), (length - 1e-3, False)):
        words, punctures = rules(Problem(A, B, radars, max_length=limit), optimal=True)
        assert words.allows(word_of(punctures, z)) == allowed


def test_the_ray_of_a_radar_just_within_the_ellipse_may_be_crossed():
    z = np.array([-1, 0.5j, 1])
    problem = Problem(A, B, [(0, 0.4999)], max_length=abs(np.diff(z)).sum())
    words, punctures = rules(problem, optimal=True)
    assert words.allows(word_of(punctures, z))
    assert not rules(problem.replace(radars=[(0, 0.5001)]), optimal=True)[0].allows((2,))


@pytest.mark.parametrize("seed", range(8))
def test_a_ray_is_limited_to_one_crossing_only_where_reflection_saves_risk(seed):
    rng = np.random.default_rng(seed)
    problem = Problem(A, B, rng.uniform(-0.8, 0.8, (5, 2)), max_length=50)
    punctures = rules(problem, optimal=True)[1]
    limited = punctures.places[punctures.most == 1]
    assert len(limited)
    for line in limited[:, 1]:
        # This path reaches the line, comes back among the radars, and reaches the line again.
        for inward in rng.uniform(-1, 1, 10) - 1j * np.sign(line or 1) * rng.uniform(0.01, 1, 10):
            there, mirrored = (
                polyline(-0.9 + 1j * line, w + 1j * line, 0.9 + 1j * line)
                for w in (inward, inward.conjugate())
            )
            assert cost(problem, mirrored) < cost(problem, there)


def test_among_obstacles_the_highest_ray_may_be_crossed_many_times():
    angles = np.linspace(0.5 * np.pi, 7.2 * np.pi, 150)
    spiral = shapely.LineString(as_rows(-1 + (0.1 + 0.07 * angles) * np.exp(1j * angles)))
    wall = spiral.buffer(0.01, quad_segs=1) | shapely.Point(spiral.coords[0]).buffer(0.08, 2)
    problem = Problem(A, B, [(0, -50)], keep_out=Polygon(wall))
    words, punctures = rules(problem, optimal=True)
    word = word_of(punctures, shortest(problem._region).string.points())
    highest = 1 + punctures.places[:, 1].argmax()
    assert list(map(abs, reduced(word))).count(highest) > 1
    assert words.allows(word)


def test_a_radar_on_a_boundary_or_behind_one_is_no_puncture():
    radars = [*FLAT, (0, 0.5), (0.1, 0.6), (0, -0.5)]
    problem = Problem(A, B, radars, keep_in=Polygon.box(-2, -1, 2, 0.5))
    assert rules(problem, optimal=True)[1].radar_places.tolist() == [[0, -0.5]]
