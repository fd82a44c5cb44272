"""The risk per unit length over the visible rectangle: a shade for each pixel, and contours."""

import base64
import io
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator
from numpy.typing import NDArray
from PIL import Image

from discrete.arrays import Floats
from validation.explorer.scene import Scene
from variational.field.risk import density_at, values_at
from variational.plots.view import View
from variational.problem import Problem

# Samples along a side, at rest and in a drag. A large field gets fewer,
# so as to sum at most so many terms.
FINE_SAMPLES, ROUGH_SAMPLES, FEWEST_SAMPLES, TERMS = 260, 100, 30, 1e6
CONTOURS = 10
# Pink where a density is undefined, and then from white to a middle grey.
PALETTE = bytes([246, 220, 220, *np.linspace(255, 165, 255, dtype=int).repeat(3)])
# Contours are sent as whole numbers, from 0 to this across the view. map.js has it too.
FINENESS = 4000


class Shading(NamedTuple):
    """`shades` run from 1 to 255, or are 0 where L is undefined. NaN parts the `contours`."""

    view: View
    shades: NDArray[np.uint8]
    contours: Floats

    def for_browser(self) -> dict[str, str | bool]:
        """The image as an address, and the contours as an SVG path."""
        image, file = Image.fromarray(self.shades[::-1]), io.BytesIO()
        image.putpalette(PALETTE)
        image.save(file, "png", compress_level=1)
        x, y = (FINENESS * (self.contours - self.view.low) / self.view.size).T
        points = "".join(f"{a:.0f} {b:.0f} " for a, b in zip(x, FINENESS - y, strict=True))
        return {
            "image": "data:image/png;base64," + base64.b64encode(file.getvalue()).decode(),
            "contours": f"M{points}".replace("nan nan ", "M").removesuffix("M"),
            "varies": bool(self.shades.max() > 1),
            "undefined": not self.shades.all(),
        }


def shading(scene: Scene, view: View, *, fine: bool) -> Shading:
    # The field is there to be seen even if no path is, so the ends are put out of its way.
    beyond = tuple(view.high + np.pi * view.size)
    radars = Problem(beyond, beyond, scene.radars, exponent=scene.exponent)
    most = FINE_SAMPLES if fine else ROUGH_SAMPLES
    count = int(np.clip(np.sqrt(TERMS / (len(scene.radars) or 1)), FEWEST_SAMPLES, most))
    x, y = (view.low + view.size * (np.arange(count)[:, None] + 0.5) / count).T
    with np.errstate(all="ignore"):
        places = np.meshgrid(x, y)
        own = 0 if scene.density is None else density_at(scene.density, *places)
        levels = np.log2(values_at(radars, *places) + own)
    known = np.isfinite(levels)
    low, high = np.quantile(levels[known], [0.01, 0.995]) if known.any() else (0.0, 0.0)
    if high - low < 1e-9:
        return Shading(view, (known | (own == 0)).astype(np.uint8), np.empty((0, 2)))
    # Whole multiples of a power of two, so that the contours keep still while something is dragged.
    step = 2.0 ** np.round(np.log2((high - low) / CONTOURS))
    shades = np.where(known, 1 + 254 * np.clip((levels - low) / (high - low), 0, 1), 0)
    tracer = contour_generator(x, y, np.ma.masked_invalid(levels), line_type="ChunkCombinedNan")
    parts = [np.empty((0, 2))]
    for level in step * np.arange(np.ceil(low / step), high / step):
        if (line := tracer.lines(level)[0][0]) is not None:
            parts += [np.asarray(line), np.full((1, 2), np.nan)]
    return Shading(view, shades.astype(np.uint8), np.concatenate(parts))
