"""Sets the Ritz method up for a problem's field."""

from variational.field.risk import Field
from variational.ritz.descent import DensityRelaxer
from variational.ritz.relax import Relaxer

# The intervals of the coarsest splines, in local scales.
SPACING = 0.4


def relaxer_for(field: Field, spacing: float, *, hold_route: bool = False) -> Relaxer:
    """A relaxer whose intervals are `spacing` local scales long, or less for a steep field."""
    if field.density is not None:
        return DensityRelaxer(field.sums, spacing, hold_route, field.sum_work, field=field)
    # L changes by a factor e in 1/n of the distance to a radar.
    steepness = max(1.0, float(field.radars[:, 3].max(initial=0.0)) / 3)
    return Relaxer(field.sums, spacing / steepness, hold_route, field.sum_work)
