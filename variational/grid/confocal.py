"""A lattice of the ellipses and hyperbolas that have a path's two ends as their foci."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discrete.arrays import Indices
from discrete.grid import MAX_ARCS, lattice_edges, stencil

# Beyond the field, the spacing of the ellipses grows at this rate: little happens out there.
STRETCH = 1.5


@dataclass(frozen=True)
class ConfocalGrid:
    """Nodes at x + iy = −cos(ν + iμ), in half-chords from the middle of the chord.

    ν runs from 0 (at `start`) to π (at `end`) in `cells` steps, and |μ| up to `extent`, so the
    nodes fill the ellipse whose major axis is cosh(`extent`) chords. The map is conformal: cells
    are square, finest at the ends, and grow in proportion to distance, so a vast ellipse takes few
    more nodes than a small one. A thin ellipse gets squashed cells. Beyond μ = `field` the
    ellipses thin out further.
    """

    start: tuple[float, float]
    end: tuple[float, float]
    extent: float
    field: float
    cells: int
    reach: int

    def __post_init__(self) -> None:
        if (2 * self._rows + 1) * (self.cells + 1) * 2 * len(stencil(self.reach)) > MAX_ARCS:
            raise ValueError(
                f"{self.cells} cells at reach {self.reach} give more than the {MAX_ARCS:,} arcs "
                "allowed; use fewer cells or a shorter reach"
            )

    @property
    def _depth(self) -> float:
        """`extent`, in a coordinate in which the ellipses are equally spaced."""
        inner = min(self.extent, self.field)
        return inner + math.asinh(STRETCH * (self.extent - inner)) / STRETCH

    @property
    def _rows(self) -> int:
        """Ellipses on each side of the chord."""
        if self.extent == 0:
            return 0
        return math.ceil(self.cells * max(self._depth / math.pi, 0.25))

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return (2 * self._rows + 1) * (self.cells + 1) - 2 * self._rows

    @property
    def arcs(self) -> int:
        """The number of directed arcs."""
        return 2 * len(self.edges()[0])

    @property
    def stretch(self) -> float:
        """A cell's width along the chord over its height, which is above 1 in a thin ellipse."""
        return math.pi / self.cells * self._rows / self._depth if self._rows else 1.0

    def cell_widths(self, places: NDArray[np.float64]) -> NDArray[np.float64]:
        """About how wide the cells are at these rows (x, y)."""
        step, half = math.pi / self.cells, math.dist(self.start, self.end) / 2
        # |dz/dν| is the geometric mean of the distances to the ends; the first cell is step²/2.
        product = np.hypot(*(places - self.start).T) * np.hypot(*(places - self.end).T)
        return np.asarray(step * (np.sqrt(product) + half * step / 2))

    def points(self) -> NDArray[np.float64]:
        """The (nodes, 2) coordinates. The first node is `start` and the last is `end`."""
        depth = np.arange(-self._rows, self._rows + 1) * (self._depth / max(self._rows, 1))
        inner = np.clip(depth, -self.field, self.field)
        mu = inner + np.sinh(STRETCH * (depth - inner)) / STRETCH
        nu = np.linspace(0, math.pi, self.cells + 1)
        z = -np.cos(nu[:, None] + 1j * mu).ravel()[self._rows : self._rows + self.nodes]
        start, end = complex(*self.start), complex(*self.end)
        z = start + (z + 1) * ((end - start) / 2)
        z[0], z[-1] = start, end
        return np.column_stack([z.real, z.imag])

    def edges(self) -> tuple[Indices, Indices]:
        """The tails and heads of the edges, each undirected edge once."""
        small = self.nodes * self.reach**2 < 200_000
        return (_remembered_edges if small else _edges)(self.cells, self._rows, self.reach)

    def node_at(self, point: ArrayLike) -> int:
        """The node at one of the two ends."""
        for node, place in ((0, self.start), (self.nodes - 1, self.end)):
            if np.array_equal(point, place):
                return node
        raise ValueError(
            f"the grid was fitted to the ends {self.start} and {self.end}, not {point!r}; fit "
            "another to this problem"
        )


def _edges(cells: int, rows: int, reach: int) -> tuple[Indices, Indices]:
    """Lattice edges, glued behind each end: (−ν, μ) is (ν, −μ), and so is (2π − ν, μ)."""
    pad, width = min(reach, cells), 2 * rows + 1
    i, j = np.indices((cells + 1 + 2 * pad, width)).reshape(2, -1) - np.array([[pad], [rows]])
    j = np.where((i < 0) | (i > cells), -j, j)
    i = cells - abs(cells - abs(i))
    j = np.where(i == 0, abs(j), np.where(i == cells, -abs(j), j))
    node = i * width + j
    tails, heads = (node[ends] for ends in lattice_edges((cells + 1 + 2 * pad, width), reach))
    count = cells * width + 1
    pairs = np.sort((np.minimum(tails, heads) * count + np.maximum(tails, heads))[tails != heads])
    tails, heads = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], count)
    edges = tails.astype(np.int64), heads.astype(np.int64)
    for ends in edges:
        ends.flags.writeable = False
    return edges


_remembered_edges = lru_cache(maxsize=16)(_edges)
