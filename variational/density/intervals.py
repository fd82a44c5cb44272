"""Bounds on a density over segments and squares."""

from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Points
from variational.density.source import Source


class Enclosure(NamedTuple):
    """Where defined in a region, a value is from `low` to `high`, and `size` or more from 0.

    Both bounds are NaN if it is defined nowhere. `roughness` is the most scales that the argument
    of any function spans: below 1, no feature can lie between samples. It is infinite where the
    value may be undefined, or may pass from one formula to another.
    """

    low: Floats
    high: Floats
    size: Floats
    roughness: Floats

    @property
    def least_positive(self) -> Floats:
        """A bound on the values that are not negative; infinite if there are none."""
        return np.where(self.high >= 0, np.maximum(self.low, self.size), np.inf)


def enclose(
    source: Source, centres: Points, along: Points, across: Points | complex = 0j
) -> Enclosure:
    """Bound the density over the parallelograms centre ± along ± across."""
    return Enclosure(*source.machine.enclose(_shapes(centres, along, across)))


def planes_below(source: Source, centres: Points, along: Points, across: Points) -> Floats:
    """The rows `least_positive`, c, a and b, for the same parallelograms.

    At centre + s·along + t·across the density is at least c + as + bt, unless c is NaN.
    """
    rows = source.machine.enclose(_shapes(centres, along, across), True)
    rows[3] = Enclosure(*rows[:4]).least_positive
    return rows[3:]


def _shapes(centres: Points, along: Points, across: Points | complex) -> Floats:
    shapes = np.empty((len(centres), 3), dtype=complex)
    shapes[:, 0], shapes[:, 1], shapes[:, 2] = centres, along, across
    return shapes.view(float)
