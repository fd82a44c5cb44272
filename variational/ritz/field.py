"""Sets the Ritz method up for a problem's field."""

from functools import partial

import numpy as np

from discrete.arrays import Floats
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.ritz.relax import Relaxer

# The intervals of the coarsest splines, in local scales.
SPACING = 0.4


def relaxer_for(field: Field, spacing: float, *, hold_route: bool = False) -> Relaxer:
    """A relaxer whose intervals are `spacing` local scales long, or less for a steep field."""
    # L changes by a factor e in 1/n of the distance to a radar.
    steepness = max(1.0, float(field.radars[:, 3].max(initial=0.0)) / 3)
    extra = None if field.density is None else partial(_density_rows, field)
    return Relaxer(field.radars, spacing / steepness, extra, hold_route, field.sum_work)


def _density_rows(field: Field, points: Floats) -> Floats:
    """The density's part of L, L_x, L_y, ΔL and the local scale to the power −4."""
    z = as_points(points)
    own, x, y, xx, xy, yy = field.user_density(z, 2)
    with np.errstate(all="ignore"):
        total = field(z, 0)[0]
        # The 4 makes this about 1/d² for a density that falls like 1/d.
        change = (np.hypot(x, y) / total) ** 2 + np.sqrt(xx**2 + 2 * xy**2 + yy**2) / total
        return np.array([own, x, y, xx + yy, (change / 4) ** 2])
