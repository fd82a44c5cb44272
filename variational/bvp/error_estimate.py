"""Measures a curve afresh: its risk, its length, and its residual in the Euler–Lagrange system."""

import sys
from dataclasses import dataclass

import numpy as np

from discrete.arrays import Floats
from variational.field import generated
from variational.field.curve import Curve
from variational.field.lobatto import ERROR_WEIGHTS, WEIGHTS
from variational.field.plane import extra_lengths
from variational.field.risk import ARITHMETIC, Field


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


def measure(
    field: Field, curve: Curve, multiplier: float | None, extra_length: float | None
) -> Solution:
    """Measure a curve whose e should be `extra_length`, or is free if that is None.

    `multiplier` is None for a segment that the limit holds straight, which need not satisfy it.
    """
    z, velocity = curve.sampled(0), curve.sampled(1)
    speed = abs(velocity)
    density, by_x, by_y = _on_pieces(field, z)
    piece_risks = (density * speed) @ WEIGHTS
    risk, reached = float(piece_risks.sum()), float((extra_lengths(velocity) @ WEIGHTS).sum())
    error = float(abs((density * speed) @ ERROR_WEIGHTS).sum())
    # Moving the curve by a rounding error of its coordinates changes L by this much.
    sensitivity = ((np.hypot(by_x, by_y) * (1 + abs(z)) * speed) @ WEIGHTS).sum()
    if field.density is not None:  # it sees the user's coordinates, each with its own rounding
        slope = (by_x + 1j * by_y) * field.frame.half_chord / field.frame.unit**2
        x, y = np.moveaxis(abs(field.frame.outward(z)), -1, 0)
        shaken = abs(by_x * z.real) + abs(by_y * z.imag) + abs(slope.real) * x + abs(slope.imag) * y
        sensitivity = ((shaken * speed) @ WEIGHTS).sum()
    rounding = ARITHMETIC * risk + float(sensitivity) * sys.float_info.epsilon
    residual = 0.0
    if multiplier is not None:
        total = density + multiplier
        wanted = generated.curvature(np.angle(velocity), multiplier, density, by_x, by_y)
        actual = (curve.sampled(2) / velocity).imag / speed
        scales = field.local_scale(z[:, 0], velocity[:, 0] / speed[:, 0])
        scales = np.minimum(scales, 2 * curve.lengths.sum())
        # A free arc strays over its own length at most, which across a nook may be tiny.
        junctions = [end for touch in curve.touches for end in touch[:2]]
        arcs = np.searchsorted(junctions, np.arange(len(z)), side="right")
        reach = np.minimum(scales, 2 * np.bincount(arcs, curve.lengths)[arcs])
        residuals = curve.unforced(actual - wanted[0]) * reach[:, None]
        residual = float(abs(residuals).max())
        # R + λl is stationary, so a stray angle costs its square: ∫ (L + λ) stray² ds at most.
        error += float(((total * residuals**2 * speed) @ WEIGHTS).sum())
        error += float(curve.kinks**2 @ (total[:, 0] * scales))
    if multiplier is not None and extra_length is not None:
        # dR/dl* = −λ corrects for the curve's miss of the limit. The miss still counts as error,
        # both in risk and in length, since users re-integrate the curve itself.
        miss = reached - extra_length
        error += abs(miss) * max(abs(multiplier), risk / (2 + extra_length))
        risk, reached = risk + multiplier * miss, extra_length
    size = risk or 1.0
    return Solution(
        curve,
        multiplier or 0.0,
        extra_length is not None,
        risk,
        reached,
        error / size,
        rounding / size,
        residual,
        piece_risks,
        float(density.min()),
    )


def _on_pieces(field: Field, z: np.ndarray) -> Floats:
    """L, L_x and L_y at the quadrature nodes; each piece starts where the last one ends."""
    values = field(points := np.append(z[:, :-1], z[-1, -1]), 1)
    if field.sums.crowded:  # the risk itself is summed over every radar
        values[0] = field(points, 0, exact=True)
    inner = values[:, :-1].reshape(3, len(z), -1)
    return np.concatenate([inner, values[:, z.shape[1] - 1 :: z.shape[1] - 1, None]], axis=2)
