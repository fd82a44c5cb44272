"""Draws the figures of routes.md."""

from pathlib import Path

import numpy as np

from variational import Problem, solve, tradeoff
from variational.files import save_figure
from variational.plots import plot_paths, plot_tradeoff

IMAGES = Path(__file__).parents[1] / "images"

problem = Problem((-1, 0), (1, 0), [(-0.45, 0.1), (0.1, -0.25), (0.5, 0.3)], max_length=2.45)
best = solve(problem)
paths = {f"word {p.route_word}: R = {p.risk:.3f}": p for p in (best, *best.alternatives[:3])}
save_figure(plot_paths(problem, paths), IMAGES / "routes.png", dpi=110)
curve = tradeoff(problem, np.linspace(2.05, 3.5, 30))
save_figure(plot_tradeoff(curve), IMAGES / "tradeoff.png", dpi=110)
