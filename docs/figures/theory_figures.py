"""Draws the figures of theory.md."""

import math
from pathlib import Path

import numpy as np
from matplotlib.patches import Circle

from validation.example import EXAMPLE
from validation.explorer.bump import Bump
from validation.explorer.presets import PRESETS
from validation.explorer.rays import ray
from variational import Disc, Problem, solve, tradeoff
from variational.field.plane import arc_lengths
from variational.field.risk import Field
from variational.files import save_figure
from variational.plots import new_figure
from variational.plots.canvas import COLOURS

IMAGES = Path(__file__).parents[1] / "images"
BLUE, RED = COLOURS[:2]


def label(ax, text, z, shift, **style):
    ax.annotate(text, (z.real, z.imag), shift, textcoords="offset points", ha="center", **style)


def line(ax, z, colour, **style):
    ax.plot(np.real(z), np.imag(z), color=colour, **{"linewidth": 2, **style})


def plane(ax, problem, title=None):
    """Bare axes, with the ends and the radars."""
    ax.set(aspect="equal", title=title)
    ax.axis("off")
    ax.plot(*problem.radar_table[:, :2].T, "k^", markersize=8)
    for name, end, shift in (("A", problem.start, -12), ("B", problem.end, 12)):
        ax.plot(*end, "ko", markersize=5, zorder=5)
        label(ax, f"${name}$", complex(*end), (shift, -8), size=13)


def points(path):
    return path.points(400) @ [1, 1j]


def bump():
    problem, figure = Problem((-1, 0), (1, 0), [(0, -1.5)]), new_figure(8.4, 2.9)
    left, right = figure.subplots(1, 2)
    plane(left, problem)
    left.set(ylim=(-0.15, 1))
    label(left, "the radar is below", -0.15j, (0, -8), color="0.35", annotation_clip=False)
    chord = np.array([problem.start, problem.end])
    for name, path, colour in (
        ("best", solve(problem).points(400), BLUE),
        ("straight", chord, RED),
    ):
        pushed = Bump.near(problem, path, 0j, 0.4)
        line(left, pushed.path, colour)
        line(left, pushed.pushed(0.15), colour, linestyle="--", linewidth=1.3)
        heights, rows = pushed.chart()
        right.plot(heights, rows[:, 0] - pushed.measured(0)[0], color=colour, label=f"{name} path")
    label(left, r"$y + \varepsilon\eta$", 0.82j, (0, 5), size=12)
    label(left, "$y$", 0.66j, (0, -14), size=12)
    right.axhline(0, color="0.6", linewidth=0.8)
    right.set(xlabel=r"height $\varepsilon$", ylabel="change of the risk", ylim=(-0.02, 0.04))
    right.legend(frameon=False, loc="upper right")
    return figure


def graph():
    figure, z = new_figure(4.6, 2.9), points(solve(EXAMPLE))
    plane(ax := figure.subplots(), EXAMPLE)
    line(ax, z, BLUE)
    leftmost = z[z.real.argmin()]
    line(ax, leftmost + np.array([-0.15j, 0.6j]), "0.3", linestyle="--", linewidth=1)
    label(ax, r"$y' = \infty$", leftmost + 0.6j, (0, 4), size=12)
    label(ax, "radar", 0j, (26, -4))
    return figure


