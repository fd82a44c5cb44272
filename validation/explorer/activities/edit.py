"""Change the problem, and watch its best path follow."""

import math
from dataclasses import replace
from functools import partial

from discrete.arrays import Floats
from validation.explorer.activities.profile import chart_profiles
from validation.explorer.classics import Curve
from validation.explorer.scene import Handle, Scene
from validation.explorer.sheet import Sheet, Style
from validation.explorer.wording import number, round_above
from validation.explorer.workings import Workings
from validation.findings import attempt, excess, percent
from variational.display import gap
from variational.errors import NoOptimum
from variational.exact import applies, solve_exact
from variational.field.plane import as_rows
from variational.grid.search import solve_discrete
from variational.plots.paths import vertices_of
from variational.trajectory import Trajectory

# The limit's slider runs between these many chords. It starts below 1, to show what happens there.
SHORTEST, LONGEST, FIRST_LIMIT = 0.9, 3.0, 1.3
# The σ slider reaches this many times the strongest radar.
STRONGEST = 5
# Far more than a screen can show.
EXACT_DIGITS = 12
MOST_ROUTES = 4
LIMITED = "limit the length"
OVERLAYS: dict[str, Style] = {"grid path": "rival", "exact path": "exact", "other routes": "other"}


def edit(sheet: Sheet) -> None:
    _follow_mouse(sheet)
    _follow_sliders(sheet)
    _buttons(sheet)
    _sliders(sheet)
    sheet.handles = sheet.scene.handles()
    if _has_radars(sheet):
        sheet.hint = "Drag a radar or an end. A double click adds or removes a radar."
    overlays = [name for name in _overlays_offered(sheet) if sheet.check(name)]
    closed = _closed_form(sheet)
    try:
        best = sheet.work.best() if sheet.ready("best") else None
        path = sheet.work.sketch()
    except NoOptimum:
        sheet.rows |= {curve.name: number(curve.value, 8) for curve in closed.values()}
        if closed:
            chart_profiles(
                sheet, {c.name: (style, as_rows(c.points)) for style, c in closed.items()}
            )
        raise
    sheet.map.line("best path", "best", path.points)
    sheet.map.items.reverse()  # a closed form is drawn over it
    chart_profiles(sheet, {"best path": ("best", path.points)})
    digits, limit = 4 if best is None else 8, sheet.scene.max_length
    sheet.rows[sheet.state.preset.quantity] = number(path.risk, digits)
    if closed:
        sheet.rows["closed form"] = number(closed["exact"].value, 8)
    sheet.rows["length"] = number(path.length, min(digits, 5))
    if limit is not None:
        sheet.rows["length"] += " (at the limit)" if path.multiplier else " (within the limit)"
        sheet.rows["price λ"] = number(path.multiplier, min(digits, 5))
    sheet.rows["optimum"] = "checking…" if best is None else _standing(best)
    for name in overlays:
        sheet.rows[name] = "…"
        if best is not None and (found := sheet.later(name, partial(_overlay, name, best))):
            sheet.map.lines(name, OVERLAYS[name], found[0])
            sheet.rows[name] = found[1]


def _standing(path: Trajectory) -> str:
    if path.proved:
        return "proved"
    return f"proved to within {gap(path)}" if path.lower_bound else "the best found"


def _change(sheet: Sheet, scene: Scene, selected: Handle | None) -> None:
    sheet.remember(selected=selected)
    if scene != sheet.scene:  # a path that was drawn belongs to the old problem
        sheet.remember(work=Workings(scene, sheet.work), stroke=())


def _has_radars(sheet: Sheet) -> bool:
    """A classic problem has none, and is offered none."""
    return bool(sheet.scene.radars) or sheet.scene.density is None


def _marked_radar(sheet: Sheet) -> int | None:
    selected = sheet.state.selected
    return selected.place if selected and selected.kind == "radar" else None


def _follow_mouse(sheet: Sheet) -> None:
    event, scene = sheet.event, sheet.scene
    handle = event.handle if event.handle in scene.handles() else None
    if event.kind == "drag" and handle:
        moved = scene if sheet.pointer is None else scene.moved(handle, sheet.pointer)
        _change(sheet, moved, handle)
    elif event.kind == "double" and handle:
        _change(sheet, scene.without(handle), None)
    elif event.kind == "double" and event.points and _has_radars(sheet):
        _change(sheet, *scene.with_radar(event.points[0]))


