"""Draws docs/images/branches.png: the report's example on each branch, and its R(l*)."""

from pathlib import Path

import numpy as np

from variational import Problem, solve_exact
from variational.files import save_figure
from variational.plots import new_figure

COLOURS = {"outer": "#D55E00", "crossing": "#009E73", "inner": "#0072B2"}
LIMITS = {"outer": 2.04, "crossing": 2.6, "inner": 4.0}

problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)])
free = solve_exact(problem)
figure = new_figure(9.6, 6.2)
axes = figure.subplot_mosaic([list(LIMITS), ["risk"] * 3], height_ratios=[4, 3])

for branch, limit in LIMITS.items():
    ax, truth = axes[branch], solve_exact(problem.replace(max_length=limit))
    assert truth.branch == branch
    neck = np.exp(1j * np.linspace(0, 2 * np.pi, 400)) / float(truth.multiplier) ** 0.5
    ax.fill(neck.real, neck.imag, facecolor="0.93", edgecolor="0.5", linestyle="--")
    ax.plot(*free.points().T, ":", color="0.3", linewidth=1)
    ax.plot(*truth.points().T, color=COLOURS[branch], linewidth=2.2)
    ax.plot(*truth.points(2).T, "ko", markersize=4)
    ax.plot(0, 0, "k^", markersize=5)
    for name, point, shift in (("A", problem.start, -13), ("B", problem.end, 6)):
        ax.annotate(name, point, (shift, -4), textcoords="offset points")
    title = f"{branch}: $l^*$ = {limit:g}, neck at {abs(neck[0]):.2f}"
    ax.set(xlim=(-0.9, 2.3), ylim=(-0.6, 2.4), aspect="equal", title=title, xlabel="$x$")
axes["outer"].set_ylabel("$y$")

ax = axes["risk"]
edges = [problem.chord, *map(float, free.boundaries), float(free.length)]
for index, (branch, colour) in enumerate(COLOURS.items()):
    limits = edges[index] + (edges[index + 1] - edges[index]) * np.linspace(0, 1, 20) ** 2
    risks = [float(solve_exact(problem.replace(max_length=x), digits=6).risk) for x in limits]
    ax.plot(limits, risks, color=colour, linewidth=2.2, label=branch)
    ax.plot(limits[-1], risks[-1], "ko", markersize=4, zorder=3)
    ax.annotate(f"{limits[-1]:.3f}", (limits[-1], risks[-1]), (4, 6), textcoords="offset points")
ax.plot([edges[-1], 6], [float(free.risk)] * 2, ":", color="0.3", label="circle")
ax.set(xlabel="length limit $l^*$", ylabel="least risk $R$", xlim=(1.9, 6))
ax.legend(frameon=False, ncols=4)

save_figure(figure, Path(__file__).parents[1] / "images" / "branches.png", dpi=100)
