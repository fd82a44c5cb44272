"""Extra nodes in the gaps between radars that are too narrow for a grid to find the middle of."""

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Indices

# Missing the middle by half a cell costs about n²/2 × (cell/gap)² of the risk of crossing, so a
# gap gets a gate if it is narrower than this many times n + 1 cells.
NARROW = 0.33
# Radars on a line have two neighbours each, and in a crowd the nearest few leave the narrow gaps.
NEIGHBOURS = 4
# Each new node is joined to the grid nodes some two cells round it, and to the nearest new ones.
GRID_LINKS = 20
GATE_LINKS = 8


def narrow_gaps(radars: Floats, cells: Floats) -> tuple[Floats, Floats]:
    """The cheapest point of each narrow gap, and a step across it as long as the gap is wide.

    `cells` is the width of the grid's cells at each radar.
    """
    places, first = np.unique(radars[:, :2], axis=0, return_index=True)
    if len(places) < 2:
        return np.empty((0, 2)), np.empty((0, 2))
    (sigma, n), tree = radars[first, 2:].T, KDTree(places)
    gaps, others = map(np.asarray, tree.query(places, k=min(NEIGHBOURS + 1, len(places))))
    one, rank = np.nonzero((gaps > 0) & (gaps < (NARROW * (n + 1) * cells[first])[:, None]))
    one, two = np.unique(np.sort([one, others[one, rank]], axis=0), axis=1)
    along = places[two] - places[one]
    # With a third radar in the way, the two are not neighbours.
    free = tree.query(places[one] + along / 2)[0] > 0.499 * np.hypot(*along.T)
    # Crossing at the distance d costs σ/dⁿ⁻¹, so the two pushes σ/dⁿ balance at the best point.
    ratio = (np.log(sigma[two]) - np.log(sigma[one])) * 2 / (n[one] + n[two])
    part = 1 / (1 + np.exp(np.clip(ratio, -5, 5)))
    return (places[one] + part[:, None] * along)[free], (along[:, ::-1] * (-1, 1))[free]


def gate_edges(
    points: Floats, centres: Floats, across: Floats, stretch: float
) -> tuple[Floats, Indices, Indices]:
    """A node in each gap and one to either side, numbered after `points`, and their edges.

    Multiplying y by `stretch` makes the grid's cells square.
    """
    new = np.concatenate([centres, centres - across, centres + across])
    numbers = np.arange(len(new))
    square, count = new * (1, stretch), min(GRID_LINKS, len(points))
    to_grid = KDTree(points * (1, stretch)).query(square, k=count)[1]
    to_gates = np.asarray(KDTree(square).query(square, k=min(GATE_LINKS + 1, len(new)))[1])[:, 1:]
    own_centre = numbers[:, None] % len(centres)
    heads = np.hstack([to_grid, len(points) + to_gates, len(points) + own_centre])
    return new, np.repeat(len(points) + numbers, heads.shape[1]), heads.ravel()
