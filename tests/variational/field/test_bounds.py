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


def plane_over_sampled(squares, radars):
    """The greatest ratio of the plane to L in each square."""
    points = squares[:, None, :2] + squares[:, None, 2:] * OFFSETS
    distances = np.linalg.norm(points[:, :, None] - radars[:, :2], axis=-1)
    planes = in_squares(squares, Sums(radars))[1]
    values = planes[:, :1] + planes[:, 1:] @ OFFSETS.T
    return (values / (radars[:, 2] * distances ** -radars[:, 3]).sum(axis=-1)).max(axis=1)


@pytest.mark.parametrize("exponent", [0.3, 2, 7, 24])
@pytest.mark.parametrize("count", [1, 6, 400])
@pytest.mark.sweep
def test_the_plane_is_below_every_point_and_touches_in_small_squares(count, exponent):
    rng = np.random.default_rng(count)
    radars = np.c_[
        rng.uniform(-1, 1, (count, 2)), 10 ** rng.uniform(-2, 2, count), [exponent] * count
    ]
    squares = np.column_stack([rng.uniform(-1, 1, (60, 2)), 10 ** rng.uniform(-3, 0.3, 60)])
    squares[:25, 2] = 1e-8  # where nothing but the tree code's error is left
    ratios = plane_over_sampled(squares, radars)
    assert np.all(ratios <= 1 + 1e-13)
    assert np.all(ratios[:25] > 0.999)


@pytest.mark.sweep
def test_the_plane_allows_for_a_far_radar_falling_away_to_either_side():
    rng = np.random.default_rng(0)
    faint = np.c_[rng.uniform(-1, 1, (400, 2)), [1e-12] * 400, [1] * 400]
    squares = np.c_[rng.uniform(-1, 1, (100, 2)), 10 ** rng.uniform(-1.5, -0.7, 100)]
    ratios = plane_over_sampled(squares, np.vstack([faint, (3, 0, 1, 1)]))
    assert np.all((ratios > 0.98) & (ratios <= 1))


def test_between_two_radars_the_loss_is_of_second_order():
    radars = np.array([(0, 1, 1, 3), (0, -1, 1, 3)], dtype=float)
    squares = np.array([(0, 0, w) for w in (0.04, 0.02, 0.01)])
    losses = 1 - in_squares(squares, Sums(radars))[0] / sampled_least(squares, radars)
    assert np.polyfit(np.log(squares[:, 2]), np.log(losses), 1)[0] == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("exponent", [0.5, 2, 7])
@pytest.mark.sweep
def test_the_bound_holds_in_a_crowd_and_is_close_in_small_squares(exponent):
    rng = np.random.default_rng(1)
    radars = np.c_[rng.uniform(-1, 1, (400, 2)), 10 ** rng.uniform(-2, 2, 400), [exponent] * 400]
    # Cells of a quadtree, as the search has them, and squares that straddle the tree's patches.
    widths = 2.0 ** -rng.integers(0, 20, (60, 1))
    centres = rng.uniform(-1.5, 1.5, (60, 2))
    centres[::2] = ((2 * np.floor(centres / widths / 2) + 1) * widths)[::2]
    squares = np.hstack([centres, widths])
    shares = in_squares(squares, Sums(radars))[0] / sampled_least(squares, radars)
    assert np.all(shares <= 1)
    assert np.all(shares[widths[:, 0] < 1e-4] > 0.99)
