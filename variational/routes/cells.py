"""A quadtree over the region that a best path may be in, with a lower bound on L in each cell."""

import math

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Indices, Points
from variational.field._kernels import in_squares
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.routes import _kernels
from variational.routes.budget import Budget
from variational.routes.punctures import Punctures, within_ellipse

# The centre of the tree, which keeps the lines between cells off radars at round numbers.
ORIGIN = np.array([0.0137035999, 0.0084721308])
# With a vast limit the tree reaches this many field sizes. Risk beyond that is counted as none.
REACH = 1e3
# A cell this small beside its coordinates still has exact nodes.
SMALLEST = 2.0**-42
# The loss allowed in a cell goes down as this power of its part of the cost at stake, until that
# part is FULL_PART. For a given total loss along a path, the square root takes the fewest cells.
WEIGHTING, FULL_PART = 0.5, 0.05
# A puncture's own cell loses all its L, so it is split until its half-width is this many times
# loss²/n of the gap to the next puncture.
HUB_WIDTH = 0.5
# Work: a call, and a cell, and more for each operation of a density and edge of a region.
CALL_WORK, CELL_WORK, OPERATION_WORK, EDGE_WORK = 1e5, 300, 150, 150
QUARTERS = np.array([(-1, -1, -1), (1, -1, -1), (-1, 1, -1), (1, 1, -1)]) / 2
# A density's features may be lines, which no quadtree can afford to follow. So its cells are no
# narrower than this many times their loss times their distance from the nearer end. A cell with a
# zero or a pole counts as losing MOST_LOST, and one with a hole as being WALL times as dear.
LINE_WIDTH, MOST_LOST, WALL = 0.06, 2.0, 3.0
# A cell on a boundary is this many times its loss in half-width, or up to THINNEST times less if a
# shape is too thin to hold a cell. One that a thin shape crosses counts as THIN_WALL times as dear.
WALL_WIDTH, THINNEST, THIN_WALL = 0.1, 8, 20.0

# The tree starts out split evenly this many times.
FIRST_DEPTH = 4


def _quarters(squares: Floats) -> Floats:
    return np.asarray((squares[:, None] + squares[:, None, 2:] * QUARTERS).reshape(-1, 3))


def _even_tree(depth: int) -> Floats:
    """Every square of a tree of half-width 1, the largest first."""
    generations = [np.array([(0.0, 0.0, 1.0)])]
    for _ in range(depth):
        generations.append(_quarters(generations[-1]))
    return np.concatenate(generations)


FIRST_SQUARES = _even_tree(FIRST_DEPTH)


