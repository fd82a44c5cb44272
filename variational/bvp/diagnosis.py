"""Why a descent found no smooth path, from the place where it stopped."""

import math

import numpy as np

from discrete.arrays import Points
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.ritz.relax import Relaxed

ON_A_GRID = "use solve_discrete for the best path on a grid"
# A feature is fine if it is under this many half-chords wide, and a path has many if it has these.
FINE, MANY_FEATURES = 1e-6, 500
# What stops a descent is sought within this many half-chords of the path.
NEAR = 1e-3


def shown(field: Field, z: complex) -> str:
    """A canonical point as the user would write it."""
    x, y = field.frame.outward(np.array(z))
    digits = max(0, 3 - math.floor(math.log10(field.frame.unit)))
    return f"({round(x, digits) + 0:.12g}, {round(y, digits) + 0:.12g})"


def destination(field: Field, path: Relaxed) -> str:
    """Where a vanishing polyline is going."""
    z = as_points(path.points)
    lowest = complex(z[np.nanargmin(field(z, 0)[0])])
    if field.vanishes_near(lowest):
        return f"nears {shown(field, lowest)}, where the density vanishes"
    return f"goes ever farther out past {shown(field, lowest)}, where the density dies away"


def cause_of_failure(field: Field, path: Relaxed) -> str | None:
    """What a polyline meets that no smooth path can follow, with the remedy."""
    z: Points = as_points(path.points)
    if path.status == "vanishing":
        return f"{destination(field, path)}; hold it back with keep_in"
    inner = z[np.minimum(abs(z - 1), abs(z + 1)) > 2 * NEAR]
    rough = inner[np.isinf(field.density.enclose(inner, np.full(len(inner), NEAR)).roughness)]
    beside = field((rough[:, None] + NEAR * 1j ** np.arange(4)).ravel(), 0)[0]
    if np.isnan(beside).any():
        place = shown(field, rough[np.isnan(beside).argmax() // 4])
        return (
            f"meets the edge of the density's domain at {place}; fence that off with keep_in or "
            "keep_out, a little way in"
        )
    with np.errstate(all="ignore"):
        steps = np.diff(z)
        scales = field.local_scale(z[1:-1], (steps / abs(steps))[1:])
        scales[field.nearest(z[1:-1]) < 10 * field.steepness * scales] = math.inf
    if scales.min(initial=1) < FINE:
        place, width = shown(field, z[1 + scales.argmin()]), scales.min() * field.frame.unit
        return f"meets a feature at {place} that is only about {width:.0e} wide; widen it"
    if (span := float(abs(steps[1:]) @ (1 / scales))) > MANY_FEATURES:
        return f"meets some {span:.0f} features in turn; make them fewer or wider"
    return None
