"""The first start: the MLSA's path on a coarse fitted grid."""

import math

import numpy as np

from discrete import Graph, Infeasible, SearchLimit, constrained_shortest_path
from discrete.arrays import Floats
from discrete.costs import edge_risks
from variational.errors import ConvergenceError
from variational.field.plane import as_points, as_rows
from variational.field.risk import Field
from variational.grid.confocal import ConfocalGrid
from variational.grid.fitted import ellipses
from variational.grid.search import graph_of
from variational.grid.walls import with_walls
from variational.region.passage import free_edges
from variational.region.tangents import shortest

# (cells, reach). The start only sets the first ceiling, so it can be rough. But a density may have
# a thin barrier or a narrow passage, which takes a closer look if the first grid has no path.
GRIDS = ((12, 2), (32, 3), (96, 3))
# A start need not be proved best to less than the grid's own error. If even that takes too many
# labels, any feasible path will do.
GAPS = (3e-3, 0.99)
MAX_LABELS = 200_000
# Radars are often placed on the chord or its bisector. Off those lines, no arc grazes one.
NUDGE = np.array([3.7e-5, 1e-4])


def grid_start(field: Field, max_extra: float) -> tuple[Floats, float]:
    """The canonical vertices of a feasible grid path, and its risk."""
    for cells, reach in GRIDS[: 1 if field.subharmonic else None]:
        points, graph, target = _grid(field, max_extra, cells, reach, cells == GRIDS[0][0])
        for gap in GAPS:
            try:
                path = constrained_shortest_path(
                    graph, 0, target, max_extra, max_labels=MAX_LABELS, gap=gap
                )
            except SearchLimit:
                continue
            except Infeasible:
                break
            z = as_points(points[path.nodes])
            if (risk := float(field.along(z[:-1], z[1:]).sum())) < math.inf:
                return as_rows(z), risk
            break
    if field.region is not None:  # a limit may leave room for little but the shortest way
        vertices = as_rows(shortest(field.region).string.points())
        vertices[1:-1] += NUDGE * 1e-3
        return vertices, math.inf
    raise ConvergenceError(
        "the grid has no path within the limit on which L is finite and positive; raise "
        "max_length, or check that the density lets a path join the ends"
    )


def _grid(
    field: Field, max_extra: float, cells: int, reach: int, rough: bool
) -> tuple[Floats, Graph, int]:
    """A grid's points, its graph and its target. If `rough`, a density is only sampled."""
    grid = ConfocalGrid((-1.0, 0.0), (1.0, 0.0), *ellipses(field, max_extra), cells, reach)
    points, (tails, heads) = grid.points(), grid.edges()
    points[1:-1] += NUDGE * min(1.0, grid.extent)
    z, target = as_points(points), len(points) - 1
    if field.region is not None:
        z, tails, heads = with_walls(field.region, z, tails, heads)
        nodes, tails, heads = free_edges(field.region.boundary, z, tails, heads, (0, target))
        points = as_rows(z := z[nodes])
    risks = edge_risks(points, tails, heads, field.radars)
    if rough:
        risks += field.density.roughly_along(z[tails], z[heads])
    else:
        places = as_points(field.frame.outward(z))
        risks += field.density.along(places[tails], places[heads])
    return points, graph_of(points, tails, heads, risks, 1), target
