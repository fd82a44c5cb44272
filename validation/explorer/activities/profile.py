"""The chart of L along a path, under which lies its risk."""

from collections.abc import Mapping

import numpy as np

from discrete.arrays import Floats
from validation.explorer.sheet import Sheet, Style
from variational.field.plane import arc_lengths, as_points
from variational.field.risk import values_at

SAMPLES = 200
# L may be infinite at an end, so the chart is only a little higher than this share of the samples.
SHOWN, HEADROOM = 0.98, 1.15


def chart_profiles(sheet: Sheet, paths: Mapping[str, tuple[Style, Floats]]) -> None:
    """The area under the first is filled."""
    curves, quantity = {}, sheet.state.preset.quantity
    for label, (style, vertices) in paths.items():
        z = as_points(vertices)
        at_vertices = arc_lengths(z)
        s = np.linspace(0, at_vertices[-1], 2 * SAMPLES + 1)[1::2]
        z = np.interp(s, at_vertices, z)
        with np.errstate(all="ignore"):
            curves[label] = style, s, np.nan_to_num(values_at(sheet.work.problem(), z.real, z.imag))
    longest = max(s[-1] for _, s, _ in curves.values())
    top = HEADROOM * max(min(np.quantile(v, SHOWN), 1e300) for *_, v in curves.values())
    chart = sheet.new_chart(
        "length along the path", f"{quantity} per length", (0, 0), (longest, top)
    )
    for place, (label, (style, s, values)) in enumerate(curves.items()):
        points = s + 1j * np.clip(values, 0, 2 * top)
        if not place:
            chart.line(f"total {quantity}", "area", [s[0], *points, s[-1]])
        chart.line(label, style, points)
