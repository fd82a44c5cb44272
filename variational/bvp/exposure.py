"""What each radar contributes along a curve."""

import numpy as np

from discrete.arrays import Floats
from variational.field import generated
from variational.field._kernels import Sums
from variational.field.curve import Curve
from variational.field.lobatto import NODES, WEIGHTS
from variational.field.plane import as_rows

# The rule integrates 1/dⁿ to about 1e-12 over a piece this many times d/n long.
RESOLVED = 0.4
# Nearer than this is on the curve, up to rounding.
TOUCHING = 1e-14
# Pairs of a radar and a point handled at a time, so that the temporaries stay in the cache.
BLOCK = 16_384


def exposures(curve: Curve, radars: Floats) -> Floats:
    """Rows ∫ fᵢ ds, ∫ ∂fᵢ/∂x ds and ∫ ∂fᵢ/∂y ds for each radar's term fᵢ.

    The curve's own pieces know nothing of a radar with σ = 0, so those near one are halved.
    """
    piece = np.arange(len(curve.lengths))
    left, width = np.zeros(len(piece)), np.ones(len(piece))
    sums, steepest = Sums(radars), radars[:, 3].max(initial=1.0)
    while True:
        distance = sums.nearest(as_rows(curve.at(piece, left + width / 2)))
        rough = width * curve.lengths[piece] * steepest > RESOLVED * distance
        # A curve through a radar never gets clear of it; rounding says when to stop.
        rough &= width * curve.lengths[piece] > TOUCHING
        if not rough.any():
            break
        width[rough] /= 2
        piece, left = np.r_[piece, piece[rough]], np.r_[left, (left + width)[rough]]
        width = np.r_[width, width[rough]]
    where = piece[:, None], left[:, None] + width[:, None] * NODES
    z = curve.at(*where).ravel()
    ds = (abs(curve.at(*where, 1)) * width[:, None] * WEIGHTS).ravel()
    z, ds = z[ds > 0], ds[ds > 0]
    totals, height = np.zeros((3, len(radars))), max(1, BLOCK // max(len(z), 1))
    with np.errstate(all="ignore"):
        for rows in (slice(top, top + height) for top in range(0, len(radars), height)):
            a, b, sigma, n = radars[rows].T[:, :, None]
            # NumPy raises to a single power faster than to an array of them.
            power = float(n[0, 0]) if (n == n[0]).all() else n
            totals[:, rows] = (
                np.array(generated.radar_term(z.real - a, z.imag - b, sigma, power)) @ ds
            )
            met = abs(z - a - 1j * b).min(axis=1, initial=np.inf) < 10 * TOUCHING
            totals[0, rows][met & (n[:, 0] >= 1)] = np.inf
    return totals
