"""One browser's visit: its state, how each event changes that, and the way back."""

import logging
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from validation.explorer.activities import ACTIVITIES, MODES
from validation.explorer.course import Contents, Lesson
from validation.explorer.events import Event
from validation.explorer.picture import picture
from validation.explorer.presets import Preset
from validation.explorer.scene import Scene
from validation.explorer.sheet import Sheet
from validation.explorer.state import State
from validation.explorer.wording import plain
from validation.explorer.workings import Workings
from variational.errors import ConvergenceError, NoOptimum, ProblemError

logger = logging.getLogger(__name__)

MOST_UNDONE = 100


class Session:
    """A browser sends one event at a time, but its "finish" may run beside the next ones."""

    def __init__(
        self, presets: Mapping[str, Preset], lessons: Sequence[Lesson], first: str
    ) -> None:
        self._contents, self._history = Contents(presets, lessons), deque[State](maxlen=MOST_UNDONE)
        self.state, self._gesture = self._opened(first), ""

    def respond(self, event: Event) -> dict[str, Any]:
        """What the page is to show after an event."""
        before, undo = self.state, event.kind == "press" and event.name == "Undo"
        if undo and self._history:
            before, self._gesture = self._history.pop(), ""
        sheet = Sheet(self._after(before, event), event)
        try:
            ACTIVITIES[sheet.state.activity].run(sheet)
        except Exception as error:
            if not isinstance(error, ProblemError | NoOptimum | ConvergenceError):
                logger.exception("an activity of the explorer failed")
            sheet.message = plain(error, sheet.state.preset.quantity)
        if event.kind not in ("look", "finish"):
            if sheet.state != before and not (event.gesture and event.gesture == self._gesture):
                self._history.append(before)
                self._gesture = event.gesture
            self.state = sheet.state
        return picture(sheet, self._contents) | {"canUndo": bool(self._history)}

    def _after(self, state: State, event: Event) -> State:
        """The state after those events that mean the same in every activity."""
        match event.kind, event.name:
            case "open", page if page != state.page and page in self._contents.pages:
                in_lesson = self._contents.question(state.page)
                return self._opened(page) if in_lesson else self._opened(page, state.activity)
            case "mode", mode if mode in MODES and not self._contents.question(state.page):
                return replace(state, activity=mode, revealed=False, settings=state.preset.settings)
            case "set", name:
                return replace(state, settings={**state.settings, name: event.value})
            case "press", "Reveal":
                question = self._contents.question(state.page)
                settings = {**state.settings, **(question.solution if question else {})}
                return replace(state, revealed=True, settings=settings)
            case "press", "Reset":
                return self._opened(state.page, state.activity)
        return state

    def _opened(self, page: str, activity: str = MODES[0]) -> State:
        """A page as it is at first. `activity` is the mode of free play."""
        if question := self._contents.question(page):
            preset, activity, settings = question.preset, question.activity, question.settings
        else:
            preset = self._contents.presets[page.removeprefix("play/")]
            settings = preset.settings
        return State(page, preset, activity, Workings(Scene.of(preset.problem)), settings)
