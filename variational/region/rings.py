"""Turns any shape into simple rings in the canonical frame, each to be kept in or out of.

A shape with holes or several parts cuts the plane into rooms. Only the room of the two ends
matters: the path keeps within its outer ring, if it has one, and out of each of its holes.
"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from discrete.arrays import Floats
from variational.errors import ProblemError
from variational.region.boundary import MARGIN, RESOLUTION
from variational.region.outlines import Outline
from variational.shapes import Constraint, Disc, Polygon

# The change of frame rounds a shape by this share of its coordinates.
ROUNDING = 4 * sys.float_info.epsilon
# In half-chords. Beyond this, a shape's own rounding would reach a billionth of the chord.
FARTHEST = 1e6

Point = tuple[float, float]


def outlines_of(constraint: Constraint, number: int, start: Point, end: Point) -> Iterator[Outline]:
    """Those of the shape of this number."""
    first, half = complex(*start), (complex(*end) - complex(*start)) / 2 or 1.0
    shape = constraint.shape
    radius = shape.radius / abs(half) if isinstance(shape, Disc) else 0.0
    for rows, inside in _rings(constraint, start, end):
        z = (rows @ [1, 1j] - first) / half - 1
        reach = float(abs(z).max()) + radius
        rounding = ROUNDING * (1 + reach + abs(first / half) / 8)
        width = radius or float(abs(z - z[0]).max())
        if not (reach <= FARTHEST and width > 100 * RESOLUTION * MARGIN * rounding):
            raise ProblemError(
                f"{constraint.name} reaches over {FARTHEST:g} half-chords from the ends, or is too "
                "small for a double to resolve; clip it, or drop it"
            )
        clockwise = not radius and not shapely.is_ccw(shapely.linearrings(rows))
        yield Outline(z[::-1] if clockwise else z, radius, inside, rounding, number)


def misplaced(name: str, place: Point, constraint: Constraint, depth: float) -> ProblemError:
    """The error for an end that is where a shape forbids."""
    side = "outside" if constraint.inside else "inside"
    return ProblemError(
        f"{name} {place} is {side} {constraint.title}, by {depth:.3g}; move the {name} or the shape"
    )


def cut_off(cause: str) -> ProblemError:
    return ProblemError(
        f"{cause} cut the start off from the end; open a gap between the shapes, since no path "
        "passes where they touch"
    )


def on_two_sides(start: Point, end: Point) -> ProblemError:
    return ProblemError(
        f"start {start} and end {end} both lie where shapes touch, between parts of the plane "
        "that are cut off from each other; move one of them into the part that you mean"
    )


def _rings(constraint: Constraint, start: Point, end: Point) -> list[tuple[Floats, bool]]:
    """The user's vertices of each ring, and whether the path keeps in it."""
    shape, inside = constraint.shape, constraint.inside
    if isinstance(shape, Disc):
        return [(np.array([(shape.x, shape.y)]), inside)]
    if isinstance(shape, Polygon) and not shape.holes:
        return [(np.array(shape.vertices), inside)]
    allowed = shape._geometry
    size = float(abs(np.vstack([shapely.get_coordinates(allowed), start, end])).max())
    far = shapely.box(*(2 * size + 1) * np.array([-1, -1, 1, 1]))
    rooms = shapely.get_parts(allowed if inside else far.difference(allowed))
    room = _room(rooms, constraint, start, end, RESOLUTION * MARGIN * ROUNDING * size)
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(room)]
    outer = [(rings[0], True)] * (room.bounds != far.bounds)
    return outer + [(ring, False) for ring in rings[1:]]


def _room(rooms: Any, constraint: Constraint, start: Point, end: Point, resolution: float) -> Any:
    """The one of some polygons that holds both ends, up to rounding."""
    if not len(rooms):
        raise ProblemError(f"{constraint.name} has no true cell, and so leaves no room; give some")
    gaps = shapely.distance(rooms, shapely.points([start, end])[:, None])
    for name, place, depth in zip(("start", "end"), (start, end), gaps.min(axis=1), strict=True):
        if depth > resolution:
            raise misplaced(name, place, constraint, depth)
    shared = np.flatnonzero(gaps.max(axis=0) <= resolution)
    if not len(shared):
        raise cut_off(f"the walls of {constraint.title}")
    if len(shared) > 1 and start != end:
        raise on_two_sides(start, end)
    return rooms[shared[0]]
