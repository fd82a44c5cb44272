"""The first start: the MLSA's path on a coarse fitted grid."""

import math
from typing import NamedTuple

import numpy as np

from discrete import Graph, Infeasible, SearchLimit, constrained_shortest_path
from discrete.arrays import Floats
from discrete.costs import edge_risks
from variational.errors import ConvergenceError
from variational.field._kernels import rough_risks
from variational.field.plane import as_points, as_rows
from variational.field.risk import Field
from variational.grid.confocal import ConfocalGrid
from variational.grid.fitted import ellipses
from variational.grid.search import graph_of
from variational.grid.walls import with_walls
from variational.region.passage import free_edges
from variational.region.tangents import shortest

# (cells, reach). Among radars the start only sets the first ceiling, so it can be rough. A density
# has no routes to search, and may leave a passage too narrow for its first grid.
RADAR_GRID, FINE_GRID = (12, 2), (48, 4)
DENSITY_GRIDS = ((32, 3), (96, 3))
# Among more than a FEW radars, many routes nearly tie and a proof is unlikely. The start then gets
# cells in proportion to √N, which resolve the gaps, up to a grid of about a gigabyte.
FEW, CELLS_PER_ROOT, MAX_CELLS = 50, 4, 700
# A start need not be proved best to less than the grid's own error. If even that takes too many
# labels, any feasible path will do.
GAPS = (3e-3, 0.99)
MAX_LABELS = 200_000
# Radars are often placed on the chord or its bisector. Off those lines, no arc grazes one.
NUDGE = np.array([3.7e-5, 1e-4])


class Start(NamedTuple):
    """A path's canonical vertices and its risk, and the grid that it was sought on.

    The path runs from node 0 to `target`. Any nodes after that lie along a region's boundary.
    """

    vertices: Floats
    risk: float
    points: Floats
    graph: Graph
    target: int


def grid_start(field: Field, max_extra: float, *, fine: bool = False) -> Start:
    """A feasible grid path.

    The `fine` grid measures lengths to under 1%, where the cells lose 8%. So it is the better judge
    of a route that only just meets the limit.
    """
    many = min(CELLS_PER_ROOT * math.isqrt(len(field.radars)), MAX_CELLS), 3
    among_radars = FINE_GRID if fine else many if len(field.radars) > FEW else RADAR_GRID
    for cells, reach in (among_radars,) if field.density is None else DENSITY_GRIDS:
        grid = ConfocalGrid((-1.0, 0.0), (1.0, 0.0), *ellipses(field, max_extra), cells, reach)
        points, (tails, heads) = grid.points(), grid.edges()
        points[1:-1] += NUDGE * min(1.0, grid.extent)
        target = len(points) - 1
        if field.region is not None:
            z, tails, heads = with_walls(field.region, as_points(points), tails, heads)
            nodes, tails, heads = free_edges(field.region.boundary, z, tails, heads, (0, target))
            points = as_rows(z[nodes])
        if field.sums.crowded:
            risks = rough_risks(points, tails, heads, field.sums)
        else:
            risks = edge_risks(points, tails, heads, field.radars)
        if field.density is not None:
            z = as_points(field.frame.outward(as_points(points)))
            risks += field.density_along(z[tails], z[heads])
        ends = graph_of(points, tails, heads, risks, 1), 0, target
        for gap in GAPS:
            try:
                path = constrained_shortest_path(*ends, max_extra, max_labels=MAX_LABELS, gap=gap)
            except SearchLimit:
                continue
            except Infeasible:
                break
            z = as_points(points)[path.nodes]
            risk = float(field.along(z[:-1], z[1:]).sum()) if field.sums.crowded else path.cost
            return Start(as_rows(z), risk, points, ends[0], target)
    if field.region is not None:  # a limit may leave room for little but the shortest way
        vertices = as_rows(shortest(field.region).string.points())
        vertices[1:-1] += NUDGE * 1e-3
        return Start(vertices, math.inf, points, ends[0], target)
    raise ConvergenceError(
        "the grid has no path within the limit on which L is finite and positive; raise "
        "max_length, or check that the density lets a path join the ends"
    )
