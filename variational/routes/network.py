"""The graph on which routes are listed."""

import numpy as np

from discrete import constrained_shortest_path
from discrete.arrays import Floats
from discrete.costs import edge_risks
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.grid.confocal import ConfocalGrid
from variational.grid.fitted import ellipses
from variational.grid.risks import density_risks
from variational.grid.search import graph_of
from variational.routes.gates import gate_edges, narrow_gaps
from variational.routes.lagrangian import LagrangianBound

# A path to start from need not be proved best to less than the grid's own error, and where one
# radar swamps the rest that proof would take millions of labels.
START_GAP = 3e-3


class Network:
    """The graph of a fitted grid in the canonical frame, for listing routes."""

    def __init__(self, field: Field, max_extra: float, cells: int, reach: int) -> None:
        grid = ConfocalGrid((-1.0, 0.0), (1.0, 0.0), *ellipses(field, max_extra), cells, reach)
        self.points, (tails, heads) = grid.points(), grid.edges()
        # Radars are often placed on the chord or its bisector. Off those lines, no arc grazes one.
        self.points[1:-1] += np.array([3.7e-5, 1e-4]) * min(1.0, grid.extent)
        centres, across = narrow_gaps(field.radars, grid.cell_widths(field.radars[:, :2]))
        within = abs(as_points(centres) - 1) + abs(as_points(centres) + 1) < 2 + max_extra
        if within.any():
            new, *edges = gate_edges(self.points, centres[within], across[within], grid.stretch)
            self.points = np.concatenate([self.points, new])
            tails, heads = np.concatenate([[tails, heads], edges], axis=1)
        risks = edge_risks(self.points, tails, heads, field.radars)
        risks += density_risks(field, self.points, tails, heads)
        self._ends = graph_of(self.points, tails, heads, risks, 1), 0, grid.nodes - 1

    def best(self, max_extra: float, max_labels: int) -> tuple[Floats, float]:
        """The vertices and the risk of the MLSA's path."""
        path = constrained_shortest_path(
            *self._ends, max_extra, max_labels=max_labels, gap=START_GAP
        )
        return self.points[path.nodes], path.cost

    def bound(self, multiplier: float) -> LagrangianBound:
        """The best path through each node under R + λe."""
        return LagrangianBound(*self._ends, multiplier)
