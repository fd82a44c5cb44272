import math

import numpy as np
import pytest
from scipy.spatial import KDTree

from variational.grid.confocal import ConfocalGrid

ENDS = (-1.0, 0.0), (1.0, 0.0)


@pytest.mark.parametrize(("extent", "field"), [(0.01, 1), (1, 1), (8, 1)])
def test_a_confocal_grid_fills_its_ellipse_with_distinct_nodes(extent, field):
    grid = ConfocalGrid((1, 2), (4, 6), extent, field, cells=12, reach=3)
    points, (tails, heads) = grid.points(), grid.edges()
    through = np.hypot(*(points - (1, 2)).T) + np.hypot(*(points - (4, 6)).T)
    assert (through.min(), through.max()) == pytest.approx((5, 5 * math.cosh(extent)))
    assert not KDTree(points).query_pairs(1e-9)
    assert len({*zip(tails, heads, strict=True)}) == grid.arcs / 2
    assert {*tails, *heads} == set(range(grid.nodes))


def test_a_confocal_grid_is_glued_behind_the_ends():
    grid = ConfocalGrid(*ENDS, extent=1.0, field=1.0, cells=12, reach=1)
    x, y = grid.points().T
    neighbours = np.bincount(np.concatenate(grid.edges()))
    behind = (abs(y) < 1e-12) & (abs(x) > 1.05) & (abs(x) < 1.5)
    assert behind.sum() >= 4
    assert (neighbours[behind] == 8).all()
