"""The bound on L in a square, against dense sampling."""

import numpy as np
import pytest

from variational.field._kernels import Sums, in_squares

OFFSETS = np.stack(np.meshgrid(*[np.linspace(-1, 1, 21)] * 2), axis=-1).reshape(-1, 2)


def sampled_least(squares, radars):
    points = squares[:, None, :2] + squares[:, None, 2:] * OFFSETS
    distances = np.linalg.norm(points[:, :, None] - radars[:, :2], axis=-1)
    return (radars[:, 2] * distances ** -radars[:, 3]).sum(axis=-1).min(axis=1)


@pytest.mark.parametrize("seed", range(10))
def test_no_point_is_below_the_bound(seed):
    rng = np.random.default_rng(seed)
    exponents = rng.choice([0.3, 1, 2, 3.3, 4, 12, 24], 1 if seed % 2 else 6) * np.ones(6)
    radars = np.column_stack([rng.uniform(-1, 1, (6, 2)), 10 ** rng.uniform(-3, 3, 6), exponents])
    squares = np.column_stack([rng.uniform(-1, 1, (300, 2)), 10 ** rng.uniform(-4, 0.5, 300)])
    least = in_squares(squares, Sums(radars))[0]
    assert np.all((least > 0) & (least <= sampled_least(squares, radars)))


def test_between_two_radars_the_loss_is_of_second_order():
    radars = np.array([(0, 1, 1, 3), (0, -1, 1, 3)], dtype=float)
    squares = np.array([(0, 0, w) for w in (0.04, 0.02, 0.01)])
    losses = 1 - in_squares(squares, Sums(radars))[0] / sampled_least(squares, radars)
    assert np.polyfit(np.log(squares[:, 2]), np.log(losses), 1)[0] == pytest.approx(2, abs=0.05)