def _follow_sliders(sheet: Sheet) -> None:
    scene = sheet.scene
    if (limited := sheet.take(LIMITED)) is not None:
        usual = sheet.state.preset.problem.max_length or float(f"{FIRST_LIMIT * scene.chord:.2g}")
        scene = replace(scene, max_length=usual if limited else None)
    if (limit := sheet.take("limit")) is not None:
        scene = replace(scene, max_length=float(limit))
    if (exponent := sheet.take("exponent")) is not None:
        scene = replace(scene, exponent=float(exponent))
    if (sigma := sheet.take("sigma")) is not None and (k := _marked_radar(sheet)) is not None:
        scene = scene.with_sigma(k, max(float(sigma), 0))
    _change(sheet, scene, sheet.state.selected)


def _buttons(sheet: Sheet) -> None:
    scene, selected = sheet.scene, sheet.state.selected
    if _has_radars(sheet) and sheet.button("Add radar"):
        _change(sheet, *scene.with_radar(scene.free_spot()))
    if sheet.button("Add disc"):
        _change(sheet, *scene.with_disc(scene.free_spot()))
    if sheet.pressed("Remove") and selected:
        _change(sheet, scene.without(selected), None)
    marked = sheet.state.selected
    sheet.button("Remove", enabled=marked is not None and marked.kind not in ("start", "end"))


def _sliders(sheet: Sheet) -> None:
    scene, first = sheet.scene, sheet.state.preset.problem
    if (limit := scene.max_length) is not None:
        chord = scene.chord or 1.0
        step = round_above(chord / 400)
        low, high = min(SHORTEST * chord, limit), max(LONGEST * chord, first.max_length or 0, limit)
        sheet.slider("limit", "length limit l*", limit, (low // step * step, high, step))
    if scene.radars:
        span = min(0.5, first.exponent), max(6, first.exponent), 0.1
        sheet.slider("exponent", "exponent n", scene.exponent, span)
    if (k := _marked_radar(sheet)) is not None:
        most = round_above(STRONGEST * (first.radar_table[:, 2].max(initial=0) or 1))
        sheet.slider("sigma", f"σ of radar {k + 1}", scene.radars[k].sigma, (0, most, most / 500))
    sheet.check(LIMITED, default=limit is not None)


def _closed_form(sheet: Sheet) -> dict[Style, Curve]:
    """Draw it where it holds, with any rival, and return them by their styles."""
    scene, solutions = sheet.scene, sheet.state.preset.closed_form
    if solutions is None or scene.keep_out or not scene.chord:
        return {}
    limit = scene.max_length or math.inf
    curves = solutions(complex(*scene.start), complex(*scene.end), limit)
    if not curves or curves[0].length > limit:
        return {}
    labels: dict[Style, str] = {"exact": "closed form: {}", "rival": "{}, a local minimum"}
    drawn = dict(zip(labels, curves, strict=False))
    for style, curve in drawn.items():
        sheet.map.line(labels[style].format(curve.name), style, curve.points)
    return drawn


def _overlays_offered(sheet: Sheet) -> list[str]:
    scene = sheet.scene
    one_radar = len(scene.radars) == 1 and not (scene.keep_out or scene.keep_in or scene.density)
    offered = True, one_radar, bool(scene.radars or scene.keep_out)
    return [name for name, fits in zip(OVERLAYS, offered, strict=True) if fits]


def _overlay(name: str, path: Trajectory) -> tuple[list[Floats], str]:
    """The lines of one of the `OVERLAYS`, and what to say about it."""
    problem = path.problem
    if name == "other routes":
        others = path.alternatives[:MOST_ROUTES]
        risks = ", ".join(number(other.risk) for other in others)
        return [vertices_of(other) for other in others], risks or "none comes near"
    if name == "exact path" and applies(problem):
        if (exact := attempt(lambda: solve_exact(problem, digits=EXACT_DIGITS))).result:
            return [vertices_of(exact.result)], number(float(exact.result.risk), 8)
    elif name == "grid path" and (grid := attempt(lambda: solve_discrete(problem))).result:
        above = percent(excess(grid.result.risk, path.risk))
        return [grid.result.vertices], f"{number(grid.result.risk, 8)} ({above} above)"
    return [], "none was found"
