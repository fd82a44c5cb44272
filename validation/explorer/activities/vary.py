"""Push a bump into a path, and chart what that costs."""

import math
from collections.abc import Callable

import numpy as np

from discrete.arrays import Floats
from validation.explorer.bump import Bump
from validation.explorer.sheet import Sheet
from validation.explorer.wording import number
from variational.errors import ProblemError
from variational.field.plane import as_rows
from variational.plots.paths import vertices_of

FIRST_WIDTH, WIDTHS = 0.4, (0.1, 1.0, 0.05)
# A slope is good to about this share of R + λl per unit of length.
SLOPE_ERROR = 1e-3


def vary(sheet: Sheet) -> None:
    problem, preset, stroke = sheet.work.problem(), sheet.state.preset, sheet.state.stroke
    base = sheet.choice("path", "path", ["best", "straight", *["drawn"] * bool(stroke)])
    width = sheet.slider("width", "width of the bump", FIRST_WIDTH, WIDTHS)
    best = sheet.work.best()
    if not (problem.chord and best.multiplier < math.inf):
        raise ProblemError("the path has no room to vary; part the ends, or lengthen the limit")
    if sheet.pointer is not None:
        sheet.set(x=sheet.event.points[0].real, y=sheet.event.points[0].imag)
    place = complex(sheet.setting("x", math.nan), sheet.setting("y", math.nan))
    at, prices = None if math.isnan(place.real) else place, np.array([1, best.multiplier])
    paths: dict[str, Callable[[], Floats]] = {
        "best": lambda: vertices_of(best),
        "straight": lambda: np.array([problem.start, problem.end]),
        "drawn": lambda: as_rows(np.array(stroke)),
    }
    key = base, width, at, stroke
    bump = sheet.work.kept("bump", lambda: Bump.near(problem, paths[base](), at, width), key)
    if sheet.pointer is not None:
        sheet.set(height=((sheet.pointer - bump.centre) / bump.normal).real / bump.highest)
    height = bump.highest * min(max(sheet.setting("height", 0.5), -1), 1)
    sheet.map.line(f"{base} path", "best" if base == "best" else "other", bump.path)
    sheet.map.line("with a bump", "yours", bump.pushed(height))

    (heights, rows), slopes = sheet.work.kept("costs", lambda: (bump.chart(), bump.slopes()), key)
    unpushed = rows[len(rows) // 2]
    if not np.isfinite(unpushed).all():
        raise ProblemError(f"this path's {preset.quantity} is infinite; choose another")
    total = f"{preset.symbol} + λl" if best.multiplier else preset.quantity
    change = (bump.measured(height) - unpushed) @ prices
    digits = -math.floor(math.log10(SLOPE_ERROR * (prices @ unpushed / unpushed[1] or 1)))
    sheet.rows[f"slope of {total}"] = number(round(slopes @ prices, digits - 1))
    sheet.rows["change by this bump"] = "+" * bool(change > 0) + number(change)
    chart = sheet.new_chart("height of the bump", "change")
    if best.multiplier:
        chart.line(f"{preset.symbol} alone", "other", np.c_[heights, (rows - unpushed)[:, 0]])
    chart.line(total, "best", np.c_[heights, (rows - unpushed) @ prices])
    chart.dots("", "yours", [(height, change)])
    if problem.keep_out or problem.keep_in:
        sheet.message = "Along a boundary the best path may slope, as only one side is allowed."
