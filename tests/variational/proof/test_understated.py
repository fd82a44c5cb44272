"""The lemma across routes: within a cell, the graph matches every step at no more cost."""

import math

import numpy as np
import pytest

from variational.proof.understated import PATTERNS, boundary_nodes, understated_lengths


def worst_ratio(nodes, lengths):
    """The most, over pairs of boundary points, of the cheapest coupling over their distance."""
    s, t = np.meshgrid(*[np.linspace(0, 1, 25)] * 2)
    worst, count = 0.0, len(nodes)
    for i, j in np.ndindex(count, count):
        k, m = (i + 1) % count, (j + 1) % count
        distance = abs((1 - s) * nodes[i] + s * nodes[k] - (1 - t) * nodes[j] - t * nodes[m])
        # A coupling is fixed by the chance that both move forward; the best is at an extreme.
        cost = np.min(
            [
                both * lengths[k, m]
                + (s - both) * lengths[k, j]
                + (t - both) * lengths[i, m]
                + (1 - s - t + both) * lengths[i, j]
                for both in (np.minimum(s, t), np.maximum(s + t - 1, 0))
            ],
            axis=0,
        )
        apart = distance > 1e-9
        worst = max(worst, (cost[apart] / distance[apart]).max())
    return worst


CELLS = [(k, 1) for k in range(PATTERNS)] + [(0, 2), (3, 2), (5, 2), (1, 4), (14, 4), (2, 8)]


@pytest.mark.parametrize(("pattern", "segments"), CELLS)
def test_no_step_is_overstated_and_some_step_is_exact(pattern, segments):
    nodes = boundary_nodes(pattern, segments)
    assert 0.999 < worst_ratio(nodes, understated_lengths(nodes)) <= 1 + 1e-12


@pytest.mark.parametrize(("factor", "holds"), [(math.cos(math.pi / 8), True), (0.93, False)])
def test_a_planted_error_in_the_constant_is_caught(factor, holds):
    nodes = boundary_nodes(0, 1)
    assert (worst_ratio(nodes, factor * abs(nodes - nodes[:, None])) <= 1 + 1e-12) == holds
