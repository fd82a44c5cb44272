"""A taut string as a solution. It need not satisfy the Euler–Lagrange system."""

import math
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Points
from variational.bvp.error_estimate import Solution
from variational.field.curve import Curve, Touch
from variational.field.plane import as_rows, extra_lengths
from variational.field.risk import Field
from variational.field.tracing import traced
from variational.region.links import Links
from variational.region.passage import SAMPLE
from variational.region.region import Region

# Sideways pulls that cancel leave this share of any one of them: the rounding of a long sum.
CANCELLED = 1e-13


def taut(field: Field, string: Links, tol: float) -> Solution:
    """Measure a string. Its λ is 0 if it is stationary, and ∞ if only the limit holds it."""
    string = string if field.region is None else _cut_at_corners(field.region, string)
    pieces, curves = traced(field, string, tol), []
    firsts = pieces.link.searchsorted(np.arange(len(string.length) + 1))
    for link, (first, stop) in enumerate(pairwise(firsts)):
        along, curvature = np.append(0, pieces.last[first:stop]), string.curvature[link]
        z, headings = string.point(link, along), np.angle(string.tangent[link]) + curvature * along
        bent = Curve.through(z, headings, np.full(len(z), curvature)) if curvature else None
        curves.append(bent or Curve.polyline(z, headings))
    touches = [] if field.region is None else _touches(field.region, string, firsts.tolist())
    curve, risk = Curve.joined(curves, touches), math.fsum(pieces.risk)
    steps = string.end - string.start
    extra = math.fsum(extra_lengths(steps) + (string.length - abs(steps)))
    with np.errstate(all="ignore"):  # L may be infinite at an end, or at a radar on the string
        curvatures = string.curvature[pieces.link, None]
        held = not field.is_uniform and _is_pulled(field, curve, curvatures)
        error, rounding = (float(part.sum() / (risk or 1)) for part in pieces[-2:])
    least = float((pieces.risk / (pieces.last - pieces.first)).min())
    multiplier = math.inf if held else 0.0
    return Solution(curve, multiplier, held, risk, extra, error, rounding, 0.0, pieces.risk, least)


def _is_pulled(field: Field, curve: Curve, curvatures: Floats) -> bool:
    """Whether the field pulls a string sideways anywhere, other than against a wall."""
    z, velocity, ways = curve.sampled(0), curve.sampled(1), curve.ways[0][:, None]
    direction = velocity / abs(velocity)
    density, by_x, by_y = field(z.ravel(), 1).reshape(3, *z.shape)
    slope = (by_x + 1j * by_y) / direction
    scales = field.local_scale(z.ravel(), direction.ravel()).reshape(z.shape)
    # A wall on the right bears a fall of L towards it, and a disc bears more than that.
    force = slope.imag - curvatures * density
    unborne = np.where(ways, np.maximum(-ways * force, 0), abs(force))
    return bool(np.any(unborne > CANCELLED * np.hypot(slope.real, density / scales)))


def _cut_at_corners(region: Region, string: Links) -> Links:
    """The same string, cut where it grazes a corner, so that a link is all on a wall or all off."""
    corners, parts = region.outlines.corners.places, []
    resolution, middles = region.boundary.resolutions.min(), (string.start + string.end) / 2
    near = KDTree(as_rows(corners)).query_ball_point(
        as_rows(middles), string.length / 2 + resolution
    )
    for link, (start, end, tangent, curvature, length) in enumerate(zip(*string, strict=True)):
        w = (corners[near[link]] - start) / tangent
        grazed = (
            (abs(w.imag) <= resolution) & (w.real > resolution) & (w.real < length - resolution)
        )
        along = np.sort(w.real[grazed])
        z: Points = start + tangent * along[np.diff(along, prepend=0) > resolution]
        cut = Links.straight(np.append(start, z), np.append(z, end))
        parts.append(string.select([link]) if curvature else cut)
    return Links.joined(*parts)


def _touches(region: Region, string: Links, firsts: list[int]) -> list[Touch]:
    """The links on a wall, and the corners between others. `firsts` counts their pieces."""
    edges, every = region.boundary, np.arange(len(string.length))
    edge, along, clearance = edges.nearest(string.point(every, SAMPLE * string.length))
    on_wall = clearance <= edges.resolutions[edges.ring[edge]]
    heading = string.tangent * np.exp(1j * string.curvature * SAMPLE * string.length)
    ways = np.where((heading / edges.direction(edge, along)).real > 0, 1, -1)
    corner, touches = edges.nearest(string.start).edge, []
    for k, (first, last) in enumerate(pairwise(firsts)):
        if on_wall[k]:
            touches.append(Touch(first, last, int(ways[k]), int(edges.shape[edge[k]])))
        elif k and not on_wall[k - 1]:
            way = -1 if (string.tangent[k] / string.arriving[k - 1]).imag > 0 else 1
            touches.append(Touch(first, first, way, int(edges.shape[corner[k]])))
    return touches
