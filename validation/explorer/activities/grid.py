"""The best path along a square grid, against the smooth one."""

import cmath
from functools import partial

import numpy as np

from discrete import Grid
from validation.explorer.sheet import Sheet, Style
from validation.explorer.wording import number
from validation.findings import excess, percent
from variational.grid.search import DiscretePath, solve_discrete
from variational.plots.paths import vertices_of
from variational.trajectory import Trajectory

# Steps along the chord; and for each number of neighbours, the grid's reach and its line's style.
STEPS = (10, 20, 40, 80)
STENCILS: dict[int, tuple[int, Style]] = {8: (1, "other"), 16: (2, "rival"), 48: (4, "best")}
# A grid reaches this many half-chords beyond the best path.
MARGIN = 0.15


def grid_round(best: Trajectory, steps: int, reach: int) -> Grid:
    """A grid along the chord that has the ends among its nodes."""
    start, end = complex(*best.problem.start), complex(*best.problem.end)
    step = (end - start) / steps
    z, margin = (vertices_of(best) @ [1, 1j] - start) / step, MARGIN * steps / 2
    low = np.floor(np.array([z.real.min(), z.imag.min()]) - margin)
    high = np.ceil(np.array([z.real.max(), z.imag.max()]) + margin)
    origin, (columns, rows) = start + step * complex(*low), (high - low).astype(int).tolist()
    return Grid(
        (origin.real, origin.imag), abs(step), (columns, rows), reach, angle=cmath.phase(step)
    )


def grid(sheet: Sheet) -> None:
    steps = int(sheet.choice("steps", "steps from A to B", list(map(str, STEPS))))
    neighbours = int(sheet.choice("neighbours", "neighbours", list(map(str, STENCILS))))
    best, quantity = sheet.work.best(), sheet.state.preset.quantity

    def on(steps: int, neighbours: int) -> DiscretePath:
        lattice = grid_round(best, steps, STENCILS[neighbours][0])
        return sheet.work.kept(
            f"{steps} {neighbours}", partial(solve_discrete, best.problem, lattice)
        )

    path, lattice = on(steps, neighbours), grid_round(best, steps, STENCILS[neighbours][0])
    points, (tails, heads) = lattice.points(), lattice.edges()
    middle = (
        len(points) // 2 if lattice.cells[0] % 2 == 0 else (len(points) + lattice.cells[1]) // 2
    )
    star = (tails == middle) | (heads == middle)
    sheet.map.dots("", "faint", points)
    sheet.map.lines("the arcs of one node", "hair", points[np.c_[tails[star], heads[star]]])
    sheet.map.line("best path", "best", vertices_of(best))
    sheet.map.line("best on the grid", "yours", path.vertices)
    sheet.rows[f"{quantity} on the grid"] = number(path.risk, 5)
    sheet.rows["above the best"] = percent(excess(path.risk, best.risk))

    if sheet.state.revealed:
        sheet.later("grids", lambda: [on(each, count) for each in STEPS for count in STENCILS])
    chart = sheet.new_chart("steps from A to B", "% above the best")
    chart.line("", "guide", [(0, 0), (STEPS[-1], 0)])
    for count, (_, style) in STENCILS.items():
        tried = [each for each in STEPS if sheet.work.has(f"{each} {count}")]
        curve = [(each, 100 * excess(on(each, count).risk, best.risk)) for each in tried]
        chart.line(f"{count} neighbours", style, curve)
        chart.dots("", style, curve)
