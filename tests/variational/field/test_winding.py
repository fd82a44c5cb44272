import math

import numpy as np
import pytest

from variational.field.winding import Winding

ENDS = (-1.0, 0.0), (1.0, 0.0)


def swept(vertices, radar):
    z = vertices @ (1, 1j) - complex(*radar[:2])
    return np.angle(z[1:] / z[:-1]).sum()


@pytest.mark.parametrize("seed", range(10))
def test_crossings_count_the_turns_beyond_the_chords(seed):
    rng = np.random.default_rng(seed)
    radars = np.column_stack([rng.uniform(-2, 2, (9, 2)), np.ones((9, 2))])
    vertices = np.vstack([ENDS[0], rng.uniform(-3, 3, (12, 2)), ENDS[1]])
    turns = [(swept(np.array(ENDS), r) - swept(vertices, r)) / (2 * math.pi) for r in radars]
    route = Winding(radars).route(vertices) * np.sign(radars[:, 1])
    np.testing.assert_allclose(route, turns, atol=1e-12)


def test_a_knot_is_two_turns_and_a_crossing():
    winding = Winding(np.array([(-1.05, 0.02, 1, 2)]))
    angles = np.linspace(0, 4.5 * math.pi, 60)
    outward = -1.05 + (0.05 + 0.05 * angles) * np.exp(-1j * angles)
    spiral = np.vstack([np.column_stack([outward.real, outward.imag]), (0, -1), ENDS[1]])
    assert abs(winding.route(spiral)[0]) == 2
    assert not winding.is_knotted(spiral)
    loop = [(-1, 1), (-2, 1), (-2, -1), (-0.5, -1.1)]
    twice = np.vstack([ENDS[0], loop, np.multiply(loop, 0.9), ENDS[1]])
    assert winding.is_knotted(twice)
    assert not winding.is_knotted(np.vstack([ENDS[0], loop, ENDS[1]]))
