"""Lists the routes that a grid cannot tell from the best.

A feasible path has R ≥ R + λ(e − e*) at every λ ≥ 0. So a route can be the best only if the grid's
value of R + λe for it is low at each λ of a *bounds*, and any one bound can list such routes.
"""

import math

import numpy as np

from discrete import Infeasible, SearchLimit
from variational.errors import ConvergenceError
from variational.field.plane import as_points, extra_lengths
from variational.routes.lagrangian import LagrangianBound
from variational.routes.network import Network
from variational.routes.pool import Pool

# The secant rule finds the λ that prunes most in about this many steps.
ASCENT = 4
# Rungs differ by at least this share of L + λ, or they would rank paths alike.
APART = 0.15


def list_routes(pool: Pool) -> None:
    """Examine the MLSA's path, then every route within the grid's own error of the best."""
    network, overstated = _first_route(pool)
    bounds = _bounds(pool, network)

    def ceiling(bound: LagrangianBound) -> float:
        """The most that the grid could make of R + λe for a route as good as the best."""
        spent = bound.multiplier * pool.max_extra * (1 + pool.effort.length_margin)
        # Another route may suffer from the grid twice as much as the one that was measured.
        return pool.bound * (1 + pool.effort.risk_margin) + spent + 2 * overstated

    most = pool.effort.routes_per_node
    for bound in bounds:  # those added on the way too
        allowed = np.all([other.values <= ceiling(other) for other in bounds], axis=0)
        for route in bound.routes(network.points, pool.winding, allowed, ceiling(bound), most):
            if route.key not in pool.tried and route.value <= ceiling(bound):
                pool.examine(network.points[route.nodes()], bound.multiplier)
        # A route shows itself most plainly at its own λ.
        for leader in pool.leaders() if bound is bounds[-1] else ():
            if _is_new(pool, bounds, leader.multiplier):
                bounds.append(network.bound(leader.multiplier))


def _first_route(pool: Pool) -> tuple[Network, float]:
    """Examine the MLSA's path. Returns its graph, and by how much that overstates its risk."""
    # A density may leave a passage too narrow for the first grid.
    for cells in (pool.effort.cells, 3 * pool.effort.cells):
        network = Network(pool.field, pool.max_extra, cells, pool.effort.reach)
        try:
            vertices, risk = network.best(pool.max_extra, pool.effort.most_labels)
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


def _is_new(pool: Pool, bounds: list[LagrangianBound], multiplier: float) -> bool:
    typical = pool.bound / (2 + pool.max_extra)
    return all(
        abs(multiplier - bound.multiplier) > APART * (typical + multiplier + bound.multiplier)
        for bound in bounds
    )


def _bounds(pool: Pool, network: Network) -> list[LagrangianBound]:
    """Trees at the λ of the best route, and more where a duality gap leaves those weak."""
    best = next(iter(pool.leaders()), None)
    bounds = [network.bound(best.multiplier if best else 0.0)]
    held = min(best.extra_length, pool.max_extra) if best else 0.0
    for _ in range(ASCENT):
        bound = bounds[-1]
        extra_length = float(extra_lengths(np.diff(as_points(network.points[bound.best()]))).sum())
        gap = pool.bound + bound.multiplier * held - bound.values[0]
        if not (0 < gap < math.inf and extra_length != held):
            break
        # The λ at which this path would stop looking better than the best route.
        multiplier = max(bound.multiplier + gap / (extra_length - held), 0.0)
        if not _is_new(pool, bounds, multiplier):
            break
        bounds.append(network.bound(multiplier))
    return bounds
