"""Where a best path may have a corner: at a jump of the density, but not on a smooth obstacle."""

import cmath
import math

import numpy as np
from scipy.optimize import brentq

from discrete.arrays import Floats, Points
from validation.explorer.sheet import Sheet
from validation.explorer.wording import number, round_above
from variational.errors import ProblemError
from variational.field.plane import as_rows
from variational.field.risk import values_at
from variational.grid.risks import path_risk
from variational.plots.paths import vertices_of
from variational.shapes import Disc

CHARTED = 41
# The corner may go this many degrees past the tangent, so that its slider gives nothing away.
PAST = 30


def refract(sheet: Sheet) -> None:
    """Two straight pieces that meet on the x axis."""
    problem, best, quantity = sheet.work.problem(), sheet.work.best(), sheet.state.preset.quantity
    a, b = complex(*problem.start), complex(*problem.end)
    if a.imag * b.imag >= 0 or a.real == b.real:
        raise ProblemError("refraction needs ends on either side of the x axis, at different x")
    low, high = sorted((a.real, b.real))
    if sheet.pointer is not None:
        sheet.set(corner=sheet.pointer.real)
    elif sheet.revealing:
        sheet.set(corner=float(best(brentq(lambda s: best(s)[1], 0, best.length))[0]))
    span = low, high, round_above((high - low) / 2000)
    x = sheet.slider("corner", "place of the corner", (3 * a + b).real / 4, span)

    def cost(x: float) -> float:
        return path_risk(problem, [problem.start, (x, 0), problem.end])

    if sheet.state.revealed:
        sheet.map.line("best path", "best", vertices_of(best))
    sheet.map.line("the normal", "guide", [x + 0.6j * a.imag, x + 0.6j * b.imag])
    sheet.map.line("your path", "yours", [a, x, b])
    sheet.map.dots("", "yours", [(x, 0)])
    sheet.rows[quantity] = number(cost(x), 6)
    for side, end in (("before", a), ("after", b)):
        index = float(values_at(problem, end.real, end.imag))
        sheet.rows[f"n sin θ {side}"] = f"{index * abs((x - end).real) / abs(x - end):.3f}"
    places = np.linspace(low, high, CHARTED)
    chart = sheet.new_chart("place of the corner", quantity)
    chart.line(
        "", "best", sheet.work.kept("costs", lambda: [(each, cost(each)) for each in places])
    )
    chart.dots("", "yours", [(x, cost(x))])


def contact(sheet: Sheet) -> None:
    """Straight to a point of a disc's rim, along the rim, and off it along the tangent to B."""
    problem, best = sheet.work.problem(), sheet.work.best()
    if not (sheet.work.field().is_uniform and best.contacts):
        raise ProblemError("contact needs a constant density, and a disc in the way")
    if not isinstance(disc := best.contacts[0].shape, Disc) or len(best.contacts) > 1:
        raise ProblemError("contact needs just one disc in the way")
    a, b, centre = complex(*problem.start), complex(*problem.end), complex(disc.x, disc.y)

    def degrees_of(z: complex) -> float:
        """The angle round the centre from the side of A, the way that the best path goes."""
        return math.degrees(cmath.phase((z - centre) / (a - centre))) * way % 360

    def rim(degrees: Floats) -> Points:
        turn = np.exp(1j * way * np.radians(degrees))
        return np.asarray(centre + disc.radius * turn * (a - centre) / abs(a - centre))

    meets, leaves = (complex(*best(s)) for s in (best.contacts[0].start, best.contacts[0].end))
    way = math.copysign(1, ((meets - centre) / (a - centre)).imag)
    tangent, last = degrees_of(meets), degrees_of(leaves)

    def length(degrees: float) -> float:
        along = disc.radius * math.radians(last - degrees)
        return float(abs(rim(np.array(degrees)) - a) + along + abs(b - leaves))

    if sheet.pointer is not None:
        sheet.set(corner=round(math.remainder(degrees_of(sheet.pointer), 360), 1))
    elif sheet.revealing:
        sheet.set(corner=tangent)
    most = min(round(tangent + PAST, -1), last)
    degrees = sheet.slider("corner", "corner at, °", tangent // 4, (0, most, 0.1))
    arc = rim(np.linspace(degrees, last, CHARTED))
    corner = way * math.degrees(cmath.phase((arc[0] - a) / (1j * way * (arc[0] - centre))))
    if sheet.state.revealed:
        sheet.map.line("best path", "best", vertices_of(best))
    sheet.map.line("your path", "yours", as_rows(np.array([a, *arc, b])))
    sheet.map.dots("", "yours", arc[:1])
    sheet.rows["length"] = number(length(degrees), 6)
    sheet.rows["angle γ of the corner"] = f"{abs(corner):.1f}°"
    if degrees > tangent:
        sheet.message = "Your path cuts through the obstacle."
    chart = sheet.new_chart("place of the corner, °", "length")
    for label, span in {"": (0, tangent), "through the obstacle": (tangent, most)}.items():
        curve = [(each, length(each)) for each in np.linspace(*span, CHARTED)]
        chart.line(label, "other" if label else "best", curve)
    chart.dots("", "yours", [(degrees, length(degrees))])
