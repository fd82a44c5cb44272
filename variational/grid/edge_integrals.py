"""Integrates a function along straight edges, by adaptive bisection."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from variational.field.lobatto import ERROR_WEIGHTS, NODES, WEIGHTS
from variational.field.plane import Points

# Takes values at the nodes to values of their interpolating polynomial between them.
_BETWEEN = np.linalg.solve(np.vander(NODES).T, np.vander(np.linspace(0, 1, 33), 7).T)

# Where the two rules agree to this, the better one is good to about 1e-12.
AGREEMENT = 1e-8
# On a piece shorter than this, the rounding of coordinates alone makes the rules disagree.
SHORTEST = 1e-9
BATCH = 20_000


def along_segments(function: Callable[[Points], Floats], starts: Points, ends: Points) -> Floats:
    """∫ f ds along each segment for f ≥ 0; infinite where f is NaN or has a pole."""
    total = np.zeros(len(starts))
    pending: list[tuple[NDArray[np.intp], Points, Points]] = [
        (np.arange(len(starts)), starts, ends)
    ]
    while pending:
        owner, a, b = pending.pop()
        if len(owner) > BATCH:
            pending += [(owner[k::2], a[k::2], b[k::2]) for k in (0, 1)]
            continue
        # One pole settles the whole segment, so its other pieces need no more work.
        finite = np.isfinite(total[owner])
        owner, a, b = owner[finite], a[finite], b[finite]
        z = a[:, None] * (1 - NODES) + b[:, None] * NODES
        with np.errstate(invalid="ignore", over="ignore"):
            values = function(z.ravel()).reshape(z.shape) * abs(b - a)[:, None]
            piece, error = values @ WEIGHTS, abs(values @ ERROR_WEIGHTS)
            # A smooth f may dip below 0 between the nodes with both rules none the wiser.
            dips = (values @ _BETWEEN).min(axis=1) < 0.5 * values.min(axis=1)
        rough = dips | (error > AGREEMENT * piece + 1e-13 * total[owner])
        short = abs(b - a) < SHORTEST * (1 + abs(a))
        # So short a piece leaves a negligible error at a jump, but not at a pole.
        piece[np.isnan(piece) | (rough & short & (error > 1e-7 * total[owner]))] = np.inf
        rough &= ~short & np.isfinite(piece)
        np.add.at(total, owner[~rough], piece[~rough])
        if rough.any():
            owner, a, b = owner[rough], a[rough], b[rough]
            middle = (a + b) / 2
            pending.append((np.tile(owner, 2), np.r_[a, middle], np.r_[middle, b]))
    return total
