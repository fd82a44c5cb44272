"""The choice of route: list routes on a grid, relax each, then try the other side of near radars.

Everything here is in the canonical frame, with the length limit given as an excess over the chord.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from variational.errors import ConvergenceError
from variational.field import Field
from variational.frame import Array, as_points, as_rows, excess_length
from variational.lattice import (
    Detours,
    Infeasible,
    Network,
    Relaxed,
    SearchLimit,
    Winding,
    relaxer_for,
)

# Spline intervals, in local scales. They give the risk of a route to within SPLINE_ERROR, and each
# halving divides that by 64 in theory, and by SPLINE_GAIN for certain.
SPACING = 0.4
SPLINE_ERROR = 1e-4
SPLINE_GAIN = 30
# Routes this close to the best are relaxed to the end, and the first few have neighbours tried.
CLOSE = 0.01
# Without its own push a radar would be on the path's other side if push/distance > 1/(1 + n).
# That is a linear estimate, so a quarter of the push is enough to be tried.
PUSH = 0.25


@dataclass(frozen=True)
class Effort:
    """How hard to look. `benchmarks/campaign.py` checks these against far larger values."""

    # Steps along the chord: at least `cells`, and this many times √N, to resolve gaps among radars.
    cells: int = 32
    cells_per_root: int = 4
    reach: int = 3
    # A grid overstates R + λe by less than `risk_margin`·R + `length_margin`·λe.
    risk_margin: float = 0.04
    length_margin: float = 0.15
    # Routes that each node passes on. Relaxing one costs more with more radars, so their product
    # is held to `breadth`.
    routes_per_node: int = 6
    breadth: int = 300
    leaders: int = 3
    # Caps. Each keeps a hopeless case to seconds, and reaching one is reported.
    most_labels: int = 2_000_000
    most_routes: int = 5_000


EFFORT = Effort()


class Search:
    """The routes examined so far, by key. `complete` turns false if a cap is reached."""

    def __init__(self, field: Field, max_excess: float, effort: Effort) -> None:
        self.field, self.max_excess, self.effort = field, max_excess, effort
        self.relaxer = relaxer_for(field, SPACING)
        self.winding = Winding(field.radars)
        self.error = SPLINE_ERROR
        self.found: dict[int, Relaxed] = {}
        self.complete = True
        self._bound = math.inf
        self._tried: set[int] = set()
        self._expanded: set[int] = set()

    def run(self, tol: float, starts: Iterable[Relaxed] = ()) -> list[Relaxed]:
        """The splines that may be the best, by rising risk. `starts` come from a shorter limit."""
        for start in starts:
            self._relax(start.control, start.multiplier)
        self._list_routes()
        self._try_other_sides()
        while len(self._contenders()) > 1 and self.error > tol / 2:
            self._sharpen()
            self._try_other_sides()
        return self._contenders()

    def ranked(self) -> list[Relaxed]:
        """Every route examined, by rising risk."""
        return sorted(self.found.values(), key=lambda route: route.risk)

    def _contenders(self) -> list[Relaxed]:
        return [route for route in self.ranked() if route.risk <= self._bound * (1 + self.error)]

    def _examine(self, vertices: Array, multiplier: float, key: int | None = None) -> None:
        """Relax a polyline, unless its route has been tried."""
        key = self.winding.key(vertices) if key is None else key
        if key in self._tried:
            return
        if len(self._tried) >= self.effort.most_routes:
            self.complete = False
        elif (control := self.relaxer.fit(vertices)) is not None:
            relaxed = self._relax(control, multiplier)
            # A start that led nowhere says nothing about its route: another start may do better.
            if relaxed.settled or self._bound < relaxed.risk < math.inf:
                self._tried.add(key)

    def _relax(self, control: Array, multiplier: float) -> Relaxed:
        relaxed = self.relaxer.relax(
            control, self.max_excess, multiplier=multiplier, cutoff=self._bound * (1 + CLOSE)
        )
        key = self.winding.key(relaxed.points)
        known = self.found.get(key)
        if relaxed.risk < math.inf and (
            known is None or (not relaxed.settled, relaxed.risk) < (not known.settled, known.risk)
        ):
            self.found[key] = relaxed
        if relaxed.settled:
            self._tried.add(key)
            self._bound = min(self._bound, relaxed.risk)
        return relaxed

    def _first_route(self) -> tuple[Network, float]:
        """Examine the MLSA's path. Returns its graph, and by how much that overstates its risk."""
        cells = max(
            self.effort.cells,
            min(self.effort.cells_per_root * math.isqrt(len(self.field.radars)), 200),
        )
        for factor in (1, 3):
            network = Network(self.field, self.max_excess, factor * cells, self.effort.reach)
            try:
                vertices, risk = network.best(self.max_excess, self.effort.most_labels)
            except Infeasible:
                continue
            except SearchLimit:
                self.complete = False
                return network, 0.0
            self._examine(vertices, 0.0)
            self._bound = min(self._bound, risk)
            return network, risk - self._bound
        raise ConvergenceError(
            "the grid has no path within the limit on which L is finite and positive; raise "
            "max_length, or check that the density lets a path join the ends"
        )

    def _list_routes(self) -> None:
        """Examine every route that the grid cannot tell from the best."""
        network, overstated = self._first_route()
        ladder = self._ladder(network)
        most = max(
            1,
            min(self.effort.routes_per_node, self.effort.breadth // (len(self.field.radars) or 1)),
        )

        def ceiling(rung: Detours) -> float:
            """The most that the grid could make of R + λe for a route as good as the best."""
            spent = rung.multiplier * self.max_excess * (1 + self.effort.length_margin)
            return self._bound * (1 + self.effort.risk_margin) + spent + overstated

        # The loop also takes the rungs that it adds.
        for rung in ladder:
            # A feasible path has R ≥ R + λ(e − e*) at every λ, so each rung rules out nodes.
            allowed = np.all([other.values <= ceiling(other) for other in ladder], axis=0)
            for route in rung.routes(network.points, self.winding, allowed, ceiling(rung), most):
                if route.key not in self._tried and route.value <= ceiling(rung):
                    self._examine(network.points[route.nodes()], rung.multiplier, route.key)
            # A route shows itself most plainly at its own λ.
            for leader in self._leaders() if rung is ladder[-1] else ():
                if self._is_new(ladder, leader.multiplier):
                    ladder.append(network.detours(leader.multiplier))

    def _leaders(self) -> list[Relaxed]:
        close = (r for r in self.ranked() if r.settled and r.risk <= self._bound * (1 + CLOSE))
        return list(close)[: self.effort.leaders]

    def _is_new(self, ladder: list[Detours], multiplier: float) -> bool:
        """Whether λ differs from every rung's by enough to rank paths differently."""
        typical = self._bound / (2 + self.max_excess)
        return all(
            abs(multiplier - rung.multiplier) > 0.15 * (typical + multiplier + rung.multiplier)
            for rung in ladder
        )

    def _ladder(self, network: Network) -> list[Detours]:
        """Trees at the λ of the best route, and more where a duality gap leaves those weak."""
        best = next(iter(self._leaders()), None)
        ladder = [network.detours(best.multiplier if best else 0.0)]
        spare = self.max_excess - min(best.excess, self.max_excess) if best else self.max_excess
        for _ in range(4):
            rung = ladder[-1]
            excess = float(excess_length(np.diff(as_points(network.points[rung.best()]))).sum())
            held = self.max_excess - spare
            gap = self._bound + rung.multiplier * held - rung.values[0]
            if not (0 < gap < math.inf and excess != held):
                break
            # The λ at which this path would stop looking better than the best route.
            multiplier = max(rung.multiplier + gap / (excess - held), 0.0)
            if not self._is_new(ladder, multiplier):
                break
            ladder.append(network.detours(multiplier))
        return ladder

    def _try_other_sides(self) -> None:
        """Pass each near radar on its other side, which a grid may be too coarse to judge."""
        while fresh := [r for r in self._leaders() if self._key(r) not in self._expanded]:
            route = fresh[0]
            self._expanded.add(self._key(route))
            nearest, push = self.relaxer.pushes(route)
            push *= 1 + PUSH * self.field.radars[:, 3]
            for radar in np.argsort(-push)[: np.count_nonzero(push > PUSH)]:
                bound = self._bound
                self._examine(self._other_side(route, radar, nearest[radar]), route.multiplier)
                if self._bound < bound * (1 - self.error):
                    self._expanded.discard(self._key(route))
                    break

    def _key(self, route: Relaxed) -> int:
        return self.winding.key(route.points)

    def _other_side(self, route: Relaxed, radar: int, nearest: int) -> Array:
        """The route's polyline, with a tent over the radar in place of the part nearest to it."""
        z = as_points(route.points)
        offset = complex(*self.field.radars[radar, :2]) - z[nearest]
        along = np.concatenate([[0], np.cumsum(abs(np.diff(z)))])
        # A tight limit allows only gentle slopes.
        width = 1.5 * abs(offset) / min(1.0, 3 * math.sqrt(self.max_excess))
        keep = abs(along - along[nearest]) > width
        keep[[0, nearest, -1]] = True
        z = z.copy()
        z[nearest] += 1.7 * offset
        return as_rows(z[keep])

    def _sharpen(self) -> None:
        """Relax the contenders again on finer splines, and put the rest out of the running."""
        contenders = self._contenders()
        self.relaxer = replace(self.relaxer, spacing=self.relaxer.spacing / 2)
        self.error /= SPLINE_GAIN
        self._bound = math.inf
        for route in contenders:
            del self.found[self._key(route)]
        for route in contenders:
            self._relax(route.control, route.multiplier)
