"""The problem: minimise R = ∫ Σ σᵢ/dᵢⁿ ds from start to end, with length at most a limit."""

from __future__ import annotations

import dataclasses
import math
import os
import reprlib
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from variational import checks, tables
from variational.errors import ProblemError, already_warned
from variational.geometries import checked_shapes
from variational.raster import Raster
from variational.shapes import Constraint, Shape
from variational.tables.headings import RADARS

if TYPE_CHECKING:
    import sympy

    from variational.region.region import Region

MAX_RADARS = 100_000
# Beyond this, 1/dⁿ leaves the range of a double over the distances that a path can span.
MAX_EXPONENT = 24.0


def _exponent(value: object) -> float:
    n = checks.finite("exponent", value)
    if not 0 < n <= MAX_EXPONENT:
        raise ProblemError(
            f"exponent is {n:g}; use one above 0 and at most {MAX_EXPONENT:g}, such as 2 or 4"
        )
    return n


@dataclass(frozen=True)
class Radar:
    """A source of risk σ/dⁿ per unit length, at the distance d.

    Parameters
    ----------
    x, y : float
        Its position.
    sigma : float
        Its strength σ, 0 or more. A radar of strength 0 has no effect.
    exponent : float, optional
        Its own n, above 0 and at most 24. Without one it takes the problem's.

    Raises
    ------
    ProblemError
        If a value is not a finite number in its range.

    Examples
    --------
    >>> Radar(1, 2, sigma=3)
    Radar(x=1.0, y=2.0, sigma=3.0, exponent=None)
    """

    x: float
    y: float
    sigma: float = 1.0
    exponent: float | None = None

    def __post_init__(self) -> None:
        for name in ("x", "y", "sigma"):
            object.__setattr__(self, name, checks.finite(name, getattr(self, name)))
        if self.sigma < 0:
            raise ProblemError(f"sigma is {self.sigma:g}; use 0 (no effect) or more")
        if self.exponent is not None:
            object.__setattr__(self, "exponent", _exponent(self.exponent))


def _radar(index: int, value: object) -> Radar:
    if isinstance(value, Radar):
        return value
    name = f"radars[{index}]"
    wanted = "a Radar, or a row (x, y), (x, y, sigma) or (x, y, sigma, exponent)"
    numbers = checks.row(name, value, range(2, 5), wanted)
    try:
        return Radar(*numbers)
    except ProblemError as error:
        raise ProblemError(f"{name}: {error}") from None


def _radars(values: Any) -> tuple[Radar, ...]:
    checked = isinstance(values, tuple | list) and all(isinstance(v, Radar) for v in values)
    rows = values if checked else tables.rows_of(values, RADARS, MAX_RADARS).values
    if not (isinstance(rows, list | tuple) or (isinstance(rows, np.ndarray) and rows.ndim)):
        raise ProblemError(
            f"radars is {reprlib.repr(values)}; give a list of radars or of rows, or a table with "
            "the columns x and y"
        )
    if len(rows) > MAX_RADARS:
        raise ProblemError(
            f"radars has more than the {MAX_RADARS:,} entries allowed; merge or drop faint ones"
        )
    return tuple(_radar(index, value) for index, value in enumerate(rows))


