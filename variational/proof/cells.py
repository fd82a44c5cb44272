"""A quadtree over the region that a best path may be in, with a lower bound on L in each cell."""

import copy
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Indices, Points
from variational.field._kernels import in_squares
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.proof import _kernels
from variational.proof.punctures import Punctures, within_ellipse
from variational.proof.work import CALL_WORK, Work

# The centre of the tree, which keeps the lines between cells off radars at round numbers.
ORIGIN = np.array([0.0137035999, 0.0084721308])
# With a vast limit the tree reaches this many field sizes. Risk beyond that is counted as none.
REACH = 1e3
# A cell this small beside its coordinates still has exact nodes.
SMALLEST = 2.0**-42
# A bound on L is cut to this, so that sums along paths stay finite.
HIGHEST = 1e250
# Work: a cell, and more for each edge of a region.
CELL_WORK, EDGE_WORK = 300, 150
QUARTERS = np.array([(-1, -1, -1), (1, -1, -1), (-1, 1, -1), (1, 1, -1)]) / 2
# The tree starts out split evenly this many times.
FIRST_DEPTH = 4

Mask = NDArray[np.bool_]


def _quarters(squares: Floats) -> Floats:
    return np.asarray((squares[:, None] + squares[:, None, 2:] * QUARTERS).reshape(-1, 3))


def _even_tree(depth: int) -> Floats:
    """Every square of a tree of half-width 1, the largest first."""
    generations = [np.array([(0.0, 0.0, 1.0)])]
    for _ in range(depth):
        generations.append(_quarters(generations[-1]))
    return np.concatenate(generations)


FIRST_SQUARES = _even_tree(FIRST_DEPTH)


class Squares(NamedTuple):
    """`rows` has (x, y, half-width) for each, counted from `ORIGIN`.

    L is at `least` so much in each, which is infinite where no path may be. It is also above the
    one of `planes`: a level at the centre, and the rises in a half-width along x and along y.
    `mean` is about that of the radars' sum, and `nearest` is the nearest of them.
    `wall` is an edge of the boundary that may cross the square, or −1.
    """

    rows: Floats
    least: Floats
    planes: Floats
    mean: Floats
    nearest: Indices
    wall: Indices

    @property
    def centres(self) -> Points:
        """The canonical centres."""
        return as_points(self.rows[:, :2] + ORIGIN)


# Which squares to split, given the number of the cell that each has come from.
Splitting = Callable[[Squares, Indices], Mask]


class Cells:
    """The squares that are left, as `bounds`. `parents` are those that have been split."""

    def __init__(self, field: Field, punctures: Punctures, max_extra: float, work: Work) -> None:
        self.field, self.punctures, self.max_extra, self._work = field, punctures, max_extra, work
        self.places = punctures.places - ORIGIN
        self.work_per_cell = CELL_WORK + field.sum_work + 4 * field.density.interval_work
        if field.region is not None:
            self.work_per_cell += EDGE_WORK * min(len(field.region.boundary.ring), 100)
        needed = 1 + max_extra / 2 + ORIGIN.max()
        if field.region is not None and field.region.bounded:
            needed = min(needed, field.region.size + ORIGIN.max())
        self._radius = 2.0 ** math.ceil(math.log2(min(needed, REACH * field.size)))
        self._open_ended = self._radius < needed
        self.parents = self._radius * FIRST_SQUARES[: -(4**FIRST_DEPTH)]
        rows = self._radius * FIRST_SQUARES[-(4**FIRST_DEPTH) :]
        self.bounds = self._bounded(rows[self._inside(rows)])

    def __len__(self) -> int:
        return len(self.squares)

    @property
    def squares(self) -> Floats:
        return self.bounds.rows

    @property
    def least(self) -> Floats:
        return self.bounds.least

    def most(self) -> Floats:
        """An upper bound on the radars' L in each cell; infinite beside a radar."""
        nearest = as_points(self.field.radars[self.bounds.nearest, :2])
        distance, corner = abs(self.bounds.centres - nearest), 1.5 * self.squares[:, 2]
        # `mean` takes a radar at d from the centre to be no farther than hypot(d, √2 w). It is at
        # least at d − √2 w, and the ratio is greatest for the nearest. 1.5 is √2 and rounding.
        with np.errstate(divide="ignore", over="ignore"):
            ratio = np.hypot(distance, corner) / np.maximum(distance - corner, 0)
            most = self.bounds.mean * ratio ** self.field.radars[:, 3].max()
        return np.where(self.at_edge(self.squares), np.inf, most)

    def locate(self, points: Floats) -> Indices:
        """The cell that holds each canonical point, or −1."""
        return _kernels.locate(self.squares, points - ORIGIN)

    def refined(self, kept: Mask, splitting: Splitting, most: float) -> "Cells | None":
        """The `kept` cells, split for as long as `splitting` asks. None if that makes over `most`.

        Neighbours are split too, until none is over twice as wide as another.
        """
        done, parents, count = [], [self.parents], 0
        squares, origin = (
            Squares._make(column[kept] for column in self.bounds),
            np.flatnonzero(kept),
        )
        while True:
            x, y, widths = squares.rows.T
            split = splitting(squares, origin) & (widths > SMALLEST * (1 + abs(x) + abs(y)))
            done.append(squares.rows[~split])
            count += len(done[-1])
            if not split.any():
                break
            parents.append(squares.rows[split])
            rows = _quarters(parents[-1])
            inside = self._inside(rows)
            if count + np.count_nonzero(inside) > most:
                return None
            squares, origin = self._bounded(rows[inside]), origin[split].repeat(4)[inside]
        more, rows = _kernels.unbalanced(np.concatenate(done), np.concatenate(parents))
        finer = copy.copy(self)
        finer.parents = np.concatenate([*parents, more])
        finer.bounds = self._bounded(rows[self._inside(rows)])
        return finer

    def at_edge(self, rows: Floats) -> Mask:
        """Which squares lie along the edge of a tree that a path may leave."""
        if not self._open_ended:
            return np.zeros(len(rows), dtype=bool)
        return np.asarray(abs(rows[:, :2]).max(axis=1) + rows[:, 2] == self._radius)

    def _bounded(self, rows: Floats) -> Squares:
        self._work.spent += CALL_WORK + self.work_per_cell * len(rows)
        least, planes, mean, nearest = in_squares(rows, self.field.sums, *ORIGIN)
        squares = Squares(rows, least, planes, mean, nearest, np.full(len(rows), -1))
        own = self.field.density.below(squares.centres, rows[:, 2])
        least += np.where(own[0] < np.inf, np.minimum(own[0], HIGHEST), np.inf)
        planes += np.where(own[1] < HIGHEST, own[1:], 0).T
        if self.field.region is not None:
            edges = self.field.region.boundary
            edge, _, clearance = edges.nearest(squares.centres)
            corner = math.sqrt(2) * rows[:, 2] + edges.resolution
            least[clearance < -corner] = np.inf
            squares = squares._replace(wall=np.where(abs(clearance) <= corner, edge, -1))
        # A path that leaves the tree is matched by its shadow on the edge, which is no longer.
        outermost = self.at_edge(rows)
        least[outermost] = planes[outermost] = 0
        return squares

    def _inside(self, rows: Floats) -> Mask:
        """Whether each square meets the ellipse of feasible paths."""
        if self._open_ended:
            return np.ones(len(rows), dtype=bool)
        x, y = np.maximum(abs(rows[:, :2] + ORIGIN) - 1.001 * rows[:, 2:], 0).T
        return within_ellipse(x, y, self.max_extra)
