"""Solves every problem that the page shows."""

from dataclasses import dataclass

import numpy as np

from discrete import Grid
from validation.example import EXAMPLE, square_grid
from variational.exact import ExactSolution, solve_exact
from variational.grid.search import DiscretePath, solve_discrete
from variational.problem import Problem
from variational.solver import solve, tradeoff
from variational.trajectory import Trajectory

# The ends are nodes of the report's square only when the cells are a multiple of 42.
STUDY_CELLS = (42, 84, 126, 168)
STUDY_REACHES = (1, 2, 3, 4, 5)

# The report gives no coordinates for Figures 1, 2, 5 and 9–12, so these are ours.
TWO_RADARS = Problem((-0.5, -0.6), (0.4, 0.5), [(-0.45, 0), (0.45, 0, 2)], max_length=1.5)
COARSE = Problem((0, 0.2), (1, 0.3), [(0.3, 0.15), (0.7, 0.05)], max_length=1.45)
COARSE_GRID = Grid(origin=(0, 0), step=0.1, cells=(10, 8))
FIELDS = {
    9: [(0.2, 0.3)],
    10: [(-0.4, 0.15), (0.4, 0.75)],
    11: [(-0.5, 0.3), (0, 1.4), (0.5, 0.3)],
    12: [(-0.55, 0.3), (0, 1.1), (0.6, 0.25)],
}
# The report's side, step and cells for Figures 9–12.
FIELD_GRID = Grid(origin=(-1, 0), step=0.02, cells=(100, 100))


@dataclass(frozen=True)
class Results:
    """The example's paths, with `grids` by (cells, reach), and the likes of the other figures."""

    exact: ExactSolution
    free: ExactSolution
    straight: ExactSolution
    smooth: Trajectory
    curve: list[Trajectory]
    grids: dict[tuple[int, int], DiscretePath]
    two_free: Trajectory
    two_limited: Trajectory
    coarse: DiscretePath
    fields: dict[int, tuple[Trajectory, DiscretePath]]


def compute() -> Results:
    # Closer together near the chord, where the risk falls steeply.
    limits = EXAMPLE.chord + 4 * np.linspace(0, 1, 25) ** 2.5
    fields = {n: Problem((-1, 0.5), (1, 0.5), rows, max_length=2.8) for n, rows in FIELDS.items()}
    return Results(
        exact=solve_exact(EXAMPLE),
        free=solve_exact(EXAMPLE.replace(max_length=None)),
        straight=solve_exact(EXAMPLE.replace(max_length=EXAMPLE.chord)),
        smooth=solve(EXAMPLE),
        curve=tradeoff(EXAMPLE, limits.tolist()),
        grids={
            (cells, reach): solve_discrete(EXAMPLE, square_grid(cells, reach))
            for cells in STUDY_CELLS
            for reach in STUDY_REACHES
        },
        two_free=solve(TWO_RADARS.replace(max_length=None)),
        two_limited=solve(TWO_RADARS),
        coarse=solve_discrete(COARSE, COARSE_GRID),
        fields={
            n: (solve(field), solve_discrete(field, FIELD_GRID)) for n, field in fields.items()
        },
    )
