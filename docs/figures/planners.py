"""Draws docs/images/planner.png and convergence.png. It needs scikit-image."""

import runpy
from pathlib import Path

from discrete import Grid
from validation import check_convergence, check_planner, suite
from variational import solve_discrete
from variational.files import save_figure

DOCS = Path(__file__).parents[1]

a_star = runpy.run_path(str(DOCS.parent / "examples" / "planners.py"))["a_star"]
report = check_planner(a_star, suite("obstacles"), tolerance=0.09)
save_figure(report.plot(), DOCS / "images" / "planner.png", dpi=75)

example = suite("one-radar")["report"]
grids = [Grid((-0.5, 0), 2.5 / cells, (cells, cells)) for cells in (30, 40, 60, 100, 160)]
study = check_convergence(example, {grid.step: solve_discrete(example, grid) for grid in grids})
print(study)
save_figure(study.plot(title="16 neighbours"), DOCS / "images" / "convergence.png", dpi=90)
