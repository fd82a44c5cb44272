"""Lattices of nodes, joined by every step up to a given reach."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from discrete import checks
from discrete.arrays import Floats, Indices
from discrete.checks import MAX_ARCS

__all__ = ["MAX_ARCS", "Grid", "lattice_edges", "stencil"]

# At this reach a zigzag overstates a length by 3e-5, and each node has 10,000 neighbours.
MAX_REACH = 64
# A point this close to a node, in steps, is that node: ample for decimals typed by hand.
SNAP = 1e-9


@lru_cache
def _steps(reach: int) -> Indices:
    i, j = np.mgrid[: reach + 1, -reach : reach + 1].reshape(2, -1)
    forward = (np.gcd(i, j) == 1) & ((i > 0) | (j > 0))
    return np.column_stack([i[forward], j[forward]]).astype(np.int64)


def stencil(reach: int) -> Indices:
    """Return the steps (i, j) with gcd 1 and max(|i|, |j|) ≤ reach, one of each opposite pair.

    >>> stencil(1).tolist()
    [[0, 1], [1, -1], [1, 0], [1, 1]]
    """
    return _steps(checks.whole("reach", reach, 1, MAX_REACH)).copy()


def _count_arcs(rows: int, columns: int, reach: int) -> int:
    """Count the directed arcs of a block of nodes, and refuse a block with too many."""
    arcs = 2 * int(
        np.maximum((rows, columns) - abs(stencil(reach)), 0).prod(axis=1).sum(dtype=float)
    )
    if arcs > MAX_ARCS:
        raise ValueError(
            f"{rows:,} by {columns:,} nodes at reach {reach} have {arcs:,} arcs, more than the "
            f"{MAX_ARCS:,} allowed; use fewer cells or a smaller reach"
        )
    return arcs


def lattice_edges(shape: tuple[int, int], reach: int) -> tuple[Indices, Indices]:
    """Return the tails and heads of the edges in a block of nodes numbered i·shape[1] + j.

    Each edge comes once, from its lower node, in the order of the tails.
    """
    rows, columns = (checks.whole("shape", n, 1, MAX_ARCS) for n in checks.pair("shape", shape))
    _count_arcs(rows, columns, reach)
    steps = stencil(reach)
    di, dj = steps[(abs(steps) < (rows, columns)).all(axis=1)].T
    i, j = np.arange(rows)[:, None, None], np.arange(columns)[:, None]
    inside = (i < rows - di) & ((j >= -dj) & (j < columns - dj))
    tails = np.broadcast_to(i * columns + j, inside.shape)[inside]
    return tails, tails + np.broadcast_to(di * columns + dj, inside.shape)[inside]


@dataclass(frozen=True)
class Grid:
    """A rectangular lattice whose nodes are joined by every step up to a reach.

    Node (i, j) has the number i·(cells[1] + 1) + j. It lies at (i·step, j·step·squash), turned by
    `angle` and moved to `origin`.

    Parameters
    ----------
    origin : (float, float)
        The position of node (0, 0).
    step : float
        The width of a cell.
    cells : (int, int)
        The number of cells along each side.
    reach : int
        Arcs are the steps (i, j) with gcd 1 and max(|i|, |j|) ≤ reach. 2 is the report's 16.
    angle : float
        Radians anticlockwise.
    squash : float
        A cell's height over its width.

    Attributes
    ----------
    nodes, arcs : int
        The numbers of nodes and of directed arcs.

    Raises
    ------
    ValueError
        If a value is out of range, or there would be over 50 million arcs.

    Examples
    --------
    >>> grid = Grid(origin=(-0.3, 0.05), step=0.05, cells=(42, 42))
    >>> grid.nodes, grid.arcs, grid.node_at((-0.25, 0.25))
    (1849, 28056, 47)
    """

    origin: tuple[float, float]
    step: float
    cells: tuple[int, int]
    reach: int = 2
    _: KW_ONLY
    angle: float = 0.0
    squash: float = 1.0

    def __post_init__(self) -> None:
        cells = checks.pair("cells", self.cells)
        vars(self).update(
            origin=tuple(checks.real("origin", x) for x in checks.pair("origin", self.origin)),
            step=checks.real("step", self.step),
            cells=tuple(checks.whole("cells", n, 0, MAX_ARCS - 1) for n in cells),
            reach=checks.whole("reach", self.reach, 1, MAX_REACH),
            angle=checks.real("angle", self.angle),
            squash=checks.real("squash", self.squash),
        )
        for name, value in (("step", self.step), ("squash", self.squash)):
            if value <= 0:
                raise ValueError(f"{name} is {value:g}; give a number above 0")
        _count_arcs(*self._shape, self.reach)
        if not min(self._spacing) > 4 * self._rounding:
            raise ValueError(
                f"a spacing of {min(self._spacing):g} is lost in rounding at coordinates up to "
                f"{self._extent:g}; use a larger step or squash, or move the origin nearer to 0"
            )

    @property
    def _shape(self) -> tuple[int, int]:
        return self.cells[0] + 1, self.cells[1] + 1

    @property
    def _spacing(self) -> tuple[float, float]:
        return self.step, self.step * self.squash

    @property
    def _extent(self) -> float:
        sides = (n * spacing for n, spacing in zip(self.cells, self._spacing, strict=True))
        return max(map(abs, self.origin)) + sum(sides)

    @property
    def _rounding(self) -> float:
        """How far rounding may move a node: half a unit in the last place for eight operations."""
        return 4 * math.ulp(self._extent)

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return math.prod(self._shape)

    @property
    def arcs(self) -> int:
        """The number of directed arcs, which is twice the number of edges."""
        return _count_arcs(*self._shape, self.reach)

    def _place(self, i: ArrayLike, j: ArrayLike) -> Floats:
        along, across = np.multiply(i, self._spacing[0]), np.multiply(j, self._spacing[1])
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        x, y = cos * along - sin * across, sin * along + cos * across
        return np.stack([self.origin[0] + x, self.origin[1] + y], axis=-1)

    def points(self) -> Floats:
        """Return the position of each node, as an array of shape (nodes, 2)."""
        rows, columns = self._shape
        return self._place(np.arange(rows)[:, None], np.arange(columns)).reshape(-1, 2)

    def edges(self) -> tuple[Indices, Indices]:
        """Return the tails and heads of the edges, each edge once."""
        return lattice_edges(self._shape, self.reach)

    def node_at(self, point: ArrayLike) -> int:
        """Find the node at a point.

        Parameters
        ----------
        point : (float, float)
            A position within a billionth of a step of a node.

        Returns
        -------
        int
            The node's number.

        Raises
        ------
        ValueError
            If there is none; the message gives the nearest.
        """
        x, y = (checks.real("point", value) for value in checks.pair("point", point))
        dx, dy = x - self.origin[0], y - self.origin[1]
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        i = round(min(self.cells[0], max(0, (cos * dx + sin * dy) / self._spacing[0])))
        j = round(min(self.cells[1], max(0, (cos * dy - sin * dx) / self._spacing[1])))
        nearest = tuple(self._place(i, j).tolist())
        if math.dist(nearest, (x, y)) > SNAP * min(self._spacing) + self._rounding:
            raise ValueError(
                f"{(x, y)} is not a node of the grid, whose nearest is {nearest}; "
                "move the point, or change the origin, step or cells"
            )
        return i * self._shape[1] + j
