"""The lemma across routes: within a cell, the graph matches every step at no more cost."""

import math

import numpy as np
import pytest

from variational.proof._kernels import tilted
from variational.proof.understated import PATTERNS, arc_table, boundary_nodes


def worst_ratio(nodes, lengths, slope=0j):
    """The most, over pairs of boundary points, of the cheapest coupling over |PQ| f(M).

    The plane f is 1 at the centre, and has the gradient `slope`.
    """
    s, t = np.meshgrid(*[np.linspace(0, 1, 25)] * 2)
    worst, count = 0.0, len(nodes)
    for i, j in np.ndindex(count, count):
        k, m = (i + 1) % count, (j + 1) % count
        p, q = (1 - s) * nodes[i] + s * nodes[k], (1 - t) * nodes[j] + t * nodes[m]
        distance = abs(q - p) * (1 + ((p + q) / 2 * slope.conjugate()).real)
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
    assert 0.999 < worst_ratio(nodes, arc_table(nodes)[:, 0]) <= 1 + 1e-12


@pytest.mark.parametrize("slope", [0.8 + 0j, -0.8j, -0.4 + 0.45j, 0.1 + 0.03j])
@pytest.mark.parametrize(("pattern", "segments"), [(0, 1), (6, 1), (0, 3), (9, 3), (0, 6)])
def test_nor_is_any_on_a_tilted_plane(pattern, segments, slope):
    nodes = boundary_nodes(pattern, segments)
    length, left, right, bottom, top = np.moveaxis(arc_table(nodes), 1, 0)
    costs = length + np.minimum(slope.real * left, slope.real * right)
    costs += np.minimum(slope.imag * bottom, slope.imag * top)
    assert 0.9 < worst_ratio(nodes, costs, slope) <= 1 + 1e-12


@pytest.mark.parametrize("seed", range(6))
def test_no_bent_path_in_a_cell_is_below_its_chord_on_the_lowered_plane(seed):
    rng = np.random.default_rng(seed)
    rises = rng.dirichlet([1, 1]) * rng.choice([-1, 1], 2) * [0.05, 0.3, 0.6][seed % 3]
    ((level, *lowered),) = tilted(np.zeros(1), np.array([[0.7, *rises]]), 0.3)
    p, q = rng.choice(boundary_nodes(0, 8), (2, 300, 1, 1))
    t, bulge = np.linspace(0, 1, 101), np.linspace(-0.3, 0.3, 61)[:, None]
    z = p + (q - p) * (t + 4j * bulge * t * (1 - t))
    z = np.clip(z.real, -1, 1) + 1j * np.clip(z.imag, -1, 1)
    middles, mean = (z[..., 1:] + z[..., :-1]) / 2, ((p + q) / 2).ravel()
    costs = (abs(np.diff(z)) * (1 + rises[0] * middles.real + rises[1] * middles.imag)).sum(axis=2)
    bounds = abs(q - p).ravel() * (level + lowered[0] * mean.real + lowered[1] * mean.imag)
    assert np.all(bounds <= costs.min(axis=1) + 1e-14)
    assert level > 1 - 2 * abs(rises).sum() ** 2  # the loss is of second order


@pytest.mark.parametrize(("factor", "holds"), [(math.cos(math.pi / 8), True), (0.93, False)])
def test_a_planted_error_in_the_constant_is_caught(factor, holds):
    nodes = boundary_nodes(0, 1)
    assert (worst_ratio(nodes, factor * abs(nodes - nodes[:, None])) <= 1 + 1e-12) == holds
