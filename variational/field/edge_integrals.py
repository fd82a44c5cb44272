"""Integrates a density along straight edges, by bisection until no feature can be hidden."""

import sys

import numpy as np

from discrete.arrays import Floats, Indices, Points
from variational.density.intervals import enclose
from variational.density.tape import Tape
from variational.field.lobatto import ERROR_WEIGHTS, NODES, WEIGHTS

EPSILON = sys.float_info.epsilon
# Where the two rules agree to this, the better one is good to about 1e-12.
AGREEMENT = 1e-8
# A piece whose bounds leave less than this share of its edge's integral open needs no more work.
NEGLIGIBLE = 1e-13
# A piece is smooth if no argument spans over this many scales, and its bounds are within a factor.
SMOOTH, SPREAD = 2.0, 8.0
# A piece is not split below this many units in the last place, or this share of its edge.
FEWEST_PLACES, LEAST_SHARE = 8, 1e-18
# Bounds that stay wide for this many pieces of one edge overstate, as those of √(x² − 2xy + y²) do.
MOST_PIECES = 4096
# An edge that runs along a kink may have one in every piece. All edges together may then have
# SHARED_PIECES, but each at least FEW_PIECES.
SHARED_PIECES, FEW_PIECES = 32_768, 8
# The tail beside a pole is this many units in the last place long, or this share of its edge.
TAIL_PLACES, TAIL_SHARE = 1e7, 1e-12
# A tail whose halves shrink by less than this, as they do for d^(−0.99), counts as infinite.
LEAST_SHRINKAGE = 0.007
BATCH = 20_000


def along_segments(tape: Tape, starts: Points, ends: Points, *, may_vanish: bool) -> Floats:
    """∫ f ds along each segment; infinite where f is undefined, negative or, unless it may be, 0.

    A pole makes it infinite too, unless it is at an end of the segment and integrable.
    """
    places, which = np.unique(np.concatenate([starts, ends]), return_inverse=True)
    poles = np.isposinf(enclose(tape, places, np.array(0j)).high)[which].reshape(2, -1)
    cuts, tails = [starts.copy(), ends.copy()], np.zeros(len(starts))
    for cut, far, at in zip(cuts, (ends, starts), poles & (starts != ends), strict=True):
        if at.any():
            pole, step = cut[at], (far - cut)[at]
            step *= np.clip(TAIL_PLACES * EPSILON * abs(pole) / abs(step), TAIL_SHARE, 0.5)
            # Where f is a power of the distance, halves of the way to the pole shrink
            # geometrically.
            first, second = (
                _bisected(tape, pole + k * step / 2, pole + k * step, may_vanish) for k in (1, 0.5)
            )
            with np.errstate(all="ignore"):
                shrinkage = 1 - second / first
                tails[at] += np.where(shrinkage > LEAST_SHRINKAGE, first / shrinkage, np.inf)
            cut[at] = pole + step
    return tails + _bisected(tape, cuts[0], cuts[1], may_vanish)


def _bisected(tape: Tape, starts: Points, ends: Points, may_vanish: bool) -> Floats:
    total, lengths = np.zeros(len(starts)), abs(ends - starts)
    pending: list[tuple[Indices, Points, Points]] = [(np.arange(len(starts)), starts, ends)]
    share = max(SHARED_PIECES // max(len(starts), 1), FEW_PIECES)
    while pending:
        owner, a, b = pending.pop()
        if len(owner) > BATCH:
            pending += [
                (owner[part], a[part], b[part])
                for part in np.array_split(owner.argsort(kind="stable"), 2)
            ]
            continue
        # One pole settles the whole segment, so its other pieces need no more work.
        wanted = np.isfinite(total[owner]) & (a != b)
        owner, a, b = owner[wanted], a[wanted], b[wanted]
        z, length = a[:, None] + (b - a)[:, None] * NODES, abs(b - a)
        z[:, -1] = b
        values = tape.jet(z.real.ravel(), z.imag.ravel(), 0).reshape(z.shape)
        bounds = enclose(tape, (a + b) / 2, (b - a) / 2)
        with np.errstate(all="ignore"):
            allowed = (values >= 0 if may_vanish else values > 0).all(axis=1)
            piece = np.where(allowed, values @ WEIGHTS * length, np.inf)
            resolution = FEWEST_PLACES * EPSILON * np.maximum(abs(a), abs(b))
            noise = NEGLIGIBLE * total[owner] + resolution * np.ptp(values, axis=1)
            error = abs(values @ ERROR_WEIGHTS) * length
            rough = error > AGREEMENT * piece + noise
            # Beside a pole, the formula's own rounding may be all that the rules disagree on.
            at_middle = enclose(tape, z[rough, 3], np.array(0j))
            rough[rough] = ~(error[rough] <= (at_middle.high - at_middle.low) * length[rough])
            narrow = bounds.high <= SPREAD * bounds.low
            smooth = (bounds.roughness <= SMOOTH) & (narrow | (may_vanish & (bounds.low >= 0)))
            settled = (bounds.high - bounds.low) * length <= NEGLIGIBLE * (total[owner] + piece)
            settled &= (bounds.low > 0) | (may_vanish & (bounds.low == 0))
        _, which, counts = np.unique(owner, return_inverse=True, return_counts=True)
        switched = np.isinf(bounds.roughness)
        endless = switched & (np.bincount(which, switched)[which] >= share)
        rough |= ~(smooth | settled | endless) & (counts[which] < MOST_PIECES)
        short = length <= resolution + LEAST_SHARE * lengths[owner]
        piece[short & ~(bounds.high < np.inf)] = np.inf
        rough &= ~short & np.isfinite(piece)
        np.add.at(total, owner[~rough], piece[~rough])
        if rough.any():
            owner, a, b = owner[rough], a[rough], b[rough]
            middle = (a + b) / 2
            pending.append((np.tile(owner, 2), np.r_[a, middle], np.r_[middle, b]))
    return total
