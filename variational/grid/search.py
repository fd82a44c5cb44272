"""The MLSA on a problem: the best path along the arcs of a grid."""

import math
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Literal

import numpy as np

from discrete import Graph, Grid, Infeasible, SearchStats, constrained_shortest_path
from discrete.arrays import Floats, Indices
from discrete.mlsa.search import MAX_LABELS
from variational.errors import ProblemError
from variational.field.plane import as_points, extra_lengths
from variational.field.risk import Field
from variational.grid.confocal import ConfocalGrid
from variational.grid.fitted import fitted_grid
from variational.grid.risks import user_risks
from variational.grid.walls import with_walls
from variational.problem import Problem, checked
from variational.region.passage import free_edges


@dataclass(frozen=True, eq=False)
class DiscretePath:
    """The best path on a grid, as `solve_discrete` gives it.

    Attributes
    ----------
    problem : Problem
        What it solves.
    risk, length : float
        Those of the polyline itself, to about 1e-10.
    vertices : ndarray, shape (k, 2)
        The nodes on the path, from start to end.
    grid : discrete.Grid or a fitted grid
        The grid that was searched.
    stats : discrete.SearchStats
        The work done.

    Examples
    --------
    >>> rough = solve_discrete(Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2))
    >>> rough.vertices[-1], round(rough.risk, 1)
    (array([1.75, 0.25]), 3.3)
    """

    problem: Problem = attribute(repr=False)
    risk: float
    length: float
    vertices: Floats = attribute(repr=False)
    grid: Grid | ConfocalGrid = attribute(repr=False)
    stats: SearchStats = attribute(repr=False)


def graph_of(points: Floats, tails: Indices, heads: Indices, risks: Floats, axis: complex) -> Graph:
    """Arcs both ways, each weighing its length less its advance along the chord.

    That takes the same amount off every path, and keeps the digits of a limit near the chord.
    """
    z = as_points(points) / axis
    steps = z[heads] - z[tails]
    return Graph(
        np.concatenate([tails, heads]),
        np.concatenate([heads, tails]),
        np.tile(risks, 2),
        extra_lengths(np.concatenate([steps, -steps])),
        nodes=len(points),
    )


def solve_discrete(
    problem: Problem,
    grid: Grid | ConfocalGrid | None = None,
    *,
    bounds: Literal["lagrangian", "report"] = "lagrangian",
    max_labels: int = MAX_LABELS,
) -> DiscretePath:
    """Find the path of least risk along a grid's arcs, by the MLSA.

    Parameters
    ----------
    problem : Problem
        What to solve.
    grid : discrete.Grid or the result of `fitted_grid`, optional
        It must have both ends among its nodes. The default is `fitted_grid(problem)`.
    bounds : {"lagrangian", "report"}
        How to prune. The report's bounds alone give the same result, more slowly.
    max_labels : int
        The most labels to hold at once; each takes up to 100 bytes.

    Returns
    -------
    DiscretePath
        The best path on that grid.

    Raises
    ------
    ProblemError
        If the input is malformed, or an end is not a node.
    discrete.Infeasible
        If the grid has no path within the limit.
    discrete.SearchLimit
        If the search needs more than `max_labels`.

    Examples
    --------
    >>> problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
    >>> rough = solve_discrete(problem, Grid(origin=(-0.3, 0.05), step=0.05, cells=(42, 42)))
    >>> round(rough.risk, 3), round(rough.length, 3)
    (3.36, 3.196)
    """
    field = Field.of(checked(problem))
    frame = field.frame
    grid = fitted_grid(problem) if grid is None else grid
    if not isinstance(grid, Grid | ConfocalGrid):
        raise ProblemError(f"grid is {grid!r}; give a discrete.Grid, a fitted_grid or None")
    try:
        source, target = grid.node_at(problem.start), grid.node_at(problem.end)
    except ValueError as error:
        raise ProblemError(f"start and end must be nodes of the grid: {error}") from None
    points, (tails, heads) = grid.points(), grid.edges()
    points[source], points[target] = problem.start, problem.end
    if field.region is not None and problem.chord:
        z = frame.inward(points)
        if isinstance(grid, ConfocalGrid):
            z, tails, heads = with_walls(field.region, z, tails, heads)
            points = np.concatenate([points, frame.outward(z[len(points) :])])
        nodes, tails, heads = free_edges(field.region.boundary, z, tails, heads, (source, target))
        points = points[nodes]
    risks = user_risks(problem, field, points, tails, heads)
    graph = graph_of(points - problem.start, tails, heads, risks, frame.half_chord / frame.unit)
    limit = frame.unit * frame.max_extra(problem.max_length) + problem.rounding
    try:
        best = constrained_shortest_path(
            graph, source, target, limit, bounds=bounds, max_labels=max_labels
        )
    except Infeasible:
        raise Infeasible(
            f"no path along this grid's arcs has a finite risk, keeps to any shapes, and is "
            f"within max_length {problem.max_length}; use a finer grid, a longer reach or a larger "
            "limit"
        ) from None
    vertices = points[best.nodes if len(best.nodes) > 1 else [source, target]]
    length = math.fsum(abs(np.diff(as_points(vertices))))
    return DiscretePath(problem, best.cost, length, vertices, grid, best.stats)
