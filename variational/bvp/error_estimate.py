"""Measures a curve afresh: its risk, its length, and its residual in the Euler–Lagrange system."""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats, Points
from variational.bvp.chain import Chain, Link
from variational.field import generated
from variational.field.curve import Curve, Touch
from variational.field.lobatto import ERROR_WEIGHTS, WEIGHTS
from variational.field.plane import extra_lengths
from variational.field.risk import ARITHMETIC, Field

# At a sharp corner the boundary is many resolutions off the shapes, but never this many.
MOST_RESOLUTIONS = 1e4


@dataclass(frozen=True, eq=False)
class Solution:
    """A measured curve in the canonical frame. `error` and `rounding` are relative to the risk.

    `error` shrinks with the mesh; `rounding` does not. `residual` is the largest angle that the
    curve would stray from the Euler–Lagrange system over one local scale.
    """

    curve: Curve
    multiplier: float
    active: bool
    risk: float
    extra_length: float
    error: float
    rounding: float
    residual: float
    piece_risks: Floats
    least_density: float

    @classmethod
    def point(cls) -> "Solution":
        """The path that stays at the start: it is 2 shorter than the canonical chord."""
        curve = Curve(np.full(2, -1 + 0j), np.zeros(2), np.zeros((1, 6), dtype=complex))
        return cls(curve, 0.0, False, 0.0, -2.0, 0.0, 0.0, 0.0, np.zeros(1), 0.0)


class _Measured(NamedTuple):
    """One link. `error` and `rounding` are in units of risk."""

    piece_risks: Floats
    error: float
    rounding: float
    residual: float
    least_density: float


def measure(
    field: Field, chain: Chain, curves: list[Curve], multiplier: float, extra_length: float | None
) -> Solution:
    """Measure the curves of a chain's links, whose e should be `extra_length` if that is given."""
    with np.errstate(all="ignore"):
        parts = [
            _of_end_piece(field, curve, curves[1 if k == 0 else -2], k == 0)
            if link.end_piece
            else _of_link(field, link, curve, multiplier)
            for k, (link, curve) in enumerate(zip(chain.links, curves, strict=True))
        ]
        curve, piece_risks = _joined(chain, curves), np.concatenate([p.piece_risks for p in parts])
        risk, error = float(piece_risks.sum()), sum(part.error for part in parts)
        error += sum(_at_joints(chain, curves, multiplier))
        rounding = ARITHMETIC * risk + sum(part.rounding for part in parts)
        for cost, is_rounding in (_off_walls(field, curve, t, multiplier) for t in curve.touches):
            if is_rounding:
                rounding += cost
            else:
                error += cost
    reached = extra_length_of(curves)
    if extra_length is not None:
        # dR/dl* = −λ corrects for the curve's miss of the limit. The miss still counts as error,
        # both in risk and in length, since users re-integrate the curve itself.
        miss = reached - extra_length
        error += abs(miss) * max(abs(multiplier), risk / (2 + extra_length))
        risk, reached = risk + multiplier * miss, extra_length
    return Solution(
        curve,
        multiplier,
        extra_length is not None,
        risk,
        reached,
        error / (risk or 1),
        rounding / (risk or 1),
        max(part.residual for part in parts),
        piece_risks,
        min(part.least_density for part in parts),
    )


def extra_length_of(curves: list[Curve]) -> float:
    return math.fsum(math.fsum(extra_lengths(curve.sampled(1)) @ WEIGHTS) for curve in curves)


def _of_link(field: Field, link: Link, curve: Curve, multiplier: float) -> _Measured:
    z, velocity = curve.sampled(0), curve.sampled(1)
    speed, jets = abs(velocity), [_on_pieces(side.field, z) for side in link.sides]
    density, by_x, by_y = jets[0]
    error = float(abs((density * speed) @ ERROR_WEIGHTS).sum())
    if link.field is not field:  # a formula that is not the true one here counts in full
        wrong = abs(field(z[:, 1:-1].ravel(), 0).reshape(len(z), -1) - density[:, 1:-1])
        error += float(wrong.max(axis=1) @ curve.lengths)
    shaken = float(((field.rounding_of(z, by_x + 1j * by_y) * speed) @ WEIGHTS).sum())

    # A free arc strays over its own length at most, which across a nook may be tiny.
    scales = link.field.local_scale(z[:, 0], velocity[:, 0] / speed[:, 0])
    reach, strays = np.fmin(scales, 2 * curve.lengths.sum())[:, None], 0 * speed
    actual = (curve.sampled(2) / velocity).imag / speed
    for side, jet in zip(link.sides, jets, strict=True):
        turning = actual - generated.curvature(np.angle(velocity), multiplier, *jet)[0]
        strays = np.maximum(strays, np.where(side.way * turning < 0, 0.0, abs(turning)) * reach)
    # R + λl is stationary, so a stray angle costs its square: ∫ (L + λ) stray² ds at most.
    error += float((((density + multiplier) * strays**2 * speed) @ WEIGHTS).sum())
    rounding = shaken * sys.float_info.epsilon
    if link.line is not None and (offset := link.line.offset):  # it is that far off a jump
        near = link.line.near(curve.nodes)
        beyond = field(near.z - 2j * offset * near.tangent, 0)[0]
        dearest = np.fmax.reduce(beyond, initial=density.max())
        rounding += abs(offset) * (dearest + multiplier) * (2 + abs(np.diff(curve.headings)).sum())
    risks = (density * speed) @ WEIGHTS
    return _Measured(risks, error, rounding, float(strays.max()), float(density.min()))


