"""Shows the proof a feasible path, from which it takes its ceiling."""

import math
from collections.abc import Iterator

from variational.bvp.taut import taut
from variational.field.curve import Curve
from variational.field.plane import as_points
from variational.proof.checker import Proof
from variational.region.tangents import shortest
from variational.ritz.relax import Relaxed
from variational.search.pool import Pool

# A polyline may miss the limit a little. It is then relaxed again within it, by these shares of the
# length that the limit leaves to spare.
WITHIN = (3e-3, 0.1)
# A witness's risk need not be known to more than this share.
ACCURACY = 1e-6


def show_best(pool: Pool, proof: Proof) -> None:
    """Offer the best polyline, if that may lower the ceiling. Failing that, any feasible path."""
    known = filter(None, [*pool.ranked()[:1], pool.stuck])
    best = min(known, key=lambda relaxed: relaxed.risk, default=None)
    if best is not None and best is not pool.shown and proof.ceiling > pool.ceiling:
        pool.shown = best
        any(proof.offer(curve) for curve in _curves(pool, best))
    if proof.ceiling == math.inf and pool.start is not None:
        proof.offer(Curve.polyline(as_points(pool.start)))
    if proof.ceiling == math.inf and pool.field.region is not None:
        proof.offer(taut(pool.field, shortest(pool.field.region).string, ACCURACY).curve)


def _curves(pool: Pool, relaxed: Relaxed) -> Iterator[Curve]:
    yield from _as_paths(pool, relaxed)
    spare = 2 + pool.solver.searched - shortest(pool.field.region).length
    for share in WITHIN if relaxed.multiplier else ():
        shorter = pool.relaxer.relax(
            relaxed.points,
            pool.solver.searched - share * spare,
            multiplier=relaxed.multiplier,
            max_work=pool.budget.share,
        )
        pool.budget.spent += shorter.work
        yield from _as_paths(pool, shorter)


def _as_paths(pool: Pool, relaxed: Relaxed) -> Iterator[Curve]:
    """The curve that a polyline stands for; and the polyline, which is a little shorter."""
    yield pool.relaxer.curve(relaxed)
    yield Curve.polyline(as_points(relaxed.points))
