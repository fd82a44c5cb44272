"""The part of a path that lies on the boundary: its curve, and whether the boundary pushes it."""

import math
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from discrete.arrays import Floats, Points
from variational.contact.chain import Arc, Chain
from variational.field.curve import Curve, Touch
from variational.field.risk import Field
from variational.region.boundary import ENDS, Boundary, Span, Stretch

# A stretch is halved this often at most, which reaches 1e-12 of it beside a radar.
MAX_HALVINGS = 40
# The boundary pulls if it bends the path the wrong way by this angle over a local scale.
LEAST_PULL = 1e-7
# Points at which that is tested are this many local scales apart.
TEST_SPACING = 0.1
# An arc across a nook begins at this share of turn/p from it, or of that spacing if less.
NOOK = 0.4


def push(
    field: Field, z: Points, direction: Points, curvature: Floats | float, multiplier: float
) -> Floats:
    """How much more a ring turns towards its obstacle than a free path would: (∂L/∂n)/F − κ.

    It is the boundary's force on the path, over F, and must not be negative.
    """
    with np.errstate(all="ignore"):
        density, by_x, by_y = field(z, 1)
        force = (by_y * direction.real - by_x * direction.imag) / (density + multiplier) - curvature
    return np.asarray(np.nan_to_num(force, nan=-np.inf))


def _marks(field: Field, edges: Boundary, span: Span, spacing: float) -> tuple[Floats, Floats]:
    """Places along a span, `spacing` local scales or radians apart; and those scales."""
    edge, first, last, _ = span
    count = 2 + math.floor(abs(edges.curvature[edge] * (last - first)) / spacing)
    along = np.linspace(first, last, count + 1)
    for _ in range(MAX_HALVINGS):
        scales = field.local_scale(edges.point(edge, along), edges.direction(edge, along))
        wide = np.flatnonzero(abs(np.diff(along)) > spacing * np.minimum(scales[1:], scales[:-1]))
        if not len(wide):
            break
        along = np.insert(along, wide + 1, (along[wide] + along[wide + 1]) / 2)
        scales = np.insert(scales, wide + 1, scales[wide])
    return along, scales


def released(
    field: Field, edges: Boundary, contact: Stretch, multiplier: float
) -> list[Arc | Stretch]:
    """A contact with each part that the boundary would have to pull made a free arc."""
    ring, enter, leave, way = contact
    spans, places, holds = list(edges.spans(ring, enter, leave)), list[float](), list[bool]()
    turns = [0.0, *(edges.turn[b.edge if way > 0 else a.edge] for a, b in pairwise(spans)), 0.0]
    for span, before, after in zip(spans, turns, turns[1:], strict=False):
        along, scales = _marks(field, edges, span, TEST_SPACING)
        z, direction = edges.point(span.edge, along), edges.direction(span.edge, along)
        force = push(field, z, direction, edges.curvature[span.edge], multiplier)
        held = force * scales > -LEAST_PULL
        # An arc that took in any of the push might lie behind the wall, so it starts where that
        # ends.
        k = np.flatnonzero(np.diff(held) & np.isfinite(force[:-1]) & np.isfinite(force[1:]))
        zeros = along[k] + np.diff(along)[k] * np.clip(force[k] / (force[k] - force[k + 1]), 0, 1)
        marks = (span.offset + np.insert(along, k + 1, zeros)).tolist()
        pushing = np.insert(held, k + 1, True).tolist()
        # A path cuts across a nook, from about turn/2p before it. It starts from a little less.
        for end, inner, turn in ((0, 1, before), (-1, -2, after)):
            if turn > LEAST_PULL:
                step = marks[inner] - marks[end]
                part = NOOK * turn / max(turn, force[end] * abs(step))
                marks.insert(end or 1, marks[end] + part * step)
                pushing.insert(end or 1, pushing[end])
                pushing[end] = False
        # A corner that juts out holds the path, even between edges that do not.
        places += [marks[0]] * int(before < 0) + marks
        holds += [True] * int(before < 0) + pushing
    if all(holds):
        return [contact]
    # A jutting corner at either end holds the path, if it is still needed.
    for index, u in ((0, enter), (len(holds) + 1, leave)):
        edge, along_edge = edges.edge_at(ring, u, 1)
        places.insert(index, u)
        holds.insert(index, along_edge <= edges.grain and edges.turn[edge] < 0)
    parts: list[Arc | Stretch] = []
    done = enter
    for holding, group in groupby(zip(places, holds, strict=True), key=lambda pair: pair[1]):
        run = [u for u, _ in group]
        corner = edges.edge_at(ring, run[0], 1)
        jutting = corner[1] <= edges.grain and edges.turn[corner[0]] < 0
        if holding and (abs(run[-1] - run[0]) > edges.grain or jutting):
            parts += [Arc(edges.walk(ring, done, run[0])), Stretch(ring, run[0], run[-1], way)]
            done = run[-1]
    return [*parts, Arc(edges.walk(ring, done, leave))]


def _wall_curves(
    field: Field, edges: Boundary, contact: Stretch, spacing: float
) -> Iterator[tuple[Curve, int]]:
    """A curve along each edge of a contact, with the number of its shape."""
    for span in edges.spans(contact.ring, contact.enter, contact.leave):
        along, _ = _marks(field, edges, span, spacing)
        headings = np.unwrap(np.angle(contact.way * edges.direction(span.edge, along)))
        curvatures = np.full(len(along), contact.way * edges.curvature[span.edge])
        yield (
            Curve.through(edges.point(span.edge, along), headings, curvatures),
            int(edges.shape[span.edge]),
        )


def whole_curve(field: Field, edges: Boundary, chain: Chain, spacing: float) -> Curve:
    """The curve of a chain whose arcs have theirs. On a wall its pieces are `spacing` long."""
    curves, touches, pieces = list[Curve](), list[Touch](), 0
    for index, arc in enumerate(chain.arcs):
        if arc.curve is not None:
            curves.append(arc.curve)
            pieces += len(arc.curve.coefficients)
        for contact in chain.contacts[index : index + 1]:
            before = len(touches)
            for curve, shape in _wall_curves(field, edges, contact, spacing):
                curves.append(curve)
                touches.append(Touch(pieces, pieces + len(curve.coefficients), contact.way, shape))
                pieces = touches[-1].last
            if len(touches) == before:
                shape = int(edges.shape[edges.edge_at(contact.ring, contact.enter, 1)[0]])
                touches.append(Touch(pieces, pieces, contact.way, shape))
    whole = Curve.joined(curves, touches)
    # An end on the boundary is a margin away from it.
    tips = whole.nodes[[0, -1]]
    whole.nodes[[0, -1]] = np.where(abs(tips - ENDS) <= 4 * edges.grain, ENDS, tips)
    return whole
