"""Draws the cells that are left at each level, for search.md."""

from itertools import islice
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection

from variational import Problem, solve
from variational.budget import Budget
from variational.bvp.route import RouteSolver
from variational.field.risk import Field
from variational.files import save_figure
from variational.plots import new_figure
from variational.proof.cells import ORIGIN
from variational.proof.checker import Proof
from variational.search.levels import levels
from variational.search.pool import Pool

CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])

radars = np.array(
    [(-0.5, 0.1, 1), (0, -0.25, 1.5), (0.45, 0.15, 0.6), (0.1, 0.65, 2), (-0.3, -0.8, 1)]
)
problem = Problem((-1, 0), (1, 0), radars, max_length=2.8)
path, field = solve(problem).points(), Field.of(problem)
pool = Pool(RouteSolver(problem, field, 1e-8), Budget(1e10))
pool.examine(path, 0.0)
proof = Proof(field, pool.max_extra, pool.budget)

figure = new_figure(9, 7.2)
for number, (ax, level) in enumerate(
    zip(figure.subplots(2, 2).flat, islice(levels(pool, proof), 4), strict=True), 1
):
    squares, left = level.graph.cells.squares, level.graph.open
    outlines = squares[:, None, :2] + ORIGIN + squares[:, None, 2:] * CORNERS
    for kept, face, edge in ((~left, "#f3f3f3", "#cccccc"), (left, "#b5d9f0", "#2b7bb0")):
        ax.add_collection(PolyCollection(outlines[kept], fc=face, ec=edge, lw=0.4 / number))
    ax.plot(*path.T, color="#d55e00", lw=1.5)
    ax.plot(*radars[:, :2].T, "k^", [-1, 1], [0, 0], "ko", ms=5)
    share = level.least_risk(level.tightest) / pool.risk
    title = f"Level {number}: {left.sum():,} cells left (blue); bound {share:.0%} of R"
    ax.set(xlim=(-1.55, 1.55), ylim=(-1.15, 1.15), aspect="equal", xticks=[], yticks=[])
    ax.set_title(title, size=10)
save_figure(figure, Path(__file__).parents[1] / "images" / "cells.png", dpi=110)
