"""The mode in which the problem itself is changed: by dragging, and by its controls."""

from dataclasses import replace
from typing import Any

from bokeh.layouts import row
from bokeh.models import Button, Checkbox, Slider

from validation.explorer.modes import Mode
from validation.explorer.scene import Handle, Scene
from validation.explorer.style import SLIDER, WIDE
from variational.problem import MAX_EXPONENT

# The limit's slider runs between these many chords. It starts below 1, to show what happens there.
SHORTEST, LONGEST = 0.9, 3.0
# The σ slider reaches this many times the strongest radar.
STRONGEST = 5
# New things are put at these places in turn, in half-chords from the middle of the chord.
SPOTS = (0.35j, -0.45 - 0.3j, 0.45 - 0.3j, -0.5 + 0.55j, 0.5 + 0.55j, -0.6j)


def _round_step(span: float) -> float:
    """A power of ten that gives a slider some hundreds of steps."""
    return float(10.0 ** int(f"{span / 150:e}".partition("e")[2]))


class Edit(Mode):
    hint = "Drag a radar, an end or a disc. A double click adds or removes a radar. Scroll to zoom."

    def widgets(self) -> list[Any]:
        page = self.page
        self.limit = Slider(title="length limit", start=0, end=1, value=1, **SLIDER)
        self.unlimited = Checkbox(label="no limit")
        self.exponent = Slider(title="exponent n", start=0.5, end=6, step=0.1, value=2, **SLIDER)
        self.sigma = Slider(title="σ of the marked radar", start=0, end=1, value=1, **SLIDER)
        self.limit.on_change("value", page.watcher(self._limit_changed))
        self.unlimited.on_change("active", page.watcher(self._limit_changed))
        self.exponent.on_change(
            "value", page.watcher(lambda n: page.change(replace(page.scene, exponent=n)))
        )
        self.sigma.on_change("value", page.watcher(self._sigma_changed))
        actions = {
            "Add radar": lambda: self._add_radar(self._free_spot()),
            "Add disc": lambda: self._put(*page.scene.with_disc(self._free_spot())),
            "Remove": lambda: self._remove(self.selected),
            "Fit view": page.fit,
        }
        buttons = [Button(label=label, margin=2, **WIDE) for label in actions]
        for button, action in zip(buttons, actions.values(), strict=True):
            button.on_click(action)
        self.selected: Handle | None = None
        self._held: tuple[Handle, complex] | None = None
        return [self.limit, self.unlimited, self.exponent, self.sigma, row(buttons, **WIDE)]

    def reset(self) -> None:
        """Set the controls to the scene, which they must not change in turn."""
        scene, chord = self.page.scene, self.page.scene.chord or 1.0
        limit = scene.max_length or 1.5 * chord
        step, longest = _round_step(2 * chord), max(LONGEST * chord, 1.25 * limit)
        strongest = STRONGEST * (max((radar.sigma for radar in scene.radars), default=0) or 1)
        with self.page.unwatched():
            start = round(SHORTEST * chord / step) * step
            self.limit.update(start=start, end=longest, step=step, value=limit)
            self.limit.disabled = self.unlimited.active = scene.max_length is None
            self.exponent.update(
                start=min(0.5, scene.exponent),
                end=min(max(6, scene.exponent), MAX_EXPONENT),
                value=scene.exponent,
            )
            self.sigma.update(
                end=strongest, step=_round_step(strongest), value=strongest / STRONGEST
            )
        self._held = None
        self._select(Handle("radar", 0) if scene.radars else None)

    def _select(self, handle: Handle | None) -> None:
        self.selected = handle
        self.sigma.disabled = handle is None or handle.kind != "radar"
        if handle is not None and handle.kind == "radar":
            with self.page.unwatched():
                self.sigma.value = self.page.scene.radars[handle.place].sigma
        self.page.board.draw_scene(self.page.scene, handle)

    def _limit_changed(self, _: object) -> None:
        self.limit.disabled = self.unlimited.active
        limit = None if self.unlimited.active else self.limit.value
        self.page.change(replace(self.page.scene, max_length=limit))

    def _sigma_changed(self, sigma: float) -> None:
        if self.selected is not None and self.selected.kind == "radar":
            self.page.change(self.page.scene.with_sigma(self.selected.place, sigma))

    def _free_spot(self) -> complex:
        scene = self.page.scene
        start, end, taken = complex(*scene.start), complex(*scene.end), scene.handles().values()
        spots = [(start + end + spot * (end - start or 1)) / 2 for spot in SPOTS]
        return max(spots, key=lambda z: min(scene.chord / 8, *(abs(z - w) for w in taken)))

    def _put(self, scene: Scene, selected: Handle | None) -> None:
        self._held = self.selected = None
        self.page.change(scene)
        self._select(selected)

    def _add_radar(self, z: complex) -> None:
        self._put(*self.page.scene.with_radar(z, self.sigma.value or self.sigma.end / STRONGEST))

    def _remove(self, handle: Handle | None) -> None:
        if handle is not None:
            self._put(self.page.scene.without(handle), None)

    def tap(self, z: complex) -> None:
        if (handle := self.page.scene.handle_at(z, self.page.board.reach)) is not None:
            self._select(handle)

    def double_tap(self, z: complex) -> None:
        if (handle := self.page.scene.handle_at(z, self.page.board.reach)) is None:
            self._add_radar(z)
        self._remove(handle)

    def press(self, z: complex) -> None:
        scene = self.page.scene
        if (handle := scene.handle_at(z, self.page.board.reach)) is not None:
            self._held = handle, scene.handles()[handle] - z
            self._select(handle)

    def drag(self, z: complex) -> None:
        if self._held is not None:
            handle, offset = self._held
            self.page.change(self.page.scene.moved(handle, z + offset))

    def release(self) -> None:
        self._held = None
