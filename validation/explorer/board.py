"""The map: what is drawn on it, and which part of the plane it shows."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Legend, LegendItem, LinearColorMapper, WheelZoomTool
from bokeh.plotting import figure

from discrete.arrays import Floats
from validation.explorer.scene import Handle, Scene
from validation.explorer.shading import Shading
from variational.plots.canvas import COLOURS
from variational.plots.shapes import rings
from variational.plots.view import View

# A handle is caught within this many pixels.
REACH = 18
# Until the browser says how large the map is.
USUAL_SIZE = (900, 650)
LINES: dict[str, dict[str, Any]] = {
    "other routes": {"color": "#555555", "width": 2, "dash": "dotted"},
    "grid path": {"color": COLOURS[1], "width": 2},
    "best path": {"color": COLOURS[0], "width": 5},
    "exact path": {"color": "#000000", "width": 1.5, "dash": "dashed"},
    "your path": {"color": COLOURS[3], "width": 4},
}
# Pink where a density is undefined, and then from white to a middle grey.
SHADES = [
    "#f6dcdc",
    *(f"#{grey:02x}{grey:02x}{grey:02x}" for grey in np.linspace(255, 130, 255, dtype=int)),
]
MARKERS = {"start": "circle", "end": "circle", "radar": "triangle", "disc": "plus", "rim": "square"}


def _columns(lines: Iterable[Floats]) -> dict[str, Any]:
    """Polylines as one line with gaps."""
    gap = np.full((1, 2), np.nan)
    x, y = np.concatenate([gap, *(part for line in lines for part in (line, gap))]).T.copy()
    return {"x": x, "y": y} if len(x) > 1 else {"x": [], "y": []}


class Board:
    """A Bokeh figure whose axes keep the same scale."""

    def __init__(self) -> None:
        zoom = WheelZoomTool(zoom_on_axis=False)
        self.figure: Any = figure(
            name="board",
            x_range=(0, 1),
            y_range=(0, 1),
            tools=[zoom],
            active_scroll=zoom,
            toolbar_location=None,
            sizing_mode="stretch_both",
            min_width=300,
            min_height=300,
            min_border_bottom=32,
        )
        plot, self._pixels = self.figure, np.array(USUAL_SIZE, dtype=float)
        plot.grid.visible = False
        plot.axis.major_label_text_font_size = "14px"
        self._wanted = self.view
        self._image = ColumnDataSource({name: [] for name in ("image", "x", "y", "dw", "dh")})
        mapper = LinearColorMapper(palette=SHADES, low=0, high=256)
        plot.image(source=self._image, color_mapper=mapper)
        self._contours, self._fences, self._obstacles = (
            ColumnDataSource(_columns([])) for _ in range(3)
        )
        plot.line(source=self._contours, color="#8c8c8c", width=0.7)
        plot.line(source=self._fences, color="black", width=2)
        plot.patch(source=self._obstacles, fill_color="#fbe7b2", fill_alpha=0.8, line_color="black")
        self._lines = {
            name: plot.line(
                source=ColumnDataSource(_columns([])), name=name, line_join="round", **style
            )
            for name, style in LINES.items()
        }
        self._keys = {
            name: LegendItem(label=name, renderers=[line], visible=False)
            for name, line in self._lines.items()
        }
        legend = Legend(
            items=list(self._keys.values()), label_text_font_size="16px", click_policy="hide"
        )
        plot.add_layout(legend)
        names = ("x", "y", "marker", "fill", "size", "text")
        self._handles = ColumnDataSource({name: [] for name in names})
        plot.scatter(
            source=self._handles,
            marker="marker",
            size="size",
            fill_color="fill",
            line_color="black",
        )
        plot.text(source=self._handles, x_offset=11, y_offset=26, text_font_size="20px")

    @property
    def view(self) -> View:
        x, y = self.figure.x_range, self.figure.y_range
        return View(np.array([x.start, y.start], float), np.array([x.end, y.end], float))

    @property
    def reach(self) -> float:
        """How near the mouse must be to a handle."""
        return float(REACH * self.view.size[0] / self._pixels[0])

    def show(self, view: View) -> None:
        """Show at least this rectangle."""
        self._wanted = view
        half = self._pixels * (view.size / self._pixels).max() / 2
        middle = (view.low + view.high) / 2
        ranges = self.figure.x_range, self.figure.y_range
        for axis, low, high in zip(ranges, middle - half, middle + half, strict=True):
            axis.update(start=float(low), end=float(high))

    def resize(self, side: int, pixels: int) -> None:
        """Take note of the map's width (side 0) or height (1)."""
        self._pixels[side] = max(pixels, 1)
        self.show(self._wanted)

    def draw_scene(self, scene: Scene, selected: Handle | None) -> None:
        handles = scene.handles()
        fills = {"radar": "black"}
        self._handles.data = {
            "x": [z.real for z in handles.values()],
            "y": [z.imag for z in handles.values()],
            "marker": [MARKERS[handle.kind] for handle in handles],
            "fill": [COLOURS[1] if h == selected else fills.get(h.kind, "white") for h in handles],
            "size": [9 if h.kind == "rim" or len(handles) > 100 else 17 for h in handles],
            "text": [{"start": "A", "end": "B"}.get(handle.kind, "") for handle in handles],
        }
        for source, shapes in ((self._fences, scene.keep_in), (self._obstacles, scene.keep_out)):
            if shapes or len(source.data["x"]) > 1:
                outlines = (ring for shape in shapes for ring in rings(shape))
                source.data = _columns(np.vstack([ring, ring[:1]]) for ring in outlines)

    def draw_shading(self, shading: Shading) -> None:
        (x, y), (width, height) = shading.view.low, shading.view.size
        self._image.data = {
            "image": [shading.shades],
            "x": [x],
            "y": [y],
            "dw": [width],
            "dh": [height],
        }
        if len(shading.contours) or len(self._contours.data["x"]):
            self._contours.data = _columns([shading.contours] if len(shading.contours) else [])

    def draw(self, name: str, lines: list[Floats]) -> None:
        """Draw some polylines in one of the styles of `LINES`, in place of those before."""
        if lines or self._keys[name].visible:
            self._lines[name].data_source.data = _columns(lines)
            self._keys[name].visible = bool(lines)
