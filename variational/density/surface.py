"""A raster of samples as a smooth, positive density.

L = exp g, where g is a cubic spline with three knots to a cell. Each cell takes its coefficients
from the quartic through the 5 × 5 logarithms round it. So g has two continuous derivatives, passes
through every sample, and is of fourth order.

Beside a jump the quartic would overshoot, and dig a trench that is cheaper than any cell. So the
coefficients are scaled towards the cell's own sample until they are within its neighbours' range
(Zhang and Shu's limiter). The value at a cell's centre depends on its own coefficients alone, and
so is still the sample.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import polynomial
from scipy.ndimage import distance_transform_edt

from discrete.arrays import Floats, Indices, Points
from variational.density._kernels import Interpolant, survey
from variational.errors import ProblemError, warn
from variational.raster import Raster

# Layers of cells beyond the data: one whose coefficients reach into it, and two for its quartic.
PAD = 3
# They are extrapolated with up to this degree. A higher one must be this many times as good.
MAX_DEGREE, BETTER = 4, 2
# Cells jump as zones do if the limiter cuts off this much of g. A step of 5% does that.
JUMP = 0.01
# Products of samples must stay within the range of a double.
LEAST, MOST = 1e-100, 1e100


@dataclass(frozen=True, eq=False)
class Surface:
    """The `machine` of a raster's density, and the rows (i, j) of the cells beside `jumps`."""

    machine: Interpolant
    constant: bool
    jumps: Floats

    def along(self, starts: Points, ends: Points) -> Floats:
        """∫ L ds along segments; infinite if one goes half a cell from the data."""
        return self.machine.along(np.column_stack([starts, ends]).astype(complex).view(float))


def check_samples(raster: Raster) -> None:
    """Refuse a raster that is no density, and warn of one that is not smooth."""
    values = raster.values
    if values.dtype == bool:
        raise ProblemError("density is a raster of truth values; give it in keep_out instead")
    if np.isnan(values).all():
        raise ProblemError("density has no cell with data; give some positive numbers")
    if len(bad := np.argwhere((values < LEAST) | (values > MOST))):
        raise ProblemError(
            f"density is {values[tuple(bad[0])]:g} {_place(raster, bad[0])}; give values from "
            f"{LEAST:g} to {MOST:g}, and NaN for a cell with no data"
        )
    if len(jumps := surface_of(raster).jumps):
        warn(
            f"the density jumps from cell to cell as zones do, first {_place(raster, jumps[0])}, "
            "and each jump was smoothed over the width of a cell; for sharper zones, repeat the "
            "values on smaller cells or give a Piecewise formula"
        )


def _place(raster: Raster, cell: Floats) -> str:
    x, y = raster.origin + raster.step * (cell[::-1] + 0.5)
    return f"in the cell at ({x:.10g}, {y:.10g})"


@lru_cache(maxsize=2)
def surface_of(raster: Raster) -> Surface:
    """That of a checked raster."""
    logs = np.pad(np.log(raster.values), PAD, constant_values=np.nan)
    known = ~np.isnan(logs)
    logs, weights = _filled(logs), _weights()
    shares, cut, maxima = survey(logs, weights)
    pyramid = [maxima]
    while max(pyramid[-1].shape[:2]) > 1:
        pyramid.append(_coarser(pyramid[-1]))
    arrays = logs, known.view(np.uint8), weights, shares, pyramid
    return Surface(
        Interpolant(*arrays, raster.origin, raster.step),
        bool(np.nanmin(raster.values) == np.nanmax(raster.values)),
        np.argwhere(known & (cut > JUMP)).astype(float) - PAD,
    )


def _weights() -> Floats:
    """What five samples in a row add to each of the middle cell's three coefficients."""
    quartics = polynomial.polyfit(np.arange(-2, 3), np.eye(5), 4)
    # With knots k apart, a cubic P has the coefficients P − k²P″/6.
    places = np.array([-1, 0, 1]) / 3
    weights = polynomial.polyval(places, quartics)
    weights -= polynomial.polyval(places, polynomial.polyder(quartics, 2)) / 54
    # The spline is (c₋ + 4c₀ + c₊)/6 at the centre, which must be the sample.
    missed = weights @ np.array([1, 4, 1]) / 6 - np.eye(5)[2]
    return np.ascontiguousarray(weights.T - missed)


def _coarser(maxima: Floats) -> Floats:
    """Those of blocks of 2 × 2."""
    for axis in (0, 1):
        even, odd = (maxima.swapaxes(0, axis)[first::2] for first in (0, 1))
        even = even.copy(order="K")
        np.maximum(even[: len(odd)], odd, out=even[: len(odd)])
        maxima = even.swapaxes(0, axis)
    return np.ascontiguousarray(maxima)


def _filled(logs: Floats) -> Floats:
    """With PAD layers extrapolated round the data, and the nearest value beyond those."""
    for _ in range(2 * PAD):  # a corner is reached along one axis and then the other
        (i, j, across), (n, m, up) = _runs(logs), _runs(logs.T)
        cells, which = np.unique(
            np.append(i, m) * logs.shape[1] + np.append(j, n), return_inverse=True
        )
        # A cell that is reached from several sides trusts the smoothest most.
        values, errors = _extrapolated(np.concatenate([across, up]))
        weights = 1 / np.clip(errors, 1e-15, 1e15)
        means = np.bincount(which, weights * values) / np.bincount(which, weights)
        logs.flat[cells] = np.clip(means, np.log(LEAST), np.log(MOST))
    if (missing := np.isnan(logs)).any():
        nearest = distance_transform_edt(missing, return_distances=False, return_indices=True)
        return np.asarray(logs[tuple(nearest)])
    return logs


def _runs(logs: Floats) -> tuple[Indices, Indices, Floats]:
    """Each empty cell (i, j) with a full one beside it in its row, and the values from there."""
    missing, width = np.isnan(logs), logs.shape[1]
    i, j = np.nonzero(missing[:, 1:] != missing[:, :-1])
    inwards = np.where(missing[i, j], 1, -1)
    j = j + (inwards < 0)
    columns = j[:, None] + inwards[:, None] * np.arange(1, MAX_DEGREE + 4)
    runs = logs[i[:, None], columns % width]
    runs[np.logical_or.accumulate(np.isnan(runs) | (columns % width != columns), axis=1)] = np.nan
    return i, j, runs


def _extrapolated(runs: Floats) -> tuple[Floats, Floats]:
    """The value before each row and its likely error, by the degree whose error is least (ENO)."""
    guesses, errors = [], []
    for degree in range(MAX_DEGREE + 1):
        guesses.append(runs[:, 0])
        runs = -np.diff(runs, axis=1)
        errors.append(np.fmax(abs(runs[:, 0]), abs(runs[:, 1])) * BETTER**degree)
    known = np.where(np.isnan(errors), np.inf, errors)
    return np.cumsum(guesses, axis=0)[known.argmin(axis=0), np.arange(len(runs))], known.min(axis=0)