@dataclass(frozen=True, init=False)
class Problem:
    """Minimise R = ∫ Σ σᵢ/dᵢⁿ ds from `start` to `end`, within a length. Immutable.

    Parameters
    ----------
    start, end : (float, float)
        The ends of the path.
    radars : iterable
        Each a `Radar`, or a row (x, y), (x, y, sigma) or (x, y, sigma, exponent). Where rows or
        columns have names, as in a data frame or a named tuple, the names decide.
    exponent : float
        n, for radars with none of their own; above 0 and at most 24.
    max_length : float, optional
        The limit on the length. None or infinity is no limit.
    density : str, sympy.Expr or Raster, optional
        A risk per unit length, added to the radars' terms: a formula in x and y, or samples of it.
    keep_in, keep_out : shape or iterable of shapes
        The path stays within all of the first, and may touch but not enter the second. A shape is
        a `Disc`, a `Polygon`, a `Raster` of truth values, or polygons in shapely or GeoJSON.

    Raises
    ------
    ProblemError
        If a value is malformed, an end is on a radar or outside the region, the shapes cut the ends
        off from each other, or the limit is below the shortest way between them.

    Warns
    -----
    InputWarning
        If a raster's cells jump as zones do, and so were smoothed.

    See Also
    --------
    solve, solve_exact, solve_discrete

    Examples
    --------
    >>> Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2).chord
    2.0
    """

    start: tuple[float, float]
    end: tuple[float, float]
    radars: tuple[Radar, ...]
    exponent: float
    max_length: float | None
    density: sympy.Expr | Raster | None
    keep_in: tuple[Shape, ...] = ()
    keep_out: tuple[Shape, ...] = ()

    def __init__(
        self,
        start: ArrayLike,
        end: ArrayLike,
        radars: Iterable[Any] = (),
        *,
        exponent: float = 2,
        max_length: float | None = None,
        density: str | sympy.Expr | Raster | None = None,
        keep_in: Any = (),
        keep_out: Any = (),
    ) -> None:
        if isinstance(density, Raster):
            from variational.density.surface import check_samples

            check_samples(density)
        elif density is not None:
            from variational.density.expression import checked_density

            density = checked_density(density)
        unlimited = max_length is None or (isinstance(max_length, float) and max_length == math.inf)
        keep_in, keep_out = checked_shapes(keep_in, keep_out)
        vars(self).update(
            start=tables.point("start", start),
            end=tables.point("end", end),
            radars=_radars(radars),
            exponent=_exponent(exponent),
            max_length=None if unlimited else checks.finite("max_length", max_length),
            density=density,
            keep_in=keep_in,
            keep_out=keep_out,
        )
        self._check_geometry()

    def _check_geometry(self) -> None:
        if not math.isfinite(self.chord):
            raise ProblemError("start and end are too far apart for a double; use larger units")
        if self._region is not None and self.max_length is not None and self.chord:
            least, _, clearance = self._shortest
            if self.max_length < least - clearance and least > self.chord:
                raise ProblemError(
                    f"max_length {self.max_length} is shorter than the shortest way round the "
                    f"shapes ({least}); use at least {least}"
                )
        if self.max_length is not None and self.max_length < max(self.chord - self.rounding, 0):
            raise ProblemError(
                f"max_length {self.max_length} is shorter than the straight line from start to "
                f"end ({self.chord}); use at least {self.chord}"
            )
        for name, place in (("start", self.start), ("end", self.end)):
            for index, radar in enumerate(self.radars):
                if radar.sigma > 0 and (radar.x, radar.y) == place:
                    raise ProblemError(
                        f"{name} {place} is on radars[{index}], where the risk per unit length "
                        f"is infinite; move the {name} or the radar"
                    )

    @cached_property
    def _constraints(self) -> tuple[Constraint, ...]:
        """Every shape that binds the path."""
        found = [
            Constraint(shape, f"{name}[{index}]", name == "keep_in")
            for name in ("keep_in", "keep_out")
            for index, shape in enumerate(getattr(self, name))
        ]
        if isinstance(self.density, Raster):
            found.append(Constraint(self.density._with_data, "density", True))
        return tuple(found)

    @cached_property
    def _region(self) -> Region | None:
        if not self._constraints:
            return None
        from variational.region.region import region_of

        return region_of(self.start, self.end, self._constraints)

    @property
    def _shortest(self) -> tuple[float, float, float]:
        """The `length`, `rounding` and `clearance` of the shortest way round the shapes."""
        if (region := self._region) is None or not self.chord:
            return self.chord, 0.0, 0.0
        from variational.region.tangents import shortest

        least, unit = shortest(region), self.chord / 2
        return least.length * unit, least.rounding * unit, least.clearance * unit

    @property
    def chord(self) -> float:
        """The distance from start to end."""
        return math.dist(self.start, self.end)

    @property
    def rounding(self) -> float:
        """How far a length may be off because the ends were rounded to doubles."""
        return 4 * sys.float_info.epsilon * max(map(abs, (*self.start, *self.end, self.chord)))

    @property
    def taut(self) -> bool:
        """Whether the limit allows the shortest path alone, up to rounding."""
        return self.max_length is not None and self.max_length <= sum(self._shortest[:2])

    @cached_property
    def radar_table(self) -> NDArray[np.float64]:
        """A read-only array with one row (x, y, sigma, exponent) per radar."""
        rows = [(r.x, r.y, r.sigma, r.exponent or self.exponent) for r in self.radars]
        table = np.array(rows, dtype=np.float64).reshape(-1, 4)
        table.flags.writeable = False
        return table

    def __getstate__(self) -> dict[str, Any]:
        # A cached table would come back writeable.
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def replace(self, **changes: Any) -> Problem:
        """Copy the problem with some fields changed.

        Parameters
        ----------
        **changes
            Any of the constructor's arguments.

        Returns
        -------
        Problem
            The copy, checked like any other.
        """
        with already_warned(changes.keys() <= {"start", "end", "max_length"}):
            return dataclasses.replace(self, **changes)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Problem:
        """Read a problem, as `variational.files.read_problem` does.

        Parameters
        ----------
        path : str or path-like
            A TOML or JSON file.

        Returns
        -------
        Problem
            The problem in it.
        """
        from variational.files import read_problem

        return read_problem(path)

    def _repr_html_(self) -> str:
        from variational.display import problem_html

        return problem_html(self)


def checked(problem: object) -> Problem:
    """Return `problem`, or say that it is not one."""
    if not isinstance(problem, Problem):
        raise ProblemError(
            f"problem is {reprlib.repr(problem)}; give a Problem, or Problem.load(path) for a file"
        )
    return problem
