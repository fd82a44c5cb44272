"""Sends updates to the browser a frame at a time, and no faster than it takes them."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any

from bokeh.document import Document
from bokeh.models import Spacer

# What a worker hands back: a function that changes the page.
Update = Callable[[], None]
# One frame may be on its way while the browser draws another.
IN_FLIGHT = 2
# The milliseconds that a minor update waits for a frame.
PATIENCE = 150


class Frames:
    """An update replaces any of its kind that is still waiting, so a slow browser skips frames.

    The browser copies each frame's number from one hidden model of `models` to the other. `wanted`
    is set while it could take another.

    A script in the browser can wait for the outcome of all that it has done. It tags the model
    named "pending", and the tag is cleared once the workers are `idle` and their updates are sent.
    """

    def __init__(self, document: Document, figure: Any, idle: Callable[[], bool]) -> None:
        self._document, self._figure, self._idle = document, figure, idle
        self._posted: deque[dict[str, Update]] = deque()
        self._waiting: dict[str, Update] = {}
        self._ready = self._due = False
        self.wanted = threading.Event()
        self._sent, self._taken = (Spacer(visible=False, tags=[0]) for _ in range(2))
        self._pending = Spacer(visible=False, name="pending")
        self._pending.on_change("tags", lambda attr, old, new: self._look_soon() if new else None)
        self.models = self._sent, self._taken, self._pending
        self._sent.js_link("tags", self._taken, "tags")
        self._taken.on_change("tags", lambda attr, old, new: self._send())
        document.on_event("document_ready", self._start)

    def post(self, **updates: Update) -> None:
        """Queue updates by their kind, from any thread."""
        self._posted.append(updates)
        self._document.add_next_tick_callback(lambda: self._add(self._posted.popleft()))

    def post_soon(self, **updates: Update) -> None:
        """Queue updates that are not worth a frame of their own, unless no other comes."""
        if not (waiting := self._waiting):
            self._document.add_timeout_callback(
                lambda: self._add({}) if waiting is self._waiting else None, PATIENCE
            )
        self._waiting |= updates

    def _start(self, _: object) -> None:
        self._ready = True
        self._send()

    def _look_soon(self) -> None:
        self._document.add_timeout_callback(self._look, PATIENCE)

    def _look(self) -> None:
        # In this order, as a worker posts its updates before it is idle.
        if self._idle() and not self._posted and not self._waiting:
            self._pending.tags = []
        else:
            self._look_soon()

    def _add(self, updates: dict[str, Update]) -> None:
        for kind, update in updates.items():
            self._waiting.pop(kind, None)
            self._waiting[kind] = update
        self._due = True
        self._send()

    def _has_room(self) -> bool:
        return self._ready and bool(self._sent.tags[0] < self._taken.tags[0] + IN_FLIGHT)

    def _send(self) -> None:
        if self._due and self._has_room():
            updates, self._waiting, self._due = self._waiting, {}, False
            self._figure.hold_render = True  # one repaint for them all
            try:
                for update in updates.values():
                    update()
            finally:
                self._figure.hold_render = False
                self._sent.tags = [self._sent.tags[0] + 1]
        (self.wanted.set if self._has_room() else self.wanted.clear)()