def variation():
    figure, t = new_figure(6, 2.7), np.linspace(0, 1, 2000)
    plane(ax := figure.subplots(), Problem((-1, 0), (1, 0)))
    old, new = (2 * t - 1 + 1j * height * np.sin(np.pi * t) for height in (0.35, 0.65))
    s, longer = (arc_lengths(z) for z in (old, new))
    line(ax, old, BLUE)
    line(ax, new[longer <= s[-1]], RED)
    line(ax, new[longer > s[-1]], RED, linestyle=":")
    for share in np.linspace(0, 1, 9)[1:]:
        tail, head = np.interp(share * s[-1], s, old), np.interp(share * s[-1], longer, new)
        arrow = {"arrowstyle": "->", "color": "0.25", "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=arrow)
    label(ax, r"$(\xi, \eta)$", 0.07 + 0.47j, (0, 0), size=12)
    label(ax, r"$\delta l$", (head + 1) / 2, (16, 6), size=12, color=RED)
    label(ax, "length $l$", 0.35j, (0, -18), color=BLUE)
    label(ax, r"length $l + \delta l$", 0.65j, (0, 7), color=RED)
    return figure


def price():
    figure, limits = new_figure(6, 3), np.linspace(2.15, 6, 60)
    ax, best, free = figure.subplots(), solve(EXAMPLE), solve(EXAMPLE.replace(max_length=None))
    ax.plot(limits, [path.risk for path in tradeoff(EXAMPLE, limits)], color=BLUE, linewidth=2)
    steps = np.array([-1, 0.9])
    ax.plot(best.length + steps, best.risk - best.multiplier * steps, color=RED)
    ax.plot([best.length, free.length], [best.risk, free.risk], "ko", markersize=4)
    label(ax, r"active: the slope is $-\lambda$", complex(best.length, best.risk), (50, 12))
    label(ax, r"slack from here on: $\lambda = 0$", complex(free.length, free.risk), (-10, 10))
    ax.set(xlabel="limit $l^*$", ylabel="least risk $R$")
    return figure


def corners():
    figure = new_figure(8.4, 2.9)
    left, right = figure.subplots(1, 2)
    problem = Problem((-1, 0), (1, 0), density=1, keep_out=[Disc(0, -0.1, 0.55)])
    plane(left, problem, "A corner on a smooth boundary can be cut")
    left.add_patch(Circle((0, -0.1), 0.55, facecolor="0.9", edgecolor="0.4"))
    left.set(ylim=(-0.2, 0.6))
    rim = -0.1j + 0.55 * np.exp(1j * np.linspace(2.75, 2.05, 30))
    line(left, [-1, *rim], RED)
    line(left, [rim[0], rim[0] + 0.4 * (rim[0] + 1)], RED, linestyle=":", linewidth=1)
    label(left, r"$\gamma$", rim[0], (17, 12), size=12, color=RED)
    line(left, points(solve(problem)), BLUE)
    glass = PRESETS["refraction"].problem
    plane(right, glass, r"At a jump, $L\cos\theta$ is kept")
    right.fill_between([-0.6, 2.6], -1.15, 0, color="0.9")
    line(right, points(solve(glass)), BLUE)
    label(right, "$L = 1$", 2 + 0.5j, (0, 0), size=12)
    label(right, "$L = 1.5$", 0.2 - 0.6j, (0, 0), size=12)
    return figure


def fans():
    figure = new_figure(8.4, 3.3)
    titles = "$K > 0$ on a hill: neighbours meet", "$K < 0$ among radars: neighbours part"
    problems = PRESETS["hill"].problem, Problem((-1, 0), (1, 0), [(0, 0.8), (0, -0.8)])
    for ax, problem, title in zip(figure.subplots(1, 2), problems, titles, strict=True):
        plane(ax, problem, title)
        ax.set(xlim=(-1.25, 1.5), ylim=(-0.95, 0.95))
        for degrees in np.arange(-36, 37, 6) / (1 if problem.density else 3):
            each = ray(
                Field.of(problem), -1, math.radians(degrees), 0, 2.8 if problem.density else 1.5
            )
            line(ax, each.points, BLUE, linewidth=0.9 if degrees else 2)
            if each.conjugate < math.inf:
                line(ax, [each.at(each.conjugate)], RED, marker="o", markersize=4, zorder=4)
        if problem.density:
            ax.add_patch(Circle((0, 0), 0.5, color="0.88"))
            label(ax, "conjugate points", 0.45 - 0.8j, (0, 0), color=RED)
    return figure


for draw in (bump, graph, variation, price, corners, fans):
    save_figure(draw(), IMAGES / f"theory-{draw.__name__}.png", dpi=110)
