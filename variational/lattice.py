"""The bridge to `discrete`: grids for a problem, their graphs, and the risk of polylines."""

import math
from dataclasses import dataclass
from dataclasses import field as attribute
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discrete import Graph, Grid, Infeasible, SearchLimit, SearchStats, constrained_shortest_path
from discrete.confocal import ConfocalGrid
from discrete.costs import edge_risks
from discrete.gates import gate_edges, narrow_gaps
from discrete.grid import MAX_REACH
from discrete.mlsa import MAX_LABELS
from discrete.relax import Relaxed, Relaxer
from discrete.routes import Detours, Winding
from variational import checks
from variational.errors import ProblemError
from variational.field import Field
from variational.frame import Array, as_points, as_rows, excess_length
from variational.problem import Problem, checked
from variational.quadrature import along_segments

__all__ = [
    "Detours",
    "DiscretePath",
    "Infeasible",
    "Network",
    "Relaxed",
    "Relaxer",
    "SearchLimit",
    "Winding",
    "fitted_grid",
    "path_risk",
    "relaxer_for",
    "solve_discrete",
]

Indices = NDArray[np.integer[Any]]

# A grid reaches e⁷ ≈ 1,100 times as far as the farthest radar. Past that, even an exponent of 2
# has under 0.1% of its risk left to save.
BEYOND_RADARS = 7.0
# A density has no known size or rate of decay; its grid reaches e³ ≈ 20 times as far.
BEYOND_DENSITY = 3.0
# A path to start from need not be proved best to less than the grid's own error, and where one
# radar swamps the rest that proof would take millions of labels.
START_GAP = 3e-3


@dataclass(frozen=True, eq=False)
class DiscretePath:
    """The best path on a grid: its (k, 2) `vertices`, their exact risk and length, and the work."""

    problem: Problem = attribute(repr=False)
    risk: float
    length: float
    vertices: Array = attribute(repr=False)
    grid: Grid | ConfocalGrid = attribute(repr=False)
    stats: SearchStats = attribute(repr=False)


def _own_risks(field: Field, points: Array, tails: Indices, heads: Indices) -> Array | float:
    """The canonical risk that the density adds to edges between canonical points."""
    if field.density is None:
        return 0.0
    z = as_points(points)
    # Where there are radars L is positive, even if a bump of density has underflowed to 0.
    floor = -math.inf if len(field.radars) else 0.0

    def density(z: NDArray[np.complex128]) -> Array:
        values = field.own(z, 0)[0]
        return np.where(values > floor, values, np.nan)

    return along_segments(density, z[tails], z[heads])


def _user_risks(
    problem: Problem, field: Field, points: Array, tails: Indices, heads: Indices
) -> Array:
    """The risks of edges between the user's points. A radar is met or missed in those numbers."""
    own = _own_risks(field, as_rows(field.frame.inward(points)), tails, heads)
    return edge_risks(points, tails, heads, problem.radar_table) + field.frame.risk_unit * own


def path_risk(problem: Problem, vertices: ArrayLike) -> float:
    """The risk of a polyline, to about 1e-10.

    It is infinite if the polyline meets a radar, or a place where a density is not positive.

    >>> ends = [(-0.25, 0.25), (1.75, 0.25)]
    >>> round(path_risk(Problem(*ends, [(0, 0)]), ends), 3)
    8.857
    """
    points = checks.polyline(vertices)
    tails = np.arange(len(points) - 1)
    field = Field.of(checked(problem))
    return math.fsum(_user_risks(problem, field, points, tails, tails + 1))


def _graph(points: Array, tails: Indices, heads: Indices, risks: Array, axis: complex) -> Graph:
    """Arcs both ways, each weighing its length less its advance along the chord.

    That takes the same amount off every path, and keeps the digits of a limit near the chord.
    """
    z = as_points(points) / axis
    steps = z[heads] - z[tails]
    return Graph(
        np.concatenate([tails, heads]),
        np.concatenate([heads, tails]),
        np.tile(risks, 2),
        excess_length(np.concatenate([steps, -steps])),
        nodes=len(points),
    )


def _ellipses(field: Field, max_excess: float) -> tuple[float, float]:
    """The `extent` and `field` of a confocal grid that holds the best path."""
    feasible = 2 * math.asinh(math.sqrt(max_excess) / 2)  # cosh μ = 1 + e/2
    occupied = math.acosh(np.max(abs(field.places - 1) + abs(field.places + 1), initial=3.0) / 2)
    if field.density is not None:
        return min(feasible, occupied + BEYOND_DENSITY), occupied
    if not len(field.radars):
        return 0.0, occupied
    extent = min(feasible, occupied + BEYOND_RADARS)
    if extent > 1:
        extent = min(extent, math.asinh(_worth_visiting(field, math.cosh(extent), max_excess)))
    return extent, occupied


