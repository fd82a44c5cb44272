"""What an activity writes on. It runs afresh for each event, and declares all that is to show."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from validation.explorer.events import Event, Value
from validation.explorer.scene import Handle, Scene
from validation.explorer.state import State
from validation.explorer.wording import number
from validation.explorer.workings import Workings
from variational.field.plane import as_rows

T = TypeVar("T")
# Each is a class of page.css.
Style = Literal["best", "yours", "exact", "other", "rival", "faint", "hair", "guide", "area"]


class Drawing:
    """Lines and dots: those of the map, or of the chart. Each that has a label is in the key."""

    def __init__(self, **details: object) -> None:
        self.items: list[dict[str, Any]] = []
        self.details = details

    def lines(self, label: str, style: Style, polylines: Iterable[ArrayLike]) -> None:
        """Each polyline is rows (x, y), or complex points. It has a gap at any NaN."""
        self._add(label, style, "lines", polylines)

    def line(self, label: str, style: Style, polyline: ArrayLike) -> None:
        self.lines(label, style, [polyline])

    def dots(self, label: str, style: Style, points: ArrayLike) -> None:
        self._add(label, style, "dots", [points])

    def _add(self, label: str, style: Style, kind: str, parts: Iterable[ArrayLike]) -> None:
        arrays = [part for part in map(np.asarray, parts) if part.size]
        rows = [as_rows(part.ravel()) if np.iscomplexobj(part) else part for part in arrays]
        if rows:
            self.items.append({"label": label, "style": style, "kind": kind, "parts": rows})


class Sheet:
    """A control's method shows it and gives its value. `state` is what the page will remember.

    The sheet is `patient` once the mouse rests. Until then `later` puts slow work off.
    """

    def __init__(self, state: State, event: Event) -> None:
        self.state, self.event, self.patient = state, event, event.kind == "finish"
        self.map, self.chart = Drawing(), Drawing()
        self.controls: list[dict[str, object]] = []
        self.rows: dict[str, str] = {}
        self.handles: Mapping[Handle, complex] = {}  # those that can be dragged
        self.message, self.hint, self.complete = "", "", True
        self.with_shapes = True

    @property
    def work(self) -> Workings:
        return self.state.work

    @property
    def scene(self) -> Scene:
        return self.work.scene

    @property
    def revealing(self) -> bool:
        """Whether Reveal has just been pressed."""
        return self.pressed("Reveal")

    @property
    def pointer(self) -> complex | None:
        """Where the mouse is, if it is being dragged."""
        return self.event.points[-1] if self.event.kind == "drag" and self.event.points else None

    def remember(self, **changes: Any) -> None:
        self.state = replace(self.state, **changes)

    def set(self, **settings: Value) -> None:
        self.remember(settings={**self.state.settings, **settings})

    def take(self, name: str) -> Value | None:
        """A control's new value, if it has one, for the activity to keep somewhere else."""
        settings = dict(self.state.settings)
        value = settings.pop(name, None)
        self.remember(settings=settings)
        return value

    def setting(self, name: str, default: float) -> float:
        value = self.state.settings.get(name)
        return float(value) if isinstance(value, int | float) and np.isfinite(value) else default

    def slider(
        self, name: str, label: str, default: float, span: tuple[float, float, float]
    ) -> float:
        """`span` is the least value, the greatest and the step."""
        value = min(max(self.setting(name, default), span[0]), span[1])
        self._control("slider", name, label=label, value=value, span=span, text=number(value, 5))
        return value

    def choice(self, name: str, label: str, options: Sequence[str]) -> str:
        """The first option is the default."""
        value = str(self.state.settings.get(name))
        value = value if value in options else options[0]
        self._control("choice", name, label=label, value=value, options=options)
        return value

    def check(self, label: str, *, default: bool = False) -> bool:
        value = bool(self.state.settings.get(label, default))
        self._control("check", label, label=label, value=value)
        return value

    def button(self, label: str, *, enabled: bool = True) -> bool:
        """Whether it has just been pressed."""
        self._control("button", label, label=label, enabled=enabled)
        return enabled and self.pressed(label)

    def pressed(self, label: str) -> bool:
        """The same, for a button that is declared only once its effect is known."""
        return self.event.kind == "press" and self.event.name == label

    def _control(self, kind: str, name: str, **details: object) -> None:
        self.controls.append({"kind": kind, "name": name, **details})

    def new_chart(self, x: str, y: str, *corners: tuple[float, float]) -> Drawing:
        """The chart, with the titles of its axes. It holds all that is drawn, or the `corners`."""
        self.chart = Drawing(x=x, y=y, corners=corners)
        return self.chart

    def ready(self, name: str, key: object = None) -> bool:
        """Whether a slow result may be had now. If not, the browser asks once the mouse rests."""
        ready = self.patient or self.work.has(name, key)
        self.complete &= ready
        return ready

    def later(self, name: str, compute: Callable[[], T], key: object = None) -> T | None:
        """A slow result if it is `ready`, and otherwise None."""
        return self.work.kept(name, compute, key) if self.ready(name, key) else None
