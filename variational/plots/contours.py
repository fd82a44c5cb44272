"""The background of a map: level sets of the risk per unit length."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.contour import ContourSet

from discrete.arrays import Floats
from variational.field.risk import values_at
from variational.plots.view import View
from variational.problem import Problem

# Samples along the view's width. Large fields get fewer, as each sample visits every radar.
MOST_SAMPLES, FEWEST_SAMPLES, TERMS = 320, 40, 6e7
BANDS = 9


def draw_contours(ax: Axes, problem: Problem, view: View) -> ContourSet | None:
    """Shade `view` by L, darker where it is higher. A level field is left blank."""
    terms_per_sample = max(len(problem.radars), 1)
    count = int(np.clip(np.sqrt(TERMS / terms_per_sample), FEWEST_SAMPLES, MOST_SAMPLES))
    x, y = np.meshgrid(*np.linspace(view.low, view.high, count).T)
    with np.errstate(all="ignore"):
        density = np.asarray(values_at(problem, x, y), dtype=np.float64)
    defined = (density > 0) & np.isfinite(density)
    levels = _levels(density[defined])
    if levels.size < 2:
        return None
    # Contours interpolate linearly, so a pole would swell to fill its cells unless it is clipped.
    shown = np.ma.array(np.clip(density, levels[0] / 2, levels[-1] * 2), mask=~defined)
    greys = ListedColormap(colormaps["Greys"](np.linspace(0, 0.55, levels.size + 1)))
    norm = BoundaryNorm(levels, greys.N, extend="both")
    bands = ax.contourf(x, y, shown, levels=levels, cmap=greys, norm=norm, extend="both", zorder=0)
    ax.contour(x, y, shown, levels=levels, colors="0.55", linewidths=0.3, zorder=0.5)
    return bands


def _levels(values: Floats) -> Floats:
    """Round numbers, about evenly spaced in log L, that span all but the peaks at the radars."""
    if not values.size:
        return values
    low, high = np.quantile(values, [0.03, 0.99])
    if high <= low * (1 + 1e-9):
        return values[:0]
    step = np.log10(high / low) / (BANDS - 1)
    decimals = max(0, int(np.ceil(-np.log10(step) - 0.5)))
    return np.unique([float(f"{level:.{decimals}e}") for level in np.geomspace(low, high, BANDS)])
