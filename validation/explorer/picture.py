"""Puts a sheet, and the words and the map round it, into what the browser draws."""

from dataclasses import replace
from typing import Any

import numpy as np

from validation.explorer import downloads, typeset
from validation.explorer.activities import ACTIVITIES, MODES
from validation.explorer.course import Contents
from validation.explorer.scene import Scene
from validation.explorer.shading import shading
from validation.explorer.sheet import Sheet
from validation.findings import attempt
from variational.field.plane import as_rows
from variational.plots.shapes import rings
from variational.plots.view import View, view_of
from variational.shapes import Disc

# Room to drag in, round what the view must hold, as a share of that.
MARGIN = 0.12


def picture(sheet: Sheet, contents: Contents) -> dict[str, Any]:
    state, activity = sheet.state, ACTIVITIES[sheet.state.activity]
    question = contents.question(state.page)
    scene = sheet.scene if sheet.with_shapes else replace(sheet.scene, keep_out=(), keep_in=())
    fit = (question and question.view) or _fit(sheet)
    return {
        "page": state.page,
        "lessons": [lesson.title for lesson in contents.lessons],
        "play": contents.pages[len(contents.questions)],
        **_words(sheet, contents),
        "tool": activity.tool,
        "hint": sheet.hint or activity.hint,
        "canReveal": not state.revealed if question or activity.hides else None,
        "controls": sheet.controls,
        "rows": list(sheet.rows.items()),
        "message": sheet.message,
        "complete": sheet.complete,
        "map": sheet.map.items,
        "chart": {"items": sheet.chart.items, **sheet.chart.details},
        "handles": _handles(sheet, scene),
        "quantity": state.preset.quantity,
        "fit": [fit.low, fit.high],
        "background": _background(sheet, scene),
        "downloads": [] if question else list(downloads.offered(state)),
    }


def _words(sheet: Sheet, contents: Contents) -> dict[str, Any]:
    state, preset = sheet.state, sheet.state.preset
    formula = f"{preset.symbol} = {preset.formula}" + r",\quad l \leq l^*" * bool(
        sheet.scene.max_length
    )
    if (question := contents.question(state.page)) is None:
        return {
            "title": preset.title,
            "text": typeset.html(preset.story),
            "formula": typeset.formula(formula),
            "presets": [(f"play/{name}", each.title) for name, each in contents.presets.items()],
            "modes": MODES,
            "mode": state.activity,
        }
    number, count = map(int, state.page.split("/")[1:])
    lesson, place = contents.lessons[number - 1], contents.pages.index(state.page)
    return {
        "title": f"{number}. {lesson.title}",
        "count": f"{count} of {len(lesson.questions)}" * (len(lesson.questions) > 1),
        "text": typeset.html(question.text),
        "formula": typeset.formula(question.formula or formula),
        "answer": typeset.html(question.answer) if state.revealed else "",
        "previous": contents.pages[place - 1] if place else "",
        "next": contents.pages[place + 1],
    }


def _fit(sheet: Sheet) -> View:
    """A view of the ends, the best path and what lies near them."""
    scene, sketch = sheet.scene, attempt(sheet.work.sketch).result
    landmarks = as_rows(np.array(sheet.state.preset.landmarks, dtype=complex))
    points = np.vstack([scene.start, scene.end, landmarks, *([sketch.points] if sketch else [])])
    return view_of(points, as_rows(np.array(list(scene.handles().values()))), MARGIN)


def _handles(sheet: Sheet, scene: Scene) -> list[dict[str, Any]]:
    """The ends and the radars, and all that can be dragged."""
    shown = {h: z for h, z in scene.handles().items() if h.kind in ("start", "end", "radar")}
    radii = {("disc", k): s.radius for k, s in enumerate(scene.keep_out) if isinstance(s, Disc)}
    return [
        {
            "id": handle,
            "at": (z.real, z.imag),
            "radius": radii.get(handle, 0),
            "free": handle in sheet.handles,
            "marked": handle in sheet.handles and handle == sheet.state.selected,
        }
        for handle, z in {**shown, **sheet.handles}.items()
    ]


def _background(sheet: Sheet, scene: Scene) -> dict[str, Any] | None:
    """The shading and the shapes, unless the browser has them already."""
    if (view := sheet.event.view) is None:
        return None
    fine = sheet.event.done
    field = scene.radars, scene.exponent, scene.density, scene.keep_in, scene.keep_out
    name = str(hash((*field, *view.low, *view.high)))
    if sheet.event.background == name or (not fine and sheet.event.background == f"{name} rough"):
        return None
    return {
        "name": name if fine else f"{name} rough",
        "view": [view.low, view.high],
        **shading(scene, view, fine=fine).for_browser(),
        "fences": [ring for shape in scene.keep_in for ring in rings(shape)],
        "obstacles": [ring for shape in scene.keep_out for ring in rings(shape)],
    }
