"""Distances between polylines, against shapely's."""

import numpy as np
import pytest
import shapely

from validation.geometry import hausdorff


@pytest.mark.parametrize("seed", range(6))
def test_hausdorff(seed):
    rng = np.random.default_rng(seed)
    one, two = (rng.normal(size=(count, 2)).cumsum(axis=0) for count in rng.integers(2, 600, 2))
    if seed % 2:
        two = one[::2] + rng.normal(0, 0.01, 2)
    lines = [shapely.LineString(vertices) for vertices in (one, two)]
    at_vertices = shapely.hausdorff_distance(*lines)
    between = shapely.hausdorff_distance(*lines, densify=0.05)
    assert at_vertices * (1 - 1e-9) <= hausdorff(one, two) <= 1.02 * between
