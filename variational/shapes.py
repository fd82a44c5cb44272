"""The shapes that a path must keep within or out of."""

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from variational import checks, tables
from variational.errors import ProblemError
from variational.raster import Raster

# Each part and each hole counts as a shape. A shortest path takes ten seconds at 50,000 vertices.
MAX_SHAPES, MAX_VERTICES = 20_000, 200_000

Ring = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Disc:
    """A disc, with its boundary.

    Parameters
    ----------
    x, y : float
        Its centre.
    radius : float
        Above 0.

    Raises
    ------
    ProblemError
        If a value is not a finite number in its range.

    Examples
    --------
    >>> Disc(1, 0.6, 0.2)
    Disc(x=1.0, y=0.6, radius=0.2)
    """

    x: float
    y: float
    radius: float

    def __post_init__(self) -> None:
        for name in ("x", "y", "radius"):
            object.__setattr__(self, name, checks.finite(name, getattr(self, name)))
        if self.radius <= 0:
            raise ProblemError(f"radius is {self.radius:g}; use one above 0")


@dataclass(frozen=True, init=False, repr=False)
class Polygon:
    """A polygon, convex or not, with its boundary.

    Parameters
    ----------
    vertices : array_like of shape (k, 2), table, or shapely polygon or ring
        At least three, in order either way round. The first need not be repeated.
    holes : iterable
        The vertices of each hole. A shapely polygon brings its own.

    Raises
    ------
    ProblemError
        If it has no area, crosses or touches itself, has a hole that is not within it, or has over
        200,000 vertices.

    Examples
    --------
    >>> Polygon([(0, 2), (1, 2), (0, 3)])
    Polygon(vertices=((0.0, 2.0), (1.0, 2.0), (0.0, 3.0)))
    >>> len(Polygon([(0, 0), (9, 0), (0, 9)], holes=[[(1, 1), (2, 1), (1, 2)]]).holes)
    1
    """

    vertices: Ring
    holes: tuple[Ring, ...] = ()

    def __init__(self, vertices: Any, holes: Iterable[Any] = ()) -> None:
        import shapely

        if isinstance(holes, str | bytes) or not isinstance(holes, Iterable):
            raise ProblemError(f"holes is {reprlib.repr(holes)}; give a list of rings of vertices")
        holes = [*getattr(vertices, "interiors", getattr(vertices, "holes", ())), *holes]
        if len(holes) >= MAX_SHAPES:
            raise ProblemError(f"the polygon has {len(holes):,} holes; give under {MAX_SHAPES:,}")
        inner = tuple(_ring(f"holes[{index}]", hole) for index, hole in enumerate(holes))
        vars(self).update(vertices=_ring("the polygon", vertices), holes=inner)
        if not self._geometry.convex_hull.area:
            raise ProblemError("the polygon's vertices lie on one line; give it some width")
        if not self._geometry.is_valid:
            cause, _, place = shapely.is_valid_reason(self._geometry).rstrip("]").partition("[")
            place = f"({place.replace(' ', ', ')})"
            if self.holes and shapely.Polygon(self.vertices).is_valid:
                raise ProblemError(
                    f"the polygon's holes do not fit at {place} ({cause.lower()}); keep them apart "
                    "and within it, or give them in keep_out"
                )
            raise ProblemError(
                f"the polygon crosses itself at {place}; list its vertices in order round it, or "
                "split it in two"
            )

    @cached_property
    def _geometry(self) -> Any:
        import shapely

        return shapely.polygons(self.vertices, list(map(shapely.linearrings, self.holes)) or None)

    def __repr__(self) -> str:
        return f"Polygon(vertices={self.vertices}{f', holes={self.holes}' * bool(self.holes)})"

    @classmethod
    def box(cls, xmin: float, ymin: float, xmax: float, ymax: float) -> Self:
        """Make a rectangle along the axes.

        Parameters
        ----------
        xmin, ymin, xmax, ymax : float
            Its lower left corner, and then its upper right.

        Returns
        -------
        Polygon
            The rectangle.
        """
        given = {"xmin": xmin, "ymin": ymin, "xmax": xmax, "ymax": ymax}
        left, bottom, right, top = (checks.finite(*item) for item in given.items())
        if not (left < right and bottom < top):
            raise ProblemError(
                f"the box from ({left:g}, {bottom:g}) to ({right:g}, {top:g}) is empty; give xmin, "
                "ymin, xmax and ymax, in that order"
            )
        return cls([(left, bottom), (right, bottom), (right, top), (left, top)])


def _ring(name: str, given: Any) -> Ring:
    """The distinct vertices of a ring in any form. Any third coordinate of shapely's is dropped."""
    given = getattr(given, "exterior", given)
    try:
        points = tables.polyline(np.array(given.xy).T if hasattr(given, "coords") else given)
    except ProblemError as error:
        raise error if name == "the polygon" else ProblemError(f"{name}: {error}") from None
    points = points[(points != np.roll(points, -1, axis=0)).any(axis=1)]
    if not 3 <= len(points) <= MAX_VERTICES:
        raise ProblemError(
            f"{name} has {len(points):,} distinct vertices; give from 3 to {MAX_VERTICES:,}"
        )
    return tuple(map(tuple, points.tolist()))


@dataclass(frozen=True)
class MultiPolygon:
    """Polygons that meet at points at most, as one shape: what a file or a multipolygon becomes."""

    parts: tuple[Polygon, ...]

    @cached_property
    def _geometry(self) -> Any:
        import shapely

        return shapely.multipolygons([part._geometry for part in self.parts])


Area = Polygon | MultiPolygon | Raster
Shape = Disc | Area


def from_shapely(geometry: Any) -> Polygon | MultiPolygon:
    """A valid shapely polygon or multipolygon, which need not be checked again."""
    import shapely

    parts = []
    for part in shapely.get_parts(shapely.remove_repeated_points(shapely.force_2d(geometry))):
        vertices, *holes = (
            tuple(map(tuple, shapely.get_coordinates(ring)[:-1].tolist()))
            for ring in shapely.get_rings(part)
        )
        parts.append(polygon := object.__new__(Polygon))
        vars(polygon).update(vertices=vertices, holes=tuple(holes), _geometry=part)
    return parts[0] if len(parts) == 1 else MultiPolygon(tuple(parts))


class Constraint(NamedTuple):
    """A shape, its place in the problem, and whether the path keeps `inside` it or out of it."""

    shape: Shape
    name: str
    inside: bool

    @property
    def title(self) -> str:
        """What a message calls it."""
        return "the density's cells with data" if self.name == "density" else self.name


@dataclass(frozen=True)
class Contact:
    """A stretch of a trajectory that lies on the boundary of a shape.

    Attributes
    ----------
    shape : Disc, Polygon or Raster
        The shape. One of several parts has them in `parts`.
    name : str
        Its place in the problem, such as "keep_out[0]"; or "density", at the edge of its data.
    start, end : float
        The arc lengths at which the stretch begins and ends. They are equal at a corner.

    Examples
    --------
    >>> from variational import Problem, solve
    >>> path = solve(Problem((0, 0), (8, 0), keep_out=[Polygon([(4, 3), (3, -9), (5, -9)])]))
    >>> [(c.name, round(c.start, 6), round(c.end, 6)) for c in path.contacts]
    [('keep_out[0]', 5.0, 5.0)]
    """

    shape: Shape
    name: str
    start: float
    end: float
