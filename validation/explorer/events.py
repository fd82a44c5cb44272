"""What the browser reports: one thing that the user did, and which part of the plane is in view."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from validation.explorer.scene import Handle
from variational.plots.view import View

Value = float | bool | str
# "look" changes nothing, and "finish" asks for what was too slow for the last picture.
KINDS = ("look", "finish", "open", "mode", "set", "press", "drag", "double")
MOST_POINTS = 5000


@dataclass(frozen=True)
class Event:
    """`name` is that of a page, a mode, a control or a button.

    A drag has the `points` passed so far, or else a `handle` and where it now is. The events of one
    `gesture` are undone together. `background` names the shading that the browser has already.
    """

    kind: str = "look"
    name: str = ""
    value: Value = False
    points: tuple[complex, ...] = ()
    handle: Handle | None = None
    done: bool = True
    gesture: str = ""
    view: View | None = None
    background: str = ""

    @classmethod
    def of(cls, sent: dict[str, Any]) -> "Event":
        """The event in a request. Raises `ValueError` or `TypeError` if it is malformed."""
        value, points = sent.get("value", False), _points(sent.get("points", ()))
        if sent.get("kind") not in KINDS or not isinstance(value, bool | int | float | str):
            raise ValueError("no such event")
        view = None
        if corners := _points(sent.get("view", ())):
            low, high = (np.array([z.real, z.imag]) for z in corners)
            view = View(low, high) if (low < high).all() else None
        kind: Any
        kind, place = sent.get("handle") or ("", 0)
        texts = {key: str(sent.get(key, "")) for key in ("kind", "name", "gesture", "background")}
        handle, done = Handle(kind, int(place)) if kind else None, bool(sent.get("done", True))
        return cls(value=value, points=points, handle=handle, done=done, view=view, **texts)


def _points(rows: Any) -> tuple[complex, ...]:
    points = tuple(complex(float(x), float(y)) for x, y in rows)
    if len(points) > MOST_POINTS or not math.isfinite(sum(map(abs, points))):
        raise ValueError("too many points, or one that is not finite")
    return points
