"""Chooses the cells to split, and estimates L in each. Neither can make a bound false."""

from dataclasses import dataclass

import numpy as np

from discrete.arrays import Floats, Indices
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.proof._kernels import locate
from variational.proof.cells import Cells, Mask, Squares

# The loss allowed in a cell goes down as this power of its part of the cost at stake, until that
# part is FULL_PART. For a given total loss along a path, the square root takes the fewest cells.
WEIGHTING, FULL_PART = 0.5, 0.05
# A puncture's own cell loses all its L, so it is split until its half-width is this many times
# loss²/n of the gap to the next puncture.
HUB_WIDTH = 0.5
# A density's features may be lines, which no quadtree can afford to follow. So its cells are no
# narrower than this many times their loss times their distance from the nearer end. A cell with a
# zero or a pole counts as losing MOST_LOST, and one with a hole as being WALL times as dear.
LINE_WIDTH, MOST_LOST, WALL = 0.06, 2.0, 3.0
# A cell on a boundary is this many times its loss in half-width, or up to THINNEST times less if a
# shape is too thin to hold a cell. One that a thin shape crosses counts as THIN_WALL times as dear.
WALL_WIDTH, THINNEST, THIN_WALL = 0.1, 8, 20.0


def typical(field: Field, squares: Squares) -> Floats:
    """About the mean of L in each square; infinite where no path may be."""
    values, widths = squares.central, squares.rows[:, 2]
    if not field.subharmonic:
        steps = np.array([0, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
        probes = squares.centres[:, None] + widths[:, None] * steps
        own = field.density.kernel.jet(as_rows(probes.ravel()), 0).reshape(probes.shape)
        with np.errstate(over="ignore"):
            mean = own @ (np.array([8, 1, 1, 1, 1]) / 12)
            mean = np.where(np.isnan(mean), WALL * np.fmax.reduce(own, axis=1), mean)
        values = values + np.nan_to_num(mean, nan=np.inf, posinf=np.inf)
    if field.region is not None:
        thin = (squares.wall >= 0) & (field.region.thickness[squares.wall] < 4 * widths)
        with np.errstate(over="ignore"):
            values = np.where(squares.least < np.inf, values * np.where(thin, THIN_WALL, 1), np.inf)
    return values


@dataclass(frozen=True)
class ByLoss:
    """Splits each of the `cells` until its bound understates L + λ by about its share in `losses`.

    A cell may lose more if it adds little to the cost in its `stakes`, and any amount if to cross
    it costs more than `risk`.
    """

    cells: Cells
    losses: Floats
    stakes: Floats
    risk: float
    multiplier: float

    def __call__(self, squares: Squares, origin: Indices) -> Mask:
        field, punctures, multiplier = self.cells.field, self.cells.punctures, self.multiplier
        losses, widths, mean = self.losses[origin], squares.rows[:, 2], typical(field, squares)
        with np.errstate(all="ignore"):
            part = np.fmin((mean + multiplier) * widths / (FULL_PART * self.stakes[origin]), 1)
            lost = np.log((mean + multiplier) / (squares.least + multiplier))
            if not field.density.constant:
                lost = np.where(np.isinf(mean), MOST_LOST, np.minimum(lost, MOST_LOST))
            lost *= part**WEIGHTING
        # No split helps at a radar, so the gap to the next puncture sets a least width there.
        finest = HUB_WIDTH * losses * np.minimum(losses, 0.5) / field.radars[:, 3].max(initial=2.0)
        affordable = squares.least * widths < self.risk
        split = (lost > losses) & (widths > self._narrowest(squares, losses, finest))
        split = (split | self._on_wide_wall(squares, losses)) & affordable
        split &= ~self.cells.at_edge(squares.rows)

        holders = locate(squares.rows, self.cells.places)
        held = np.flatnonzero(holders >= 0)
        hubs, is_end = holders[held], (held == punctures.ends[0]) | (held == punctures.ends[1])
        wide = (widths[hubs] > finest[hubs] * punctures.gaps[held]) & (affordable[hubs] | is_end)
        if not field.density.constant:  # which may be far higher at an end than elsewhere
            wide |= is_end & (mean[hubs] * widths[hubs] > FULL_PART * losses[hubs] * self.risk)
        split[hubs[wide | (np.bincount(hubs)[hubs] > 1)]] = True
        return np.asarray(split)

    def _narrowest(self, squares: Squares, losses: Floats, finest: Floats) -> Floats:
        """The least half-width worth splitting."""
        field, punctures = self.cells.field, self.cells.punctures
        widths = np.full(len(losses), np.inf)
        if len(field.radars):
            widths = finest * punctures.gaps[punctures.of_radar[squares.nearest]]
        if field.density.constant:
            return widths
        z, line = squares.centres, LINE_WIDTH * losses
        by_ends = np.minimum(abs(z - 1), abs(z + 1))
        return np.asarray(np.minimum(np.maximum(widths, line * field.nearest(z)), line * by_ends))

    def _on_wide_wall(self, squares: Squares, losses: Floats) -> Mask:
        """Which squares let a path cut so far behind the boundary that they must be split."""
        if (region := self.cells.field.region) is None:
            return np.zeros(len(losses), dtype=bool)
        x, y, widths = squares.rows.T
        wanted = WALL_WIDTH * losses * (1 + np.hypot(x, y) / 2)
        enough = np.clip(region.thickness[squares.wall] / 5, wanted / THINNEST, wanted)
        return np.asarray((squares.wall >= 0) & (widths > enough))
