"""A fan of extremals from A: where they cross their neighbours, and which of them reach B."""

import cmath
import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from validation.explorer.activities.shoot import HIT
from validation.explorer.rays import Ray, can_leave, ray
from validation.explorer.sheet import Sheet
from validation.explorer.wording import number
from variational.errors import ProblemError

# In degrees from the chord. The deeper catenoid leaves at nearly 80.
FAN, FIRST_AIM, SPAN = np.arange(-85.0, 86, 5), 60.0, (-85.0, 85.0, 0.1)
# The length of a ray, in chords.
LONGEST = 2.4
# The side on which a ray passes B can also change by a leap. A true root is this close, in chords.
ROOT = 1e-4


def fan(sheet: Sheet) -> None:
    problem, field, work = sheet.work.problem(), sheet.work.field(), sheet.work
    start, end, quantity = (
        complex(*problem.start),
        complex(*problem.end),
        sheet.state.preset.quantity,
    )
    if field.density.switches or problem.max_length or not can_leave(field, start):
        raise ProblemError("a fan needs no limit, and a smooth density that is finite at the start")

    def aimed(degrees: float) -> Ray:
        heading = cmath.phase(end - start) + math.radians(degrees)
        return ray(field, start, heading, 0, LONGEST * problem.chord)

    rays = work.kept("fan", lambda: [aimed(degrees) for degrees in FAN])
    sheet.map.lines("extremals from A", "faint", [each.points[::3] for each in rays])
    turning = [each.at(each.conjugate) for each in rays if each.conjugate < math.inf]
    sheet.map.dots("conjugate points", "rival", np.array(turning))
    if sheet.pointer is not None:
        aim = math.degrees(cmath.phase((sheet.pointer - start) / (end - start)))
        sheet.set(heading=round(aim, 1))
    mine = aimed(sheet.slider("heading", "first heading, °", FIRST_AIM, SPAN))
    s, miss = mine.nearest(end)
    sheet.rows["misses B by"] = number(abs(miss), 2)
    hit = abs(miss) <= HIT * problem.chord
    sheet.rows["verdict"] = f"a hit, and a {_kind(mine, s)}" if hit else "a miss"
    if sheet.state.revealed:
        solutions = work.kept("solutions", lambda: _through(end, aimed, rays, problem.chord))
        for kind in ("local minimum", "saddle"):
            own = [(each, at) for each, at in solutions if _kind(each, at) == kind]
            lines = ([*each.points[each.s < at], end] for each, at in own)
            sheet.map.lines(kind, "rival" if kind == "saddle" else "best", lines)
            risks = (number(float(np.interp(at, each.s, each.risks)), 5) for each, at in own)
            sheet.rows[f"{quantity}: {kind}"] = ", ".join(risks) or "none"
    sheet.map.line("your extremal", "yours", mine.points)
    chart = sheet.new_chart("length along your extremal", "gap to its neighbour")
    chart.line("", "yours", mine.s + 1j * mine.gaps)
    chart.dots("nearest to B", "best", [(s, np.interp(s, mine.s, mine.gaps))])
    if mine.conjugate < math.inf:
        chart.dots("conjugate point", "rival", [(mine.conjugate, 0)])


def _kind(extremal: Ray, length: float) -> str:
    """Jacobi's condition."""
    return "saddle" if extremal.conjugate < length else "local minimum"


def _through(
    end: complex, aimed: Callable[[float], Ray], rays: list[Ray], chord: float
) -> list[tuple[Ray, float]]:
    """The extremals that reach the end, one between each two rays that pass it on either side."""
    found, sides = [], [each.nearest(end)[1] > 0 for each in rays]
    for (low, high), (before, after) in zip(pairwise(FAN), pairwise(sides), strict=True):
        if before != after:
            extremal = aimed(brentq(lambda aim: aimed(aim).nearest(end)[1], low, high, xtol=1e-6))
            s, miss = extremal.nearest(end)
            found += [(extremal, s)] * (abs(miss) < ROOT * chord)
    return found
