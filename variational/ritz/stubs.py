"""Straight stubs at an end where a density is infinite, or changes faster than a spline can follow.

The brachistochrone from rest is such an end. A path leaves it all but straight, so the spline
starts a tiny step away, and that step's risk is integrated by itself.
"""

import sys

import numpy as np

from discrete.arrays import Floats, Points
from variational.field.risk import Field
from variational.region.boundary import ENDS

# A stub's length in half-chords; and in units in the last place of the user's coordinates, if more.
LENGTH, PLACES = 1e-8, 1e6
# A stub is aimed at the first vertex that is this many of its lengths away.
AIM = 100


def stub_length(field: Field) -> float:
    return max(LENGTH, PLACES * sys.float_info.epsilon * field.frame.offset)


def trimmed(field: Field, z: Points) -> Points:
    """A polyline between the ends, cut a stub short of any end that needs one."""
    length = stub_length(field)
    bounds = field.density_in(ENDS, np.full(2, length))
    for needed, end in zip(
        ~(bounds.high < 2 * bounds.low) & np.isinf(bounds.roughness), ENDS, strict=True
    ):
        if needed and abs(z[0] - end) <= 2 * length:
            z = z[np.argmax(abs(z - end) > AIM * length) :]
            z = np.append(end + length * (z[0] - end) / abs(z[0] - end), z)
        z = z[::-1]
    return z


def untrimmed(field: Field, tips: Points) -> Points:
    """The two ends of a curve, with any stub. An arc between contacts has none."""
    return np.where(abs(tips - ENDS) <= 2 * stub_length(field), ENDS, tips)


def stub_risks(field: Field, first: complex, last: complex) -> Floats:
    """The risks of the two stubs that lead to a curve's ends; 0 where there is none."""
    tips = np.array([first, last])
    ends = untrimmed(field, tips)
    return np.zeros(2) if (tips == ends).all() else field.along(ends, tips)


def stub_risk(field: Field, control: Floats) -> float:
    """The risk that a spline's stubs add."""
    return float(stub_risks(field, complex(*control[0]), complex(*control[-1])).sum())
