"""One browser's page. Events change its scene; workers solve that, and hand updates back.

A quick worker follows the mouse with the search alone. Once the mouse rests, a slow one proves the
path and adds the overlays, so a long proof never holds up a drag.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from bokeh import events
from bokeh.document import Document
from bokeh.layouts import column, row
from bokeh.models import CheckboxGroup, Div, GlobalInlineStyleSheet, RadioButtonGroup, Select

from validation.explorer import downloads, style
from validation.explorer.answers import OVERLAYS, Answer, answer, overlay, table
from validation.explorer.board import Board
from validation.explorer.editing import Edit
from validation.explorer.frames import Frames, Update
from validation.explorer.modes import Compete, Mode, Shoot, Vary
from validation.explorer.newest import Newest
from validation.explorer.presets import PRESETS
from validation.explorer.scene import Scene
from validation.explorer.shading import shading
from validation.explorer.style import WIDE
from variational.plots.view import View, view_of
from variational.problem import Problem

# The mouse rests once it has been still for this many seconds.
REST = 0.2
# Room to drag in, round what the view must hold, as a share of that.
MARGIN = 0.14
SOLVING = table([("risk", "solving…")])


class Page:
    """`scene` is the newest, and `found` the answer on show, which may be for an earlier one."""

    def __init__(self, document: Document, problem: Problem | None, files: str) -> None:
        self._files, self._watching = files, True
        self._quick, self._slow = Newest(), Newest(REST)
        self._presets = ({} if problem is None else {"Your problem": problem}) | PRESETS
        first = next(iter(self._presets))
        self.scene = Scene.of(self._presets[first])
        self.found = Answer(self.scene)
        self._solved: Answer | None = None
        self._final: Answer | None = None
        self._shaded: tuple[object, ...] = ()
        self._unfitted, self._asked = True, 0
        self.board = Board()
        self.frames = Frames(document, self.board.figure, self._idle)
        self.edit, self.compete = Edit(self), Compete(self)
        self._modes = {
            "Edit": self.edit,
            "Vary": Vary(self),
            "Shoot": Shoot(self),
            "Compete": self.compete,
        }
        self.mode: Mode = self.edit
        document.title = "The path of least risk"
        self._listen()  # a document notes the events of a model when that is added
        document.add_root(self._layout(first))
        self._load(first)

    def _idle(self) -> bool:
        return self._quick.idle and self._slow.idle

    def _layout(self, first: str) -> Any:
        preset = Select(value=first, options=list(self._presets), name="preset", **WIDE)
        preset.on_change("value", self.watcher(self._load))
        modes = RadioButtonGroup(labels=list(self._modes), active=0, name="mode", **WIDE)
        modes.on_change("active", self.watcher(self._choose))
        self._overlays = CheckboxGroup(labels=list(OVERLAYS), inline=True, name="overlays", **WIDE)
        self._overlays.on_change("active", self.watcher(lambda _: self.refresh()))
        self._readout = style.readout(name="readout", styles={"min-height": "7.5em"})
        self._links = Div(**WIDE)
        for mode in self._modes.values():
            mode.controls.visible = mode is self.mode
        controls = (mode.controls for mode in self._modes.values())
        parts = (
            preset,
            modes,
            *controls,
            self._readout,
            self._overlays,
            self._links,
            *self.frames.models,
        )
        panel = column(*parts, sizing_mode="stretch_height", styles=style.PANEL)
        sheet = GlobalInlineStyleSheet(css=style.PAGE)
        return row(panel, self.board.figure, sizing_mode="stretch_both", stylesheets=[sheet])

    def _listen(self) -> None:
        def on(kind: Any, act: Callable[[complex], object]) -> None:
            self.board.figure.on_event(kind, lambda event: act(complex(event.x, event.y)))

        on(events.PanStart, lambda z: self.mode.press(z))
        on(events.Pan, lambda z: self.mode.drag(z))
        on(events.PanEnd, lambda _: self.mode.release())
        on(events.Tap, lambda z: self.mode.tap(z))
        on(events.DoubleTap, lambda z: self.mode.double_tap(z))
        self.board.figure.on_event(events.RangesUpdate, self.demonstrate)
        for side, name in enumerate(("inner_width", "inner_height")):
            self.board.figure.on_change(name, self.watcher(partial(self._resize, side)))

    def watcher(self, act: Callable[[Any], object]) -> Callable[[str, Any, Any], None]:
        """A Bokeh callback that passes `act` the new value, unless the page itself set it."""

        def callback(attr: str, old: Any, new: Any) -> None:
            if self._watching:
                act(new)

        return callback

    @contextmanager
    def unwatched(self) -> Iterator[None]:
        self._watching = False
        try:
            yield
        finally:
            self._watching = True

    def _load(self, name: str) -> None:
        self.scene = Scene.of(self._presets[name])
        self.found, self._unfitted = Answer(self.scene), True
        for mode in self._modes.values():
            mode.reset()
        self._clear()
        self._show(self.found)
        self._readout.text = SOLVING
        self.fit()
        self.refresh()

    def _choose(self, number: int) -> None:
        self.mode = list(self._modes.values())[number]
        for mode in self._modes.values():
            mode.controls.visible = mode is self.mode
        self._clear()
        self.refresh()

    def _clear(self) -> None:
        self.board.draw("your path", [])
        self.mode.report.text = ""

    def _resize(self, side: int, pixels: int) -> None:
        self.board.resize(side, pixels)
        self.demonstrate()

    def fit(self) -> None:
        """Frame the ends, the best path and what lies near them."""
        points = np.vstack(
            [self.scene.start, self.scene.end, *self.found.lines.get("best path", [])]
        )
        handles = np.array([(z.real, z.imag) for z in self.scene.handles().values()])
        self.board.show(view_of(points, handles, MARGIN))
        self.demonstrate()

    def change(self, scene: Scene) -> None:
        """Show a new scene with the next path, or without one if that is slow to come."""
        self.scene = scene
        self.frames.post_soon(scene=self._show_scene)
        self.refresh()

    def _show_scene(self) -> None:
        self.board.draw_scene(self.scene, self.edit.selected)
        # A rough answer may trail the mouse, but a proof must not stand beside another problem.
        if self.found.final and self.found.scene is not self.scene:
            self._readout.text = SOLVING

    def demonstrate(self) -> None:
        """Bring the path, the shading and the demonstration up to date."""
        self._quick.submit(partial(self._follow, self.scene, self.board.view, self.mode))

    def refresh(self) -> None:
        """The same, and then the proof, the overlays and any verdict."""
        self.demonstrate()
        self._asked += 1
        names = [OVERLAYS[number] for number in sorted(self._overlays.active)]
        self._slow.submit(partial(self._complete, self.scene, names, self.mode, self._asked))

    def _follow(self, scene: Scene, view: View, mode: Mode) -> None:
        updates: dict[str, Update] = {}
        if (final := self._final) is not None and final.scene is scene:
            self._solved = final
        elif self._solved is None or self._solved.scene is not scene:
            found = self._solved = answer(scene, final=False)
            updates["quick"] = lambda: self._show_quick(found)
        fine = self._solved is final
        looks = fine, scene.radars, scene.exponent, scene.density, *view.low, *view.high
        if looks != self._shaded:
            updates["shading"] = partial(self.board.draw_shading, shading(scene, view, fine=fine))
            self._shaded = looks
        shown = mode.update(self._solved)
        self.frames.post(**updates, mode=lambda: shown() if mode is self.mode else None)
        self.frames.wanted.wait(REST)  # a path that the browser would skip is not worth solving

    def _show_quick(self, found: Answer) -> None:
        # An answer for an earlier scene is the latest frame of a drag, unless a proof overtook it.
        proved_first = self.found.final and self.found.scene is self.scene
        if not (proved_first or (self._unfitted and found.scene is not self.scene)):
            self._show(found)

    def _complete(self, scene: Scene, names: list[str], mode: Mode, asked: int) -> None:
        def post(kind: str, update: Update) -> None:
            self.frames.post(**{kind: lambda: update() if asked == self._asked else None})

        if self._final is None or self._final.scene is not scene:
            self._final = answer(scene, final=True)
        found = self._final
        lines, rows = dict(found.lines), list(found.rows)
        post("final", partial(self._show, found))
        post("again", self.demonstrate)
        if mode is self.compete and asked == self._asked:
            post("verdict", self.compete.judge(found))
        for name in names:
            if found.path is not None and asked == self._asked:
                lines[name], words = overlay(name, found.path)
                rows.append((name, words))
                post("overlays", partial(self._draw, dict(lines), table(rows)))

    def _show(self, found: Answer) -> None:
        self.found = found
        self._draw(found.lines, table(found.rows, found.message))
        names = downloads.offered(found, self.compete.drawn)
        links = ", ".join(f'<a href="{self._files}{name}" download>{name}</a>' for name in names)
        self._links.text = links and f"Download {links}"
        if self._unfitted and (found.rows or found.message):
            self._unfitted = False
            self.fit()

    def _draw(self, lines: dict[str, Any], text: str) -> None:
        for name in ("best path", *OVERLAYS):
            self.board.draw(name, lines.get(name, []))
        self._readout.text = text

    def download(self, name: str) -> bytes | None:
        """The content of one of the files on offer."""
        write = downloads.offered(self.found, self.compete.drawn).get(name)
        return None if write is None else downloads.content(name, write)

    def close(self) -> None:
        self._quick.close()
        self._slow.close()
