"""How far a polyline goes beyond a problem's shapes."""

from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats
from variational.field.frame import Frame
from variational.problem import Problem
from variational.region.region import shape_name
from variational.shapes import Disc, Shape

# The deepest point of a part is sought among this many, and again round the best, so many times.
SAMPLES, ZOOMS = 17, 4


class Trespass(NamedTuple):
    """The segment that goes farthest beyond a shape, how far, and how many segments go beyond."""

    segment: int
    shape: str
    depth: float
    segments: int

    def __str__(self) -> str:
        verb = "leaves" if self.shape.startswith("keep_in") else "enters"
        more = f", and is the worst of {self.segments:,}" * (self.segments > 1)
        place = f"segment {self.segment} (vertices[{self.segment}] to [{self.segment + 1}])"
        return f"{place} {verb} {self.shape} by {self.depth:.3g}{more}"


def _depth_in(shape: Shape, points: Floats) -> Floats:
    """The distance of points from a shape's boundary; negative outside."""
    if isinstance(shape, Disc):
        return np.asarray(
            shape.radius - np.hypot(points[..., 0] - shape.x, points[..., 1] - shape.y)
        )
    import shapely

    polygon, places = shapely.Polygon(shape.vertices), shapely.points(points)
    distance = shapely.distance(polygon.exterior, places)
    return np.asarray(np.where(shapely.contains(polygon, places), distance, -distance))


def worst_trespass(problem: Problem, vertices: Floats, allowed: float) -> Trespass | None:
    """The worst trespass of a polyline, if any is deeper than `allowed`."""
    if (region := problem._region) is None:
        return None
    frame, edges = Frame.of(problem.replace(radars=(), density=None)), region.boundary
    z = frame.inward(vertices)
    clearance = edges.nearest(z).clearance
    segment, first, last, _ = edges.outside(
        z[:-1], z[1:], np.array([clearance[:-1], clearance[1:]])
    )
    if not len(segment):
        return None
    rows = np.arange(len(segment))
    for _ in range(ZOOMS):
        t = np.linspace(first, last, SAMPLES, axis=1)
        places = z[segment, None] + np.diff(z)[segment, None] * t
        depths = -edges.nearest(places.ravel()).clearance.reshape(t.shape) * frame.unit
        best = depths.argmax(axis=1)
        first, last = t[rows, np.maximum(best - 1, 0)], t[rows, np.minimum(best + 1, SAMPLES - 1)]
    depths, worst = depths[rows, best], int(depths[rows, best].argmax())
    beyond = depths > allowed + edges.grain * frame.unit
    if not beyond.any():
        return None
    # The region is what all the shapes leave, so the one to name is that which the point is most
    # in.
    point = frame.outward(places[worst, best[worst]])
    signs = [-1] * len(problem.keep_in) + [1] * len(problem.keep_out)
    shapes = problem.keep_in + problem.keep_out
    number = int(
        np.argmax([sign * _depth_in(s, point) for sign, s in zip(signs, shapes, strict=True)])
    )
    name = shape_name(number, len(problem.keep_in))
    return Trespass(int(segment[worst]), name, float(depths[worst]), len(set(segment[beyond])))
