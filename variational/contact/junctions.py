"""Moves the place where a free arc meets the boundary, until it is tangent or at a corner.

An arc that leaves at an angle m to the boundary would leave it tangentially about m/p further back,
where p is the boundary's push. That is Newton's method, and each junction has its own.
"""

import numpy as np

from discrete.arrays import Floats
from variational.contact.chain import Arc, Chain
from variational.contact.walls import push
from variational.field.risk import Field
from variational.region.boundary import Boundary, Stretch
from variational.region.region import Region

# An arc that dips behind the boundary by less than this angle is mended by moving its junction.
SLIGHT = 0.05
# The push is summed over this many parts of an edge: it may be 0 at the junction and large beyond.
PARTS = 16


def heading(arc: Arc, end: int) -> complex | None:
    """The direction into an arc from its first (0) or last (−1) point; None if it has no curve."""
    if arc.curve is None:
        return None
    return complex(np.exp(1j * arc.curve.headings[end]) * (-1 if end else 1))


def _angles(
    edges: Boundary, ring: int, u: float, outwards: int, direction: complex
) -> tuple[float, float]:
    """The angles from the ring, ahead of u and behind it, to a direction; positive inwards."""
    ahead, behind = (
        outwards * edges.direction(*edges.edge_at(ring, u, side)) for side in (outwards, -outwards)
    )
    turn, angle = (outwards * float(np.angle(z)) for z in (ahead / behind, direction / ahead))
    # Angles are cut in the middle of the obstacle, so an arc that doubles back has one near π.
    angle += 2 * np.pi * (angle < -(np.pi + turn) / 2)
    return angle, angle + turn


def dips_slightly(
    field: Field, edges: Boundary, contact: Stretch, arc: Arc, end: int, multiplier: float
) -> bool:
    """Whether moving this junction will mend all that an arc has behind the boundary there."""
    u, outwards = (contact.enter, -contact.way) if end else (contact.leave, contact.way)
    if (direction := heading(arc, end)) is None:
        return False
    angle, _ = _angles(edges, contact.ring, u, outwards, direction)
    edge, along = edges.edge_at(contact.ring, u, outwards)
    force = float(_push_at(field, edges, edge, np.array([along]), multiplier)[0])
    room = edges.length[edge] - along if outwards > 0 else along
    return abs(angle) < SLIGHT and 4 * abs(angle) < force * min(room, arc.length)


def _push_at(field: Field, edges: Boundary, edge: int, along: Floats, multiplier: float) -> Floats:
    place, direction = edges.point(edge, along), edges.direction(edge, along)
    return push(field, place, direction, edges.curvature[edge], multiplier)


def _slid(
    field: Field,
    edges: Boundary,
    ring: int,
    u: float,
    stop: float,
    angle: float,
    lever: float,
    multiplier: float,
) -> float:
    """Where, from u to `stop`, the ring has turned by `angle` more than a free path would."""
    last = None
    for edge, first, end, offset in edges.spans(ring, u, stop):
        if (
            last is not None
            and (angle := angle + min(edges.turn[edge if end > first else last], 0)) <= 0
        ):
            return offset + first
        # Moving one end of an arc also swings it about the other.
        marks = np.linspace(first, end, PARTS + 1)
        rates = np.maximum(_push_at(field, edges, edge, marks[:-1], multiplier), 0)
        turned = np.append(0, np.cumsum((rates + min(angle, 1) / lever) * abs(end - first) / PARTS))
        if angle < turned[-1]:
            return offset + float(np.interp(angle, turned, marks))
        angle, last = angle - turned[-1], edge
    return stop


def _moved(
    field: Field,
    edges: Boundary,
    contact: Stretch,
    arc: Arc,
    end: int,
    multiplier: float,
    allowed: float,
    caution: float,
) -> tuple[Stretch, Arc]:
    """A contact and the arc after it (`end` 0) or before it (−1), with their junction moved."""
    ring, enter, leave, way = contact
    u, other, outwards = (enter, leave, -way) if end else (leave, enter, way)
    if (direction := heading(arc, end)) is None:
        return contact, arc
    z = arc.points[::-1] if end else arc.points
    ahead, behind = _angles(edges, ring, u, outwards, direction)
    if ahead < -allowed and dips_slightly(field, edges, contact, arc, end, multiplier):
        new = _slid(
            field, edges, ring, u, u + outwards * arc.length / 2, -ahead, arc.length, multiplier
        )
        beyond = np.cumsum(abs(np.diff(z))) > 1.5 * abs(new - u)
        z = np.append(edges.place(ring, new), z[1:][beyond])
    elif behind > allowed and abs(u - other) > edges.grain:
        share = caution if behind > SLIGHT / 10 else 1.0
        new = _slid(field, edges, ring, u, other, share * behind, share * arc.length, multiplier)
        z = np.concatenate([edges.walk(ring, new, u), z[1:]])
    else:
        return contact, arc
    return contact._replace(enter=new) if end else contact._replace(leave=new), Arc(
        z[::-1] if end else z
    )


def _needed(
    edges: Boundary, contact: Stretch, before: Arc, after: Arc, allowed: float
) -> Stretch | None:
    """The contact; or None if it is a single point that the path does not bend round."""
    if abs(contact.leave - contact.enter) > edges.grain:
        return contact
    if min(before.length, after.length) <= 2 * edges.grain:  # an end of the whole path
        return None
    back, on = heading(before, -1), heading(after, 0)
    if back is None or on is None:
        return contact
    # The obstacle must lie between the two arcs, on the side where they are under half a turn
    # apart.
    inwards = -1j * sum(
        edges.direction(*edges.edge_at(contact.ring, contact.enter, side)) for side in (1, -1)
    )
    one, two = float(np.angle(back / inwards)), float(np.angle(on / inwards))
    needed = one * two <= 0 and abs(one - two) < np.pi + allowed
    return contact._replace(way=1 if two > one else -1) if needed else None


def adjusted(
    field: Field, region: Region, chain: Chain, multiplier: float, allowed: float, caution: float
) -> Chain:
    """One Newton step for each junction that is off by more than the angle `allowed`.

    A long step back is shortened by the factor `caution`. A contact that has shrunk to a point, and
    that the path no longer bends round, is dropped.
    """
    edges, arcs, contacts = region.boundary, list(chain.arcs), list(chain.contacts)
    parts: list[Arc | Stretch] = []
    for k, old in enumerate(contacts):
        before, after = chain.arcs[k], chain.arcs[k + 1]
        if (contact := _needed(edges, old, before, after, allowed)) is None:
            parts.append(arcs[k])
            continue
        # An arc whose other end has just moved keeps its heading at this one.
        contact, moved = _moved(
            field,
            edges,
            contact,
            arcs[k]._replace(curve=before.curve),
            -1,
            multiplier,
            allowed,
            caution,
        )
        parts.append(moved if moved.curve is None else arcs[k])
        contact, arcs[k + 1] = _moved(field, edges, contact, after, 0, multiplier, allowed, caution)
        parts.append(contact)
    return Chain.of(region, [*parts, arcs[-1]])
