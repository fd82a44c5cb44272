"""The graphs that the search is timed on."""

from typing import NamedTuple

import numpy as np

from discrete import Graph, Grid, constrained_shortest_path
from discrete.costs import edge_risks

# Optima with 16 neighbours: the report's example by cells, and fields on 130 cells.
REPORT_OPTIMA = {42: 3.3597973724, 84: 3.3571981873, 168: 3.3567874518}
FIELD_OPTIMA = {
    "eight-1": 52.8738828935,
    "eight-4": 69.6285940841,
    "eight-7": 63.6195697940,
    "eight-13": 58.0261274222,
}


class Instance(NamedTuple):
    """Directed arcs, as a user would hold them, and the question to ask of them."""

    tails: np.ndarray
    heads: np.ndarray
    costs: np.ndarray
    weights: np.ndarray
    source: int
    target: int
    limit: float

    @property
    def nodes(self):
        return int(self.tails.max()) + 1

    def graph(self):
        return Graph(self.tails, self.heads, self.costs, self.weights)

    def search(self, graph, **options):
        return constrained_shortest_path(graph, self.source, self.target, self.limit, **options)


def on_grid(grid, radars, start, end, limit):
    points, (tails, heads) = grid.points(), grid.edges()
    costs = edge_risks(points, tails, heads, radars)
    weights = np.hypot(*(points[heads] - points[tails]).T)
    finite = np.isfinite(costs)
    if not finite.all():  # the peers take no infinite costs
        tails, heads, costs, weights = (array[finite] for array in (tails, heads, costs, weights))
    tails, heads = np.r_[tails, heads], np.r_[heads, tails]
    costs, weights = np.tile(costs, 2), np.tile(weights, 2)
    return Instance(tails, heads, costs, weights, grid.node_at(start), grid.node_at(end), limit)


def report_grid(cells):
    return Grid(origin=(-0.3, 0.05), step=2.1 / cells, cells=(cells, cells))


def report_instance(cells):
    return on_grid(report_grid(cells), [(0, 0, 1, 2)], (-0.25, 0.25), (1.75, 0.25), 3.2)


def field_grid(cells):
    return Grid(origin=(-1.3, -1.3), step=2.6 / cells, cells=(cells, cells))


def field_instance(problem, cells):
    ends = problem.start, problem.end
    return on_grid(field_grid(cells), problem.radar_table, *ends, problem.max_length)


def subset_sum(items):
    """A chain in which each item adds to the cost or to the weight, and its optimum by listing."""
    sizes, tails = np.random.default_rng(0).uniform(1, 2, items), np.repeat(np.arange(items), 2)
    costs, weights = np.c_[sizes, 0 * sizes].ravel(), np.c_[0 * sizes, sizes].ravel()
    sums, limit = np.zeros(1), sizes.sum() / 2
    for size in sizes:
        sums = np.r_[sums, sums + size]
    optimum = sizes.sum() - sums[sums <= limit].max()
    return Instance(tails, tails + 1, costs, weights, 0, items, limit), optimum
