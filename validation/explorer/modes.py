"""The three demonstrations. Each has its own controls, and its own use for a drag."""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING, Any

import numpy as np
from bokeh.layouts import column
from bokeh.models import Button, ColumnDataSource, Div, RadioButtonGroup, Slider
from bokeh.plotting import figure

from discrete.arrays import Floats
from validation.explorer.answers import Answer, Row, table
from validation.explorer.experiments import Bump, shoot
from validation.explorer.frames import Update
from validation.explorer.style import SLIDER, WIDE, readout
from validation.findings import attempt, percent
from validation.verdict import check_path
from variational.field.plane import as_rows
from variational.plots.canvas import COLOURS
from variational.plots.paths import vertices_of
from variational.trajectory import Trajectory

if TYPE_CHECKING:
    from validation.explorer.page import Page

# A shot within this share of the chord has hit.
HIT = 0.01
# With no limit, a shot is this many times as long as the best path.
OVERSHOOT = 1.3
# A drawing keeps no more points than this, and none nearer to the last than this share of `reach`.
MOST_POINTS, LEAST_STEP = 5000, 0.25


class Mode:
    """`controls` show while the mode is chosen. `work` runs in a worker, and changes no model."""

    hint = ""

    def __init__(self, page: Page) -> None:
        self.page, self.report = page, readout()
        self.controls: Any = column(*self.widgets(), self.report, Div(text=self.hint), **WIDE)

    def widgets(self) -> list[Any]:
        return []

    def reset(self) -> None:
        """Forget what belonged to the last problem."""

    def press(self, z: complex) -> None:
        self.drag(z)

    def drag(self, z: complex) -> None:
        pass

    def release(self) -> None:
        pass

    def tap(self, z: complex) -> None:
        pass

    def double_tap(self, z: complex) -> None:
        pass

    def work(self, path: Trajectory) -> Update:
        return self._showing([], [])

    def update(self, found: Answer) -> Update:
        if (path := found.path) is None:
            return self._showing([], [])
        run = attempt(lambda: self.work(path))
        return run.result or self._showing([], [], str(run.error))

    def _showing(self, lines: list[Floats], rows: list[Row], message: str = "") -> Update:
        def show() -> None:
            self.page.board.draw("your path", lines)
            self.report.text = table(rows, message)

        return show


class Vary(Mode):
    hint = "Drag sideways from a path to push a bump into it. Only at a solution is R + λl flat."

    def widgets(self) -> list[Any]:
        self.base = RadioButtonGroup(labels=["Optimum", "Straight", "Drawn"], active=0, **WIDE)
        self.base.on_change("active", self.page.watcher(lambda _: self.page.demonstrate()))
        self.curves = ColumnDataSource({"h": [], "risk": [], "cost": []})
        self.mark = ColumnDataSource({"h": [], "cost": []})
        chart: Any = figure(
            height=190, toolbar_location=None, tools=[], x_axis_label="height of the bump", **WIDE
        )
        style = {"source": self.curves, "width": 3}
        chart.line("h", "cost", color=COLOURS[0], legend_label="change of R + λl", **style)
        chart.line("h", "risk", color=COLOURS[1], legend_label="of R", dash="dashed", **style)
        chart.scatter("h", "cost", source=self.mark, size=11, color=COLOURS[3])
        chart.legend.update(orientation="horizontal", padding=0, margin=0, border_line_color=None)
        chart.add_layout(chart.legend[0], "above")
        self.reset()
        return [self.base, chart]

    def reset(self) -> None:
        self._place: complex | None = None
        self._pointer: complex | None = None
        self._made: tuple[tuple[object, ...], Bump] | None = None

    def press(self, z: complex) -> None:
        self._place = z
        self.drag(z)

    def drag(self, z: complex) -> None:
        self._pointer = z
        self.page.demonstrate()

    def work(self, path: Trajectory) -> Update:
        problem, drawn, pointer = path.problem, self.page.compete.drawn, self._pointer
        key = path, self.base.active, self._place, id(drawn)
        if self._made is None or self._made[0] != key:
            bases = vertices_of(path), np.array([problem.start, problem.end]), drawn
            if (base := bases[self.base.active]) is None:
                return self._showing([], [], "Draw a path under Compete first.")
            self._made = key, Bump.near(problem, base, self._place)
        bump, prices = self._made[1], np.array([1, path.multiplier])
        height = bump.highest / 2 if pointer is None else bump.height_at(pointer)
        if not np.isfinite([*bump.slopes, *prices]).all():
            return self._showing([bump.pushed(height)], [], "R + λl is infinite for this path.")
        (heights, changes), change = bump.chart, bump.change(height)
        changes = np.where(np.isfinite(changes), changes, np.nan)
        # The slope is good to about a thousandth of R + λl per unit of length.
        digits = max(
            0, 2 - math.floor(math.log10(prices @ (path.risk, path.length) / path.length or 1))
        )
        rows = [
            ("slope of R + λl", f"{round(bump.slopes @ prices, digits) + 0:.{digits}f}"),
            ("its change", f"{change @ prices:+.4g}"),
        ]
        show = self._showing([bump.pushed(height)], rows)

        def chart() -> None:
            show()
            self.curves.data = {"h": heights, "risk": changes[:, 0], "cost": changes @ prices}
            self.mark.data = {"h": [height], "cost": np.array([change @ prices])}

        return chart


