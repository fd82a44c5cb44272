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

# (cells, reach). The start only sets the first ceiling, so it can be rough.
COARSE_GRID, FINE_GRID = (12, 2), (48, 4)
CLOSER_GRIDS = ((32, 3), (96, 3))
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
    first = FINE_GRID if fine else many if len(field.radars) > FEW else COARSE_GRID
    # A density may have a thin barrier or a narrow passage, which takes a closer look.
    for cells, reach in (first, *CLOSER_GRIDS * (not field.subharmonic)):
        points, graph, target = _grid(field, max_extra, cells, reach, (cells, reach) == first)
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
                return Start(as_rows(z), risk, points, graph, target)
            break
    if field.region is not None:  # a limit may leave room for little but the shortest way
        vertices = as_rows(shortest(field.region).string.points())
        vertices[1:-1] += NUDGE * 1e-3
        return Start(vertices, math.inf, points, graph, target)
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
    if field.sums.crowded:
        risks = rough_risks(points, tails, heads, field.sums)
    else:
        risks = edge_risks(points, tails, heads, field.radars)
    if rough:
        risks += field.density.roughly_along(z[tails], z[heads])
    else:
        places = as_points(field.frame.outward(z))
        risks += field.density.along(places[tails], places[heads])
    return points, graph_of(points, tails, heads, risks, 1), target
