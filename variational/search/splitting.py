"""Chooses the cells to split: those where the bound loses most. No choice can make it false."""

import math
from dataclasses import dataclass

import numpy as np

from discrete.arrays import Floats, Indices
from variational.proof._kernels import locate, tilted
from variational.proof.cells import Cells, Mask, Squares

# A cell that is a smaller part than this of the cost at stake may lose more, as the square root of
# how much smaller. For a given total loss along a path, that takes about the fewest cells.
FULL_PART = 0.05
# A plane's arcs lose about this share of what it rises across their cell.
COUPLING = 0.15
# A cell with a zero or a pole counts as losing this much, in the logarithm.
MOST_LOST = 2.0
# No split helps on a radar or a jump. So below this many times √loss of the gap between punctures,
# a cell is split only once a level, when the graph has shown whether that is needed.
NARROWEST = 0.35
# The ends' cells are crossed at no cost. Each takes this share of the loss, and is narrower than
# the second share of it times the gap to the next puncture.
END_LOSS, END_WIDTH = 0.04, 0.4
# A cell on a boundary is this many times its loss in half-width, or up to THINNEST times less if a
# shape is too thin to hold a cell.
WALL_WIDTH, THINNEST = 0.1, 8


@dataclass(frozen=True)
class ByLoss:
    """Splits each of the `cells` until its arcs understate L + λ by about the share `loss`.

    If the best path through a cell already wastes a share of its detour, as `wasted` has it, the
    cell may lose that much more. So it may if it adds little to the cost in its `stakes`; and any
    amount if to cross it costs more than `risk`.
    """

    cells: Cells
    loss: float
    wasted: Floats
    stakes: Floats
    risk: float
    multiplier: float

    def __call__(self, squares: Squares, origin: Indices) -> Mask:
        widths, wasted = squares.rows[:, 2], self.wasted[origin]
        mean = squares.mean + self.multiplier
        mean += self.cells.field.density.roughly_in(squares.centres, widths)
        level, rise_x, rise_y = tilted(squares.least, squares.planes, self.multiplier).T
        with np.errstate(all="ignore"):
            rate = level - COUPLING * (abs(rise_x) + abs(rise_y))
            lost = np.fmin(np.log(mean / rate), MOST_LOST)
            part = np.fmin(mean * widths / (FULL_PART * self.stakes[origin]), 1)
            split = lost > self.loss / np.sqrt(part) + wasted
        split &= (widths == self.cells.squares[origin, 2]) | (widths > self._narrowest(squares))
        split |= self._on_wide_wall(squares, self.loss + wasted)
        split &= (squares.least * widths < self.risk) & ~self.cells.at_edge(squares.rows)

        punctures, holders = self.cells.punctures, locate(squares.rows, self.cells.places)
        for end in punctures.ends:
            if (k := holders[end]) >= 0:
                split[k] |= mean[k] * widths[k] > END_LOSS * self.loss * self.risk
                split[k] |= widths[k] > END_WIDTH * self.loss * punctures.gaps[end]
        # Words need a cell for each puncture.
        return np.asarray(split | (np.bincount(holders[holders >= 0], minlength=len(split)) > 1))

    def _narrowest(self, squares: Squares) -> Floats:
        field, punctures, z = self.cells.field, self.cells.punctures, squares.centres
        gaps = np.minimum(abs(z - 1), abs(z + 1))
        if len(field.radars):
            own = punctures.gaps[punctures.of_radar[squares.nearest]]
            gaps = np.minimum(gaps, own / field.steepness)
        return np.asarray(NARROWEST * math.sqrt(self.loss) * gaps)

    def _on_wide_wall(self, squares: Squares, losses: Floats) -> Mask:
        """Which squares let a path cut so far behind the boundary that they must be split."""
        if (region := self.cells.field.region) is None:
            return np.zeros(len(losses), dtype=bool)
        x, y, widths = squares.rows.T
        wanted = WALL_WIDTH * losses * (1 + np.hypot(x, y) / 2)
        enough = np.clip(region.thickness[squares.wall] / 5, wanted / THINNEST, wanted)
        return np.asarray((squares.wall >= 0) & (widths > enough))
