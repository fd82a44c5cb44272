"""The polygons that stand in for the shapes while shapely joins them.

Each shape is first moved by a margin into the region, so that shapes which touch overlap, and no
path slips between them. A disc's polygon leaves a little more room than the disc, and touches its
circle wherever another boundary comes near. So the polygons are joined just as the shapes are.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from variational.region.boundary import ENDS, MARGIN
from variational.region.outlines import Outline

# The sides of a disc's polygon, beside those that other shapes add; and of an obstacle's that has
# no other boundary within AROUND radii of its centre.
SIDES, FEW_SIDES, AROUND = 96, 8, 1.1
# A boundary is near a circle within this share of its radius: four times the polygon's own error.
NEAR = 2 * (math.pi / SIDES) ** 2
# A corner is moved by at most this many margins.
SHARPEST = 10


def moved(outline: Outline) -> Outline:
    """An outline with its margin."""
    growth = MARGIN * outline.rounding * (-1 if outline.inside else 1)
    if outline.radius:
        return outline._replace(radius=outline.radius + growth)
    z = outline.points
    after = np.exp(1j * np.angle(np.roll(z, -1) - z))
    half = np.angle(after / np.roll(after, 1)) / 2
    mitre = -1j * after * np.exp(-1j * half) / np.maximum(np.cos(half), 1 / SHARPEST)
    return outline._replace(points=z + growth * mitre)


def _angles(disc: Outline, others: Sequence[Outline]) -> Any:
    """Even angles round a disc, and those at which another boundary crosses or comes near it."""
    sides = SIDES if others or disc.inside else FEW_SIDES
    centre, radius, found = disc.points[0], disc.radius, [np.arange(sides) * (2 * math.pi / sides)]
    for other in others:
        z = other.points - centre
        if other.radius and z[0]:
            gap = abs(z[0])
            cos = (gap**2 + radius**2 - other.radius**2) / (2 * gap * radius)
            spread = [math.acos(cos), -math.acos(cos)] if abs(cos) < 1 else []
            found.append(np.angle(z[0]) + np.array([0, math.pi, *spread]))
        elif not other.radius:
            step = np.roll(z, -1) - z
            foot = -(z / step).real
            half = np.sqrt(np.maximum(radius**2 - abs(z + foot * step) ** 2, 0)) / abs(step)
            near = (z + step * np.clip([0 * foot, foot, foot - half, foot + half], 0, 1)).ravel()
            found.append(np.angle(near[abs(abs(near) / radius - 1) < NEAR]))
    return _distinct(found)


def _shared_angles(disc: Outline, own: Any, others: Sequence[tuple[Outline, Any]]) -> Any:
    """A disc's angles, with more wherever another of its kind runs close beside it.

    Otherwise the polygon of the one that is hidden there could show through that of the other.
    """
    centre, radius, found = disc.points[0], disc.radius, [own]
    for other, theirs in others:
        if other.radius and other.inside == disc.inside:
            z = other.points[0] + other.radius * np.exp(1j * theirs) - centre
            near = abs(abs(z) - radius) < NEAR * radius
            found.append(theirs[near] if other.inside else np.angle(z[near & (abs(z) < radius)]))
    return _distinct(found)


def _distinct(found: Sequence[Any]) -> Any:
    angles = np.sort(np.concatenate(found) % (2 * math.pi))
    return angles[np.diff(angles, append=angles[0] + 2 * math.pi) > 1e-14]


def polygons_of(outlines: Sequence[Outline]) -> list[Any]:
    """A shapely polygon for each outline that has been moved."""
    every = [*outlines, *(Outline(np.array([end, 1.1 * end]), 0.0, False) for end in ENDS)]
    near = _neighbours(every)
    angles = {k: _angles(every[k], [every[j] for j in others]) for k, others in near.items()}
    shared = {
        k: _shared_angles(every[k], angles[k], [(every[j], angles.get(j)) for j in others])
        for k, others in near.items()
    }
    return [_polygon(one, shared.get(number)) for number, one in enumerate(outlines)]


def _neighbours(outlines: Sequence[Outline]) -> dict[int, list[int]]:
    """For the number of each disc, those of the other outlines that may come near it."""
    near: dict[int, list[int]] = {k: [] for k, outline in enumerate(outlines) if outline.radius}
    if not near:
        return near
    z, radii = np.array([one.points[0] for one in outlines]), np.array([o.radius for o in outlines])
    discs, reach = np.flatnonzero(radii), AROUND * radii
    drawn = shapely.box(z.real - reach, z.imag - reach, z.real + reach, z.imag + reach)
    for k in np.flatnonzero(radii == 0).tolist():
        ring = np.append(outlines[k].points, z[k])
        drawn[k] = shapely.linestrings(ring.real, ring.imag)
    other, which = shapely.STRtree(drawn[discs]).query(drawn, "intersects")
    own = discs[which]
    passing = (radii[other] == 0) | (abs(abs(z[other] - z[own]) - radii[other]) <= reach[own])
    for k, j in zip(own[passing].tolist(), other[passing].tolist(), strict=True):
        near[k] += [j] * (j != k)
    return near


def _polygon(outline: Outline, angles: Any) -> Any:
    z = outline.points
    if outline.radius:
        scale = np.ones(1)
        if outline.inside:  # round the disc, and not within it
            half = np.diff(angles, append=angles[0] + 2 * math.pi) / 2
            angles, scale = angles + half, 1 / np.cos(half)
        z = z[0] + outline.radius * scale * np.exp(1j * angles)
    polygon = shapely.polygons(np.column_stack([z.real, z.imag]))
    return polygon if polygon.is_valid else polygon.buffer(0)
