"""Stencils, lattices and their geometry."""

import math
from itertools import combinations, product

import numpy as np
import pytest

from discrete import Grid
from discrete.grid import lattice_edges, stencil


def test_numbers_of_neighbours():
    assert [2 * len(stencil(reach)) for reach in (1, 2, 3, 4, 5)] == [8, 16, 32, 48, 80]


@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (4, 1), (2, 7), (6, 5)])
@pytest.mark.parametrize("reach", [1, 2, 3, 9])
def test_edges_join_the_nodes_within_reach_that_see_each_other(shape, reach):
    nodes = enumerate(product(*map(range, shape)))
    expected = [
        (tail, head)
        for (tail, (i, j)), (head, (k, m)) in combinations(nodes, 2)
        if math.gcd(k - i, m - j) == 1 and max(abs(k - i), abs(m - j)) <= reach
    ]
    assert list(zip(*lattice_edges(shape, reach), strict=True)) == expected
    assert Grid((0, 0), 1, (shape[0] - 1, shape[1] - 1), reach).arcs == 2 * len(expected)


def test_a_turned_and_squashed_grid():
    grid = Grid((1, 2), 2, (2, 1), angle=math.pi / 2, squash=0.25)
    expected = [(1, 2), (0.5, 2), (1, 4), (0.5, 4), (1, 6), (0.5, 6)]
    np.testing.assert_allclose(grid.points(), expected, atol=1e-15)


@pytest.mark.parametrize("origin", [(0, 0), (-0.3, 0.05), (5e8, -7e8)])
def test_each_node_is_found_at_its_point(origin):
    grid = Grid(origin, 0.1, (7, 5), angle=2.2, squash=0.01)
    assert [grid.node_at(point) for point in grid.points()] == list(range(grid.nodes))


@pytest.mark.parametrize("point", [(0.5, 1), (1 + 1e-6, 1), (3, 0), (-1, 0), (1e308, -1e308)])
def test_other_points_are_not_nodes(point):
    with pytest.raises(ValueError, match="is not a node of the grid, whose nearest is"):
        Grid((0, 0), 1, (2, 2)).node_at(point)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"origin": (0, math.nan)}, "origin is nan"),
        ({"origin": 0}, "origin is 0; give two numbers"),
        ({"origin": (1e17, 0)}, "lost in rounding"),
        ({"step": 0}, "step is 0"),
        ({"step": 1e308}, "lost in rounding"),
        ({"squash": -1}, "squash is -1"),
        ({"angle": math.inf}, "angle is inf"),
        ({"cells": (4, 2.5)}, "cells is 2.5"),
        ({"cells": (-1, 2)}, "cells is -1"),
        ({"reach": 0}, "reach is 0"),
        ({"reach": 10**9}, "reach is 1000000000"),
        ({"cells": (2000, 2000)}, "more than the 50,000,000 allowed"),
        ({"cells": (49_000_000, 49_000_000), "reach": 64}, "more than the 50,000,000 allowed"),
    ],
)
def test_bad_grids_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        Grid(**{"origin": (0, 0), "step": 1, "cells": (4, 4)} | change)


def test_an_oversized_block_is_refused():
    with pytest.raises(ValueError, match="use fewer cells or a smaller reach"):
        lattice_edges((10**6, 10**6), 2)