class Cells:
    """`squares` has a row (x, y, half-width) for each cell that is left, counted from `ORIGIN`.

    L is at `least` so much in each cell, and `typical`ly so much; both are infinite where no path
    may be. `parents` are the squares that have been split.
    """

    squares: Floats
    least: Floats
    typical: Floats
    _nearest: Indices

    def __init__(
        self, field: Field, punctures: Punctures, max_extra: float, budget: Budget
    ) -> None:
        self.field, self.punctures, self.max_extra = field, punctures, max_extra
        self.places = punctures.places - ORIGIN
        self._radars = field.radars - np.append(ORIGIN, (0, 0))
        self._budget, self._steepest = budget, float(field.radars[:, 3].max(initial=2.0))
        self.work_per_cell = CELL_WORK + field.sum_work
        if field.density is not None:
            self.work_per_cell += OPERATION_WORK * len(field.tape.operations)
        if field.region is not None:
            self.work_per_cell += EDGE_WORK * min(len(field.region.boundary.ring), 100)
        needed = 1 + max_extra / 2 + ORIGIN.max()
        if field.region is not None and field.region.bounded:
            needed = min(needed, field.region.size + ORIGIN.max())
        self._radius = 2.0 ** math.ceil(math.log2(min(needed, REACH * field.size)))
        self._open_ended = self._radius < needed
        self.parents = self._radius * FIRST_SQUARES[: -(4**FIRST_DEPTH)]
        self._take(self._radius * FIRST_SQUARES[-(4**FIRST_DEPTH) :])

    def __len__(self) -> int:
        return len(self.squares)

    def keep(self, kept: NDArray[np.bool_]) -> None:
        """Drop the other cells."""
        self.squares, self.least = self.squares[kept], self.least[kept]
        self.typical, self._nearest = self.typical[kept], self._nearest[kept]

    def locate(self, points: Floats) -> Indices:
        """The cell that holds each canonical point, or −1."""
        return _kernels.locate(self.squares, points - ORIGIN)

    def most(self) -> Floats:
        """An upper bound on the radars' L in each cell; infinite beside a radar."""
        offsets = self.squares[:, :2] - self._radars[self._nearest, :2]
        distance, corner = np.hypot(*offsets.T), 1.5 * self.squares[:, 2]  # √2, and rounding
        # `typical` takes each radar to be at the distance hypot(d, √2 w); it is at least d − √2 w.
        with np.errstate(divide="ignore", over="ignore"):
            ratio = np.hypot(distance, corner) / np.maximum(distance - corner, 0)
            most = self.typical * ratio ** self._radars[:, 3].max()
        return np.where(self._at_edge(self.squares), np.inf, most)

    def charge(self, points: int) -> None:
        """Count the work of summing the radars at that many points."""
        self._budget.spent += CALL_WORK + self.work_per_cell * points

    def refine(
        self, losses: Floats, stakes: Floats, risk: float, multiplier: float, most: float
    ) -> bool:
        """Split each cell until `least` understates L + λ by about its share in `losses`.

        A cell may lose more if it adds little to the cost in its `stakes`, and any amount if to
        cross it costs more than `risk`. Returns False, and changes nothing, if that would take
        over `most` cells.
        """
        done, parents, count = [], [self.parents], 0
        is_end = np.bincount(self.punctures.ends, minlength=len(self.places)) > 0
        squares, (least, typical, nearest) = self.squares, (self.least, self.typical, self._nearest)
        while True:
            widths = squares[:, 2]
            with np.errstate(all="ignore"):
                part = np.fmin((typical + multiplier) * widths / (FULL_PART * stakes), 1)
                lost = np.log((typical + multiplier) / (least + multiplier))
                if self.field.density is not None:
                    lost = np.where(np.isinf(typical), MOST_LOST, np.minimum(lost, MOST_LOST))
                lost *= part**WEIGHTING
            # No split helps at a radar, so the gap to the next puncture sets a least width there.
            finest = HUB_WIDTH * losses * np.minimum(losses, 0.5) / self._steepest
            split = (lost > losses) & (least * widths < risk)
            split &= widths > self._narrowest(squares, losses, finest, nearest)
            split |= self._on_wide_wall(squares, losses) & (least * widths < risk)
            split &= ~self._at_edge(squares)
            holders = _kernels.locate(squares, self.places)
            held = np.flatnonzero(holders >= 0)
            hubs = holders[held]
            wide = widths[hubs] > finest[hubs] * self.punctures.gaps[held]
            wide &= (least[hubs] * widths[hubs] < risk) | is_end[held]
            if self.field.density is not None:  # which may be far higher at an end than elsewhere
                wide |= is_end[held] & ((typical * widths)[hubs] > FULL_PART * losses[hubs] * risk)
            split[hubs[wide | (np.bincount(hubs)[hubs] > 1)]] = True
            split &= widths > SMALLEST * (1 + abs(squares[:, 0]) + abs(squares[:, 1]))
            done.append(squares[~split])
            count += len(done[-1])
            if not split.any():
                break
            parents.append(squares[split])
            squares = _quarters(parents[-1])
            inside = self._inside(squares)
            squares, origin = squares[inside], np.flatnonzero(split).repeat(4)[inside]
            if count + len(squares) > most:
                return False
            losses, stakes = losses[origin], stakes[origin]
            least, typical, nearest = self._bounds(squares)
        more, squares = _kernels.unbalanced(np.concatenate(done), np.concatenate(parents))
        self.parents = np.concatenate([*parents, more])
        self._take(squares)
        return True

    def _narrowest(
        self, squares: Floats, losses: Floats, finest: Floats, nearest: Indices
    ) -> Floats:
        """The least half-width worth splitting."""
        widths = np.full(len(squares), np.inf)
        if len(self._radars):
            widths = finest * self.punctures.gaps[self.punctures.of_radar[nearest]]
        if self.field.density is None:
            return widths
        z = as_points(squares[:, :2] + ORIGIN)
        by_ends = np.minimum(abs(z - 1), abs(z + 1))
        by_radars = self.field.nearest(z)
        return np.asarray(
            np.minimum(
                np.maximum(widths, LINE_WIDTH * losses * by_radars), LINE_WIDTH * losses * by_ends
            )
        )

    def _take(self, squares: Floats) -> None:
        self.squares = squares[self._inside(squares)]
        self.least, self.typical, self._nearest = self._bounds(self.squares)

    def _bounds(self, squares: Floats) -> tuple[Floats, Floats, Indices]:
        self.charge(len(squares))
        least, typical, nearest = in_squares(squares, self.field.sums, *ORIGIN)
        if self.field.density is not None:
            z, widths = as_points(squares[:, :2] + ORIGIN), squares[:, 2]
            own = self.field.density_in(z, widths).least_positive
            least += np.where(own < np.inf, np.minimum(own, 1e250), np.inf)
            typical += self._typical_density(z, widths)
        if self.field.region is not None:
            on_wall, outside, thickness = self._walls(squares)
            least[outside] = typical[outside] = np.inf
            typical[on_wall & (thickness < 4 * squares[:, 2])] *= THIN_WALL
        # A path that leaves the tree is matched by its shadow on the edge, which is no longer.
        least[self._at_edge(squares)] = 0
        return least, typical, nearest

    def _walls(self, squares: Floats) -> tuple[NDArray[np.bool_], NDArray[np.bool_], Floats]:
        """Which squares the region's boundary may cross, which are outside, and its thickness."""
        assert self.field.region is not None
        edges = self.field.region.boundary
        edge, _, clearance = edges.nearest(as_points(squares[:, :2] + ORIGIN))
        corner = math.sqrt(2) * squares[:, 2] + edges.grain
        return abs(clearance) <= corner, clearance < -corner, self.field.region.thickness[edge]

    def _on_wide_wall(self, squares: Floats, losses: Floats) -> NDArray[np.bool_]:
        """Which squares let a path cut so far behind the boundary that they must be split."""
        if self.field.region is None:
            return np.zeros(len(squares), dtype=bool)
        on_wall, _, thickness = self._walls(squares)
        wanted = WALL_WIDTH * losses * (1 + abs(as_points(squares[:, :2])) / 2)
        return np.asarray(
            on_wall & (squares[:, 2] > np.clip(thickness / 5, wanted / THINNEST, wanted))
        )

    def _typical_density(self, z: Points, widths: Floats) -> Floats:
        """The mean of a density over squares, from their corners and centres."""
        probes = z[:, None] + widths[:, None] * np.array([0, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
        values = self.field.user_density(probes.ravel(), 0).reshape(probes.shape)
        with np.errstate(over="ignore"):
            mean = values @ (np.array([8, 1, 1, 1, 1]) / 12)
            walled = WALL * np.fmax.reduce(values, axis=1)
        return np.asarray(
            np.nan_to_num(np.where(np.isnan(mean), walled, mean), nan=np.inf, posinf=np.inf)
        )

    def _at_edge(self, squares: Floats) -> NDArray[np.bool_]:
        if not self._open_ended:
            return np.zeros(len(squares), dtype=bool)
        return np.asarray(abs(squares[:, :2]).max(axis=1) + squares[:, 2] == self._radius)

    def _inside(self, squares: Floats) -> NDArray[np.bool_]:
        """Whether each square meets the ellipse of feasible paths."""
        if self._open_ended:
            return np.ones(len(squares), dtype=bool)
        x, y = np.maximum(abs(squares[:, :2] + ORIGIN) - 1.001 * squares[:, 2:], 0).T
        return within_ellipse(x, y, self.max_extra)
