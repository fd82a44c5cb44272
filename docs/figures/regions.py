"""Draws docs/images/regions.png."""

from pathlib import Path

from variational import Disc, Polygon, Problem, solve
from variational.files import save_figure
from variational.plots import new_figure, plot_paths

free = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
fenced = free.replace(
    keep_in=[Polygon.box(-0.5, -0.5, 2, 0.9)],
    keep_out=[Disc(-0.1, 0.6, 0.15), Polygon([(1.2, 0.5), (1.5, 0.6), (1.3, 1.2)])],
)
walls = Problem(
    (0, 0),
    (4, 0),
    keep_out=[Polygon([(1, -2), (1.1, -2), (1.1, 0.6), (1, 0.6)]), Disc(2.6, 0.5, 0.7)],
)
figure = new_figure(10, 4.4)
left, right = figure.subplots(1, 2)
paths = {"with the shapes": solve(fenced), "without": solve(free)}
plot_paths(fenced, paths, ax=left, title="One radar, a box and two obstacles")
plot_paths(walls, {"shortest path": solve(walls)}, ax=right, title="No radars: a taut string")
save_figure(figure, Path(__file__).parents[1] / "images" / "regions.png", dpi=100)
