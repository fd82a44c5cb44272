"""The shapes that a path must keep within or out of."""

import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self

from variational import checks, tabular
from variational.errors import ProblemError

# The shortest way round them takes the square of these.
MAX_SHAPES, MAX_VERTICES = 100, 2000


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


@dataclass(frozen=True, init=False)
class Polygon:
    """A polygon, convex or not, with its boundary.

    Parameters
    ----------
    vertices : array_like of shape (k, 2), table, or shapely polygon
        At least three, in order either way round. The first need not be repeated.

    Raises
    ------
    ProblemError
        If it has no area, crosses or touches itself, or has over 2,000 vertices.

    Examples
    --------
    >>> Polygon([(0, 2), (1, 2), (0, 3)])
    Polygon(vertices=((0.0, 2.0), (1.0, 2.0), (0.0, 3.0)))
    """

    vertices: tuple[tuple[float, float], ...]

    def __init__(self, vertices: Any) -> None:
        import shapely

        if hasattr(vertices, "exterior"):
            if len(vertices.interiors):
                raise ProblemError("the polygon has holes; give each as a Polygon of its own")
            vertices = vertices.exterior.coords
        rows = list(map(tuple, tabular.polyline(vertices).tolist()))
        ring = [row for row, after in zip(rows, [*rows[1:], rows[0]], strict=True) if row != after]
        if not 3 <= len(ring) <= MAX_VERTICES:
            raise ProblemError(
                f"the polygon has {len(ring):,} distinct vertices; give from 3 to {MAX_VERTICES:,}"
            )
        outline = shapely.Polygon(ring)
        if not outline.convex_hull.area:
            raise ProblemError("the polygon's vertices lie on one line; give it some width")
        if not outline.is_valid:
            place = shapely.is_valid_reason(outline).partition("[")[2].rstrip("]")
            raise ProblemError(
                f"the polygon crosses itself at ({place.replace(' ', ', ')}); list its vertices in "
                "order round it, or split it in two"
            )
        object.__setattr__(self, "vertices", tuple(ring))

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


Shape = Disc | Polygon


@dataclass(frozen=True)
class Contact:
    """A stretch of a trajectory that lies on the boundary of a shape.

    Attributes
    ----------
    shape : Disc or Polygon
        The shape.
    name : str
        Its place in the problem, such as "keep_out[0]".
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


def checked_shapes(**lists: Any) -> list[tuple[Shape, ...]]:
    """Return each argument, one shape or several, as a tuple of them."""
    found = []
    for name, given in lists.items():
        given = () if given is None else [given] if isinstance(given, Shape) else given
        if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
            raise ProblemError(f"{name} is {reprlib.repr(given)}; give a list of Disc and Polygon")
        found.append(tuple(islice(given, MAX_SHAPES + 1)))
        for index, shape in enumerate(found[-1]):
            if not isinstance(shape, Shape):
                raise ProblemError(
                    f"{name}[{index}] is {reprlib.repr(shape)}; give a Disc(x, y, radius) or a "
                    "Polygon(vertices)"
                )
    shapes = [shape for group in found for shape in group]
    vertices = sum(len(shape.vertices) for shape in shapes if isinstance(shape, Polygon))
    if len(shapes) > MAX_SHAPES or vertices > MAX_VERTICES:
        raise ProblemError(
            f"{' and '.join(lists)} have more than the {MAX_SHAPES} shapes or {MAX_VERTICES:,} "
            "vertices allowed; merge or simplify them"
        )
    return found
