"""Curve shortening, which readies a polyline for Newton's method."""

import numpy as np
import pytest

from variational import Problem, path_risk
from variational.field._kernels import Sums
from variational.field.words import Rays
from variational.ritz.relax import Relaxer


@pytest.mark.parametrize("seed", range(10))
def test_it_keeps_the_route_and_lowers_the_risk(seed):
    rng = np.random.default_rng(seed)
    sigmas, exponents = 10 ** rng.uniform(-4, 0, 8), np.full(8, rng.choice([1, 2, 8]))
    radars = np.column_stack([rng.uniform(-1, 1, (8, 2)), sigmas, exponents])
    rough = np.vstack([(-1, 0), rng.uniform(-1, 1, (6, 2)), (1, 0)])
    smooth, _ = Relaxer(Sums(radars), 0.15).smoothed(rough, 0.0, 30.0)
    assert Rays(radars).word(smooth) == Rays(radars).word(rough)
    problem = Problem((-1, 0), (1, 0), radars)
    assert path_risk(problem, smooth) < path_risk(problem, rough)


def test_a_zigzag_past_a_steep_radar_no_longer_stalls_newton():
    radars = np.array([(0, 0, 1, 12.0)])
    zigzag = np.array([(-1, 0), (-0.3, 0.4), (-0.02, 0), (0, 0.3), (0.02, 0), (0.3, 0.4), (1, 0)])
    relaxer = Relaxer(Sums(radars), 0.1)
    raw, smoothed = (
        relaxer.relax(relaxer.fit(vertices), 2.0)
        for vertices in (zigzag, relaxer.smoothed(zigzag, 0.0, 2.0)[0])
    )
    assert smoothed.converged
    assert smoothed.work < raw.work / 10
