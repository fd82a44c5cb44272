"""The routes examined so far, each as a relaxed spline."""

import math
from dataclasses import replace

from discrete.arrays import Floats
from variational.field.risk import Field
from variational.field.winding import Winding
from variational.ritz.field import relaxer_for
from variational.ritz.relax import Relaxed
from variational.routes.effort import Effort

# Spline intervals, in local scales. They give the risk of a route to within SPLINE_ERROR. Each
# halving divides that by 64 in theory, and SPLINE_GAIN is what is counted on.
SPACING = 0.4
SPLINE_ERROR = 1e-4
SPLINE_GAIN = 30
# Routes this close to the best are relaxed to the end; the rest only until they are out of it.
CLOSE = 0.01


class Pool:
    """`bound` is the least risk so far, good to `error`. `complete` turns false at a cap."""

    def __init__(self, field: Field, max_extra: float, effort: Effort) -> None:
        self.field, self.max_extra, self.effort = field, max_extra, effort.fitted_to(field)
        self.relaxer = relaxer_for(field, SPACING)
        self.winding = Winding(field.radars)
        self.bound, self.error, self.complete = math.inf, SPLINE_ERROR, True
        self.tried: set[int] = set()
        self._found: dict[int, Relaxed] = {}

    def key(self, route: Relaxed) -> int:
        """The number that names a spline's route."""
        return self.winding.key(route.points)

    def ranked(self) -> list[Relaxed]:
        """Every route examined, by rising risk."""
        return sorted(self._found.values(), key=lambda route: route.risk)

    def contenders(self) -> list[Relaxed]:
        """The routes that may be the best."""
        return [route for route in self.ranked() if route.risk <= self.bound * (1 + self.error)]

    def leaders(self) -> list[Relaxed]:
        """The first few routes, if they are close to the best."""
        close = (r for r in self.ranked() if r.converged and r.risk <= self.bound * (1 + CLOSE))
        return list(close)[: self.effort.leaders]

    def examine(self, vertices: Floats, multiplier: float) -> None:
        """Relax a polyline, unless its route has been tried or holds no best path."""
        key = self.winding.key(vertices)
        if key in self.tried or self.winding.is_knotted(vertices):
            return
        if len(self.tried) >= self.effort.most_routes:
            self.complete = False
        elif (control := self.relaxer.fit(vertices)) is not None:
            relaxed = self.relax(control, multiplier)
            # A start that led nowhere says nothing about its route: another start may do better.
            if relaxed.converged or self.bound < relaxed.risk < math.inf:
                self.tried.add(key)

    def relax(self, control: Floats, multiplier: float) -> Relaxed:
        """Relax a spline, and file it under the route that it ends in."""
        relaxed = self.relaxer.relax(
            control, self.max_extra, multiplier=multiplier, cutoff=self.bound * (1 + CLOSE)
        )
        key = self.key(relaxed)
        if relaxed.risk < math.inf:
            known = self._found.get(key, relaxed)
            self._found[key] = min(known, relaxed, key=lambda r: (not r.converged, r.risk))
        if relaxed.converged:
            self.tried.add(key)
            self.bound = min(self.bound, relaxed.risk)
        return relaxed

    def sharpen(self) -> None:
        """Relax the contenders again on finer splines, which puts more of them out of it."""
        contenders = self.contenders()
        self.relaxer = replace(self.relaxer, spacing=self.relaxer.spacing / 2)
        self.bound, self.error = math.inf, self.error / SPLINE_GAIN
        for route in contenders:
            del self._found[self.key(route)]
        for route in contenders:
            self.relax(route.control, route.multiplier)
