"""What has been worked out about one scene, so that nothing is solved twice."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from discrete.arrays import Floats
from validation.explorer.scene import Scene
from validation.findings import Attempt, attempt
from variational.budget import Budget, OutOfWork
from variational.bvp.route import RouteSolver
from variational.errors import ConvergenceError
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.plots.paths import vertices_of
from variational.problem import Problem
from variational.proof.curves import samples
from variational.search.pool import Pool
from variational.search.start import grid_start
from variational.solver import solve
from variational.trajectory import Trajectory

T = TypeVar("T")
# During a drag a path need only be right to a pixel.
ROUGH_TOL = 1e-4
# A start of this many points keeps a path's route, and is quick to relax.
START_POINTS = 60


class Sketch(NamedTuple):
    """A path that is quickly found, and is the best only near itself."""

    points: Floats
    risk: float
    length: float
    multiplier: float

    @classmethod
    def of(cls, path: Trajectory) -> "Sketch":
        return cls(vertices_of(path), path.risk, path.length, path.multiplier)


class Workings:
    """The sketch begins from the path of the scene `before`, so that it follows a drag."""

    def __init__(self, scene: Scene, before: "Workings | None" = None) -> None:
        self.scene, self._kept = scene, dict[str, tuple[object, Attempt[Any]]]()
        self._start: Floats | None = None if before is None else before._latest()

    def _result(self, name: str) -> Any:
        """What is kept under a name; None if it is not worked out, or failed."""
        return self._kept[name][1].result if name in self._kept else None

    def _latest(self) -> Floats | None:
        known = self._result("best") or self._result("sketch")
        return self.sketch().points if known else self._start

    def has(self, name: str, key: object = None) -> bool:
        return name in self._kept and self._kept[name][0] == key

    def kept(self, name: str, compute: Callable[[], T], key: object = None) -> T:
        """The result of `compute`, or its error, which is kept under `name` until `key` changes."""
        if (entry := self._kept.get(name)) is None or entry[0] != key:
            self._kept[name] = entry = key, attempt(compute)
        if entry[1].error is not None:
            raise entry[1].error.with_traceback(None)
        return cast(T, entry[1].result)

    def problem(self) -> Problem:
        return self.kept("problem", self.scene.problem)

    def field(self) -> Field:
        return self.kept("field", lambda: Field.of(self.problem()))

    def best(self) -> Trajectory:
        return self.kept("best", lambda: solve(self.problem()))

    def sketch(self) -> Sketch:
        """That of the best path if it is known, and otherwise a quick one."""
        best = self._result("best")
        return Sketch.of(best) if best else self.kept("sketch", self._sketch)

    def _sketch(self) -> Sketch:
        """The better of the last path and a coarse grid's, each relaxed; or else the search's."""
        problem, field = self.problem(), self.field()
        solver = RouteSolver(problem, field, ROUGH_TOL)
        pool = Pool(solver, Budget.for_search(len(field.radars)))
        if problem.chord and problem.max_length != problem.chord and not field.is_uniform:
            with suppress(ConvergenceError, OutOfWork):
                start, pool.risk = grid_start(field, solver.searched)
                pool.examine(start, 0.0)
                if self._start is not None and len(field.radars):
                    z = self._start[np.linspace(0, len(self._start) - 1, START_POINTS, dtype=int)]
                    # Between its own ends, so that it moves with them.
                    z = (z - z[0]) @ [1, 1j]
                    pool.examine(as_rows(2 * z / (z[-1] or 1) - 1), pool.multiplier)
        # With no limit, a path that the horizon holds back shows that there may be no best one.
        if not (paths := pool.ranked()) or (paths[0].multiplier and problem.max_length is None):
            return Sketch.of(solve(problem, effort=0, tol=ROUGH_TOL))
        path, frame = paths[0], field.frame
        return Sketch(
            frame.outward(samples(pool.relaxer.curve(path))),
            path.risk * frame.risk_unit,
            (2 + path.extra_length) * frame.unit,
            path.multiplier * frame.density_unit,
        )