class Shoot(Mode):
    hint = "Each first heading and λ gives a solution. Drag to aim, set λ, and try to hit B."

    def widgets(self) -> list[Any]:
        self.heading = Slider(
            title="first heading in degrees", start=-180, end=180, step=0.1, value=60, **SLIDER
        )
        self.multiplier = Slider(
            title="λ of the shot", start=0, end=1, step=0.001, value=0, **SLIDER
        )
        for slider in (self.heading, self.multiplier):
            slider.on_change("value", self.page.watcher(lambda _: self.page.demonstrate()))
        reveal = Button(label="Show me", **WIDE)
        reveal.on_click(self._reveal)
        return [self.heading, self.multiplier, reveal]

    def drag(self, z: complex) -> None:
        self.heading.value = round(
            math.degrees(cmath.phase(z - complex(*self.page.scene.start))), 1
        )

    def _reveal(self) -> None:
        if (path := self.page.found.path) is not None and path.multiplier < math.inf:
            self.heading.value = math.remainder(math.degrees(path.heading(0)), 360)
            self.multiplier.value = path.multiplier

    def work(self, path: Trajectory) -> Update:
        problem = path.problem
        longest = problem.max_length or OVERSHOOT * path.length
        shot = shoot(problem, math.radians(self.heading.value), self.multiplier.value, longest)
        hit = " (a hit)" if shot.miss <= HIT * problem.chord else ""
        show = self._showing([shot.points], [("misses B by", f"{shot.miss:.3g}{hit}")])
        # The slider reaches a round number beyond the answer, and so does not give it away.
        price = path.multiplier if 0 < path.multiplier < math.inf else 0
        most = 2.0 ** math.ceil(math.log2(1.5 * price or path.risk / (path.length or 1) or 1))

        def rescale() -> None:
            show()
            most_now = max(most, self.multiplier.value)
            self.multiplier.update(end=most_now, step=most / 1000)

        return rescale


class Compete(Mode):
    hint = "Draw a path from A to B with the mouse. Its ends are joined to them."

    def widgets(self) -> list[Any]:
        self.reset()
        return []

    def reset(self) -> None:
        self._stroke: list[complex] = []
        self.drawn: Floats | None = None

    def press(self, z: complex) -> None:
        self._stroke, self.drawn = [z], None
        self.report.text = ""

    def drag(self, z: complex) -> None:
        far = self._stroke and abs(z - self._stroke[-1]) > LEAST_STEP * self.page.board.reach
        if far and len(self._stroke) < MOST_POINTS:
            self._stroke.append(z)
            self.page.frames.post(stroke=self._draw)

    def _draw(self) -> None:
        stroke = as_rows(np.array(self._stroke, dtype=complex))
        self.page.board.draw("your path", [stroke if self.drawn is None else self.drawn])

    def release(self) -> None:
        start, end = complex(*self.page.scene.start), complex(*self.page.scene.end)
        z = np.array(self._stroke or [start])
        backwards = abs(z[0] - end) + abs(z[-1] - start) < abs(z[0] - start) + abs(z[-1] - end)
        self.drawn = as_rows(np.concatenate([[start], z[::-1] if backwards else z, [end]]))
        self._draw()
        self.report.text = table([("verdict", "judging…")])
        self.page.refresh()

    def update(self, found: Answer) -> Update:
        # A verdict needs a proof, so it waits for `judge`.
        return lambda: None

    def judge(self, found: Answer) -> Update:
        if (drawn := self.drawn) is None or found.path is None:
            return (lambda: None) if drawn is None else self._showing([drawn], [])
        verdict = check_path(found.path.problem, drawn)
        rows = [("your risk", f"{verdict.risk:.8g}"), ("your length", f"{verdict.length:.6g}")]
        parts = verdict.excess, verdict.route_excess, verdict.shape_excess
        for name, part in zip(("excess", "from the route", "from the shape"), parts, strict=True):
            rows += [] if part is None else [(name, percent(part))]
        rows.append(("verdict", "passed" if verdict.passed else "failed"))
        return self._showing([drawn], rows, "; ".join(verdict.reasons))
