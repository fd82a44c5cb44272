"""Draws docs/images/warehouse.png and rasters.png, and writes the map of the first."""

import warnings
from pathlib import Path

import numpy as np
from PIL import Image

from variational import InputWarning, Problem, Raster, solve
from variational.field.risk import values_at
from variational.files import save_figure
from variational.plots import new_figure, plot_paths

DOCS = Path(__file__).parents[1]
EXAMPLES = DOCS.parent / "examples"

# A made-up hall of 30 m by 16 m, as ROS would save it: free 254, occupied 0, and unknown 205.
rng, hall = np.random.default_rng(4), np.full((64, 120), 254, dtype=np.uint8)
for row in range(6, 58, 9):
    for column in range(8, 110, 15):
        hall[row : row + 4, column : column + rng.integers(8, 14)] = 0
hall[:12, :22] = 205
hall[[0, -1]] = hall[:, [0, -1]] = 0
Image.fromarray(hall).save(EXAMPLES / "warehouse.png", optimize=True)

problem = Problem.load(EXAMPLES / "warehouse.toml")
paths = {"least risk": solve(problem), "shortest": solve(problem.replace(radars=()))}
save_figure(plot_paths(problem, paths), DOCS / "images" / "warehouse.png", dpi=110)

x, y = np.meshgrid(np.arange(60) + 0.5, np.arange(40) + 0.5)
costs = 2 + np.sin(x / 6) * np.cos(y / 5)
costs[(abs(x - 30) < 3) & (abs(y - 22) < 9)] = np.nan
ground = Problem((3, 20), (57, 20), density=Raster(costs))
figure = new_figure(10.5, 4.2)
left, right = figure.subplots(1, 2, width_ratios=(3, 2))
plot_paths(ground, {"least cost": solve(ground)}, ax=left, title="Smooth costs, with a gap")

cells = np.array([10, 10, 1, 10, 10, 4, 4.0])
with warnings.catch_warnings(action="ignore", category=InputWarning):
    road = Problem((0, 0), (7, 1), density=Raster([cells]))
across = np.linspace(0, 7, 700)
right.stairs(cells, color="0.6", label="cells", baseline=None)
right.plot(across, values_at(road, across, 0.5), label="the field")
right.plot(np.arange(7) + 0.5, cells, "ko", markersize=4)
right.set(title="Across a road one cell wide", xlabel="$x$", ylabel="cost", ylim=(0, 11))
right.legend(loc="lower right", frameon=False)
save_figure(figure, DOCS / "images" / "rasters.png", dpi=100)
