"""Fits a confocal grid to the region that a problem's best path lies in."""

import math

import numpy as np

from discrete.arrays import Points
from discrete.costs import edge_risks
from discrete.grid import MAX_REACH
from variational import checks
from variational.errors import ProblemError
from variational.field.risk import Field
from variational.grid.confocal import ConfocalGrid
from variational.problem import Problem, checked
from variational.region.tangents import shortest

# A grid reaches e⁷ ≈ 1,100 times as far as the farthest radar. Past that, even an exponent of 2
# has under 0.1% of its risk left to save.
BEYOND_RADARS = 7.0
# A density has no known size or rate of decay; its grid reaches e³ ≈ 20 times as far.
BEYOND_DENSITY = 3.0


def _through(z: Points) -> float:
    """The μ of the least ellipse that holds some points, and is not too thin."""
    return math.acosh(np.max(abs(z - 1) + abs(z + 1), initial=3.0) / 2)


def ellipses(field: Field, max_extra: float) -> tuple[float, float]:
    """The `extent` and `field` of a confocal grid that holds the best path."""
    feasible = 2 * math.asinh(math.sqrt(max_extra) / 2)  # cosh μ = 1 + e/2
    occupied = _through(field.places)
    if (region := field.region) is not None:
        holes = region.rings[int(region.bounded) :]
        occupied = max(occupied, *map(_through, [shortest(region).string.points(), *holes]))
        within = _through(region.rings[0]) + 0.01 if region.bounded else math.inf
        beyond = BEYOND_RADARS if field.subharmonic else BEYOND_DENSITY
        return min(feasible, within, occupied + beyond), occupied
    if not field.subharmonic:
        return min(feasible, occupied + BEYOND_DENSITY), occupied
    if not len(field.radars):
        return 0.0, occupied
    extent = min(feasible, occupied + BEYOND_RADARS)
    if extent > 1:
        extent = min(extent, math.asinh(_worth_visiting(field, math.cosh(extent), max_extra)))
    return extent, occupied


def _worth_visiting(field: Field, radius: float, max_extra: float) -> float:
    """A radius that no best path leaves, since going there and back costs more than a known path.

    At the distance r from the origin, L ≥ Σ σᵢ / (r + |zᵢ|)ⁿ.
    """
    heights = np.array([-0.9, -0.3, 0.1, 0.5]) * min(1, max_extra / 2)
    points = np.array([(-1, 0), (1, 0), *((0, height) for height in heights)])
    corners = np.arange(2, len(points))
    halves = edge_risks(points, np.repeat([0, 1], 4), np.tile(corners, 2), field.radars)
    known = (halves[:4] + halves[4:]).min()
    r = np.geomspace(1, radius, 40)
    x, y, sigma, n = field.radars.T
    least = (sigma * (r[1:, None] + np.hypot(x, y)) ** -n).sum(axis=1)
    too_far = r[1:][2 * np.cumsum(least * np.diff(r)) > known]
    return float(too_far.min(initial=radius))


def fitted_grid(problem: Problem, *, cells: int = 48, reach: int = 4) -> ConfocalGrid:
    """Make a lattice of confocal ellipses and hyperbolas that holds a problem's best path.

    Parameters
    ----------
    problem : Problem
        Its ends are the foci, and its limit and radars set the extent.
    cells : int
        The steps from start to end.
    reach : int
        The longest arc, in steps. 2 gives the report's 16 neighbours.

    Returns
    -------
    ConfocalGrid
        A grid for `solve_discrete`, with `nodes`, `arcs`, `points()` and `edges()`.

    Raises
    ------
    ProblemError
        If the input is malformed, or the grid would have more than 50 million arcs.

    Examples
    --------
    >>> fitted_grid(Problem((-1, 0), (1, 0), [(0, 1)], max_length=2.1), cells=8).nodes
    41
    """
    field = Field.of(checked(problem))
    max_extra = (
        0.0
        if (problem.taut and not field.region) or not problem.chord
        else field.frame.max_extra(problem.max_length)
    )
    cells, reach = (
        checks.whole("cells", cells, 2, 100_000),
        checks.whole("reach", reach, 1, MAX_REACH),
    )
    try:
        return ConfocalGrid(problem.start, problem.end, *ellipses(field, max_extra), cells, reach)
    except ValueError as error:
        raise ProblemError(f"grid: {error}") from None