def _worth_visiting(field: Field, radius: float, max_excess: float) -> float:
    """A radius that no best path leaves, since going there and back costs more than a known path.

    At the distance r from the origin, L ≥ Σ σᵢ / (r + |zᵢ|)ⁿ.
    """
    heights = np.array([-0.9, -0.3, 0.1, 0.5]) * min(1, max_excess / 2)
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
    """A lattice of confocal ellipses and hyperbolas that fills the region the best path lies in.

    It has `cells` steps from start to end, and arcs of up to `reach` steps.
    """
    field = Field.of(checked(problem))
    max_excess = (
        0.0 if problem.taut or not problem.chord else field.frame.max_excess(problem.max_length)
    )
    cells, reach = (
        checks.whole("cells", cells, 2, 100_000),
        checks.whole("reach", reach, 1, MAX_REACH),
    )
    try:
        return ConfocalGrid(problem.start, problem.end, *_ellipses(field, max_excess), cells, reach)
    except ValueError as error:
        raise ProblemError(f"grid: {error}") from None


def solve_discrete(
    problem: Problem,
    grid: Grid | ConfocalGrid | None = None,
    *,
    bounds: Literal["lagrangian", "report"] = "lagrangian",
    max_labels: int = MAX_LABELS,
) -> DiscretePath:
    """The least-risk path along a grid's arcs, by the MLSA. `None` takes `fitted_grid(problem)`.

    Raises `discrete.Infeasible` if the grid has no path within the limit.

    >>> problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
    >>> rough = solve_discrete(problem, Grid(origin=(-0.3, 0.05), step=0.05, cells=(42, 42)))
    >>> round(rough.risk, 3), round(rough.length, 3)
    (3.36, 3.196)
    """
    field = Field.of(checked(problem))
    frame = field.frame
    grid = fitted_grid(problem) if grid is None else grid
    if not isinstance(grid, Grid | ConfocalGrid):
        raise ProblemError(f"grid is {grid!r}; give a discrete.Grid, a fitted_grid or None")
    try:
        source, target = grid.node_at(problem.start), grid.node_at(problem.end)
    except ValueError as error:
        raise ProblemError(f"start and end must be nodes of the grid: {error}") from None
    points, (tails, heads) = grid.points(), grid.edges()
    points[source], points[target] = problem.start, problem.end
    risks = _user_risks(problem, field, points, tails, heads)
    graph = _graph(points - problem.start, tails, heads, risks, frame.half_chord / frame.unit)
    limit = frame.unit * frame.max_excess(problem.max_length) + problem.rounding
    try:
        best = constrained_shortest_path(
            graph, source, target, limit, bounds=bounds, max_labels=max_labels
        )
    except Infeasible:
        raise Infeasible(
            f"no path along this grid's arcs has a finite risk and a length within max_length "
            f"{problem.max_length}; use a finer grid, a longer reach or a larger limit"
        ) from None
    vertices = points[best.nodes if len(best.nodes) > 1 else [source, target]]
    length = math.fsum(abs(np.diff(as_points(vertices))))
    return DiscretePath(problem, best.cost, length, vertices, grid, best.stats)


class Network:
    """The graph of a fitted grid in the canonical frame, for listing routes."""

    def __init__(self, field: Field, max_excess: float, cells: int, reach: int) -> None:
        grid = ConfocalGrid((-1.0, 0.0), (1.0, 0.0), *_ellipses(field, max_excess), cells, reach)
        self.points, (tails, heads) = grid.points(), grid.edges()
        # Radars are often placed on the chord or its bisector. Off those lines, no arc grazes one.
        self.points[1:-1] += np.array([3.7e-5, 1e-4]) * min(1.0, grid.extent)
        centres, across = narrow_gaps(field.radars, grid.cell_widths(field.radars[:, :2]))
        within = abs(as_points(centres) - 1) + abs(as_points(centres) + 1) < 2 + max_excess
        if within.any():
            new, *edges = gate_edges(self.points, centres[within], across[within], grid.stretch)
            self.points = np.concatenate([self.points, new])
            tails, heads = np.concatenate([[tails, heads], edges], axis=1)
        risks = edge_risks(self.points, tails, heads, field.radars)
        risks += _own_risks(field, self.points, tails, heads)
        self._ends = _graph(self.points, tails, heads, risks, 1), 0, grid.nodes - 1

    def best(self, max_excess: float, max_labels: int) -> tuple[Array, float]:
        """The vertices and the risk of the MLSA's path."""
        path = constrained_shortest_path(
            *self._ends, max_excess, max_labels=max_labels, gap=START_GAP
        )
        return self.points[path.nodes], path.cost

    def detours(self, multiplier: float) -> Detours:
        """The best path through each node under R + λe."""
        return Detours(*self._ends, multiplier)


def relaxer_for(field: Field, spacing: float, *, hold_route: bool = False) -> Relaxer:
    """A relaxer whose intervals are `spacing` local scales long, or less for a steep field."""
    # L changes by a factor e in 1/n of the distance to a radar.
    steepness = max(1.0, float(field.radars[:, 3].max(initial=0.0)) / 3)
    extra = None if field.density is None else partial(_own_rows, field)
    return Relaxer(field.radars, spacing / steepness, extra, hold_route)


def _own_rows(field: Field, points: Array) -> Array:
    """The density's part of L, L_x, L_y, ΔL and the local scale to the power −4."""
    z = as_points(points)
    own, x, y, xx, xy, yy = field.own(z, 2)
    with np.errstate(all="ignore"):
        total = field(z, 0)[0]
        # The 4 makes this about 1/d² for a density that falls like 1/d.
        change = (np.hypot(x, y) / total) ** 2 + np.sqrt(xx**2 + 2 * xy**2 + yy**2) / total
        return np.array([own, x, y, xx + yy, (change / 4) ** 2])
