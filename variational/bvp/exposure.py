"""What each radar contributes along a curve."""

import numpy as np

from discrete.arrays import Floats
from variational.field.curve import Curve
from variational.field.lobatto import NODES, WEIGHTS
from variational.field.risk import nearest_distance, radar_terms

# The rule integrates 1/dⁿ to about 1e-12 over a piece this many times d/n long.
RESOLVED = 0.4
# Nearer than this is on the curve, up to rounding.
TOUCHING = 1e-14


def exposures(curve: Curve, radars: Floats) -> Floats:
    """Rows ∫ fᵢ ds, ∫ ∂fᵢ/∂x ds and ∫ ∂fᵢ/∂y ds for each radar's term fᵢ.

    The curve's own pieces know nothing of a radar with σ = 0, so those near one are halved.
    """
    piece = np.arange(len(curve.lengths))
    left, width = np.zeros(len(piece)), np.ones(len(piece))
    steepest = radars[:, 3].max(initial=1.0)
    while True:
        distance = nearest_distance(radars, curve.at(piece, left + width / 2))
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
    totals = np.zeros((3, len(radars)))
    with np.errstate(all="ignore"):
        for rows, part, terms in radar_terms(radars, z[ds > 0], 1):
            totals[:, rows] += np.array(terms) @ ds[ds > 0][part]
            sigma, n = radars[rows, 2:].T
            met = (terms[0].max(axis=1) / sigma) ** (-1 / n) < 10 * TOUCHING
            totals[0, rows][met & (n >= 1)] = np.inf
    return totals
