"""Draw a path by hand, and have it judged."""

import math

import numpy as np
from scipy.optimize import brentq

from discrete.arrays import Floats, Points
from validation.explorer.activities.edit import MOST_ROUTES
from validation.explorer.activities.profile import chart_profiles
from validation.explorer.sheet import Sheet, Style
from validation.explorer.wording import number
from validation.findings import percent
from validation.polylines import check_path
from validation.verdict import Verdict
from variational.field.plane import arc_lengths, as_rows
from variational.grid.risks import path_risk
from variational.plots.paths import vertices_of

# What a path is called, by the most that it is above the best.
PRAISE = {
    0.01: "excellent",
    0.05: "very good",
    0.2: "a good try",
    math.inf: "there is much to gain",
}
# Two routes that differ by less than this share tie.
TIE = 1e-6


def compete(sheet: Sheet) -> None:
    problem, quantity = sheet.work.problem(), sheet.state.preset.quantity
    if sheet.pointer is not None and len(sheet.event.points) > 1:
        sheet.remember(stroke=_joined(sheet))
    z, limit = np.array(sheet.state.stroke, dtype=complex), problem.max_length or math.inf
    if limit < math.inf and sheet.button("Shorten it to the limit", enabled=_length(z) > limit):
        z = _shortened(z, limit)
        sheet.remember(stroke=tuple(z.tolist()))
    relax = len(problem.radars) + len(problem.keep_out) > 1 and sheet.check(
        "relax it within its route"
    )
    shown: dict[str, tuple[Style, Floats]] = {}
    if len(z):
        drawing = not sheet.event.done
        sheet.map.line("your path", "yours", z[1:-1] if drawing else z)
        sheet.map.lines("", "guide", [z[:2], z[-2:]] * drawing)
        shown["your path"] = "yours", as_rows(z)
    else:
        shown["the straight line"] = "other", np.array([problem.start, problem.end])
    length, risk = _length(z), path_risk(problem, as_rows(z)) if len(z) else math.nan
    sheet.rows["your length"] = number(length) + (
        f" of {number(limit)}" if limit < math.inf else ""
    )
    sheet.rows[f"your {quantity}"] = number(risk, 6) if len(z) else "…"
    if length > limit:
        sheet.message = f"Your path is too long, by {number(length - limit, 2)}."
    elif risk == math.inf:
        sheet.message = f"Your path passes where the {quantity} is infinite or undefined."
    elif len(z) and sheet.event.done:
        stroke = sheet.state.stroke
        verdict = sheet.later("verdict", lambda: check_path(problem, as_rows(z)), stroke)
        if verdict is None:
            sheet.rows["verdict"] = "…"
        else:
            _report(sheet, verdict, relax=relax)
    try:
        if sheet.state.revealed:
            shown["best path"] = "best", _reveal(sheet, others=relax)
    finally:  # even if there is no best path
        chart_profiles(sheet, shown)


def _length(z: Points) -> float:
    return float(abs(np.diff(z)).sum())


def _joined(sheet: Sheet) -> tuple[complex, ...]:
    """The stroke with the ends, from A to B whichever way it was drawn."""
    start, end, points = complex(*sheet.scene.start), complex(*sheet.scene.end), sheet.event.points
    backwards = abs(points[0] - end) < abs(points[0] - start)
    return start, *(reversed(points) if backwards else points), end


def _shortened(z: Points, limit: float) -> Points:
    """The path, drawn in towards the straight line until it just keeps the limit."""
    along = arc_lengths(z) / _length(z)
    offsets = z - (z[0] + along * (z[-1] - z[0]))
    offsets[[0, -1]] = 0
    goal = max(limit * (1 - 1e-9), _length(z - offsets))
    share = brentq(lambda share: _length(z - share * offsets) - goal, 0, 1)
    return np.asarray(z - share * offsets)


def _report(sheet: Sheet, verdict: Verdict, *, relax: bool) -> None:
    if not verdict.feasible:
        sheet.message = "Your path enters an obstacle, or leaves the region."
    elif (above := verdict.excess) is not None:
        sheet.rows["above the best"] = percent(above)
        if (route := verdict.route_excess) is not None and route > TIE:
            sheet.rows["from the route"] = percent(route)
            sheet.rows["from the shape"] = percent(above - route)
        sheet.rows["verdict"] = next(words for most, words in PRAISE.items() if above <= most)
        if relax and verdict.route_optimum is not None:
            sheet.map.line("the best of your route", "rival", vertices_of(verdict.route_optimum))


def _reveal(sheet: Sheet, *, others: bool) -> Floats:
    best = sheet.work.best()
    if others and (routes := sheet.later("routes", lambda: best.alternatives[:MOST_ROUTES])):
        sheet.map.lines("other routes", "other", map(vertices_of, routes))
    sheet.map.line("best path", "best", points := vertices_of(best))
    sheet.rows[f"least {sheet.state.preset.quantity}"] = number(best.risk, 6)
    return points
