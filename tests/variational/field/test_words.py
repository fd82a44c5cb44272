"""Words, against swept angles and deformations that cross no radar."""

import math

import numpy as np
import pytest

from variational.field.words import Rays, reduced

ENDS = (-1.0, 0.0), (1.0, 0.0)


def swept(vertices, radar):
    z = vertices @ (1, 1j) - complex(*radar)
    return np.angle(z[1:] / z[:-1]).sum()


def random_case(seed):
    rng = np.random.default_rng(seed)
    # Rounding makes radars share an abscissa with each other, and with vertices.
    radars = np.column_stack([rng.uniform(-2, 2, 9).round(0), rng.uniform(-2, 2, 9)])
    inner = np.column_stack([rng.uniform(-3, 3, 12).round(seed % 3 * 4), rng.uniform(-3, 3, 12)])
    radars[:, 0] += 0.5 if seed % 3 == 0 else 0
    return rng, radars, np.vstack([ENDS[0], inner, ENDS[1]])


@pytest.mark.parametrize("seed", range(12))
def test_the_letters_add_up_to_the_turns_beyond_the_chords(seed):
    _, radars, vertices = random_case(seed)
    turns = [(swept(np.array(ENDS), r) - swept(vertices, r)) / (2 * math.pi) for r in radars]
    word = Rays(radars).word(vertices)
    assert [word.count(k) - word.count(-k) for k in range(1, 10)] == pytest.approx(turns, abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_a_word_changes_exactly_when_a_radar_is_crossed(seed):
    rng, radars, vertices = random_case(seed)
    rays, outcomes = Rays(radars), set()
    for _ in range(60):
        k = rng.integers(1, len(vertices))
        corner = (vertices[k - 1] + vertices[k]) / 2 + rng.normal(size=2) * 0.5
        triangle = np.array([vertices[k - 1], corner, vertices[k], vertices[k - 1]])
        holds_one = any(abs(swept(triangle, radar)) > 1 for radar in radars)
        assert (rays.word(np.insert(vertices, k, corner, 0)) != rays.word(vertices)) == holds_one
        outcomes.add(holds_one)
    assert outcomes == {True, False}


def test_the_way_back_is_the_inverse():
    _, radars, vertices = random_case(1)
    there, back = Rays(radars).word(vertices), Rays(radars).word(vertices[::-1])
    assert there
    assert reduced(there + back) == ()