def _on_pieces(field: Field, z: Points) -> Floats:
    """L, L_x and L_y at the quadrature nodes; each piece starts where the last one ends."""
    values = field(points := np.append(z[:, :-1], z[-1, -1]), 1)
    if field.sums.crowded:  # the risk itself is summed over every radar
        values[0] = field(points, 0, exact=True)
    inner = values[:, :-1].reshape(3, len(z), -1)
    return np.concatenate([inner, values[:, z.shape[1] - 1 :: z.shape[1] - 1, None]], axis=2)


def _of_end_piece(field: Field, end_piece: Curve, rest: Curve, first: bool) -> _Measured:
    """To miss the direction of the rest by θ costs an end piece at most θ² of its risk."""
    risks, angle = (
        field.along(end_piece.nodes[:1], end_piece.nodes[1:]),
        rest.headings[0 if first else -1],
    )
    kink = np.angle(np.exp(1j * (angle - end_piece.headings[0])))
    noise = sys.float_info.epsilon * (1 + field.frame.offset) / end_piece.lengths[0]
    # Where L goes as s⁻ᵖ, the risk is extrapolated from halves that shrink by 1 − 2^(p − 1). That
    # multiplies their rounding by up to twice the inverse square.
    inner = field(end_piece.nodes[1:] if first else end_piece.nodes[:1], 0)[0, 0]
    noise *= 2 / (1 - 0.5 ** np.fmin(inner * end_piece.lengths[0] / risks[0], 1)) ** 2
    return _Measured(risks, float(risks[0] * kink**2), float(risks[0] * noise), 0.0, math.inf)


def _at_joints(chain: Chain, curves: list[Curve], multiplier: float) -> Iterator[float]:
    """What a kink that nothing forces may cost, or a corner that is not quite in its place."""
    for k, joint in enumerate(chain.joints[1:-1]):
        if joint.way is None and not joint.doubt:
            continue
        before, after = (np.exp(1j * curves[k + j].headings[j - 1]) for j in (0, 1))
        field, z = chain.links[k + 1].field, curves[k + 1].nodes[:1]
        total, scale = field(z, 0)[0, 0] + multiplier, field.local_scale(z, np.array([after]))[0]
        kink = float(np.angle(after / before))
        kink = 0.0 if joint.way is None or joint.way * kink < 0 else kink
        yield float(total * (scale * kink**2 + joint.doubt**2 / scale))


def _joined(chain: Chain, curves: list[Curve]) -> Curve:
    """The whole curve, with its contacts."""
    if len(curves) == 1 and chain.links[0].free:
        return curves[0]
    touches, done = list[Touch](), 0
    for k, (link, curve) in enumerate(zip(chain.links, curves, strict=True)):
        joint, last = chain.joints[k], done + len(curve.coefficients)
        if link.line is not None:
            touches.append(Touch(done, last, link.sides[0].way, link.shape))
        elif joint.way and chain.links[k - 1].shape < 0:
            touches.append(Touch(done, done, joint.way, joint.shape))
        done = last
    whole = Curve.joined(curves, touches)
    # An end on the boundary is a margin away from it.
    whole.nodes[[0, -1]] = chain.joints[0].place, chain.joints[-1].place
    return whole


def _off_walls(field: Field, curve: Curve, touch: Touch, multiplier: float) -> tuple[float, bool]:
    """What it may cost that a contact is off the shapes, and whether that is only by the margin.

    If it is more, the contact has slid past the end of its edge, and belongs at the corner.
    """
    first, last, _, shape = touch
    if shape < 0 or field.region is None:
        return 0.0, True
    touched = curve.nodes[first : last + 1]
    density = np.nanmax(field(touched, 0)[0], initial=0.0)
    # A gap lengthens the path by itself times the turning, or by itself at an end.
    longer = abs(np.diff(curve.headings[max(first - 1, 0) : last + 2])).sum()
    longer += (first == 0) + (last == len(curve.nodes) - 1)
    gap = float(field.region.outlines.gaps(touched).max())
    cost = gap * float(density + (density + multiplier) * longer)
    return cost, gap < MOST_RESOLUTIONS * field.region.boundary.resolution
