"""Solves every problem that the page shows."""

from dataclasses import dataclass

import numpy as np

from discrete import Grid
from validation.example import COARSE, EXAMPLE, FIELDS, TWO_RADARS, square_grid
from variational.exact import ExactSolution, solve_exact
from variational.grid.search import DiscretePath, solve_discrete
from variational.solver import solve, tradeoff
from variational.trajectory import Trajectory

# The ends are nodes of the report's square only when the cells are a multiple of 42.
STUDY_CELLS = (42, 84, 126, 168)
STUDY_REACHES = (1, 2, 3, 4, 5)

COARSE_GRID = Grid(origin=(0, 0), step=0.1, cells=(10, 8))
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
            n: (solve(field), solve_discrete(field, FIELD_GRID)) for n, field in FIELDS.items()
        },
    )
