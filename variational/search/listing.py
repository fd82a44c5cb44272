"""Lists the routes that a grid cannot tell from the best.

A feasible path has R ≥ R + λ(e − e*) at every λ ≥ 0. So a route can be the best only if the grid's
value of R + λe for it is low at each λ of a *ladder*, and any one rung can list such routes.
"""

import math

import numpy as np

from variational.errors import ConvergenceError
from variational.frame import as_points, excess_length
from variational.lattice import Detours, Infeasible, Network, SearchLimit
from variational.search.pool import Pool

# The secant rule finds the λ that prunes most in about this many steps.
ASCENT = 4
# Rungs differ by at least this share of L + λ, or they would rank paths alike.
APART = 0.15


def list_routes(pool: Pool) -> None:
    """Examine the MLSA's path, then every route within the grid's own error of the best."""
    network, overstated = _first_route(pool)
    ladder = _ladder(pool, network)

    def ceiling(rung: Detours) -> float:
        """The most that the grid could make of R + λe for a route as good as the best."""
        spent = rung.multiplier * pool.max_excess * (1 + pool.effort.length_margin)
        # Another route may suffer from the grid twice as much as the one that was measured.
        return pool.bound * (1 + pool.effort.risk_margin) + spent + 2 * overstated

    most = pool.effort.routes_per_node
    for rung in ladder:  # those added on the way too
        allowed = np.all([other.values <= ceiling(other) for other in ladder], axis=0)
        for route in rung.routes(network.points, pool.winding, allowed, ceiling(rung), most):
            if route.key not in pool.tried and route.value <= ceiling(rung):
                pool.examine(network.points[route.nodes()], rung.multiplier)
        # A route shows itself most plainly at its own λ.
        for leader in pool.leaders() if rung is ladder[-1] else ():
            if _is_new(pool, ladder, leader.multiplier):
                ladder.append(network.detours(leader.multiplier))


def _first_route(pool: Pool) -> tuple[Network, float]:
    """Examine the MLSA's path. Returns its graph, and by how much that overstates its risk."""
    # A density may leave a passage too narrow for the first grid.
    for cells in (pool.effort.cells, 3 * pool.effort.cells):
        network = Network(pool.field, pool.max_excess, cells, pool.effort.reach)
        try:
            vertices, risk = network.best(pool.max_excess, pool.effort.most_labels)
        except Infeasible:
            continue
        except SearchLimit:
            pool.complete = False
            return network, 0.0
        pool.examine(vertices, 0.0)
        pool.bound = min(pool.bound, risk)
        return network, risk - pool.bound
    raise ConvergenceError(
        "the grid has no path within the limit on which L is finite and positive; raise "
        "max_length, or check that the density lets a path join the ends"
    )


def _is_new(pool: Pool, ladder: list[Detours], multiplier: float) -> bool:
    typical = pool.bound / (2 + pool.max_excess)
    return all(
        abs(multiplier - rung.multiplier) > APART * (typical + multiplier + rung.multiplier)
        for rung in ladder
    )


def _ladder(pool: Pool, network: Network) -> list[Detours]:
    """Trees at the λ of the best route, and more where a duality gap leaves those weak."""
    best = next(iter(pool.leaders()), None)
    ladder = [network.detours(best.multiplier if best else 0.0)]
    held = min(best.excess, pool.max_excess) if best else 0.0
    for _ in range(ASCENT):
        rung = ladder[-1]
        excess = float(excess_length(np.diff(as_points(network.points[rung.best()]))).sum())
        gap = pool.bound + rung.multiplier * held - rung.values[0]
        if not (0 < gap < math.inf and excess != held):
            break
        # The λ at which this path would stop looking better than the best route.
        multiplier = max(rung.multiplier + gap / (excess - held), 0.0)
        if not _is_new(pool, ladder, multiplier):
            break
        ladder.append(network.detours(multiplier))
    return ladder
